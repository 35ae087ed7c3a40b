//! Operations to batches: the pins beside the bus here, and the rest by the file of each bus.

use super::backpack::{self, Backpack};
use super::i2c::Device;
use super::lines::Levels;
use super::{Batch, Op, backlight, control_byte, i2c, parallel, spi};
use crate::error::{Result, invalid};
use crate::module::{Bus, Framing, Module, Signal, Wiring};

/// What /RES gets beyond the least that the sheet asks for.
const RESET_MARGIN_NS: u64 = 7000;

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

    /// The fastest that the clock of `bus` runs without a limit, if it has one.
    pub fn usual_hz(bus: Bus) -> Option<u32> {
        let cycle_ns = match bus {
            Bus::Spi => 2 * spi::SHORTEST_HALF_NS,
            Bus::Hc595 => 2 * backpack::HC595_HALF_NS,
            _ if bus.uses_i2c() => Device::new(bus, 0, &Batch::default()).byte_ns() / 9,
            _ => return None,
        };
        Some((1_000_000_000 / cycle_ns) as u32)
    }
}

/// What carries reads and writes.
enum Carrier {
    Parallel(parallel::Lines),
    Spi(Framing),
    ControlByte(u8),
    Backpack(Backpack),
}

/// Turns operations on one module into batches.
pub(crate) struct Encoder {
    wiring: Wiring,
    clock: ClockLimit,
    carrier: Carrier,
    reset_width_ns: u64,
    /// The levels of the backlight's pins.
    light: u16,
}

impl Encoder {
    pub fn new(module: &Module, wiring: Wiring, clock: ClockLimit) -> Encoder {
        let carrier = match (wiring.bus(), module.facts().serial) {
            (Bus::Spi, Some((framing, _))) => Carrier::Spi(framing),
            (Bus::I2c, _) => Carrier::ControlByte(wiring.address().unwrap_or_default()),
            (bus, _) if bus.is_backpack() => Carrier::Backpack(Backpack::new(&wiring)),
            _ => Carrier::Parallel(parallel::Lines::new(&wiring)),
        };
        let reset_width_ns = module.facts().reset_width_ns + RESET_MARGIN_NS;
        Encoder { reset_width_ns, light: light_level(&wiring, true), wiring, clock, carrier }
    }

    /// Chooses the backlight's level without sending it, so that the next [`Op::Attach`] starts with it.
    pub fn preset_backlight(&mut self, on: bool, color: [u8; 3]) {
        self.light = light_level(&self.wiring, on) | self.wiring.panel.map_or(0, |panel| panel.levels(color));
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
        match ops[0] {
            Op::Attach => self.attach(batch),
            Op::Reset => {
                let res = self.wiring.mask(Signal::Res);
                batch.wait_until_ready();
                batch.drive(res, 0);
                batch.wait(self.reset_width_ns);
                batch.drive(res, res);
            }
            Op::Wait { wait_ns } => batch.extend_busy(wait_ns.into()),
            Op::Pause { wait_ns } => {
                batch.wait_until_ready();
                batch.hold(wait_ns.into());
            }
            Op::Pad { commands } => (0..commands).for_each(|_| batch.write_lower()),
            Op::Backlight(on) => {
                self.set_light(self.wiring.mask(Signal::Backlight), light_level(&self.wiring, on), batch)
            }
            Op::Color(color) => {
                if let Some(panel) = self.wiring.panel {
                    self.set_light(panel.led_mask(), panel.levels(color), batch);
                } else if let Some(chip) = self.wiring.backlight_chip {
                    backlight::set_color(chip, color, batch);
                }
            }
            Op::UseBacklight(chip) => self.wiring.backlight_chip = Some(chip),
            Op::SetPin { pin, level: Some(high) } => {
                batch.keep_steady(pin.mask());
                batch.drive(pin.mask(), if high { pin.mask() } else { 0 });
            }
            Op::SetPin { pin, level: None } => batch.give_up(pin.mask()),
            Op::GetPin(pin) => {
                batch.begin_reading(false);
                batch.sample(&[(0, pin)]);
            }
            Op::Probe(address) => Device::unknown(address, batch).probe(batch),
            Op::Knock(address) => Device::unknown(address, batch).knock(batch),
            Op::SetRegister { address, register, value } => {
                Device::unknown(address, batch).write([register, value], batch)
            }
            Op::GetRegister { address, register } => {
                let device = Device::unknown(address, batch);
                device.write([register], batch);
                device.read_bytes(1, batch);
            }
            _ => {
                return match &mut self.carrier {
                    Carrier::Parallel(lines) => lines.transfer(ops, batch),
                    Carrier::Spi(framing) => spi::transfer(&self.wiring, *framing, ops, batch),
                    Carrier::ControlByte(address) => control_byte::transfer(*address, ops, batch),
                    Carrier::Backpack(backpack) => backpack.transfer(self.light, ops, batch),
                };
            }
        }
        1
    }

    fn set_light(&mut self, pins: u16, levels: u16, batch: &mut Batch) {
        self.light = self.light & !pins | levels;
        match &self.carrier {
            Carrier::Backpack(backpack) => backpack.refresh(self.light, batch),
            _ => batch.drive(pins, levels),
        }
    }

    fn attach(&self, batch: &mut Batch) {
        let (wiring, bus) = (&self.wiring, self.wiring.bus());
        let res = wiring.mask(Signal::Res);
        let backlight = if bus.is_backpack() { 0 } else { wiring.mask(Signal::Backlight) };
        let side = Levels { mask: res | backlight, high: res | (self.light & backlight) };
        batch.preset(side.mask, side.high);
        batch.limit_clock(self.clock.least_cycle_ns);
        match &self.carrier {
            Carrier::Parallel(lines) => lines.attach(side, batch),
            Carrier::Spi(_) => spi::attach(wiring, side, batch),
            _ if bus.uses_i2c() => i2c::attach(bus, side, batch),
            _ => {}
        }
        if let Carrier::Backpack(backpack) = &self.carrier {
            backpack.attach(self.light, batch);
        }
    }
}

fn light_level(wiring: &Wiring, on: bool) -> u16 {
    if on != wiring.backlight_active_low { wiring.mask(Signal::Backlight) } else { 0 }
}
