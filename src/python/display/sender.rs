//! `Display.background()`, and the `Sender` that it returns.

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};

use super::class::Display;
use crate::adapter::PerProcess;
use crate::python::arguments::{Any, wrong_type};
use crate::python::errors::detached;
use crate::{Error, SenderOptions};

/// The senders that have a last frame to send at exit. Their threads would not keep the process alive for it.
static STARTED: PerProcess<Vec<crate::Sender>> = PerProcess::new();

#[pyfunction]
fn stop_senders(py: Python<'_>) {
    py.detach(|| {
        let senders = std::mem::take(&mut *STARTED.lock());
        senders.iter().for_each(crate::Sender::stop);
    });
}

fn stop_at_exit(py: Python<'_>, sender: &crate::Sender) -> PyResult<()> {
    let mut started = STARTED.lock();
    let is_first = started.is_empty();
    started.retain(crate::Sender::is_running);
    started.push(sender.clone());
    drop(started);
    if is_first {
        let stop = wrap_pyfunction!(stop_senders, py)?;
        py.import("atexit")?.call_method1("register", (&stop,))?;
        // A child that multiprocessing has forked ends without atexit, and runs only that module's finalisers.
        if let Ok(util) = py.import("sys")?.getattr("modules")?.get_item("multiprocessing.util") {
            let priority = [("exitpriority", 0)].into_py_dict(py)?;
            util.call_method("Finalize", (py.None(), &stop), Some(&priority))?;
        }
    }
    Ok(())
}

fn log_warning(error: &Error) {
    Python::try_attach(|py| {
        let message = format!("display not updated, retrying: {error}");
        let logger = py.import("logging").and_then(|logging| logging.call_method1("getLogger", ("chardisplay",)));
        if let Err(failure) = logger.and_then(|logger| logger.call_method1("warning", (message,))) {
            failure.write_unraisable(py, None);
        }
    });
}

/// A time that is too long to count, such as `math.inf`, is as good as `None`.
fn seconds(name: &str, value: Option<&Any<'_>>, may_be_zero: bool) -> PyResult<Option<Duration>> {
    let Some(value) = value else { return Ok(None) };
    match value.extract::<f64>().map_err(|_| wrong_type(name, "a number of seconds, or None", value))? {
        time_s if time_s >= 1e-9 || (may_be_zero && time_s >= 0.0) => Ok(Duration::try_from_secs_f64(time_s).ok()),
        time_s => Err(PyValueError::new_err(format!("{name} cannot be {time_s}; give seconds above 0, or None"))),
    }
}

/// What `Display.background()` returns. Leaving its `with` block stops it.
#[pyclass(frozen, module = "chardisplay")]
pub(crate) struct Sender {
    inner: crate::Sender,
    /// A display that is dropped would stop its sender.
    _display: Py<Display>,
}

#[pymethods]
impl Display {
    /// Start a thread that sends the latest state, so that drawing calls return at once and outlive an unplug.
    #[pyo3(signature = (*, check_every_s=None, sleep_after_s=None))]
    fn background(
        this: &Bound<'_, Self>,
        check_every_s: Option<&Any<'_>>,
        sleep_after_s: Option<&Any<'_>>,
    ) -> PyResult<Sender> {
        let options = SenderOptions {
            check_every: seconds("check_every_s", check_every_s, false)?,
            sleep_after: seconds("sleep_after_s", sleep_after_s, false)?,
            warn: log_warning,
        };
        let inner = this.get().call(this.py(), |display| display.background(&options))?;
        stop_at_exit(this.py(), &inner)?;
        Ok(Sender { inner, _display: this.clone().unbind() })
    }
}

#[pymethods]
impl Sender {
    /// Wait until the glass is current, or raise the reason why it is not.
    #[pyo3(signature = (timeout_s=None))]
    fn flush(&self, py: Python<'_>, timeout_s: Option<&Any<'_>>) -> PyResult<()> {
        let timeout = seconds("timeout_s", timeout_s, true)?.or(timeout_s.map(|_| Duration::MAX));
        detached(py, || self.inner.flush(timeout))
    }

    /// Send the last frame if that is possible, and end the thread.
    fn stop(&self, py: Python<'_>) {
        py.detach(|| self.inner.stop());
    }

    /// Whether the last attempt to reach the module succeeded.
    #[getter]
    fn connected(&self) -> bool {
        self.inner.connected()
    }

    /// The exception that says why the module cannot be reached, or None.
    #[getter]
    fn error(&self) -> Option<PyErr> {
        self.inner.error().map(PyErr::from)
    }

    /// How many checks have found the screen wrong and repaired it.
    #[getter]
    fn repairs(&self) -> u64 {
        self.inner.repairs()
    }

    fn __enter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) {
        self.stop(py);
    }

    fn __repr__(&self) -> String {
        let state = match self.inner.error() {
            _ if !self.inner.is_running() => "stopped".into(),
            Some(error) => format!("retrying: {error}"),
            None => "connected".into(),
        };
        format!("<Sender, {state}>")
    }
}
