//! The HD44780, SPLC780D, ST7066U and AiP31068.

use super::common::{Dialect, Habits, Meaning, Mode, Target, folded_layout, has_two_lines, width_bit};
use crate::driver::page::{Config, Fold, Layout, Lines};
use crate::driver::plan::program::{FUNCTION_SET, Program};
use crate::module::{Bus, Module, Register};

pub(super) struct Hd44780;

fn two_lines(module: &Module, config: &Config) -> bool {
    has_two_lines(module) && !config.settings.one_line && !config.settings.tall_font
}

fn function_set(target: &Target, config: &Config) -> u8 {
    let (lines, font) = (u8::from(two_lines(&target.module, config)), u8::from(config.settings.tall_font));
    FUNCTION_SET | width_bit(&target.wiring) | lines << 3 | font << 2
}

/// The datasheet's reset by instruction. Three 3s reach 8-bit mode from either half of a 4-bit byte.
fn reset(target: &Target, config: &Config, eight_bit_mode: u8, program: &mut Program) {
    // An I²C port has no halves to bring into step.
    let strobes = if target.wiring.bus() == Bus::I2c { 0 } else { 3 };
    for (unsure, extra_wait_ns) in [(true, 4_100_000), (false, 100_000), (false, 0)].into_iter().take(strobes) {
        program.strobe(eight_bit_mode, unsure);
        program.wait(extra_wait_ns);
    }
    if target.wiring.bus().is_four_bit() {
        program.strobe(0x20, false);
    }
    program.command(function_set(target, config));
}

impl Dialect for Hd44780 {
    fn features(&self) -> &'static [&'static str] {
        &["one_line", "tall_font"]
    }

    fn habits(&self) -> Habits {
        Habits { clear_rewinds: true, clear_undoes_shift: true, dummy_read: false }
    }

    fn layout(&self, module: &Module, config: &Config) -> Layout {
        let one_chip = folded_layout(module, Lines::sharing(80, two_lines(module, config)));
        match module.chips() {
            1 => one_chip,
            _ => Layout { lines: Lines { count: 4, ..one_chip.lines }, fold: Fold::None, ..one_chip },
        }
    }

    fn runs_on(&self, _: Lines, address: u8) -> bool {
        address & 0x7F == 0x27
    }

    fn wake(&self, target: &Target, config: &Config, program: &mut Program) {
        reset(target, config, 0x30, program);
    }

    /// A plain 0x30 would leave the second line dark for as long as the reset takes.
    fn wake_live(&self, target: &Target, config: &Config, program: &mut Program) {
        reset(target, config, function_set(target, config) | 0x10, program);
    }

    /// The lines and the font may only be set at the start.
    fn must_wake(&self, old: &Config, new: &Config) -> bool {
        (old.settings.one_line, old.settings.tall_font) != (new.settings.one_line, new.settings.tall_font)
    }

    fn meaning(&self, target: &Target, config: &Config, _: &mut Mode, register: Register, byte: u8) -> Meaning {
        match (register, byte) {
            (Register::Command, 0x20..0x40) if byte & !3 == function_set(target, config) => Meaning::Harmless,
            (Register::Command, 0x00 | 0x20..0x40) => Meaning::Disturbing,
            _ => Meaning::Common,
        }
    }
}
