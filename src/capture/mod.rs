//! Logic-analyser files in, VCD out.

mod changes;
mod channels;
mod csv;
mod i2c_survey;
mod level;
mod limits;
mod lines;
mod recording;
mod refusal;
mod replay;
mod resolution;
mod sigrok;
#[cfg(test)]
mod testing;
mod time;
mod vcd;

pub use channels::Channel;
pub use recording::Recording;
pub use replay::{ReplayOptions, replay};
// Public only for the benchmark, which makes its files with it.
#[doc(hidden)]
pub use vcd::write_vcd;
