//! An I²C device: the controller itself, with a control byte before its bytes, or a backpack. A backlight chip
//! shares its wires.

use super::backlight::Backlight;
use super::backpack::Backpack;
use super::judge::{Judge, LONG_AGO_NS, reporting};
use crate::emulator::Rule;
use crate::emulator::burst::Burst;
use crate::emulator::chip::Chip;
use crate::emulator::harness::{Drive, Harness};
use crate::module::timing::{self, I2cTiming};
use crate::module::{Bus, Line, Module, Register, Wiring};

const SCL: u32 = Line::Scl.bit();
const SDA: u32 = Line::Sda.bit();

#[derive(Clone)]
pub(crate) struct Rules {
    timing: I2cTiming,
    levels: u32,
    in_transfer: bool,
    rose_ns: u64,
    fell_ns: u64,
    data_ns: u64,
    started_ns: u64,
    stopped_ns: u64,
}

impl Rules {
    /// Where both lines change at once, SDA is taken to change while SCL is low.
    #[inline]
    pub(super) fn observe(&mut self, time_ns: u64, levels: u32, from_host: bool, mut judge: impl Judge) {
        let (timing, before) = (&self.timing, std::mem::replace(&mut self.levels, levels));
        if before & !levels & SCL != 0 && self.in_transfer {
            // Only the first fall after a START ends its hold.
            judge(Rule::StartHold, std::mem::replace(&mut self.started_ns, LONG_AGO_NS), timing.start_hold_ns);
            judge(Rule::ClockHigh, self.rose_ns, timing.high_ns);
            self.fell_ns = time_ns;
        }
        if (before ^ levels) & SDA != 0 {
            if before & levels & SCL == 0 {
                judge(Rule::DataHold, self.fell_ns, if from_host { timing.data_hold_ns } else { 0 });
                self.data_ns = time_ns;
            } else if levels & SDA == 0 {
                judge(Rule::StartSetup, self.rose_ns, if self.in_transfer { timing.start_setup_ns } else { 0 });
                judge(Rule::BusIdle, self.stopped_ns, timing.idle_ns);
                (self.started_ns, self.in_transfer) = (time_ns, true);
            } else if self.in_transfer {
                judge(Rule::StopSetup, self.rose_ns, timing.stop_setup_ns);
                (self.stopped_ns, self.rose_ns, self.in_transfer) = (time_ns, LONG_AGO_NS, false);
            }
        }
        if !before & levels & SCL != 0 && self.in_transfer {
            judge(Rule::ClockCycle, self.rose_ns, timing.cycle_ns);
            judge(Rule::ClockLow, self.fell_ns, timing.low_ns);
            judge(Rule::DataSetup, self.data_ns, timing.data_setup_ns);
            self.rose_ns = time_ns;
        }
    }

    /// Observes all of a burst, unless one of its edges might break a rule.
    #[inline]
    fn observe_burst(&mut self, burst: &Burst) -> bool {
        let (timing, Burst { start_ns, half_ns, period_ns, .. }) = (&self.timing, *burst);
        // The first bit counts from the edges before the burst, and the others from the bit before.
        let hold_ns = start_ns.wrapping_sub(self.fell_ns).min(period_ns - 2 * half_ns);
        let cycle_ns = (start_ns + half_ns).wrapping_sub(self.rose_ns).min(period_ns);
        let is_legal = hold_ns >= timing.data_hold_ns
            && hold_ns + half_ns >= timing.low_ns
            && cycle_ns >= timing.cycle_ns
            && half_ns >= timing.high_ns.max(timing.data_setup_ns)
            && start_ns.wrapping_sub(self.started_ns) >= timing.start_hold_ns;
        if !is_legal || !self.in_transfer || self.levels & SCL != 0 {
            return false;
        }
        // SDA may have changed earlier than this, but its set-up time is over either way.
        self.data_ns = burst.bit_ns(burst.count - 1);
        (self.fell_ns, self.rose_ns) = (burst.bit_ns(burst.count - 2) + 2 * half_ns, burst.end_ns());
        self.levels = self.levels & !SDA | SCL | if burst.last_bit() { SDA } else { 0 };
        true
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Idle,
    Address,
    Receiving,
    Transmitting,
}

enum Device {
    Controller { register: Register, control_is_next: bool, one_byte_only: bool },
    Backpack(Box<Backpack>),
}

pub(crate) struct I2cPort {
    pub(super) rules: Rules,
    address: u8,
    recorded: bool,
    device: Device,
    pub(super) backlight: Option<Backlight>,
    /// Whether the transaction is with that, and not with the device.
    for_backlight: bool,
    phase: Phase,
    byte: u8,
    /// Rising clock edges in this byte. The ninth is the acknowledge.
    clocks: u8,
    acknowledged: bool,
    pulling_low: bool,
}

impl I2cPort {
    pub(super) fn new(module: &Module, wiring: &Wiring, levels: u32, recorded: bool) -> I2cPort {
        let [rose_ns, fell_ns, data_ns, started_ns, stopped_ns] = [LONG_AGO_NS; 5];
        let mut timing = timing::i2c(wiring.bus());
        if wiring.bus() == Bus::I2c {
            timing.data_hold_ns = module.facts().i2c_hold_ns;
        }
        I2cPort {
            rules: Rules { timing, levels, in_transfer: false, rose_ns, fell_ns, data_ns, started_ns, stopped_ns },
            address: wiring.address().unwrap_or_default(),
            recorded,
            device: if wiring.bus().is_backpack() {
                Device::Backpack(Box::new(Backpack::new(module, wiring)))
            } else {
                Device::Controller { register: Register::Command, control_is_next: true, one_byte_only: false }
            },
            backlight: wiring.backlight_chip.map(Backlight::new),
            for_backlight: false,
            phase: Phase::Idle,
            byte: 0,
            clocks: 0,
            acknowledged: false,
            pulling_low: false,
        }
    }

