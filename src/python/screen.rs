//! `chardisplay.Screen`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PySlice, PyTuple};

use super::arguments::{self, Any};
use super::errors::file_error;
use super::expected::{self, Rows};

/// What a module shows at one moment.
#[pyclass(frozen, sequence, module = "chardisplay")]
pub(super) struct Screen(pub crate::Screen);

/// A picture with its alt text, as `_repr_mimebundle_` returns it.
pub(super) fn notebook_picture<'py>(py: Python<'py>, screen: &crate::Screen) -> PyResult<Any<'py>> {
    py.import("chardisplay._notebook")?.call_method1("picture", (screen.png(), screen.alt_text(), screen.caption()))
}

impl Screen {
    fn trimmed_rows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.0.lines().iter().map(|line| line.trim_end_matches(' ')))
    }
}

#[pymethods]
impl Screen {
    #[getter]
    fn lines(&self) -> Vec<String> {
        self.0.lines()
    }

    #[getter]
    fn text(&self) -> String {
        self.0.text()
    }

    #[getter]
    fn backlight(&self) -> Option<bool> {
        self.0.backlight()
    }

    #[getter]
    fn color(&self) -> Option<(u8, u8, u8)> {
        self.0.color().map(Into::into)
    }

    fn __len__(&self) -> usize {
        self.0.lines().len()
    }

    fn __getitem__<'py>(&self, row: &Any<'py>) -> PyResult<Any<'py>> {
        let rows = self.trimmed_rows(row.py())?;
        if !row.is_instance_of::<PySlice>() {
            let (index, count) = (arguments::integer::<isize>("row", "a row", row)?, rows.len() as isize);
            if !(-count..count).contains(&index) {
                return Err(PyIndexError::new_err(format!("row {index} is off the screen; use 0 to {}", count - 1)));
            }
        }
        rows.as_any().get_item(row)
    }

    fn __contains__(&self, wanted: &Any<'_>) -> PyResult<bool> {
        expected::is_in(&self.0, wanted)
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
        Rows::new(lines)?.mismatches(&self.0)
    }

    /// Write a picture to a .png or .svg file.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(&path).map_err(|error| file_error(error, &path))
    }

    fn __eq__(&self, py: Python<'_>, other: &Any<'_>) -> PyResult<Py<PyAny>> {
        if let Ok(other) = other.cast::<Screen>() {
            return (self.0 == other.get().0).into_py_any(py);
        }
        match Rows::compare_with(other).then(|| Rows::new(other).ok()).flatten() {
            Some(rows) => rows.mismatches(&self.0)?.is_empty().into_py_any(py),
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
        Ok(format!("<Screen {}{}>", self.trimmed_rows(py)?.repr()?, if self.0.on() { "" } else { ", off" }))
    }

    fn _repr_png_(&self) -> Vec<u8> {
        self.0.png()
    }

    #[pyo3(signature = (**_filters))]
    fn _repr_mimebundle_<'py>(&self, py: Python<'py>, _filters: Option<&Bound<'py, PyDict>>) -> PyResult<Any<'py>> {
        notebook_picture(py, &self.0)
    }
}
