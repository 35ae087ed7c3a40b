//! `chardisplay.Screen`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use super::arguments::{self, Any};
use super::errors::file_error;

/// What a module shows at one moment.
#[pyclass(frozen, module = "chardisplay")]
pub(super) struct Screen(pub crate::Screen);

fn strings(lines: &Any<'_>) -> PyResult<Vec<String>> {
    const EXPECTED: &str = "a list of str";
    if lines.is_instance_of::<PyString>() {
        return Err(arguments::wrong_type("lines", EXPECTED, lines));
    }
    arguments::items("lines", EXPECTED, lines)?
        .iter()
        .map(|line| Ok(arguments::text("each line", line)?.into()))
        .collect()
}

#[pymethods]
impl Screen {
    #[getter]
    fn lines(&self) -> Vec<String> {
        self.0.lines()
    }

    #[getter]
    fn codes(&self) -> Vec<Vec<u8>> {
        self.0.codes()
    }

    #[getter]
    fn pixels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let lines = self.0.pixels().into_iter().map(|line| PyTuple::new(py, line.into_iter().map(u8::from)));
        PyTuple::new(py, lines.collect::<PyResult<Vec<_>>>()?)
    }

    #[getter]
    fn on(&self) -> bool {
        self.0.on()
    }

    #[getter]
    fn cursor(&self) -> Option<(usize, usize)> {
        self.0.cursor()
    }

    #[getter]
    fn cursor_style(&self) -> &'static str {
        self.0.cursor_style().name()
    }

    /// Return the row and column of each cell that does not look as these lines would.
    fn mismatches(&self, lines: &Any<'_>) -> PyResult<Vec<(usize, usize)>> {
        Ok(self.0.mismatches(&strings(lines)?))
    }

    /// Write a picture to a .png or .svg file.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(&path).map_err(|error| file_error(error, &path))
    }

    fn __eq__(&self, py: Python<'_>, other: &Any<'_>) -> PyResult<Py<PyAny>> {
        if let Ok(other) = other.cast::<Screen>() {
            return (self.0 == other.get().0).into_py_any(py);
        }
        let is_sequence = other.is_instance_of::<PyList>() || other.is_instance_of::<PyTuple>();
        match is_sequence.then(|| strings(other).ok()).flatten() {
            Some(lines) => self.0.matches(&lines).into_py_any(py),
            None => Ok(py.NotImplemented()),
        }
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        hasher.finish()
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Any<'_>) -> Bound<'py, Self> {
        this
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let lines = PyList::new(py, self.0.lines().iter().map(|line| line.trim_end_matches(' ')))?;
        Ok(format!("<Screen {}{}>", lines.repr()?, if self.0.on() { "" } else { ", off" }))
    }

    fn _repr_png_(&self) -> Vec<u8> {
        self.0.png()
    }
}
