//! Text to cells and cursor movements.

use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use super::narrow::narrow;

/// Normalising buffers its input, so only this much of a cluster is composed. Unicode's stream-safe text format
/// (UAX #15) allows 30 marks in a row, far more than any language uses.
const LONGEST_COMPOSED: usize = 32;

/// One step in writing text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token {
    /// A character that fills one cell.
    Cell(char),
    /// Move to the next tab stop.
    Tab,
    /// Move to the start of the next row.
    Newline,
    /// Move to the start of this row.
    Return,
    /// Blank part of this row.
    Erase(Erase),
}

/// The part of a row that `ESC [ K` blanks. The cursor's own cell is included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Erase {
    ToEnd,
    ToStart,
    Row,
}

/// Cuts `text` into cells and cursor movements, in linear time and constant memory.
///
/// | Input | Result |
/// |---|---|
/// | A grapheme cluster: a letter and its marks, or an emoji sequence | One cell, with its first character after NFC |
/// | Full-width katakana and ASCII | Half-width; a voiced kana takes two cells |
/// | CRLF, LF, VT, FF, NEL, line and paragraph separators | [`Token::Newline`] |
/// | CR alone, tab | [`Token::Return`], [`Token::Tab`] |
/// | `ESC [ K`, with or without 0, 1 or 2 | [`Token::Erase`] |
/// | Other escape sequences, other controls, zero-width characters, marks with no base | Nothing |
/// | Any character for which `has_glyph` is true | One cell with that character, whatever the rows above say |
pub fn tokens<'a>(text: &'a str, has_glyph: impl Fn(char) -> bool + 'a) -> impl Iterator<Item = Token> + 'a {
    Tokens { rest: text, cluster: "", voicing_mark: None, has_glyph }
}

/// The one character that `text` is after NFC, ignoring a trailing variation selector.
pub fn compose(text: &str) -> Option<char> {
    let base = text.strip_suffix(is_variation_selector).filter(|base| !base.is_empty()).unwrap_or(text);
    let mut composed = base.chars().take(LONGEST_COMPOSED).nfc();
    composed.next().filter(|_| composed.next().is_none())
}

struct Tokens<'a, F> {
    rest: &'a str,
    /// What is left of the current grapheme cluster. Keeping it means that no text is segmented twice.
    cluster: &'a str,
    /// The second cell of a voiced kana.
    voicing_mark: Option<char>,
    has_glyph: F,
}

impl<F: Fn(char) -> bool> Iterator for Tokens<'_, F> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        if let Some(mark) = self.voicing_mark.take() {
            return Some(Token::Cell(mark));
        }
        // Nothing can combine with an ASCII character that is followed by another.
        if let [byte @ b' '..=b'~', ..=0x7F, ..] = *self.rest.as_bytes()
            && self.cluster.is_empty()
        {
            self.rest = &self.rest[1..];
            return Some(Token::Cell(char::from(byte)));
        }
        self.next_by_cluster()
    }
}

