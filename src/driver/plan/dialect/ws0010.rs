//! The WS0010, which has no reset pin and does not follow the HD44780's reset by instruction.

use super::common::{Before, Dialect, Habits, Meaning, Mode, Target, folded_layout, has_two_lines, width_bit};
use crate::driver::page::{Config, Layout, Lines, Settings};
use crate::driver::plan::program::{DISPLAY_CONTROL, FUNCTION_SET, Program};
use crate::module::{Bus, Module, Register};

/// No wait is specified for the converter to start. This is the longest that drivers use.
const POWER_UP_NS: u32 = 10_000_000;

pub(super) struct Ws0010;

fn function_set(target: &Target, config: &Config) -> u8 {
    FUNCTION_SET | width_bit(&target.wiring) | u8::from(has_two_lines(&target.module)) << 3 | target.rom_index(config)
}

fn text_mode(config: &Config) -> u8 {
    0x13 | u8::from(config.settings.internal_power) << 2
}

impl Dialect for Ws0010 {
    fn features(&self) -> &'static [&'static str] {
        &["internal_power", "graphic mode"]
    }

    fn habits(&self) -> Habits {
        Habits { clear_rewinds: false, clear_undoes_shift: false, dummy_read: false }
    }

    fn layout(&self, module: &Module, _: &Config) -> Layout {
        folded_layout(module, Lines::sharing(128, has_two_lines(module)))
    }

    fn brightness(&self, _: &Target, settings: &Settings) -> f32 {
        settings.internal_power.into()
    }

    /// Five zero halves in a row make the next one a low half. Every strobe here is harmless in 8-bit mode too.
    fn wake(&self, target: &Target, config: &Config, program: &mut Program) {
        let bus = target.wiring.bus();
        if bus == Bus::Spi {
            return;
        }
        // Zeros that an earlier program sent last would count towards the five.
        for byte in [0x80, 0, 0, 0, 0, 0] {
            program.strobe(byte, false);
        }
        if bus.is_four_bit() {
            // Return home in 4-bit mode, or the change to it.
            program.strobe(0x20, true);
            program.command(function_set(target, config));
        } else {
            // In 4-bit mode these are display off, and the two halves of the change to 8 bits.
            [0x80, 0x38, 0x80].into_iter().for_each(|byte| program.strobe(byte, false));
        }
    }

    fn configure(&self, target: &Target, before: Before<'_>, config: &Config, program: &mut Program) {
        let old = if let Before::Known(old) = before { Some(old) } else { None };
        if let Before::Live = before {
            program.command(function_set(target, config));
        } else if old.is_none_or(|old| old.rom != config.rom) {
            // The controller's sheet wants the display off for a function set.
            program.commands([DISPLAY_CONTROL, function_set(target, config)]);
        }
        if old.is_none_or(|old| text_mode(old) != text_mode(config)) {
            program.command(text_mode(config));
            program.wait(POWER_UP_NS);
        }
    }

    fn choose_graphics(&self, target: &Target, config: &Config, graphic: bool, program: &mut Program) {
        program.commands([function_set(target, config), text_mode(config) | u8::from(graphic) << 3]);
    }

    fn meaning(&self, target: &Target, config: &Config, mode: &mut Mode, register: Register, byte: u8) -> Meaning {
        match (register, byte) {
            (Register::Data, _) | (_, 0x40..) if mode.graphic => Meaning::Disturbing,
            (Register::Data, _) => Meaning::Common,
            (_, 0x10..0x20) if byte & 3 == 3 => {
                mode.graphic = byte & 8 != 0;
                if byte == text_mode(config) { Meaning::Harmless } else { Meaning::Disturbing }
            }
            (_, 0x10..0x20) if byte & 3 != 0 => Meaning::Disturbing,
            (_, 0x20..0x40) if byte == function_set(target, config) => Meaning::Harmless,
            (_, 0x00 | 0x20..0x40) => Meaning::Disturbing,
            _ => Meaning::Common,
        }
    }
}
