//! Whether a slower clock mends a fault on I²C or SPI, as it does on long wires and with weak pull-ups.

use super::report::{Report, Verdict};
use crate::bus::ClockLimit;
use crate::driver::DisplayOptions;
use crate::error::Result;
use crate::module::Bus;

/// From the slowest: if that one does not help, the clock is not the cause.
const TRIED_HZ: [u32; 6] = [ClockLimit::LOWEST_HZ, 20_000, 50_000, 100_000, 200_000, 500_000];

/// Puts the advice in place of the first fault in `report`, if the bench `works` with a slower clock.
pub(super) fn advise(
    report: &mut Report,
    bus: Bus,
    options: &DisplayOptions,
    works: impl Fn(&DisplayOptions) -> Result<bool>,
) -> Result<()> {
    // A slower clock would hide a slow module too, but longer waits are the remedy for that.
    let fault = report.checks.iter_mut().find(|check| check.verdict == Verdict::Failed && check.name != "speed");
    let (Some(fault), Some(usual_hz)) = (fault, ClockLimit::usual_hz(bus)) else { return Ok(()) };
    let in_use_hz = usual_hz.min(options.clock_hz.unwrap_or(u32::MAX));
    let mut fastest_hz = None;
    for hz in TRIED_HZ.into_iter().filter(|&hz| hz < in_use_hz) {
        if !works(&DisplayOptions { clock_hz: Some(hz), ..options.clone() })? {
            break;
        }
        fastest_hz = Some(hz);
    }
    if let Some(hz) = fastest_hz {
        let cure = if bus.uses_i2c() { "Shorter wires, or stronger pull-ups," } else { "Shorter wires" };
        fault.detail = format!(
            "this fails with the clock at {} kHz, and nothing does at {} kHz: give `clock_hz={hz}`.\n\
             {cure} may let it run faster.",
            in_use_hz / 1000,
            hz / 1000
        );
    }
    Ok(())
}
