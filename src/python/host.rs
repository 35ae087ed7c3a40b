//! `_core.Host`: the pins and the clock of the board that the stand-ins pretend to be. A script calls it very often.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use super::arguments::{Any, signal};
use super::emulator::Emulator;
use crate::Line;

/// A board that is wired to an emulator, until it is closed.
#[pyclass(frozen, module = "chardisplay._core")]
pub(super) struct Host {
    emulator: crate::Emulator,
    closed: AtomicBool,
}

fn numbered(line: usize) -> PyResult<Line> {
    Line::ALL.get(line).copied().ok_or_else(|| PyValueError::new_err(format!("there is no line {line}; ask line()")))
}

#[pymethods]
impl Host {
    #[new]
    fn new(emulator: &Emulator) -> Host {
        emulator.0.attach_stand_ins();
        Host { emulator: emulator.0.clone(), closed: AtomicBool::new(false) }
    }

    fn close(&self) {
        if !self.closed.swap(true, Ordering::Relaxed) {
            self.emulator.detach_stand_ins();
        }
    }

    #[getter]
    fn lines<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.emulator.connector().into_iter().map(|signal| (signal.name(), signal as usize)).into_py_dict(py)
    }

    #[pyo3(signature = (name, /))]
    fn line(&self, name: &Any<'_>) -> PyResult<usize> {
        let signal = signal(name)?;
        self.emulator.check_line(signal, false)?;
        Ok(signal as usize)
    }

    #[pyo3(signature = (line, level, cost_ns, /))]
    fn drive(&self, line: usize, level: Option<&Any<'_>>, cost_ns: u64) -> PyResult<()> {
        self.emulator.drive_line(numbered(line)?, level.map(|level| level.is_truthy()).transpose()?, cost_ns);
        Ok(())
    }

    #[pyo3(signature = (line, cost_ns, /))]
    fn sense(&self, line: usize, cost_ns: u64) -> PyResult<bool> {
        Ok(self.emulator.sense_line(numbered(line)?, cost_ns))
    }

    #[pyo3(signature = (duration_ns, /))]
    fn wait(&self, duration_ns: u64) {
        self.emulator.advance(Duration::from_nanos(duration_ns));
    }

    #[getter]
    fn now_ns(&self) -> u64 {
        self.emulator.now_ns()
    }
}
