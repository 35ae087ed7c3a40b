//! Datasheet facts as tables, and the description of a bench that driver and emulator both start from.
//! May use `font`.

mod backlight_chip;
mod backpack;
mod board;
mod bus;
mod catalog;
mod controller;
mod drive;
mod facts;
mod line;
mod look;
mod names;
mod signal;
pub(crate) mod timing;
mod wiring;

pub(crate) use backlight_chip::BacklightChip;
pub(crate) use backpack::Panel;
pub use backpack::{Backpack, Button};
pub(crate) use board::{Backlight, Board, High};
pub use bus::Bus;
pub use catalog::Module;
pub use controller::Controller;
pub(crate) use controller::Register;
pub(crate) use drive::GlassDrive;
pub(crate) use facts::{Family, Framing};
pub use line::Line;
pub(crate) use look::Colour;
pub use signal::{Pin, Signal};
pub use wiring::{Wiring, WiringOptions};
