//! What a dialect must say, and the parts that several of them share.

use crate::driver::page::{Config, Fold, Format, Layout, Lines, Settings};
use crate::driver::plan::program::{Program, RIGHTWARD, SHIFT_DISPLAY};
use crate::error::{Error, Result, invalid};
use crate::font::Rom;
use crate::module::{Module, Register, Wiring};
use crate::screen::{Effects, Font};

/// The module being driven.
#[derive(Clone)]
pub(crate) struct Target {
    pub module: Module,
    pub wiring: Wiring,
    /// Whether it is fed 5 V, and not 3.3 V.
    pub five_volts: bool,
    pub dialect: &'static dyn Dialect,
}

impl Target {
    pub fn format(&self, config: Config) -> Format {
        Format { config, layout: self.dialect.layout(&self.module, &config), font: self.dialect.font(&config) }
    }

    pub fn check_rom(&self, rom: Rom) -> Result<()> {
        let (controller, bus) = (self.module.controller(), self.wiring.bus());
        controller.rom_index(rom)?;
        if controller.facts().eight_bit_roms.contains(&rom) && bus.is_four_bit() {
            return Err(invalid!(
                "the {controller}'s datasheet forbids the {} table on a 4-bit bus such as {bus}; use an 8-bit bus or \
                 SPI, or keep another table, as missing characters are drawn",
                rom.name()
            ));
        }
        Ok(())
    }

    pub fn require_backlight(&self) -> Result<()> {
        if !self.wiring.switches_backlight() {
            let reason = match self.module.facts().is_oled {
                true => "an OLED has no backlight; switch the display off instead",
                false => "no pin switches the backlight; wire one through a transistor and name it in pins",
            };
            return Err(Error::Unsupported(reason.into()));
        }
        Ok(())
    }

    pub fn require_readable(&self) -> Result<()> {
        let refusal = |reason| Err(Error::Unsupported(format!("the module cannot be read: {reason}")));
        self.wiring.unreadable().map_or(Ok(()), refusal)
    }

    /// How many RAM reads give nothing after an address is set.
    pub fn dummy_reads(&self) -> usize {
        self.dialect.habits().dummy_read.into()
    }

    pub(super) fn rom_index(&self, config: &Config) -> u8 {
        self.module.controller().rom_index(config.rom).unwrap_or_default()
    }
}

/// What the configuration registers hold before they are written.
#[derive(Clone, Copy)]
pub(crate) enum Before<'a> {
    Unknown,
    /// Unknown too, but the glass is in use: it must not go dark, nor an effect start again.
    Live,
    /// Raw instructions were sent. What they did to the look alone may stay.
    Disturbed(&'a Config),
    Known(&'a Config),
}

/// The instruction set that raw instructions have left the controller in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub(super) extended: bool,
    pub(super) special: bool,
    pub(super) oled: bool,
    pub graphic: bool,
    /// The register through which a parameter is due.
    pub(super) parameter: Option<Register>,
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
    /// The settings and other features that it has, out of those that not every controller has.
    fn features(&self) -> &'static [&'static str];

    fn opening_settings(&self, module: &Module) -> Settings {
        Settings { segment_alternate: !module.sequential_segments, ..Default::default() }
    }

    /// From setting up a module that has just been powered until its glass may be switched on.
    fn settling_ns(&self) -> u32 {
        0
    }

    fn habits(&self) -> Habits;

    fn layout(&self, module: &Module, config: &Config) -> Layout;

    fn font(&self, config: &Config) -> Font {
        Font { rom: config.rom, lowest_rom_code: 0x10, tall: config.settings.tall_font, row_mask: 0x1F }
    }

    fn effects(&self, _settings: &Settings) -> Effects {
        Effects::default()
    }

    fn brightness(&self, _target: &Target, _settings: &Settings) -> f32 {
        1.0
    }

    /// Whether the address counter is known to go from the end of the line at `address` to the start of the next.
    fn runs_on(&self, _lines: Lines, _address: u8) -> bool {
        false
    }

    /// Brings the controller from any state to whole bytes in its ordinary instruction set.
    fn wake(&self, target: &Target, config: &Config, program: &mut Program);

    /// The same, with as little to be seen as can be.
    fn wake_live(&self, target: &Target, config: &Config, program: &mut Program) {
        self.wake(target, config, program);
    }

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

    /// Enters or leaves the graphic mode, if that is among its features.
    fn choose_graphics(&self, _target: &Target, _config: &Config, _graphic: bool, _program: &mut Program) {}

    /// Follows a raw byte through the instruction sets.
    fn meaning(&self, target: &Target, config: &Config, mode: &mut Mode, register: Register, byte: u8) -> Meaning;
}

pub(super) fn shift_display(cells: i64, program: &mut Program) {
    let instruction = SHIFT_DISPLAY | if cells > 0 { RIGHTWARD } else { 0 };
    program.commands((0..cells.abs()).map(|_| instruction));
}

/// The layout of a controller that has one line or two, however many rows the glass has.
pub(super) fn folded_layout(module: &Module, lines: Lines) -> Layout {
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

pub(super) fn has_two_lines(module: &Module) -> bool {
    module.rows() > 1 || module.split
}

/// The DL bit of a function set.
pub(super) fn width_bit(wiring: &Wiring) -> u8 {
    if wiring.bus().is_four_bit() { 0 } else { 0x10 }
}
