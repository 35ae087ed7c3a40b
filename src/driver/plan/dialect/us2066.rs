//! The US2066. Most of its registers are behind RE = 1, and the OLED's own behind SD = 1 as well.

use super::common::{Before, Dialect, Habits, Meaning, Mode, Target, shift_display};
use crate::driver::page::{Config, DoubleHeight, Fade, Fold, Layout, Lines, Orientation, Settings};
use crate::driver::plan::program::{CLEAR, FUNCTION_SET, Program};
use crate::module::{Module, Register};
use crate::screen::{Effects, Font, Light};

const REGULATOR: u8 = 0x71;
/// It suits both supplies: below 3.6 V the REGVDD pin has switched the regulator off already.
const REGULATOR_ON: u8 = 0x5C;
const CHARACTER_SET: u8 = 0x72;
const FADE: u8 = 0x23;
const OLED_SET_OFF: u8 = 0x78;
const OLED_SET_ON: u8 = 0x79;

#[rustfmt::skip]
const FEATURES: &[&str] = &[
    "contrast", "fade", "fade_frames", "double_height", "font_width", "invert_cursor", "reverse", "orientation",
    "shift_rows", "scroll_rows", "scroll_dots", "glyph_blink", "glyph_slots", "clock_divider", "oscillator", "phase1",
    "phase2", "vcomh", "segment_alternate", "segment_remap", "external_vsl", "gpio", "part ID", "blinking glyphs",
];

pub(super) struct Us2066;

fn bit(set: bool, place: u8) -> u8 {
    u8::from(set) << place
}

/// The function sets with RE = 0 and with RE = 1.
fn function_sets(module: &Module, settings: &Settings) -> (u8, u8) {
    let both = FUNCTION_SET | bit(module.rows().is_multiple_of(2), 3);
    let fundamental = both | bit(settings.double_height != DoubleHeight::Off, 2);
    (fundamental, both | bit(settings.glyph_blink, 2) | 0x02 | bit(settings.reverse, 0))
}

/// Chooses display shift or dot scroll, and its lines. Starts and ends with RE = 1 and IS = 0.
fn motion(module: &Module, settings: &Settings, shifting: bool, lines: [bool; 4]) -> [u8; 6] {
    let (fundamental, extended) = function_sets(module, settings);
    let layout = match settings.double_height {
        DoubleHeight::Bottom => 0,
        DoubleHeight::Middle => 1,
        DoubleHeight::Both => 2,
        DoubleHeight::Top | DoubleHeight::Off => 3,
    };
    let mask: u8 = (0..4).map(|line| bit(lines[usize::from(line)], line)).sum();
    [0x10 | layout << 2 | bit(shifting, 0), fundamental | 0x01, extended, 0x10 | mask, fundamental, extended]
}

fn resting_motion(module: &Module, settings: &Settings) -> [u8; 6] {
    let shifting = settings.scroll_dots == 0;
    motion(module, settings, shifting, if shifting { settings.shift_rows } else { settings.scroll_rows })
}

/// The extended function set, the scan directions and the scroll quantity.
fn extended_instructions(module: &Module, settings: &Settings) -> [u8; 3] {
    let directions = match settings.orientation {
        Orientation::Flipped => 0x04,
        Orientation::Rotated => 0x05,
        Orientation::Normal => 0x06,
        Orientation::Mirrored => 0x07,
    };
    let function = 0x08 | bit(settings.font_width == 6, 2) | bit(settings.invert_cursor, 1) | bit(module.rows() > 2, 0);
    [function, directions, 0x80 | settings.scroll_dots]
}

/// Each instruction of the OLED set, with its parameter.
fn oled_instructions(settings: &Settings) -> [[u8; 2]; 7] {
    let fade = match settings.fade {
        Fade::Off => 0x00,
        Fade::Out => 0x20,
        Fade::Blink => 0x30,
    };
    [
        [0xD5, settings.oscillator << 4 | (settings.clock_divider - 1)],
        [0xDA, bit(settings.segment_remap, 5) | bit(settings.segment_alternate, 4)],
        [0xDC, bit(settings.external_vsl, 7) | settings.gpio as u8],
        [0x81, settings.contrast],
        [0xD9, settings.phase2 << 4 | settings.phase1],
        [0xDB, settings.vcomh << 4],
        [FADE, fade | (settings.fade_frames / 8 - 1)],
    ]
}

fn character_set(target: &Target, config: &Config) -> u8 {
    // Not 00 for eight slots: the sheet contradicts itself on whether codes 08..0F then repeat them.
    let split = match config.settings.glyph_slots {
        8 => 1,
        6 => 2,
        _ => 3,
    };
    target.rom_index(config) << 2 | split
}

/// The items of `new` that differ from their like in `old`.
fn changed<T: PartialEq + Copy, const N: usize>(old: Option<[T; N]>, new: [T; N]) -> Vec<T> {
    (0..N).filter(|&index| old.is_none_or(|old| old[index] != new[index])).map(|index| new[index]).collect()
}

fn double_rows(settings: &Settings) -> [bool; 4] {
    let layout = settings.double_height;
    let second = matches!(layout, DoubleHeight::Middle | DoubleHeight::Both);
    [matches!(layout, DoubleHeight::Top | DoubleHeight::Both), second, layout == DoubleHeight::Bottom, false]
}

