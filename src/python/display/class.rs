//! The class itself: opening and closing, and how a call gets its turn.

use std::ffi::CString;
use std::sync::{Mutex, TryLockError};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::reentrant_lock::ReentrantLock;
use crate::python::arguments::{self, Any, parsed};
use crate::python::emulator::Emulator;
use crate::python::errors::{GlyphWarning, attached, detached};
use crate::python::opening;
use crate::python::probing;
use crate::{DisplayOptions, Error, Result};

/// A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.
///
/// `module` is a part number, or a name such as "hd44780-16x2". `backend` is "emulator", an Emulator or "ftdi://";
/// None means $CHARDISPLAY_BACKEND, else the emulator. `bus` is "6800-8bit", "6800-4bit", "8080-8bit", "8080-4bit",
/// "spi", "i2c", "pcf8574", "mcp23008", "mcp23017" or "74hc595".
/// `pins` moves signals, as in {"e": "D7", "rw": None}. `rom` names the
/// character table, `supply` is "3.3v" or "5v", and `strict` makes an error of a character that cannot be shown.
/// `powered` skips the wait for a module that has only just been given power, and `clock_hz` limits the I²C or
/// SPI clock. `waits="calibrate"` measures the module. `clear=False` keeps what is showing, and `backlight` and
/// `outputs`, as in {"C0": False}, give levels that hold from the adapter's first command.
#[pyclass(frozen, weakref, dict, subclass, mapping, module = "chardisplay")]
pub(crate) struct Display {
    inner: Mutex<crate::Display>,
    pub(super) turn: ReentrantLock,
    pub(super) module: crate::Module,
    /// The Emulator behind it, or None on a bench.
    #[pyo3(get)]
    pub(super) emulator: Option<Py<Emulator>>,
}

fn warn_of_glyphs(py: Python<'_>, warning: Option<String>) -> PyResult<()> {
    let message = warning.and_then(|message| CString::new(message).ok());
    message.map_or(Ok(()), |message| PyErr::warn(py, &py.get_type::<GlyphWarning>(), &message, 1))
}

impl Display {
    /// Whether this is a forked child, which only lets go of the display and leaves it to the parent.
    pub(super) fn is_inherited(&self) -> bool {
        !self.turn.process.is_this_one()
    }

    /// Runs `call` in this thread's turn, and without the GIL.
    pub(super) fn in_turn<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut crate::Display) -> Result<T> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let _turn = self.turn.take()?;
            match self.inner.try_lock() {
                Ok(mut display) => call(&mut display),
                Err(TryLockError::Poisoned(poisoned)) => call(&mut poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => Err(Error::Unsupported(
                    "a signal handler cannot use a display during the call that it interrupts; raise instead".into(),
                )),
            }
        })
    }

    /// Runs a call that may draw, then gives any warning that it left.
    pub(super) fn call<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut crate::Display) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (value, warning) = self.in_turn(py, |display| Ok((call(display)?, display.take_warning())))?;
        warn_of_glyphs(py, warning).map(|()| value)
    }

    /// Runs a call that only edits the page. In the background it keeps the GIL, as a busy thread would hold on to
    /// that for milliseconds.
    pub(super) fn edit<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut crate::Display) -> Result<T> + Send,
    ) -> PyResult<T> {
        let turn = self.turn.try_take();
        let Some(mut display) = turn.as_ref().and_then(|_| self.inner.try_lock().ok()).filter(|it| it.in_background())
        else {
            drop(turn);
            return self.call(py, call);
        };
        let (value, warning) = attached(|| Ok((call(&mut display)?, display.take_warning())))?;
        drop((display, turn));
        warn_of_glyphs(py, warning).map(|()| value)
    }

    pub(super) fn get<T: Send>(&self, py: Python<'_>, get: impl FnOnce(&crate::Display) -> T + Send) -> PyResult<T> {
        self.in_turn(py, |display| Ok(get(display)))
    }
}

#[pymethods]
impl Display {
    #[new]
    #[pyo3(signature = (
        module, backend=None, *, bus=None, pins=None, address=None, rom=None, backpack=None,
        backlight_active_low=None, supply="3.3v", waits=None, strict=false, powered=false, clock_hz=None,
        clear=true, backlight=true, outputs=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "these are Python's keyword arguments")]
    fn new(
        py: Python<'_>,
        module: &Any<'_>,
        backend: Option<&Any<'_>>,
        bus: Option<&str>,
        pins: Option<&Any<'_>>,
        address: Option<&Any<'_>>,
        rom: Option<&str>,
        backpack: Option<&str>,
        backlight_active_low: Option<bool>,
        supply: &str,
        waits: Option<&Any<'_>>,
        strict: bool,
        powered: bool,
        clock_hz: Option<&Any<'_>>,
        clear: bool,
        backlight: bool,
        outputs: Option<&Any<'_>>,
    ) -> PyResult<Display> {
        let module: crate::Module = parsed("module", module)?;
        let wiring = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
        let rom = arguments::rom(&module, rom)?;
        let outputs = outputs.map(opening::outputs).transpose()?.unwrap_or_default();
        let options = DisplayOptions {
            strict,
            powered,
            clear,
            backlight,
            outputs,
            ..opening::options(wiring, rom, supply, waits, clock_hz)?
        };
        let (module, backend, options) = probing::redirected(py, module, backend, pins, options)?;
        let backend = backend.as_ref();
        let chosen = opening::backend(backend)?;
        let display = detached(py, || crate::Display::open(&module, &chosen, &options))?;
        let emulator = match backend.and_then(|backend| backend.cast::<Emulator>().ok()) {
            Some(given) => Some(given.clone().unbind()),
            None => display.emulator().map(|own| Py::new(py, Emulator(own.clone()))).transpose()?,
        };
        Ok(Display { inner: Mutex::new(display), turn: Default::default(), module, emulator })
    }

    /// Let go of the adapter. The text stays showing.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        if self.is_inherited() { Ok(()) } else { self.call(py, crate::Display::close) }
    }

    fn __enter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.close(py)
    }

    /// Whether it was closed, or a newer Display took over its adapter.
    #[getter]
    fn closed(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.is_inherited() || self.get(py, crate::Display::is_closed)?)
    }

    #[getter]
    fn module(&self) -> &str {
        self.module.name()
    }

    #[getter]
    fn bus(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.get(py, |display| display.wiring().bus().name())
    }

    /// The rows that text can go to.
    #[getter]
    fn rows(&self, py: Python<'_>) -> PyResult<usize> {
        self.get(py, crate::Display::rows)
    }

    /// The columns that text can go to.
    #[getter]
    fn columns(&self, py: Python<'_>) -> PyResult<usize> {
        self.get(py, crate::Display::columns)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        if self.is_inherited() {
            return Ok(format!("<Display {} of the parent process, closed>", self.module.name()));
        }
        self.get(py, |display| {
            let (backend, bus) = (display.backend(), display.wiring().bus());
            let state = if display.is_closed() { ", closed" } else { "" };
            format!("<Display {} on {backend}, {bus}{state}>", display.module().name())
        })
    }
}
