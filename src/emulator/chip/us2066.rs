//! The US2066, with its fundamental, extended (RE = 1) and OLED (SD = 1) instruction sets.

use super::model::{Glass, Model};
use super::state::{Lines, Prefetch, State, on_off};
use super::step::Step;
use crate::emulator::Rule;
use crate::module::{Controller, Module, Register};
use crate::screen::{Effects, Font, Light};

const LONGEST_SCROLL_DOTS: u8 = 48;
/// The sheets do not give this.
const FADE_STEPS: u64 = 16;
/// Typical, at the power-on setting.
const OSCILLATOR_HZ: u64 = 505_000;
/// The clocks that a row of dots takes, besides its two phases.
const DRIVE_CLOCKS: u64 = 126;

const REGULATOR: u8 = 0x71;
const CHARACTER_SET: u8 = 0x72;
const FADE: u8 = 0x23;
const CONTRAST: u8 = 0x81;
const CLOCK: u8 = 0xD5;
const PHASE: u8 = 0xD9;
const SEGMENTS: u8 = 0xDA;
const VCOMH: u8 = 0xDB;
const GPIO: u8 = 0xDC;

/// The instructions that take a parameter, with their registers' names and power-on values.
const PARAMETERS: [(u8, &str, u8); 9] = [
    (REGULATOR, "regulator", 0x5C),
    (CHARACTER_SET, "character set", 0x00),
    (FADE, "fade", 0x00),
    (CONTRAST, "contrast", 0x7F),
    (CLOCK, "clock", 0x70),
    (PHASE, "phase", 0x78),
    (SEGMENTS, "segments", 0x10),
    (VCOMH, "VCOMH", 0x20),
    (GPIO, "VSL and GPIO", 0x02),
];

fn parameter_index(instruction: u8) -> Option<usize> {
    PARAMETERS.iter().position(|&(code, ..)| code == instruction)
}

#[derive(Clone)]
struct Us2066 {
    re: bool,
    is: bool,
    sd: bool,
    /// The instruction whose parameter comes next.
    awaiting: Option<u8>,
    parameters: [u8; PARAMETERS.len()],
    n: bool,
    nw: bool,
    double_height: bool,
    double_layout: u8,
    /// DH': the line mask is for display shifts, and not for dot scroll.
    shift_mode: bool,
    shift_mask: u8,
    scroll_mask: u8,
    scroll_dots: u8,
    effects: Effects,
    fade_began_ns: u64,
    id_is_next: bool,
    /// The character set has changed since the last clear.
    owes_clear: bool,
}

pub(super) fn power_on(four_bit_bus: bool) -> (Box<dyn Model>, State) {
    let model = Us2066 {
        re: false,
        is: false,
        sd: false,
        awaiting: None,
        parameters: PARAMETERS.map(|(.., value)| value),
        n: true,
        nw: true,
        double_height: false,
        double_layout: 3,
        shift_mode: false,
        shift_mask: 0x0F,
        scroll_mask: 0x0F,
        scroll_dots: 0,
        effects: Effects::default(),
        fade_began_ns: 0,
        id_is_next: false,
        owes_clear: false,
    };
    let font = Font { rom: Controller::Us2066.roms()[0], lowest_rom_code: 0x10, tall: false, row_mask: 0xFF };
    let mut state = State::new(font, model.lines());
    state.eight_bit = !four_bit_bus;
    (Box::new(model), state)
}

impl Us2066 {
    fn lines(&self) -> Lines {
        if self.nw {
            Lines { count: 3 + u8::from(self.n), length: 20, stride: 0x20 }
        } else {
            Lines::one_or_two(self.n, 80)
        }
    }

    fn parameter(&self, instruction: u8) -> u8 {
        parameter_index(instruction).map_or(0, |index| self.parameters[index])
    }

    fn await_parameter(&mut self, instruction: u8) -> Step {
        self.awaiting = Some(instruction);
        Step::new(|byte, _| format!("Select {}", parameter_index(byte).map_or("", |index| PARAMETERS[index].1)))
    }

    fn take_parameter(&mut self, state: &mut State, time_ns: u64, instruction: u8, byte: u8) -> Step {
        let font = state.font;
        if let Some(index) = parameter_index(instruction) {
            self.parameters[index] = byte;
        }
        let rom = Controller::Us2066.roms().get(usize::from(byte >> 2 & 3));
        match instruction {
            CHARACTER_SET => {
                state.font.rom = rom.copied().unwrap_or(state.font.rom);
                state.font.lowest_rom_code = [0x10, 8, 6, 0][usize::from(byte & 3)];
            }
            FADE => self.fade_began_ns = time_ns,
            _ => {}
        }
        let undefined = match instruction {
            CHARACTER_SET => rom.is_none(),
            PHASE => byte >> 4 == 0,
            VCOMH => byte >> 4 > 4,
            _ => false,
        };
        let step = Step::new(|byte, _| format!("Parameter 0x{byte:02X}")).flawed(undefined);
        if state.font == font {
            return step;
        }
        // One report is enough for one change, and a blank screen has no old codes to clear.
        self.owes_clear = !state.on && !state.is_blank();
        Step { flaw: step.flaw.or(state.on.then_some(Rule::CharacterSetChange)), ..step }
    }

