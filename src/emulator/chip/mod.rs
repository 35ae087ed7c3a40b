//! Bytes to controller state. This file keeps the time; each family's instructions are in a model of its own.

mod hd44780;
mod model;
mod state;
mod step;
mod us2066;
mod ws0010;

use model::Model;
use state::{Prefetch, State};
use step::{Step, Takes};

use super::Rule;
use super::journal::{Describe, Journal, LogEntry, Outcome};
use crate::font::Rom;
use crate::module::{Family, Module, Register};
use crate::screen::{CursorStyle, Legend, Light, Screen, Snapshot};

/// Each half of the cursor's blink.
const BLINK_NS: u64 = 409_600_000;
/// The sheets give no wait after /RES. This is the shortest that working drivers use.
const AFTER_RESET_NS: u64 = 100_000;

/// A span of time in which the controller takes nothing.
#[derive(Clone, Copy, Default)]
struct Busy {
    since_ns: u64,
    length_ns: u64,
}

pub(super) struct Chip {
    module: Module,
    /// An LCD's ROM is made with the chip.
    mask_rom: Rom,
    four_bit_bus: bool,
    model: Box<dyn Model>,
    state: State,
    pub slowness: f64,
    pub stuck_busy_flag: Option<bool>,
    busy: Busy,
    starting: Busy,
    pub journal: Journal,
}

fn power_on(module: &Module, mask_rom: Rom, four_bit_bus: bool) -> (Box<dyn Model>, State) {
    match module.facts().family {
        Family::Hd44780 => hd44780::power_on(mask_rom),
        Family::Ws0010 => ws0010::power_on(),
        Family::Us2066 => us2066::power_on(four_bit_bus),
    }
}

