//! Direct I²C and SPI transfers, bit by bit on the module's lines.

use super::Emulator;
use super::host::Host;
use crate::choices::list;
use crate::error::{Error, Result, invalid};
use crate::module::Line;
use crate::module::Line::{Cs, Miso, Mosi, Sck, Scl, Sda};

fn period_ns(host: &Host<'_>) -> Option<u64> {
    host.board().clock_hz.map(|hz| 1_000_000_000_u64.div_ceil(hz.into()))
}

pub(super) struct I2cMaster<'a> {
    host: Host<'a>,
    /// SCL is low a little longer than high, as the specification's least times are. SDA changes in the middle.
    half_low_ns: Option<u64>,
    high_ns: Option<u64>,
}

impl I2cMaster<'_> {
    fn set(&mut self, delay_ns: Option<u64>, signal: Line, high: bool) {
        self.host.after(delay_ns).set(signal, (!high).then_some(false));
    }

    fn raise_clock(&mut self, data: bool) {
        self.set(self.half_low_ns, Sda, data);
        self.set(self.half_low_ns, Scl, true);
    }

    /// Clocks one bit, and returns the level that SDA had.
    fn bit(&mut self, high: bool) -> bool {
        self.raise_clock(high);
        let seen = self.host.wires() & Sda.bit() != 0;
        self.set(self.high_ns, Scl, false);
        seen
    }

    /// Returns the byte that was on the bus, and whether it was acknowledged.
    fn byte(&mut self, byte: u8, acknowledge: bool) -> (u8, bool) {
        let seen = (0..8).fold(0, |seen, index| seen << 1 | u8::from(self.bit(byte << index >= 0x80)));
        (seen, !self.bit(!acknowledge))
    }

    /// START, or a repeated one if the bus is still held, and the address. STOP follows if nothing answers.
    pub fn start(&mut self, address: u8, reading: bool) -> Result<()> {
        if self.host.board().host.levels & Scl.bit() == 0 {
            self.raise_clock(true);
        }
        self.set(self.half_low_ns.map(|half_ns| 2 * half_ns), Sda, false);
        self.set(self.high_ns, Scl, false);
        if self.byte(address << 1 | u8::from(reading), false).1 {
            return Ok(());
        }
        self.stop();
        let boards = [self.host.board()].into_iter().chain(self.host.neighbours());
        let known: Vec<String> =
            boards.filter_map(|board| Some(format!("0x{:02X}", board.wiring.address()?))).collect();
        let (modules, known) = (if known.len() == 1 { "module is" } else { "modules are" }, list(known));
        Err(Error::NoResponse(format!("nothing acknowledged I²C address 0x{address:02X}; the {modules} at {known}")))
    }

    pub fn send(&mut self, data: &[u8]) {
        data.iter().for_each(|&byte| _ = self.byte(byte, false));
    }

    /// The last byte of a read is not acknowledged.
    pub fn receive(&mut self, data: &mut [u8], more_follows: bool) {
        let count = data.len();
        (1..).zip(data).for_each(|(number, byte)| *byte = self.byte(0xFF, more_follows || number < count).0);
    }

    pub fn stop(&mut self) {
        self.raise_clock(false);
        self.set(self.high_ns, Sda, true);
    }
}

pub(super) struct SpiMaster<'a> {
    host: Host<'a>,
    half_ns: Option<u64>,
    rests_high: bool,
    /// The data change at the first edge of each clock, and are taken at the second.
    takes_late: bool,
}

impl SpiMaster<'_> {
    /// A change that a real master makes together with the one before.
    fn set_at_once(&mut self, signal: Line, level: Option<bool>) {
        self.host.after(self.half_ns.map(|_| 0)).set(signal, level);
    }

    fn set_later(&mut self, signal: Line, high: bool) {
        self.host.after(self.half_ns).set(signal, Some(high));
    }

    pub fn begin(&mut self, select: bool) {
        if select {
            self.set_at_once(Cs, Some(true));
        }
        self.set_at_once(Sck, Some(self.rests_high));
        self.set_at_once(Miso, None);
        if select {
            self.set_later(Cs, false);
        }
    }

    /// Sends the top `count` bits of `byte`, and returns the module's in the same places.
    pub fn exchange(&mut self, byte: u8, count: usize) -> u8 {
        let mut received = 0;
        for mask in (0..count).map(|index| 0x80 >> index) {
            if self.takes_late {
                self.set_later(Sck, !self.rests_high);
            }
            self.set_at_once(Mosi, Some(byte & mask != 0));
            received |= if self.host.after(self.half_ns).sample(Miso.bit()) & Miso.bit() != 0 { mask } else { 0 };
            self.set_at_once(Sck, Some(self.rests_high == self.takes_late));
            if !self.takes_late {
                self.set_later(Sck, self.rests_high);
            }
        }
        received
    }

    pub fn wait(&mut self, delay_ns: u64) {
        self.host.after(Some(delay_ns));
    }

    pub fn deselect(&mut self) {
        self.set_later(Cs, true);
    }
}

