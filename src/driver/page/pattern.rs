//! A user's glyph, from integers or from a drawing.

use crate::error::{Result, invalid};
use crate::font::Dots;

/// Bit 7 of a US2066 CGRAM row makes its lit dots blink.
const BLINKS: u8 = 0x80;

/// The dots of a glyph, top row first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern {
    rows: Vec<u8>,
    pub(crate) blinks: bool,
}

impl Pattern {
    /// One integer for each row, whose lowest bit is the rightmost dot.
    pub fn from_rows(rows: &[u8]) -> Pattern {
        Pattern { rows: rows.to_vec(), blinks: false }
    }

    /// Rows of `#` and `.`, with spaces or line breaks between them.
    pub fn from_drawing(drawing: &str) -> Result<Pattern> {
        let row = |text: &str| {
            if !matches!(text.len(), 5 | 6) || !text.bytes().all(|dot| matches!(dot, b'#' | b'.')) {
                let start: String = text.chars().take(12).collect();
                return Err(invalid!("{start:?} is no row of a glyph; write 5 dots, each # or . and never a space"));
            }
            Ok(text.bytes().fold(0, |bits, dot| bits << 1 | u8::from(dot == b'#')))
        };
        Ok(Pattern { rows: drawing.split_whitespace().map(row).collect::<Result<_>>()?, blinks: false })
    }

    /// The same dots, marked to blink while a US2066's [`glyph_blink`](super::Settings::glyph_blink) is on.
    pub fn blinking(self) -> Pattern {
        Pattern { blinks: true, ..self }
    }

    /// The dots, if they fit a cell that is `width` across and `tall` or not.
    pub(crate) fn fitted(&self, width: u8, tall: bool) -> Result<Dots> {
        let count = self.rows.len();
        if count != 8 && !(tall && matches!(count, 10 | 11)) {
            let choices = if tall { "8, 10 or 11" } else { "8, the cursor's row included" };
            return Err(invalid!("the glyph has {count} rows; give {choices}"));
        }
        if let Some(row) = self.rows.iter().position(|bits| bits >> width != 0) {
            return Err(invalid!("row {row} of the glyph is wider than {width} dots; give 0 to {}", (1 << width) - 1));
        }
        let mut dots = Dots::default();
        dots.iter_mut().zip(&self.rows).for_each(|(dots, bits)| *dots = bits | if self.blinks { BLINKS } else { 0 });
        Ok(dots)
    }
}
