//! Text, glyphs and the cursor.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::class::Display;
use crate::error::invalid;
use crate::python::arguments::{self, Any, count, integer, text};
use crate::python::content::{Alignment, Content};
use crate::python::errors::warn_of_clip;

/// The row at an index, which counts up from the bottom if it is negative.
fn row_at(display: &crate::Display, index: isize) -> crate::Result<usize> {
    let rows = display.rows();
    let row = if index < 0 { rows.checked_add_signed(index) } else { Some(index as usize) };
    row.ok_or_else(|| invalid!("row {index} is off the screen; use -{rows} to {}", rows - 1))
}

#[pymethods]
impl Display {
    /// Make the whole screen this text, these lines, or a row for each item of a mapping. Only changed cells are sent.
    ///
    /// `align` is "left", "center" or "right", or a list with one for each row. `overflow` is "clip", "mark", "wrap",
    /// "scroll" or "error".
    #[pyo3(signature = (text_or_lines, *, align=None, overflow="clip"))]
    #[pyo3(text_signature = "($self, text_or_lines, *, align='left', overflow='clip')")]
    fn show(&self, py: Python<'_>, text_or_lines: &Any<'_>, align: Option<&Any<'_>>, overflow: &str) -> PyResult<()> {
        let (align, fit, content) = (Alignment::new(align)?, overflow.parse()?, Content::new(text_or_lines)?);
        let clipped = self.edit(py, |display| match &content {
            Content::Lines(lines) => display.show_fitted(lines, |row| align.of_row(row), fit),
            Content::Readings(readings) => display.show_readings(readings, fit).map(|()| None),
        })?;
        warn_of_clip(py, clipped)
    }

    fn __getitem__(&self, py: Python<'_>, row: &Any<'_>) -> PyResult<String> {
        let index = integer("row", "a row of the screen", row)?;
        let (row, mut lines) = self.in_turn(py, |display| Ok((row_at(display, index)?, display.screen().lines())))?;
        let missing = || PyValueError::new_err(format!("row {row} is off the screen; use 0 to {}", lines.len() - 1));
        if row < lines.len() { Ok(lines.swap_remove(row)) } else { Err(missing()) }
    }

    fn __setitem__(&self, py: Python<'_>, row: &Any<'_>, line: &Any<'_>) -> PyResult<()> {
        let (index, line) = (integer("row", "a row of the screen", row)?, text("a row", line)?);
        warn_of_clip(py, self.edit(py, |display| display.set_row_clipped(row_at(display, index)?, &line))?)
    }

    /// Change some cells of a row, up to its end. The cursor stays.
    #[pyo3(signature = (row, column, text, *, overflow="clip"))]
    fn write_at(
        &self,
        py: Python<'_>,
        row: &Any<'_>,
        column: &Any<'_>,
        text: &Any<'_>,
        overflow: &str,
    ) -> PyResult<()> {
        let (row, column, text) = (count("row", row)?, count("column", column)?, arguments::text("text", text)?);
        let fit = overflow.parse()?;
        warn_of_clip(py, self.edit(py, |display| display.write_at_fitted(row, column, &text, fit))?)
    }

    /// Write at the cursor as a terminal does, and return the length of the text.
    fn write(&self, py: Python<'_>, text: &Any<'_>) -> PyResult<usize> {
        let converted = arguments::text("text", text)?;
        self.edit(py, |display| display.write(&converted))?;
        text.len()
    }

    /// Do nothing. Files have this method, but only a batch holds anything back.
    fn flush(&self) {}

    #[getter]
    fn encoding(&self) -> &'static str {
        "utf-8"
    }

    /// Blank the screen, undo any shift and put the cursor at the top left.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.edit(py, crate::Display::clear)
    }

    /// Undo any shift and put the cursor at the top left.
    fn home(&self, py: Python<'_>) -> PyResult<()> {
        self.edit(py, crate::Display::home)
    }

    /// Shift the text and the cursor. Positive is to the right.
    fn shift(&self, py: Python<'_>, cells: &Any<'_>) -> PyResult<()> {
        let cells = integer("cells", "a smaller number", cells)?;
        self.edit(py, |display| display.shift(cells))
    }

    /// Move the cursor through the controller's memory. Positive is to the right.
    fn move_cursor(&self, py: Python<'_>, cells: &Any<'_>) -> PyResult<()> {
        let cells = integer("cells", "a smaller number", cells)?;
        self.edit(py, |display| display.move_cursor(cells))
    }

    /// The cursor's (row, column).
    #[getter]
    fn cursor(&self, py: Python<'_>) -> PyResult<(usize, usize)> {
        self.get(py, crate::Display::cursor)
    }

    #[setter]
    fn set_cursor(&self, py: Python<'_>, position: &Any<'_>) -> PyResult<()> {
        let [row, column] = &arguments::items("cursor", "(row, column)", position)?[..] else {
            return Err(PyValueError::new_err("cursor takes two numbers; give (row, column)"));
        };
        let (row, column) = (count("row", row)?, count("column", column)?);
        self.edit(py, |display| display.set_cursor(row, column))
    }

    /// Give a character these dots, also where it is showing already.
    #[pyo3(signature = (character, pattern, *, blink=false))]
    fn define_glyph(&self, py: Python<'_>, character: &Any<'_>, pattern: &Any<'_>, blink: bool) -> PyResult<()> {
        let (character, pattern) = (text("character", character)?, arguments::pattern(pattern)?);
        self.edit(py, |display| display.define_glyph(&character, &if blink { pattern.blinking() } else { pattern }))
    }
}
