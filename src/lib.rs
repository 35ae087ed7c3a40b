//! Drive character LCDs and OLEDs through an FT232H, or emulate them down to the pins.

pub mod capture;
mod error;
pub mod font;

pub use error::{Error, Result};
