//! The last resort before `?`: one ASCII character that suggests the original.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::look_alike::usual_form;

/// Signs whose nearest form is a matter of shape, which Unicode does not record.
const BY_SHAPE: &[(&str, char)] = &[
    ("→⇒↦⇥▶≥»›≫", '>'),
    ("←⇐↤⇤◀≤«‹≪↵", '<'),
    ("↑⇑▲△ˆ", '^'),
    ("↓⇓▼▽✓√", 'v'),
    ("█▉▊▌▅▆▇▀▒▓■", '#'),
    ("▁▂▃▄‗", '_'),
    ("▎▍▐▕│┆¦", '|'),
    ("┄╴╶🮂¯", '-'),
    ("┌┐└┘├┤┬┴┼╭╮╯╰", '+'),
    ("≡⚌", '='),
    ("≈≃˜", '~'),
    ("•●★", '*'),
    ("·…｡", '.'),
    ("°○", 'o'),
    ("×✗", 'x'),
    ("÷╱", '/'),
    ("╲", '\\'),
    ("´", '\''),
    ("„", '"'),
    ("¡", '!'),
    ("µ", 'u'),
    ("℃", 'C'),
    ("℉", 'F'),
    ("€", 'E'),
    ("£", 'L'),
    ("¥", 'Y'),
    ("¢©", 'c'),
];

/// The stroke that makes `≠` of `=`. Without it the sign would say the opposite.
const NEGATION: char = '\u{338}';

/// The nearest printable ASCII character, or `None` if there is none or it would mislead, as `1` for `½` would.
pub fn plain_form(character: char) -> Option<char> {
    let character = usual_form(character);
    by_shape(character).or_else(|| undecorated(character)).or_else(|| transliterated(character))
}

fn by_shape(character: char) -> Option<char> {
    BY_SHAPE.iter().find(|(signs, _)| signs.contains(character)).map(|&(_, plain)| plain)
}

/// Strips accents and styles such as superscript.
fn undecorated(character: char) -> Option<char> {
    let mut parts = character.nfkd().filter(|&part| part == NEGATION || !is_combining_mark(part)).map(usual_form);
    let (Some(base), None) = (parts.next(), parts.next()) else { return None };
    // A free-standing accent decomposes to a space and a mark, yet is not blank.
    (base.is_ascii_graphic() || (base == ' ' && character.is_whitespace())).then_some(base)
}

/// Only for Latin, Greek and Cyrillic: in other scripts one letter says nothing of a syllable or a word.
fn transliterated(character: char) -> Option<char> {
    if !character.is_alphabetic() || !matches!(character, 'A'..='\u{52F}' | '\u{1E00}'..='\u{1FFF}') {
        return None;
    }
    deunicode::deunicode_char(character)?.chars().next().filter(char::is_ascii_graphic)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_fall_back_to_their_nearest_form() {
        let plain: Option<String> = "éÅłßøÆ²₃⁻→≤█\u{B5}\u{3BC}ЖΩℓ℃\u{A0}—".chars().map(plain_form).collect();
        assert_eq!(plain.as_deref(), Some("eAlsoA23-><#uuZOlC -"));
    }

    #[test]
    fn nothing_stands_for_what_it_would_misstate() {
        for character in "½≠≮±‰∞¨語ｶ😀\u{FFFD}\0\n\u{7F}\u{85}".chars() {
            assert_eq!(plain_form(character), None, "{character:?}");
        }
    }

    #[test]
    fn ascii_is_its_own_form() {
        for character in ' '..='~' {
            assert_eq!(plain_form(character), Some(character));
        }
    }

    #[test]
    fn every_latin_letter_has_a_form() {
        for letter in ('À'..='\u{17F}').filter(|letter| letter.is_alphabetic()) {
            assert!(plain_form(letter).is_some(), "{letter}");
        }
    }

    #[test]
    fn every_form_is_printable_ascii() {
        for plain in ('\0'..='\u{1FFFF}').filter_map(plain_form) {
            assert!(matches!(plain, ' '..='~'), "{plain:?}");
        }
    }
}
