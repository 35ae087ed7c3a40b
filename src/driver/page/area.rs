//! A rectangle of text cells, and the placing of one row of text in it.

use std::fmt;
use std::iter::{repeat, repeat_n};

use super::content::{Cell, Page};
use super::cutting;
use super::style::{Align, Fit};
use crate::error::{Error, Result, invalid};

/// Says that [`Fit::Clip`] has cut through a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClipWarning {
    /// The first row of the screen where it did.
    pub row: usize,
}

/// It does not quote the number, so that Python gives it once for a line of code, and not for each new value.
impl fmt::Display for ClipWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = self.row;
        write!(out, "row {row} ends inside a number, which reads as another; shorten it, or give `overflow=\"mark\"`")
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Area {
    pub row: usize,
    pub column: usize,
    pub rows: usize,
    pub columns: usize,
}

impl Area {
    pub fn all_of(page: &Page) -> Area {
        Area { row: 0, column: 0, rows: page.layout().text_rows, columns: page.layout().text_columns }
    }

    /// From a cell to the bottom right corner.
    pub fn starting_at(page: &Page, row: usize, column: usize) -> Result<Area> {
        let Area { rows, columns, .. } = Area::all_of(page);
        if row < rows && column < columns {
            return Ok(Area { row, column, rows: rows - row, columns: columns - column });
        }
        let (last_row, last_column) = (rows - 1, columns - 1);
        Err(invalid!(
            "row {row}, column {column} is off the screen; use rows 0 to {last_row} and columns 0 to {last_column}"
        ))
    }

    /// Itself, if it has a cell and lies on the page.
    pub fn checked(self, page: &Page) -> Result<Area> {
        let (room, Area { row, column, rows, columns }) = (Area::starting_at(page, self.row, self.column)?, self);
        if (1..=room.rows).contains(&rows) && (1..=room.columns).contains(&columns) {
            return Ok(self);
        }
        Err(invalid!(
            "a region of {rows} by {columns} cannot start at row {row}, column {column}; \
             give 1 to {} rows and 1 to {} columns",
            room.rows,
            room.columns
        ))
    }

    /// One of its rows.
    pub fn line(self, index: usize) -> Area {
        Area { row: self.row + index, rows: 1, ..self }
    }

    pub fn blank(self, page: &mut Page) {
        (0..self.rows).for_each(|index| self.line(index).fill(page, []));
    }

    /// Makes its first row these cells, and blanks after them.
    pub(super) fn fill(self, page: &mut Page, cells: impl IntoIterator<Item = char>) {
        page.put(self.row, self.column, cells.into_iter().chain(repeat(' ')).take(self.columns).map(Cell::Text));
    }

    /// Makes its first row this text. What is still too long for [`Fit::Wrap`] is clipped.
    pub(super) fn place(self, page: &mut Page, text: &[char], align: Align, fit: Fit) -> Result<Option<ClipWarning>> {
        let (words, spare) = (cutting::trimmed(text), self.columns.saturating_sub(text.len()));
        match fit {
            _ if words.len() <= self.columns => {
                self.fill(page, repeat_n(' ', align.margin(spare)).chain(text.iter().copied()));
            }
            Fit::Error => {
                return Err(too_large(format_args!("row {} is too long for {} columns", self.row, self.columns)));
            }
            Fit::Mark => self.fill(page, cutting::marked(words, self.columns)),
            Fit::Scroll => page.put_scrolling(self.row, self.column..self.column + self.columns, words),
            Fit::Clip | Fit::Wrap => {
                self.fill(page, words.iter().copied());
                return Ok(cutting::number_across(words, self.columns).map(|_| ClipWarning { row: self.row }));
            }
        }
        Ok(None)
    }

    pub(super) fn too_many_rows(self) -> Error {
        too_large(format_args!("there are too many rows for {}x{}", self.columns, self.rows))
    }
}

pub(super) fn too_large(cause: fmt::Arguments<'_>) -> Error {
    invalid!("{cause}; shorten the text, or give `overflow=\"mark\"`")
}
