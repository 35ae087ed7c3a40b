//! Reads and writes value change dumps (IEEE 1364).

mod body;
mod header;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub use body::{read_body, summarise};
pub use header::{Header, begins_definitions};
pub use write::write_vcd;
