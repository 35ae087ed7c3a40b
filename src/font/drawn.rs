//! Dots to load into CGRAM for characters that the ROM in use lacks.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::look_alike::usual_form;
use super::{Dots, Rom, sheet};

const SHEETS: [&str; 4] = [
    include_str!("glyphs/latin.txt"),
    include_str!("glyphs/greek-cyrillic.txt"),
    include_str!("glyphs/symbols.txt"),
    include_str!("glyphs/blocks.txt"),
];

/// The ROMs that lend what the sheets leave out, best first. A02 is last because it stands one row too low.
const LENDERS: [Rom; 9] = [
    Rom::A00,
    Rom::A,
    Rom::C,
    Rom::B,
    Rom::EnglishRussian,
    Rom::Western2,
    Rom::Western1,
    Rom::EnglishJapanese,
    Rom::A02,
];

const CGRAM_ROWS: usize = 8;

/// Holds only the usual form of each group of look-alikes.
#[derive(Default)]
struct Font {
    dots: HashMap<char, Dots>,
    characters: HashMap<Dots, char>,
}

static FONT: LazyLock<Font> = LazyLock::new(|| {
    let own = SHEETS.into_iter().flat_map(sheet::parse).map(|glyph| (glyph.character, glyph.dots));
    let lent = LENDERS.into_iter().flat_map(|rom| (0..=u8::MAX).map(move |code| (rom.character(code), rom.dots(code))));
    let mut font = Font::default();
    for (character, mut dots) in own.chain(lent) {
        let Some(character) = character.map(usual_form).filter(|usual| !font.dots.contains_key(usual)) else {
            continue;
        };
        dots[CGRAM_ROWS..].fill(0);
        font.dots.insert(character, dots);
        font.characters.entry(dots).or_insert(character);
    }
    font
});

/// The 5x8 dots of `character`, with capitals standing on the seventh row as they do in ROM A00.
pub fn drawn(character: char) -> Option<Dots> {
    FONT.dots.get(&usual_form(character)).copied()
}

/// The character that is [`drawn`] with these dots; the most usual one, if there are several.
pub fn recognise(dots: &Dots) -> Option<char> {
    FONT.characters.get(dots).copied()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::{look_same, sheet::BLANK};

    fn promised() -> impl Iterator<Item = char> {
        let ranges = [' '..='~', '\u{A0}'..='\u{17F}', 'Ά'..='Ά', 'Έ'..='Ί', 'Ό'..='Ό', 'Ύ'..='Ρ', 'Σ'..='ώ'];
        let more_ranges = ['\u{400}'..='\u{45F}', '⁴'..='ⁿ', '₀'..='₎', '←'..='↙', '\u{2580}'..='\u{259F}'];
        let signs = "Ґґ⁰€₹₽₩₺₴≤≥≠≈√∞∑∏∫∂∆‰℃℉ℓ…•✓✗♥─│┌┐└┘├┤┬┴┼🮂⚌";
        let held = Rom::ALL.into_iter().flat_map(|rom| (0..=u8::MAX).filter_map(move |code| rom.character(code)));
        ranges.into_iter().chain(more_ranges).flatten().chain(signs.chars()).chain(held)
    }

    #[test]
    fn every_promised_character_fits_a_slot() {
        for character in promised() {
            let dots = drawn(character).unwrap_or_else(|| panic!("{character} is not drawn"));
            assert_eq!(dots[CGRAM_ROWS..], [0; 3], "{character}");
            assert_eq!(dots == BLANK, character.is_whitespace(), "{character}");
        }
    }

    #[test]
    fn only_look_alikes_share_dots() {
        let confused: Vec<_> = promised()
            .chain(FONT.dots.keys().copied())
            .map(|character| (character, drawn(character).and_then(|dots| recognise(&dots))))
            .filter(|&(character, read)| !read.is_some_and(|read| look_same(character, read)))
            .collect();
        assert_eq!(confused, []);
    }

    #[test]
    fn the_usual_look_alike_is_recognised() {
        assert_eq!(recognise(&drawn('\u{410}').unwrap()), Some('A'));
        assert_eq!(recognise(&BLANK), Some(' '));
        assert_eq!(recognise(&[1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 0]), None);
    }

    #[test]
    fn letters_stand_on_one_baseline() {
        let hanging = "ÇĄĘĢĮĶĻŅŊŖŞŢŲДЦЩЂЏ";
        let capitals = ('A'..='\u{17F}').chain('Ά'..='Ϋ').chain('Ѐ'..='Я').filter(|letter| letter.is_uppercase());
        for letter in capitals.chain("àéîõüćěłńřšůžабвгжиαεπσω".chars()).filter(|&letter| !hanging.contains(letter))
        {
            let lowest_row = drawn(letter).unwrap().iter().rposition(|&row| row != 0);
            assert_eq!(lowest_row, Some(6), "{letter}");
        }
    }

    #[test]
    fn blocks_grow_a_dot_at_a_time() {
        for (block, columns) in "▏▎▍▌▋▊▉█".chars().zip([1, 1, 2, 3, 3, 4, 4, 5]) {
            assert_eq!(drawn(block).unwrap()[..8], [0x1F ^ (0x1F >> columns); 8], "{block}");
        }
        for (block, height) in ('▁'..='█').zip(1..) {
            let expected: [u8; 8] = std::array::from_fn(|row| if row >= 8 - height { 0x1F } else { 0 });
            assert_eq!(drawn(block).unwrap()[..8], expected, "{block}");
        }
    }

    #[test]
    fn unknown_characters_are_not_drawn() {
        for character in ['\u{FFFD}', '\0', '\n', '語', '😀'] {
            assert_eq!(drawn(character), None, "{character:?}");
        }
    }
}
