//! Driving the emulator from a recording, which shows neither the power-on nor who drove a line.

use super::board::Board;
use super::handle::LATEST_NS;
use super::harness::Drive;
use super::journal::Outcome;
use super::{Emulator, EmulatorOptions, LogEntry, Rule};
use crate::error::Result;
use crate::module::{Bus, Line, Module};

const DATA: u32 = 0xFF;
const RS: u32 = Line::Rs.bit();
const RW: u32 = Line::Rw.bit();
const E: u32 = Line::E.bit();
/// Those of both chips of a 40x4.
const ENABLES: u32 = E | Line::E2.bit();
const CS: u32 = Line::Cs.bit();
const SCK: u32 = Line::Sck.bit();
const SCL: u32 = Line::Scl.bit();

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

/// The lines from one moment on, with a bit for each [`Line`].
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub time_ns: u64,
    pub levels: u32,
    /// Those that a simulation gives as `x`.
    pub unknown: u32,
}

pub(crate) struct Playback {
    emulator: Emulator,
    start: Start,
    resolution_ns: u64,
    trace_limit: usize,
    /// The signals that the recording has. The others keep their resting levels.
    recorded: u32,
    resting: u32,
    sample_count: u64,
    /// The signals that are unknown now, and those that have had a level at some time.
    unknown: u32,
    once_known: u32,
}

impl Playback {
    /// With a `resolution_ns` of `u64::MAX`, no time is judged.
    pub fn new(
        module: &Module,
        options: &EmulatorOptions,
        recorded: u32,
        resolution_ns: u64,
        start: Start,
    ) -> Result<Playback> {
        let emulator = Emulator::new(module, options)?;
        let resting = emulator.bench.lock().boards[0].host.levels & !recorded;
        let (trace_limit, sample_count, unknown, once_known) = (options.trace_limit, 0, 0, 0);
        Ok(Playback {
            emulator,
            start,
            resolution_ns,
            trace_limit,
            recorded,
            resting,
            sample_count,
            unknown,
            once_known,
        })
    }

    pub fn play(&mut self, samples: impl Iterator<Item = Sample>) {
        let bench = &mut *self.emulator.bench.lock();
        let board = &mut bench.boards[0];
        for Sample { time_ns, levels, unknown } in samples {
            let mut drive = Drive { levels: (levels & self.recorded) | self.resting, driven: u32::MAX };
            bench.now_ns = time_ns.min(LATEST_NS);
            self.sample_count += 1;
            if self.sample_count == 1 {
                self.begin(board, drive.levels);
            } else {
                if self.sample_count == 2 && self.are_let_go(board.host.levels, drive.levels) {
                    drive.driven &= !ENABLES;
                }
                if unknown | self.unknown != 0 {
                    self.judge_unknown(board, Sample { time_ns: bench.now_ns, levels: drive.levels, unknown });
                }
                // A host need not drive MOSI while it reads.
                let ends_frame = drive.levels & !board.host.levels & CS != 0 && self.bus() == Bus::Spi;
                board.drive(bench.now_ns, drive);
                board.chip.unknown_byte &= !ends_frame;
            }
            (self.unknown, self.once_known) = (unknown, self.once_known | !unknown);
        }
    }

    fn bus(&self) -> Bus {
        self.emulator.wiring.bus()
    }

    fn begin(&self, board: &mut Board, levels: u32) {
        board.begin_recording(self.recorded, levels, self.resolution_ns, self.trace_limit);
        if let Start::PoweredOn { settled_ns } = self.start {
            board.chip.journal.settled_ns = settled_ns;
            return;
        }
        board.chip.assume_initialised();
        board.port.assume_initialised();
        if board.wiring.backlight_chip.is_some() {
            board.port.show_light(0, &mut board.chip);
        }
        if self.start == Start::MidTransfer {
            board.port.skip_a_fragment();
        }
    }

    /// Whether E and RS rise at once after power-on, as when an adapter's pins float. That strobe is stray.
    fn are_let_go(&self, before: u32, after: u32) -> bool {
        matches!(self.start, Start::PoweredOn { .. }) && after & !before & (E | RS) == E | RS && !self.bus().is_intel()
    }

