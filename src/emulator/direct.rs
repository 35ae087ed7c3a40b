//! The ways in for other people's drivers: pins, I²C, SPI and whole instructions.
//!
//! Each call takes the least time that the bus allows. After [`Emulator::advance`], the next call that sets or reads
//! pins or sends an instruction happens at exactly that time, legal or not.

use super::Emulator;
use super::board::Board;
use super::harness::Drive;
use crate::error::{Error, Result, invalid};
use crate::module::{Bus, Register, Signal, Wiring};
use crate::named::list;

const DATA: u32 = 0xFF;

/// A host that moves one board's pins.
struct Host<'a> {
    now_ns: &'a mut u64,
    board: &'a mut Board,
    timed: bool,
}

impl Host<'_> {
    fn change_to(&mut self, host: Drive) {
        if !std::mem::take(&mut self.timed) {
            // Never at the same instant as the last change, so that a trace keeps their order.
            *self.now_ns = self.board.earliest_change_ns(*self.now_ns + 1, host);
        }
        self.board.drive(*self.now_ns, host);
    }

    /// Drives a line, or for `None` lets it float high.
    fn set(&mut self, signal: Signal, level: Option<bool>) {
        self.timed = false;
        self.change_to(with(self.board.host, signal, level));
    }

    fn sample(&mut self) -> u32 {
        if !std::mem::take(&mut self.timed) {
            *self.now_ns = self.board.port.earliest_ns(*self.now_ns + 1, None);
        }
        self.board.port.sampled(*self.now_ns, u32::MAX, &mut self.board.chip);
        let Board { host, reply, wiring, .. } = &*self.board;
        // A released line keeps its level for the next write, but reads high unless the module pulls it low.
        let floating = if reads(wiring.bus(), *host) { DATA & !host.driven & reply.levels } else { 0 };
        self.board.wires() | floating
    }

    fn open_drain(&mut self, signal: Signal, high: bool) {
        self.set(signal, (!high).then_some(false));
    }

    /// Clocks one I²C bit, and returns the level that SDA had.
    fn i2c_bit(&mut self, high: bool) -> bool {
        self.open_drain(Signal::Sda, high);
        self.open_drain(Signal::Scl, true);
        let seen = self.board.wires() & Signal::Sda.bit() != 0;
        self.open_drain(Signal::Scl, false);
        seen
    }

    /// Returns the byte that was on the bus, and whether it was acknowledged.
    fn i2c_byte(&mut self, byte: u8, acknowledge: bool) -> (u8, bool) {
        let seen = (0..8).fold(0, |seen, index| seen << 1 | u8::from(self.i2c_bit(byte << index >= 0x80)));
        (seen, !self.i2c_bit(!acknowledge))
    }

    fn i2c_transaction<T>(&mut self, address: u8, reading: bool, body: impl FnOnce(&mut Self) -> T) -> Result<T> {
        self.open_drain(Signal::Sda, false);
        self.open_drain(Signal::Scl, false);
        let (_, acknowledged) = self.i2c_byte(address << 1 | u8::from(reading), false);
        let outcome = acknowledged.then(|| body(self));
        self.open_drain(Signal::Sda, false);
        self.open_drain(Signal::Scl, true);
        self.open_drain(Signal::Sda, true);
        let own = self.board.wiring.address().unwrap_or_default();
        outcome.ok_or_else(|| {
            Error::NoResponse(format!("nothing acknowledged I²C address 0x{address:02X}; the module is at 0x{own:02X}"))
        })
    }

    /// The time of the next whole instruction. A status read need not wait for the module.
    fn next_instruction_ns(&mut self, waits: bool) -> u64 {
        if !std::mem::take(&mut self.timed) {
            *self.now_ns += self.board.chip.module().facts().parallel.cycle_ns;
            *self.now_ns = (*self.now_ns).max(if waits { self.board.chip.ready_ns() } else { 0 });
        }
        *self.now_ns
    }
}

fn with(host: Drive, signal: Signal, level: Option<bool>) -> Drive {
    let put = |bits: u32, set: bool| if set { bits | signal.bit() } else { bits & !signal.bit() };
    Drive { levels: put(host.levels, level != Some(false)), driven: put(host.driven, level.is_some()) }
}

/// Whether `host` asks a parallel bus for a read.
fn reads(bus: Bus, host: Drive) -> bool {
    if bus.is_intel() { host.levels & Signal::E.bit() == 0 } else { host.levels & Signal::Rw.bit() != 0 }
}

