//! The 6800 and 8080 buses.

use super::judge::{Judge, LONG_AGO_NS, reporting};
use crate::emulator::Rule;
use crate::emulator::chip::Chip;
use crate::emulator::harness::Drive;
use crate::module::timing::ParallelTiming;
use crate::module::{Bus, Line, Module, Register};

const DATA: u32 = 0xFF;
const BUSY: u8 = 0x80;
const RS: u32 = Line::Rs.bit();
const RW: u32 = Line::Rw.bit();
const E: u32 = Line::E.bit();
const CS: u32 = Line::Cs.bit();

#[derive(Clone)]
pub(crate) struct Rules {
    timing: ParallelTiming,
    intel: bool,
    /// E, or for a 40x4's second chip E2.
    enable: u32,
    data_lines: u32,
    host: Drive,
    strobing: bool,
    /// The present or last strobe began while its pin floated, or before we were watching.
    stray: bool,
    /// The last strobe that ended was a write.
    wrote: bool,
    began_ns: u64,
    ended_ns: u64,
    address_ns: u64,
    data_ns: u64,
}

impl Rules {
    fn strobes(&self, levels: u32) -> bool {
        levels & CS == 0 && if self.intel { levels & (E | RW) != E | RW } else { levels & self.enable != 0 }
    }

    fn reads(&self, levels: u32) -> bool {
        if self.intel { levels & E == 0 } else { levels & RW != 0 }
    }

    fn address_lines(&self) -> u32 {
        if self.intel { RS } else { RS | RW }
    }

    #[inline]
    pub(super) fn observe(&mut self, time_ns: u64, host: Drive, mut judge: impl Judge) {
        let (timing, before) = (&self.timing, self.host);
        let (changed, strobing) = (before.levels ^ host.levels, self.strobes(host.levels));
        if self.strobing && !strobing {
            self.wrote = !self.reads(before.levels);
            self.ended_ns = if self.stray { LONG_AGO_NS } else { time_ns };
            judge(
                Rule::StrobeWidth,
                self.began_ns,
                if self.wrote { timing.write_width_ns } else { timing.read_width_ns },
            );
            if self.wrote && !self.stray {
                judge(Rule::DataSetup, self.data_ns, timing.data_setup_ns);
            }
        }
        if changed & self.address_lines() != 0 {
            judge(Rule::AddressHold, self.ended_ns, timing.address_hold_ns);
            self.address_ns = time_ns;
        }
        if changed & self.data_lines != 0 {
            judge(Rule::DataHold, self.ended_ns, if self.wrote { timing.data_hold_ns } else { 0 });
            self.data_ns = time_ns;
        }
        if !self.wrote && host.driven & !before.driven & self.data_lines != 0 {
            judge(Rule::BusRelease, self.ended_ns, timing.release_ns);
        }
        if strobing && !self.strobing {
            self.stray = host.driven & if self.intel && !self.reads(host.levels) { RW } else { self.enable } == 0;
            if !self.stray {
                judge(Rule::AddressSetup, self.address_ns, timing.address_setup_ns);
                judge(Rule::StrobeCycle, self.began_ns, timing.cycle_ns);
                let gap_ns = if self.reads(host.levels) { timing.read_gap_ns } else { timing.write_gap_ns };
                judge(Rule::StrobeGap, self.ended_ns, gap_ns);
            }
            self.began_ns = if self.stray { LONG_AGO_NS } else { time_ns };
        }
        (self.host, self.strobing) = (host, strobing);
    }
}

/// The first half of a byte on a 4-bit bus.
#[derive(Clone, Copy)]
struct Half {
    byte: u8,
    register: Register,
    reading: bool,
    taken: bool,
    stray: bool,
}

pub(crate) struct ParallelPort {
    pub(super) rules: Rules,
    resynchronises: bool,
    recorded: bool,
    half: Option<Half>,
    zero_halves: u8,
    /// The byte being read.
    reply: u8,
    /// The present strobe carries the busy flag on DB7.
    shows_busy_flag: bool,
    output: Drive,
}

impl ParallelPort {
    pub(super) fn new(module: &Module, bus: Bus, enable: Line, levels: u32, recorded: bool) -> ParallelPort {
        let mut rules = Rules {
            timing: module.facts().parallel.on(bus),
            intel: bus.is_intel(),
            enable: enable.bit(),
            data_lines: if bus.is_four_bit() { 0xF0 } else { DATA },
            host: Drive { levels, driven: if recorded { u32::MAX } else { 0 } },
            strobing: false,
            stray: true,
            wrote: false,
            began_ns: LONG_AGO_NS,
            ended_ns: LONG_AGO_NS,
            address_ns: LONG_AGO_NS,
            data_ns: LONG_AGO_NS,
        };
        rules.strobing = rules.strobes(levels);
        let resynchronises = module.facts().zeros_resynchronise;
        ParallelPort {
            rules,
            resynchronises,
            recorded,
            half: None,
            zero_halves: 0,
            reply: 0xFF,
            shows_busy_flag: false,
            output: Drive::NONE,
        }
    }

