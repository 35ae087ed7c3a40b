//! The WS0010. Its graphic mode is recognised, but not drawn.

use super::model::{Glass, Model};
use super::state::{Lines, State, function_set_text, on_off};
use super::step::Step;
use crate::module::{Controller, Module, Register};
use crate::screen::Font;

const DDRAM_CELLS: u8 = 128;

#[derive(Clone)]
struct Ws0010 {
    graphic: bool,
    internal_power: bool,
    font_table: u8,
}

pub(super) fn power_on() -> (Box<dyn Model>, State) {
    let font = Font { rom: Controller::Ws0010.roms()[0], lowest_rom_code: 0x10, tall: false, row_mask: 0x1F };
    let mut state = State::new(font, Lines::one_or_two(false, DDRAM_CELLS));
    state.increment = false;
    (Box::new(Ws0010 { graphic: false, internal_power: true, font_table: 0 }), state)
}

impl Model for Ws0010 {
    fn execute(&mut self, state: &mut State, _: u64, register: Register, byte: u8) -> Step {
        match (register, byte) {
            (Register::Data, _) if self.graphic => Step::new(|byte, _| format!("Write graphic column 0x{byte:02X}")),
            (Register::Data, _) => state.execute(register, byte),
            (_, 0x40..) if self.graphic => Step::new(|byte, _| format!("Set graphic address 0x{byte:02X}")),
            (_, 0x00) => Step::new(|_, _| "No operation".into()),
            // By the module sheets, the address and the shift stay.
            (_, 0x01) => state.clear(),
            // The low bit of return home is a test bit.
            (_, 0x03) => state.execute(register, byte).flawed(true),
            (_, 0x10..0x20) if byte & 3 == 3 => {
                (self.graphic, self.internal_power) = (byte & 8 != 0, byte & 4 != 0);
                Step::new(|byte, _| {
                    let mode = if byte & 8 == 0 { "Character" } else { "Graphic" };
                    format!("{mode} mode, internal power {}", on_off(byte & 4))
                })
            }
            (_, 0x10..0x20) if byte & 3 != 0 => Step::undefined(),
            (_, 0x20..0x40) => {
                (state.eight_bit, self.font_table) = (byte & 0x10 != 0, byte & 3);
                state.set_lines(Lines::one_or_two(byte & 8 != 0, DDRAM_CELLS));
                state.font.rom = Controller::Ws0010.roms()[usize::from(self.font_table)];
                // Tables 1 and 3 are forbidden with DL = 0.
                Step::new(|byte, _| format!("{}, font table {}", function_set_text(byte), byte & 3))
                    .flawed(byte & 0x11 == 0x01)
            }
            _ => state.execute(register, byte),
        }
    }

    fn glass(&self, module: &Module, _: u64) -> Glass {
        Glass { shows_text: !self.graphic, brightness: f32::from(self.internal_power), ..Glass::plain(module) }
    }

    fn registers(&self) -> Vec<(&'static str, u8)> {
        vec![("G/C", self.graphic.into()), ("PWR", self.internal_power.into()), ("FT", self.font_table)]
    }
}