impl Emulator {
    fn with_host<T>(&self, act: impl FnOnce(&mut Host<'_>) -> T) -> T {
        let bench = &mut *self.bench.lock();
        let timed = std::mem::take(&mut bench.timed);
        act(&mut Host { now_ns: &mut bench.now_ns, board: &mut bench.boards[self.index], timed })
    }

    fn connector(&self) -> Vec<Signal> {
        Wiring::connector(&self.module, self.wiring.bus())
    }

    fn require_bus(&self, fits: bool, call: &str) -> Result<()> {
        let bus = self.wiring.bus();
        let refusal =
            || Error::Unsupported(format!("{call} does not fit the {bus} bus; make the emulator with another"));
        if fits { Ok(()) } else { Err(refusal()) }
    }

    /// Changes lines, all at one instant. `None` lets a line float.
    ///
    /// The data lines float by themselves when a read begins. Setting them during one is bus contention.
    pub fn set_pins(&self, changes: &[(Signal, Option<bool>)]) -> Result<()> {
        let (bus, connector) = (self.wiring.bus(), self.connector());
        let exists = |signal: Signal| connector.contains(&signal) || (bus.is_parallel() && signal.bit() & DATA != 0);
        if let Some((signal, _)) = changes.iter().find(|&&(signal, _)| !exists(signal) || signal == Signal::Miso) {
            let inputs = list(connector.iter().filter(|&&signal| signal != Signal::Miso));
            return Err(invalid!("the {bus} bus has no input {signal}; its inputs are {inputs}"));
        }
        self.with_host(|host| {
            let before = host.board.host;
            let (mut after, mut named) = (before, 0);
            for &(signal, level) in changes {
                let open_drain = matches!(signal, Signal::Scl | Signal::Sda);
                after = with(after, signal, level.filter(|&high| !(high && open_drain)));
                named |= signal.bit();
            }
            if reads(bus, after) && !reads(bus, before) {
                after.driven &= !DATA | named;
            }
            host.change_to(after);
        });
        Ok(())
    }

    /// The level of each line, with the module's replies.
    pub fn get_pins(&self) -> Vec<(Signal, bool)> {
        let levels = self.with_host(|host| host.sample());
        self.connector().into_iter().map(|signal| (signal, levels & signal.bit() != 0)).collect()
    }

    fn check_i2c(&self, address: u8) -> Result<()> {
        self.require_bus(self.wiring.bus().uses_i2c(), "an I²C transfer")?;
        if address < 0x80 { Ok(()) } else { Err(invalid!("{address:#04x} is no I²C address; give its 7 bits")) }
    }

    /// One I²C write, from START to STOP.
    pub fn i2c_write(&self, address: u8, data: &[u8]) -> Result<()> {
        self.check_i2c(address)?;
        self.with_host(|host| {
            host.i2c_transaction(address, false, |host| data.iter().for_each(|&byte| _ = host.i2c_byte(byte, false)))
        })
    }

    /// One I²C read, from START to STOP.
    pub fn i2c_read(&self, address: u8, count: usize) -> Result<Vec<u8>> {
        self.check_i2c(address)?;
        if count == 0 {
            return Err(invalid!("an I²C read cannot be empty; ask for at least one byte"));
        }
        self.with_host(|host| {
            host.i2c_transaction(address, true, |host| (1..=count).map(|n| host.i2c_byte(0xFF, n < count).0).collect())
        })
    }

    /// One SPI frame in mode 3: the first `bit_count` bits of `data`, each byte from its top bit.
    /// Returns the module's bits, packed the same way.
    pub fn spi_transfer(&self, data: &[u8], bit_count: usize) -> Result<Vec<u8>> {
        self.require_bus(self.wiring.bus() == Bus::Spi, "an SPI transfer")?;
        if bit_count > data.len() * 8 {
            return Err(invalid!("{} bytes do not hold {bit_count} bits; give more data or fewer bits", data.len()));
        }
        let mut received = vec![0; bit_count.div_ceil(8)];
        self.with_host(|host| {
            for (signal, high) in [(Signal::Cs, true), (Signal::Sck, true), (Signal::Miso, true), (Signal::Cs, false)] {
                host.set(signal, Some(high).filter(|_| signal != Signal::Miso));
            }
            for index in 0..bit_count {
                let mask = 0x80 >> (index % 8);
                host.set(Signal::Sck, Some(false));
                host.set(Signal::Mosi, Some(data[index / 8] & mask != 0));
                received[index / 8] |= if host.sample() & Signal::Miso.bit() != 0 { mask } else { 0 };
                host.set(Signal::Sck, Some(true));
            }
            host.set(Signal::Cs, Some(true));
        });
        Ok(received)
    }

    fn write(&self, register: Register, bytes: &[u8]) {
        self.with_host(|host| {
            for &byte in bytes {
                let time_ns = host.next_instruction_ns(true);
                host.board.chip.write(time_ns, register, byte);
            }
        });
    }

    fn read(&self, register: Register, count: usize) -> Vec<u8> {
        self.with_host(|host| {
            let read_one = |_| {
                let time_ns = host.next_instruction_ns(register.rs());
                host.board.chip.read(time_ns, register)
            };
            (0..count).map(read_one).collect()
        })
    }

    /// Hands the controller an instruction, past the bus, as soon as it is ready.
    pub fn command(&self, byte: u8) {
        self.write(Register::Command, &[byte]);
    }

    /// Hands the controller data, past the bus, as fast as it takes them.
    pub fn data(&self, bytes: &[u8]) {
        self.write(Register::Data, bytes);
    }

    /// Reads the busy flag (bit 7) and the address counter, past the bus.
    pub fn read_status(&self) -> u8 {
        self.read(Register::Command, 1)[0]
    }

    /// Reads RAM past the bus. The US2066's dummy byte is included.
    pub fn read_data(&self, count: usize) -> Vec<u8> {
        self.read(Register::Data, count)
    }
}
