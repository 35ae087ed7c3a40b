//! The 6800 and 8080 buses, edge by edge.

use super::batch::FINE_HALF_NS;
use super::lines::{DataLines, Enables, Levels};
use super::{Batch, Op};
use crate::module::{Pin, Register, Signal, Wiring};

// The strictest figure of any controller. Hold times are shorter than one command, and both data set-up and read
// access are shorter than the strobe.
const CYCLE_NS: u64 = 1200;
const STROBE_NS: u64 = 480;
const ADDRESS_SETUP_NS: u64 = 60;
const RELEASE_NS: u64 = 100;

pub(super) struct Lines {
    rs: u16,
    /// R/W, where the bus has it.
    direction: u16,
    /// E, or /RD.
    enables: Enables,
    /// /WR, where the bus has it.
    write_strobe: Option<u16>,
    /// The levels of the strobes at rest.
    resting: u16,
    select: u16,
    data: DataLines,
    four_bit: bool,
}

impl Lines {
    pub fn new(wiring: &Wiring) -> Lines {
        let (rw, e) = (wiring.mask(Signal::Rw), wiring.mask(Signal::E));
        let (direction, write_strobe, resting) =
            if wiring.bus().is_intel() { (0, Some(rw), rw | e) } else { (rw, None, 0) };
        let (rs, data, four_bit) = (wiring.mask(Signal::Rs), DataLines::new(wiring), wiring.bus().is_four_bit());
        let (enables, select) = (Enables::new(wiring), wiring.mask(Signal::Cs));
        Lines { rs, direction, enables, write_strobe, resting, select, data, four_bit }
    }

    /// Sets RS and R/W, and returns when a strobe may follow.
    #[inline]
    fn address(&self, register: Register, reading: bool, batch: &mut Batch) -> u64 {
        let before_ns = batch.now_ns();
        let high = if register.rs() { self.rs } else { 0 } | if reading { self.direction } else { 0 };
        batch.drive(self.rs | self.direction, high);
        if batch.now_ns() == before_ns { 0 } else { batch.now_ns() + ADDRESS_SETUP_NS }
    }

    /// Starts a strobe, and returns when.
    #[inline]
    fn begin(&self, strobe: u16, not_before_ns: u64, batch: &mut Batch) -> u64 {
        batch.busy_until(not_before_ns);
        batch.wait_until_ready();
        batch.drive(strobe, !self.resting);
        batch.busy_until(batch.now_ns() + CYCLE_NS);
        batch.now_ns()
    }

    fn write_cycle(&self, register: Register, byte: u8, batch: &mut Batch) {
        // R/W falls before the data lines are driven, in case it also turns a level shifter around.
        let settled_ns = self.address(register, false, batch);
        batch.drive(self.data.mask, self.data.levels(byte));
        let strobe = self.write_strobe.unwrap_or(self.enables.writing);
        let began_ns = self.begin(strobe, settled_ns, batch);
        batch.wait_until(began_ns + STROBE_NS);
        batch.drive(strobe, self.resting);
    }

    fn write(&self, register: Register, byte: u8, whole: bool, wait_ns: u32, batch: &mut Batch) {
        self.write_cycle(register, byte, batch);
        if self.four_bit && whole {
            self.write_cycle(register, byte << 4, batch);
        }
        batch.wrote();
        batch.busy_for(wait_ns);
    }

    /// One read strobe, whose `lines` become bits of the current reading.
    fn read_cycle(&self, register: Register, lines: &[(u8, Pin)], batch: &mut Batch) {
        batch.release(self.data.mask);
        let settled_ns = self.address(register, true, batch);
        let began_ns = self.begin(self.enables.reading, settled_ns, batch);
        batch.wait_until(began_ns + STROBE_NS);
        batch.sample(lines);
        batch.drive(self.enables.reading, self.resting);
    }

    fn read(&self, register: Register, is_check: bool, wait_ns: u32, batch: &mut Batch) {
        batch.begin_reading(is_check);
        self.read_cycle(register, &self.data.lines, batch);
        if self.four_bit {
            self.read_cycle(register, &self.data.low_half, batch);
        }
        batch.busy_for(wait_ns);
        batch.wait(RELEASE_NS);
    }

    pub fn attach(&self, side: Levels, batch: &mut Batch) {
        let strobes = self.write_strobe.unwrap_or(0) | self.enables.all();
        batch.keep_steady(strobes | self.select);
        // E and R/W float high before the adapter is opened, so the module is driving the data lines. The strobe ends
        // first and alone. Its port is written before the other, which may hold R/W low for an earlier program.
        batch.drive(strobes, self.resting);
        batch.drive(side.mask, side.high);
        batch.claim_ports();
        batch.configure(FINE_HALF_NS, 0);
        batch.wait(CYCLE_NS);
        self.address(Register::Command, false, batch);
        batch.drive(self.data.mask | self.select, 0);
        batch.extend_busy(CYCLE_NS);
    }

    /// Adds the reads and writes at the start of `ops`, and returns how many.
    pub fn transfer(&mut self, ops: &[Op], batch: &mut Batch) -> usize {
        for (taken, &op) in ops.iter().enumerate() {
            match op {
                _ if batch.is_full() => return taken,
                Op::Select(chips) => self.enables.select(chips),
                Op::Write { register, byte, wait_ns } => self.write(register, byte, true, wait_ns, batch),
                Op::Strobe { byte, wait_ns } => self.write(Register::Command, byte, false, wait_ns, batch),
                Op::Read { register, wait_ns } => self.read(register, false, wait_ns, batch),
                Op::CheckBusy => {
                    // It is the sample that has to wait, and the write's strobe follows a whole cycle later.
                    batch.shorten_busy(STROBE_NS, CYCLE_NS);
                    self.read(Register::Command, true, 0, batch);
                }
                Op::HalfRead => {
                    self.read_cycle(Register::Command, &[], batch);
                    batch.wait(RELEASE_NS);
                }
                _ => return taken,
            }
        }
        ops.len()
    }
}
