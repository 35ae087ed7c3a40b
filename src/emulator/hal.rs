//! `embedded-hal` 1.0 on an emulator, so that firmware's display code runs under `cargo test`.
//!
//! Time is as in the other direct calls: each takes the least that the bus allows, and a pin that moves after a delay
//! does so at exactly that time, legal or not.

use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, InputPin, OutputPin, StatefulOutputPin};
use embedded_hal::i2c::{self, I2c, NoAcknowledgeSource};
use embedded_hal::spi::{self, Mode, Phase, Polarity, SpiDevice};

use super::Emulator;
use super::serial::check_read_length;
use crate::error::{Error, Result};
use crate::module::Line;

type PinResult<T> = std::result::Result<T, Infallible>;

impl Emulator {
    /// The pin of a microcontroller that is wired to `line`. It drives the line from when it is first set.
    pub fn pin(&self, line: impl Into<Line>) -> Result<EmulatedPin> {
        let line = line.into();
        self.check_line(line, false)?;
        Ok(EmulatedPin { emulator: self.clone(), line, open_drain: matches!(line, Line::Scl | Line::Sda | Line::Miso) })
    }

    /// The I²C bus that this emulator and those beside it are on.
    pub fn i2c(&self) -> Result<EmulatedI2c> {
        self.require_clock(Line::Scl, "an I²C bus").map(|()| EmulatedI2c(self.clone()))
    }

    /// The module as an SPI device, with its /CS.
    pub fn spi(&self, mode: Mode) -> Result<EmulatedSpi> {
        let (rests_high, takes_late) =
            (mode.polarity == Polarity::IdleHigh, mode.phase == Phase::CaptureOnSecondTransition);
        let mode = 2 * i64::from(rests_high) + i64::from(takes_late);
        self.require_clock(Line::Sck, "an SPI device").map(|()| EmulatedSpi { emulator: self.clone(), mode })
    }

    /// A delay that lets virtual time pass, and returns at once.
    pub fn delay(&self) -> EmulatedDelay {
        EmulatedDelay(self.clone())
    }
}

/// An output and input pin, from [`Emulator::pin`].
#[derive(Debug, Clone)]
pub struct EmulatedPin {
    emulator: Emulator,
    line: Line,
    open_drain: bool,
}

impl EmulatedPin {
    /// Makes it let go of the line when it is set high, as a data pin must for a read. SCL and SDA always do.
    pub fn into_open_drain(self) -> EmulatedPin {
        EmulatedPin { open_drain: true, ..self }
    }

    fn set(&self, high: bool) -> PinResult<()> {
        self.emulator.with_host(|mut host| host.set(self.line, Some(high).filter(|_| !(high && self.open_drain))));
        Ok(())
    }
}

impl digital::ErrorType for EmulatedPin {
    type Error = Infallible;
}

impl OutputPin for EmulatedPin {
    fn set_low(&mut self) -> PinResult<()> {
        self.set(false)
    }

    fn set_high(&mut self) -> PinResult<()> {
        self.set(true)
    }
}

impl StatefulOutputPin for EmulatedPin {
    fn is_set_high(&mut self) -> PinResult<bool> {
        Ok(self.emulator.bench.lock().boards[self.emulator.index].host.levels & self.line.bit() != 0)
    }

    fn is_set_low(&mut self) -> PinResult<bool> {
        self.is_set_high().map(|high| !high)
    }
}

impl InputPin for EmulatedPin {
    fn is_high(&mut self) -> PinResult<bool> {
        Ok(self.emulator.with_host(|mut host| host.sample(self.line.bit())) & self.line.bit() != 0)
    }

    fn is_low(&mut self) -> PinResult<bool> {
        self.is_high().map(|high| !high)
    }
}

/// An I²C bus, from [`Emulator::i2c`]. Its clock is [`Emulator::clock_hz`].
#[derive(Debug, Clone)]
pub struct EmulatedI2c(Emulator);

impl i2c::Error for Error {
    fn kind(&self) -> i2c::ErrorKind {
        match self {
            Error::NoResponse(_) => i2c::ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address),
            _ => i2c::ErrorKind::Other,
        }
    }
}

impl i2c::ErrorType for EmulatedI2c {
    type Error = Error;
}

impl I2c for EmulatedI2c {
    fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<()> {
        let read_length = |operation: &i2c::Operation<'_>| match operation {
            i2c::Operation::Read(data) => Some(data.len()),
            i2c::Operation::Write(_) => None,
        };
        operations.iter().filter_map(read_length).try_for_each(check_read_length)?;
        if operations.is_empty() {
            return Ok(());
        }
        self.0.with_i2c(address, |master| {
            // Neighbours of one kind share a START.
            for run in operations.chunk_by_mut(|a, b| read_length(a).is_some() == read_length(b).is_some()) {
                master.start(address, read_length(&run[0]).is_some())?;
                for (later, operation) in (0..run.len()).rev().zip(run) {
                    match operation {
                        i2c::Operation::Read(data) => master.receive(data, later > 0),
                        i2c::Operation::Write(data) => master.send(data),
                    }
                }
            }
            master.stop();
            Ok(())
        })
    }
}

/// An SPI device, from [`Emulator::spi`]. Bytes go from their top bit, and its clock is [`Emulator::clock_hz`].
#[derive(Debug, Clone)]
pub struct EmulatedSpi {
    emulator: Emulator,
    mode: i64,
}

impl spi::Error for Error {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl spi::ErrorType for EmulatedSpi {
    type Error = Error;
}

impl SpiDevice for EmulatedSpi {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<()> {
        self.emulator.with_spi(self.mode, |master| {
            master.begin(true);
            for operation in operations {
                match operation {
                    spi::Operation::Write(data) => data.iter().for_each(|&byte| _ = master.exchange(byte, 8)),
                    spi::Operation::Read(data) => data.fill_with(|| master.exchange(0, 8)),
                    spi::Operation::TransferInPlace(data) => {
                        data.iter_mut().for_each(|byte| *byte = master.exchange(*byte, 8))
                    }
                    spi::Operation::Transfer(received, sent) => {
                        for index in 0..received.len().max(sent.len()) {
                            let reply = master.exchange(sent.get(index).copied().unwrap_or(0), 8);
                            received.get_mut(index).into_iter().for_each(|slot| *slot = reply);
                        }
                    }
                    spi::Operation::DelayNs(delay_ns) => master.wait((*delay_ns).into()),
                }
            }
            master.deselect();
        })
    }
}

/// A delay in virtual time, from [`Emulator::delay`].
#[derive(Debug, Clone)]
pub struct EmulatedDelay(Emulator);

impl DelayNs for EmulatedDelay {
    fn delay_ns(&mut self, ns: u32) {
        self.0.advance(Duration::from_nanos(ns.into()));
    }
}
