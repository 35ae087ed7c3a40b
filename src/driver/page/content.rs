//! The page itself: a plain value, cheap to copy, so that one copy can be edited while another is being sent.

use std::ops::Range;
use std::sync::Arc;

use super::layout::{CELLS, Layout, Shifts};
use super::marquee::Marquee;
use super::settings::{Config, Direction, Entry, Settings};
use crate::font::Dots;
use crate::screen::{Alphabet, Bitmap, CursorStyle, Font, Glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cell {
    Text(char),
    /// A code that was written with a raw instruction.
    Raw(u8),
    /// Whatever an earlier program left there.
    Kept,
}

pub(crate) const BLANK: Cell = Cell::Text(' ');

/// A configuration, with the layout and the font that the controller has under it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Format {
    pub config: Config,
    pub layout: Layout,
    pub font: Font,
}

/// The parts of a page that may each take any value, whatever the rest holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Switches {
    pub on: bool,
    pub cursor_style: CursorStyle,
    pub backlight: bool,
    /// The backlight's red, green and blue while it is on.
    pub color: [u8; 3],
    /// The entry mode that raw data finds.
    pub raw_entry: Entry,
    /// Counts the times that the settings were given, also where they did not change.
    pub times_configured: u64,
}

impl Switches {
    /// The backlight's colour, which is black while it is off.
    pub fn light(self) -> [u8; 3] {
        if self.backlight { self.color } else { [0; 3] }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Page {
    /// By address, as a shift brings cells from beyond the glass into view.
    cells: [Cell; CELLS],
    shifts: Shifts,
    cursor: u8,
    /// As on a terminal, the cursor stays on a row's last cell until there is more to write.
    pub(super) wrap_pending: bool,
    switches: Switches,
    glyphs: Glyphs,
    marquees: Vec<Marquee>,
    /// It hides the text until that or the cursor is next touched.
    picture: Option<Arc<Bitmap>>,
    format: Format,
}

impl Page {
    pub fn new(format: Format, filling: Cell) -> Page {
        let (cursor_style, raw_entry) = (CursorStyle::None, format.config.settings.entry());
        Page {
            cells: [filling; CELLS],
            shifts: Shifts::default(),
            cursor: 0,
            wrap_pending: false,
            switches: Switches {
                on: true,
                cursor_style,
                backlight: true,
                color: [u8::MAX; 3],
                raw_entry,
                times_configured: 0,
            },
            glyphs: Glyphs::default(),
            marquees: vec![],
            picture: None,
            format,
        }
    }

    pub fn config(&self) -> &Config {
        &self.format.config
    }

    pub fn settings(&self) -> &Settings {
        &self.format.config.settings
    }

    pub fn layout(&self) -> &Layout {
        &self.format.layout
    }

    pub fn font(&self) -> Font {
        self.format.font
    }

    pub fn reformat(&mut self, format: Format) {
        if format.layout != self.format.layout {
            self.stop_scrolling();
        }
        let (old_lines, rows) = (self.layout().lines, self.rows());
        if format.config.settings.entry() != self.settings().entry() {
            self.switches.raw_entry = format.config.settings.entry();
        }
        self.format = format;
        if format.layout.lines != old_lines {
            self.clear();
            self.set_rows(&rows);
        }
    }

    pub fn switches(&self) -> Switches {
        self.switches
    }

    pub fn switches_mut(&mut self) -> &mut Switches {
        &mut self.switches
    }

    pub fn glyphs(&self) -> &Glyphs {
        &self.glyphs
    }

    pub fn define_glyph(&mut self, character: char, dots: Dots) {
        Arc::make_mut(&mut self.glyphs).insert(character, dots);
    }

    pub fn alphabet(&self) -> Alphabet {
        Alphabet { font: self.font(), glyphs: self.glyphs.clone() }
    }

    #[inline]
    pub fn cell(&self, address: u8) -> Cell {
        self.cells[usize::from(address)]
    }

    pub fn keeps(&self, row: usize, column: usize) -> bool {
        self.layout().address(self.shifts, row, column).is_some_and(|address| self.cell(address) == Cell::Kept)
    }

    /// Whether an earlier program's text is in view, which rules out a clear and a reset.
    pub fn keeps_old_text(&self) -> bool {
        (0..self.layout().text_rows).any(|row| (0..self.layout().text_columns).any(|column| self.keeps(row, column)))
    }

    /// The address of a text cell.
    #[inline]
    pub fn address(&self, row: usize, column: usize) -> u8 {
        self.layout().address(self.shifts, row, column).unwrap_or_default()
    }

    /// Fills text cells from `column` on, and drops those past the row's end. Text that scrolls there stops.
    pub fn put(&mut self, row: usize, column: usize, cells: impl IntoIterator<Item = Cell>) {
        self.picture = None;
        if !self.is_scrolling() {
            return self.set_cells(row, column, cells);
        }
        let cells: Vec<Cell> = cells.into_iter().take(self.layout().text_columns).collect();
        self.stop_scrolling_in(row..row + 1, column..column + cells.len());
        self.set_cells(row, column, cells);
    }

    fn set_cells(&mut self, row: usize, column: usize, cells: impl IntoIterator<Item = Cell>) {
        for (column, cell) in (column..self.layout().text_columns).zip(cells) {
            let place = &mut self.cells[usize::from(self.address(row, column))];
            // Kept text cannot be moved, as nobody knows what it is.
            *place = if cell == Cell::Kept && *place != Cell::Kept { BLANK } else { cell };
        }
    }

    /// Makes `text`, which is longer than `columns`, scroll through them.
    pub(super) fn put_scrolling(&mut self, row: usize, columns: Range<usize>, text: &[char]) {
        let marquee = Marquee::new(row, columns, text, &self.marquees);
        self.put(row, marquee.columns.start, marquee.in_view().map(Cell::Text));
        self.marquees.push(marquee);
    }

    pub fn is_scrolling(&self) -> bool {
        !self.marquees.is_empty()
    }

    /// Moves each scrolling row on by one step.
    pub fn scroll(&mut self) {
        let mut marquees = std::mem::take(&mut self.marquees);
        for marquee in &mut marquees {
            marquee.step();
            self.set_cells(marquee.row, marquee.columns.start, marquee.in_view().map(Cell::Text));
        }
        self.marquees = marquees;
    }

    /// Leaves each scrolling row at its start, marked as cut.
    pub fn stop_scrolling(&mut self) {
        self.stop_scrolling_in(0..usize::MAX, 0..usize::MAX);
    }

    pub(super) fn stop_scrolling_in(&mut self, rows: Range<usize>, columns: Range<usize>) {
        let is_inside = |marquee: &Marquee| {
            rows.contains(&marquee.row) && marquee.columns.clone().any(|column| columns.contains(&column))
        };
        while let Some(index) = self.marquees.iter().position(is_inside) {
            let marquee = self.marquees.swap_remove(index);
            self.set_cells(marquee.row, marquee.columns.start, marquee.at_rest().into_iter().map(Cell::Text));
        }
    }

    fn rows(&self) -> Vec<Vec<Cell>> {
        let row = |row| (0..self.layout().text_columns).map(|column| self.cell(self.address(row, column))).collect();
        (0..self.layout().text_rows).map(row).collect()
    }

    fn set_rows(&mut self, rows: &[Vec<Cell>]) {
        for (row, cells) in rows.iter().enumerate().take(self.layout().text_rows) {
            self.put(row, 0, cells.iter().copied());
        }
    }

    pub fn picture(&self) -> Option<&Bitmap> {
        self.picture.as_deref()
    }

    pub fn set_picture(&mut self, picture: Option<Bitmap>) {
        self.stop_scrolling();
        // The way back from a picture takes a clear.
        self.cells.iter_mut().filter(|cell| **cell == Cell::Kept).for_each(|cell| *cell = BLANK);
        self.picture = picture.map(Arc::new);
    }

    /// The cursor's address.
    pub fn cursor(&self) -> u8 {
        self.cursor
    }

    pub fn cursor_position(&self) -> (usize, usize) {
        self.layout().nearest_position(self.shifts, self.cursor)
    }

    pub fn move_cursor_to(&mut self, address: u8) {
        (self.cursor, self.wrap_pending, self.picture) = (address, false, None);
    }

    pub fn home(&mut self) {
        self.shifts = Shifts::default();
        self.move_cursor_to(0);
    }

    /// Blanks every cell, and leaves the cursor and the shifts.
    pub fn blank(&mut self) {
        (self.cells, self.wrap_pending) = ([BLANK; CELLS], false);
        self.marquees.clear();
    }

    pub fn clear(&mut self) {
        self.blank();
        self.home();
    }

    pub fn shifts(&self) -> Shifts {
        self.shifts
    }

    pub fn shift(&mut self, cells: i64) {
        // One choice of rows is in force at a time, and a dot scroll takes it.
        let moving = if self.settings().scroll_dots > 0 { [true; 4] } else { self.settings().shift_rows };
        self.shifts = self.layout().lines.shifted(self.shifts, moving, cells);
        (self.wrap_pending, self.picture) = (false, None);
    }

    /// Enters a cell at the cursor, as a controller would in that entry mode.
    pub fn enter(&mut self, cell: Cell, entry: Entry) {
        let step = if entry.direction == Direction::Right { 1 } else { -1 };
        self.cells[usize::from(self.cursor)] = cell;
        self.move_cursor_to(self.layout().lines.step(self.cursor, step));
        if entry.auto_shift {
            self.shift(-step);
        }
    }
}
