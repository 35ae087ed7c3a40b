//! The choices made when a display is opened.

use super::link::{Backend, Endpoint, InterruptCheck, spare_mask};
use super::plan::{Target, Waits};
use crate::choices::named_enum;
use crate::emulator::{Emulator, EmulatorOptions};
use crate::error::{Result, invalid};
use crate::font::Rom;
use crate::module::{Family, Module, Pin, Wiring, WiringOptions};

named_enum! {
    /// The module's supply.
    pub enum Supply as "supply" {
        Volts3 = "3.3v",
        Volts5 = "5v",
    }
}

/// How to open a [`Display`](super::Display).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DisplayOptions {
    /// How the module is wired. Left at its default with an existing emulator, it is that emulator's.
    pub wiring: WiringOptions,
    /// The ROM that an LCD has, or that an OLED is to use.
    pub rom: Option<Rom>,
    /// The module's supply. On an ST7032 or ST7036 it chooses the booster's setting, and on the rest nothing.
    pub supply: Supply,
    /// Other waits than the controller's defaults.
    pub waits: Option<Waits>,
    /// The module has had power for a while, so opening skips the power-on wait. [`Display::restore`](super::Display::restore) never does.
    pub powered: bool,
    /// Measure the module on opening, as [`Display::calibrate`](super::Display::calibrate) does.
    pub calibrate: bool,
    /// With `false`, keep what is showing. Cells that are never written stay as they are.
    pub clear: bool,
    /// Whether the backlight is on, from the adapter's first command.
    pub backlight: bool,
    /// Levels for spare pins, which hold from the adapter's first command.
    pub outputs: Vec<(Pin, bool)>,
    /// Refuse a character that cannot be shown as it is, instead of showing a plainer form.
    pub strict: bool,
    /// An upper limit for the I²C or SPI clock, for long wires or weak pull-ups. At least 10,000.
    pub clock_hz: Option<u32>,
    /// Ends a long call with [`Error::Interrupted`](crate::Error::Interrupted) when it returns true.
    pub interrupted: InterruptCheck,
}

impl Default for DisplayOptions {
    fn default() -> DisplayOptions {
        let wiring = WiringOptions::default();
        DisplayOptions {
            wiring,
            rom: None,
            supply: Supply::Volts3,
            waits: None,
            powered: false,
            calibrate: false,
            clear: true,
            backlight: true,
            outputs: vec![],
            strict: false,
            clock_hz: None,
            interrupted: || false,
        }
    }
}

impl DisplayOptions {
    /// The wiring and the ROM, which an existing emulator gives where these options do not.
    pub(super) fn bench(&self, module: &Module, backend: &Backend) -> Result<(Wiring, Rom)> {
        let existing = if let Backend::Emulator(emulator) = backend { Some(emulator) } else { None };
        if let Some(other) = existing.map(Emulator::module).filter(|&other| other != module) {
            return Err(invalid!(
                "the emulator is of {}, not of {}; name the same module",
                other.name(),
                module.name()
            ));
        }
        let wiring = match existing {
            Some(emulator) if self.wiring == WiringOptions::default() => emulator.wiring().clone(),
            _ => {
                let bus = self.wiring.bus.or(existing.map(|emulator| emulator.wiring().bus()));
                Wiring::new(module, &WiringOptions { bus, ..self.wiring.clone() })?
            }
        };
        Ok((wiring, self.rom.or(existing.map(Emulator::rom)).unwrap_or(module.controller().roms()[0])))
    }

    /// Refuses what the bench cannot do, while an older display still has the adapter.
    pub(super) fn check(&self, target: &Target) -> Result<()> {
        self.outputs.iter().try_for_each(|&(pin, _)| spare_mask(pin, target.wiring.adapter_pins()).map(drop))?;
        let (module, most_mv) = (&target.module, target.module.board.supplies_mv.last().map(|&(_, most_mv)| most_mv));
        if let Some(most_mv @ ..5000) = most_mv.filter(|_| target.five_volts && module.facts().family == Family::St7032)
        {
            let (name, volts) = (module.name(), f64::from(most_mv) / 1000.0);
            return Err(invalid!("{name} takes {volts} V at most; feed it 3.3 V, and leave `supply` out"));
        }
        if !self.backlight {
            target.require_backlight()?;
        }
        if self.calibrate && !self.clear {
            return Err(invalid!("calibration erases the screen; leave `clear=False` out, or give measured `waits`"));
        }
        if self.calibrate { target.require_readable() } else { Ok(()) }
    }

    pub(super) fn endpoint(&self, module: &Module, backend: &Backend, rom: Rom) -> Result<Endpoint> {
        match backend {
            Backend::Ftdi(selector) => Endpoint::find(selector),
            Backend::Emulator(emulator) => Ok(Endpoint::Emulated(emulator.clone())),
            Backend::NewEmulator => {
                let options = EmulatorOptions { wiring: self.wiring.clone(), rom: Some(rom), ..Default::default() };
                Emulator::new(module, &options).map(Endpoint::Emulated)
            }
        }
    }
}
