//! Groups of pins.

use super::Chips;
use crate::module::{Line, Pin, Signal, Wiring};

/// Some pins, and which of them are high.
#[derive(Clone, Copy)]
pub(super) struct Levels {
    pub mask: u16,
    pub high: u16,
}

/// The data lines that a parallel bus or a backpack has, each with its bit in the byte.
pub(super) struct DataLines {
    pub lines: Vec<(u8, Pin)>,
    /// On a 4-bit bus, the same lines as they carry the low half of a byte.
    pub low_half: Vec<(u8, Pin)>,
    pub mask: u16,
    /// The pin levels for each value of the low half of a byte, and of the high half.
    half_levels: [[u16; 16]; 2],
}

impl DataLines {
    pub fn new(wiring: &Wiring) -> DataLines {
        let wired = Signal::data().iter().filter_map(|&signal| Some((signal as u8, wiring.pin(signal)?)));
        let lines: Vec<_> = wired.collect();
        let low_half = lines.iter().map(|&(bit, pin)| (bit % 4, pin)).collect();
        let levels = |byte: usize| {
            lines.iter().fold(0, |levels, &(bit, pin)| levels | ((byte >> bit & 1) as u16) << pin.index())
        };
        let half_levels = [0, 4].map(|shift| std::array::from_fn(|half| levels(half << shift)));
        DataLines { mask: levels(0xFF), lines, low_half, half_levels }
    }

    /// The pin levels for `byte`. Four lines carry its high half.
    #[inline]
    pub fn levels(&self, byte: u8) -> u16 {
        self.half_levels[0][usize::from(byte & 0x0F)] | self.half_levels[1][usize::from(byte >> 4)]
    }
}

/// The E of each chip, and those that the next transfers pulse.
pub(super) struct Enables {
    each: [u16; 2],
    pub writing: u16,
    /// Never both, which would then fight over the data lines.
    pub reading: u16,
}

impl Enables {
    pub fn new(wiring: &Wiring) -> Enables {
        let each = [Line::E, Line::E2].map(|line| wiring.mask(line));
        Enables { each, writing: each[0], reading: each[0] }
    }

    pub fn all(&self) -> u16 {
        self.each[0] | self.each[1]
    }

    pub fn select(&mut self, chips: Chips) {
        self.reading = self.each[usize::from(chips == Chips::Second)];
        self.writing = if chips == Chips::Both { self.all() } else { self.reading };
    }
}
