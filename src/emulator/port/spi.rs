//! The serial ports of the WS0010 and the US2066. Both take a bit as the clock rises and reply as it falls.

use super::judge::{Judge, LONG_AGO_NS, reporting};
use crate::emulator::Rule;
use crate::emulator::burst::Burst;
use crate::emulator::chip::Chip;
use crate::emulator::harness::Drive;
use crate::module::timing::SpiTiming;
use crate::module::{Framing, Line, Register};

const SCK: u32 = Line::Sck.bit();
const MOSI: u32 = Line::Mosi.bit();
const MISO: u32 = Line::Miso.bit();
const CS: u32 = Line::Cs.bit();

#[derive(Clone)]
pub(crate) struct Rules {
    timing: SpiTiming,
    levels: u32,
    selected_ns: u64,
    rose_ns: u64,
    fell_ns: u64,
    data_ns: u64,
}

impl Rules {
    pub(super) fn new(timing: SpiTiming, levels: u32) -> Rules {
        let [selected_ns, rose_ns, fell_ns, data_ns] = [LONG_AGO_NS; 4];
        Rules { timing, levels, selected_ns, rose_ns, fell_ns, data_ns }
    }

    #[inline(always)]
    pub(super) fn observe(&mut self, time_ns: u64, levels: u32, mut judge: impl Judge) {
        let (timing, changed, selected) = (&self.timing, self.levels ^ levels, levels & CS == 0);
        self.levels = levels;
        if changed & CS != 0 {
            judge(Rule::SelectHold, self.rose_ns, if selected { 0 } else { timing.select_hold_ns });
            self.selected_ns = time_ns;
        }
        if changed & MOSI != 0 {
            judge(Rule::DataHold, self.rose_ns, if selected { timing.data_hold_ns } else { 0 });
            self.data_ns = time_ns;
        }
        if changed & SCK == 0 || !selected {
            return;
        }
        if levels & SCK == 0 {
            judge(Rule::ClockHigh, self.rose_ns, timing.width_ns);
            self.fell_ns = time_ns;
        } else {
            judge(Rule::SelectSetup, self.selected_ns, timing.select_setup_ns);
            judge(Rule::ClockCycle, self.rose_ns, timing.cycle_ns);
            judge(Rule::ClockLow, self.fell_ns, timing.width_ns);
            judge(Rule::DataSetup, self.data_ns, timing.data_setup_ns);
            self.rose_ns = time_ns;
        }
    }

    /// Observes all of a burst, unless one of its edges might break a rule.
    #[inline]
    pub(super) fn observe_burst(&mut self, burst: &Burst) -> bool {
        let (timing, Burst { start_ns, half_ns, period_ns, .. }) = (&self.timing, *burst);
        // The first bit counts from the edges before the burst, and the others from the bit before.
        let hold_ns = start_ns.wrapping_sub(self.rose_ns).min(period_ns - half_ns);
        let is_legal = hold_ns >= timing.data_hold_ns
            && hold_ns + half_ns >= timing.cycle_ns
            && half_ns >= timing.width_ns.max(timing.data_setup_ns)
            && (start_ns + half_ns).wrapping_sub(self.selected_ns) >= timing.select_setup_ns;
        if !is_legal || self.levels & (CS | SCK) != 0 {
            return false;
        }
        // The data may have changed earlier than this, but their set-up time is over either way.
        self.data_ns = burst.bit_ns(burst.count - 1);
        (self.fell_ns, self.rose_ns) = (burst.bit_ns(burst.count - 2) + 2 * half_ns, burst.end_ns());
        self.levels = self.levels & !MOSI | SCK | if burst.last_bit() { MOSI } else { 0 };
        true
    }
}

/// The part of a frame that the next bits belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    /// The US2066 is waiting for five ones.
    Preamble,
    Header,
    /// The WS0010's eight clocks before a reply.
    Gap,
    Write,
    Read,
    /// The rest of a frame whose start a recording does not show.
    Unknown,
}

pub(crate) struct SpiPort {
    pub(super) rules: Rules,
    start_byte: bool,
    /// The signals that come from a recording.
    recorded: u32,
    field: Field,
    register: Register,
    bits: u32,
    count: u8,
    ones: u8,
    reply: u8,
    output: Drive,
}

impl SpiPort {
    pub(super) fn new((framing, timing): (Framing, SpiTiming), levels: u32, recorded: u32) -> SpiPort {
        let start_byte = framing == Framing::StartByte;
        SpiPort {
            rules: Rules::new(timing, levels),
            start_byte,
            recorded,
            field: if start_byte { Field::Preamble } else { Field::Header },
            register: Register::Command,
            bits: 0,
            count: 0,
            ones: 0,
            reply: 0xFF,
            output: Drive::NONE,
        }
    }

