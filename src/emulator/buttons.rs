//! The buttons of Adafruit's RGB plate, for a test to hold.

use super::Emulator;
use crate::error::{Error, Result};
use crate::module::{Button, Panel};

impl Emulator {
    fn panel(&self) -> Result<&'static Panel> {
        let refusal =
            || Error::Unsupported("this board has no buttons; make the emulator with `bus=\"mcp23017\"`".into());
        self.wiring.panel.ok_or_else(refusal)
    }

    /// The buttons of the RGB plate that are held.
    pub fn buttons(&self) -> Result<Vec<Button>> {
        let (panel, held) = (self.panel()?, self.bench.lock().boards[self.index].harness.held_buttons);
        Ok(Button::ALL.iter().copied().filter(|&button| panel.buttons[button as usize].mask() & held != 0).collect())
    }

    /// Holds these buttons of the RGB plate, and lets go of the others.
    pub fn set_buttons(&self, buttons: &[Button]) -> Result<()> {
        let panel = self.panel()?;
        let held = buttons.iter().fold(0, |held, &button| held | panel.buttons[button as usize].mask());
        self.bench.lock().boards[self.index].harness.held_buttons = held;
        Ok(())
    }
}