    pub(super) fn backpack(&mut self) -> Option<&mut Backpack> {
        match &mut self.device {
            Device::Backpack(backpack) => Some(backpack),
            Device::Controller { .. } => None,
        }
    }

    #[inline]
    pub(super) fn change(&mut self, time_ns: u64, host: Drive, chip: &mut Chip, harness: &Harness) -> Drive {
        let (before, levels) = (self.rules.levels, host.levels);
        // A recording does not show who moved SDA, and around an acknowledge or in a reply it may be the device.
        let device_turn =
            self.phase == Phase::Transmitting || self.phase == Phase::Idle || !(1..8).contains(&self.clocks);
        let judge = reporting(chip, time_ns, self.phase == Phase::Receiving && self.clocks <= 1);
        self.rules.observe(time_ns, levels, !(self.recorded && device_turn), judge);
        match (before & SCL != 0, levels & SCL != 0) {
            (true, true) if (before ^ levels) & SDA != 0 && !self.pulling_low => {
                (self.phase, self.clocks) = (if levels & SDA == 0 { Phase::Address } else { Phase::Idle }, 0);
            }
            _ if self.phase == Phase::Idle => {}
            (false, true) => {
                self.clocks += 1;
                self.acknowledged = levels & SDA == 0;
                if self.clocks <= 8 && (self.phase != Phase::Transmitting || self.recorded) {
                    self.byte = self.byte << 1 | u8::from(levels & SDA != 0);
                }
            }
            (true, false) if self.clocks >= 8 || self.phase == Phase::Transmitting => {
                self.pulling_low = self.after_clock(time_ns, chip, harness) && !self.recorded;
            }
            _ => {}
        }
        if self.pulling_low { Drive::only(SDA, 0) } else { Drive::NONE }
    }

    /// Takes a burst that lies within a byte from the host and breaks no rule, and says whether it did.
    #[inline]
    pub fn take_burst(&mut self, burst: &Burst) -> bool {
        let is_listening = matches!(self.phase, Phase::Address | Phase::Receiving) && !self.pulling_low;
        let taken = is_listening && self.clocks + burst.count <= 8 && self.rules.observe_burst(burst);
        if taken {
            self.byte = burst.shifted_into(self.byte);
            self.clocks += burst.count;
        }
        taken
    }

    /// Acts on a falling clock edge, and says whether the device now pulls SDA low.
    #[inline(never)]
    fn after_clock(&mut self, time_ns: u64, chip: &mut Chip, harness: &Harness) -> bool {
        match (self.phase, self.clocks) {
            (Phase::Address | Phase::Receiving, 8) if time_ns.wrapping_sub(self.rules.rose_ns) < harness.rise_ns => {
                self.phase = Phase::Idle;
                return false;
            }
            (Phase::Address, 8) => {
                let address = self.byte >> 1;
                self.for_backlight = self.backlight.as_ref().is_some_and(|light| light.chip.address() == address);
                // No sheet says what a write-only chip makes of a read address.
                let is_deaf = self.byte & 1 == 1 && chip.module().facts().is_write_only;
                if (address != self.address && !self.for_backlight) || is_deaf || harness.no_acknowledge {
                    self.phase = Phase::Idle;
                }
                return self.phase != Phase::Idle;
            }
            (Phase::Receiving, 8) => {
                self.receive(time_ns, chip, harness);
                return true;
            }
            (Phase::Transmitting, 8) => {
                match &self.device {
                    _ if !self.recorded => {}
                    Device::Controller { register, .. } => chip.heard(*register, self.byte),
                    Device::Backpack(backpack) => backpack.heard(self.byte, chip),
                }
                return false;
            }
            (Phase::Address, _) => {
                self.phase = if self.byte & 1 == 0 { Phase::Receiving } else { Phase::Transmitting };
                self.backlight.iter_mut().for_each(Backlight::begin);
                match &mut self.device {
                    Device::Controller { control_is_next, .. } => *control_is_next = true,
                    Device::Backpack(backpack) => backpack.begin(),
                }
            }
            (Phase::Transmitting, 9) if !self.acknowledged => self.phase = Phase::Idle,
            _ => {}
        }
        self.clocks %= 9;
        if self.phase == Phase::Transmitting && self.clocks == 0 {
            self.byte = match &mut self.device {
                Device::Controller { register, .. } => chip.read(time_ns, *register),
                Device::Backpack(backpack) => backpack.transmit(time_ns, chip, harness),
            };
        }
        self.phase == Phase::Transmitting && self.byte << self.clocks < 0x80
    }

    fn receive(&mut self, time_ns: u64, chip: &mut Chip, harness: &Harness) {
        if let Some(backlight) = self.backlight.as_mut().filter(|_| self.for_backlight) {
            backlight.receive(self.byte);
            return chip.set_color(time_ns, backlight.color());
        }
        match &mut self.device {
            Device::Backpack(backpack) => backpack.receive(time_ns, self.byte, chip, harness),
            Device::Controller { register, control_is_next: control_is_next @ true, one_byte_only } => {
                (*one_byte_only, *register) = (self.byte & 0x80 != 0, Register::from_rs(self.byte & 0x40 != 0));
                *control_is_next = false;
            }
            Device::Controller { register, control_is_next, one_byte_only } => {
                chip.write(time_ns, *register, self.byte);
                *control_is_next = *one_byte_only;
            }
        }
    }
}
