//! The Python bindings. They convert arguments and errors and release the GIL; `_core.pyi` holds their docs.
//! `arguments` and `errors` know no class, and the classes stand above them. All may use the rest of the crate.

mod arguments;
mod content;
mod display;
mod emulator;
mod errors;
mod expected;
mod functions;
mod host;
mod opening;
mod probing;
mod replay;
mod screen;
mod values;
mod waiting;

#[pyo3::pymodule(name = "_core")]
mod core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::display::{Display, Region, Sender, Settings};
    #[pymodule_export]
    use super::emulator::{Emulator, Faults};
    #[pymodule_export]
    use super::errors::{
        AdapterAccessError, AdapterNotFoundError, CaptureError, ChardisplayError, ClipWarning, DisconnectedError,
        GlyphWarning, NoResponseError, UnsupportedError,
    };
    #[pymodule_export]
    use super::functions::{AdapterHold, adapters, describe_wiring, doctor, modules};
    #[pymodule_export]
    use super::host::Host;
    #[pymodule_export]
    use super::probing::{_redirect_displays, _wait_for};
    #[pymodule_export]
    use super::replay::{Listener, listen, replay};
    #[pymodule_export]
    use super::screen::Screen;
    #[pymodule_export]
    use super::values::{Adapter, Check, LogEntry, Module, Report, Violation, Waits};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("ScreenTimeoutError", super::errors::screen_timeout_error(module.py())?)?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
