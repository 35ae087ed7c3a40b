//! Writing at a cursor: the display's own, as a terminal does, and a region's, as a log does.

use std::ops::Range;

use super::area::Area;
use super::content::{BLANK, Cell, Page};
use super::cutting::number_across;
use super::settings::Direction;
use super::style::{Align, Fit};
use super::text::{cells_to_tab_stop, tokens};
use crate::error::Result;
use crate::font::{Erase, Token};

/// How much of its line a one-row region remembers, far beyond its end.
const LONGEST_LINE: usize = 256;

/// The cells that an erase covers. A cursor past the end is waiting to wrap, and leaves the last cell alone.
fn erased(erase: Erase, column: usize, width: usize) -> Range<usize> {
    match erase {
        Erase::ToEnd => column..width,
        Erase::ToStart => 0..width.min(column + 1),
        Erase::Row => 0..width,
    }
}

/// What has been typed and is not on the page yet, so that a long text scrolls the page only once.
#[derive(Debug, Clone)]
struct Typed {
    /// `None` leaves a cell alone.
    rows: Vec<Vec<Option<char>>>,
    scrolled: usize,
    row: usize,
    /// One past the last column while a wrap is pending.
    column: usize,
}

impl Typed {
    fn new(rows: usize, columns: usize, (row, column): (usize, usize)) -> Typed {
        Typed { rows: vec![vec![None; columns]; rows], scrolled: 0, row, column }
    }

    fn is_full(&self) -> bool {
        self.column >= self.rows[0].len()
    }

    fn blank(&mut self, columns: Range<usize>) {
        self.rows[self.row][columns].fill(Some(' '));
    }

    fn next_row(&mut self) {
        if self.row + 1 < self.rows.len() {
            self.row += 1;
        } else {
            self.rows.rotate_left(1);
            self.rows[self.row].fill(Some(' '));
            self.scrolled += 1;
        }
        self.column = 0;
    }

    #[inline]
    fn take(&mut self, token: Token) {
        // Most tokens are a character with room for it, which is worth doing without a call.
        match (token, self.rows[self.row].get_mut(self.column)) {
            (Token::Cell(character), Some(cell)) => (*cell, self.column) = (Some(character), self.column + 1),
            _ => self.move_on(token),
        }
    }

    /// Takes a movement, or a character that finds its row full.
    #[inline(never)]
    fn move_on(&mut self, token: Token) {
        let width = self.rows[0].len();
        match token {
            Token::Cell(character) => {
                self.next_row();
                (self.rows[self.row][0], self.column) = (Some(character), 1);
            }
            Token::Tab => {
                let stop = (self.column + cells_to_tab_stop(self.column)).min(width);
                self.blank(self.column..stop);
                self.column = stop;
            }
            Token::Newline => self.next_row(),
            Token::Return => self.column = 0,
            Token::Erase(erase) => self.blank(erased(erase, self.column, width)),
        }
    }

    /// Moves all of it onto the page.
    fn put(&mut self, page: &mut Page, area: Area) {
        let scrolled = std::mem::take(&mut self.scrolled);
        if scrolled > 0 {
            page.stop_scrolling_in(area.row..area.row + area.rows, area.column..area.column + area.columns);
        }
        for (row, cells) in (area.row..).zip(&mut self.rows) {
            for (column, typed) in (area.column..).zip(cells) {
                let from_below = || (scrolled > 0).then(|| page.cell(page.address(row + scrolled, column)));
                if let Some(cell) = typed.take().map(Cell::Text).or_else(from_below) {
                    page.put(row, column, [cell]);
                }
            }
        }
    }
}

