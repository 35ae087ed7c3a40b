//! Text to cells: whole screens, single rows, and the terminal.

use std::iter::repeat_n;

use super::content::{BLANK, Cell, Page};
use super::settings::Direction;
use crate::error::{Result, invalid};
use crate::font::{self, Token};
use crate::named::named_enum;
use crate::screen::{Glyphs, TAB_CELLS};

named_enum! {
    /// Where a short line stands in its row.
    pub enum Align as "alignment" {
        Left = "left",
        Center = "center",
        Right = "right",
    }
}

named_enum! {
    /// What becomes of text that does not fit.
    pub enum Overflow as "overflow" {
        Clip = "clip",
        /// Goes on in the next row, from the last space if there is one. Rows past the last are clipped.
        Wrap = "wrap",
        /// Nothing changes, and the call fails.
        Error = "error",
    }
}

fn tokens<'a>(text: &'a str, glyphs: &'a Glyphs) -> impl Iterator<Item = Token> + 'a {
    font::tokens(text, |character| glyphs.contains_key(&character))
}

fn cells_to_tab_stop(column: usize) -> usize {
    TAB_CELLS - column % TAB_CELLS
}

/// Lines being fitted to the screen.
struct Fitter {
    /// Never empty. The last one is being filled.
    rows: Vec<Vec<Cell>>,
    height: usize,
    width: usize,
    overflow: Overflow,
    /// Spaces that would start a wrapped row are dropped.
    wrap_due: bool,
}

impl Fitter {
    fn break_line(&mut self) {
        self.wrap_due = false;
        // One row past the screen stands for all of them.
        if self.rows.len() <= self.height {
            self.rows.push(Vec::with_capacity(self.width));
        }
    }

    #[inline]
    fn add(&mut self, cell: Cell) -> Result<()> {
        let (row, width) = (self.rows.len() - 1, self.width);
        if row < self.height && self.rows[row].len() < width {
            self.rows[row].push(cell);
            return Ok(());
        }
        match self.overflow {
            _ if cell == BLANK => self.wrap_due = true,
            Overflow::Error => {
                let what =
                    if row < self.height { format!("row {row} is too long") } else { "there are too many rows".into() };
                let height = self.height;
                return Err(invalid!("{what} for {width}x{height}; shorten the text, or let overflow be clip or wrap"));
            }
            Overflow::Wrap if row < self.height => self.wrap(row, cell),
            _ => {}
        }
        Ok(())
    }

    fn wrap(&mut self, row: usize, cell: Cell) {
        let line = &mut self.rows[row];
        let indent = line.iter().take_while(|&&cell| cell == BLANK).count();
        let space = line.iter().rposition(|&cell| cell == BLANK).filter(|&space| space > indent && !self.wrap_due);
        let mut carried = line.split_off(space.map_or(line.len(), |space| space + 1));
        line.truncate(line.iter().rposition(|&cell| cell != BLANK).map_or(0, |last| last + 1));
        carried.push(cell);
        self.rows.push(carried);
        self.wrap_due = false;
    }
}

/// Makes the whole screen these lines.
pub(crate) fn show(page: &mut Page, lines: &[impl AsRef<str>], align: Align, overflow: Overflow) -> Result<()> {
    let (height, width) = (page.layout().text_rows, page.layout().text_columns);
    let mut fitter = Fitter { rows: vec![Vec::with_capacity(width)], height, width, overflow, wrap_due: false };
    for line in lines {
        // A line that brings its own line end does not get a second one.
        let mut ended = false;
        for token in tokens(line.as_ref(), page.glyphs()) {
            ended = matches!(token, Token::Newline | Token::Return);
            match token {
                Token::Cell(character) => fitter.add(Cell::Text(character))?,
                Token::Tab => {
                    let column = fitter.rows[fitter.rows.len() - 1].len();
                    repeat_n(BLANK, cells_to_tab_stop(column)).try_for_each(|blank| fitter.add(blank))?;
                }
                Token::Newline | Token::Return => fitter.break_line(),
            }
        }
        if !ended {
            fitter.break_line();
        }
    }
    for row in 0..height {
        let cells = fitter.rows.get(row).map_or(&[][..], Vec::as_slice);
        let margin = match align {
            Align::Left => 0,
            Align::Center => (width - cells.len()) / 2,
            Align::Right => width - cells.len(),
        };
        page.put(row, 0, repeat_n(BLANK, margin).chain(cells.iter().copied()).chain(std::iter::repeat(BLANK)));
    }
    Ok(())
}

/// The cells of `text` within one row, from `column` to at most the row's end. A line break is a blank.
pub(crate) fn row_cells(page: &Page, column: usize, text: &str) -> Vec<Cell> {
    let mut cells = vec![];
    for token in tokens(text, page.glyphs()) {
        match token {
            _ if column + cells.len() >= page.layout().text_columns => break,
            Token::Cell(character) => cells.push(Cell::Text(character)),
            Token::Tab => cells.extend(repeat_n(BLANK, cells_to_tab_stop(column + cells.len()))),
            Token::Newline | Token::Return => cells.push(BLANK),
        }
    }
    cells
}

/// Writes at the cursor.
pub(crate) fn write(page: &mut Page, text: &str) {
    let (glyphs, entry) = (page.glyphs().clone(), page.settings().entry());
    let mut tokens = tokens(text, &glyphs).peekable();
    if entry.direction == Direction::Right && !entry.auto_shift {
        return if tokens.peek().is_some() {
            type_as_terminal(page, tokens)
        };
    }
    // In the other entry modes the cursor follows the controller's address counter, as on the datasheet.
    for token in tokens {
        match token {
            Token::Cell(character) => page.enter(Cell::Text(character), entry),
            Token::Tab => page.enter(BLANK, entry),
            Token::Newline | Token::Return => {
                let layout = page.layout();
                let row = (page.cursor_position().0 + usize::from(token == Token::Newline)) % layout.text_rows;
                let column = if entry.direction == Direction::Right { 0 } else { layout.text_columns - 1 };
                page.move_cursor_to(page.address(row, column));
            }
        }
    }
}

fn type_as_terminal(page: &mut Page, tokens: impl Iterator<Item = Token>) {
    let (mut rows, width) = (page.rows(), page.layout().text_columns);
    let (mut row, mut column) = page.cursor_position();
    column += usize::from(page.wrap_pending);
    for token in tokens {
        let printing = matches!(token, Token::Cell(_));
        if token == Token::Newline || (printing && column >= width) {
            if row + 1 < rows.len() {
                row += 1;
            } else {
                rows.rotate_left(1);
                rows[row].fill(BLANK);
            }
            column = 0;
        }
        match token {
            Token::Cell(character) => {
                rows[row][column] = Cell::Text(character);
                column += 1;
            }
            Token::Tab => {
                let stop = (column + cells_to_tab_stop(column)).min(width);
                rows[row][column..stop].fill(BLANK);
                column = stop;
            }
            Token::Newline | Token::Return => column = 0,
        }
    }
    page.set_rows(&rows);
    page.move_cursor_to(page.address(row, column.min(width - 1)));
    page.wrap_pending = column >= width;
}