    /// The line count and the layout, if double height is on and the sheet forbids that pair.
    fn forbidden_layout(&self) -> Option<(u8, u8)> {
        let pair = self.double_height.then(|| (self.lines().count, self.double_layout));
        pair.filter(|pair| !matches!(pair, (4, _) | (3, 0b01 | 0b11) | (2, 0b11)))
    }

    fn function_set(&mut self, state: &mut State, byte: u8) -> Step {
        (self.n, self.re) = (byte & 8 != 0, byte & 2 != 0);
        if self.re {
            (self.effects.glyph_blink, self.effects.reverse) = (byte & 4 != 0, byte & 1 != 0);
        } else {
            (self.double_height, self.is) = (byte & 4 != 0, byte & 1 != 0);
        }
        state.set_lines(self.lines());
        Step::new(|byte, _| {
            let [n, third, re, last] = [3, 2, 1, 0].map(|bit| byte >> bit & 1);
            let names = if re == 1 { ["BE", "REV"] } else { ["DH", "IS"] };
            format!("Function set: N={n}, {}={third}, RE={re}, {}={last}", names[0], names[1])
        })
    }

    fn extended(&mut self, state: &mut State, byte: u8) -> Step {
        let step = match byte {
            0x80.. => {
                self.scroll_dots = (byte & 0x3F).min(LONGEST_SCROLL_DOTS);
                Step::new(|byte, _| format!("Set scroll quantity {}", byte & 0x3F))
            }
            REGULATOR | CHARACTER_SET => self.await_parameter(byte),
            0x10..0x20 if self.is => {
                *(if self.shift_mode { &mut self.shift_mask } else { &mut self.scroll_mask }) = byte & 0x0F;
                Step::new(|byte, _| format!("Enable shift or scroll on lines 0b{:04b}", byte & 0x0F))
            }
            0x10..0x20 => {
                (self.double_layout, self.shift_mode) = (byte >> 2 & 3, byte & 1 != 0);
                Step::new(|byte, _| {
                    let motion = if byte & 1 == 0 { "dot scroll" } else { "display shift" };
                    format!("Double height layout {}, {motion}", byte >> 2 & 3)
                })
            }
            0x08..0x10 => {
                (self.effects.six_dots, self.effects.invert_cursor) = (byte & 4 != 0, byte & 2 != 0);
                self.nw = byte & 1 != 0;
                state.set_lines(self.lines());
                Step::new(|byte, _| {
                    let (width, lines) = (5 + (byte >> 2 & 1), if byte & 1 == 0 { "1 or 2" } else { "3 or 4" });
                    format!("Extended function set: {width} dots, inverted cursor {}, {lines} lines", on_off(byte & 2))
                })
            }
            0x04..0x08 => {
                // Upright on Newhaven's glass is BDC = 1, BDS = 0.
                (self.effects.flip, self.effects.mirror) = (byte & 2 == 0, byte & 1 != 0);
                Step::new(|byte, _| format!("Set direction: BDC={}, BDS={}", byte >> 1 & 1, byte & 1))
            }
            _ => Step::undefined(),
        };
        state.shifting_lines = if self.shift_mode { self.shift_mask } else { 0x0F };
        step
    }

    fn frame_ns(&self) -> u64 {
        let [clock, phases] = [CLOCK, PHASE].map(|instruction| u64::from(self.parameter(instruction)));
        let row_clocks = (2 * (phases & 0x0F) + 2) + (phases >> 4) + DRIVE_CLOCKS;
        let clocks = ((clock & 0x0F) + 1) * row_clocks * 8 * u64::from(self.lines().count);
        // The sheet says only that the oscillator gets faster with its setting.
        clocks * 1_000_000_000 * 15 / (OSCILLATOR_HZ * ((clock >> 4) + 8))
    }

    fn fade_level(&self, time_ns: u64) -> f32 {
        let fade = self.parameter(FADE);
        let steps = (time_ns - self.fade_began_ns) / (self.frame_ns() * 8 * (u64::from(fade & 0x0F) + 1));
        let level = match fade >> 4 & 3 {
            2 => FADE_STEPS.saturating_sub(steps),
            3 => (steps % (2 * FADE_STEPS)).abs_diff(FADE_STEPS),
            _ => FADE_STEPS,
        };
        level as f32 / FADE_STEPS as f32
    }
}

