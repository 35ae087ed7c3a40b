//! The inputs of a 74HC595, with a backpack behind it. It shifts whatever the level of /CS, which is its latch.

use super::backpack::Backpack;
use super::judge::reporting;
use super::spi::Rules;
use crate::emulator::burst::Burst;
use crate::emulator::chip::Chip;
use crate::emulator::harness::{Drive, Harness};
use crate::module::timing::HC595;
use crate::module::{Line, Module, Wiring};

const SCK: u32 = Line::Sck.bit();
const MOSI: u32 = Line::Mosi.bit();
const LATCH: u32 = Line::Cs.bit();

pub(crate) struct ShiftRegisterPort {
    pub(super) rules: Rules,
    pub(super) backpack: Backpack,
    levels: u32,
    bits: u8,
    /// How many of them were shifted in before a recording began.
    unknown_bits: u8,
}

impl ShiftRegisterPort {
    pub(super) fn new(module: &Module, wiring: &Wiring, levels: u32, recorded: bool) -> ShiftRegisterPort {
        let (rules, backpack) = (Rules::new(HC595, levels), Backpack::new(module, wiring));
        ShiftRegisterPort { rules, backpack, levels, bits: 0, unknown_bits: if recorded { 8 } else { 0 } }
    }

    #[inline]
    pub(super) fn change(&mut self, time_ns: u64, levels: u32, chip: &mut Chip, harness: &Harness) -> Drive {
        let rose = levels & !std::mem::replace(&mut self.levels, levels);
        self.rules.observe(time_ns, levels, reporting(chip, time_ns, false));
        // A latch that rises together with the clock takes the bits from before the shift.
        if rose & LATCH != 0 && self.unknown_bits == 0 {
            self.backpack.receive(time_ns, self.bits, chip, harness);
        }
        if rose & SCK != 0 {
            self.bits = self.bits << 1 | u8::from(levels & MOSI != 0);
            self.unknown_bits = self.unknown_bits.saturating_sub(1);
        }
        Drive::NONE
    }

    /// Takes a burst that leaves the lines at `levels`, if it breaks no rule, and says whether it did.
    #[inline]
    pub fn take_burst(&mut self, burst: &Burst, levels: u32) -> bool {
        let taken = self.rules.observe_burst(burst);
        if taken {
            (self.levels, self.bits) = (levels, burst.shifted_into(self.bits));
            self.unknown_bits = self.unknown_bits.saturating_sub(burst.count);
        }
        taken
    }
}