    #[inline(never)]
    pub(super) fn change(&mut self, time_ns: u64, host: Drive, chip: &mut Chip) -> Drive {
        let (before, was_strobing, was_stray) = (self.rules.host.levels, self.rules.strobing, self.rules.stray);
        self.rules.observe(time_ns, host, reporting(chip, time_ns, self.half.is_none() && !was_strobing));
        let (strobing, reading) = (self.rules.strobing, self.rules.reads(host.levels));
        match (was_strobing, strobing) {
            (false, false) => return Drive::NONE,
            (true, false) => {
                self.shows_busy_flag = false;
                chip.journal.stray = was_stray || self.half.is_some_and(|half| half.stray);
                self.end_cycle(time_ns, before, was_stray, chip);
            }
            (false, true) if reading => {
                chip.journal.stray = self.rules.stray;
                self.begin_read(time_ns, Register::from_rs(host.levels & RS != 0), chip);
            }
            (true, true) if (before ^ host.levels) & self.rules.address_lines() != 0 && !was_stray => {
                chip.journal.report(Rule::AddressChange, time_ns);
            }
            _ => {}
        }
        chip.journal.stray = false;
        self.output()
    }

    pub(super) fn is_strobed(&self) -> bool {
        self.rules.strobing
    }

    /// Whether a read that the host meant is under way.
    pub(super) fn is_read(&self) -> bool {
        self.rules.strobing && !self.rules.stray && self.rules.reads(self.rules.host.levels)
    }

    pub(super) fn output(&self) -> Drive {
        let Rules { strobing, host, .. } = self.rules;
        if strobing && self.rules.reads(host.levels) && !self.recorded { self.output } else { Drive::NONE }
    }

    fn begin_read(&mut self, time_ns: u64, register: Register, chip: &mut Chip) {
        let second_half = chip.takes_half_bytes() && self.half.is_some();
        self.shows_busy_flag = !second_half && !register.rs();
        if !second_half {
            self.reply = chip.read(time_ns, register);
        }
        let byte = if second_half { self.reply << 4 } else { self.reply };
        self.output = Drive::only(if chip.takes_half_bytes() { 0xF0 } else { DATA }, byte.into());
    }

    /// `levels` are those just before the edge.
    #[inline]
    fn end_cycle(&mut self, time_ns: u64, levels: u32, stray: bool, chip: &mut Chip) {
        let (register, reading, byte) = (Register::from_rs(levels & RS != 0), self.rules.reads(levels), levels as u8);
        if self.recorded && reading && !stray {
            self.hear(register, byte, chip);
        }
        if !chip.takes_half_bytes() {
            (self.half, self.zero_halves) = (None, 0);
            if !reading {
                chip.write(time_ns, register, byte);
            }
            return;
        }
        let zero = self.resynchronises && !reading && !register.rs() && byte < 0x10;
        self.zero_halves = if zero { self.zero_halves.saturating_add(1) } else { 0 };
        if self.zero_halves >= 5 {
            // The WS0010 then takes the next half as a low one. Earlier zeros, as the end of 0xC0, must not spoil that.
            self.half = None;
        }
        match self.half.take() {
            None => {
                let taken = reading || chip.admits(time_ns, Rule::WriteWhileBusy);
                self.half = Some(Half { byte: byte & 0xF0, register, reading, taken, stray });
            }
            Some(first) => {
                if (first.register, first.reading) != (register, reading) {
                    chip.journal.report(Rule::SplitByte, time_ns);
                }
                match (reading, first.taken) {
                    (true, _) => {}
                    // Half a byte has no meaning to log.
                    (false, false) if first.stray => {}
                    // A byte is judged once, by its first half if that was a write that the host meant.
                    (false, true) if !first.reading && !first.stray => {
                        chip.take(time_ns, register, first.byte | byte >> 4)
                    }
                    (false, true) => chip.write(time_ns, register, first.byte | byte >> 4),
                    (false, false) => chip.lose(time_ns, register, first.byte | byte >> 4),
                }
            }
        }
    }

    /// Takes the real part's reply from a recording.
    fn hear(&self, register: Register, byte: u8, chip: &mut Chip) {
        match self.half {
            None => chip.heard(register, byte),
            Some(first) if first.reading && !first.stray => chip.heard(register, first.byte | byte >> 4),
            Some(_) => {}
        }
    }

    /// Whether DB7 carries the busy flag now.
    pub(super) fn shows_busy_flag(&self) -> bool {
        self.shows_busy_flag
    }

    /// Brings DB7 up to date with the busy flag, which it follows throughout a strobe. Says whether it changed.
    pub(super) fn follow_busy_flag(&mut self, time_ns: u64, chip: &mut Chip) -> bool {
        if !self.shows_busy_flag || self.recorded || chip.busy_flag(time_ns) == (self.reply & BUSY != 0) {
            return false;
        }
        self.reply ^= BUSY;
        self.output.levels ^= u32::from(BUSY);
        chip.journal.amend_read(self.reply);
        true
    }

    pub(super) fn judge_sample(&self, signals: u32, mut judge: impl Judge) {
        let rules = &self.rules;
        if rules.strobing && rules.reads(rules.host.levels) && signals & DATA != 0 {
            judge(Rule::ReadAccess, rules.began_ns, rules.timing.access_ns);
        }
    }

    /// Takes a write of whatever is on the lines.
    pub(super) fn glitch(&mut self, time_ns: u64, chip: &mut Chip) {
        let writing = if self.rules.intel { self.rules.host.levels | E } else { self.rules.host.levels & !RW };
        self.end_cycle(time_ns, writing, true, chip);
    }

    /// Takes `host` as the state of the lines, whose past a recording does not show.
    pub(super) fn resume(&mut self, host: Drive) {
        (self.rules.host, self.rules.strobing) = (host, self.rules.strobes(host.levels));
    }

    /// For a recording that begins between the halves of a byte.
    pub(super) fn skip_a_half(&mut self) {
        self.half = Some(Half { byte: 0, register: Register::Data, reading: false, taken: false, stray: true });
    }
}