impl Model for Us2066 {
    fn execute(&mut self, state: &mut State, time_ns: u64, register: Register, byte: u8) -> Step {
        self.id_is_next = false;
        // The two function selections take their parameter as data, the OLED instructions as a command.
        if let Some(instruction) = self.awaiting.take()
            && register.rs() == matches!(instruction, REGULATOR | CHARACTER_SET)
        {
            return self.take_parameter(state, time_ns, instruction, byte);
        }
        let forbidden_before = self.forbidden_layout();
        let mut step = match byte {
            _ if register.rs() && self.sd => Step::undefined(),
            _ if register.rs() => state.execute(register, byte),
            0x00 => Step::new(|_, _| "No operation".into()),
            0x78 | 0x79 if self.re => {
                self.sd = byte & 1 != 0;
                Step::new(|byte, _| format!("OLED command set {}", on_off(byte & 1)))
            }
            FADE | CONTRAST | CLOCK | PHASE | SEGMENTS | VCOMH | GPIO if self.sd => self.await_parameter(byte),
            _ if self.sd => Step::undefined(),
            // The shift is not documented to be undone, and owners report that it stays.
            0x01 => {
                state.rewind();
                (state.increment, self.owes_clear) = (true, false);
                state.clear()
            }
            0x20..0x40 => self.function_set(state, byte),
            _ if self.re => self.extended(state, byte),
            0x10..0x20 | 0x40..=0x7F if self.is => Step::undefined(),
            _ => state.execute(register, byte),
        };
        if !register.rs() && !self.re && matches!(byte, 0x10..0x18 | 0x40..) {
            state.prefetch = Prefetch::Dummy;
        }
        if self.forbidden_layout().is_some_and(|pair| forbidden_before != Some(pair)) {
            step = step.flawed(true);
        }
        // Old codes must not show in the new character set, and new ones must follow the clear.
        if self.owes_clear && ((register.rs() && !state.in_cgram) || (state.on && !state.is_blank())) {
            (step.flaw, self.owes_clear) = (Some(Rule::CharacterSetChange), false);
        }
        step
    }

    fn usual_setup(&self, module: &Module, _: bool) -> Vec<u8> {
        let n = u8::from(module.rows().is_multiple_of(2)) << 3;
        vec![0x22 | n, 0x08 | u8::from(module.rows() > 2), 0x20 | n]
    }

    fn status(&mut self, state: &State, take: bool) -> u8 {
        let byte = Controller::Us2066.facts().part_id.filter(|_| self.id_is_next).unwrap_or(state.address);
        self.id_is_next ^= take;
        byte
    }

    fn slowdown(&self) -> f64 {
        if self.effects.six_dots { 1.2 } else { 1.0 }
    }

    fn glass(&self, module: &Module, time_ns: u64) -> Glass {
        let layout = if self.double_height { [0b100, 0b010, 0b011, 0b001][usize::from(self.double_layout)] } else { 0 };
        let double_rows = [0, 1, 2, 3].map(|row| layout >> row & 1 == 1);
        let tops =
            double_rows.iter().scan(0, |top, &double| Some(std::mem::replace(top, *top + 1 + usize::from(double))));
        let scrolls = |line: u8| !self.shift_mode && self.scroll_mask >> line & 1 == 1;
        let segments = self.parameter(SEGMENTS);
        let brightness = Light::oled_brightness(self.parameter(CONTRAST), self.parameter(VCOMH) >> 4);
        Glass {
            rows: tops.filter(|&top| top < module.rows()).count(),
            columns: if self.effects.six_dots { (module.columns() * 5 / 6).max(1) } else { module.columns() },
            is_lit: true,
            effects: Effects {
                double_rows,
                scroll_dots: [0, 1, 2, 3].map(|line| if scrolls(line) { self.scroll_dots } else { 0 }),
                sequential_segments: segments & 0x10 == 0,
                swap_segments: segments & 0x20 != 0,
                ..self.effects
            },
            brightness: brightness * self.fade_level(time_ns),
        }
    }

    fn row_start(&self, _: &Module, row: usize) -> (usize, usize) {
        (row, 0)
    }

    fn registers(&self) -> Vec<(&'static str, u8)> {
        let modes = [("RE", self.re), ("IS", self.is), ("SD", self.sd)].map(|(name, set)| (name, u8::from(set)));
        let parameters = PARAMETERS.iter().zip(self.parameters).map(|(&(_, name, _), value)| (name, value));
        modes.into_iter().chain(parameters).collect()
    }
}
