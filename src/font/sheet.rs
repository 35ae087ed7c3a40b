//! The text format of `roms/` and `glyphs/`: pictures of glyphs, side by side.
//!
//! ```text
//! 40: @      A      U+05D0 (g)    other  blank  cgram
//!     .###.  .###.  #...#  .....  ..#..  .....  .....
//!     #...#  #...#  .#..#  .....  .###.  .....  .....
//! ```
//!
//! A strip is a line of labels, then a line for each row of dots. An empty line ends it, and `//` starts a comment
//! line. In a ROM, the margin holds the code of the strip's first glyph, in hexadecimal.
//!
//! | Label | Meaning |
//! |---|---|
//! | `A`, `U+05D0` | That character. The long form is for those that would upset the columns in an editor. |
//! | `(g)` | A second copy of a character; text is encoded with the other one |
//! | `other` | A shape that is no one character |
//! | `blank` | No dots |
//! | `cgram` | The code shows CGRAM |

/// The dots of one cell: rows top first, with `0x10` the leftmost dot. Only tall ROM glyphs reach below the eighth row.
pub type Dots = [u8; 11];

pub(super) const BLANK: Dots = [0; 11];

const MARGIN: usize = 4;
const GLYPH_WIDTH: usize = 5;
const GLYPH_PITCH: usize = 7;

/// One picture in a sheet.
pub(super) struct Glyph {
    /// Its code, if the sheet is a ROM.
    pub code: Option<u8>,
    pub character: Option<char>,
    /// Whether another code is the better way to show `character`.
    pub is_spare: bool,
    pub dots: Dots,
}

/// Every glyph in `sheet`, in reading order.
pub(super) fn parse(sheet: &str) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let mut lines = sheet.lines().filter(|line| !line.starts_with("//"));
    while let Some(heading) = lines.find(|line| !line.is_empty()) {
        let (margin, labels) = heading.split_at_checked(MARGIN).unwrap_or_default();
        let first_code = u8::from_str_radix(margin.trim_end_matches([':', ' ']), 16).ok();
        let strip_start = glyphs.len();
        for (label, offset) in labels.split_ascii_whitespace().zip(0..) {
            glyphs.push(labelled(label, first_code.map(|code| code + offset)));
        }
        for (row, line) in lines.by_ref().take_while(|line| !line.is_empty()).enumerate() {
            for (glyph, picture) in glyphs[strip_start..].iter_mut().zip(line.as_bytes()[MARGIN..].chunks(GLYPH_PITCH))
            {
                glyph.dots[row] = picture[..GLYPH_WIDTH].iter().fold(0, |bits, &dot| bits << 1 | u8::from(dot == b'#'));
            }
        }
    }
    glyphs
}

fn labelled(label: &str, code: Option<u8>) -> Glyph {
    let (character, is_spare) = match label {
        "cgram" | "other" => (None, false),
        "blank" => (Some(' '), true),
        _ => match label.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(copied) => (named(copied), true),
            None => (named(label), false),
        },
    };
    Glyph { code, character, is_spare, dots: BLANK }
}

fn named(label: &str) -> Option<char> {
    match label.strip_prefix("U+") {
        Some(digits) => u32::from_str_radix(digits, 16).ok().and_then(char::from_u32),
        None => label.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_label_is_read_with_either_line_ending() {
        let sheet =
            "// note\n\nFA: (      (()    U+05D0 other  blank  cgram\n    #....  ....#  .###.  #####  .....  .....\n";
        let expected = [
            (Some(0xFA), Some('('), false, 0x10),
            (Some(0xFB), Some('('), true, 0x01),
            (Some(0xFC), Some('\u{5D0}'), false, 0x0E),
            (Some(0xFD), None, false, 0x1F),
            (Some(0xFE), Some(' '), true, 0),
            (Some(0xFF), None, false, 0),
        ];
        for sheet in [sheet.to_owned(), sheet.replace('\n', "\r\n")] {
            let read: Vec<_> = parse(&sheet).iter().map(|g| (g.code, g.character, g.is_spare, g.dots[0])).collect();
            assert_eq!(read, expected);
        }
    }
}
