//! The nine character ROMs: what each code shows, and which code shows a character.

use std::sync::OnceLock;

use super::look_alike::look_alikes;
use super::sheet::{self, BLANK, Dots};

/// A controller's built-in character table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rom {
    /// HD44780 and its clones: ASCII, katakana and some Greek.
    A00,
    /// HD44780 and its clones: ASCII, most of Latin-1 and Cyrillic capitals.
    A02,
    /// WS0010: as A00, with Hebrew.
    EnglishJapanese,
    /// WS0010: ASCII, accented letters and fractions.
    Western1,
    /// WS0010: ASCII, Cyrillic and accented letters.
    EnglishRussian,
    /// WS0010: ASCII, accented letters, Greek and maths.
    Western2,
    /// US2066: the GSM alphabet, Czech and superscripts.
    A,
    /// US2066: ASCII, Latin-1 letters, central European and Cyrillic capitals.
    B,
    /// US2066, ST7032 and ST7036: ASCII, accented letters, katakana and maths.
    C,
}

impl Rom {
    /// Every ROM, grouped by controller.
    pub const ALL: [Rom; 9] = [
        Rom::A00,
        Rom::A02,
        Rom::EnglishJapanese,
        Rom::Western1,
        Rom::EnglishRussian,
        Rom::Western2,
        Rom::A,
        Rom::B,
        Rom::C,
    ];

    /// The name that users choose it by.
    pub fn name(self) -> &'static str {
        match self {
            Rom::A00 => "a00",
            Rom::A02 => "a02",
            Rom::EnglishJapanese => "english-japanese",
            Rom::Western1 => "western-1",
            Rom::EnglishRussian => "english-russian",
            Rom::Western2 => "western-2",
            Rom::A => "a",
            Rom::B => "b",
            Rom::C => "c",
        }
    }

    /// The dots at `code`; blank where the ROM has nothing.
    pub fn dots(self, code: u8) -> Dots {
        self.table().dots[usize::from(code)]
    }

    /// The dots at `code` as a chip that copies the ROM draws them. By their sheets, the SPLC780D and the ST7066U take
    /// six of A00's from the WS0010, and the ST7032 and ST7036 have four of their own in C.
    pub(crate) fn clone_dots(self, code: u8) -> Dots {
        match (self, code) {
            (Rom::A00, 0x37 | 0x5B | 0x77 | 0xAA | 0xF5 | 0xFD) => Rom::EnglishJapanese.dots(code),
            (Rom::C, 0x61) => padded([0x00, 0x00, 0x0E, 0x01, 0x0F, 0x11, 0x0F]),
            (Rom::C, 0x92) => padded([0x0F, 0x14, 0x14, 0x1F, 0x14, 0x14, 0x17]),
            (Rom::C, 0xF9) => padded([0x02, 0x04, 0x08, 0x04, 0x02, 0x00, 0x1F]),
            (Rom::C, 0xFA) => padded([0x08, 0x04, 0x02, 0x04, 0x08, 0x00, 0x1F]),
            _ => self.dots(code),
        }
    }

    /// The character at `code`: a space if it is blank, `None` if it is CGRAM or a shape that is no one character.
    pub fn character(self, code: u8) -> Option<char> {
        self.table().characters[usize::from(code)]
    }

    /// The code that shows `character`, or failing that one that looks the same.
    ///
    /// Codes below `lowest_code` are taken by CGRAM, and are never returned.
    #[inline]
    pub fn code(self, character: char, lowest_code: u8) -> Option<u8> {
        let table = self.table();
        match table.ascii.get(character as usize) {
            Some(&Some(code)) if code >= lowest_code => Some(code),
            _ => table.search(character, lowest_code),
        }
    }

    #[inline]
    fn table(self) -> &'static Table {
        static TABLES: [OnceLock<Box<Table>>; Rom::ALL.len()] = [const { OnceLock::new() }; Rom::ALL.len()];
        TABLES[self as usize].get_or_init(|| Box::new(Table::parse(self.sheet())))
    }

    fn sheet(self) -> &'static str {
        match self {
            Rom::A00 => include_str!("roms/a00.txt"),
            Rom::A02 => include_str!("roms/a02.txt"),
            Rom::EnglishJapanese => include_str!("roms/english-japanese.txt"),
            Rom::Western1 => include_str!("roms/western-1.txt"),
            Rom::EnglishRussian => include_str!("roms/english-russian.txt"),
            Rom::Western2 => include_str!("roms/western-2.txt"),
            Rom::A => include_str!("roms/a.txt"),
            Rom::B => include_str!("roms/b.txt"),
            Rom::C => include_str!("roms/c.txt"),
        }
    }
}

