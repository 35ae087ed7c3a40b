//! Driving the emulator from a recording, which shows neither the power-on nor who drove a line.

use super::harness::Drive;
use super::journal::Outcome;
use super::{Emulator, EmulatorOptions, LogEntry, Rule};
use crate::error::Result;
use crate::module::{Module, Signal};

/// The module's state when a recording begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// The lines mean nothing until `settled_ns`.
    PoweredOn {
        settled_ns: u64,
    },
    Initialised,
    /// Initialised, with half a byte or part of a serial frame already sent.
    MidTransfer,
}

pub(crate) struct Playback {
    emulator: Emulator,
    start: Option<Start>,
    resolution_ns: u64,
    trace_limit: usize,
    /// The signals that the recording has. The others keep their resting levels.
    recorded: u32,
}

impl Playback {
    pub fn new(
        module: &Module,
        options: &EmulatorOptions,
        signals: &[Signal],
        resolution_ns: u64,
        start: Start,
    ) -> Result<Playback> {
        Ok(Playback {
            emulator: Emulator::new(module, options)?,
            start: Some(start),
            resolution_ns,
            trace_limit: options.trace_limit,
            recorded: signals.iter().fold(0, |all, signal| all | signal.bit()),
        })
    }

    /// Takes the next sample, with a bit for each [`Signal`].
    pub fn sample(&mut self, time_ns: u64, levels: u32) {
        let bench = &mut *self.emulator.bench.lock();
        let board = &mut bench.boards[0];
        let levels = (levels & self.recorded) | (board.host.levels & !self.recorded);
        bench.now_ns = time_ns.min(super::handle::LATEST_NS);
        let Some(start) = self.start.take() else {
            return board.drive(bench.now_ns, Drive { levels, driven: u32::MAX });
        };
        board.begin_recording(self.recorded, levels, self.resolution_ns, self.trace_limit);
        if let Start::PoweredOn { settled_ns } = start {
            board.chip.journal.settled_ns = settled_ns;
            return;
        }
        board.chip.assume_initialised();
        board.port.assume_initialised();
        if start == Start::MidTransfer {
            board.port.skip_a_fragment();
        }
    }

    /// The writes so far that the host meant.
    pub fn writes(&self) -> Vec<LogEntry> {
        let mut log = self.emulator.log();
        log.retain(|entry| matches!(entry.outcome, Outcome::Written | Outcome::Lost));
        log
    }

    /// The time of the first function set, if the bytes before any text set the controller up.
    pub fn initialisation_ns(&self) -> Option<u64> {
        let is_function_set = |entry: &LogEntry| !entry.register.rs() && matches!(entry.byte, 0x20..0x40);
        let is_text = |entry: &LogEntry| entry.register.rs() && matches!(entry.byte, 0x20..0x7F);
        let writes = self.writes();
        let first = writes.iter().take_while(|entry| !is_text(entry)).position(is_function_set)?;
        let commands = || writes[first..].iter().take_while(|entry| !entry.register.rs());
        let initialises = if let Some(mark) = self.emulator.module.facts().start_mark {
            commands().any(|entry| entry.byte == mark)
        } else {
            // One function set changes to 4 bits, and a second one sets the lines.
            let halves = usize::from(self.emulator.wiring.bus().is_four_bit());
            commands().filter(|entry| is_function_set(entry)).count() > halves
                && commands().any(|entry| matches!(entry.byte, 0x01 | 0x04..0x10))
        };
        initialises.then_some(writes[first].time_ns)
    }

    /// How unlike a driver's work the transfers are, for comparing two starts. Broken bytes count most.
    pub fn strangeness(&self) -> impl Ord + use<> {
        let violations = self.emulator.violations();
        let broken = violations.iter().filter(|each| matches!(each.rule, Rule::SplitByte | Rule::SerialFraming));
        let is_rare = |entry: &&LogEntry| match (entry.outcome, entry.register.rs()) {
            (Outcome::Read, _) => true,
            (_, true) => entry.byte >= 0x80,
            (_, false) => matches!(entry.byte, 0x20..0x40),
        };
        (broken.count(), self.emulator.violation_count(), self.emulator.log().iter().filter(is_rare).count())
    }

    pub fn emulator(&self) -> &Emulator {
        &self.emulator
    }
}
