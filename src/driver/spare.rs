//! The adapter's spare pins. They work whether or not the module answers, so that a relay can always be switched off.

use super::Display;
use crate::bus::Op;
use crate::error::Result;
use crate::module::Pin;

impl Display {
    /// Drives a spare pin of the adapter, or for `None` makes it an input again.
    pub fn write_pin(&mut self, pin: Pin, level: Option<bool>) -> Result<()> {
        self.link.claim_spare(pin)?;
        self.spare_pins.retain(|&(other, _)| other != pin);
        self.spare_pins.push((pin, level));
        self.connect()?;
        self.set_spare_pins();
        if self.batch_depth == 0 { self.run().map(drop) } else { Ok(()) }
    }

    /// Reads a spare pin of the adapter. An input has a weak pull-up, except C7.
    pub fn read_pin(&mut self, pin: Pin) -> Result<bool> {
        self.link.claim_spare(pin)?;
        self.connect()?;
        if self.batch_depth > 0 {
            self.flush_batch()?;
        }
        self.set_spare_pins();
        self.program.push(Op::GetPin(pin));
        Ok(self.run()?.last().is_some_and(|reading| reading.byte == 1))
    }

    /// Sets them all, as the adapter may have lost them. A pin that is right already costs nothing.
    pub(super) fn set_spare_pins(&mut self) {
        self.program.ops.extend(self.spare_pins.iter().map(|&(pin, level)| Op::SetPin { pin, level }));
    }
}
