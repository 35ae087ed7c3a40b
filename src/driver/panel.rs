//! What some boards have beside the module: a backlight with colours, and buttons.

use super::display::Display;
use super::link::Link;
use crate::error::{Error, Result};
use crate::module::Button;

impl Display {
    /// The backlight's red, green and blue, as they were set. It starts white.
    pub fn color(&self) -> Result<[u8; 3]> {
        if !self.wiring().has_color() {
            return Err(Error::Unsupported(
                "this backlight has no colours; those need an RGB board, such as Adafruit's plate on the mcp23017 bus"
                    .into(),
            ));
        }
        Ok(self.page().switches().color)
    }

    /// Changes the colour that the backlight has while it is on.
    ///
    /// Adafruit's RGB plate cannot dim, so it lights the LEDs that have at least half the strength of the strongest.
    pub fn set_color(&mut self, color: [u8; 3]) -> Result<()> {
        self.color()?;
        self.change(|page| page.switches_mut().color = color)
    }

    /// Reads which buttons of Adafruit's RGB plate are held.
    pub fn buttons(&mut self) -> Result<Vec<Button>> {
        if self.wiring().panel.is_none() {
            return Err(Error::Unsupported(
                "this board has no buttons; they are on Adafruit's RGB plate, on the mcp23017 bus".into(),
            ));
        }
        self.with_link(Link::read_buttons)
    }
}
