//! How a controller's state appears on the glass, and whether a byte has changed that.

use super::model::Model;
use super::state::State;
use super::step::Touches;
use crate::module::Module;
use crate::screen::{CursorStyle, Effects, Font, Legend, Light, Screen, Snapshot};

/// Each half of the cursor's blink.
const BLINK_NS: u64 = 409_600_000;

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub module: &'a Module,
    /// Which of a 40x4's chips it is.
    pub index: usize,
    pub model: &'a dyn Model,
    pub state: &'a State,
}

/// All that decides the picture, but for memory.
#[derive(Clone, Copy, PartialEq)]
struct Look {
    font: Font,
    on: bool,
    cursor: Option<u8>,
    cursor_style: CursorStyle,
    effects: Effects,
    line_count: u8,
    shifts: [u8; 4],
}

impl View<'_> {
    pub fn address_at(self, row: usize, column: usize) -> Option<u8> {
        let half = self.module.columns() / 2;
        let (line, offset) = match self.module.split {
            true if column >= half => (1, column - half),
            _ if self.module.chips() == 2 => (row / 2 == self.index).then_some((row % 2, column))?,
            _ => {
                let (line, start) = self.model.row_start(self.module, row);
                (line, start + column)
            }
        };
        self.state.shown_address(line, offset)
    }

    pub fn screen(self, time_ns: u64, legend: &Legend, light: Light) -> Screen {
        let (state, glass) = (self.state, self.model.glass(self.module, time_ns));
        let first_address = (self.index as u8) << 7;
        let text = Screen::new(Snapshot {
            module: self.module,
            font: state.font,
            legend,
            ddram: &state.ddram,
            cgram: &state.cgram,
            rows: glass.rows,
            columns: glass.columns,
            address_at: &|row, column| self.address_at(row, column).map(|address| first_address | address),
            on: state.on && glass.is_lit,
            cursor_address: (!state.in_cgram).then_some(first_address | state.address),
            cursor_style: CursorStyle::new(state.underline, state.blink),
            effects: glass.effects,
            light: Light { brightness: glass.brightness, blinking: (time_ns / BLINK_NS).is_multiple_of(2), ..light },
        });
        match self.model.picture().filter(|_| glass.is_lit) {
            Some(bitmap) => text.showing(bitmap),
            None => text,
        }
    }

    fn look(self, time_ns: u64) -> Look {
        let (state, glass) = (self.state, self.model.glass(self.module, time_ns));
        let has_cursor = state.underline || state.blink || glass.effects.invert_cursor;
        Look {
            font: state.font,
            on: state.on && glass.is_lit,
            cursor: (has_cursor && !state.in_cgram).then_some(state.address),
            cursor_style: CursorStyle::new(state.underline, state.blink),
            effects: glass.effects,
            line_count: state.lines.count,
            shifts: state.shifts,
        }
    }

    /// A bit for each DDRAM address that is on the glass.
    #[cold]
    fn shown_addresses(self, time_ns: u64) -> u128 {
        let glass = self.model.glass(self.module, time_ns);
        let columns = |row: usize| glass.columns + usize::from(glass.effects.scroll_dots[row]).div_ceil(5);
        let cells = (0..glass.rows).flat_map(|row| (0..columns(row)).map(move |column| (row, column)));
        cells.filter_map(|(row, column)| self.address_at(row, column)).fold(0, |all, address| all | 1 << address)
    }

    fn uses_cgram(self, address: u8) -> bool {
        let font = self.state.font;
        let holds = |start| usize::from(address.wrapping_sub(start)) < font.height();
        self.state.ddram.iter().any(|&code| font.cgram_address(code).is_some_and(holds))
    }
}

/// Tells the bytes that change the picture from those that do not, without building it.
pub(super) struct Watch {
    look: Look,
    /// Worked out when it is first needed.
    shown_addresses: Option<u128>,
}

impl Watch {
    pub fn new(view: View<'_>, time_ns: u64) -> Watch {
        Watch { look: view.look(time_ns), shown_addresses: None }
    }

    /// `address` is the address counter before the byte.
    #[inline]
    pub fn sees_change(&mut self, view: View<'_>, time_ns: u64, touches: Touches, address: u8) -> bool {
        let has_cursor = self.look.cursor_style != CursorStyle::None || self.look.effects.invert_cursor;
        let may_look_different = has_cursor || view.state.auto_shift || touches >= Touches::Settings;
        if may_look_different && self.looks_different(view, time_ns) {
            return true;
        }
        let cells = match touches {
            Touches::Address | Touches::Settings => return false,
            Touches::Picture => return true,
            Touches::Cell if view.state.in_cgram => return view.uses_cgram(address),
            Touches::Cell => 1 << address,
            Touches::Cleared => view.state.cleared,
        };
        self.shows_any(view, time_ns, cells)
    }

    #[inline]
    fn shows_any(&mut self, view: View<'_>, time_ns: u64, cells: u128) -> bool {
        cells != 0 && cells & *self.shown_addresses.get_or_insert_with(|| view.shown_addresses(time_ns)) != 0
    }

    #[inline(never)]
    fn looks_different(&mut self, view: View<'_>, time_ns: u64) -> bool {
        let before = std::mem::replace(&mut self.look, view.look(time_ns));
        if (Look { cursor: self.look.cursor, ..before }) != self.look {
            self.shown_addresses = None;
            return true;
        }
        let cell = |look: Look| look.cursor.map_or(0, |address| 1 << address);
        self.shows_any(view, time_ns, cell(before) ^ cell(self.look))
    }
}
