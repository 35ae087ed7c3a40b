//! Driving the emulator from a recording, which shows neither the power-on nor who drove a line.

use super::harness::Drive;
use super::journal::Outcome;
use super::{Emulator, EmulatorOptions};
use crate::error::{Result, lock};
use crate::module::{Family, Module, Signal};

/// The module's state when a recording begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    PoweredOn,
    Initialised,
    /// Initialised, with the first half of a byte already sent.
    BetweenHalves,
}

pub(crate) struct Playback {
    emulator: Emulator,
    start: Option<Start>,
    resolution_ns: u64,
    trace_limit: usize,
    any_address: bool,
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
            any_address: options.wiring.address.is_none(),
            recorded: signals.iter().fold(0, |all, signal| all | signal.bit()),
        })
    }

    /// Takes the next sample, with a bit for each [`Signal`].
    pub fn sample(&mut self, time_ns: u64, levels: u32) {
        let bench = &mut *lock(&self.emulator.bench);
        let board = &mut bench.boards[0];
        let levels = (levels & self.recorded) | (board.host.levels & !self.recorded);
        bench.now_ns = time_ns.min(super::LATEST_NS);
        let Some(start) = self.start.take() else {
            return board.drive(bench.now_ns, Drive { levels, driven: u32::MAX });
        };
        board.begin_recording(levels, self.resolution_ns, self.trace_limit);
        if self.any_address {
            board.port.adopt_any_address();
        }
        if start != Start::PoweredOn {
            board.chip.assume_initialised();
            board.port.assume_initialised(&mut board.chip, &board.harness);
        }
        if let (Start::BetweenHalves, Some(port)) = (start, board.port.parallel()) {
            port.skip_a_half();
        }
    }

    /// Whether the bytes before the first character set the controller up, as only an initialisation does.
    pub fn saw_initialisation(&self) -> bool {
        let (mut function_sets, mut other_setup, mut parameter_is_next) = (0, false, false);
        let us2066 = self.emulator.module.family() == Family::Us2066;
        for entry in
            self.emulator.log().iter().filter(|entry| matches!(entry.outcome, Outcome::Written | Outcome::Lost))
        {
            match entry.byte {
                _ if std::mem::take(&mut parameter_is_next) => {}
                _ if entry.register.rs() => break,
                0x20..0x40 => function_sets += 1,
                0x01 | 0x04..0x10 => other_setup = true,
                0x71 | 0x72 | 0x81 | 0xD5 | 0xD9..=0xDC => parameter_is_next = us2066,
                _ => {}
            }
        }
        // One function set changes to 4 bits, and a second one sets the lines.
        other_setup && function_sets > usize::from(self.emulator.wiring.bus().is_four_bit() && !us2066)
    }

    pub fn emulator(&self) -> &Emulator {
        &self.emulator
    }
}
