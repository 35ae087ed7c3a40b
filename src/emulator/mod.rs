//! A simulated FT232H and module, in virtual time: commands to pins (`ft232h`), pins to bytes (`port`), bytes to
//! controller state (`chip`). A `board` joins them for one module, and `handle` is the way in.
//!
//! It may use `module`, `font`, `screen` and `waveform`. It decodes the pins for itself and uses nothing of `driver`
//! or `bus`, so that a mistake in one shows against the other.

mod board;
mod burst;
mod buttons;
mod chip;
mod direct;
mod fault;
mod ft232h;
mod hal;
mod handle;
mod harness;
mod history;
mod host;
mod journal;
mod playback;
mod port;
mod serial;
#[cfg(feature = "python")]
mod stand_in;
mod trace;
mod violation;

pub use chip::Part;
pub use fault::Fault;
pub use ft232h::AdapterChip;
pub use hal::{EmulatedDelay, EmulatedI2c, EmulatedPin, EmulatedSpi};
pub use handle::{Emulator, EmulatorOptions};
pub use journal::LogEntry;
pub(crate) use playback::{Playback, Sample, Start};
pub(crate) use violation::Span;
pub use violation::{Rule, Violation};
