//! The real adapter: find, open, transfer, and survive `fork()`. All of the crate's `unsafe` is here.
//!
//! It uses nothing of the crate but its errors, and knows no display.
#![allow(unsafe_code)]

mod chip;
mod ft232h;
mod info;
mod libusb;
mod listing;
mod process;
mod selector;

pub(crate) use ft232h::Ft232h;
pub use info::AdapterInfo;
pub use listing::adapters;
pub(crate) use listing::{list, was_unplugged};
pub(crate) use process::{ForkSafe, ForkSafeGuard, PerProcess, Process};
pub use selector::Selector;
