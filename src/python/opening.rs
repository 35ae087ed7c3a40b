//! The arguments of `Display` and `doctor` that may be instances of our own classes.

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arguments::{Any, optional, parsed, wrong_type};
use super::{emulator::Emulator, errors::interrupted, values::Waits};
use crate::{Backend, DisplayOptions, WiringOptions};

pub(super) fn options(
    wiring: WiringOptions,
    rom: Option<&str>,
    supply: &str,
    waits: Option<&Waits>,
) -> PyResult<DisplayOptions> {
    let volts = format!("{}v", supply.trim_end_matches(['v', 'V', ' ']));
    let (rom, supply, waits) = (optional(rom)?, volts.parse()?, waits.map(|waits| waits.0));
    Ok(DisplayOptions { wiring, rom, supply, waits, interrupted, ..Default::default() })
}

pub(super) fn backend(value: Option<&Any<'_>>) -> PyResult<Backend> {
    let Some(value) = value else { return Ok(Backend::from_environment()?) };
    match value.cast::<Emulator>() {
        Ok(emulator) => Ok(Backend::Emulator(emulator.get().0.clone())),
        Err(_) if value.is_instance_of::<PyString>() => parsed("backend", value),
        Err(_) => Err(wrong_type("backend", "\"emulator\", an \"ftdi://\" URL or an Emulator", value)),
    }
}
