//! Pins to bytes: the module's side of each bus.
//!
//! Each port keeps its timing rules apart from its decoding. The rules have no effects, so they can also be asked
//! how much later a change would have to come to be legal.

mod backlight;
mod backpack;
mod enables;
mod i2c;
mod judge;
mod parallel;
mod shift_register;
mod spi;

use backpack::Backpack;
use enables::ParallelPorts;
use i2c::I2cPort;
use judge::{Judge, LONG_AGO_NS, reporting};
use shift_register::ShiftRegisterPort;
use spi::SpiPort;

use super::chip::Chip;
use super::harness::{Drive, Harness};
use crate::module::{Bus, Module, Register, Wiring};

pub(super) enum Port {
    Parallel(ParallelPorts),
    Spi(SpiPort),
    I2c(Box<I2cPort>),
    ShiftRegister(Box<ShiftRegisterPort>),
}

impl Port {
    /// A port whose lines are at `levels`. The `recorded` signals will include the module's own replies.
    pub fn new(module: &Module, wiring: &Wiring, levels: u32, recorded: u32) -> Port {
        match (wiring.bus(), module.facts().serial) {
            (Bus::Spi, Some(serial)) => Port::Spi(SpiPort::new(serial, levels, recorded)),
            (bus, _) if bus.is_parallel() => Port::Parallel(ParallelPorts::new(module, bus, levels, recorded != 0)),
            (Bus::Hc595, _) => {
                Port::ShiftRegister(Box::new(ShiftRegisterPort::new(module, wiring, levels, recorded != 0)))
            }
            _ => Port::I2c(Box::new(I2cPort::new(module, wiring, levels, recorded != 0))),
        }
    }

    /// Takes a change on the module's pins, and returns what the module then drives.
    #[inline(always)]
    pub fn change(&mut self, time_ns: u64, host: Drive, chip: &mut Chip, harness: &Harness) -> Drive {
        match self {
            Port::Parallel(port) => port.change(time_ns, host, chip),
            Port::Spi(port) => port.change(time_ns, host.levels, chip),
            Port::I2c(port) => port.change(time_ns, host, chip, harness),
            Port::ShiftRegister(port) => port.change(time_ns, host.levels, chip, harness),
        }
    }

    /// What the module drives at `time_ns`, if its busy flag has changed that.
    pub fn follow_busy_flag(&mut self, time_ns: u64, chip: &mut Chip) -> Option<Drive> {
        match self {
            Port::Parallel(port) => port.follow_busy_flag(time_ns, chip),
            _ => None,
        }
    }

    /// The host reads the lines in `signals`.
    pub fn sampled(&self, time_ns: u64, signals: u32, chip: &mut Chip) {
        self.judge_sample(signals, reporting(chip, time_ns, false));
    }

    fn judge_sample(&self, signals: u32, judge: impl Judge) {
        match self {
            Port::Parallel(port) => port.judge_sample(signals, judge),
            Port::Spi(port) => port.judge_sample(signals, judge),
            Port::I2c(_) | Port::ShiftRegister(_) => {}
        }
    }

    /// The first time from `time_ns` on at which the host may change to `host`, or read the lines if that is `None`.
    pub fn earliest_ns(&self, time_ns: u64, host: Option<Drive>) -> u64 {
        let mut earliest_ns = time_ns;
        let judge = |_, since_ns: u64, limit_ns: u64| {
            // No wait separates two edges of the same change.
            if since_ns != LONG_AGO_NS && since_ns != time_ns {
                earliest_ns = earliest_ns.max(since_ns + limit_ns);
            }
        };
        match (self, host) {
            (_, None) => self.judge_sample(u32::MAX, judge),
            (Port::Parallel(port), Some(host)) => port.judge_change(time_ns, host, judge),
            (Port::Spi(port), Some(host)) => port.rules.clone().observe(time_ns, host.levels, judge),
            (Port::ShiftRegister(port), Some(host)) => port.rules.clone().observe(time_ns, host.levels, judge),
            (Port::I2c(port), Some(host)) => port.rules.clone().observe(time_ns, host.levels, true, judge),
        }
        earliest_ns
    }

    fn backpack(&mut self) -> Option<&mut Backpack> {
        match self {
            Port::I2c(port) => port.backpack(),
            Port::ShiftRegister(port) => Some(&mut port.backpack),
            _ => None,
        }
    }

    /// The parallel port, if the controller has one, behind a backpack or not.
    fn parallel(&mut self) -> Option<&mut ParallelPorts> {
        match self {
            Port::Parallel(port) => Some(port),
            _ => self.backpack().map(|backpack| &mut backpack.port),
        }
    }

    /// A glitch makes the controller take a write that the host did not mean.
    pub fn stray_strobe(&mut self, time_ns: u64, chip: &mut Chip) {
        chip.journal.stray = true;
        match self.parallel() {
            Some(port) => port.glitch(time_ns, chip),
            // The serial data line rests high.
            None => chip.write(time_ns, Register::Data, 0xFF),
        }
        chip.journal.stray = false;
    }

    /// Tells `chip` how a backpack lights the backlight.
    pub fn show_light(&mut self, time_ns: u64, chip: &mut Chip) {
        if let Some(backpack) = self.backpack() {
            backpack.show_light(time_ns, chip);
        } else if let Port::I2c(port) = self
            && let Some(backlight) = &port.backlight
        {
            chip.set_color(time_ns, backlight.color());
        }
    }

    /// For a recording that begins later than a backpack's first byte.
    pub fn assume_initialised(&mut self) {
        if let Some(backpack) = self.backpack() {
            backpack.assume_initialised();
        } else if let Port::I2c(port) = self
            && let Some(backlight) = &mut port.backlight
        {
            backlight.assume_initialised();
        }
    }

    /// For a recording that begins between the halves of a byte, or inside a serial frame.
    pub fn skip_a_fragment(&mut self) {
        if let Port::Spi(port) = self {
            port.skip_the_frame();
        } else if let Some(port) = self.parallel() {
            port.skip_a_half();
        }
    }
}
