//! A display's switches, and `chardisplay.Settings`: a property for each of the controllers' rarer features.
#![allow(unsafe_op_in_unsafe_fn, reason = "PyO3's own code for __setattr__, when a macro calls it")]

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyAttributeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::class::Display;
use crate::driver::{require, with_settings};
use crate::python::arguments::{self, Any, flag, parsed, text};
use crate::python::errors::missing_attribute;
use crate::{Direction, DoubleHeight, Fade, Gpio, Orientation};

#[pymethods]
impl Display {
    /// "none", "underline", "blink" or "both".
    #[getter]
    fn cursor_style(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.get(py, |display| display.cursor_style().name())
    }

    #[setter]
    fn set_cursor_style(&self, py: Python<'_>, style: &Any<'_>) -> PyResult<()> {
        let style = parsed("cursor_style", style)?;
        self.call(py, |display| display.set_cursor_style(style))
    }

    /// Whether the display is switched on. The text is kept while it is off.
    #[getter]
    fn on(&self, py: Python<'_>) -> PyResult<bool> {
        self.get(py, crate::Display::on)
    }

    #[setter]
    fn set_on(&self, py: Python<'_>, on: &Any<'_>) -> PyResult<()> {
        let on = flag("on", on)?;
        self.call(py, |display| display.set_on(on))
    }

    /// Whether the backlight is on. Setting it needs a backpack, or a "backlight" pin.
    #[getter]
    fn backlight(&self, py: Python<'_>) -> PyResult<bool> {
        self.get(py, crate::Display::backlight)
    }

    #[setter]
    fn set_backlight(&self, py: Python<'_>, on: &Any<'_>) -> PyResult<()> {
        let on = flag("backlight", on)?;
        self.call(py, |display| display.set_backlight(on))
    }

    /// The character table. Setting it switches an OLED's.
    #[getter]
    fn rom(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.get(py, |display| display.rom().name())
    }

    #[setter]
    fn set_rom(&self, py: Python<'_>, rom: &Any<'_>) -> PyResult<()> {
        let name = text("rom", rom)?;
        self.call(py, |display| display.set_rom(display.module().controller().rom(&name)?))
    }

    /// A US2066's brightness, 0 to 255.
    #[getter]
    fn contrast(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        Display::settings(this).contrast(this.py())
    }

    #[setter]
    fn set_contrast(this: &Bound<'_, Self>, contrast: &Any<'_>) -> PyResult<()> {
        Bound::new(this.py(), Display::settings(this))?.setattr("contrast", contrast)
    }

    /// The controller's rarer features. Print it to see them.
    #[getter]
    fn settings(this: &Bound<'_, Self>) -> Settings {
        Settings(this.clone().unbind())
    }
}

/// The type of a setting, as Python sees it.
trait Value: Sized {
    fn from_python(name: &str, value: &Any<'_>) -> PyResult<Self>;
    fn to_python(self, py: Python<'_>, rows: usize) -> PyResult<Py<PyAny>>;
}

macro_rules! values {
    ($($type:ty: $from:path, $to:path;)+) => {$(
        impl Value for $type {
            fn from_python(name: &str, value: &Any<'_>) -> PyResult<Self> {
                $from(name, value)
            }

            fn to_python(self, py: Python<'_>, _: usize) -> PyResult<Py<PyAny>> {
                $to(self).into_py_any(py)
            }
        }
    )+};
}

values! {
    bool: flag, std::convert::identity;
    u8: arguments::byte, std::convert::identity;
    Direction: parsed, Direction::name;
    DoubleHeight: parsed, DoubleHeight::name;
    Fade: parsed, Fade::name;
    Gpio: parsed, Gpio::name;
    Orientation: parsed, Orientation::name;
}

/// A set of rows is a tuple of their numbers.
impl Value for [bool; 4] {
    fn from_python(name: &str, value: &Any<'_>) -> PyResult<Self> {
        let mut chosen = [false; 4];
        for row in arguments::items(name, "a list of rows", value)? {
            let missing = || PyValueError::new_err(format!("{name} cannot hold {row}; give rows from 0 to 3"));
            *chosen.get_mut(arguments::count("a row", &row)?).ok_or_else(missing)? = true;
        }
        Ok(chosen)
    }

    fn to_python(self, py: Python<'_>, rows: usize) -> PyResult<Py<PyAny>> {
        PyTuple::new(py, (0..rows).filter(|&row| self[row]).collect::<Vec<_>>())?.into_py_any(py)
    }
}

/// The rarer features of a display's controller. Setting one sends it at once.
#[pyclass(frozen, module = "chardisplay")]
pub(crate) struct Settings(Py<Display>);

macro_rules! properties {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr;)+) => {
        #[pymethods]
        impl Settings {
            $(
                $(#[$doc])*
                #[getter]
                fn $name(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
                    let display = self.0.get();
                    require(&display.module, stringify!($name)).map_err(|error| missing_attribute(py, error))?;
                    display.get(py, |display| display.settings().$name)?.to_python(py, display.module.rows())
                }
            )+

            fn __setattr__(&self, py: Python<'_>, name: &str, value: &Any<'_>) -> PyResult<()> {
                let display = self.0.get();
                match name {
                    $(stringify!($name) => {
                        require(&display.module, name)?;
                        let value = <$type>::from_python(name, value)?;
                        display.call(py, |display| display.configure(|settings| settings.$name = value))
                    })+
                    _ => Err(PyAttributeError::new_err(format!("there is no setting {name:?}; print the settings to see them"))),
                }
            }

            fn __repr__(&self, py: Python<'_>) -> String {
                let shown = [$((stringify!($name), self.$name(py))),+].into_iter().filter_map(|(name, value)| {
                    Some(format!("{name}={}", value.ok()?.bind(py).repr().ok()?))
                });
                format!("Settings({})", crate::choices::list(shown))
            }
        }
    };
}
with_settings!(properties);
