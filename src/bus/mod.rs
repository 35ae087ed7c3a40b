//! Operations on a module to adapter commands. No I/O. May use `module`.
//!
//! The `encoder` hands each `op` to the file of its bus, which times the edges in a `batch`.

mod backlight;
mod backpack;
mod batch;
mod control_byte;
mod encoder;
mod i2c;
mod lines;
mod op;
mod parallel;
mod spi;

pub(crate) use batch::{Batch, Elapsed, Port, Reading, SLOWEST_COMMAND_NS};
pub(crate) use encoder::{ClockLimit, Encoder};
pub(crate) use op::{Chips, Op};
