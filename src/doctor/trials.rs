//! Tries other wirings on the bench itself. One with which every answer is right is proven, whatever state the
//! module was found in.

use super::wires::Wires;
use crate::driver::{Answer, Backend, Display, DisplayOptions};
use crate::error::{Error, Result};
use crate::module::{Backpack, Bus, Line, WiringOptions};

/// The bench, as the doctor was told to open it.
#[derive(Clone, Copy)]
pub(super) struct Trials<'a> {
    pub wires: Wires<'a>,
    pub backend: &'a Backend,
    pub options: &'a DisplayOptions,
}

impl Trials<'_> {
    fn works(self, wiring: WiringOptions) -> Result<bool> {
        let options = DisplayOptions { wiring, ..self.options.clone() };
        let outcome = Display::unopened(self.wires.module, self.backend, &options).and_then(|mut display| {
            // The module may be slow too, and still busy with what the last trial made of its instructions.
            display.set_waits(display.waits().map(|wait_ns| wait_ns.saturating_mul(2)));
            display.exercise_lines()
        });
        match outcome {
            Ok([_, answers]) => Ok(answers.iter().all(Answer::is_right)),
            Err(Error::NoResponse(_) | Error::InvalidArgument(_)) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Names the known pin map of a PCF8574 board with which the module answers.
    pub fn other_pin_map(self) -> Result<Option<String>> {
        let (bus, address) = (self.wires.wiring.bus(), self.wires.wiring.address());
        for backpack in [Backpack::Common, Backpack::Mjkdz, Backpack::Lcdxio] {
            let wiring = WiringOptions { bus: Some(bus), address, backpack: Some(backpack), ..Default::default() };
            if bus == Bus::Pcf8574 && self.wires.module.chips() == 1 && self.works(wiring)? {
                let twin = if backpack == Backpack::Common { ", or lcm1602 if its backlight is inverted" } else { "" };
                let moved = if self.options.wiring.pins.is_empty() && self.options.wiring.lines.is_empty() {
                    ""
                } else {
                    ", and leave `pins` out"
                };
                return Ok(Some(format!(
                    "the module answers with the {backpack} pin map{twin}: give `backpack=\"{backpack}\"`{moved}"
                )));
            }
        }
        Ok(None)
    }

    /// Whether the module answers once each of these pairs of data lines is exchanged.
    pub fn undoes(self, swaps: &[(Line, Line)]) -> Result<bool> {
        let (wiring, mut options) = (self.wires.wiring, self.wires.wiring.options());
        options.lines.extend(swaps.iter().flat_map(|&(a, b)| [(a, wiring.pin_of(b)), (b, wiring.pin_of(a))]));
        self.works(options)
    }
}
