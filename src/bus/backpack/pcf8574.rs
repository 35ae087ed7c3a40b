//! The PCF8574: each byte is the state of its pins, and one that is written high can be pulled low and read.

use super::expander::Expander;
use crate::bus::Batch;
use crate::bus::i2c::Device;
use crate::module::{Bus, Pin};

/// At this address.
pub(super) struct Pcf8574(pub u8);

impl Expander for Pcf8574 {
    fn attach(&self, resting: u16, reading: u16, batch: &mut Batch) {
        // It starts with every pin high, which is a read. E falls alone, to end that harmlessly.
        self.set(&[reading, resting], batch);
    }

    fn set(&self, states: &[u16], batch: &mut Batch) {
        Device::new(Bus::Pcf8574, self.0, batch).write(states.iter().map(|&state| state as u8), batch);
    }

    fn step_ns(&self, batch: &Batch) -> u64 {
        Device::new(Bus::Pcf8574, self.0, batch).byte_ns()
    }

    fn sample(&self, bits: &[(u8, Pin)], batch: &mut Batch) {
        let reply = Device::new(Bus::Pcf8574, self.0, batch).read(1, batch);
        batch.take_bits(reply, bits.iter().map(|&(bit, pin)| (bit, pin.index())));
    }
}
