//! `Screen`: what a module shows at one moment.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::alphabet::{Alphabet, Cell, Font, Legend};
use super::effects::{Effects, Light};
use crate::choices::named_enum;
use crate::font::Dots;
use crate::module::Module;

named_enum! {
    /// How the cursor shows.
    pub enum CursorStyle as "cursor style" {
        None = "none",
        Underline = "underline",
        /// The whole cell blinks.
        Blink = "blink",
        Both = "both",
    }
}

impl CursorStyle {
    pub(crate) fn new(underline: bool, blink: bool) -> CursorStyle {
        match (underline, blink) {
            (false, false) => Self::None,
            (true, false) => Self::Underline,
            (false, true) => Self::Blink,
            (true, true) => Self::Both,
        }
    }

    pub(crate) fn underlines(self) -> bool {
        matches!(self, Self::Underline | Self::Both)
    }

    pub(crate) fn blinks(self) -> bool {
        matches!(self, Self::Blink | Self::Both)
    }
}

pub(super) const BLANK: Cell = Cell { code: b' ', dots: [0; size_of::<Dots>()], character: ' ' };

/// Tab stops are this many cells apart.
pub(crate) const TAB_CELLS: usize = 4;

/// What a module shows at one moment.
///
/// Two screens are equal when they look the same, whatever the blink phase and the brightness.
#[derive(Debug, Clone)]
pub struct Screen {
    pub(super) module: Module,
    pub(super) alphabet: Alphabet,
    /// Each row, then the cells beyond its end that a dot scroll brings into view.
    pub(super) cells: Vec<Vec<Cell>>,
    pub(super) columns: usize,
    pub(super) on: bool,
    pub(super) cursor: Option<(usize, usize)>,
    pub(super) cursor_style: CursorStyle,
    /// A 40x4's other chip may have been left showing its own.
    pub(super) second_cursor: Option<((usize, usize), CursorStyle)>,
    pub(super) effects: Effects,
    pub(super) light: Light,
    /// Whether the cells are cut from a picture.
    pub(super) is_graphic: bool,
    /// Whether it is the last screen of a closed display, which its pictures say.
    pub(super) closed: bool,
}

/// A controller's state, as the driver or the emulator has it.
pub(crate) struct Snapshot<'a> {
    pub module: &'a Module,
    pub font: Font,
    pub legend: &'a Legend,
    /// One chip's memory repeats every 128 addresses.
    pub ddram: &'a [u8],
    pub cgram: &'a [u8; 64],
    pub rows: usize,
    pub columns: usize,
    /// The DDRAM address at a row and column, or `None` where the glass is not driven.
    pub address_at: &'a dyn Fn(usize, usize) -> Option<u8>,
    pub on: bool,
    pub cursor_address: Option<u8>,
    pub cursor_style: CursorStyle,
    pub effects: Effects,
    pub light: Light,
}

impl Screen {
    pub(crate) fn new(state: Snapshot<'_>) -> Screen {
        let alphabet = Alphabet { font: state.font, glyphs: state.legend.glyphs.clone() };
        let mut cursor = None;
        let mut cells = Vec::with_capacity(state.rows);
        for row in 0..state.rows {
            let scrolled_in = usize::from(state.effects.scroll_dots[row]).div_ceil(5);
            let mut line: Vec<Cell> = Vec::with_capacity(state.columns);
            for column in 0..state.columns + scrolled_in {
                let Some(address) = (state.address_at)(row, column) else {
                    line.push(BLANK);
                    continue;
                };
                if state.cursor_address == Some(address) && column < state.columns {
                    cursor = Some((row, column));
                }
                let code = state.ddram[usize::from(address) % state.ddram.len()];
                let dots = state.font.shown_dots(code, state.cgram, state.module.controller());
                let typed = state.legend.typed[usize::from(address)];
                let character = alphabet.name(code, &dots, typed, line.last().map(|cell| cell.character));
                line.push(Cell { code, dots, character });
            }
            cells.push(line);
        }
        let Snapshot { columns, on, cursor_style, effects, light, .. } = state;
        Screen {
            module: state.module.clone(),
            alphabet,
            cells,
            columns,
            on,
            cursor,
            cursor_style,
            second_cursor: None,
            effects,
            light,
            is_graphic: false,
            closed: false,
        }
    }

