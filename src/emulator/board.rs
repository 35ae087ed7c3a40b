//! One module with its wires: pins in, controller state out.

use super::Rule;
use super::burst::Burst;
use super::chip::Chip;
use super::harness::{Drive, Harness, PinMap, tied_levels};
use super::journal::Journal;
use super::port::Port;
use super::trace::Trace;
use crate::font::Rom;
use crate::module::{Bus, Line, Module, Wiring};

const RES: u32 = Line::Res.bit();
const BACKLIGHT: u32 = Line::Backlight.bit();

pub(super) struct Board {
    pub wiring: Wiring,
    pub map: PinMap,
    pub chip: Chip,
    pub port: Port,
    pub harness: Harness,
    pub trace: Trace,
    /// The signals at the connector.
    pub connected: u32,
    pub host: Drive,
    /// What the module drives, as the host sees it.
    pub reply: Drive,
    /// The clock of direct I²C and SPI transfers. `None` is the fastest that is legal.
    pub clock_hz: Option<u32>,
    /// The signals that come from a recording. None do on a live board.
    recorded: u32,
    fighting: bool,
    reset_since_ns: Option<u64>,
}

impl Board {
    pub fn new(module: &Module, wiring: Wiring, rom: Rom, log_limit: usize, trace_limit: usize) -> Board {
        let bus = wiring.bus();
        let idle_high = match bus {
            Bus::Intel8 | Bus::Intel4 => Line::E.bit() | Line::Rw.bit(),
            _ => Line::Scl.bit() | Line::Sda.bit(),
        };
        let levels = tied_levels(module, &wiring) | idle_high | RES;
        let map = PinMap::new(module, &wiring, false);
        let connected = map.signals(u16::MAX);
        let mut board = Board {
            port: Port::new(module, &wiring, levels, 0),
            trace: Trace::new(trace_limit, levels & connected),
            host: Drive { levels, driven: 0 },
            reply: Drive::NONE,
            harness: Harness::default(),
            clock_hz: None,
            recorded: 0,
            fighting: false,
            reset_since_ns: None,
            wiring,
            map,
            chip: Chip::new(module, rom, bus.is_four_bit(), Journal::new(log_limit)),
            connected,
        };
        board.switch_backlight(0);
        board
    }

    /// Makes this the replay of a recording of `signals`, whose first sample is `levels`.
    pub fn begin_recording(&mut self, signals: u32, levels: u32, resolution_ns: u64, trace_limit: usize) {
        (self.recorded, self.host) = (signals, Drive { levels, driven: u32::MAX });
        self.trace = Trace::new(trace_limit, levels & self.connected);
        self.chip.journal.resolution_ns = resolution_ns;
        self.chip.assume_powered();
        self.restart_port(0);
    }

    fn restart_port(&mut self, time_ns: u64) {
        let levels = self.harness.toward_module(self.host).levels;
        self.port = Port::new(self.chip.module(), &self.wiring, levels, self.recorded);
        self.reply = Drive::NONE;
        self.switch_backlight(time_ns);
    }

    pub fn power_cycle(&mut self, time_ns: u64) {
        self.chip.power_cycle(time_ns);
        self.restart_port(time_ns);
    }

    /// The levels on the host's pins.
    pub fn wires(&self) -> u32 {
        let parallel_reply = self.reply.driven & !Line::Sda.bit();
        (self.host.levels | parallel_reply) & self.reply.levels
    }

    #[inline(always)]
    pub fn drive(&mut self, time_ns: u64, host: Drive) {
        if host == self.host {
            return;
        }
        self.follow_busy_flag(time_ns);
        if (std::mem::replace(&mut self.host, host).levels ^ host.levels) & BACKLIGHT != 0 {
            self.switch_backlight(time_ns);
        }
        let at_module = self.harness.toward_module(host);
        let reply = if self.harness.no_module && !self.wiring.bus().is_backpack() {
            Drive::NONE
        } else if at_module.levels & RES == 0 || self.reset_since_ns.is_some() {
            self.hold_or_release_reset(time_ns, at_module.levels & RES == 0)
        } else {
            self.port.change(time_ns, at_module, &mut self.chip, &self.harness)
        };
        self.reply = self.harness.toward_host(reply);
        // Both sides may pull SDA low.
        let fighting = host.driven & self.reply.driven & (host.levels | !Line::Sda.bit()) != 0;
        if fighting && !self.fighting {
            self.chip.journal.report(Rule::BusContention, time_ns);
        }
        self.fighting = fighting;
        self.trace.record(time_ns, self.wires() & self.connected);
    }