impl Chip {
    pub fn new(module: &Module, mask_rom: Rom, four_bit_bus: bool, journal: Journal) -> Chip {
        let (model, state) = power_on(module, mask_rom, four_bit_bus);
        Chip {
            module: module.clone(),
            mask_rom,
            four_bit_bus,
            model,
            state,
            slowness: 1.0,
            stuck_busy_flag: None,
            busy: Busy::default(),
            starting: Busy { since_ns: 0, length_ns: module.power_on_ns() },
            journal,
        }
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    fn restart(&mut self, time_ns: u64, wait_ns: u64) {
        (self.model, self.state) = power_on(&self.module, self.mask_rom, self.four_bit_bus);
        let left_ns = (self.starting.since_ns + self.starting.length_ns).saturating_sub(time_ns);
        (self.busy, self.starting) = (Busy::default(), Busy { since_ns: time_ns, length_ns: wait_ns.max(left_ns) });
    }

    pub fn power_cycle(&mut self, time_ns: u64) {
        self.restart(time_ns, self.module.power_on_ns());
    }

    pub fn reset(&mut self, time_ns: u64) {
        self.restart(time_ns, AFTER_RESET_NS);
    }

    /// For a recording, which does not show when the power came.
    pub fn assume_powered(&mut self) {
        self.starting = Busy::default();
    }

    /// For a recording that begins after the initialisation.
    pub fn assume_initialised(&mut self) {
        for byte in self.model.usual_setup(&self.module, self.four_bit_bus).into_iter().chain([0x06, 0x0C]) {
            self.model.execute(&mut self.state, 0, Register::Command, byte);
        }
        self.state.prefetch = Prefetch::Loaded;
    }

    /// For a recording in which the real busy flag was seen low.
    pub fn assume_ready(&mut self) {
        self.busy = Busy::default();
    }

    /// For a recording, which has the real part's reply to the read that has just ended.
    pub fn heard(&mut self, register: Register, byte: u8) {
        self.journal.amend_read(byte);
        if !register.rs() && byte < 0x80 {
            self.assume_ready();
        }
    }

    pub fn takes_half_bytes(&self) -> bool {
        !self.state.eight_bit
    }

    pub fn ready_ns(&self) -> u64 {
        (self.busy.since_ns + self.busy.length_ns).max(self.starting.since_ns + self.starting.length_ns)
    }

    /// Judges a transfer at `time_ns`, and says whether the controller takes it.
    #[inline]
    pub fn admits(&mut self, time_ns: u64, rule: Rule) -> bool {
        let Busy { since_ns, length_ns } = self.starting;
        if self.journal.require(Rule::PowerOnWait, time_ns, time_ns - since_ns, length_ns, false) {
            // Once is enough to say, and the datasheets' own programs start sooner and work.
            self.starting.length_ns *= u64::from(self.journal.stray);
        }
        let Busy { since_ns, length_ns } = self.busy;
        let early = self.journal.require(rule, time_ns, time_ns - since_ns, length_ns, false);
        !early || self.a_quick_part_is_ready(time_ns - since_ns)
    }

    /// A sampled recording is of a real part, so a write is only lost there if every part would lose it.
    #[cold]
    fn a_quick_part_is_ready(&self, waited_ns: u64) -> bool {
        let (resolution_ns, length_ns) = (self.journal.resolution_ns, self.busy.length_ns);
        // The OLEDs have no known least time for an ordinary instruction, and working drivers wait far less.
        let unknown = self.module.facts().is_oled && length_ns < self.duration_ns(Takes::Clear);
        // The oscillator may run at 350 kHz instead of 270.
        resolution_ns > 1 && (unknown || waited_ns.saturating_add(resolution_ns) > length_ns * 270 / 350)
    }

    fn duration_ns(&self, takes: Takes) -> u64 {
        let times = &self.module.facts().execution;
        let typical_ns = match takes {
            Takes::Instruction => times.instruction_ns,
            Takes::Clear => times.clear_ns,
            Takes::Home => times.home_ns,
        };
        (typical_ns as f64 * self.slowness * self.model.slowdown() + 0.5) as u64
    }

    fn start(&mut self, time_ns: u64, takes: Takes) {
        self.busy = Busy { since_ns: time_ns, length_ns: self.duration_ns(takes) };
    }

    #[inline]
    pub fn write(&mut self, time_ns: u64, register: Register, byte: u8) {
        if !self.admits(time_ns, Rule::WriteWhileBusy) {
            return self.lose(time_ns, register, byte);
        }
        let address = self.state.address;
        let Step { describe, takes, flaw } = self.model.execute(&mut self.state, time_ns, register, byte);
        if let Some(rule) = flaw {
            self.journal.report(rule, time_ns);
        }
        self.start(time_ns, takes);
        self.journal.record(LogEntry { time_ns, describe, register, byte, address, outcome: Outcome::Written });
    }

    /// Logs a write that the controller missed.
    #[cold]
    pub fn lose(&mut self, time_ns: u64, register: Register, byte: u8) {
        let describe = self.model.duplicate().execute(&mut self.state.clone(), time_ns, register, byte).describe;
        let address = self.state.address;
        self.journal.record(LogEntry { time_ns, describe, register, byte, address, outcome: Outcome::Lost });
    }

    /// What a read would give, without its effects.
    pub fn peek(&mut self, time_ns: u64, register: Register) -> u8 {
        match register {
            Register::Data => self.state.next_read(),
            Register::Command => {
                let busy = time_ns < self.busy.since_ns + self.busy.length_ns;
                u8::from(self.stuck_busy_flag.unwrap_or(busy)) << 7 | self.model.status(&self.state, false)
            }
        }
    }

    pub fn read(&mut self, time_ns: u64, register: Register) -> u8 {
        let (byte, address) = (self.peek(time_ns, register), self.state.address);
        let describe: Describe = if register == Register::Command {
            self.model.status(&self.state, true);
            |byte, _| format!("Read status: {}, 0x{:02X}", if byte > 0x7F { "busy" } else { "ready" }, byte & 0x7F)
        } else {
            self.admits(time_ns, Rule::ReadWhileBusy);
            if self.state.prefetch == Prefetch::Stale {
                self.journal.report(Rule::ReadWithoutAddress, time_ns);
            }
            self.start(time_ns, Takes::Instruction);
            self.state.read()
        };
        self.journal.record(LogEntry { time_ns, describe, register, byte, address, outcome: Outcome::Read });
        byte
    }

    fn address_at(&self, row: usize, column: usize) -> Option<u8> {
        let half = self.module.columns() / 2;
        let (line, offset) = match self.module.split {
            true if column >= half => (1, column - half),
            _ => {
                let (line, start) = self.model.row_start(&self.module, row);
                (line, start + column)
            }
        };
        self.state.shown_address(line, offset)
    }

    /// Changes the code in a cell behind the host's back. `None` flips some bits. Says whether the cell is driven.
    pub fn corrupt(&mut self, row: usize, column: usize, code: Option<u8>) -> bool {
        let address = self.address_at(row, column);
        let cell = address.map(|address| &mut self.state.ddram[usize::from(address)]);
        cell.map(|cell| *cell = code.unwrap_or(*cell ^ 0x15)).is_some()
    }

    pub fn screen(&self, time_ns: u64, legend: &Legend, backlight: Option<bool>) -> Screen {
        let (state, glass) = (&self.state, self.model.glass(&self.module, time_ns));
        Screen::new(Snapshot {
            module: &self.module,
            font: state.font,
            legend,
            ddram: &state.ddram,
            cgram: &state.cgram,
            rows: glass.rows,
            columns: glass.columns,
            address_at: &|row, column| self.address_at(row, column),
            on: state.on && glass.shows_text,
            cursor_address: (!state.in_cgram).then_some(state.address),
            cursor_style: CursorStyle::new(state.underline, state.blink),
            effects: glass.effects,
            light: Light { brightness: glass.brightness, backlight, blinking: (time_ns / BLINK_NS).is_multiple_of(2) },
        })
    }

    pub fn registers(&self) -> Vec<(&'static str, u8)> {
        let state = &self.state;
        let flags = [("I/D", state.increment), ("S", state.auto_shift), ("DL", state.eight_bit)];
        let control = [("D", state.on), ("C", state.underline), ("B", state.blink)];
        let common = flags.into_iter().chain(control).map(|(name, set)| (name, u8::from(set)));
        common.chain([("AC", state.address), ("lines", state.lines.count)]).chain(self.model.registers()).collect()
    }
}
