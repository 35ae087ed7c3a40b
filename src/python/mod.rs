//! The Python bindings. They convert arguments and errors and release the GIL; `_core.pyi` holds their docs.

mod arguments;
mod batch;
mod display;
mod emulator;
mod errors;
mod functions;
mod screen;
mod settings;
mod turn;
mod values;

#[pyo3::pymodule(name = "_core")]
mod core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::display::Display;
    #[pymodule_export]
    use super::emulator::{Emulator, Faults};
    #[pymodule_export]
    use super::errors::{
        AdapterAccessError, AdapterNotFoundError, CaptureError, ChardisplayError, DisconnectedError, GlyphWarning,
        NoResponseError, UnsupportedError,
    };
    #[pymodule_export]
    use super::functions::{AdapterHold, adapters, describe_wiring, doctor, modules, replay};
    #[pymodule_export]
    use super::screen::Screen;
    #[pymodule_export]
    use super::settings::Settings;
    #[pymodule_export]
    use super::values::{Adapter, Check, LogEntry, Module, Report, Violation, Waits};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
