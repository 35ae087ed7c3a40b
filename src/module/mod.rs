//! Datasheet facts as tables, and the description of a bench that driver and emulator both start from.

mod bus;
mod catalog;
mod controller;
mod hookup;
mod signal;
pub(crate) mod timing;
mod wiring;

pub use bus::Bus;
pub(crate) use catalog::Look;
pub use catalog::Module;
pub use controller::Controller;
pub(crate) use controller::{Family, Register};
pub use signal::{Pin, Signal};
pub use wiring::{Backpack, Wiring, WiringOptions};
