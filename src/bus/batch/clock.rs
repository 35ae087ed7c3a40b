//! The engine's clock, and what it shifts or counts.

use ftdi_mpsse::{ClockBitsIn, ClockBitsOut, MpsseCmdBuilder};

use super::commands::Batch;
use super::elapsed::FASTEST_COMMAND_NS;

/// A 15 MHz clock, so that waits come in fine steps.
pub(in crate::bus) const FINE_HALF_NS: u64 = 33;

// `MpsseCmdBuilder` has no methods for these.
const IDLE_CLOCKS: u8 = 0x8E;
const IDLE_CLOCK_BYTES: u8 = 0x8F;
const OPEN_DRAIN: u8 = 0x9E;

impl Batch {
    /// Sets the fastest clock whose half period is at least `half_ns`, and which pins only pull low.
    pub(in crate::bus) fn configure(&mut self, half_ns: u64, open_drain: u16) {
        self.push(|commands| commands.disable_adaptive_data_clocking());
        self.push(|commands| commands.disable_loopback());
        self.push(|commands| commands.disable_3phase_data_clocking());
        if !self.port.lacks_open_drain {
            self.push_bytes(&[OPEN_DRAIN, open_drain as u8, (open_drain >> 8) as u8]);
        }
        (self.port.three_phase, self.port.divider) = (false, 0);
        self.set_clock(half_ns, false);
    }

    #[inline]
    pub(in crate::bus) fn set_clock(&mut self, half_ns: u64, three_phase: bool) {
        let divider = (half_ns * 60).div_ceil(1000).clamp(1, 0x1_0000) as u32;
        if divider != self.port.divider {
            self.port.divider = divider;
            self.push(|commands| commands.set_clock(divider - 1, Some(false)));
        }
        if std::mem::replace(&mut self.port.three_phase, three_phase) != three_phase {
            self.push(if three_phase {
                MpsseCmdBuilder::enable_3phase_data_clocking
            } else {
                MpsseCmdBuilder::disable_3phase_data_clocking
            });
        }
    }

    fn halves_ns(&self, halves: u64) -> u64 {
        halves * u64::from(self.port.divider) * 1000 / 60
    }

    /// Shifts the top `count` bits of `byte` out on D1, each before a rising edge of D0, which rests low.
    #[inline]
    pub(in crate::bus) fn shift_out(&mut self, byte: u8, count: u8) {
        self.push(|commands| commands.clock_bits_out(ClockBitsOut::MsbNeg, byte, count));
        self.count_bits(count);
        self.port.levels = (self.port.levels & !2) | u16::from(byte >> (8 - count) & 1) << 1;
    }

    /// Shifts `count` bits in from D2, as one reply.
    #[inline]
    pub(in crate::bus) fn shift_in(&mut self, count: u8) {
        self.push(|commands| commands.clock_bits_in(ClockBitsIn::MsbPos, count));
        self.count_bits(count);
        self.replies.count += 1;
    }

    fn count_bits(&mut self, count: u8) {
        self.now.clocked_ns += self.halves_ns(u64::from(count) * if self.port.three_phase { 3 } else { 2 });
    }

    pub(in crate::bus) fn limit_clock(&mut self, least_cycle_ns: u64) {
        self.port.least_cycle_ns = self.port.least_cycle_ns.max(least_cycle_ns);
    }

    pub(super) fn idle_clocks(&mut self, wait_ns: u64) {
        debug_assert!(!self.port.three_phase, "whether three-phase clocking stretches idle clocks is unknown");
        // One clock more, as the engine may not wait out the last half period.
        let mut clocks = ((wait_ns - FASTEST_COMMAND_NS) * 30).div_ceil(u64::from(self.port.divider) * 1000) + 1;
        self.now.clocked_ns += self.halves_ns(2 * (clocks - 1));
        while clocks > 8 {
            // A few clocks too many cost less than a second command.
            let bytes = ((clocks + 1) / 8).min(0x1_0000);
            self.push_bytes(&[IDLE_CLOCK_BYTES, (bytes - 1) as u8, ((bytes - 1) >> 8) as u8]);
            clocks = clocks.saturating_sub(bytes * 8);
        }
        if clocks > 0 {
            self.push_bytes(&[IDLE_CLOCKS, (clocks - 1) as u8]);
        }
    }
}
