//! When a controller takes a transfer: its power-on wait, its execution times and its reset by instruction.

use super::step::Takes;
use crate::choices::named_enum;
use crate::emulator::Rule;
use crate::emulator::journal::Journal;
use crate::module::{Controller, Register};

/// The sheets give no wait after /RES. This is the shortest that working drivers use.
pub(super) const AFTER_RESET_NS: u64 = 100_000;

const ASSUMED: &str = "No datasheet gives this time, so the limit is our assumption.";
const LOST: &str = "The write was lost; give `part=\"typical\"` for a part that takes it.";

named_enum! {
    /// Which of the parts that a datasheet allows is emulated. Both report the same rules.
    #[non_exhaustive]
    pub enum Part as "part" {
        /// It loses every write that comes while it is busy.
        Slowest = "slowest",
        /// An OLED takes such a write, as those that published drivers were written for do. An LCD still loses it.
        Typical = "typical",
    }
}

/// A span of time in which the controller takes nothing.
#[derive(Clone, Copy, Default)]
struct Wait {
    since_ns: u64,
    length_ns: u64,
}

impl Wait {
    fn end_ns(self) -> u64 {
        self.since_ns + self.length_ns
    }
}

pub(crate) struct Pace {
    controller: Controller,
    pub slowness: f64,
    pub chosen_part: Option<Part>,
    /// How many sets of stand-ins are attached.
    pub stand_ins: u32,
    busy: Wait,
    starting: Wait,
    /// The wait after each write so far, while those since power-on may still be a reset by instruction.
    resetting: Option<Vec<Wait>>,
}

fn asks_for_eight_bits(register: Register, byte: u8) -> bool {
    !register.rs() && byte >> 4 == 3
}

impl Pace {
    pub(super) fn new(controller: Controller) -> Pace {
        let (busy, starting) = Default::default();
        Pace { controller, slowness: 1.0, chosen_part: None, stand_ins: 0, busy, starting, resetting: None }
    }

    pub fn part(&self) -> Part {
        self.chosen_part.unwrap_or(if self.stand_ins > 0 { Part::Typical } else { Part::Slowest })
    }

    fn takes_early_writes(&self) -> bool {
        self.controller.facts().is_oled && self.part() == Part::Typical
    }

    pub(super) fn restart(&mut self, time_ns: u64, wait_ns: u64) {
        let left_ns = self.starting.end_ns().saturating_sub(time_ns);
        (self.busy, self.starting) = (Wait::default(), Wait { since_ns: time_ns, length_ns: wait_ns.max(left_ns) });
        self.resetting = Some(vec![]);
    }

    pub(super) fn assume_powered(&mut self) {
        self.starting = Wait::default();
    }

    pub(super) fn assume_initialised(&mut self) {
        self.resetting = None;
    }

    pub(super) fn assume_ready(&mut self) {
        self.busy = Wait::default();
    }

    pub(super) fn is_busy(&self, time_ns: u64) -> bool {
        time_ns < self.busy.end_ns()
    }

    pub fn ready_ns(&self) -> u64 {
        self.busy.end_ns().max(self.starting.end_ns())
    }

    /// The same for a write, which may be the next step of a reset by instruction.
    pub fn ready_for_write_ns(&self, register: Register, byte: u8) -> u64 {
        let step = self.resetting.iter().flatten().last().filter(|_| asks_for_eight_bits(register, byte));
        self.ready_ns().max(step.map_or(0, |wait| wait.end_ns()))
    }

    /// Judges a transfer at `time_ns`, and says whether the controller takes it. `slowdown` is only asked if it is early.
    #[inline]
    pub(super) fn admits(
        &mut self,
        time_ns: u64,
        rule: Rule,
        slowdown: impl Fn() -> f64,
        journal: &mut Journal,
    ) -> bool {
        time_ns >= self.ready_ns() || self.admits_early(time_ns, rule, slowdown(), journal)
    }

    #[cold]
    fn admits_early(&mut self, time_ns: u64, rule: Rule, slowdown: f64, journal: &mut Journal) -> bool {
        let Wait { since_ns, length_ns } = self.starting;
        if journal.require(Rule::PowerOnWait, time_ns, time_ns - since_ns, length_ns, false) {
            if length_ns == AFTER_RESET_NS {
                journal.remark(ASSUMED);
            }
            // Once is enough to say, and the datasheets' own programs start sooner and work.
            self.starting.length_ns *= u64::from(journal.stray);
        }
        let (waited_ns, length_ns) = (time_ns - self.busy.since_ns, self.busy.length_ns);
        if !journal.require(rule, time_ns, waited_ns, length_ns, false) {
            return true;
        }
        if self.controller.facts().execution_is_assumed {
            journal.remark(ASSUMED);
        }
        // A sampled recording is of a real part, so a write is only lost there if every part would lose it.
        // The OLEDs have no known least time for an ordinary instruction, and working drivers wait far less.
        let unknown = self.controller.facts().is_oled && length_ns < self.duration_ns(Takes::Clear, slowdown);
        // The oscillator may run at 350 kHz instead of 270.
        let in_time_for_some = waited_ns.saturating_add(journal.resolution_ns) > length_ns * 270 / 350;
        let taken = self.takes_early_writes() || (journal.resolution_ns > 1 && (unknown || in_time_for_some));
        if !taken && self.controller.facts().is_oled && rule == Rule::WriteWhileBusy {
            journal.remark(LOST);
        }
        taken
    }

    fn duration_ns(&self, takes: Takes, slowdown: f64) -> u64 {
        let times = &self.controller.facts().execution;
        let typical_ns = match takes {
            Takes::Instruction => times.instruction_ns,
            Takes::Clear => times.clear_ns,
            Takes::Home => times.home_ns,
        };
        let factor = self.slowness * slowdown;
        if factor == 1.0 { typical_ns } else { (typical_ns as f64 * factor + 0.5) as u64 }
    }

    #[inline]
    pub(super) fn start(&mut self, time_ns: u64, takes: Takes, slowdown: f64) {
        let next = Wait { since_ns: time_ns, length_ns: self.duration_ns(takes, slowdown) };
        // A write that was taken early does not shorten the Clear that the slowest part would still be doing.
        if next.end_ns() >= self.busy.end_ns() || !self.takes_early_writes() {
            self.busy = next;
        }
    }

    /// Judges a reset by instruction. Only its third function set tells it from a start that sends two.
    #[inline]
    pub(super) fn follow_reset(&mut self, time_ns: u64, register: Register, byte: u8, journal: &mut Journal) {
        let Some(waits) = self.resetting.as_mut().filter(|_| !journal.stray) else { return };
        match (self.controller.facts().reset_waits_ns.filter(|_| asks_for_eight_bits(register, byte)), &waits[..]) {
            (Some(_), &[first, second]) => {
                for (wait, next_ns) in [(first, second.since_ns), (second, time_ns)] {
                    journal.require(Rule::ResetWait, next_ns, next_ns - wait.since_ns, wait.length_ns, false);
                }
                self.resetting = None;
            }
            (Some(lengths_ns), _) => waits.push(Wait { since_ns: time_ns, length_ns: lengths_ns[waits.len()] }),
            (None, _) => self.resetting = None,
        }
    }
}
