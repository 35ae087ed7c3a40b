//! The registers of a Grove display's backlight chip, and the colour that they give. Blinking is not modelled.

use crate::module::BacklightChip;

// The PCA9633's.
const MODE1: usize = 0x00;
const MODE2: usize = 0x01;
const GROUP_PWM: usize = 0x06;
const OUTPUTS: usize = 0x08;
const SLEEP: u8 = 0x10;
const GROUP_BLINKS: u8 = 0x20;
const AUTO_INCREMENT: u8 = 0x80;
// The SGM31323's.
const ENABLES: usize = 0x04;
const RESET: u8 = 0x07;

pub(super) struct Backlight {
    pub chip: BacklightChip,
    registers: [u8; 16],
    /// The first byte of a write chooses the register.
    pointer: Option<u8>,
}

impl Backlight {
    pub fn new(chip: BacklightChip) -> Backlight {
        let mut registers = [0; 16];
        if chip == BacklightChip::Pca9633 {
            (registers[MODE1], registers[GROUP_PWM]) = (SLEEP, 0xFF);
        }
        Backlight { chip, registers, pointer: None }
    }

    /// For a recording that begins after the set-up: white, with each output following its level.
    pub fn assume_initialised(&mut self) {
        let (register, value) = if self.chip == BacklightChip::Pca9633 { (OUTPUTS, 0xAA) } else { (ENABLES, 0x15) };
        (self.registers[MODE1], self.registers[register]) = (0, value);
        self.chip.level_registers().into_iter().for_each(|register| self.registers[usize::from(register)] = 0xFF);
    }

    pub fn begin(&mut self) {
        self.pointer = None;
    }

    pub fn receive(&mut self, byte: u8) {
        let Some(pointer) = self.pointer else {
            self.pointer = Some(byte);
            return;
        };
        self.registers[usize::from(pointer & 0x0F)] = byte;
        match self.chip {
            BacklightChip::Pca9633 if pointer & AUTO_INCREMENT != 0 => {
                self.pointer = Some(AUTO_INCREMENT | (((pointer & 0x0F) + 1) % 13));
            }
            BacklightChip::Sgm31323 if pointer == 0 && byte & RESET == RESET => self.registers.fill(0),
            _ => {}
        }
    }

    pub fn color(&self) -> [u8; 3] {
        let registers = &self.registers;
        self.chip.level_registers().map(usize::from).map(|register| {
            let level = self.chip.level(registers[register]);
            match self.chip {
                BacklightChip::Sgm31323 if registers[ENABLES] >> (2 * (register - 6)) & 3 == 0 => 0,
                BacklightChip::Sgm31323 => level,
                BacklightChip::Pca9633 => match registers[OUTPUTS] >> (2 * (register - 2)) & 3 {
                    1 => 0xFF,
                    mode if mode == 0 || registers[MODE1] & SLEEP != 0 => 0,
                    3 if registers[MODE2] & GROUP_BLINKS == 0 => {
                        (u32::from(level) * u32::from(registers[GROUP_PWM]) / 255) as u8
                    }
                    _ => level,
                },
            }
        })
    }
}
