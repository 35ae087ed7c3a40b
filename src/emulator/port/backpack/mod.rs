//! A backpack: an expander, with the module's parallel port behind it. Each chip has a file.

mod expander;
mod hc595;
mod mcp23008;
mod mcp23017;
mod mcp_port;
mod pcf8574;

use expander::Expander;

use super::enables::ParallelPorts;
use crate::emulator::Rule;
use crate::emulator::chip::Chip;
use crate::emulator::harness::{Drive, Harness, PinMap};
use crate::module::{Bus, Line, Module, Panel, Wiring};

const BACKLIGHT: u32 = Line::Backlight.bit();

pub(super) struct Backpack {
    expander: Box<dyn Expander>,
    map: PinMap,
    backlight_active_low: bool,
    panel: Option<&'static Panel>,
    pub(super) port: ParallelPorts,
    /// The expander's side of the lines, and the module's.
    host: Drive,
    reply: Drive,
    /// A recording began after the pins were last set.
    pins_unknown: bool,
}

impl Backpack {
    pub fn new(module: &Module, wiring: &Wiring) -> Backpack {
        let map = PinMap::new(module, wiring, true);
        let expander: Box<dyn Expander> = match wiring.bus() {
            Bus::Mcp23008 => Box::new(mcp23008::POWERED_ON),
            Bus::Mcp23017 => Box::new(mcp23017::Mcp23017::new(wiring.panel.map_or(0, Panel::button_mask))),
            Bus::Hc595 => Box::new(hc595::Hc595::default()),
            _ => Box::new(pcf8574::Pcf8574 { latch: 0xFF, data_pins: map.pins(0xFF) }),
        };
        let (levels, outputs) = expander.pins();
        let host = map.drive(levels, outputs);
        Backpack {
            port: ParallelPorts::new(module, Bus::Motorola4, host.levels, false),
            expander,
            map,
            backlight_active_low: wiring.backlight_active_low,
            panel: wiring.panel,
            host,
            reply: Drive::NONE,
            pins_unknown: false,
        }
    }

    pub fn assume_initialised(&mut self) {
        self.expander.assume_initialised();
        self.pins_unknown = true;
    }

    /// Takes a byte that the real expander sent in a recording.
    pub fn heard(&self, byte: u8, chip: &mut Chip) {
        if let Some(index) = self.port.shows_busy_flag()
            && self.map.signals(!(u16::from(!byte) << (8 * self.expander.last_read_port()))) & Line::Db7.bit() == 0
        {
            chip.as_chip(index, Chip::assume_ready);
        }
    }

    /// Tells `chip` how the pins light the backlight.
    pub fn show_light(&self, time_ns: u64, chip: &mut Chip) {
        if let Some(panel) = self.panel {
            let (levels, outputs) = self.expander.pins();
            return chip.set_color(time_ns, panel.color(levels | !outputs));
        }
        let high = self.host.levels & self.host.driven & BACKLIGHT != 0;
        chip.set_backlight(time_ns, (self.map.pins(BACKLIGHT) != 0).then_some(high != self.backlight_active_low));
    }

    pub fn begin(&mut self) {
        self.expander.begin();
    }

    pub fn receive(&mut self, time_ns: u64, byte: u8, chip: &mut Chip, harness: &Harness) {
        if !self.expander.receive(byte) {
            return;
        }
        let (levels, outputs) = self.expander.pins();
        let was_fighting = self.host.driven & harness.toward_host(self.reply).driven != 0;
        let before = std::mem::replace(&mut self.host, self.map.drive(levels, outputs));
        if ((before.levels ^ self.host.levels) | (before.driven ^ self.host.driven)) & BACKLIGHT != 0
            || self.panel.is_some()
        {
            self.show_light(time_ns, chip);
        }
        if std::mem::take(&mut self.pins_unknown) {
            self.port.resume(self.host);
        }
        if !harness.no_module {
            self.reply = self.port.change(time_ns, harness.toward_module(self.host), chip);
        }
        if self.host.driven & harness.toward_host(self.reply).driven != 0 && !was_fighting {
            chip.journal.report(Rule::BusContention, time_ns);
        }
    }

    pub fn transmit(&mut self, time_ns: u64, chip: &mut Chip, harness: &Harness) -> u8 {
        self.reply = self.port.follow_busy_flag(time_ns, chip).unwrap_or(self.reply);
        // The base of an active-high board's transistor holds its pin low against a pull-up.
        let base = if self.backlight_active_low { 0 } else { self.map.pins(BACKLIGHT) & self.expander.pulled_up() };
        let pulled_low = base | harness.held_buttons | self.map.pins(!harness.toward_host(self.reply).levels);
        self.expander.transmit(self.expander.pins().0 & !pulled_low)
    }
}
