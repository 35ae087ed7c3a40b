//! What differs between the controllers' instruction sets.

mod hd44780;
mod us2066;
mod ws0010;

use super::Settings;
use super::layout::{Fold, Layout, Lines};
use super::program::{Program, RIGHTWARD, SHIFT_DISPLAY};
use crate::font::Rom;
use crate::module::{Family, Module, Register, Wiring};
use crate::screen::{Effects, Font};

/// What every second status read of a US2066 gives.
pub(super) const US2066_PART_ID: u8 = 0x21;

/// Everything that lives in the controller's configuration registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Config {
    pub settings: Settings,
    pub rom: Rom,
}

/// The module being driven.
pub(crate) struct Target {
    pub module: Module,
    pub wiring: Wiring,
    pub dialect: &'static dyn Dialect,
}

impl Target {
    pub fn new(module: Module, wiring: Wiring) -> Target {
        let dialect: &dyn Dialect = match module.family() {
            Family::Hd44780 => &hd44780::Hd44780,
            Family::Ws0010 => &ws0010::Ws0010,
            Family::Us2066 => &us2066::Us2066,
        };
        Target { module, wiring, dialect }
    }

    fn rom_index(&self, config: &Config) -> u8 {
        self.module.controller().rom_index(config.rom).unwrap_or_default()
    }
}

/// What the configuration registers hold before they are written.
#[derive(Clone, Copy)]
pub(crate) enum Before<'a> {
    Unknown,
    /// Raw instructions were sent. What they did to the look alone may stay.
    Disturbed(&'a Config),
    Known(&'a Config),
}

/// The instruction set that raw instructions have left the controller in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    extended: bool,
    special: bool,
    oled: bool,
    graphic: bool,
    /// The register through which a parameter is due.
    parameter: Option<Register>,
}

/// What a raw byte means to the driver.
pub(crate) enum Meaning {
    /// One of the instructions that all the controllers have, or a write to RAM.
    Common,
    Harmless,
    /// The module must be set up again before the driver draws.
    Disturbing,
}

/// What surely holds, by all accounts, or what is only believed.
#[derive(Clone, Copy)]
pub(crate) struct Habits {
    pub clear_rewinds: bool,
    pub clear_undoes_shift: bool,
    /// The first RAM read after setting an address gives nothing.
    pub dummy_read: bool,
}

pub(crate) trait Dialect: Sync {
    fn habits(&self) -> Habits;

    fn layout(&self, module: &Module, config: &Config) -> Layout;

    fn font(&self, config: &Config) -> Font {
        Font { rom: config.rom, lowest_rom_code: 0x10, tall: config.settings.tall_font, row_mask: 0x1F }
    }

    fn effects(&self, _settings: &Settings) -> Effects {
        Effects::default()
    }

    fn brightness(&self, _settings: &Settings) -> f32 {
        1.0
    }

    /// Whether the address counter is known to go from the end of the line at `address` to the start of the next.
    fn runs_on(&self, _lines: Lines, _address: u8) -> bool {
        false
    }

    /// Brings the controller from any state to whole bytes in its ordinary instruction set.
    fn wake(&self, target: &Target, config: &Config, program: &mut Program);

    /// Whether going from `old` to `new` takes another [`wake`](Self::wake).
    fn must_wake(&self, _old: &Config, _new: &Config) -> bool {
        false
    }

    /// Whether going from `old` to `new` needs the display off before it, and a clear after it.
    fn must_clear(&self, _old: &Config, _new: &Config) -> bool {
        false
    }

    /// Writes the configuration registers that need it. It may leave the display switched off.
    fn configure(&self, _target: &Target, _before: Before<'_>, _config: &Config, _program: &mut Program) {}

    /// Shifts the `moving` lines, which are all of them unless the controller can choose.
    fn shift(&self, _target: &Target, _config: &Config, _moving: [bool; 4], cells: i64, program: &mut Program) {
        shift_display(cells, program);
    }

    /// Follows a raw byte through the instruction sets.
    fn meaning(&self, target: &Target, config: &Config, mode: &mut Mode, register: Register, byte: u8) -> Meaning;
}

fn shift_display(cells: i64, program: &mut Program) {
    let instruction = SHIFT_DISPLAY | if cells > 0 { RIGHTWARD } else { 0 };
    program.commands((0..cells.abs()).map(|_| instruction));
}

/// The layout of a controller that has one line or two, however many rows the glass has.
fn folded_layout(module: &Module, lines: Lines) -> Layout {
    let (rows, columns, one_line) = (module.rows(), module.columns(), lines.count == 1);
    Layout {
        lines,
        glass_rows: rows,
        glass_columns: columns,
        text_rows: if one_line { 1 } else { rows },
        text_columns: if one_line && module.split { columns / 2 } else { columns },
        fold: if module.split { Fold::Halves } else { Fold::Interleaved },
    }
}

fn has_two_lines(module: &Module) -> bool {
    module.rows() > 1 || module.split
}

/// The DL bit of a function set.
fn width_bit(wiring: &Wiring) -> u8 {
    if wiring.bus().is_four_bit() { 0 } else { 0x10 }
}
