//! Whether a screen shows some text. Characters that look the same count as the same.

use super::alphabet::Cell;
use super::value::{Screen, TAB_CELLS};
use crate::font::{self, Token};

impl Screen {
    /// All rows with newlines between them, each without its trailing blanks.
    pub fn text(&self) -> String {
        self.lines().iter().map(|line| line.trim_end_matches(' ')).collect::<Vec<_>>().join("\n")
    }

    /// Whether some row holds what looks like `text`. Text with newlines is looked for in [`text`](Self::text).
    pub fn contains(&self, text: &str) -> bool {
        let wanted = self.characters(text);
        let same = |cells: &[Cell]| cells.iter().zip(&wanted).all(|(cell, &each)| self.alphabet.looks_like(cell, each));
        match wanted.len() {
            0 => true,
            _ if wanted.contains(&'\n') => self.text().contains(text),
            length => self.rows().any(|row| row.windows(length).any(same)),
        }
    }

    /// Whether the text looks as `lines` would, trailing blanks and trailing blank rows aside.
    pub fn matches(&self, lines: &[impl AsRef<str>]) -> bool {
        self.mismatches(lines).is_empty()
    }

    /// The row and column of each cell that does not look as `lines` would. Some may lie off the screen.
    pub fn mismatches(&self, lines: &[impl AsRef<str>]) -> Vec<(usize, usize)> {
        let rows: Vec<&[Cell]> = self.rows().collect();
        let mut differing = vec![];
        for row in 0..rows.len().max(lines.len()) {
            let cells = rows.get(row).copied().unwrap_or_default();
            let expected = self.characters(lines.get(row).map_or("", AsRef::as_ref));
            for column in 0..cells.len().max(expected.len()) {
                let character = expected.get(column).copied().unwrap_or(' ');
                let same = match cells.get(column) {
                    Some(cell) => self.alphabet.looks_like(cell, character),
                    None => character == ' ',
                };
                differing.extend((!same).then_some((row, column)));
            }
        }
        differing
    }

    fn characters(&self, line: &str) -> Vec<char> {
        let mut characters = vec![];
        for token in font::tokens(line, |character| self.alphabet.glyphs.contains_key(&character)) {
            match token {
                Token::Cell(character) => characters.push(character),
                Token::Tab => characters.resize((characters.len() + 1).next_multiple_of(TAB_CELLS), ' '),
                // No cell holds a line break, so a line with one matches nothing.
                Token::Newline | Token::Return => characters.push('\n'),
                Token::Erase(_) => {}
            }
        }
        characters
    }
}
