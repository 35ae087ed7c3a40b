//! The driver's copy of the module's state, and the instructions that change it.

use super::codes::{Cgram, blocks};
use super::dialect::{Mode, Target};
use super::program::{CLEAR, HOME, INCREMENT, Program, RIGHTWARD, SET_CGRAM_ADDRESS, SET_DDRAM_ADDRESS, SHIFT_CURSOR};
use crate::driver::page::{CELLS, Config, Page, Shifts};
use crate::font::Dots;
use crate::screen::{Bitmap, CursorStyle, Legend, Light, Screen, Snapshot};

/// How far the copy can be relied on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trust {
    /// The adapter's pins and the module may be in any state, even just powered.
    None,
    /// The bus is idle and the module powered, but its memory and registers may hold anything.
    Garbled,
    /// Raw instructions have changed modes or registers.
    Disturbed,
    Full,
}

/// The address counter. On a 40x4, bit 7 of an address stands for the second chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counter {
    Ddram(u8),
    Cgram(u8),
}

impl Counter {
    pub fn instruction(self) -> u8 {
        match self {
            Counter::Ddram(address) => SET_DDRAM_ADDRESS | address,
            Counter::Cgram(address) => SET_CGRAM_ADDRESS | address & 0x3F,
        }
    }

    pub(super) fn set(self, program: &mut Program) {
        let (Counter::Ddram(address) | Counter::Cgram(address)) = self;
        program.turn_to(address);
        program.command(self.instruction());
    }
}

#[derive(Clone)]
pub(super) struct Mirror {
    pub trust: Trust,
    /// What was wanted when the last instructions were made.
    pub applied: Page,
    /// What was last written to the configuration registers.
    pub registers: Config,
    pub ddram: [u8; CELLS],
    /// The cells that must be written before `ddram` can be relied on.
    pub unsure: [bool; CELLS],
    pub cgram: Cgram,
    /// What graphic memory is known to hold.
    pub picture: Option<Bitmap>,
    pub legend: Legend,
    pub mode: Mode,
    /// Raw instructions may have changed registers that only affect the look, and have been left so.
    pub has_raw_look: bool,
    pub counter: Counter,
    /// The datasheets disagree on some instructions. After those, a value is only the likeliest.
    pub counter_is_sure: bool,
    pub shifts: Option<Shifts>,
    pub entry_mode: Option<u8>,
    pub display_control: Option<u8>,
}

impl Mirror {
    pub fn new(wanted: &Page) -> Mirror {
        Mirror {
            trust: Trust::None,
            applied: wanted.clone(),
            registers: *wanted.config(),
            ddram: [b' '; CELLS],
            unsure: [false; CELLS],
            cgram: Cgram::default(),
            picture: None,
            legend: Legend::default(),
            mode: Mode::default(),
            has_raw_look: false,
            counter: Counter::Ddram(0),
            counter_is_sure: false,
            shifts: None,
            entry_mode: None,
            display_control: None,
        }
    }

    pub fn doubt(&mut self, trust: Trust) {
        self.trust = self.trust.min(trust);
    }

    #[inline]
    pub fn point(&mut self, counter: Counter, program: &mut Program) {
        if !self.counter_is_sure || self.counter != counter {
            counter.set(program);
            (self.counter, self.counter_is_sure) = (counter, true);
        }
    }

    /// Points at the cursor. One step along a line is the datasheet's cursor shift.
    pub fn point_at_cursor(&mut self, address: u8, program: &mut Program) {
        match self.counter {
            Counter::Ddram(now) if self.counter_is_sure && now.abs_diff(address) == 1 && now >> 5 == address >> 5 => {
                program.command(SHIFT_CURSOR | if address > now { RIGHTWARD } else { 0 });
                self.counter = Counter::Ddram(address);
            }
            _ => self.point(Counter::Ddram(address), program),
        }
    }

    #[inline]
    pub fn set_entry_mode(&mut self, instruction: u8, program: &mut Program) {
        if self.entry_mode.replace(instruction) != Some(instruction) {
            program.command(instruction);
        }
    }

    pub fn set_display_control(&mut self, instruction: u8, program: &mut Program) {
        if self.display_control.replace(instruction) != Some(instruction) {
            program.command(instruction);
        }
    }

    pub fn home(&mut self, program: &mut Program) {
        program.command(HOME);
        (self.counter, self.counter_is_sure, self.shifts) = (Counter::Ddram(0), true, Some(Shifts::default()));
    }