pub(super) fn check_read_length(count: usize) -> Result<()> {
    if count > 0 { Ok(()) } else { Err(invalid!("an I²C read cannot be empty; ask for at least one byte")) }
}

impl Emulator {
    /// Refuses `call` unless the bus has this clock line.
    pub(super) fn require_clock(&self, clock: Line, call: &str) -> Result<()> {
        let bus = self.wiring.bus();
        let refusal =
            || Error::Unsupported(format!("{call} does not fit the {bus} bus; make the emulator with another"));
        self.wiring.pin_of(clock).map(drop).ok_or_else(refusal)
    }

    pub(super) fn with_i2c<T>(&self, address: u8, act: impl FnOnce(&mut I2cMaster<'_>) -> Result<T>) -> Result<T> {
        self.require_clock(Scl, "an I²C transfer")?;
        if address >= 0x80 {
            return Err(invalid!("{address:#04x} is no I²C address; give its 7 bits"));
        }
        self.with_host(|host| {
            let half_low_ns = period_ns(&host).map(|period_ns| (period_ns * 26).div_ceil(100));
            let high_ns =
                period_ns(&host).zip(half_low_ns).map(|(period_ns, half_ns)| (period_ns - 2 * half_ns).max(1));
            act(&mut I2cMaster { host, half_low_ns, high_ns })
        })
    }

    pub(super) fn with_spi<T>(&self, mode: i64, act: impl FnOnce(&mut SpiMaster<'_>) -> T) -> Result<T> {
        self.require_clock(Sck, "an SPI transfer")?;
        if !(0..=3).contains(&mode) {
            return Err(invalid!("there is no SPI mode {mode}; give 0 to 3"));
        }
        Ok(self.with_host(|host| {
            let half_ns = period_ns(&host).map(|period_ns| period_ns.div_ceil(2));
            act(&mut SpiMaster { host, half_ns, rests_high: mode & 2 != 0, takes_late: mode & 1 != 0 })
        }))
    }

    /// One I²C write, from START to STOP. Any emulator on the same adapter may answer.
    pub fn i2c_write(&self, address: u8, data: &[u8]) -> Result<()> {
        self.i2c_send(address, data, true)
    }

    /// Without `stop`, the next transfer begins with a repeated START.
    pub(crate) fn i2c_send(&self, address: u8, data: &[u8], stop: bool) -> Result<()> {
        self.with_i2c(address, |master| {
            master.start(address, false)?;
            master.send(data);
            if stop {
                master.stop();
            }
            Ok(())
        })
    }

    /// One I²C read, from START to STOP. Any emulator on the same adapter may answer.
    pub fn i2c_read(&self, address: u8, count: usize) -> Result<Vec<u8>> {
        self.i2c_receive(address, count, true)
    }

    pub(crate) fn i2c_receive(&self, address: u8, count: usize, stop: bool) -> Result<Vec<u8>> {
        self.with_i2c(address, |master| {
            check_read_length(count)?;
            master.start(address, true)?;
            let mut data = vec![0; count];
            master.receive(&mut data, false);
            if stop {
                master.stop();
            }
            Ok(data)
        })
    }

    /// One SPI frame in mode 3: the first `bit_count` bits of `data`, each byte from its top bit.
    /// Returns the module's bits, packed the same way.
    pub fn spi_transfer(&self, data: &[u8], bit_count: usize) -> Result<Vec<u8>> {
        self.spi_exchange(data, bit_count, 3, true)
    }

    /// Without `select`, /CS stays as it is.
    pub(crate) fn spi_exchange(&self, data: &[u8], bit_count: usize, mode: i64, select: bool) -> Result<Vec<u8>> {
        self.with_spi(mode, |master| {
            if bit_count > data.len() * 8 {
                return Err(invalid!(
                    "{} bytes do not hold {bit_count} bits; give more data or fewer bits",
                    data.len()
                ));
            }
            master.begin(select);
            let counts = (0..bit_count).step_by(8).map(|first| (bit_count - first).min(8));
            let received = data.iter().zip(counts).map(|(&byte, count)| master.exchange(byte, count)).collect();
            if select {
                master.deselect();
            }
            Ok(received)
        })?
    }
}
