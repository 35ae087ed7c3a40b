//! `chardisplay.Region`.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;

use super::class::Display;
use super::reentrant_lock::Errand;
use crate::error::lock;
use crate::python::arguments::{self, Any, count};
use crate::python::content::{Alignment, Content};
use crate::python::errors::{detached, warn_of_clip};

/// A rectangle of a display with its own cursor. It is a text stream, for logging, print and tqdm.
#[pyclass(frozen, weakref, dict, module = "chardisplay")]
pub(crate) struct Region {
    display: Py<Display>,
    /// Locked only in the display's turn.
    inner: Arc<Mutex<crate::Region>>,
    #[pyo3(get)]
    rows: usize,
    #[pyo3(get)]
    columns: usize,
}

#[pymethods]
impl Display {
    /// Return the rectangle of `rows` by `columns` from a cell on. By default it reaches the right edge.
    #[pyo3(signature = (row, rows=None, *, column=None, columns=None), text_signature = "($self, row, rows=1, *, column=0, columns=None)")]
    fn region(
        this: &Bound<'_, Self>,
        row: &Any<'_>,
        rows: Option<&Any<'_>>,
        column: Option<&Any<'_>>,
        columns: Option<&Any<'_>>,
    ) -> PyResult<Region> {
        let optional = |what, value: Option<&Any<'_>>| value.map(|value| count(what, value)).transpose();
        let (rows, columns) = (optional("rows", rows)?.unwrap_or(1), optional("columns", columns)?);
        let (row, column) = (count("row", row)?, optional("column", column)?.unwrap_or(0));
        let inner = this.get().in_turn(this.py(), |display| display.region(row, rows, column, columns))?;
        Ok(Region { display: this.clone().unbind(), rows, columns: inner.columns(), inner: Arc::new(inner.into()) })
    }
}

impl Region {
    fn call<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut crate::Region, &mut crate::Display) -> crate::Result<T> + Send,
    ) -> PyResult<T> {
        self.display.get().edit(py, |display| call(&mut lock(&self.inner), display))
    }
}

#[pymethods]
impl Region {
    /// As `Display.show`, within the region.
    #[pyo3(signature = (text_or_lines, *, align=None, overflow="clip"))]
    #[pyo3(text_signature = "($self, text_or_lines, *, align='left', overflow='clip')")]
    fn show(&self, py: Python<'_>, text_or_lines: &Any<'_>, align: Option<&Any<'_>>, overflow: &str) -> PyResult<()> {
        let (align, fit, content) = (Alignment::new(align)?, overflow.parse()?, Content::new(text_or_lines)?);
        let clipped = self.call(py, |region, display| match &content {
            Content::Lines(lines) => region.show(display, lines, |row| align.of_row(row), fit),
            Content::Readings(readings) => region.show_readings(display, readings, fit).map(|()| None),
        })?;
        warn_of_clip(py, clipped)
    }

    /// Write at the region's cursor, and return the length of the text. A last newline waits for the next text.
    fn write(&self, py: Python<'_>, text: &Any<'_>) -> PyResult<usize> {
        let (region, converted) = (self.inner.clone(), arguments::text("text", text)?.into_owned());
        let write: Errand = Box::new(move |display| lock(&region).write(display, &converted));
        let display = self.display.get();
        // A log handler calls this under its own lock, so it must not wait for a batch whose thread may log too.
        let taken = match display.turn.try_take() {
            Some(turn) => Some((turn, write)),
            None => detached(py, || display.turn.take_or_leave(write))?,
        };
        if let Some((turn, write)) = taken {
            display.edit(py, |display| turn.ending_after(|| write(display)))?;
        }
        text.len()
    }

    fn writelines(&self, lines: &Any<'_>) -> PyResult<()> {
        lines.try_iter()?.try_for_each(|line| self.write(lines.py(), &line?).map(drop))
    }

    /// Blank the region, and put its cursor at its top left.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, crate::Region::clear)
    }

    /// Do nothing, as a region holds nothing back.
    fn flush(&self) {}

    fn isatty(&self) -> bool {
        false
    }

    fn writable(&self) -> bool {
        true
    }

    #[getter]
    fn closed(&self, py: Python<'_>) -> PyResult<bool> {
        self.display.getattr(py, "closed")?.extract(py)
    }

    #[getter]
    fn encoding(&self) -> &'static str {
        "utf-8"
    }

    fn __repr__(&self) -> String {
        format!("<Region {}x{} of {}>", self.columns, self.rows, self.display.get().module.name())
    }

    fn __traverse__(&self, visit: pyo3::PyVisit<'_>) -> Result<(), pyo3::PyTraverseError> {
        visit.call(&self.display)
    }
}
