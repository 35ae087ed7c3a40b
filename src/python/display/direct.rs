//! The calls that go to the module or the adapter itself: reading back, healing, raw instructions and spare pins.

use pyo3::prelude::*;

use super::class::Display;
use crate::python::arguments::{self, Any, byte, count, flag, parsed};
use crate::python::{screen::Screen, values::Waits};

#[pymethods]
impl Display {
    /// The waits in use.
    #[getter]
    fn waits(&self, py: Python<'_>) -> PyResult<Waits> {
        self.get(py, |display| Waits(display.waits()))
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
}