    /// The lines whose levels the module takes for a write, as they go from `before` to `after`.
    pub fn lines_taken(&self, before: u32, after: u32) -> u32 {
        let (before, after) = (before | self.resting, after | self.resting);
        let written = |levels: u32| if levels & (CS | RW) == 0 { levels & ENABLES } else { 0 };
        match self.bus() {
            bus if bus.is_parallel() && written(before) & !written(after) != 0 => DATA | RS | RW,
            Bus::Spi if after & !before & SCK != 0 && after & CS == 0 => Line::Mosi.bit(),
            _ if after & !before & SCL != 0 => Line::Sda.bit(),
            _ => 0,
        }
    }

    /// An unknown line spoils the byte that takes it. An unknown strobe or clock may have hidden a whole one.
    #[cold]
    fn judge_unknown(&self, board: &mut Board, sample: Sample) {
        let ignored = if board.chip.takes_half_bytes() { 0x0F } else { 0 };
        // A parallel bus takes the levels from before the edge, and a serial one those that come with it.
        let unknown = if self.bus().is_parallel() { self.unknown } else { sample.unknown };
        board.chip.unknown_byte |= self.lines_taken(board.host.levels, sample.levels) & unknown & !ignored != 0;
        let strobes = ENABLES | SCK | SCL | if self.bus().is_intel() { RW } else { 0 };
        if self.unknown & !sample.unknown & self.once_known & strobes != 0 {
            board.chip.journal.report(Rule::UnknownLevel, sample.time_ns);
        }
    }

    /// Lets time pass without a change.
    pub fn advance(&mut self, time_ns: u64) {
        let mut bench = self.emulator.bench.lock();
        bench.now_ns = bench.now_ns.max(time_ns.min(LATEST_NS));
    }

    /// For a stream, whose later timestamps may show that it is sampled more finely.
    pub fn set_resolution(&mut self, resolution_ns: u64) {
        if std::mem::replace(&mut self.resolution_ns, resolution_ns) != resolution_ns {
            self.emulator.bench.lock().boards[0].chip.journal.resolution_ns = resolution_ns;
        }
    }

    /// Takes all but the last `kept` entries out of the log.
    pub fn take_log(&mut self, kept: usize) -> Vec<LogEntry> {
        let log = &mut self.emulator.bench.lock().boards[0].chip.journal.log;
        log.drain(..log.len().saturating_sub(kept)).collect()
    }

    /// The writes of data since the last function set; `None` if there was no function set.
    fn data_since_function_set(&self) -> Option<usize> {
        let writes = self.writes();
        let last = writes.iter().rposition(is_function_set)?;
        Some(writes[last..].iter().filter(|entry| entry.register.rs()).count())
    }

    /// Whether the set-up has given way to data.
    pub fn has_text(&self) -> bool {
        self.data_since_function_set() > Some(0)
    }

    /// Whether a bus of four lines has been left in 8-bit mode and used so, with no lost write to explain that.
    pub fn writes_text_in_8_bit_mode(&self) -> bool {
        let takes_halves = self.emulator.bench.lock().boards[0].chip.takes_half_bytes();
        let has_lost = || self.writes().iter().any(|entry| entry.outcome == Outcome::Lost);
        self.bus().is_four_bit() && !takes_halves && self.has_text() && !has_lost()
    }

    /// The writes so far that the host meant.
    pub fn writes(&self) -> Vec<LogEntry> {
        let mut log = self.emulator.log();
        log.retain(|entry| matches!(entry.outcome, Outcome::Written | Outcome::Lost));
        log
    }

    /// The time of the first function set, if the bytes before any text set the controller up.
    pub fn initialisation_ns(&self) -> Option<u64> {
        let is_text = |entry: &LogEntry| entry.register.rs() && matches!(entry.byte, 0x20..0x7F);
        let mut writes = self.writes();
        // One chip of a 40x4 stands for both.
        let enable = writes.first()?.enable;
        writes.retain(|entry| entry.enable == enable);
        let first = writes.iter().take_while(|entry| !is_text(entry)).position(is_function_set)?;
        let commands = || writes[first..].iter().take_while(|entry| !entry.register.rs());
        let marks = self.emulator.module.facts().start_marks;
        let initialises = if !marks.is_empty() {
            commands().any(|entry| marks.contains(&entry.byte))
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

fn is_function_set(entry: &LogEntry) -> bool {
    !entry.register.rs() && matches!(entry.byte, 0x20..0x40)
}
