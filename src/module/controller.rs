//! The controller chips.

use super::Bus;
use super::facts::{self, Facts, Family};
use crate::choices::{list, named_enum};
use crate::error::{Result, invalid};
use crate::font::Rom;

named_enum! {
    /// The chip on a module.
    #[non_exhaustive]
    pub enum Controller as "controller" {
        Hd44780 = "HD44780",
        Splc780d = "SPLC780D",
        St7066u = "ST7066U",
        Ws0010 = "WS0010",
        Us2066 = "US2066",
        /// The ST7032i.
        St7032 = "ST7032",
        /// The ST7036i.
        St7036 = "ST7036",
        Aip31068 = "AiP31068",
    }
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
    pub(crate) fn facts(self) -> &'static Facts {
        match self {
            Self::Hd44780 => &facts::HD44780,
            Self::Splc780d => &facts::SPLC780D,
            Self::St7066u => &facts::ST7066U,
            Self::Ws0010 => &facts::WS0010,
            Self::Us2066 => &facts::US2066,
            Self::St7032 => &facts::ST7032,
            Self::St7036 => &facts::ST7036,
            Self::Aip31068 => &facts::AIP31068,
        }
    }

    pub(crate) fn family(self) -> Family {
        self.facts().family
    }

    /// The buses that it can be driven on, the default first.
    pub fn buses(self) -> &'static [Bus] {
        self.facts().buses
    }

    /// Its character ROMs, the default first. On the OLEDs, the index is the value that selects one.
    pub fn roms(self) -> &'static [Rom] {
        self.facts().roms
    }

    /// Its ROM called `name`. The error lists only its own.
    pub fn rom(self, name: &str) -> Result<Rom> {
        crate::choices::choose(&format!("{self} ROM"), name, self.roms(), Rom::name)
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
        crate::choices::choose("ROM", text, &Rom::ALL, Rom::name)
    }
}