/// Writes at the display's cursor.
pub(crate) fn write(page: &mut Page, text: &str) {
    let (glyphs, entry, area) = (page.glyphs().clone(), page.settings().entry(), Area::all_of(page));
    let mut tokens = tokens(text, &glyphs).peekable();
    if entry.direction == Direction::Right && !entry.auto_shift && tokens.peek().is_some() {
        let (row, column) = page.cursor_position();
        let mut typed = Typed::new(area.rows, area.columns, (row, column + usize::from(page.wrap_pending)));
        tokens.for_each(|token| typed.take(token));
        typed.put(page, area);
        page.move_cursor_to(page.address(typed.row, typed.column.min(area.columns - 1)));
        return page.wrap_pending = typed.is_full();
    }
    // In the other entry modes the cursor follows the controller's address counter, as on the datasheet.
    for token in tokens {
        match token {
            Token::Cell(character) => page.enter(Cell::Text(character), entry),
            Token::Tab => page.enter(BLANK, entry),
            Token::Newline | Token::Return => {
                let row = (page.cursor_position().0 + usize::from(token == Token::Newline)) % area.rows;
                let column = if entry.direction == Direction::Right { 0 } else { area.columns - 1 };
                page.move_cursor_to(page.address(row, column));
            }
            Token::Erase(erase) => {
                let (row, column) = page.cursor_position();
                let columns = erased(erase, column, area.columns);
                page.put(row, columns.start, columns.map(|_| BLANK));
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Line {
    /// The cursor's row may still hold what others put there.
    Unstarted,
    Open,
    /// Its newline waits for the next text, so that the last row is not left empty.
    Ended,
}

/// A region's cursor. Each line gets a blank row, so nothing older shows through it.
#[derive(Debug, Clone)]
pub(crate) struct Stream {
    typed: Typed,
    line: Line,
}

impl Stream {
    /// A stream that starts at the top of the area.
    pub fn new(area: Area) -> Stream {
        let columns = if area.rows == 1 { LONGEST_LINE } else { area.columns };
        Stream { typed: Typed::new(area.rows, columns, (0, 0)), line: Line::Unstarted }
    }

    /// Goes on below the text that the area holds.
    pub fn follow(&mut self, page: &Page, area: Area) {
        let has_text = |&index: &usize| {
            (0..area.columns).any(|offset| page.cell(page.address(area.row + index, area.column + offset)) != BLANK)
        };
        (self.typed.row, self.line) =
            (0..area.rows).rfind(has_text).map_or((0, Line::Unstarted), |row| (row, Line::Ended));
    }

    fn start_line(&mut self) {
        if self.line == Line::Ended {
            self.typed.next_row();
        }
        self.typed.take(Token::Erase(Erase::Row));
        (self.typed.column, self.line) = (0, Line::Open);
    }

    /// Goes from a full row to the next, with the start of a number that would be split. Its end alone would read as
    /// another number once this row had scrolled away.
    fn wrap(&mut self, page: &Page, area: Area, coming: &[Token]) {
        let row = self.typed.row;
        let shown = |column| match page.cell(page.address(area.row + row, area.column + column)) {
            Cell::Text(character) => character,
            Cell::Raw(_) | Cell::Kept => ' ',
        };
        let typed = self.typed.rows[row].iter().enumerate().map(|(column, cell)| cell.unwrap_or_else(|| shown(column)));
        let coming = coming.iter().map_while(|&token| if let Token::Cell(cell) = token { Some(cell) } else { None });
        let line: Vec<char> = typed.chain(coming.take(area.columns)).collect();
        let number = number_across(&line, area.columns).filter(|number| number.len() <= area.columns);
        let carried = number.map_or(area.columns, |number| number.start)..area.columns;
        self.typed.blank(carried.clone());
        self.line = Line::Ended;
        self.start_line();
        line[carried].iter().for_each(|&cell| self.typed.take(Token::Cell(cell)));
    }

    pub fn write(&mut self, page: &mut Page, area: Area, text: &str) -> Result<()> {
        let (tokens, mut has_typed) = (tokens(text, page.glyphs()).collect::<Vec<_>>(), false);
        for (index, &token) in tokens.iter().enumerate() {
            match (token, self.line) {
                (Token::Return | Token::Erase(_), Line::Unstarted | Line::Ended) => continue,
                (_, Line::Unstarted | Line::Ended) => self.start_line(),
                // Wrapping would leave one row with the tail of its line, which may be the tail of a number.
                (Token::Cell(_), _) if self.typed.is_full() && area.rows == 1 => continue,
                (Token::Cell(_), _) if self.typed.is_full() => self.wrap(page, area, &tokens[index..]),
                _ => {}
            }
            if token == Token::Newline {
                self.line = Line::Ended
            } else {
                self.typed.take(token)
            }
            has_typed = true;
        }
        if area.rows > 1 {
            self.typed.put(page, area);
        } else if has_typed {
            let line: Vec<char> = self.typed.rows[0].iter().map(|cell| cell.unwrap_or(' ')).collect();
            area.place(page, &line, Align::Left, Fit::Mark)?;
        }
        Ok(())
    }
}
