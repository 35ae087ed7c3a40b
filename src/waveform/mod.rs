//! Files and streams of levels: sigrok, VCD and CSV in, VCD out. Knows no display, and uses only `error`.
//!
//! Each format gives a [`Summary`] of its wires, and then the changes on those that the caller probes.

mod changes;
mod csv;
mod encoding;
mod file;
mod gather;
mod inflow;
mod level;
mod limits;
mod lines;
mod recording;
mod refusal;
mod resolution;
mod sigrok;
mod stream;
mod summary;
#[cfg(test)]
mod testing;
mod text;
mod time;
mod vcd;

pub(crate) use changes::{Batch, Change};
pub(crate) use file::WaveFile;
pub(crate) use gather::Gather;
pub(crate) use inflow::{Inflow, Inlet};
pub(crate) use limits::CHANNELS as MOST_PROBES;
pub use recording::Recording;
pub(crate) use refusal::{quoted, refuse};
pub(crate) use sigrok::Analyser;
pub(crate) use stream::Stream;
pub(crate) use summary::{Probe, Summary, Wire};
pub(crate) use time::SampleRate;
pub use vcd::write_vcd;
