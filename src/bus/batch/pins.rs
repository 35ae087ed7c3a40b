//! Levels and directions. A port is written only when it changes.

use super::commands::Batch;

pub(super) const D0: u16 = 1;
pub(super) const LOWER: u16 = 0x00FF;
pub(super) const UPPER: u16 = 0xFF00;

impl Batch {
    /// Makes the pins in `mask` outputs, high where `high` has a bit.
    #[inline]
    pub(in crate::bus) fn drive(&mut self, mask: u16, high: u16) {
        self.update(mask, (self.port.levels & !mask) | (high & mask), self.port.outputs | mask);
    }

    /// Makes the pins in `mask` inputs.
    pub(in crate::bus) fn release(&mut self, mask: u16) {
        self.update(mask, self.port.levels, self.port.outputs & !mask);
    }

    pub(in crate::bus) fn keep_steady(&mut self, mask: u16) {
        self.port.steady |= mask;
    }

    /// Makes the pins in `mask` steady outputs from the next write of their port on, whichever pin that is for.
    pub fn preset(&mut self, mask: u16, high: u16) {
        let changed = mask & ((self.port.levels ^ high) | !self.port.outputs);
        self.port.levels = (self.port.levels & !mask) | (high & mask);
        self.port.outputs |= mask;
        self.keep_steady(mask);
        for port in [LOWER, UPPER].into_iter().filter(|port| changed & port != 0) {
            self.port.written &= !port;
        }
    }

    /// Lets go of pins that nothing uses any more.
    pub(in crate::bus) fn give_up(&mut self, mask: u16) {
        self.port.steady &= !mask;
        self.release(mask);
    }

    /// Lets go of the `abandoned` pins of earlier displays. Those that are `ours` now keep their levels for attach.
    pub fn take_over(&mut self, abandoned: u16, ours: u16) {
        self.port.steady &= !abandoned;
        if abandoned & D0 != 0 {
            (self.port.standard_mode, self.port.least_cycle_ns) = (false, 0);
        }
        self.release(abandoned & !ours & self.port.outputs);
    }

    /// Ends whatever an earlier program was driving on a port that we have not written.
    pub(in crate::bus) fn claim_ports(&mut self) {
        self.update(LOWER | UPPER, self.port.levels, self.port.outputs);
    }

    #[inline]
    fn update(&mut self, mask: u16, levels: u16, outputs: u16) {
        let changed = (self.port.levels ^ levels) | (self.port.outputs ^ outputs) | (mask & !self.port.written);
        (self.port.levels, self.port.outputs) = (levels, outputs);
        if changed & LOWER != 0 {
            self.write_lower();
        }
        if changed & UPPER != 0 {
            self.port.written |= UPPER;
            self.push(|commands| commands.set_gpio_upper((levels >> 8) as u8, (outputs >> 8) as u8));
        }
    }

    #[inline]
    pub(in crate::bus) fn write_lower(&mut self) {
        let (levels, outputs) = (self.port.levels, self.port.outputs);
        self.port.written |= LOWER;
        self.push(|commands| commands.set_gpio_lower(levels as u8, outputs as u8));
    }
}