    #[inline(never)]
    pub(super) fn change(&mut self, time_ns: u64, levels: u32, chip: &mut Chip) -> Drive {
        let changed = self.rules.levels ^ levels;
        // In a coarse recording the last clock edge and the end of the frame can share a sample.
        if changed & levels & (CS | SCK) == CS | SCK && self.completes_a_write() {
            self.change(time_ns, levels & !CS, chip);
            return self.change(time_ns, levels, chip);
        }
        self.rules.observe(time_ns, levels, reporting(chip, time_ns, self.count == 0));
        if changed & CS != 0 {
            if self.field == Field::Write && self.count > 0 {
                chip.journal.report(Rule::SerialFraming, time_ns);
            }
            self.enter(if self.start_byte { Field::Preamble } else { Field::Header });
            (self.ones, self.output) = (0, Drive::NONE);
        }
        if changed & SCK != 0 && levels & CS == 0 {
            if levels & SCK == 0 { self.reply_bit(time_ns, chip) } else { self.take_bit(time_ns, levels, chip) }
        }
        self.output
    }

    pub(super) fn skip_the_frame(&mut self) {
        if self.rules.levels & CS == 0 {
            self.enter(Field::Unknown);
        }
    }

    fn completes_a_write(&self) -> bool {
        self.field == Field::Write && self.count == if self.start_byte { 15 } else { 7 }
    }

    fn enter(&mut self, field: Field) {
        (self.field, self.bits, self.count) = (field, 0, 0);
    }

    fn reply_bit(&mut self, time_ns: u64, chip: &mut Chip) {
        self.output = Drive::NONE;
        if self.field == Field::Read {
            if self.count == 0 {
                self.reply = chip.peek(time_ns, self.register);
            }
            if self.recorded == 0 {
                self.output = Drive::only(MISO, if self.reply & self.reply_mask() != 0 { MISO } else { 0 });
            }
        }
    }

    /// The bit of the reply that this clock carries.
    fn reply_mask(&self) -> u8 {
        if self.start_byte { 1 << self.count } else { 0x80 >> self.count }
    }

    fn end_read(&self, time_ns: u64, chip: &mut Chip) {
        chip.read(time_ns, self.register);
        if self.recorded & MISO != 0 {
            chip.heard(self.register, self.reply);
        } else {
            // The busy flag may have fallen since the reply began.
            chip.journal.amend_read(self.reply);
        }
    }

    #[inline]
    fn take_bit(&mut self, time_ns: u64, levels: u32, chip: &mut Chip) {
        if self.field == Field::Read && self.recorded & MISO != 0 {
            self.reply = self.reply & !self.reply_mask() | if levels & MISO != 0 { self.reply_mask() } else { 0 };
        }
        let high = levels & MOSI != 0;
        (self.bits, self.count) = (self.bits << 1 | u32::from(high), self.count.saturating_add(1));
        if self.start_byte { self.start_byte_bit(time_ns, high, chip) } else { self.two_bit_header_bit(time_ns, chip) }
    }

    /// RS, R/W, then the byte from its top bit. Data goes on without another header until /CS rises.
    fn two_bit_header_bit(&mut self, time_ns: u64, chip: &mut Chip) {
        match (self.field, self.count) {
            (Field::Header, 2) => {
                self.register = Register::from_rs(self.bits & 2 != 0);
                self.enter(if self.bits & 1 == 0 { Field::Write } else { Field::Gap });
            }
            (Field::Gap, 8) => self.enter(Field::Read),
            (field @ (Field::Write | Field::Read), 8) => {
                if field == Field::Write {
                    chip.write(time_ns, self.register, self.bits as u8);
                } else {
                    self.end_read(time_ns, chip);
                }
                self.enter(if self.register.rs() { field } else { Field::Header });
            }
            _ => {}
        }
    }

    /// Five ones, R/W, D/C and a zero. A written byte goes low bit first, with four zeros after each half.
    fn start_byte_bit(&mut self, time_ns: u64, high: bool, chip: &mut Chip) {
        self.ones = if high && self.field != Field::Header { self.ones + 1 } else { 0 };
        match (self.field, self.count) {
            (Field::Unknown, _) => self.ones = 0,
            _ if self.ones == 5 => self.enter(Field::Header),
            (Field::Header, 3) => {
                if high {
                    chip.journal.report(Rule::SerialFraming, time_ns);
                }
                self.register = Register::from_rs(self.bits & 2 != 0);
                self.enter(if self.bits & 4 == 0 { Field::Write } else { Field::Read });
            }
            (Field::Write, 16) => {
                if self.bits & 0x0F0F != 0 {
                    chip.journal.report(Rule::SerialFraming, time_ns);
                }
                let in_order = (self.bits as u16).reverse_bits();
                chip.write(time_ns, self.register, (in_order & 0x0F | in_order >> 4 & 0xF0) as u8);
                self.enter(Field::Write);
            }
            (Field::Read, 8) => {
                self.end_read(time_ns, chip);
                self.enter(Field::Read);
            }
            _ => {}
        }
    }

    pub(super) fn judge_sample(&self, signals: u32, mut judge: impl Judge) {
        if self.output.driven & signals != 0 {
            judge(Rule::ReadAccess, self.rules.fell_ns, self.rules.timing.access_ns);
        }
    }
}