    #[cfg(feature = "python")]
    pub(crate) fn of_closed_display(self) -> Screen {
        Screen { closed: true, ..self }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.iter().map(|row| &row[..self.columns])
    }

    /// The text of each row, at full width. A shape with no known character is U+FFFD.
    pub fn lines(&self) -> Vec<String> {
        self.rows().map(|row| row.iter().map(|cell| cell.character).collect()).collect()
    }

    /// The character codes of each row.
    pub fn codes(&self) -> Vec<Vec<u8>> {
        self.rows().map(|row| row.iter().map(|cell| cell.code).collect()).collect()
    }

    /// Whether the display is switched on.
    pub fn on(&self) -> bool {
        self.on
    }

    /// Whether the backlight is on, or `None` where nothing switches it.
    pub fn backlight(&self) -> Option<bool> {
        self.light.backlight
    }

    /// The red, green and blue that the backlight gives, or `None` where it has no colours.
    pub fn color(&self) -> Option<[u8; 3]> {
        self.light.color
    }

    /// The cursor's row and column, or `None` while it is off the glass.
    pub fn cursor(&self) -> Option<(usize, usize)> {
        self.cursor
    }

    /// How the cursor shows.
    pub fn cursor_style(&self) -> CursorStyle {
        self.cursor_style
    }

    /// The row and column of each cell whose code or dots differ from those in `other`.
    pub(crate) fn changed_cells(&self, other: &Screen) -> Vec<(usize, usize)> {
        let mut changed = vec![];
        for (row, (ours, theirs)) in self.rows().zip(other.rows()).enumerate() {
            let differs =
                |&column: &usize| (ours[column].code, ours[column].dots) != (theirs[column].code, theirs[column].dots);
            changed.extend((0..ours.len().min(theirs.len())).filter(differs).map(|column| (row, column)));
        }
        changed
    }

    fn appearance(&self) -> impl PartialEq + Hash {
        let dots: Vec<Vec<Dots>> = self.cells.iter().map(|row| row.iter().map(|cell| cell.dots).collect()).collect();
        let cursor = self.cursor.filter(|_| self.cursor_style != CursorStyle::None || self.effects.invert_cursor);
        (dots, self.on, cursor, self.cursor_style, self.second_cursor, self.effects)
    }

    /// The dots as text, two above each other in a character.
    fn half_blocks(&self) -> Vec<String> {
        let line = |cells: &[Cell], y: usize| {
            let block =
                |dots: Dots, x: u8| [' ', '▀', '▄', '█'][usize::from(dots[y] >> x & 1 | (dots[y + 1] >> x & 1) << 1)];
            cells.iter().flat_map(|cell| (0..5).rev().map(move |x| block(cell.dots, x))).collect()
        };
        self.rows().flat_map(|cells| [0, 2, 4, 6].map(|y| line(cells, y))).collect()
    }

    /// The lines with each control character, which a user's glyph may be called by, as a visible symbol.
    pub(super) fn printable_lines(&self) -> Vec<String> {
        let symbol = |character: char| match character {
            '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
            '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER,
            _ if character.is_control() => char::REPLACEMENT_CHARACTER,
            _ => character,
        };
        self.lines().iter().map(|line| line.chars().map(symbol).collect()).collect()
    }
}

impl PartialEq for Screen {
    fn eq(&self, other: &Screen) -> bool {
        self.appearance() == other.appearance()
    }
}

impl Eq for Screen {}

impl Hash for Screen {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.appearance().hash(state);
    }
}

/// The text in a box, or the dots of a picture.
impl fmt::Display for Screen {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = if self.is_graphic { self.half_blocks() } else { self.printable_lines() };
        let rule = "─".repeat(if self.is_graphic { 5 * self.columns } else { self.columns });
        writeln!(out, "┌{rule}┐")?;
        for line in lines {
            writeln!(out, "│{line}│")?;
        }
        write!(out, "└{rule}┘{}{}", if self.on { "" } else { " off" }, if self.closed { " closed" } else { "" })
    }
}
