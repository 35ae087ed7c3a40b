//! The real FT232H: find, open, transfer. All of the crate's `unsafe` is here.
#![allow(unsafe_code)]

mod ft232h;
mod selector;
mod usb;

pub(crate) use ft232h::Ft232h;
pub use selector::Selector;
pub use usb::{AdapterInfo, adapters};
