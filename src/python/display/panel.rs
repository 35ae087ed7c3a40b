//! `color` and `buttons`, and the buttons of an emulator.

use std::collections::BTreeSet;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::class::Display;
use crate::Error;
use crate::python::arguments::{Any, byte, items, parsed, wrong_type};
use crate::python::emulator::Emulator;
use crate::python::errors::missing_attribute;

#[pymethods]
impl Display {
    /// The backlight's (red, green, blue), each from 0 to 255.
    #[getter]
    fn color(&self, py: Python<'_>) -> PyResult<(u8, u8, u8)> {
        self.get(py, crate::Display::color)?.map(Into::into).map_err(|error| missing_attribute(py, error))
    }

    #[setter]
    fn set_color(&self, py: Python<'_>, color: &Any<'_>) -> PyResult<()> {
        const EXPECTED: &str = "(red, green, blue)";
        if color.is_instance_of::<PyString>() {
            return Err(wrong_type("color", EXPECTED, color));
        }
        let [red, green, blue] = &items("color", EXPECTED, color)?[..] else {
            return Err(PyValueError::new_err(format!("color takes three numbers; give {EXPECTED}")));
        };
        let color = [byte("red", red)?, byte("green", green)?, byte("blue", blue)?];
        self.call(py, |display| display.set_color(color))
    }

    /// The names of the RGB plate's buttons that are held: "select", "right", "down", "up" and "left".
    #[getter]
    fn buttons(&self, py: Python<'_>) -> PyResult<BTreeSet<&'static str>> {
        match self.call(py, |display| Ok(display.buttons()))? {
            Err(error @ Error::Unsupported(_)) => Err(missing_attribute(py, error)),
            held => Ok(held?.into_iter().map(|button| button.name()).collect()),
        }
    }
}

#[pymethods]
impl Emulator {
    /// The names of the RGB plate's buttons that are held. Set it to hold others.
    #[getter]
    fn buttons(&self, py: Python<'_>) -> PyResult<BTreeSet<&'static str>> {
        let held = self.0.buttons().map_err(|error| missing_attribute(py, error))?;
        Ok(held.into_iter().map(|button| button.name()).collect())
    }

    #[setter]
    fn set_buttons(&self, names: &Any<'_>) -> PyResult<()> {
        const EXPECTED: &str = "a set of names, such as {\"up\"}";
        if names.is_instance_of::<PyString>() {
            return Err(wrong_type("buttons", EXPECTED, names));
        }
        let held = items("buttons", EXPECTED, names)?
            .iter()
            .map(|name| parsed("a button", name))
            .collect::<PyResult<Vec<_>>>()?;
        Ok(self.0.set_buttons(&held)?)
    }
}
