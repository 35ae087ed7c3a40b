//! Datasheet facts as tables, and the description of a bench that driver and emulator both start from.
//! May use `font`.

mod bus;
mod catalog;
mod controller;
mod facts;
mod signal;
pub(crate) mod timing;
mod wiring;

pub use bus::Bus;
pub(crate) use catalog::Look;
pub use catalog::Module;
pub use controller::Controller;
pub(crate) use controller::Register;
pub(crate) use facts::{Facts, Family, Framing};
pub use signal::{Pin, Signal};
pub use wiring::{Backpack, Wiring, WiringOptions};
