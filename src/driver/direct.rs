//! The calls that go straight to the module or the adapter: reads, raw instructions, healing and spare pins.

use super::display::Display;
use super::link::{Answer, Link, Measured};
use super::plan::{Waits, require};
use crate::bus::Op;
use crate::error::Result;
use crate::module::{Pin, Register};
use crate::screen::Screen;

impl Display {
    /// What the module's own memory holds, read over the bus.
    pub fn read_screen(&mut self) -> Result<Screen> {
        self.with_link(Link::read_screen)
    }

    /// The row and column of each cell whose code or glyph in the module is not what the driver sent.
    pub fn verify(&mut self) -> Result<Vec<(usize, usize)>> {
        self.with_link(Link::verify)
    }

    /// Initialises the module again and puts back the text, glyphs, cursor and settings.
    /// An adapter that was unplugged is opened again.
    pub fn restore(&mut self) -> Result<()> {
        self.with_link(Link::restore)
    }

    /// Measures the module, shortens the waits to fit it, and returns them. The screen blinks once.
    ///
    /// From then on a parallel bus samples the busy flag before each write. If the module has slowed, the driver
    /// lengthens its waits and repairs the screen.
    pub fn calibrate(&mut self) -> Result<Waits> {
        self.with_link(Link::calibrate)
    }

    /// Sends an instruction as it is.
    ///
    /// One that changes the bus width, the line mode, the font or the instruction set lasts until the next
    /// high-level call, which sets the module up again and redraws.
    pub fn command(&mut self, byte: u8) -> Result<()> {
        let in_batch = self.in_batch();
        self.with_link(|link| link.write_raw(Register::Command, &[byte], in_batch))
    }

    /// Writes bytes to RAM at the address counter, as they are.
    pub fn data(&mut self, bytes: &[u8]) -> Result<()> {
        let in_batch = self.in_batch();
        self.with_link(|link| link.write_raw(Register::Data, bytes, in_batch))
    }

    /// Reads the busy flag (bit 7) and the address counter.
    pub fn read_status(&mut self) -> Result<u8> {
        Ok(self.with_link(Link::read_status)?[0])
    }

    /// Reads a US2066's part ID, which is 0x21.
    pub fn read_part_id(&mut self) -> Result<u8> {
        require(self.module(), "part ID")?;
        Ok(self.with_link(Link::read_status)?[1] & 0x7F)
    }

    /// Reads `count` bytes of RAM from the address counter on. The US2066's dummy byte is left out.
    pub fn read_data(&mut self, count: usize) -> Result<Vec<u8>> {
        self.with_link(|link| link.read_data(count))
    }

    /// Drives a spare pin of the adapter, or for `None` makes it an input again.
    pub fn write_pin(&mut self, pin: Pin, level: Option<bool>) -> Result<()> {
        let in_batch = self.in_batch();
        self.with_link(|link| link.write_pin(pin, level, in_batch))
    }

    /// Reads a spare pin of the adapter. An input has a weak pull-up, except C7.
    pub fn read_pin(&mut self, pin: Pin) -> Result<bool> {
        let in_batch = self.in_batch();
        self.with_link(|link| link.read_pin(pin, in_batch))
    }
}

/// For the doctor.
impl Display {
    pub(crate) fn connect(&mut self) -> Result<()> {
        self.with_link(Link::connect)
    }

    pub(crate) fn set_waits(&mut self, waits: Waits) {
        self.link().program().set_waits(waits);
    }

    pub(crate) fn scan(&mut self) -> Result<Vec<u8>> {
        self.with_link(Link::scan)
    }

    pub(crate) fn wake(&mut self) -> Result<()> {
        self.with_link(Link::wake)
    }

    pub(crate) fn run_ops(&mut self, ops: &[Op]) -> Result<Vec<u8>> {
        self.with_link(|link| link.run_ops(ops))
    }

    pub(crate) fn measure(&mut self, usual: Waits) -> Result<Measured> {
        self.with_link(|link| link.measure(usual))
    }

    pub(crate) fn exercise_lines(&mut self) -> Result<[Vec<Answer>; 2]> {
        self.with_link(Link::exercise_lines)
    }

    pub(crate) fn exercise_ram(&mut self) -> Result<Vec<Answer>> {
        self.with_link(Link::exercise_ram)
    }
}
