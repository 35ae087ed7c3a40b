//! A module's parallel ports: one, or on a 40x4 one for each E. They share all the other lines.

use super::judge::Judge;
use super::parallel::ParallelPort;
use crate::emulator::Rule;
use crate::emulator::chip::Chip;
use crate::emulator::harness::Drive;
use crate::module::{Bus, Line, Module};

const ENABLES: [Line; 2] = [Line::E, Line::E2];

pub(crate) struct ParallelPorts {
    first: ParallelPort,
    second: Option<Box<ParallelPort>>,
    /// A recording begins between the halves of a byte, for whichever chips are strobed first.
    owes_a_half: bool,
}

/// Outputs that fight read low.
fn together(first: Drive, second: Drive) -> Drive {
    Drive { levels: first.levels & second.levels, driven: first.driven | second.driven }
}

impl ParallelPorts {
    pub(super) fn new(module: &Module, bus: Bus, levels: u32, recorded: bool) -> ParallelPorts {
        let port = |chip: usize| ParallelPort::new(module, bus, ENABLES[chip], levels, recorded);
        ParallelPorts { first: port(0), second: (module.chips() == 2).then(|| Box::new(port(1))), owes_a_half: false }
    }

    fn each(&self) -> impl Iterator<Item = &ParallelPort> {
        [&self.first].into_iter().chain(self.second.as_deref())
    }

    fn each_mut(&mut self) -> impl Iterator<Item = &mut ParallelPort> {
        [&mut self.first].into_iter().chain(self.second.as_deref_mut())
    }

    #[inline]
    pub(super) fn change(&mut self, time_ns: u64, host: Drive, chip: &mut Chip) -> Drive {
        match self.second {
            None => self.first.change(time_ns, host, chip),
            Some(_) => self.change_both(time_ns, host, chip),
        }
    }

    #[inline(never)]
    fn change_both(&mut self, time_ns: u64, host: Drive, chip: &mut Chip) -> Drive {
        if self.owes_a_half && self.each().any(ParallelPort::is_strobed) {
            self.each_mut().filter(|port| port.is_strobed()).for_each(ParallelPort::skip_a_half);
            self.owes_a_half = false;
        }
        let both_were_read = self.each().all(ParallelPort::is_read);
        let replies = self.each_mut().enumerate();
        let replies = replies.map(|(index, port)| chip.as_chip(index, |chip| port.change(time_ns, host, chip)));
        let reply = replies.fold(Drive::NONE, together);
        if !both_were_read && self.each().all(ParallelPort::is_read) {
            chip.journal.report(Rule::BusContention, time_ns);
            chip.journal.reword("both chips were read at once, and drove the same lines", "Raise one E at a time");
        }
        reply
    }

    /// What the module drives at `time_ns`, if a busy flag has changed that.
    pub(super) fn follow_busy_flag(&mut self, time_ns: u64, chip: &mut Chip) -> Option<Drive> {
        let mut has_changed = false;
        for (index, port) in self.each_mut().enumerate() {
            has_changed |= chip.as_chip(index, |chip| port.follow_busy_flag(time_ns, chip));
        }
        has_changed.then(|| self.each().map(ParallelPort::output).fold(Drive::NONE, together))
    }

    /// The chip whose busy flag is on DB7 now.
    pub(super) fn shows_busy_flag(&self) -> Option<usize> {
        self.each().position(ParallelPort::shows_busy_flag)
    }

    pub(super) fn judge_sample(&self, signals: u32, mut judge: impl Judge) {
        self.each().for_each(|port| port.judge_sample(signals, &mut judge));
    }

    /// Judges a change without making it.
    pub(super) fn judge_change(&self, time_ns: u64, host: Drive, mut judge: impl Judge) {
        self.each().for_each(|port| port.rules.clone().observe(time_ns, host, &mut judge));
    }

    /// The chip at hand takes a write of whatever is on the lines.
    pub(super) fn glitch(&mut self, time_ns: u64, chip: &mut Chip) {
        self.each_mut().skip(chip.index()).take(1).for_each(|port| port.glitch(time_ns, chip));
    }

    pub(super) fn resume(&mut self, host: Drive) {
        self.each_mut().for_each(|port| port.resume(host));
    }

    pub(super) fn skip_a_half(&mut self) {
        match self.second {
            None => self.first.skip_a_half(),
            Some(_) => self.owes_a_half = true,
        }
    }
}
