//! Raw instructions. The driver follows the common ones, so that `screen` and later calls are still right.

use super::dialect::{Meaning, Mode, Target};
use super::mirror::{Counter, Mirror, Trust};
use super::plan::Insist;
use super::program::{CLEAR, INCREMENT, RIGHTWARD};
use super::wanted::{BLANK, Cell, Wanted};
use super::{Direction, Display};
use crate::error::{Error, Result, invalid};
use crate::module::{Family, Register};
use crate::screen::CursorStyle;

/// Many times round the largest memory.
const MOST_BYTES_READ: usize = 4096;
/// Long data goes out in pieces, so that its commands never fill memory.
const PIECE_BYTES: usize = 4096;

impl Display {
    /// Sends an instruction as it is.
    ///
    /// One that changes the bus width, the line mode, the font or the instruction set lasts until the next
    /// high-level call, which sets the module up again and redraws.
    pub fn command(&mut self, byte: u8) -> Result<()> {
        self.write_raw(Register::Command, &[byte])
    }

    /// Writes bytes to RAM at the address counter, as they are.
    pub fn data(&mut self, bytes: &[u8]) -> Result<()> {
        self.link.check_open()?;
        bytes.chunks(PIECE_BYTES).try_for_each(|piece| self.write_raw(Register::Data, piece))
    }

    /// Reads the busy flag (bit 7) and the address counter.
    pub fn read_status(&mut self) -> Result<u8> {
        Ok(self.read_status_bytes()?[0])
    }

    /// Reads a US2066's part ID, which is 0x21.
    pub fn read_part_id(&mut self) -> Result<u8> {
        super::settings::require(&self.target.module, Some(Family::Us2066), "part ID")?;
        Ok(self.read_status_bytes()?[1] & 0x7F)
    }

    /// The US2066 gives its address and its ID in turn, so reading both keeps them apart.
    fn read_status_bytes(&mut self) -> Result<Vec<u8>> {
        let count = if self.target.module.family() == Family::Us2066 { 2 } else { 1 };
        self.read(Self::begin_raw, |_, _, program| program.read(Register::Command, count))
    }

    /// Reads `count` bytes of RAM from the address counter on. The US2066's dummy byte is left out.
    pub fn read_data(&mut self, count: usize) -> Result<Vec<u8>> {
        if count > MOST_BYTES_READ {
            return Err(invalid!("{count} bytes is far more than the module holds; read at most {MOST_BYTES_READ}"));
        }
        let mut bytes = self.read(Self::begin_raw, |target, mirror, program| {
            if mirror.mode != Mode::default() {
                return program.read(Register::Data, count);
            }
            // A read straight after a write would be stale, and the US2066's address after one is unknown.
            mirror.read_from(target, mirror.counter, count, program);
            mirror.point(mirror.counter_after(count), program);
        })?;
        if let (Counter::Ddram(address), true) = (self.mirror.counter, count > 0) {
            self.wanted.move_cursor_to(address);
            self.mirror.applied.move_cursor_to(address);
        }
        Ok(bytes.split_off(bytes.len() - count))
    }

    /// Makes the module's state the one that the user expects, unless raw instructions are already under way.
    fn begin_raw(&mut self) -> Result<()> {
        self.connect()?;
        if !self.in_raw_run || self.mirror.trust < Trust::Disturbed {
            self.plan(Insist::Cursor)?;
        }
        self.in_raw_run = true;
        Ok(())
    }

    fn write_raw(&mut self, register: Register, bytes: &[u8]) -> Result<()> {
        self.begin_raw()?;
        for &byte in bytes {
            self.program.write(register, byte);
            self.mirror.follow(&self.target, &mut self.wanted, register, byte);
        }
        self.mirror.applied.clone_from(&self.wanted);
        // Inside a batch too, long data does not pile up.
        if self.batch_depth > 0 && self.program.ops.len() <= 16 * PIECE_BYTES {
            return Ok(());
        }
        let was_followed = self.mirror.trust == Trust::Full;
        self.send()?;
        // A repair puts back only what the driver could follow.
        if self.in_raw_run || was_followed {
            return Ok(());
        }
        let message = "the module was busy, so it was set up again; send the raw sequence again";
        Err(Error::NoResponse(message.into()))
    }
}

