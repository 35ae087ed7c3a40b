//! The module's signals, and the pins that carry them.

use std::fmt;

use crate::choices::named_enum;
use crate::error::{Error, Result, invalid};

named_enum! {
    /// A line of the module.
    pub enum Signal as "signal" {
        Db0 = "db0",
        Db1 = "db1",
        Db2 = "db2",
        Db3 = "db3",
        Db4 = "db4",
        Db5 = "db5",
        Db6 = "db6",
        Db7 = "db7",
        /// Register select, also called D/C.
        Rs = "rs",
        /// R/W, or /WR on an 8080 bus.
        Rw = "rw",
        /// E, or /RD on an 8080 bus.
        E = "e",
        /// Chip select, active low.
        Cs = "cs",
        /// Reset, active low.
        Res = "res",
        Sck = "sck",
        Mosi = "mosi",
        Miso = "miso",
        Scl = "scl",
        Sda = "sda",
        /// Whatever switches the backlight.
        Backlight = "backlight",
    }
}

impl Signal {
    /// DB0..DB7.
    pub(crate) fn data() -> &'static [Signal] {
        &Self::ALL[..8]
    }
}

/// A pin of the adapter or of a backpack's expander.
///
/// Parse one from `D4`, `AD4`, `BD4`, `C0`, `AC0`, `BC0`, `P3`, `GP3` or `Q3`. An MCP23017's `GPA0` to `GPB7` are
/// `P0` to `P15`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pin {
    /// 0..7 for D0..D7 or P0..P7, 8..15 for C0..C7 or P8..P15.
    index: u8,
    on_expander: bool,
}

impl Pin {
    pub(crate) const fn d(number: u8) -> Pin {
        Pin { index: number, on_expander: false }
    }

    pub(crate) const fn c(number: u8) -> Pin {
        Pin { index: 8 + number, on_expander: false }
    }

    pub(crate) const fn p(number: u8) -> Pin {
        Pin { index: number, on_expander: true }
    }

    /// D0..D7, then C0..C7.
    pub(crate) fn on_adapter() -> impl Iterator<Item = Pin> {
        (0..16).map(|index| Pin { index, on_expander: false })
    }

    pub(crate) const fn index(self) -> u8 {
        self.index
    }

    pub(crate) const fn mask(self) -> u16 {
        1 << self.index
    }

    /// The same, for a pin that has to be the adapter's.
    pub(crate) fn adapter_mask(self) -> Result<u16> {
        if self.on_expander {
            Err(invalid!("{self} is not on the adapter; use D0..D7 or C0..C7"))
        } else {
            Ok(self.mask())
        }
    }

    pub(crate) const fn on_expander(self) -> bool {
        self.on_expander
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&match (self.on_expander, self.index) {
            (true, number) => format!("P{number}"),
            (false, number @ 0..8) => format!("D{number}"),
            (false, index) => format!("C{}", index - 8),
        })
    }
}

impl std::str::FromStr for Pin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Pin> {
        let name = text.trim().to_ascii_uppercase();
        let (port, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        match (port, digits.parse()) {
            ("D" | "AD" | "ADBUS" | "BD" | "BDBUS", Ok(number @ 0..8)) => Some(Pin::d(number)),
            ("C" | "AC" | "ACBUS" | "BC" | "BCBUS", Ok(number @ 0..8)) => Some(Pin::c(number)),
            ("P", Ok(number @ 0..16)) | ("GP" | "GPA" | "Q", Ok(number @ 0..8)) => Some(Pin::p(number)),
            ("GPB", Ok(number @ 0..8)) => Some(Pin::p(8 + number)),
            _ => None,
        }
        .ok_or_else(|| invalid!("unknown pin {text:?}; use D0..D7 or C0..C7 on the adapter, or P0..P7 on a backpack"))
    }
}
