//! I²C transactions, whose bytes are made by `ftdi-embedded-hal`.
//!
//! Left to itself the HAL takes a USB round trip for each transaction. Here it runs on an executor that only
//! records, so that its commands join the batch and the acknowledges are checked when the batch has run.

use std::cell::RefCell;
use std::io;

use ftdi_embedded_hal::eh0::blocking::i2c::{Read, Write};
use ftdi_embedded_hal::eh0::digital::v2::OutputPin;
use ftdi_embedded_hal::{FtHal, I2c};
use ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};

use super::batch::{Batch, FASTEST_COMMAND_NS, FINE_HALF_NS};
use super::lines::Levels;
use crate::module::Bus;
use crate::module::timing::{self, I2cTiming};

const SCL: u16 = 1;
const SDA: u16 = 2;
const SDA_IN: u16 = 4;
/// Eight bits and an acknowledge, each three half periods long.
const HALVES_PER_BYTE: u64 = 27;

type HalResult<T> = Result<T, ftdi_embedded_hal::Error<io::Error>>;

struct Recorder<'a>(&'a RefCell<Vec<u8>>);

impl MpsseCmdExecutor for Recorder<'_> {
    type Error = io::Error;

    fn init(&mut self, _: &MpsseSettings) -> io::Result<()> {
        Ok(())
    }

    /// Keeps the last thing sent, which is the transaction.
    fn send(&mut self, commands: &[u8]) -> io::Result<()> {
        commands.clone_into(&mut self.0.borrow_mut());
        Ok(())
    }

    fn recv(&mut self, replies: &mut [u8]) -> io::Result<()> {
        replies.fill(0);
        Ok(())
    }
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

    /// Slowed so that a byte takes at least `byte_ns`.
    pub fn paced(self, byte_ns: u64) -> Device {
        Device { half_ns: self.half_ns.max(byte_ns.div_ceil(HALVES_PER_BYTE)), ..self }
    }

    pub fn byte_ns(&self) -> u64 {
        self.half_ns * HALVES_PER_BYTE
    }

    pub fn write(&self, bytes: impl IntoIterator<Item = u8>, batch: &mut Batch) {
        let bytes = Vec::from_iter(bytes);
        let first = self.transaction(bytes.len(), batch, |i2c| i2c.write(self.address, &bytes));
        batch.expect_acknowledges(first..first + 1 + bytes.len());
    }

    /// Returns the index of the reply that holds the first byte.
    pub fn read(&self, count: usize, batch: &mut Batch) -> usize {
        let first = self.transaction(count, batch, |i2c| i2c.read(self.address, &mut vec![0; count]));
        batch.expect_acknowledges(first..first + 1);
        first + 1
    }

    /// Adds a transaction of an address and `count` bytes, each with one reply. Returns the index of the first.
    fn transaction(
        &self,
        count: usize,
        batch: &mut Batch,
        run: impl FnOnce(&mut I2c<Recorder<'_>>) -> HalResult<()>,
    ) -> usize {
        let recorded = RefCell::default();
        let hal = hal_with_outputs(Recorder(&recorded), batch);
        let outcome = hal.and_then(|hal| hal.i2c()).and_then(|mut i2c| {
            i2c.set_fast(true);
            // The HAL could time START and STOP only by repeating a command, and leaves no time for a rise.
            i2c.set_stop_start_len(0);
            run(&mut i2c)
        });
        outcome.expect("a recorder never fails, and acknowledges everything");
        let recorded = recorded.into_inner();
        // It ends by letting go of both lines at once, and with a "send immediate" that would split the replies.
        let (body, bytes) = (&recorded[..recorded.len() - 4], count as u64 + 1);
        self.start(batch);
        let first = batch.append(body, 4 * bytes, batch.halves_ns(bytes * HALVES_PER_BYTE), count + 1);
        self.stop(batch);
        first
    }

    /// A step of START or STOP: the specification's time, or on slow wires as long as a phase of the clock.
    fn step_ns(&self, least_ns: u64) -> u64 {
        least_ns.max(self.timing.cycle_ns.div_ceil(3))
    }

    fn start(&self, batch: &mut Batch) {
        let I2cTiming { rise_ns, idle_ns, start_hold_ns, data_hold_ns, .. } = self.timing;
        batch.set_clock(FINE_HALF_NS, false);
        batch.busy_until(batch.now_ns() + self.step_ns(rise_ns + idle_ns));
        batch.wait_until_ready();
        batch.drive(SDA, 0);
        batch.wait(self.step_ns(start_hold_ns));
        batch.drive(SCL, 0);
        batch.set_clock(self.half_ns, true);
        batch.hold(data_hold_ns);
    }

    fn stop(&self, batch: &mut Batch) {
        let I2cTiming { rise_ns, cycle_ns, data_setup_ns, stop_setup_ns, .. } = self.timing;
        // This pulls SDA low again after the acknowledge, and fills up the last clock cycle.
        batch.hold(FASTEST_COMMAND_NS + data_setup_ns.max(cycle_ns.saturating_sub(2 * self.half_ns)));
        batch.release(SCL);
        batch.set_clock(FINE_HALF_NS, false);
        batch.wait(self.step_ns(rise_ns + stop_setup_ns));
        batch.release(SDA);
    }
}

/// A HAL that holds /RES and the other outputs of its port as they are, since it rewrites the whole port.
fn hal_with_outputs<'a>(recorder: Recorder<'a>, batch: &Batch) -> HalResult<FtHal<Recorder<'a>>> {
    let hal = FtHal::init(recorder, &MpsseSettings::default())?;
    let port = batch.port;
    for (index, claim) in (3..).zip([FtHal::ad3, FtHal::ad4, FtHal::ad5, FtHal::ad6, FtHal::ad7]) {
        if port.outputs >> index & 1 == 1 {
            claim(&hal)?.set_state((port.levels >> index & 1 == 1).into())?;
        }
    }
    Ok(hal)
}

pub(super) fn attach(bus: Bus, side: Levels, batch: &mut Batch) {
    batch.port.standard_mode |= bus == Bus::Pcf8574;
    let Device { half_ns, timing, .. } = Device::new(bus, 0, batch);
    batch.drive(side.mask, side.high);
    batch.release(SCL | SDA | SDA_IN);
    batch.claim_ports();
    // The HAL would drive SCL and SDA high against a device that is pulling low.
    batch.configure(half_ns, SCL | SDA);
    batch.set_clock(half_ns, true);
    // Eight clocks and the rise after them free a device that an earlier program left holding SDA in the middle of a byte.
    batch.drive(SCL | SDA, SDA);
    batch.hold(half_ns);
    batch.shift_out(0xFF, 8);
    batch.hold(half_ns);
    batch.release(SCL | SDA);
    batch.set_clock(FINE_HALF_NS, false);
    batch.extend_busy(timing.cycle_ns);
}

pub(super) fn probe(address: u8, batch: &mut Batch) {
    // Unknown devices may be slow, and a read changes the least in them.
    let acknowledge =
        Device::new(Bus::Pcf8574, address, batch).transaction(1, batch, |i2c| i2c.read(address, &mut [0]));
    batch.begin_reading(false);
    batch.take_bits(acknowledge, [(0, 0)].into_iter());
}
