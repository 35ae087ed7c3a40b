//! The PCF8574: each byte is the state of its pins, and one that is written high can be pulled low and read.

use super::expander::{Expander, State};
use crate::bus::Batch;
use crate::bus::i2c::Device;
use crate::module::{Bus, Pin};

/// At this address.
pub(super) struct Pcf8574(pub u8);

impl Expander for Pcf8574 {
    fn attach(&self, resting: u16, reading: u16, batch: &mut Batch) {
        // It starts with every pin high, which is a read. E falls alone, to end that harmlessly.
        self.set(&[reading, resting].map(State::at_once), batch);
    }

    fn set(&self, states: &[State], batch: &mut Batch) {
        Device::new(Bus::Pcf8574, self.0, batch)
            .write_spaced(states.iter().map(|state| (state.levels as u8, state.after_ns)), batch);
    }

    fn sample(&self, bits: &[(u8, Pin)], batch: &mut Batch) {
        let reply = Device::new(Bus::Pcf8574, self.0, batch).read(1, batch);
        batch.take_bits(reply, bits.iter().map(|&(bit, pin)| (bit, pin.index())));
    }
}
