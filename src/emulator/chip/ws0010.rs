//! The WS0010. It has a second memory for its graphic mode.
//!
//! No sheet says what Clear, home or the last column do there. Here Clear blanks both memories, home goes to the first
//! column, and a band runs on into itself.

use super::model::{Glass, Model};
use super::state::{Lines, State, function_set_text, on_off};
use super::step::{Step, Touches};
use crate::emulator::Rule;
use crate::module::{Controller, Module, Register};
use crate::screen::{Bitmap, Font};

const DDRAM_CELLS: u8 = 128;

#[derive(Clone)]
struct Ws0010 {
    graphic: bool,
    internal_power: bool,
    font_table: u8,
    bitmap: Bitmap,
    column: usize,
    band: usize,
}

pub(super) fn power_on() -> (Box<dyn Model>, State) {
    let font = Font { rom: Controller::Ws0010.roms()[0], lowest_rom_code: 0x10, tall: false, row_mask: 0x1F };
    let mut state = State::new(font, Lines::one_or_two(false, DDRAM_CELLS));
    state.increment = false;
    let model =
        Ws0010 { graphic: false, internal_power: true, font_table: 0, bitmap: Bitmap::DARK, column: 0, band: 0 };
    (Box::new(model), state)
}

impl Ws0010 {
    fn write_column(&mut self, increment: bool, byte: u8) -> Step {
        let before = std::mem::replace(&mut self.bitmap.0[self.band][self.column], byte);
        self.column = (self.column + if increment { 1 } else { Bitmap::COLUMNS - 1 }) % Bitmap::COLUMNS;
        let touches = if before == byte { Touches::Address } else { Touches::Picture };
        Step::new(|byte, _| format!("Write graphic column 0x{byte:02X}")).touching(touches)
    }

    fn set_graphic_address(&mut self, byte: u8) -> Step {
        let is_defined = matches!(byte, 0x40 | 0x41 | 0x80..0xE4);
        match byte {
            0x80.. => self.column = usize::from(byte & 0x7F) % Bitmap::COLUMNS,
            _ => self.band = usize::from(byte & 1),
        }
        let step = Step::new(|byte, _| format!("Set graphic address 0x{byte:02X}"));
        Step { flaw: (!is_defined).then_some(Rule::UndefinedAddress), ..step }
    }
}

impl Model for Ws0010 {
    fn execute(&mut self, state: &mut State, _: u64, register: Register, byte: u8) -> Step {
        match (register, byte) {
            (Register::Data, _) if self.graphic => self.write_column(state.increment, byte),
            (Register::Data, _) => state.execute(register, byte),
            (_, 0x40..) if self.graphic => self.set_graphic_address(byte),
            (_, 0x01) if self.graphic => {
                self.bitmap = Bitmap::DARK;
                state.clear().touching(Touches::Picture)
            }
            (_, 0x02) if self.graphic => {
                (self.column, self.band) = (0, 0);
                state.execute(register, byte)
            }
            (_, 0x00) => Step::new(|_, _| "No operation".into()),
            // By the module sheets, the address and the shift stay.
            (_, 0x01) => state.clear(),
            // The low bit of return home is a test bit.
            (_, 0x03) => state.execute(register, byte).flawed(true),
            (_, 0x10..0x20) if byte & 3 == 3 => {
                let touches = if self.graphic == (byte & 8 != 0) { Touches::Settings } else { Touches::Picture };
                (self.graphic, self.internal_power) = (byte & 8 != 0, byte & 4 != 0);
                Step::new(|byte, _| {
                    let mode = if byte & 8 == 0 { "Character" } else { "Graphic" };
                    format!("{mode} mode, internal power {}", on_off(byte & 4))
                })
                .touching(touches)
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
        // What the graphic mode shows on four rows is unknown.
        let is_lit = !self.graphic || module.rows() <= 2;
        Glass { is_lit, brightness: f32::from(self.internal_power), ..Glass::plain(module) }
    }

    fn picture(&self) -> Option<&Bitmap> {
        self.graphic.then_some(&self.bitmap)
    }

    fn registers(&self) -> Vec<(&'static str, u8)> {
        vec![("G/C", self.graphic.into()), ("PWR", self.internal_power.into()), ("FT", self.font_table)]
    }
}
