//! One screen from those of a 40x4's two chips.

use super::value::{BLANK, CursorStyle, Screen};

impl Screen {
    /// Rows 0 and 1 of the `first` chip's screen, and rows 2 and 3 of the `second`'s.
    ///
    /// The cursor is one that shows. Where none does, it is the second's only if `second_moved_last`.
    pub(crate) fn of_halves(first: Screen, second: Screen, second_moved_last: bool) -> Screen {
        let (on, mut halves) = (first.on || second.on, [first, second]);
        for dark in halves.iter_mut().filter(|half| on && !half.on) {
            dark.cells.iter_mut().flatten().for_each(|cell| *cell = BLANK);
            dark.cursor_style = CursorStyle::None;
        }
        let [mut screen, second] = halves;
        screen.cells[2..].clone_from_slice(&second.cells[2..]);
        match [screen.cursor_style, second.cursor_style].map(|style| style != CursorStyle::None) {
            [true, true] if screen.cursor == second.cursor => {}
            [true, true] => screen.second_cursor = second.cursor.map(|place| (place, second.cursor_style)),
            [false, shows] if shows || second_moved_last => {
                (screen.cursor, screen.cursor_style) = (second.cursor, second.cursor_style);
            }
            _ => {}
        }
        Screen { on, ..screen }
    }
}
