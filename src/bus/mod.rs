//! Bus operations to adapter commands. No I/O.

mod backpack;
mod batch;
mod i2c;
mod parallel;
mod spi;

pub(crate) use batch::{Batch, Port, Reading};

use crate::error::{Result, invalid};
use crate::module::{Bus, Family, Pin, Register, Signal, Wiring};

/// One step on the bus. Each `wait_ns` is how long the module is left alone afterwards.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Op {
    /// Takes the pins from any state to an idle bus.
    Attach,
    /// Pulses /RES.
    Reset,
    Wait {
        wait_ns: u32,
    },
    Write {
        register: Register,
        byte: u8,
        wait_ns: u32,
    },
    /// A single instruction strobe: on a 4-bit bus, only the high half of `byte`.
    Strobe {
        byte: u8,
        wait_ns: u32,
    },
    Read {
        register: Register,
        wait_ns: u32,
    },
    /// A status read that only checks that the wait before it was long enough.
    CheckBusy,
    /// Half of a status read, which puts a 4-bit bus back in step.
    HalfRead,
    Backlight(bool),
    /// Drives a spare adapter pin, or lets it float.
    SetPin {
        pin: Pin,
        level: Option<bool>,
    },
    /// Reads an adapter pin, as a byte that is 0 or 1.
    GetPin(Pin),
    /// Reads whether an I²C address is acknowledged, as a byte that is 0 if it is.
    Probe(u8),
}

/// The sheet asks for 3 µs.
const RESET_WIDTH_NS: u64 = 10_000;

/// The user's limit on the I²C or SPI clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ClockLimit {
    least_cycle_ns: u64,
}

impl ClockLimit {
    /// Below this, one transaction could outlast the adapter's timeout.
    pub const LOWEST_HZ: u32 = 10_000;

    pub fn new(bus: Bus, clock_hz: Option<u32>) -> Result<ClockLimit> {
        match clock_hz {
            None => Ok(ClockLimit { least_cycle_ns: 0 }),
            Some(_) if bus.is_parallel() => Err(invalid!("the {bus} bus has no clock; leave `clock_hz` out")),
            Some(hz @ Self::LOWEST_HZ..) => Ok(ClockLimit { least_cycle_ns: 1_000_000_000u64.div_ceil(hz.into()) }),
            Some(hz) => {
                Err(invalid!("a clock of {hz} Hz is too slow; give `clock_hz` in Hz, from {} up", Self::LOWEST_HZ))
            }
        }
    }
}

/// Turns operations on one module into batches.
pub(crate) struct Encoder {
    wiring: Wiring,
    family: Family,
    clock: ClockLimit,
    /// Every byte to a backpack carries it.
    backlight: bool,
}

impl Encoder {
    pub fn new(wiring: Wiring, family: Family, clock: ClockLimit) -> Encoder {
        Encoder { wiring, family, clock, backlight: true }
    }

    /// Adds operations until `batch` is full, and returns how many it took.
    pub fn encode(&mut self, ops: &[Op], batch: &mut Batch) -> usize {
        let mut taken = 0;
        while taken < ops.len() && !batch.is_full() {
            match self.encode_next(&ops[taken..], batch) {
                0 => break,
                more => taken += more,
            }
        }
        taken
    }

    /// Adds the first operation, and as many after it as share its frame or transaction.
    fn encode_next(&mut self, ops: &[Op], batch: &mut Batch) -> usize {
        let bus = self.wiring.bus();
        match ops[0] {
            Op::Attach => self.attach(batch),
            // On I²C the HAL holds this line, but could time the pulse only by sleeping on the host.
            Op::Reset => {
                let res = self.wiring.mask(Signal::Res);
                batch.wait_until_ready();
                batch.drive(res, 0);
                batch.wait(RESET_WIDTH_NS);
                batch.drive(res, res);
            }
            Op::Wait { wait_ns } => batch.extend_busy(wait_ns.into()),
            Op::Backlight(on) => {
                self.backlight = on;
                if bus.is_backpack() {
                    backpack::refresh(&self.wiring, self.backlight_level(), batch);
                } else {
                    batch.drive(self.wiring.mask(Signal::Backlight), self.backlight_level());
                }
            }
            Op::SetPin { pin, level: Some(high) } => {
                batch.keep_steady(pin.mask());
                batch.drive(pin.mask(), if high { pin.mask() } else { 0 });
            }
            Op::SetPin { pin, level: None } => batch.give_up(pin.mask()),
            Op::GetPin(pin) => {
                batch.begin_reading(false);
                batch.sample(&[(0, pin)]);
            }
            Op::Probe(address) => i2c::probe(address, batch),
            _ if bus.is_parallel() => return parallel::transfer(&self.wiring, ops, batch),
            _ if bus == Bus::Spi => return spi::transfer(&self.wiring, self.family, ops, batch),
            _ if bus == Bus::I2c => return i2c::us2066_transfer(&self.wiring, ops, batch),
            _ => return backpack::transfer(&self.wiring, self.backlight_level(), ops, batch),
        }
        1
    }

    fn backlight_level(&self) -> u16 {
        if self.backlight != self.wiring.backlight_active_low { self.wiring.mask(Signal::Backlight) } else { 0 }
    }

    fn attach(&self, batch: &mut Batch) {
        let (wiring, bus) = (&self.wiring, self.wiring.bus());
        let res = wiring.mask(Signal::Res);
        let backlight = if bus.is_backpack() { 0 } else { wiring.mask(Signal::Backlight) };
        let side = Levels { mask: res | backlight, high: res | (self.backlight_level() & backlight) };
        batch.keep_steady(side.mask);
        batch.limit_clock(self.clock.least_cycle_ns);
        match bus {
            Bus::Spi => spi::attach(wiring, side, batch),
            _ if bus.is_parallel() => parallel::attach(wiring, side, batch),
            _ => i2c::attach(bus, side, batch),
        }
        if bus.is_backpack() {
            backpack::attach(wiring, self.backlight_level(), batch);
        }
    }
}

/// Some pins, and which of them are high.
#[derive(Clone, Copy)]
struct Levels {
    mask: u16,
    high: u16,
}

/// The data lines that a parallel bus or a backpack has, each with its bit in the byte.
struct DataLines {
    lines: Vec<(u8, Pin)>,
    /// On a 4-bit bus, the same lines as they carry the low half of a byte.
    low_half: Vec<(u8, Pin)>,
    mask: u16,
}

impl DataLines {
    fn new(wiring: &Wiring) -> DataLines {
        let wired = Signal::data().iter().filter_map(|&signal| Some((signal as u8, wiring.pin(signal)?)));
        let lines: Vec<_> = wired.collect();
        let low_half = lines.iter().map(|&(bit, pin)| (bit % 4, pin)).collect();
        DataLines { mask: lines.iter().fold(0, |mask, (_, pin)| mask | pin.mask()), lines, low_half }
    }

    /// The pin levels for `byte`. Four lines carry its high half.
    fn levels(&self, byte: u8) -> u16 {
        self.lines.iter().fold(0, |levels, &(bit, pin)| levels | u16::from(byte >> bit & 1) << pin.index())
    }
}
