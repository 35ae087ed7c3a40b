//! The 74HC595: eight bits are shifted in, the highest first, and reach the pins when the latch rises.

use super::expander::{Expander, State};
use crate::bus::batch::{Batch, FINE_HALF_NS};
use crate::module::{Pin, Signal, Wiring};

/// 100 kHz. The chip is far quicker, but the level shifters of Adafruit's backpack rise slowly.
pub(in crate::bus) const HC595_HALF_NS: u64 = 5000;

pub(super) struct Hc595 {
    sck: u16,
    mosi: u16,
    latch: u16,
}

impl Hc595 {
    pub fn new(wiring: &Wiring) -> Hc595 {
        let [sck, mosi, latch] = [Signal::Sck, Signal::Mosi, Signal::Cs].map(|signal| wiring.mask(signal));
        Hc595 { sck, mosi, latch }
    }

    /// Shifts the top `count` bits of `byte`, with the clock resting low.
    fn shift(&self, byte: u8, count: u8, half_ns: u64, batch: &mut Batch) {
        if (self.sck, self.mosi) == (Pin::d(0).mask(), Pin::d(1).mask()) {
            batch.set_clock(half_ns, false);
            return batch.shift_out(byte, count);
        }
        for bit in 0..count {
            batch.drive(self.mosi, if byte << bit >= 0x80 { self.mosi } else { 0 });
            for level in [self.sck, 0] {
                batch.hold(half_ns);
                batch.drive(self.sck, level);
            }
        }
    }
}

impl Expander for Hc595 {
    fn attach(&self, resting: u16, _reading: u16, batch: &mut Batch) {
        // The clock and the data may float in a wait, as stray bits are shifted out again before the next latch.
        batch.keep_steady(self.latch);
        batch.drive(self.latch | self.sck | self.mosi, self.latch);
        batch.claim_ports();
        batch.configure(FINE_HALF_NS, 0);
        self.rest(resting, batch);
    }

    fn set(&self, states: &[State], batch: &mut Batch) {
        let shortest_half_ns = HC595_HALF_NS.max(batch.port.least_cycle_ns.div_ceil(2));
        batch.wait_until_ready();
        for state in states {
            let (byte, half_ns) = (state.levels as u8, shortest_half_ns.max(u64::from(state.after_ns).div_ceil(16)));
            // Shifting does not depend on the latch, so the first bit gives it the time to stay high.
            self.shift(byte, 1, half_ns, batch);
            batch.drive(self.latch, 0);
            self.shift(byte << 1, 7, half_ns, batch);
            batch.drive(self.latch, self.latch);
        }
        batch.set_clock(FINE_HALF_NS, false);
    }
}