fn padded(rows: [u8; 7]) -> Dots {
    std::array::from_fn(|row| rows.get(row).copied().unwrap_or(0))
}

struct Table {
    dots: [Dots; 256],
    characters: [Option<char>; 256],
    ascii: [Option<u8>; 128],
    /// Sorted by character, then with the preferred code first.
    codes: Vec<(char, u8)>,
}

impl Table {
    fn parse(sheet: &str) -> Table {
        let mut table = Table { dots: [BLANK; 256], characters: [None; 256], ascii: [None; 128], codes: Vec::new() };
        let mut glyphs = sheet::parse(sheet);
        glyphs.sort_by_key(|glyph| (glyph.character, glyph.is_spare));
        for glyph in glyphs {
            let Some(code) = glyph.code else { continue };
            table.dots[usize::from(code)] = glyph.dots;
            table.characters[usize::from(code)] = glyph.character;
            table.codes.extend(glyph.character.map(|character| (character, code)));
        }
        table.ascii = std::array::from_fn(|ascii| table.own_code(char::from(ascii as u8), 0));
        table
    }

    fn search(&self, character: char, lowest_code: u8) -> Option<u8> {
        let code_of = |candidate| self.own_code(candidate, lowest_code);
        code_of(character)
            .or_else(|| look_alikes(character).find_map(code_of))
            .or_else(|| stand_in(character).and_then(code_of))
    }

    fn own_code(&self, character: char, lowest_code: u8) -> Option<u8> {
        let first = self.codes.partition_point(|&(held, _)| held < character);
        let copies = self.codes[first..].iter().take_while(|&&(held, _)| held == character);
        copies.map(|&(_, code)| code).find(|&code| code >= lowest_code)
    }
}

/// A different character that customarily serves for this one, so that everyday text costs no CGRAM slot.
fn stand_in(character: char) -> Option<char> {
    match character {
        '°' | '˚' => Some('ﾟ'),
        'ß' => Some('β'),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_alikes_and_stand_ins_fill_gaps() {
        for (rom, character, code) in [
            (Rom::A00, '°', 0xDF),
            (Rom::A00, 'ß', 0xE2),
            (Rom::A00, '\u{B5}', 0xE4),
            (Rom::A00, '\u{2126}', 0xF4),
            (Rom::A00, '·', 0xA5),
            (Rom::A00, '\u{410}', 0x41),
            (Rom::A00, '\u{2212}', 0x2D),
            (Rom::A00, '\u{202F}', 0x20),
            (Rom::A00, '“', 0x22),
            (Rom::A02, '\u{3BC}', 0xB5),
            (Rom::A02, '\u{401}', 0xCB),
            (Rom::A02, '\u{413}', 0x92),
            (Rom::B, '\u{110}', 0xD0),
        ] {
            assert_eq!(rom.code(character, 16), Some(code), "{character} in {rom:?}");
        }
    }

    #[test]
    fn a_true_glyph_beats_its_substitutes() {
        assert_eq!(Rom::C.code('°', 8), Some(0xF2));
        assert_eq!(Rom::A02.code('“', 16), Some(0x12));
        assert_eq!(Rom::B.code('\u{410}', 8), Some(0x80));
    }

    #[test]
    fn ascii_that_a_rom_lacks_has_no_code() {
        assert_eq!(Rom::A00.code('\\', 16), None);
        assert_eq!(Rom::A00.code('~', 16), None);
        assert_eq!(Rom::A.code('`', 8), None);
        assert_eq!(Rom::C.code('\0', 0), None);
    }

    #[test]
    fn codes_taken_by_cgram_are_passed_over() {
        assert_eq!(Rom::C.code('∞', 0), Some(0x02));
        assert_eq!(Rom::C.code('∞', 6), None);
        assert_eq!(Rom::C.code('·', 8), Some(0x0D));
        assert_eq!(Rom::C.code('·', 16), Some(0xA5));
        assert_eq!(Rom::A.code('^', 0x20), None);
    }
}
