//! A backpack's PCF8574 or MCP23008, with the module's parallel port behind it.

use super::parallel::ParallelPort;
use crate::emulator::Rule;
use crate::emulator::chip::Chip;
use crate::emulator::harness::{Drive, Harness, PinMap};
use crate::module::{Bus, Module, Signal, Wiring};

// MCP23008 registers.
const IODIR: usize = 0x00;
const IOCON: usize = 0x05;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
const SEQOP: u8 = 0x20;

enum Kind {
    /// A pin written low sinks current. One written high is a weak pull-up, and so an input too.
    Pcf8574 {
        latch: u8,
    },
    Mcp23008 {
        registers: [u8; 11],
        pointer: usize,
        pointer_is_next: bool,
    },
}

pub(super) struct Expander {
    kind: Kind,
    map: PinMap,
    pub(super) port: ParallelPort,
    /// The expander's side of the lines, and the module's.
    host: Drive,
    reply: Drive,
    /// A recording began after the pins were last set.
    pins_unknown: bool,
}

impl Kind {
    /// The levels of the pins, and which are outputs.
    fn pins(&self, map: &PinMap) -> (u16, u16) {
        match *self {
            Kind::Pcf8574 { latch } => (latch.into(), (!latch as u16) | !map.pins(0xFF)),
            // Nothing pulls the pins up while they are inputs, and E is taken to stay low.
            Kind::Mcp23008 { registers, .. } => {
                ((registers[OLAT] & !registers[IODIR]).into(), (!registers[IODIR]).into())
            }
        }
    }
}

impl Expander {
    pub fn new(module: &Module, wiring: &Wiring) -> Expander {
        let kind = if wiring.bus() == Bus::Mcp23008 {
            Kind::Mcp23008 { registers: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], pointer: 0, pointer_is_next: true }
        } else {
            Kind::Pcf8574 { latch: 0xFF }
        };
        let map = PinMap::new(module, wiring, true);
        let (levels, outputs) = kind.pins(&map);
        let host = map.drive(levels, outputs);
        Expander {
            port: ParallelPort::new(module, Bus::Motorola4, host.levels, false),
            kind,
            map,
            host,
            reply: Drive::NONE,
            pins_unknown: false,
        }
    }

    pub fn assume_initialised(&mut self) {
        if let Kind::Mcp23008 { registers, .. } = &mut self.kind {
            // Drivers that write one byte at a time cannot tell, and the others need it.
            (registers[IODIR], registers[IOCON]) = (0, SEQOP);
        }
        self.pins_unknown = true;
    }

    /// Takes a byte that the real expander sent in a recording.
    pub fn heard(&self, byte: u8, chip: &mut Chip) {
        if self.port.shows_busy_flag() && self.map.signals(byte.into()) & Signal::Db7.bit() == 0 {
            chip.assume_ready();
        }
    }

    pub fn backlight(&self) -> Option<bool> {
        let bit = Signal::Backlight.bit();
        (self.map.pins(bit) != 0).then_some(self.host.levels & bit != 0)
    }

    pub fn begin(&mut self) {
        if let Kind::Mcp23008 { pointer_is_next, .. } = &mut self.kind {
            *pointer_is_next = true;
        }
    }

    pub fn receive(&mut self, time_ns: u64, byte: u8, chip: &mut Chip, harness: &Harness) {
        match &mut self.kind {
            Kind::Pcf8574 { latch } => *latch = byte,
            Kind::Mcp23008 { pointer, pointer_is_next: next @ true, .. } => {
                (*pointer, *next) = (byte.into(), false);
                return;
            }
            Kind::Mcp23008 { registers, pointer, .. } => {
                if let Some(register) = registers.get_mut(if *pointer == GPIO { OLAT } else { *pointer }) {
                    *register = byte;
                }
                self.next_register();
            }
        }
        self.apply(time_ns, chip, harness);
    }

    fn next_register(&mut self) {
        if let Kind::Mcp23008 { registers, pointer, .. } = &mut self.kind
            && registers[IOCON] & SEQOP == 0
        {
            *pointer = (*pointer + 1) % registers.len();
        }
    }

    fn apply(&mut self, time_ns: u64, chip: &mut Chip, harness: &Harness) {
        let (levels, outputs) = self.kind.pins(&self.map);
        let was_fighting = self.host.driven & harness.toward_host(self.reply).driven != 0;
        self.host = self.map.drive(levels, outputs);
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

    pub fn transmit(&mut self, harness: &Harness) -> u8 {
        let pulled_low = self.map.pins(!harness.toward_host(self.reply).levels);
        let pins = (self.kind.pins(&self.map).0 & !pulled_low) as u8;
        let byte = match self.kind {
            Kind::Mcp23008 { registers, pointer, .. } if pointer != GPIO => {
                registers.get(pointer).map_or(0, |&value| value)
            }
            _ => pins,
        };
        self.next_register();
        byte
    }
}