impl Dialect for Us2066 {
    fn features(&self) -> &'static [&'static str] {
        FEATURES
    }

    fn habits(&self) -> Habits {
        Habits { clear_rewinds: true, clear_undoes_shift: false, dummy_read: true }
    }

    fn layout(&self, module: &Module, config: &Config) -> Layout {
        let lines = match module.rows() {
            count @ 3.. => Lines { count, length: 20, stride: 0x20 },
            count => Lines::sharing(80, count == 2),
        };
        let rows = module.rows() - double_rows(&config.settings).iter().filter(|&&double| double).count();
        let columns = (module.columns() * 5 / usize::from(config.settings.font_width)).max(1);
        Layout {
            lines,
            glass_rows: rows,
            glass_columns: columns,
            text_rows: rows,
            text_columns: columns,
            fold: Fold::None,
        }
    }

    fn font(&self, config: &Config) -> Font {
        Font { rom: config.rom, lowest_rom_code: config.settings.glyph_slots, tall: false, row_mask: 0xFF }
    }

    fn effects(&self, settings: &Settings) -> Effects {
        Effects {
            double_rows: double_rows(settings),
            six_dots: settings.font_width == 6,
            scroll_dots: settings.scroll_rows.map(|scrolls| if scrolls { settings.scroll_dots } else { 0 }),
            invert_cursor: settings.invert_cursor,
            glyph_blink: settings.glyph_blink,
            reverse: settings.reverse,
            mirror: matches!(settings.orientation, Orientation::Mirrored | Orientation::Rotated),
            flip: matches!(settings.orientation, Orientation::Flipped | Orientation::Rotated),
            sequential_segments: !settings.segment_alternate,
            swap_segments: settings.segment_remap,
        }
    }

    fn brightness(&self, _: &Target, settings: &Settings) -> f32 {
        Light::oled_brightness(settings.contrast, settings.vcomh)
    }

    fn runs_on(&self, lines: Lines, address: u8) -> bool {
        lines.count == 4 && address < 0x60
    }

    /// 00 feeds an instruction that waits for a parameter, 78 leaves the OLED set, and a function set the others.
    fn wake(&self, target: &Target, config: &Config, program: &mut Program) {
        // Double height waits for `configure`, as the lines and the layout found here may forbid it.
        let settings = Settings { double_height: DoubleHeight::Off, ..config.settings };
        program.commands([0x00, OLED_SET_OFF, function_sets(&target.module, &settings).0]);
    }

    fn must_clear(&self, old: &Config, new: &Config) -> bool {
        (old.rom, old.settings.glyph_slots) != (new.rom, new.settings.glyph_slots)
    }

    fn configure(&self, target: &Target, before: Before<'_>, config: &Config, program: &mut Program) {
        let (module, settings) = (&target.module, &config.settings);
        let (old, old_look) = match before {
            Before::Unknown | Before::Live => (None, None),
            Before::Disturbed(old) => (None, Some(old)),
            Before::Known(old) => (Some(old), Some(old)),
        };
        let (fundamental, extended) = function_sets(module, settings);
        program.command(extended);
        if old_look.is_none() {
            program.command(REGULATOR);
            program.data(REGULATOR_ON);
        }
        let old_extended = old.map(|old| extended_instructions(module, &old.settings));
        program.commands(changed(old_extended, extended_instructions(module, settings)));
        if old.is_none_or(|old| character_set(target, old) != character_set(target, config)) {
            program.command(CHARACTER_SET);
            program.data(character_set(target, config));
        }
        if old.is_none_or(|old| resting_motion(module, &old.settings) != resting_motion(module, settings)) {
            program.commands(resting_motion(module, settings));
        }
        let mut oled = changed(old_look.map(|old| oled_instructions(&old.settings)), oled_instructions(settings));
        if matches!(before, Before::Live) && settings.fade != Fade::Off {
            oled.retain(|&[instruction, _]| instruction != FADE);
        }
        if !oled.is_empty() {
            program.commands([OLED_SET_ON].into_iter().chain(oled.into_iter().flatten()).chain([OLED_SET_OFF]));
        }
        program.command(fundamental);
    }

    fn shift(&self, target: &Target, config: &Config, moving: [bool; 4], cells: i64, program: &mut Program) {
        let (module, settings) = (&target.module, &config.settings);
        if settings.scroll_dots == 0 && moving[..module.rows()] == settings.shift_rows[..module.rows()] {
            return shift_display(cells, program);
        }
        // Whether a shift acts in dot scroll mode is unknown, so the mode changes for it too.
        let (fundamental, extended) = function_sets(module, settings);
        let choose = |motion: [u8; 6]| [extended].into_iter().chain(motion).chain([fundamental]);
        program.commands(choose(motion(module, settings, true, moving)));
        shift_display(cells, program);
        program.commands(choose(resting_motion(module, settings)));
    }

    fn meaning(&self, target: &Target, config: &Config, mode: &mut Mode, register: Register, byte: u8) -> Meaning {
        let was_plain = *mode == Mode::default();
        match (register, byte) {
            _ if mode.parameter.take() == Some(register) => {}
            (Register::Data, _) if !mode.oled => return Meaning::Common,
            (Register::Data, _) => {}
            (_, OLED_SET_OFF | OLED_SET_ON) if mode.extended => mode.oled = byte == OLED_SET_ON,
            _ if mode.oled => {
                let takes_parameter = oled_instructions(&config.settings).iter().any(|&[code, _]| code == byte);
                mode.parameter = takes_parameter.then_some(Register::Command);
            }
            (_, CLEAR) => return Meaning::Common,
            (_, 0x20..0x40) => {
                mode.extended = byte & 2 != 0;
                mode.special = if mode.extended { mode.special } else { byte & 1 != 0 };
                if was_plain && byte & !0x10 == function_sets(&target.module, &config.settings).0 {
                    return Meaning::Harmless;
                }
            }
            (_, REGULATOR | CHARACTER_SET) if mode.extended => mode.parameter = Some(Register::Data),
            (_, 0x10..0x20 | 0x40..0x80) if mode.special => {}
            (_, 1..) if !mode.extended => return Meaning::Common,
            _ => {}
        }
        Meaning::Disturbing
    }
}
