//! I²C transactions.
//!
//! `ftdi-embedded-hal` frames them. Left to itself it takes a USB round trip for each, drives SDA high against an
//! acknowledge and leaves no time for a rise. So it runs on an executor that only records, and its shifts join the
//! batch between a START and a STOP that are timed here. The acknowledges are checked when the batch has run.

use std::cell::Cell;
use std::io;

use ftdi_embedded_hal::eh0::blocking::i2c::{Read, Write};
use ftdi_embedded_hal::{FtHal, I2c};
use ftdi_mpsse::{ClockBitsIn, ClockBitsOut, MpsseCmdExecutor, MpsseSettings};

use super::batch::{Batch, FINE_HALF_NS};
use super::lines::Levels;
use crate::module::timing::{self, I2cTiming};
use crate::module::{Bus, Controller};

const SCL: u16 = 1;
const SDA: u16 = 2;
const SDA_IN: u16 = 4;
/// Eight bits and an acknowledge, each three half periods long.
const HALVES_PER_BYTE: u64 = 27;

// The commands in what the HAL records.
const SET_PINS: u8 = 0x80;
const BITS_OUT: u8 = ClockBitsOut::MsbNeg as u8;
const BITS_IN: u8 = ClockBitsIn::MsbPos as u8;

type HalResult = Result<(), ftdi_embedded_hal::Error<io::Error>>;

struct Recorder<'a>(&'a Cell<Vec<u8>>);

impl MpsseCmdExecutor for Recorder<'_> {
    type Error = io::Error;

    fn init(&mut self, _: &MpsseSettings) -> io::Result<()> {
        Ok(())
    }

    /// Keeps the last thing sent, which is the transaction.
    fn send(&mut self, commands: &[u8]) -> io::Result<()> {
        self.0.set(commands.into());
        Ok(())
    }

    fn recv(&mut self, replies: &mut [u8]) -> io::Result<()> {
        replies.fill(0);
        Ok(())
    }
}

