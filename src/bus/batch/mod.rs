//! A run of MPSSE commands that goes out in one USB write, and keeps its own time.
//!
//! `commands` holds it. `pins`, `clock`, `waits` and `replies` each add one kind of command.

mod clock;
mod commands;
mod elapsed;
mod pins;
mod readings;
mod replies;
mod waits;

pub(super) use clock::FINE_HALF_NS;
pub(crate) use commands::{Batch, Port};
pub(super) use elapsed::FASTEST_COMMAND_NS;
pub(crate) use elapsed::{Elapsed, SLOWEST_COMMAND_NS};
pub(crate) use readings::Reading;
