//! Files of levels: sigrok sessions, VCD and CSV in, VCD out. Knows no display, and uses only `error`.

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
pub(crate) use refusal::refuse;
pub use vcd::write_vcd;
