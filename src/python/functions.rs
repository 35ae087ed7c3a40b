//! The module's functions.

use pyo3::prelude::*;

use super::arguments::{self, Any, parsed};
use super::errors::detached;
use super::opening;
use super::values::{Adapter, Module, Report};
use crate::Wiring;

/// Return the modules that are known by part number.
#[pyfunction]
pub(super) fn modules() -> Vec<Module> {
    crate::Module::named().into_iter().map(Module::from).collect()
}

/// Return the FTDI adapters that are plugged in.
#[pyfunction]
pub(super) fn adapters(py: Python<'_>) -> PyResult<Vec<Adapter>> {
    Ok(detached(py, crate::adapter::list)?.into_iter().map(Adapter::from).collect())
}

/// Return a table from adapter pin to module pin, with notes on supply, straps and levels.
#[pyfunction]
#[pyo3(signature = (module, *, bus=None, pins=None, address=None, backpack=None, backlight_active_low=None))]
pub(super) fn describe_wiring<'py>(
    module: &Any<'py>,
    bus: Option<&str>,
    pins: Option<&Any<'_>>,
    address: Option<&Any<'_>>,
    backpack: Option<&str>,
    backlight_active_low: Option<bool>,
) -> PyResult<Any<'py>> {
    let (py, module) = (module.py(), parsed("module", module)?);
    let options = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
    let advice = Wiring::new(&module, &options)?.describe(&module);
    py.import("chardisplay._notebook")?.call_method1("Preformatted", (advice,))
}

/// Check a bench step by step, and leave a test card showing.
#[pyfunction]
#[pyo3(signature = (
    module, backend=None, *, bus=None, pins=None, address=None, rom=None, backpack=None,
    backlight_active_low=None, supply="3.3v", waits=None, clock_hz=None, survey=false
))]
#[expect(clippy::too_many_arguments, reason = "these are Python's keyword arguments")]
pub(super) fn doctor(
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
    clock_hz: Option<&Any<'_>>,
    survey: bool,
) -> PyResult<Report> {
    let (module, backend) = (parsed("module", module)?, opening::backend(backend)?);
    let wiring = arguments::wiring(bus, pins, address, backpack, backlight_active_low)?;
    let options = opening::options(wiring, arguments::rom(&module, rom)?, supply, waits, clock_hz)?;
    let visit = if survey { crate::doctor::survey } else { crate::doctor };
    detached(py, || visit(&module, &backend, &options)).map(Report)
}

/// Keeps an adapter open while displays come and go on it. For the pytest plugin.
#[pyclass(module = "chardisplay._core")]
pub(super) struct AdapterHold(Option<crate::driver::AdapterHold>);

#[pymethods]
impl AdapterHold {
    #[new]
    fn new(py: Python<'_>, url: &str) -> PyResult<AdapterHold> {
        detached(py, || Ok(AdapterHold(Some(crate::driver::AdapterHold::new(&url.parse()?)?))))
    }

    fn close(&mut self) {
        self.0.take();
    }
}
