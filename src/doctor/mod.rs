//! Checks a bench step by step, names what is wrong in terms of its wires, and advises on wiring one.
//! May use `driver`, `emulator` and all below them.

mod clock;
mod hookup;
mod power;
mod report;
mod straps;
mod survey;
mod suspects;
mod trials;
mod visit;
mod wires;

pub use report::{Check, Report, Verdict};
pub use visit::{doctor, survey};