    /// Takes a burst that leaves the lines as `host`, if that comes to the same as driving each edge. Says whether it did.
    #[inline]
    pub fn take_burst(&mut self, burst: &Burst, host: Drive) -> bool {
        // The adapter shifts on D0 and D1.
        let (clock, data) = (self.map.signals(1), self.map.signals(2));
        // A direct call may have left other lines otherwise than the adapter has them.
        let is_plain = self.harness.is_sound()
            && self.reset_since_ns.is_none()
            && (self.host.levels ^ host.levels) & !(clock | data) == 0;
        let taken = is_plain
            && match &mut self.port {
                Port::I2c(port) => port.take_burst(burst),
                Port::ShiftRegister(port) => {
                    (clock, data) == (Line::Sck.bit(), Line::Mosi.bit()) && port.take_burst(burst, host.levels)
                }
                _ => false,
            };
        if taken {
            self.host = host;
            self.trace.record_burst(burst, clock, data);
        }
        taken
    }

    #[cold]
    fn hold_or_release_reset(&mut self, time_ns: u64, held: bool) -> Drive {
        let since_ns = *self.reset_since_ns.get_or_insert(time_ns);
        self.chip.reset(time_ns);
        if !held {
            // A recording that begins in reset does not show how long it lasted.
            let limit_ns =
                if self.recorded != 0 && since_ns == 0 { 0 } else { self.chip.module().facts().reset_width_ns };
            self.chip.journal.require(Rule::ResetWidth, time_ns, time_ns - since_ns, limit_ns, false);
            self.reset_since_ns = None;
            self.restart_port(time_ns);
        }
        Drive::NONE
    }

    /// The first time from `time_ns` on at which a change to `host` breaks no bus timing.
    pub fn earliest_change_ns(&self, time_ns: u64, host: Drive) -> u64 {
        match self.reset_since_ns {
            Some(since_ns) if host.levels & RES != 0 => {
                time_ns.max(since_ns + self.chip.module().facts().reset_width_ns)
            }
            _ => self.port.earliest_ns(time_ns, Some(self.harness.toward_module(host))),
        }
    }

    /// The host reads the lines in `signals`.
    pub fn sample(&mut self, time_ns: u64, signals: u32) {
        self.follow_busy_flag(time_ns);
        self.port.sampled(time_ns, signals, &mut self.chip);
    }

    /// The flag may have fallen since the last change, in the middle of a strobe.
    #[inline]
    pub fn follow_busy_flag(&mut self, time_ns: u64) {
        if self.reply.driven & 0xFF != 0 {
            self.follow_busy_flag_in_a_read(time_ns);
        }
    }

    #[cold]
    fn follow_busy_flag_in_a_read(&mut self, time_ns: u64) {
        if let Some(reply) = self.port.follow_busy_flag(time_ns, &mut self.chip) {
            self.reply = self.harness.toward_host(reply);
            let fell_ns = self.chip.latest_ready_ns(time_ns).clamp(self.trace.latest_ns(), time_ns);
            self.trace.record(fell_ns, self.wires() & self.connected);
        }
    }

    #[cold]
    fn switch_backlight(&mut self, time_ns: u64) {
        let lit = (self.host.levels & BACKLIGHT != 0) != self.wiring.backlight_active_low;
        if self.connected & BACKLIGHT != 0 {
            self.chip.set_backlight(time_ns, Some(lit));
        }
        self.port.show_light(time_ns, &mut self.chip);
    }
}
