//! The controller chips.

use super::Bus;
use crate::error::{Result, invalid};
use crate::font::Rom;
use crate::named::{list, named_enum};

named_enum! {
    /// The chip on a module.
    #[non_exhaustive]
    pub enum Controller as "controller" {
        Hd44780 = "HD44780",
        Splc780d = "SPLC780D",
        St7066u = "ST7066U",
        Ws0010 = "WS0010",
        Us2066 = "US2066",
    }
}

/// Controllers that share an instruction set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Hd44780,
    Ws0010,
    Us2066,
}

/// What the RS line selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Register {
    /// Instructions going in, the busy flag and address coming out.
    Command,
    Data,
}

impl Register {
    pub fn from_rs(high: bool) -> Self {
        if high { Self::Data } else { Self::Command }
    }

    pub fn rs(self) -> bool {
        self == Self::Data
    }
}

impl Controller {
    pub(crate) fn family(self) -> Family {
        match self {
            Self::Hd44780 | Self::Splc780d | Self::St7066u => Family::Hd44780,
            Self::Ws0010 => Family::Ws0010,
            Self::Us2066 => Family::Us2066,
        }
    }

    /// The buses that it can be driven on, the default first.
    pub fn buses(self) -> &'static [Bus] {
        use Bus::*;
        match self.family() {
            Family::Hd44780 => &[Motorola8, Motorola4, Pcf8574, Mcp23008],
            Family::Ws0010 => &[Motorola8, Motorola4, Intel8, Intel4, Spi, Pcf8574, Mcp23008],
            Family::Us2066 => &[Motorola8, Motorola4, Intel8, Intel4, Spi, I2c],
        }
    }

    /// Its character ROMs, the default first. On the OLEDs, the index is the value that selects one.
    pub fn roms(self) -> &'static [Rom] {
        match self.family() {
            Family::Hd44780 => &[Rom::A00, Rom::A02],
            Family::Ws0010 => &[Rom::EnglishJapanese, Rom::Western1, Rom::EnglishRussian, Rom::Western2],
            Family::Us2066 => &[Rom::A, Rom::B, Rom::C],
        }
    }

    /// Where `rom` stands in [`roms`](Self::roms).
    pub(crate) fn rom_index(self, rom: Rom) -> Result<u8> {
        let index = self.roms().iter().position(|&own| own == rom).ok_or_else(|| {
            let choices = list(self.roms().iter().map(|rom| rom.name()));
            invalid!("the {self} has no ROM {:?}; choose from {choices}", rom.name())
        })?;
        Ok(index as u8)
    }
}

impl std::str::FromStr for Rom {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::named::choose("ROM", text, &Rom::ALL, Rom::name)
    }
}