    /// Notes what a clear surely does.
    pub fn cleared(&mut self, target: &Target) {
        let habits = target.dialect.habits();
        self.ddram.fill(b' ');
        self.unsure.fill(false);
        self.legend.typed.fill(None);
        self.counter_is_sure = habits.clear_rewinds;
        if habits.clear_rewinds {
            self.counter = Counter::Ddram(0);
        }
        if habits.clear_undoes_shift || self.shifts == Some(Shifts::default()) {
            self.shifts = Some(Shifts::default());
        } else {
            self.shifts = None;
        }
        // Only some sheets say that it sets the increment bit.
        self.entry_mode = self.entry_mode.filter(|mode| mode & INCREMENT == INCREMENT);
    }

    /// Clears with the same result on every controller.
    pub fn clear(&mut self, target: &Target, program: &mut Program) {
        program.command(CLEAR);
        self.cleared(target);
        if self.shifts.is_none() || !self.counter_is_sure {
            self.home(program);
        }
    }

    /// Writes the codes that differ from those in DDRAM.
    pub fn draw(&mut self, target: &Target, codes: &[Option<u8>; CELLS], program: &mut Program) {
        let lines = self.applied.layout().lines;
        for address in lines.addresses() {
            let index = usize::from(address);
            let Some(code) = codes[index].filter(|&code| code != self.ddram[index] || self.unsure[index]) else {
                continue;
            };
            self.set_entry_mode(INCREMENT, program);
            self.point(Counter::Ddram(address), program);
            program.data(code);
            (self.ddram[index], self.unsure[index]) = (code, false);
            if lines.ends_a_line(address) {
                self.counter = Counter::Ddram(lines.step(address, 1));
                self.counter_is_sure = target.dialect.runs_on(lines, address);
            } else {
                self.counter = Counter::Ddram(address + 1);
            }
        }
    }

    pub fn load(&mut self, slot: u8, dots: &Dots, program: &mut Program) {
        let font = self.applied.font();
        let start = usize::from(slot) * 8;
        self.cgram.bytes[start..start + font.height()].copy_from_slice(&dots[..font.height()]);
        blocks(font, slot).for_each(|block| self.send_block(block, program));
    }

    /// Puts back all of CGRAM that was in use, as raw instructions may come back to any of it.
    pub fn reload(&mut self, program: &mut Program) {
        for block in 0..8 {
            if self.cgram.loaded[block] || self.cgram.bytes[block * 8..][..8] != [0; 8] {
                self.send_block(block, program);
            }
        }
    }

    fn send_block(&mut self, block: usize, program: &mut Program) {
        let start = block as u8 * 8;
        self.set_entry_mode(INCREMENT, program);
        self.point(Counter::Cgram(start), program);
        self.cgram.bytes[block * 8..][..8].iter().for_each(|&row| program.data(row));
        self.cgram.loaded[block] = true;
        (self.counter, self.counter_is_sure) = (Counter::Cgram((start + 8) % 64), block < 7);
    }

    /// The screen that these memories give, with everything else as last sent.
    pub fn screen(&self, target: &Target, ddram: &[u8; CELLS], cgram: &[u8; 64]) -> Screen {
        let (applied, layout) = (&self.applied, self.applied.layout());
        // Only a raw instruction leaves the address counter in CGRAM while the cursor shows.
        let in_cgram = matches!(self.counter, Counter::Cgram(_));
        let text = Screen::new(Snapshot {
            module: &target.module,
            font: applied.font(),
            legend: &self.legend,
            ddram,
            cgram,
            rows: layout.glass_rows,
            columns: layout.glass_columns,
            address_at: &|row, column| layout.address(applied.shifts(), row, column),
            on: applied.switches().on,
            cursor_address: (!in_cgram || applied.switches().cursor_style == CursorStyle::None)
                .then_some(applied.cursor()),
            cursor_style: applied.switches().cursor_style,
            effects: target.dialect.effects(&self.registers.settings),
            light: Light {
                brightness: target.dialect.brightness(target, applied.settings()),
                color: target.wiring.shown_color(applied.switches().light()),
                ..Light::steady(target.wiring.switches_backlight().then_some(applied.switches().backlight))
            },
        });
        match applied.picture() {
            Some(picture) => text.showing(picture),
            None => text,
        }
    }
}
