//! Looking at a display: its picture, its text, and waiting for a screen.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::class::Display;
use crate::python::arguments::Any;
use crate::python::screen::{self, Screen};
use crate::python::waiting;

impl Display {
    /// The emulator's glass, or on a bench the driver's belief. A closed display has only its last screen.
    fn appearance(&self, py: Python<'_>) -> PyResult<crate::Screen> {
        self.get(py, |display| match display.emulator() {
            _ if display.is_closed() => display.screen().of_closed_display(),
            Some(emulator) => emulator.screen(),
            None => display.screen(),
        })
    }
}

#[pymethods]
impl Display {
    /// What the driver believes is showing.
    #[getter]
    fn screen(&self, py: Python<'_>) -> PyResult<Screen> {
        self.get(py, |display| Screen(display.screen()))
    }

    /// Wait for text or a pattern to be in the screen, a list to equal it, or a function to accept it.
    #[pyo3(signature = (expected, timeout_s=2.0))]
    fn wait_for(&self, py: Python<'_>, expected: &Any<'_>, timeout_s: f64) -> PyResult<Screen> {
        match &self.emulator {
            Some(emulator) => waiting::wait_for(expected, timeout_s, waiting::following(py, &emulator.get().0)),
            None => waiting::wait_for(expected, timeout_s, || Ok(vec![self.screen(py)?.0])),
        }
    }

    /// Show the display in the notebook or the terminal, and keep it up to date.
    #[pyo3(signature = (*, interval=0.1))]
    fn watch<'py>(this: &Bound<'py, Self>, interval: f64) -> PyResult<Any<'py>> {
        this.py().import("chardisplay._watch")?.call_method1("Watcher", (this, interval))
    }

    fn _repr_png_(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        Ok(self.appearance(py)?.png())
    }

    #[pyo3(signature = (**_filters))]
    fn _repr_mimebundle_<'py>(&self, py: Python<'py>, _filters: Option<&Bound<'py, PyDict>>) -> PyResult<Any<'py>> {
        screen::notebook_picture(py, &self.appearance(py)?)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.appearance(py)?.to_string())
    }
}
