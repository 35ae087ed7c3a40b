//! Text, glyphs and the cursor.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString};

use super::class::Display;
use crate::python::arguments::{self, Any, count, integer, text};

#[pymethods]
impl Display {
    /// Make the whole screen this text, or these lines. Only changed cells are sent.
    ///
    /// `align` is "left", "center" or "right", and `overflow` is "clip", "wrap" or "error".
    #[pyo3(signature = (text_or_lines, *, align="left", overflow="clip"))]
    fn show(&self, py: Python<'_>, text_or_lines: &Any<'_>, align: &str, overflow: &str) -> PyResult<()> {
        const EXPECTED: &str = "a str or a list of str";
        let (align, overflow) = (align.parse()?, overflow.parse()?);
        let items = match text_or_lines {
            one if one.is_instance_of::<PyString>() => vec![one.clone()],
            raw if raw.is_instance_of::<PyBytes>() || raw.is_instance_of::<PyByteArray>() => {
                return Err(arguments::wrong_type("the text", EXPECTED, raw));
            }
            many => arguments::items("the text", EXPECTED, many)?,
        };
        let lines: Vec<_> = items.iter().map(|line| text("each line", line)).collect::<PyResult<_>>()?;
        self.call(py, |display| display.show_with(&lines, align, overflow))
    }

    fn __getitem__(&self, py: Python<'_>, row: &Any<'_>) -> PyResult<String> {
        let (row, mut lines) = (count("row", row)?, self.get(py, |display| display.screen().lines())?);
        let missing = || PyValueError::new_err(format!("row {row} is off the screen; use 0 to {}", lines.len() - 1));
        if row < lines.len() { Ok(lines.swap_remove(row)) } else { Err(missing()) }
    }

    fn __setitem__(&self, py: Python<'_>, row: &Any<'_>, line: &Any<'_>) -> PyResult<()> {
        let (row, line) = (count("row", row)?, text("a row", line)?);
        self.call(py, |display| display.set_row(row, &line))
    }

    /// Change some cells of a row, up to its end. The cursor stays.
    fn write_at(&self, py: Python<'_>, row: &Any<'_>, column: &Any<'_>, text: &Any<'_>) -> PyResult<()> {
        let (row, column, text) = (count("row", row)?, count("column", column)?, arguments::text("text", text)?);
        self.call(py, |display| display.write_at(row, column, &text))
    }

    /// Write at the cursor as a terminal does, and return the length of the text.
    fn write(&self, py: Python<'_>, text: &Any<'_>) -> PyResult<usize> {
        let converted = arguments::text("text", text)?;
        self.call(py, |display| display.write(&converted))?;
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
        self.call(py, crate::Display::clear)
    }

    /// Undo any shift and put the cursor at the top left.
    fn home(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, crate::Display::home)
    }

    /// Shift the text and the cursor. Positive is to the right.
    fn shift(&self, py: Python<'_>, cells: &Any<'_>) -> PyResult<()> {
        let cells = integer("cells", "a smaller number", cells)?;
        self.call(py, |display| display.shift(cells))
    }

    /// Move the cursor through the controller's memory. Positive is to the right.
    fn move_cursor(&self, py: Python<'_>, cells: &Any<'_>) -> PyResult<()> {
        let cells = integer("cells", "a smaller number", cells)?;
        self.call(py, |display| display.move_cursor(cells))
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
        self.call(py, |display| display.set_cursor(row, column))
    }

    /// Give a character these dots, also where it is showing already.
    #[pyo3(signature = (character, pattern, *, blink=false))]
    fn define_glyph(&self, py: Python<'_>, character: &Any<'_>, pattern: &Any<'_>, blink: bool) -> PyResult<()> {
        let (character, pattern) = (text("character", character)?, arguments::pattern(pattern)?);
        self.call(py, |display| display.define_glyph(&character, &if blink { pattern.blinking() } else { pattern }))
    }
}
