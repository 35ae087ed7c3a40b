//! A 4-bit 6800 bus behind an expander. `strobes` turns bytes into states of its pins, and each chip's file sends them.

mod expander;
mod hc595;
mod mcp23008;
mod mcp23017;
mod pcf8574;
mod strobes;

pub(super) use hc595::HC595_HALF_NS;
pub(super) use strobes::Backpack;
