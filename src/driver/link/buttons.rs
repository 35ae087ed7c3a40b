//! Reading a panel's buttons.

use super::delivery::Link;
use crate::bus::Op;
use crate::driver::plan::{Insist, Trust};
use crate::error::Result;
use crate::module::Button;

impl Link {
    pub fn read_buttons(&mut self) -> Result<Vec<Button>> {
        self.connect()?;
        if self.planner().trust() == Trust::None {
            self.plan(Insist::Nothing)?;
        }
        self.flush()?;
        self.program().push(Op::Buttons);
        let levels = self.run()?.last().map_or(u8::MAX, |reading| reading.byte);
        Ok(Button::ALL.iter().copied().filter(|&button| levels >> button as u8 & 1 == 0).collect())
    }
}
