//! The picture of a WS0010 in graphic mode, and the screen that shows one.

use super::alphabet::Cell;
use super::value::{BLANK, CursorStyle, Screen};
use crate::font::{self, Dots};

/// Two bands of eight dots, each a byte for a column with bit 0 on top.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Bitmap(pub [[u8; Bitmap::COLUMNS]; 2]);

impl Bitmap {
    pub const COLUMNS: usize = 100;
    pub const DARK: Bitmap = Bitmap([[0; Bitmap::COLUMNS]; 2]);

    /// The dots that fall on one cell of the glass.
    fn cell(&self, row: usize, column: usize) -> Dots {
        let mut dots = Dots::default();
        let columns = self.0[row].as_chunks::<5>().0.get(column).copied().unwrap_or_default();
        for (y, bits) in dots.iter_mut().take(8).enumerate() {
            *bits = columns.iter().fold(0, |bits, byte| bits << 1 | byte >> y & 1);
        }
        dots
    }
}

impl Screen {
    /// This screen with `bitmap` in the place of its text. A cell whose dots are a character's reads as that one.
    pub(crate) fn showing(self, bitmap: &Bitmap) -> Screen {
        let font = self.alphabet.font;
        let rom: Vec<(u8, Dots)> = (0x21..=0xFF).map(|code| (code, font.dots(code, &[0; 64]))).collect();
        let cell = |dots: Dots| match rom.iter().find(|(_, own)| *own == dots) {
            _ if dots == BLANK.dots => BLANK,
            Some(&(code, _)) => Cell { code, dots, character: self.alphabet.name(code, &dots, None, None) },
            None => Cell { code: 0, dots, character: font::recognise(&dots).unwrap_or(char::REPLACEMENT_CHARACTER) },
        };
        let row = |row| (0..self.columns).map(|column| cell(bitmap.cell(row, column))).collect();
        let cells = (0..self.cells.len()).map(row).collect();
        Screen { cells, cursor: None, cursor_style: CursorStyle::None, is_graphic: true, ..self }
    }
}
