//! Bytes to controller state. Each family's instructions are in a model of its own, which this file chooses.
//! `state` is what they share, `pace` keeps their time, and `view` is how they look.

mod hd44780;
mod model;
mod pace;
mod st7032;
mod state;
mod step;
mod us2066;
mod view;
mod ws0010;

use std::mem::swap;

use model::Model;
pub use pace::Part;
use pace::{AFTER_RESET_NS, Pace};
use state::{Prefetch, State};
use step::{Step, Takes, Touches};
use view::{View, Watch};

use super::Rule;
use super::history::History;
use super::journal::{Describe, Journal, LogEntry, Outcome};
use crate::font::Rom;
use crate::module::{Family, Line, Module, Register};
use crate::screen::{Legend, Light, Screen};

/// The controller of a module. On a 40x4 it is the one at hand, and the other waits in `idle`.
pub(super) struct Chip {
    module: Module,
    /// An LCD's ROM is made with the chip.
    mask_rom: Rom,
    four_bit_bus: bool,
    model: Box<dyn Model>,
    state: State,
    watch: Watch,
    backlight: Option<bool>,
    color: Option<[u8; 3]>,
    pub pace: Pace,
    pub stuck_busy_flag: Option<bool>,
    /// A recording does not show all the bits of the next write.
    pub unknown_byte: bool,
    pub legend: Legend,
    pub journal: Journal,
    pub history: History,
    index: usize,
    idle: Option<Box<Idle>>,
    /// When each chip's address counter was last set or moved.
    moved_ns: [u64; 2],
}

/// What each of a 40x4's chips has for itself.
struct Idle {
    model: Box<dyn Model>,
    state: State,
    watch: Watch,
    pace: Pace,
    stuck_busy_flag: Option<bool>,
}

fn power_on(module: &Module, mask_rom: Rom, four_bit_bus: bool) -> (Box<dyn Model>, State) {
    match module.facts().family {
        Family::Hd44780 => hd44780::power_on(mask_rom),
        Family::St7032 => st7032::power_on(module, mask_rom),
        Family::Ws0010 => ws0010::power_on(),
        Family::Us2066 => us2066::power_on(four_bit_bus),
    }
}

/// Unknown data become a code that is no letter, so that the address moves on. An unknown instruction does nothing.
#[cold]
fn execute_unknown(model: &mut dyn Model, state: &mut State, time_ns: u64, register: Register) -> Step {
    let step = match register {
        Register::Data => {
            Step { describe: |_, _| "Write of an unknown byte".into(), ..model.execute(state, time_ns, register, 0xFF) }
        }
        Register::Command => Step::new(|_, _| "Unknown instruction".into()),
    };
    Step { flaw: Some(Rule::UnknownLevel), ..step }
}