impl<F: Fn(char) -> bool> Tokens<'_, F> {
    fn next_by_cluster(&mut self) -> Option<Token> {
        while self.cluster.is_empty() {
            let first = self.rest.chars().next()?;
            if takes_a_cell(first) {
                let length = self.rest.graphemes(true).next()?.len();
                (self.cluster, self.rest) = self.rest.split_at(length);
            } else {
                self.rest = &self.rest[first.len_utf8()..];
                if let Some(token) = self.act_on(first) {
                    return Some(token);
                }
            }
        }
        self.next_cell().map(Token::Cell)
    }

    /// What a character that takes no cell does, consuming the rest of any sequence that it starts.
    fn act_on(&mut self, character: char) -> Option<Token> {
        match character {
            _ if (self.has_glyph)(character) => Some(Token::Cell(character)),
            '\t' => Some(Token::Tab),
            '\r' if self.rest.starts_with('\n') && !(self.has_glyph)('\n') => None,
            '\r' => Some(Token::Return),
            '\n' | '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some(Token::Newline),
            '\u{1B}' => {
                let sequence = self.rest;
                self.rest = after_escape_sequence(sequence);
                match &sequence[..sequence.len() - self.rest.len()] {
                    "[K" | "[0K" => Some(Token::Erase(Erase::ToEnd)),
                    "[1K" => Some(Token::Erase(Erase::ToStart)),
                    "[2K" => Some(Token::Erase(Erase::Row)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Takes one cell from the cluster. That is all of it, unless a later character has dots of its own.
    fn next_cell(&mut self) -> Option<char> {
        let mut characters = self.cluster.char_indices();
        let (_, first) = characters.next()?;
        let next_cell = characters.find(|&(_, later)| matches!(later, 'ﾞ' | 'ﾟ') || (self.has_glyph)(later));
        let (cell, rest) = self.cluster.split_at(next_cell.map_or(self.cluster.len(), |(index, _)| index));
        self.cluster = rest;

        if cell.len() == first.len_utf8() && (self.has_glyph)(first) {
            return Some(first);
        }
        let composed = cell.chars().take(LONGEST_COMPOSED).nfc().next()?;
        if (self.has_glyph)(composed) {
            return Some(composed);
        }
        let (character, voicing_mark) = narrow(composed);
        self.voicing_mark = voicing_mark;
        Some(character)
    }
}

fn takes_a_cell(character: char) -> bool {
    use GeneralCategory::{
        Control, EnclosingMark, Format, LineSeparator, NonspacingMark, ParagraphSeparator, SpacingMark,
    };
    // Line ends are common enough to skip the table. The Hangul fillers count as letters, but are invisible.
    !matches!(character, '\0'..' ' | '\u{115F}' | '\u{1160}' | '\u{3164}' | '\u{FFA0}')
        && !matches!(
            character.general_category(),
            Control | Format | LineSeparator | ParagraphSeparator | NonspacingMark | SpacingMark | EnclosingMark
        )
}

fn is_variation_selector(character: char) -> bool {
    matches!(character, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// Skips the ECMA-48 sequence whose ESC came just before `text`. A stray ESC swallows nothing.
fn after_escape_sequence(text: &str) -> &str {
    if let Some(sequence) = text.strip_prefix('[') {
        // Colours and cursor movements: parameters, then one final character.
        let end = sequence.trim_start_matches(|c| matches!(c, ' '..='?'));
        end.strip_prefix(|c| matches!(c, '@'..='~')).unwrap_or(end)
    } else if let Some(command) = text.strip_prefix(']') {
        // Titles and links end at BEL or at ESC \. Stopping at any control limits what an unfinished one hides.
        let end = command.trim_start_matches(|c: char| !c.is_control());
        end.strip_prefix('\u{7}').or_else(|| end.strip_prefix("\u{1B}\\")).unwrap_or(end)
    } else {
        // Terminfo's "reset attributes" also selects the ASCII character set.
        text.strip_prefix("(B").unwrap_or(text)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::font::Rom;

    /// The tokens of `text`, with movements written as `⇥`, `¶` and `⇤`.
    fn spelled_with(text: &str, defined: &str) -> String {
        let spell = |token| match token {
            Token::Cell(character) => character,
            Token::Tab => '⇥',
            Token::Newline => '¶',
            Token::Return => '⇤',
            Token::Erase(_) => '⌫',
        };
        tokens(text, |character| defined.contains(character)).map(spell).collect()
    }

    fn spelled(text: &str) -> String {
        spelled_with(text, "")
    }

    #[test]
    fn controls_move_the_cursor_or_vanish() {
        assert_eq!(spelled("a\r\nb\rc\n\td\r\r\n"), "a¶b⇤c¶⇥d⇤¶");
        assert_eq!(spelled("\u{B}\u{C}\u{85}\u{2028}\u{2029}"), "¶¶¶¶¶");
        assert_eq!(spelled("a\0\u{1}\u{8}\u{7F}\u{9B}b"), "ab");
    }

    #[test]
    fn escape_sequences_vanish() {
        assert_eq!(spelled("\x1b[1;31mred\x1b(B\x1b[m\x1b[A\x1b[?25l!"), "red!");
        assert_eq!(spelled("\x1b]0;title\x07a\x1b]8;;link\x1b\\b"), "ab");
        assert_eq!(spelled("a\x1bb\x1b[12\nc\x1b]unfinished\nd\x1b["), "ab¶c¶d");
    }

    #[test]
    fn a_cluster_is_one_cell() {
        assert_eq!(spelled("Gro\u{308}ße \u{2126} x\u{304}"), "Größe \u{3A9} x");
        assert_eq!(spelled("👩\u{200D}🔬👍🏽🇩🇪🇫🇷♥\u{FE0F}1\u{FE0F}\u{20E3}"), "👩👍🇩🇫♥1");
        assert_eq!(spelled("\u{301}\u{FEFF}a\u{200B}\u{AD}\u{200D}b\u{600}1\u{3164}"), "ab1");
    }

    #[test]
    fn full_width_becomes_half_width() {
        assert_eq!(spelled("「データ・パス」、ヴ。"), "｢ﾃﾞｰﾀ･ﾊﾟｽ｣､ｳﾞ｡");
        assert_eq!(spelled("カ\u{3099}ヶ゛"), "ｶﾞｹﾞ");
        assert_eq!(spelled("Ａｚ１\u{3000}～￥が語"), "Az1 ~¥が語");
    }

    #[test]
    fn defined_characters_pass_unchanged() {
        assert_eq!(spelled_with("a\0\tガカ\u{3099}Ａ\x1b[m", "\0\tガＡ\x1b"), "a\0\tガガＡ\x1b[m");
        assert_eq!(spelled_with("\r\nx\u{304}\u{2126}", "\n\u{304}\u{2126}"), "⇤\nx\u{304}\u{2126}");
        assert_eq!(spelled_with("e\u{301}", "e"), "é");
    }

    #[test]
    fn rom_characters_survive_alone_and_after_others() {
        for character in Rom::ALL.into_iter().flat_map(|rom| (0..=u8::MAX).filter_map(move |code| rom.character(code)))
        {
            for text in [format!("{character}"), format!("a{character}ｶ{character}{character}")] {
                assert_eq!(spelled(&text), text);
            }
        }
    }

    #[test]
    fn long_runs_take_linear_time() {
        const RUN: usize = 200_000;
        for (unit, cells) in [("\u{301}", 0), ("ﾞ", RUN), ("🇩🇪", RUN), ("\u{200D}", 0), ("\x1b]", 0), ("👩\u{200D}", 1)]
        {
            let text = format!("a{}", unit.repeat(RUN));
            assert_eq!(tokens(&text, |_| false).count(), 1 + cells, "{unit:?}");
        }
    }

    #[test]
    fn compose_accepts_exactly_one_character() {
        for (text, character) in [("a", 'a'), ("e\u{301}", 'é'), ("♥\u{FE0F}", '♥'), ("\0", '\0'), ("カ\u{3099}", 'ガ')]
        {
            assert_eq!(compose(text), Some(character));
        }
        for text in ["", "ab", "x\u{304}", "🇩🇪", "\r\n"] {
            assert_eq!(compose(text), None, "{text:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

        #[test]
        fn composed_and_decomposed_text_agree(
            text in "([ -~]|[À-ѯ]|[\u{300}-\u{345}]|[ぁ-ー]|[가-갛]|[←-⋿]|[\t\r\n\u{200D}ﾞ]){0,12}",
        ) {
            prop_assert_eq!(spelled(&text.nfd().collect::<String>()), spelled(&text));
            prop_assert_eq!(spelled(&text.nfc().collect::<String>()), spelled(&text));
        }

        #[test]
        fn no_cell_holds_a_control(text in prop::collection::vec(any::<char>(), 0..24)) {
            prop_assert!(!spelled(&String::from_iter(text)).contains(char::is_control));
        }
    }
}
