//! Logic-analyser files in, VCD out.

mod changes;
mod csv;
mod level;
mod limits;
mod lines;
mod recording;
mod refusal;
mod resolution;
mod sigrok;
#[cfg(test)]
mod testing;
mod time;
mod vcd;

pub use recording::Recording;
pub use vcd::write_vcd;
