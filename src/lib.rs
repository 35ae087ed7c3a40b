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
mod choices;
mod doctor;
mod driver;
mod emulator;
mod error;
mod font;
mod module;
#[cfg(feature = "python")]
mod python;
mod replay;
mod screen;
mod waveform;

/// Logic-analyser files and live buses, played into the emulator.
pub mod capture {
    pub use crate::replay::{Channel, Listener, ReplayOptions, Source, listen, replay};
    pub use crate::waveform::Recording;
    // Public only for the benchmark, which makes its files with it.
    #[doc(hidden)]
    pub use crate::waveform::write_vcd;
}

pub use adapter::{AdapterInfo, Selector, adapters};
pub use capture::{Listener, ReplayOptions, listen, replay};
pub use doctor::{Check, Report, Verdict, doctor, survey};
pub use driver::{
    Align, Backend, ClipWarning, Direction, Display, DisplayOptions, DoubleHeight, Fade, Fit, Gpio, InterruptCheck,
    Orientation, Overflow, Pattern, Reading, ReadingValue, Region, Sender, SenderOptions, Settings, Supply, Waits,
};
pub use emulator::{
    AdapterChip, EmulatedDelay, EmulatedI2c, EmulatedPin, EmulatedSpi, Emulator, EmulatorOptions, Fault, LogEntry,
    Part, Rule, Violation,
};
pub use error::{Error, Result};
pub use font::{Dots, Rom};
pub use module::{Backpack, Bus, Button, Controller, Line, Module, Pin, Signal, Wiring, WiringOptions};
pub use screen::{CursorStyle, Screen};
