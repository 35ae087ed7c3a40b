//! Errors, panics and interrupts on their way to Python.

use std::cell::RefCell;
use std::ffi::CString;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pyo3::create_exception;
use pyo3::exceptions::{
    PyAssertionError, PyAttributeError, PyException, PyKeyboardInterrupt, PyOSError, PyUserWarning, PyValueError,
};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyTuple, PyType};

use crate::Error;

create_exception!(chardisplay, ChardisplayError, PyException, "The base of every error but a bad argument.");
create_exception!(chardisplay, AdapterNotFoundError, ChardisplayError, "No adapter, or no single one, matches.");
create_exception!(chardisplay, AdapterAccessError, ChardisplayError, "The adapter is forbidden or in use.");
create_exception!(chardisplay, DisconnectedError, ChardisplayError, "The adapter went away.");
create_exception!(chardisplay, NoResponseError, ChardisplayError, "The adapter or the module does not answer.");
create_exception!(chardisplay, UnsupportedError, ChardisplayError, "The controller or the wiring lacks the feature.");
create_exception!(chardisplay, CaptureError, ChardisplayError, "A recording cannot be read.");
create_exception!(chardisplay, GlyphWarning, PyUserWarning, "Some characters show as a plainer form.");
create_exception!(chardisplay, ClipWarning, PyUserWarning, "A number was cut, and reads as another.");

thread_local! {
    /// What a signal handler raised during the call that is being ended.
    static INTERRUPT: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs Python's signal handlers, and says whether one raised.
pub(super) fn interrupted() -> bool {
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    let any = raised.is_some();
    INTERRUPT.set(raised);
    any
}

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::InvalidArgument(message) => PyValueError::new_err(message),
            Error::AdapterNotFound(message) => AdapterNotFoundError::new_err(message),
            Error::AdapterAccess(message) => AdapterAccessError::new_err(message),
            Error::Disconnected(message) => DisconnectedError::new_err(message),
            Error::NoResponse(message) => NoResponseError::new_err(message),
            Error::Unsupported(message) => UnsupportedError::new_err(message),
            Error::Capture(message) => CaptureError::new_err(message),
            Error::Closed(message) => ChardisplayError::new_err(message),
            Error::Interrupted => INTERRUPT.take().unwrap_or_else(|| PyKeyboardInterrupt::new_err(())),
        }
    }
}

/// Declares an exception with two bases, which `create_exception!` cannot.
fn two_based_error<'py>(name: &str, bases: [Bound<'py, PyType>; 2], doc: &str) -> PyResult<Py<PyType>> {
    let py = bases[0].py();
    let members = [("__module__", "chardisplay"), ("__doc__", doc)].into_py_dict(py)?;
    Ok(py.get_type::<PyType>().call1((name, PyTuple::new(py, bases)?, members))?.extract()?)
}

/// An `UnsupportedError` that is an `AttributeError` too, so that `hasattr` and `inspect` work.
pub(super) fn missing_attribute(py: Python<'_>, error: Error) -> PyErr {
    static BOTH: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let bases = [py.get_type::<UnsupportedError>(), py.get_type::<PyAttributeError>()];
    let both = BOTH.get_or_try_init(py, || two_based_error("UnsupportedError", bases, "The controller lacks it."));
    both.map_or_else(|failure| failure, |both| PyErr::from_type(both.bind(py).clone(), error.to_string()))
}

/// `ScreenTimeoutError`. As an `AssertionError`, it makes a test fail where other exceptions make it an error.
pub(super) fn screen_timeout_error(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static TIMEOUT: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let bases = [py.get_type::<ChardisplayError>(), py.get_type::<PyAssertionError>()];
    let declare = || two_based_error("ScreenTimeoutError", bases, "The screen that was waited for did not come.");
    Ok(TIMEOUT.get_or_try_init(py, declare)?.bind(py))
}

pub(super) fn warn_of_clip(py: Python<'_>, clipped: Option<crate::ClipWarning>) -> PyResult<()> {
    let Some(warning) = clipped else { return Ok(()) };
    PyErr::warn(py, &py.get_type::<ClipWarning>(), &CString::new(warning.to_string())?, 1)
}

/// Runs `work` without the GIL. A panic becomes an ordinary exception.
pub(super) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> crate::Result<T> + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_or_else(bug, |outcome| Ok(outcome?))
}

/// The same with the GIL, for work that takes less time than getting it back might.
pub(super) fn attached<T>(work: impl FnOnce() -> crate::Result<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_or_else(bug, |outcome| Ok(outcome?))
}

fn bug<T>(_panic: Box<dyn std::any::Any + Send>) -> PyResult<T> {
    Err(ChardisplayError::new_err("chardisplay has a bug, printed above; please report it"))
}

/// The error that Python's own `open` would raise.
pub(super) fn file_error(error: io::Error, path: &Path) -> PyErr {
    let message = error.to_string();
    match error.raw_os_error() {
        Some(code) if cfg!(unix) => {
            let cause = message.split(" (os error").next().unwrap_or_default().to_string();
            PyOSError::new_err((code, cause, path.as_os_str().to_owned()))
        }
        _ if error.kind() == io::ErrorKind::InvalidInput => PyValueError::new_err(message),
        _ => io::Error::new(error.kind(), format!("{}: {message}", path.display())).into(),
    }
}
