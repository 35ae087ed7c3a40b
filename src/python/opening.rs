//! The arguments of `Display` and `doctor` that may be instances of our own classes.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};

use super::arguments::{Any, flag, hertz, parsed, wrong_type};
use super::{emulator::Emulator, errors::interrupted, values::Waits};
use crate::{Backend, DisplayOptions, Pin, Rom, WiringOptions};

pub(super) fn options(
    wiring: WiringOptions,
    rom: Option<Rom>,
    supply: &str,
    waits: Option<&Any<'_>>,
    clock_hz: Option<&Any<'_>>,
) -> PyResult<DisplayOptions> {
    let volts = format!("{}v", supply.trim_end_matches(['v', 'V', ' ']));
    let (supply, waits) = (volts.parse()?, waits.map(given_waits).transpose()?);
    let (calibrate, waits) = (waits == Some(None), waits.flatten());
    let clock_hz = clock_hz.map(hertz).transpose()?;
    Ok(DisplayOptions { wiring, rom, supply, waits, calibrate, clock_hz, interrupted, ..Default::default() })
}

/// `None` for waits that are to be measured.
fn given_waits(value: &Any<'_>) -> PyResult<Option<crate::Waits>> {
    const EXPECTED: &str = "a Waits or \"calibrate\"";
    match (value.cast::<Waits>(), value.extract::<&str>()) {
        (Ok(waits), _) => Ok(Some(waits.get().0)),
        (_, Ok(word)) if word.trim().eq_ignore_ascii_case("calibrate") => Ok(None),
        (_, Ok(word)) => Err(PyValueError::new_err(format!("waits cannot be {word:?}; give {EXPECTED}"))),
        _ => Err(wrong_type("waits", EXPECTED, value)),
    }
}

pub(super) fn outputs(value: &Any<'_>) -> PyResult<Vec<(Pin, bool)>> {
    let mapping =
        value.cast::<PyMapping>().map_err(|_| wrong_type("outputs", "a dict such as {\"C0\": False}", value))?;
    let entry = |entry: Any<'_>| {
        let (pin, level): (Any<'_>, Any<'_>) = entry.extract()?;
        Ok((parsed("a pin", &pin)?, flag("a level", &level)?))
    };
    mapping.items()?.iter().map(entry).collect()
}

pub(super) fn backend(value: Option<&Any<'_>>) -> PyResult<Backend> {
    let Some(value) = value else { return Ok(Backend::from_environment()?) };
    match value.cast::<Emulator>() {
        Ok(emulator) => Ok(Backend::Emulator(emulator.get().0.clone())),
        Err(_) if value.is_instance_of::<PyString>() => parsed("backend", value),
        Err(_) => Err(wrong_type("backend", "\"emulator\", an \"ftdi://\" URL or an Emulator", value)),
    }
}
