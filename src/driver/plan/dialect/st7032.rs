//! The ST7032i and ST7036i: an HD44780 whose second instruction table sets the voltage on the glass.

use super::common::{Before, Dialect, Habits, Meaning, Mode, Target, folded_layout, has_two_lines};
use crate::driver::page::{Config, Fold, Layout, Lines, Settings};
use crate::driver::plan::program::{FUNCTION_SET, Program};
use crate::module::{GlassDrive, Module, Register};

const SECOND_TABLE: u8 = 0x01;
/// A bias of 1/5, and the oscillator that the execution times hold for.
const BIAS: u8 = 0x14;
const POWER: u8 = 0x50;
const FOLLOWER_ON: u8 = 0x68;
const CONTRAST: u8 = 0x70;

pub(super) struct St7032;

fn function_set(module: &Module) -> u8 {
    FUNCTION_SET | 0x10 | u8::from(has_two_lines(module)) << 3
}

/// The greatest contrast is the glass's rated voltage.
fn drive(target: &Target, settings: &Settings) -> GlassDrive {
    target.module.rated_drive(target.five_volts).scaled(settings.contrast)
}

/// The contrast's low bits, then its high bits with the booster. Icons stay off, as their RAM starts undefined.
fn contrast_instructions(drive: GlassDrive) -> [u8; 2] {
    [CONTRAST | drive.contrast & 0x0F, POWER | u8::from(drive.boosted) << 2 | drive.contrast >> 4]
}

impl Dialect for St7032 {
    fn features(&self) -> &'static [&'static str] {
        &["contrast"]
    }

    fn opening_settings(&self, _: &Module) -> Settings {
        Settings { contrast: u8::MAX, ..Default::default() }
    }

    /// The sheets' time for the follower's voltage.
    fn settling_ns(&self) -> u32 {
        200_000_000
    }

    fn habits(&self) -> Habits {
        Habits { clear_rewinds: true, clear_undoes_shift: true, dummy_read: false }
    }

    fn layout(&self, module: &Module, _: &Config) -> Layout {
        match module.rows() {
            3 => Layout { fold: Fold::None, ..folded_layout(module, Lines { count: 3, length: 16, stride: 0x10 }) },
            _ => folded_layout(module, Lines::sharing(80, has_two_lines(module))),
        }
    }

    fn brightness(&self, target: &Target, settings: &Settings) -> f32 {
        drive(target, settings).darkness(target.module.rated_drive(target.five_volts))
    }

    fn wake(&self, target: &Target, _: &Config, program: &mut Program) {
        program.command(function_set(&target.module));
    }

    fn configure(&self, target: &Target, before: Before<'_>, config: &Config, program: &mut Program) {
        let (module, new) = (&target.module, drive(target, &config.settings));
        let old = match before {
            Before::Known(old) | Before::Disturbed(old) => Some(drive(target, &old.settings)),
            Before::Unknown | Before::Live => None,
        };
        if old == Some(new) {
            return;
        }
        let [low, high] = contrast_instructions(new);
        program.command(function_set(module) | SECOND_TABLE);
        match old {
            // In these orders, the value between the two writes is no higher than the greater of old and new.
            Some(old) if new.contrast < old.contrast => program.commands([high, low]),
            Some(_) => program.commands([low, high]),
            None => program.commands([BIAS | u8::from(module.rows() == 3), low, high, FOLLOWER_ON | new.gain]),
        }
        if let Before::Unknown = before {
            program.wait(self.settling_ns());
        }
        program.command(function_set(module));
    }

    fn meaning(&self, target: &Target, _: &Config, mode: &mut Mode, register: Register, byte: u8) -> Meaning {
        match (register, byte) {
            (Register::Command, 0x20..0x40) => {
                mode.special = byte & 3 != 0;
                if byte == function_set(&target.module) { Meaning::Harmless } else { Meaning::Disturbing }
            }
            (Register::Command, 0x10..0x20 | 0x40..0x80) if mode.special => Meaning::Disturbing,
            (Register::Command, 0x00) => Meaning::Disturbing,
            _ => Meaning::Common,
        }
    }
}