impl Chip {
    pub fn new(module: &Module, mask_rom: Rom, four_bit_bus: bool, journal: Journal) -> Chip {
        let powered = |index| {
            let (model, state) = power_on(module, mask_rom, four_bit_bus);
            let mut pace = Pace::new(module.controller());
            pace.restart(0, module.power_on_ns());
            let watch = Watch::new(View { module, index, model: &*model, state: &state }, 0);
            Idle { model, state, watch, pace, stuck_busy_flag: None }
        };
        let Idle { model, state, watch, pace, stuck_busy_flag } = powered(0);
        Chip {
            index: 0,
            idle: (module.chips() == 2).then(|| Box::new(powered(1))),
            moved_ns: [0; 2],
            watch,
            module: module.clone(),
            mask_rom,
            four_bit_bus,
            model,
            state,
            backlight: None,
            color: None,
            pace,
            stuck_busy_flag,
            unknown_byte: false,
            legend: Legend::default(),
            journal,
            history: History::default(),
        }
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn index(&self) -> usize {
        self.index
    }

    /// Has `act` deal with the chip of that index, if there are two.
    #[inline]
    pub fn as_chip<T>(&mut self, index: usize, act: impl FnOnce(&mut Chip) -> T) -> T {
        if index == self.index {
            return act(self);
        }
        self.change_over();
        let outcome = act(self);
        self.change_over();
        outcome
    }

    pub fn for_each_chip(&mut self, mut act: impl FnMut(&mut Chip)) {
        (0..self.module.chips()).for_each(|index| self.as_chip(index, &mut act));
    }

    fn change_over(&mut self) {
        let Some(idle) = &mut self.idle else { return };
        swap(&mut self.model, &mut idle.model);
        swap(&mut self.state, &mut idle.state);
        swap(&mut self.watch, &mut idle.watch);
        swap(&mut self.pace, &mut idle.pace);
        swap(&mut self.stuck_busy_flag, &mut idle.stuck_busy_flag);
        self.index ^= 1;
    }

    fn enable(&self) -> Option<Line> {
        self.idle.as_ref().map(|_| [Line::E, Line::E2][self.index])
    }

    /// When a chip last became ready, up to `time_ns`.
    pub fn latest_ready_ns(&self, time_ns: u64) -> u64 {
        let paces = [&self.pace].into_iter().chain(self.idle.as_ref().map(|idle| &idle.pace));
        paces.map(Pace::ready_ns).filter(|&ready_ns| ready_ns <= time_ns).max().unwrap_or(time_ns)
    }

    fn restart(&mut self, time_ns: u64, wait_ns: u64) {
        self.keep_standing_screen(time_ns);
        let touches = if self.state.is_blank() { Touches::Settings } else { Touches::Picture };
        (self.model, self.state) = power_on(&self.module, self.mask_rom, self.four_bit_bus);
        self.note_change(time_ns, touches, 0);
        self.pace.restart(time_ns, wait_ns);
    }

    pub fn power_cycle(&mut self, time_ns: u64) {
        self.for_each_chip(|chip| chip.restart(time_ns, chip.module.power_on_ns()));
    }

    pub fn reset(&mut self, time_ns: u64) {
        self.restart(time_ns, self.module.facts().after_reset_ns.unwrap_or(AFTER_RESET_NS));
    }

    /// The power came long ago.
    pub fn assume_powered(&mut self) {
        self.for_each_chip(|chip| chip.pace.assume_powered());
    }

    /// For a recording that begins after the initialisation.
    pub fn assume_initialised(&mut self) {
        self.for_each_chip(Chip::initialise);
    }

    fn initialise(&mut self) {
        for byte in self.model.usual_setup(&self.module, self.four_bit_bus).into_iter().chain([0x06, 0x0C]) {
            self.model.execute(&mut self.state, 0, Register::Command, byte);
        }
        self.state.prefetch = Prefetch::Loaded;
        self.pace.assume_initialised();
        self.note_change(0, Touches::Settings, 0);
    }

    /// For a recording in which the real busy flag was seen low.
    pub fn assume_ready(&mut self) {
        self.pace.assume_ready();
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

    /// Judges a transfer at `time_ns`, and says whether the controller takes it.
    #[inline]
    pub fn admits(&mut self, time_ns: u64, rule: Rule) -> bool {
        self.pace.admits(time_ns, rule, || self.model.slowdown(), &mut self.journal)
    }

    #[inline]
    pub fn write(&mut self, time_ns: u64, register: Register, byte: u8) {
        if self.admits(time_ns, Rule::WriteWhileBusy) {
            self.take(time_ns, register, byte);
        } else {
            self.lose(time_ns, register, byte);
        }
    }

    /// Executes a write that has been admitted.
    pub fn take(&mut self, time_ns: u64, register: Register, byte: u8) {
        self.keep_standing_screen(time_ns);
        self.pace.follow_reset(time_ns, register, byte, &mut self.journal);
        let address = self.state.address;
        let Step { describe, takes, touches, flaw } = match std::mem::take(&mut self.unknown_byte) {
            true => execute_unknown(&mut *self.model, &mut self.state, time_ns, register),
            false => self.model.execute(&mut self.state, time_ns, register, byte),
        };
        if let Some(rule) = flaw {
            self.journal.report(rule, time_ns);
        }
        self.pace.start(time_ns, takes, self.model.slowdown());
        if touches <= Touches::Cell || self.state.address != address || takes != Takes::Instruction {
            self.moved_ns[self.index] = time_ns;
        }
        self.note_change(time_ns, touches, address);
        self.journal.record(LogEntry {
            time_ns,
            describe,
            register,
            byte,
            address,
            outcome: Outcome::Written,
            enable: self.enable(),
        });
    }

    /// Logs a write that the controller missed.
    #[cold]
    pub fn lose(&mut self, time_ns: u64, register: Register, byte: u8) {
        let (mut model, mut state) = (self.model.duplicate(), self.state.clone());
        let describe = if std::mem::take(&mut self.unknown_byte) {
            self.journal.report(Rule::UnknownLevel, time_ns);
            execute_unknown(&mut *model, &mut state, time_ns, register).describe
        } else {
            model.execute(&mut state, time_ns, register, byte).describe
        };
        let address = self.state.address;
        self.journal.record(LogEntry {
            time_ns,
            describe,
            register,
            byte,
            address,
            outcome: Outcome::Lost,
            enable: self.enable(),
        });
    }

    pub fn busy_flag(&self, time_ns: u64) -> bool {
        self.stuck_busy_flag.unwrap_or(self.pace.is_busy(time_ns))
    }

    /// What a read would give, without its effects.
    pub fn peek(&mut self, time_ns: u64, register: Register) -> u8 {
        match register {
            Register::Data => self.state.next_read(),
            Register::Command => u8::from(self.busy_flag(time_ns)) << 7 | self.model.status(&self.state, false),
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
            self.pace.start(time_ns, Takes::Instruction, self.model.slowdown());
            self.keep_standing_screen(time_ns);
            let describe = self.state.read();
            self.note_change(time_ns, Touches::Address, address);
            describe
        };
        self.journal.record(LogEntry {
            time_ns,
            describe,
            register,
            byte,
            address,
            outcome: Outcome::Read,
            enable: self.enable(),
        });
        byte
    }

    /// Changes the code in a cell behind the host's back. `None` flips some bits. Says whether the cell is driven.
    pub fn corrupt(&mut self, time_ns: u64, row: usize, column: usize, code: Option<u8>) -> bool {
        let Some(address) = self.view().address_at(row, column) else { return false };
        self.keep_standing_screen(time_ns);
        let cell = &mut self.state.ddram[usize::from(address)];
        *cell = code.unwrap_or(*cell ^ 0x15);
        self.history.changed(time_ns);
        true
    }

    /// For a backlight with colours, which is off while it is black.
    pub fn set_color(&mut self, time_ns: u64, color: [u8; 3]) {
        if Some(color) != self.color {
            self.keep_standing_screen(time_ns);
            (self.color, self.backlight) = (Some(color), Some(color != [0; 3]));
            self.history.changed(time_ns);
        }
    }

    /// `None` is a backlight that is not switched.
    pub fn set_backlight(&mut self, time_ns: u64, lit: Option<bool>) {
        if lit != self.backlight {
            self.keep_standing_screen(time_ns);
            self.backlight = lit;
            self.history.changed(time_ns);
        }
    }

    fn view(&self) -> View<'_> {
        View { module: &self.module, index: self.index, model: &*self.model, state: &self.state }
    }

    pub fn screen(&self, time_ns: u64) -> Screen {
        let screen = |view: View<'_>| {
            view.screen(time_ns, &self.legend, Light { color: self.color, ..Light::steady(self.backlight) })
        };
        let Some(idle) = &self.idle else { return screen(self.view()) };
        let other = View { index: self.index ^ 1, model: &*idle.model, state: &idle.state, ..self.view() };
        let [first, second] = if self.index == 0 { [self.view(), other] } else { [other, self.view()] }.map(screen);
        Screen::of_halves(first, second, self.moved_ns[1] > self.moved_ns[0])
    }

    /// Comes before anything that may change the picture, and [`note_change`](Self::note_change) after it.
    #[inline]
    fn keep_standing_screen(&mut self, time_ns: u64) {
        if self.history.is_due(time_ns) {
            self.history.keep(self.screen(time_ns));
        }
    }

    #[inline]
    fn note_change(&mut self, time_ns: u64, touches: Touches, address: u8) {
        let view = View { module: &self.module, index: self.index, model: &*self.model, state: &self.state };
        if self.watch.sees_change(view, time_ns, touches, address) {
            self.history.changed(time_ns);
        }
    }

    pub fn registers(&self) -> Vec<(&'static str, u8)> {
        let state = &self.state;
        let flags = [("I/D", state.increment), ("S", state.auto_shift), ("DL", state.eight_bit)];
        let control = [("D", state.on), ("C", state.underline), ("B", state.blink)];
        let common = flags.into_iter().chain(control).map(|(name, set)| (name, u8::from(set)));
        common.chain([("AC", state.address), ("lines", state.lines.count)]).chain(self.model.registers()).collect()
    }
}
