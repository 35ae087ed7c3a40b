//! What the pytest plugin's `display_probe` needs: a say in where each new `Display` opens, and a wait of its own.

use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::arguments::{self, Any, parsed};
use super::{opening, screen::Screen, waiting};
use crate::error::lock;
use crate::{DisplayOptions, Module, WiringOptions};

static REDIRECTION: Mutex<Option<Py<PyAny>>> = Mutex::new(None);

/// Have `redirection(module, keywords)` choose the module, backend and keywords of each new Display, or with None stop.
#[pyfunction]
pub(super) fn _redirect_displays(redirection: Option<Py<PyAny>>) {
    // The old one is dropped outside the lock, since that can run Python.
    let _old = std::mem::replace(&mut *lock(&REDIRECTION), redirection);
}

/// Wait as `Display.wait_for` does, judging the screens that each call of `look` returns.
#[pyfunction]
pub(super) fn _wait_for(expected: &Any<'_>, timeout_s: f64, look: &Any<'_>) -> PyResult<Screen> {
    waiting::wait_for(expected, timeout_s, || {
        look.call0()?.try_iter()?.map(|screen| Ok(screen?.cast::<Screen>()?.get().0.clone())).collect()
    })
}

/// What a new `Display` is to open: what was asked for, unless there is a redirection.
pub(super) fn redirected<'py>(
    py: Python<'py>,
    module: Module,
    backend: Option<&Any<'py>>,
    pins: Option<&Any<'py>>,
    mut options: DisplayOptions,
) -> PyResult<(Module, Option<Any<'py>>, DisplayOptions)> {
    let redirection = lock(&REDIRECTION).as_ref().map(|redirection| redirection.bind(py).clone());
    let answer = redirection.map(|choose| choose.call1((module.name(), described(py, pins, &options)?))).transpose()?;
    let Some(answer) = answer else {
        return Ok((module, backend.cloned(), options));
    };
    let (name, backend, keywords): (Any<'_>, Any<'_>, Bound<'_, PyDict>) = answer.extract()?;
    let get = |name| Ok::<_, PyErr>(keywords.get_item(name)?.filter(|value| !value.is_none()));
    let text = |name| get(name)?.map(|value| value.extract::<String>()).transpose();
    let wiring = arguments::wiring(
        text("bus")?.as_deref(),
        get("pins")?.as_ref(),
        get("address")?.as_ref(),
        text("backpack")?.as_deref(),
        get("backlight_active_low")?.map(|value| value.extract()).transpose()?,
    )?;
    let (asked, module) = (module, parsed::<Module>("module", &name)?);
    let chosen = opening::options(
        wiring,
        arguments::rom(&module, text("rom")?.as_deref())?,
        text("supply")?.as_deref().unwrap_or("3.3v"),
        get("waits")?.as_ref(),
        get("clock_hz")?.as_ref(),
    )?;
    // Waits that suit the application's module may be far too short for another.
    if get("waits")?.is_some() || asked.name() != module.name() {
        (options.waits, options.calibrate) = (chosen.waits, chosen.calibrate);
    }
    (options.wiring, options.rom) = (chosen.wiring, chosen.rom);
    options.clock_hz = chosen.clock_hz.or(options.clock_hz);
    if get("supply")?.is_some() {
        options.supply = chosen.supply;
    }
    options.powered |= get("powered")?.is_some();
    Ok((module, Some(backend), options))
}

/// The keywords that say which display it is, and how it is wired.
fn described<'py>(py: Python<'py>, pins: Option<&Any<'py>>, options: &DisplayOptions) -> PyResult<Bound<'py, PyDict>> {
    let WiringOptions { bus, address, backpack, backlight_active_low, .. } = &options.wiring;
    let keywords = PyDict::new(py);
    keywords.set_item("pins", pins)?;
    keywords.set_item("bus", bus.map(|bus| bus.name()))?;
    keywords.set_item("address", address)?;
    keywords.set_item("backpack", backpack.map(|backpack| backpack.name()))?;
    keywords.set_item("backlight_active_low", backlight_active_low)?;
    keywords.set_item("rom", options.rom.map(|rom| rom.name()))?;
    Ok(keywords)
}
