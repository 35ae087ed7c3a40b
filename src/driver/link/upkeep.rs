//! Keeping a screen right with nobody watching, as the background sender does.

use super::delivery::Link;
use crate::bus::Op;
use crate::driver::plan::{Insist, Trust};
use crate::error::{Error, Result, suspect_wiring};

impl Link {
    /// Whether the module may lack something that is wanted.
    pub fn is_behind(&self) -> bool {
        self.planner().is_behind() || self.planner().trust() < Trust::Disturbed || !self.transport().is_connected()
    }

    /// Sends what the module lacks. It costs nothing if that is nothing.
    pub fn catch_up(&mut self) -> Result<()> {
        if self.is_behind() { self.across_a_replug(|link| link.update(Insist::Nothing)) } else { Ok(()) }
    }

    /// Puts right whatever noise or a power cut may have done, and returns whether that was seen to be needed.
    pub fn check(&mut self) -> Result<bool> {
        // Modes that raw instructions have set last until the user next draws.
        if self.planner().trust() == Trust::Disturbed {
            return Ok(false);
        }
        self.across_a_replug(|link| {
            link.catch_up()?;
            let is_readable = link.require_readable_ram().is_ok();
            if !is_readable || link.holds_its_text()? {
                // No read shows the registers, so a module with the right text may still be dark.
                return link.refresh(!is_readable).map(|()| false);
            }
            // A burst of noise may spoil the first repair too.
            for _ in 0..2 {
                link.restore()?;
                if link.holds_its_text()? {
                    return Ok(true);
                }
            }
            Err(suspect_wiring("the module does not hold what it is sent"))
        })
    }

    fn holds_its_text(&mut self) -> Result<bool> {
        match self.verify() {
            Err(Error::NoResponse(_)) if self.transport().is_connected() => Ok(false),
            outcome => Ok(outcome?.is_empty()),
        }
    }

    /// Sets the bus and the registers up again, and with `rewrite` the memory too, without blanking the glass.
    fn refresh(&mut self, rewrite: bool) -> Result<()> {
        self.attach();
        self.find_phase()?;
        // A backlight chip forgets its colour in a power cut, and attaching does not set it as it does a pin.
        if self.planner().target().wiring.backlight_chip.is_some() {
            let light = self.planner().wanted().switches().light();
            self.program().push(Op::Color(light));
        }
        self.planner_mut().revive(rewrite);
        self.update(Insist::Nothing)
    }
}
