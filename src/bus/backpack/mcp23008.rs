//! The MCP23008: a write names a register first.

use super::expander::{Expander, State};
use crate::bus::Batch;
use crate::bus::i2c::Device;
use crate::module::Bus;

const DIRECTION: u8 = 0x00;
const CONFIGURATION: u8 = 0x05;
const PINS: u8 = 0x09;
const STAY_ON_REGISTER: u8 = 0x20;

/// At this address.
pub(super) struct Mcp23008(pub u8);

impl Expander for Mcp23008 {
    fn attach(&self, resting: u16, _reading: u16, batch: &mut Batch) {
        for write in [[CONFIGURATION, STAY_ON_REGISTER], [PINS, resting as u8], [DIRECTION, 0]] {
            Device::new(Bus::Mcp23008, self.0, batch).write(write, batch);
        }
    }

    fn set(&self, states: &[State], batch: &mut Batch) {
        let bytes = [(PINS, 0)].into_iter().chain(states.iter().map(|state| (state.levels as u8, state.after_ns)));
        Device::new(Bus::Mcp23008, self.0, batch).write_spaced(bytes, batch);
    }
}
