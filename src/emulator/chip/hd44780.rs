//! The HD44780, and the SPLC780D, ST7066U and AiP31068 that copy it.

use super::state::{Lines, State, function_set_text};
use super::{model::Model, step::Step};
use crate::font::Rom;
use crate::module::Register;
use crate::screen::Font;

const DDRAM_CELLS: u8 = 80;

#[derive(Clone)]
struct Hd44780;

pub(super) fn power_on(rom: Rom) -> (Box<dyn Model>, State) {
    let font = Font { rom, lowest_rom_code: 0x10, tall: false, row_mask: 0x1F };
    (Box::new(Hd44780), State::new(font, Lines::one_or_two(false, DDRAM_CELLS)))
}

pub(super) fn clear(state: &mut State) -> Step {
    state.rewind();
    state.undo_shift();
    state.increment = true;
    state.clear()
}

impl Model for Hd44780 {
    fn execute(&mut self, state: &mut State, _: u64, register: Register, byte: u8) -> Step {
        match (register, byte) {
            (Register::Command, 0x01) => clear(state),
            (Register::Command, 0x20..0x40) => {
                state.eight_bit = byte & 0x10 != 0;
                state.set_lines(Lines::one_or_two(byte & 8 != 0, DDRAM_CELLS));
                // The tall font exists only with one line.
                state.font.tall = byte & 0x0C == 0x04;
                Step::new(|byte, _| function_set_text(byte) + if byte & 0x0C == 0x04 { ", 5x10" } else { ", 5x8" })
            }
            _ => state.execute(register, byte),
        }
    }
}
