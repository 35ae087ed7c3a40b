//! `chardisplay.Display`.

use std::ffi::CString;
use std::sync::{Mutex, TryLockError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyString, PyTuple};

use super::arguments::{self, Any, byte, count, flag, integer, parsed, text};
use super::batch::Batch;
use super::emulator::Emulator;
use super::errors::{GlyphWarning, detached};
use super::screen::Screen;
use super::settings::Settings;
use super::turn::Turn;
use super::values::Waits;
use crate::{DisplayOptions, Error, Result};

/// A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.
///
/// `module` is a part number, or a name such as "hd44780-16x2". `backend` is "emulator", an Emulator or "ftdi://";
/// None means $CHARDISPLAY_BACKEND, else the emulator. `bus` is "6800-8bit", "6800-4bit", "8080-8bit", "8080-4bit",
/// "spi", "i2c", "pcf8574" or "mcp23008". `pins` moves signals, as in {"e": "D7", "rw": None}. `rom` names the
/// character table, `supply` is "3.3v" or "5v", and `strict` makes an error of a character that cannot be shown.
#[pyclass(frozen, weakref, subclass, mapping, module = "chardisplay")]
pub(super) struct Display {
    inner: Mutex<crate::Display>,
    pub(super) turn: Turn,
    pub(super) module: crate::Module,
    /// The Emulator behind it, or None on a bench.
    #[pyo3(get)]
    emulator: Option<Py<Emulator>>,
}

impl Display {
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
        if let Some(message) = warning.and_then(|message| CString::new(message).ok()) {
            PyErr::warn(py, &py.get_type::<GlyphWarning>(), &message, 1)?;
        }
        Ok(value)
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
        backlight_active_low=None, supply="3.3v", waits=None, strict=false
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
        waits: Option<&Waits>,
        strict: bool,
    ) -> PyResult<Display> {
        let module: crate::Module = parsed("module", module)?;
        let wiring = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
        let options = DisplayOptions { strict, ..arguments::display_options(wiring, rom, supply, waits)? };
        let chosen = arguments::backend(backend)?;
        let display = detached(py, || crate::Display::open(&module, &chosen, &options))?;
        let emulator = match backend.and_then(|backend| backend.cast::<Emulator>().ok()) {
            Some(given) => Some(given.clone().unbind()),
            None => display.emulator().map(|own| Py::new(py, Emulator(own.clone()))).transpose()?,
        };
        Ok(Display { inner: Mutex::new(display), turn: Turn::default(), module, emulator })
    }

    /// Let go of the adapter. The text stays showing.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, crate::Display::close)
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
        self.get(py, crate::Display::is_closed)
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
        let rom = parsed("rom", rom)?;
        self.call(py, |display| display.set_rom(rom))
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

    /// The waits in use.
    #[getter]
    fn waits(&self, py: Python<'_>) -> PyResult<Waits> {
        self.get(py, |display| Waits(display.waits()))
    }

    /// Give a character these dots, also where it is showing already.
    #[pyo3(signature = (character, pattern, *, blink=false))]
    fn define_glyph(&self, py: Python<'_>, character: &Any<'_>, pattern: &Any<'_>, blink: bool) -> PyResult<()> {
        let (character, pattern) = (text("character", character)?, arguments::pattern(pattern)?);
        self.call(py, |display| display.define_glyph(&character, &if blink { pattern.blinking() } else { pattern }))
    }

    /// Return a context manager inside which all changes go out together.
    fn batch(this: &Bound<'_, Self>) -> Batch {
        Batch::new(this.clone().unbind())
    }

    /// What the driver believes is showing.
    #[getter]
    fn screen(&self, py: Python<'_>) -> PyResult<Screen> {
        self.get(py, |display| Screen(display.screen()))
    }

    /// Read what the module's own memory holds.
    fn read_screen(&self, py: Python<'_>) -> PyResult<Screen> {
        self.call(py, crate::Display::read_screen).map(Screen)
    }

    /// Return the row and column of each cell that is not in the module as it was sent.
    fn verify(&self, py: Python<'_>) -> PyResult<Vec<(usize, usize)>> {
        self.call(py, crate::Display::verify)
    }

    /// Initialise the module again and put everything back, reopening the adapter if need be.
    fn restore(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, crate::Display::restore)
    }

    /// Measure the module, shorten the waits to fit it, and return them.
    fn calibrate(&self, py: Python<'_>) -> PyResult<Waits> {
        self.call(py, crate::Display::calibrate).map(Waits)
    }

    /// Send an instruction as it is.
    fn command(&self, py: Python<'_>, byte: &Any<'_>) -> PyResult<()> {
        let byte = self::byte("an instruction", byte)?;
        self.call(py, |display| display.command(byte))
    }

    /// Write bytes to RAM at the address counter, as they are.
    fn data(&self, py: Python<'_>, bytes: &Any<'_>) -> PyResult<()> {
        let bytes = arguments::bytes("data", bytes)?;
        self.call(py, |display| display.data(&bytes))
    }

    /// Read the busy flag (bit 7) and the address counter.
    fn read_status(&self, py: Python<'_>) -> PyResult<u8> {
        self.call(py, crate::Display::read_status)
    }

    /// Read RAM from the address counter on.
    fn read_data(&self, py: Python<'_>, count: &Any<'_>) -> PyResult<Vec<u8>> {
        let count = self::count("count", count)?;
        self.call(py, |display| display.read_data(count))
    }

    /// Read a US2066's part ID.
    fn read_part_id(&self, py: Python<'_>) -> PyResult<u8> {
        self.call(py, crate::Display::read_part_id)
    }

    /// Drive a spare pin of the adapter, or for None make it an input again.
    #[pyo3(signature = (pin, level))]
    fn write_pin(&self, py: Python<'_>, pin: &Any<'_>, level: Option<&Any<'_>>) -> PyResult<()> {
        let (pin, level) = (parsed("pin", pin)?, level.map(|level| flag("level", level)).transpose()?);
        self.call(py, |display| display.write_pin(pin, level))
    }

    /// Read a spare pin of the adapter.
    fn read_pin(&self, py: Python<'_>, pin: &Any<'_>) -> PyResult<bool> {
        let pin = parsed("pin", pin)?;
        self.call(py, |display| display.read_pin(pin))
    }

    /// Show a picture in the notebook, and keep it up to date.
    #[pyo3(signature = (*, interval=0.1))]
    fn watch<'py>(this: &Bound<'py, Self>, interval: f64) -> PyResult<Any<'py>> {
        this.py().import("chardisplay._notebook")?.call_method1("Watcher", (this, interval))
    }

    fn _repr_png_(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.get(py, |display| display.screen().png())
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.get(py, |display| display.screen().to_string())
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        self.get(py, |display| {
            let (backend, bus) = (display.backend(), display.wiring().bus());
            let state = if display.is_closed() { ", closed" } else { "" };
            format!("<Display {} on {backend}, {bus}{state}>", display.module().name())
        })
    }
}
