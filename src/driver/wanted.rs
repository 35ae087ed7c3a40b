//! What the user has asked the module to show. Calls change this, and the driver then sends the difference.

use super::dialect::{Config, Target};
use super::layout::{Layout, Shifts};
use super::program::DISPLAY_CONTROL;
use super::{Direction, Settings};
use crate::screen::{Alphabet, CursorStyle, Font, Glyphs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cell {
    Text(char),
    /// A code that was written with a raw instruction.
    Raw(u8),
}

pub(crate) const BLANK: Cell = Cell::Text(' ');

#[derive(Clone)]
pub(crate) struct Wanted {
    /// By DDRAM address.
    pub cells: [Cell; 128],
    pub shifts: Shifts,
    /// A DDRAM address.
    pub cursor: u8,
    /// As on a terminal, the cursor stays on a row's last cell until there is more to write.
    pub wrap_pending: bool,
    pub on: bool,
    pub cursor_style: CursorStyle,
    pub backlight: bool,
    /// The entry mode that raw data finds.
    pub entry_mode: u8,
    pub glyphs: Glyphs,
    config: Config,
    layout: Layout,
    font: Font,
}

impl Wanted {
    pub fn new(target: &Target, config: Config) -> Wanted {
        Wanted {
            cells: [BLANK; 128],
            shifts: Shifts::default(),
            cursor: 0,
            wrap_pending: false,
            on: true,
            cursor_style: CursorStyle::None,
            backlight: true,
            entry_mode: config.settings.entry_mode(),
            glyphs: Glyphs::default(),
            layout: target.dialect.layout(&target.module, &config),
            font: target.dialect.font(&config),
            config,
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// What the registers must hold. An inverted cursor shows whatever the style, so a hidden one is not inverted.
    pub fn registers(&self) -> Config {
        let mut config = self.config;
        config.settings.invert_cursor &= self.cursor_style != CursorStyle::None;
        config
    }

    pub fn settings(&self) -> &Settings {
        &self.config.settings
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn font(&self) -> Font {
        self.font
    }

    pub fn alphabet(&self) -> Alphabet {
        Alphabet { font: self.font, glyphs: self.glyphs.clone() }
    }

    pub fn reconfigure(&mut self, target: &Target, config: Config) {
        let (old_lines, rows) = (self.layout.lines, self.rows());
        if config.settings.entry_mode() != self.settings().entry_mode() {
            self.entry_mode = config.settings.entry_mode();
        }
        (self.layout, self.font) = (target.dialect.layout(&target.module, &config), target.dialect.font(&config));
        self.config = config;
        if self.layout.lines != old_lines {
            self.clear();
            self.set_rows(&rows);
        }
    }

    pub fn display_control(&self) -> u8 {
        let style = self.cursor_style;
        DISPLAY_CONTROL | u8::from(self.on) << 2 | u8::from(style.underlines()) << 1 | u8::from(style.blinks())
    }

    /// The address of a text cell.
    #[inline]
    pub fn address(&self, row: usize, column: usize) -> u8 {
        self.layout.address(self.shifts, row, column).unwrap_or_default()
    }

    /// Fills text cells from `column` on, and drops those past the row's end.
    pub fn put(&mut self, row: usize, column: usize, cells: impl IntoIterator<Item = Cell>) {
        for (column, cell) in (column..self.layout.text_columns).zip(cells) {
            self.cells[usize::from(self.address(row, column))] = cell;
        }
    }

    pub fn rows(&self) -> Vec<Vec<Cell>> {
        let cell = |row, column| self.cells[usize::from(self.address(row, column))];
        let row = |row| (0..self.layout.text_columns).map(|column| cell(row, column)).collect();
        (0..self.layout.text_rows).map(row).collect()
    }

    pub fn set_rows(&mut self, rows: &[Vec<Cell>]) {
        for (row, cells) in rows.iter().enumerate().take(self.layout.text_rows) {
            self.put(row, 0, cells.iter().copied());
        }
    }

    pub fn cursor_position(&self) -> (usize, usize) {
        self.layout.nearest_position(self.shifts, self.cursor)
    }

    pub fn move_cursor_to(&mut self, address: u8) {
        (self.cursor, self.wrap_pending) = (address, false);
    }

    pub fn home(&mut self) {
        self.shifts = Shifts::default();
        self.move_cursor_to(0);
    }

    pub fn clear(&mut self) {
        self.cells.fill(BLANK);
        self.home();
    }

    pub fn shift(&mut self, cells: i64) {
        // The US2066 has one choice of rows in force, and a dot scroll takes it.
        let moving = if self.settings().scroll_dots > 0 { [true; 4] } else { self.settings().shift_rows };
        self.shifts = self.layout.lines.shifted(self.shifts, moving, cells);
        self.wrap_pending = false;
    }

    /// Enters a cell as the controller would in that entry mode.
    pub fn enter(&mut self, cell: Cell, direction: Direction, auto_shift: bool) {
        let step = if direction == Direction::Right { 1 } else { -1 };
        self.cells[usize::from(self.cursor)] = cell;
        self.move_cursor_to(self.layout.lines.step(self.cursor, step));
        if auto_shift {
            self.shift(-step);
        }
    }
}
