//! Lines of text to rows of cells.

use super::area::{Area, ClipWarning};
use super::content::Page;
use super::cutting;
use super::style::{Align, Fit};
use crate::error::Result;
use crate::font::{self, Token};
use crate::screen::{Glyphs, TAB_CELLS};

/// A row is cut off here, which bounds the memory for any text. It would take 20 minutes to scroll that far.
const LONGEST_ROW: usize = 4096;

pub(super) fn tokens<'a>(text: &'a str, glyphs: &'a Glyphs) -> impl Iterator<Item = Token> + 'a {
    font::tokens(text, |character| glyphs.contains_key(&character))
}

pub(super) fn cells_to_tab_stop(column: usize) -> usize {
    TAB_CELLS - column % TAB_CELLS
}

/// Lines being broken into rows. A row that is not wrapped keeps the cells beyond its end.
struct Rows {
    /// Never empty. The last one is being filled.
    rows: Vec<Vec<char>>,
    area: Area,
    wraps: bool,
    /// The column from which tab stops are counted, as an offset to the left of the area.
    indent: usize,
    /// Spaces that would start a wrapped row are dropped.
    wrap_due: bool,
    has_lost_rows: bool,
}

impl Rows {
    fn new(area: Area, fit: Fit, indent: usize) -> Rows {
        let mut rows = Vec::with_capacity(area.rows + 1);
        rows.push(Vec::with_capacity(area.columns));
        Rows { rows, area, wraps: fit == Fit::Wrap, indent, wrap_due: false, has_lost_rows: false }
    }

    fn break_line(&mut self) {
        self.wrap_due = false;
        // One row past the area stands for all of them.
        if self.rows.len() <= self.area.rows {
            self.rows.push(Vec::with_capacity(self.area.columns));
        }
    }

    #[inline]
    fn add(&mut self, cell: char) {
        let row = self.rows.len() - 1;
        match self.rows[row].len() {
            _ if row == self.area.rows => self.has_lost_rows |= cell != ' ',
            length if self.wraps && length == self.area.columns => self.wrap(row, cell),
            ..LONGEST_ROW => self.rows[row].push(cell),
            _ if cell == ' ' => {}
            _ => self.rows[row][LONGEST_ROW - 1] = '→',
        }
    }

    fn wrap(&mut self, row: usize, cell: char) {
        if cell == ' ' {
            return self.wrap_due = true;
        }
        let (line, wrap_due) = (&mut self.rows[row], std::mem::take(&mut self.wrap_due));
        let indent = line.iter().take_while(|&&cell| cell == ' ').count();
        let space = line.iter().rposition(|&cell| cell == ' ').filter(|&space| space > indent && !wrap_due);
        if space.is_none() && !wrap_due && row + 1 == self.area.rows {
            // The rest of a word that the last row cuts may show that it was a number.
            return line.push(cell);
        }
        let mut carried = line.split_off(space.map_or(line.len(), |space| space + 1));
        line.truncate(cutting::trimmed(line).len());
        carried.push(cell);
        self.rows.push(carried);
    }

    #[inline]
    fn add_token(&mut self, token: Token) {
        match token {
            Token::Cell(character) => self.add(character),
            Token::Tab => {
                let column = self.indent + self.rows[self.rows.len() - 1].len();
                (0..cells_to_tab_stop(column)).for_each(|_| self.add(' '));
            }
            Token::Newline | Token::Return => self.add(' '),
            Token::Erase(_) => {}
        }
    }
}

/// Makes the whole area these lines.
pub(crate) fn show(
    page: &mut Page,
    area: Area,
    lines: &[impl AsRef<str>],
    align: impl Fn(usize) -> Align,
    fit: Fit,
) -> Result<Option<ClipWarning>> {
    let mut rows = Rows::new(area, fit, 0);
    for line in lines {
        // A line that brings its own line end does not get a second one.
        let mut ended = false;
        for token in tokens(line.as_ref(), page.glyphs()).filter(|token| !matches!(token, Token::Erase(_))) {
            ended = matches!(token, Token::Newline | Token::Return);
            if ended { rows.break_line() } else { rows.add_token(token) }
        }
        if !ended {
            rows.break_line();
        }
    }
    if rows.has_lost_rows && fit == Fit::Error {
        return Err(area.too_many_rows());
    }
    (0..area.rows).try_fold(None, |warning, index| {
        let cells = rows.rows.get(index).map_or(&[][..], Vec::as_slice);
        Ok(warning.or(area.line(index).place(page, cells, align(index), fit)?))
    })
}

/// The cells of `text` as one row that starts at `column`. A line break is a blank.
pub(super) fn one_row(page: &Page, column: usize, text: &str) -> Vec<char> {
    let mut rows = Rows::new(Area::all_of(page), Fit::Clip, column);
    tokens(text, page.glyphs()).for_each(|token| rows.add_token(token));
    rows.rows.swap_remove(0)
}

/// Makes the area's first row this text.
pub(crate) fn set_row(page: &mut Page, area: Area, text: &str) -> Result<Option<ClipWarning>> {
    area.place(page, &one_row(page, area.column, text), Align::Left, Fit::Clip)
}

/// Changes as many cells as the text has, from the area's first. Wrapped rows start under the first.
pub(crate) fn write_at(page: &mut Page, area: Area, text: &str, fit: Fit) -> Result<Option<ClipWarning>> {
    let mut rows = Rows::new(area, fit, area.column);
    tokens(text, page.glyphs()).for_each(|token| rows.add_token(token));
    rows.rows.iter().take(area.rows).enumerate().try_fold(None, |warning, (index, cells)| {
        let written = Area { columns: cells.len().min(area.columns), ..area.line(index) };
        Ok(warning.or(written.place(page, cells, Align::Left, fit)?))
    })
}
