//! Raw calls: bytes and reads as the user gives them, starting from the cursor.

use super::delivery::Link;
use crate::driver::plan::{Insist, Trust};
use crate::error::{Error, Result, invalid};
use crate::module::Register;

/// Many times round the largest memory.
const MOST_BYTES_READ: usize = 4096;
/// Long data goes out in pieces, so that its commands never fill memory.
const PIECE_BYTES: usize = 4096;

impl Link {
    /// Makes the module's state the one that the user expects, unless raw instructions are already under way.
    fn begin_raw(&mut self) -> Result<()> {
        self.connect()?;
        if !self.planner().in_raw_run() || self.planner().trust() < Trust::Disturbed {
            self.plan(Insist::Cursor)?;
        }
        self.planner_mut().begin_raw_run();
        Ok(())
    }

    pub fn write_raw(&mut self, register: Register, bytes: &[u8], in_batch: bool) -> Result<()> {
        self.transport().check_open()?;
        for piece in bytes.chunks(PIECE_BYTES) {
            self.begin_raw()?;
            self.planner_mut().write_raw(register, piece);
            // Inside a batch too, long data does not pile up.
            if in_batch && self.program().ops().len() <= 16 * PIECE_BYTES {
                continue;
            }
            let was_followed = self.planner().trust() == Trust::Full;
            self.send()?;
            // A repair puts back only what the driver could follow.
            if !self.planner().in_raw_run() && !was_followed {
                let message = "the module was busy, so it was set up again; send the raw sequence again";
                return Err(Error::NoResponse(message.into()));
            }
        }
        Ok(())
    }

    pub fn read_status(&mut self) -> Result<Vec<u8>> {
        self.read_status_of(None)
    }

    /// Of one chip, or of the one with the cursor.
    pub(super) fn read_status_of(&mut self, chip: Option<usize>) -> Result<Vec<u8>> {
        // A controller with a part ID gives its address and its ID in turn, so reading both keeps them apart.
        let count = 1 + usize::from(self.planner().target().module.facts().part_id.is_some());
        self.read(Link::begin_raw, |planner| {
            chip.into_iter().for_each(|chip| planner.program().confine_to(chip));
            planner.program().read(Register::Command, count);
        })
    }

    pub fn read_data(&mut self, count: usize) -> Result<Vec<u8>> {
        if count > MOST_BYTES_READ {
            return Err(invalid!("{count} bytes is far more than the module holds; read at most {MOST_BYTES_READ}"));
        }
        self.require_readable_ram()?;
        let mut bytes = self.read(Link::begin_raw, |planner| planner.read_raw(count))?;
        if count > 0 {
            self.planner_mut().follow_raw_read();
        }
        Ok(bytes.split_off(bytes.len() - count))
    }
}