impl Mirror {
    fn entry(&self) -> (Direction, bool) {
        let mode = self.applied.entry_mode;
        (if mode & INCREMENT == INCREMENT { Direction::Right } else { Direction::Left }, mode & 1 == 1)
    }

    fn stepped(&self, steps: i64) -> Counter {
        match self.counter {
            Counter::Ddram(address) => Counter::Ddram(self.applied.layout().lines.step(address, steps)),
            Counter::Cgram(address) => Counter::Cgram((i64::from(address) + steps).rem_euclid(64) as u8),
        }
    }

    fn counter_after(&self, transfers: usize) -> Counter {
        self.stepped(if self.entry().0 == Direction::Right { transfers as i64 } else { -(transfers as i64) })
    }

    fn follow(&mut self, target: &Target, wanted: &mut Wanted, register: Register, byte: u8) {
        match target.dialect.meaning(target, wanted.config(), &mut self.mode, register, byte) {
            Meaning::Harmless => return,
            Meaning::Disturbing => {
                self.has_raw_look = true;
                return self.doubt(Trust::Disturbed);
            }
            Meaning::Common if register.rs() => self.follow_data(wanted, byte),
            Meaning::Common => self.follow_instruction(target, wanted, byte),
        }
        if let Counter::Ddram(address) = self.counter
            && (register.rs() || address != wanted.cursor)
        {
            wanted.move_cursor_to(address);
        }
        // Shifts cannot be relied on while the lines that they move are being chosen for a dot scroll.
        let scrolling = wanted.settings().scroll_dots > 0;
        self.shifts = self.shifts.filter(|&shifts| !scrolling || shifts == wanted.shifts).map(|_| wanted.shifts);
    }

    fn follow_data(&mut self, wanted: &mut Wanted, byte: u8) {
        match self.counter {
            Counter::Ddram(address) => {
                (self.ddram[usize::from(address)], self.legend.typed[usize::from(address)]) = (byte, None);
                let (direction, auto_shift) = self.entry();
                wanted.move_cursor_to(address);
                wanted.enter(Cell::Raw(byte), direction, auto_shift);
            }
            Counter::Cgram(address) => {
                self.cgram.bytes[usize::from(address)] = byte;
                self.cgram.touch(1 << (address / 8));
            }
        }
        // The driver sets the address again before it draws, whatever the counter did at the end of a line.
        (self.counter, self.counter_is_sure) = (self.counter_after(1), false);
    }

    fn follow_instruction(&mut self, target: &Target, wanted: &mut Wanted, byte: u8) {
        let (lines, step) = (wanted.layout().lines, if byte & RIGHTWARD == 0 { -1 } else { 1 });
        match byte {
            0x80.. if lines.holds(byte & 0x7F) => {
                (self.counter, self.counter_is_sure) = (Counter::Ddram(byte & 0x7F), true)
            }
            0x80.. => {
                self.counter = Counter::Ddram(lines.step(byte & 0x7F, 0));
                self.doubt(Trust::Disturbed);
            }
            0x40.. => (self.counter, self.counter_is_sure) = (Counter::Cgram(byte & 0x3F), true),
            0x18.. => wanted.shift(step),
            0x10.. => (self.counter, self.counter_is_sure) = (self.stepped(step), false),
            0x08.. => {
                (wanted.on, wanted.cursor_style) = (byte & 4 != 0, CursorStyle::new(byte & 2 != 0, byte & 1 != 0));
                self.display_control = Some(byte);
            }
            0x04.. => (wanted.entry_mode, self.entry_mode) = (byte, Some(byte)),
            CLEAR => {
                let habits = target.dialect.habits();
                self.cleared(target);
                wanted.cells.fill(BLANK);
                wanted.wrap_pending = false;
                wanted.entry_mode |= if habits.clear_rewinds { INCREMENT } else { 0 };
                if habits.clear_undoes_shift {
                    wanted.home();
                }
            }
            _ => {
                wanted.home();
                (self.counter, self.counter_is_sure, self.shifts) = (Counter::Ddram(0), true, Some(wanted.shifts));
            }
        }
        self.applied.entry_mode = wanted.entry_mode;
    }
}
