//! A row that is too long, and scrolls through its place.

use std::ops::Range;
use std::sync::Arc;

use super::cutting;

/// Blanks between the end of the text and its start.
const GAP_CELLS: usize = 3;
/// The start of the text stands for this many more steps, so that it can be read.
const PAUSE_STEPS: usize = 3;

#[derive(Clone, PartialEq)]
pub(super) struct Marquee {
    pub row: usize,
    pub columns: Range<usize>,
    text: Arc<[char]>,
    steps: usize,
}

impl Marquee {
    /// It goes on from where one of the `running` ones is, if that has the same place and text. Digits may differ, or
    /// a row with a live reading would never get past its start.
    pub fn new(row: usize, columns: Range<usize>, text: &[char], running: &[Marquee]) -> Marquee {
        let words = |cell: &&char| !cell.is_ascii_digit();
        let same = running.iter().find(|old| {
            (old.row, &old.columns) == (row, &columns) && old.text.iter().filter(words).eq(text.iter().filter(words))
        });
        Marquee { row, columns, text: text.into(), steps: same.map_or(0, |old| old.steps) }
    }

    pub fn step(&mut self) {
        self.steps = (self.steps + 1) % (self.text.len() + GAP_CELLS + PAUSE_STEPS);
    }

    pub fn in_view(&self) -> impl Iterator<Item = char> {
        let (first, length) = (self.steps.saturating_sub(PAUSE_STEPS), self.text.len() + GAP_CELLS);
        (first..first + self.columns.len()).map(move |index| self.text.get(index % length).copied().unwrap_or(' '))
    }

    /// What it leaves when it stops, since a frozen part of a number would mislead.
    pub fn at_rest(&self) -> Vec<char> {
        cutting::marked(&self.text, self.columns.len())
    }
}
