//! Drive character LCDs and OLEDs through an FT232H, or emulate them down to the pins.
//!
//! A [`Display`] turns each call into one batch of MPSSE commands, waits included. The batch goes to a real adapter
//! or to an [`Emulator`], which decodes the pins for itself and checks every timing rule.
//!
//! ```
//! use chardisplay::{Backend, Display, DisplayOptions};
//!
//! let module = "NHD-0420DZ-NSW-BBW".parse()?;
//! let backend: Backend = "emulator".parse()?; // or "ftdi://"
//! let mut lcd = Display::open(&module, &backend, &DisplayOptions::default())?;
//! lcd.show(&["Bath  21.5 °C", "Flow  3.2 µL/s"])?;
//! assert!(lcd.read_screen()?.matches(&["Bath  21.5 °C", "Flow  3.2 µL/s"]));
//! # Ok::<(), chardisplay::Error>(())
//! ```

mod adapter;
mod bus;
pub mod capture;
mod doctor;
mod driver;
mod emulator;
mod error;
mod font;
mod module;
mod named;
#[cfg(feature = "python")]
mod python;
mod screen;

pub use adapter::{AdapterInfo, Selector, adapters};
pub use capture::{ReplayOptions, replay};
pub use doctor::{Check, Report, Verdict, doctor};
pub use driver::{
    Align, Backend, Direction, Display, DisplayOptions, DoubleHeight, Fade, Gpio, InterruptCheck, Orientation,
    Overflow, Pattern, Settings, Supply, Waits,
};
pub use emulator::{Emulator, EmulatorOptions, Fault, LogEntry, Rule, Violation};
pub use error::{Error, Result};
pub use font::{Dots, Rom};
pub use module::{Backpack, Bus, Controller, Module, Pin, Signal, Wiring, WiringOptions};
pub use screen::{CursorStyle, Screen};