/// The HAL's commands for a transaction, without START and STOP.
fn record(run: impl FnOnce(&mut I2c<Recorder<'_>>) -> HalResult) -> Vec<u8> {
    let recorded = Cell::default();
    let outcome = FtHal::init(Recorder(&recorded), &MpsseSettings::default()).map_err(Into::into).and_then(|hal| {
        let mut i2c = hal.i2c()?;
        i2c.set_fast(true);
        i2c.set_stop_start_len(0);
        run(&mut i2c)
    });
    outcome.expect("a recorder never fails, and acknowledges everything");
    recorded.take()
}

/// A chip on the I²C bus, at one speed.
pub(super) struct Device {
    address: u8,
    timing: I2cTiming,
    half_ns: u64,
}

impl Device {
    /// At the fastest speed that its chip, its neighbours and the wires allow.
    pub fn new(bus: Bus, address: u8, batch: &Batch) -> Device {
        let timing = timing::i2c(if batch.port.standard_mode { Bus::Pcf8574 } else { bus });
        let timing = I2cTiming { cycle_ns: timing.cycle_ns.max(batch.port.least_cycle_ns), ..timing };
        // SCL is let go for one half period, which has to hold its rise too, and is low for two.
        Device { address, timing, half_ns: timing.cycle_ns.div_ceil(3).max(timing.rise_ns + timing.high_ns) }
    }

    /// A chip that may be a slow one.
    pub fn unknown(address: u8, batch: &Batch) -> Device {
        Device::new(Bus::Pcf8574, address, batch)
    }

    /// Slowed so that a byte takes at least `byte_ns`.
    pub fn paced(self, byte_ns: u64) -> Device {
        Device { half_ns: self.half_ns.max(byte_ns.div_ceil(HALVES_PER_BYTE)), ..self }
    }

    pub fn byte_ns(&self) -> u64 {
        self.half_ns * HALVES_PER_BYTE
    }

    pub fn write(&self, bytes: impl IntoIterator<Item = u8>, batch: &mut Batch) {
        self.write_spaced(bytes.into_iter().map(|byte| (byte, 0)), batch);
    }

    /// Writes bytes that each arrive at least some nanoseconds after the one before.
    pub fn write_spaced(&self, bytes: impl IntoIterator<Item = (u8, u32)>, batch: &mut Batch) {
        let (bytes, gaps_ns): (Vec<u8>, Vec<u32>) = bytes.into_iter().unzip();
        let first = self.transaction(&record(|i2c| i2c.write(self.address, &bytes)), &gaps_ns, batch);
        batch.expect_acknowledges(first..batch.reply_count());
    }

    /// Returns the index of the reply that holds the first byte.
    pub fn read(&self, count: usize, batch: &mut Batch) -> usize {
        let first = self.transaction(&record(|i2c| i2c.read(self.address, &mut vec![0; count])), &[], batch);
        batch.expect_acknowledges(first..first + 1);
        first + 1
    }

    /// Makes a reading of each byte.
    pub fn read_bytes(&self, count: usize, batch: &mut Batch) {
        let first = self.read(count, batch);
        for reply in first..first + count {
            batch.begin_reading(false);
            batch.take_bits(reply, (0..8).map(|bit| (bit, bit)));
        }
    }

    /// Makes a reading of the address's acknowledge. A read changes the least in a chip.
    pub fn probe(&self, batch: &mut Batch) {
        self.ask(&record(|i2c| i2c.read(self.address, &mut [0])), batch);
    }

    /// The same with a write of nothing, which the HAL does not make.
    pub fn knock(&self, batch: &mut Batch) {
        self.ask(&[BITS_OUT, 7, self.address << 1, BITS_IN, 0], batch);
    }

    fn ask(&self, commands: &[u8], batch: &mut Batch) {
        let acknowledge = self.transaction(commands, &[], batch);
        batch.begin_reading(false);
        batch.take_bits(acknowledge, [(0, 0)].into_iter());
    }

    /// Adds the HAL's `commands`, and returns the index of their first reply.
    fn transaction(&self, mut commands: &[u8], gaps_ns: &[u32], batch: &mut Batch) -> usize {
        let (first, mut gaps_ns) = (batch.reply_count(), [0].iter().chain(gaps_ns));
        self.start(batch);
        loop {
            commands = match *commands {
                // Each shift turns SDA its own way, and the HAL knows nothing of the port's other pins.
                [SET_PINS, _, _, ref rest @ ..] => rest,
                [BITS_OUT, last_bit, byte, ref rest @ ..] => {
                    self.send(byte, last_bit + 1, gaps_ns.next().copied().unwrap_or(0), batch);
                    rest
                }
                [BITS_IN, last_bit, ref rest @ ..] => {
                    batch.release(SDA);
                    batch.shift_in(last_bit + 1);
                    rest
                }
                _ => break,
            };
        }
        self.stop(batch);
        first
    }

    /// Sends the top `count` bits of `byte`, slowly if a gap asks for it. SDA is only ever pulled low.
    fn send(&self, byte: u8, count: u8, gap_ns: u32, batch: &mut Batch) {
        if u64::from(gap_ns) > self.byte_ns() {
            // A chip may take a byte as early as its last falling edge, or as late as the end of the acknowledge.
            batch.set_clock((u64::from(gap_ns) - 3 * self.half_ns).div_ceil(23), true);
            self.send(byte, count, 0, batch);
            batch.set_clock(self.half_ns, true);
        } else if !batch.port.lacks_open_drain {
            batch.drive(SDA, if byte >= 0x80 { SDA } else { 0 });
            batch.shift_out(byte, count);
        } else {
            // Without open-drain outputs, each run of ones is clocked with SDA as an input.
            let mut sent = 0;
            while sent < count {
                let rest = byte << sent;
                let run = (rest.leading_ones().max(rest.leading_zeros()) as u8).min(count - sent);
                if rest >= 0x80 {
                    batch.release(SDA)
                } else {
                    batch.drive(SDA, 0)
                }
                batch.shift_out(0, run);
                sent += run;
            }
        }
    }

    /// A step of START or STOP: the specification's time, or on slow wires as long as a phase of the clock.
    fn step_ns(&self, least_ns: u64) -> u64 {
        least_ns.max(self.timing.cycle_ns.div_ceil(3))
    }

    fn start(&self, batch: &mut Batch) {
        let I2cTiming { rise_ns, idle_ns, start_hold_ns, .. } = self.timing;
        batch.set_clock(FINE_HALF_NS, false);
        batch.busy_until(batch.now_ns() + self.step_ns(rise_ns + idle_ns));
        batch.wait_until_ready();
        batch.drive(SDA, 0);
        batch.wait(self.step_ns(start_hold_ns));
        batch.drive(SCL, 0);
        batch.set_clock(self.half_ns, true);
        // Every chip on the bus hears the address, and a US2066 needs the longest hold.
        batch.hold(Controller::Us2066.facts().i2c_hold_ns);
    }

    fn stop(&self, batch: &mut Batch) {
        let I2cTiming { rise_ns, cycle_ns, data_setup_ns, stop_setup_ns, .. } = self.timing;
        batch.drive(SDA, 0);
        // This fills up the last clock cycle.
        batch.hold(data_setup_ns.max(cycle_ns.saturating_sub(2 * self.half_ns)));
        batch.release(SCL);
        batch.set_clock(FINE_HALF_NS, false);
        batch.wait(self.step_ns(rise_ns + stop_setup_ns));
        batch.release(SDA);
    }
}

pub(super) fn attach(bus: Bus, side: Levels, batch: &mut Batch) {
    batch.port.standard_mode |= bus == Bus::Pcf8574;
    let anyone @ Device { half_ns, timing, .. } = Device::new(bus, 0, batch);
    batch.drive(side.mask, side.high);
    batch.release(SCL | SDA | SDA_IN);
    batch.claim_ports();
    batch.configure(half_ns, SCL | SDA);
    batch.set_clock(half_ns, true);
    // Eight clocks and the rise after them free a device that an earlier program left holding SDA in the middle of a byte.
    batch.drive(SCL, 0);
    batch.hold(half_ns);
    anyone.send(0xFF, 8, 0, batch);
    batch.hold(half_ns);
    batch.release(SCL | SDA);
    batch.set_clock(FINE_HALF_NS, false);
    batch.extend_busy(timing.cycle_ns);
}
