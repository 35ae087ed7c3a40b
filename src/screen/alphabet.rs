//! Between characters, codes and dots, for one ROM and the user's glyphs.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::font::{self, Dots, Rom};
use crate::module::Controller;

/// The user's own glyphs.
pub(crate) type Glyphs = Arc<BTreeMap<char, Dots>>;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub code: u8,
    pub dots: Dots,
    pub character: char,
}

/// How a controller turns codes into dots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Font {
    pub rom: Rom,
    /// Codes below this one come from CGRAM.
    pub lowest_rom_code: u8,
    /// The LCDs' 5x10 font, with four glyphs of 16 bytes in CGRAM.
    pub tall: bool,
    /// The bits of a CGRAM row that have an effect.
    pub row_mask: u8,
}

impl Font {
    /// Dot rows in a cell, the cursor's included.
    pub fn height(self) -> usize {
        if self.tall { 11 } else { 8 }
    }

    /// Where the rows of `code` start in CGRAM, if they come from there.
    pub fn cgram_address(self, code: u8) -> Option<u8> {
        (code < self.lowest_rom_code).then(|| (code & if self.tall { 6 } else { 7 }) * 8)
    }

    pub fn dots(self, code: u8, cgram: &[u8; 64]) -> Dots {
        match self.cgram_address(code) {
            Some(address) => self.fit(&cgram[address.into()..]),
            None => self.fit(&self.rom.dots(code)),
        }
    }

    /// The same on the glass of `controller`, which may draw some of the ROM in its own way.
    pub(super) fn shown_dots(self, code: u8, cgram: &[u8; 64], controller: Controller) -> Dots {
        match self.cgram_address(code) {
            None if controller.facts().has_clone_dots => self.fit(&self.rom.clone_dots(code)),
            _ => self.dots(code, cgram),
        }
    }

    /// `rows` without the dots that a cell cannot show.
    fn fit(self, rows: &[u8]) -> Dots {
        let mut dots = Dots::default();
        dots[..self.height()].iter_mut().zip(rows).for_each(|(row, bits)| *row = bits & self.row_mask);
        dots
    }
}

/// Names for what is in DDRAM. They choose among characters that look the same, and never change a look.
#[derive(Debug, Clone)]
pub(crate) struct Legend {
    pub glyphs: Glyphs,
    /// The character that the user put at each address. Those of a 40x4's second chip start at 0x80.
    pub typed: [Option<char>; 256],
}

impl Default for Legend {
    fn default() -> Legend {
        Legend { glyphs: Glyphs::default(), typed: [None; 256] }
    }
}

/// How a character gets onto the glass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    InRom(u8),
    Drawn(Dots),
}

#[derive(Debug, Clone)]
pub(crate) struct Alphabet {
    pub font: Font,
    pub glyphs: Glyphs,
}

/// The katakana mark that stands in for a degree sign.
const HANDAKUTEN: char = 'ﾟ';

impl Alphabet {
    /// The user's glyph, else the ROM's, else a drawn one.
    #[inline]
    pub fn shape(&self, character: char) -> Option<Shape> {
        if let Some(dots) = self.glyphs.get(&character) {
            return Some(Shape::Drawn(self.font.fit(dots)));
        }
        self.rom_code(character).map(Shape::InRom).or_else(|| font::drawn(character).map(Shape::Drawn))
    }

    #[inline]
    pub fn rom_code(&self, character: char) -> Option<u8> {
        self.font.rom.code(character, self.font.lowest_rom_code)
    }

    fn has_dots(&self, character: char, dots: &Dots) -> bool {
        match self.shape(character) {
            Some(Shape::InRom(code)) => {
                [Rom::dots, Rom::clone_dots].iter().any(|draw| self.font.fit(&draw(self.font.rom, code)) == *dots)
            }
            Some(Shape::Drawn(own)) => own == *dots,
            None => false,
        }
    }

    pub(super) fn looks_like(&self, cell: &Cell, character: char) -> bool {
        cell.character == character
            || self.has_dots(character, &cell.dots)
            || (!self.glyphs.contains_key(&character) && font::look_same(cell.character, character))
    }

    /// The character to call a cell by. `before` is the one to its left.
    pub(super) fn name(&self, code: u8, dots: &Dots, typed: Option<char>, before: Option<char>) -> char {
        if let Some(typed) = typed.filter(|&typed| self.has_dots(typed, dots)) {
            return typed;
        }
        let name = if code < self.font.lowest_rom_code {
            let own = self.glyphs.iter().find(|(_, own)| self.font.fit(*own) == *dots);
            own.map(|(&character, _)| character).or_else(|| font::recognise(dots))
        } else {
            self.font.rom.character(code)
        };
        match name {
            Some(HANDAKUTEN) if !matches!(before, Some('ﾊ'..='ﾎ')) && self.rom_code('°') == Some(code) => '°',
            name => name.unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }
}
