//! Cutting a row short without leaving part of a number to be read as the whole.

use std::ops::Range;

/// What can stand between two digits of one number. Where one starts another, the longer comes first.
const JOINTS: [&str; 18] =
    [".e-", ".e+", "e-", "e+", "E-", "E+", "e−", "^-", "e", "E", ".", ",", "_", "'", "^", "⁻", "⁺", "×"];

/// What the `big_digits` widget draws with, in figures three cells wide.
const BIG_STROKES: [char; 6] = ['█', '🮂', '▂', '⚌', '▄', '▀'];
const BIG_DIGIT_CELLS: usize = 3;

fn starts_with(text: &[char], prefix: &str) -> bool {
    text.iter().copied().take(prefix.chars().count()).eq(prefix.chars())
}

/// How many cells the number at the start of `text` takes, sign and exponent included. It is 0 if there is none.
fn number_length(text: &[char]) -> usize {
    let sign = usize::from(matches!(text.first(), Some('-' | '+' | '−')));
    let is_hexadecimal = starts_with(&text[sign..], "0x") && text.get(sign + 2).is_some_and(char::is_ascii_hexdigit);
    let is_digit = |cell: &&char| cell.is_numeric() || (is_hexadecimal && cell.is_ascii_hexdigit());
    let mut next = sign + if is_hexadecimal { 2 } else { usize::from(text.get(sign) == Some(&'.')) };
    let mut length = 0;
    while let digits @ 1.. = text[next..].iter().take_while(is_digit).count() {
        length = next + digits;
        let joint = JOINTS.iter().find(|joint| starts_with(&text[length..], joint));
        next = length + joint.map_or(0, |joint| joint.chars().count());
    }
    length
}

/// The same for one row of big digits: two or more short runs of strokes. A bar or a chart is one long run.
fn big_number_length(text: &[char]) -> usize {
    let (mut runs, mut length, mut next) = (0, 0, 0);
    while let strokes @ 1..=BIG_DIGIT_CELLS = text[next..].iter().take_while(|cell| BIG_STROKES.contains(cell)).count()
    {
        (runs, length) = (runs + 1, next + strokes);
        next = length + text[length..].iter().take_while(|cell| matches!(cell, ' ' | '.')).count();
    }
    if runs > 1 { length } else { 0 }
}

/// The number that a cut after `width` cells would go through.
pub(super) fn number_across(text: &[char], width: usize) -> Option<Range<usize>> {
    let mut start = 0;
    while start < width.min(text.len()) {
        // After a letter or a digit, a dash is a hyphen and a point is a full stop.
        let is_punctuation = !text[start].is_numeric() && start > 0 && text[start - 1].is_alphanumeric();
        let end = start
            + match &text[start..] {
                rest if BIG_STROKES.contains(&rest[0]) => big_number_length(rest),
                _ if is_punctuation => 0,
                rest => number_length(rest),
            };
        if end > width {
            return Some(start..end);
        }
        start = end.max(start + 1);
    }
    None
}

pub(super) fn trimmed(text: &[char]) -> &[char] {
    &text[..text.iter().rposition(|&cell| cell != ' ').map_or(0, |last| last + 1)]
}

/// At most `width` cells of `text`, leaving out the whole of a number that would be cut.
pub(super) fn shortened(text: &[char], width: usize) -> &[char] {
    trimmed(&text[..number_across(text, width).map_or(width.min(text.len()), |number| number.start)])
}

/// `width` cells, at least one, of a `text` that is longer. A cut number is `#`s, and other text ends in `→`.
pub(super) fn marked(text: &[char], width: usize) -> Vec<char> {
    let mut cells = text[..width].to_vec();
    if let Some(number) = number_across(text, width) {
        cells[number.start..].fill('#');
        return cells;
    }
    // The arrow itself may cover a number's last digit.
    if let Some(number) = number_across(text, width - 1) {
        cells[number.start..].fill('#');
    }
    cells[width - 1] = '→';
    cells
}
