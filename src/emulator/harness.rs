//! The wires between host and module: which pin is which signal, and what is wrong with them.

use crate::module::{Line, Module, Wiring};

/// What one side puts on the lines, with a bit for each [`Line`]. A line that is not driven floats high.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Drive {
    pub levels: u32,
    pub driven: u32,
}

impl Drive {
    pub const NONE: Drive = Drive { levels: u32::MAX, driven: 0 };

    pub fn only(lines: u32, levels: u32) -> Drive {
        Drive { levels: levels | !lines, driven: lines }
    }
}

/// What a module's inputs read with no wire on them. The LCDs have pull-ups on RS, R/W and the data lines.
pub(super) fn open_levels(module: &Module) -> u32 {
    let pulled_up = 0xFF | Line::Rs.bit() | Line::Rw.bit();
    Line::Scl.bit() | Line::Sda.bit() | if module.facts().has_pull_ups { pulled_up } else { 0 }
}

/// The levels of the signals that `wiring` gives no pin: R/W and /CS are grounded, /RD and /RES tied high.
pub(super) fn tied_levels(module: &Module, wiring: &Wiring) -> u32 {
    let tied_high = Line::E.bit() | Line::Res.bit() | (open_levels(module) & 0xFF);
    tied_high & !wiring.wired_lines().fold(0, |wired, (signal, _)| wired | signal.bit())
}

/// Translates between the pins of the adapter, or of an expander, and signals.
pub(super) struct PinMap {
    /// The signals on each combination of pins, for each 8-bit port.
    signals: Box<[[u32; 256]; 2]>,
    /// The pin of each signal.
    pins: [u16; Line::COUNT],
    tied: u32,
}

impl PinMap {
    pub fn new(module: &Module, wiring: &Wiring, on_expander: bool) -> PinMap {
        let mut signals = Box::new([[0; 256]; 2]);
        for (signal, pin) in wiring.wired_lines().filter(|(_, pin)| pin.on_expander() == on_expander) {
            signals[usize::from(pin.index() / 8)][1 << (pin.index() % 8)] = signal.bit();
        }
        for port in signals.iter_mut() {
            for pins in 1..256usize {
                port[pins] = port[pins & (pins - 1)] | port[1 << pins.trailing_zeros()];
            }
        }
        let pins = std::array::from_fn(|index| wiring.mask(Line::ALL[index]));
        PinMap { signals, pins, tied: tied_levels(module, wiring) }
    }

    #[inline]
    pub fn signals(&self, pins: u16) -> u32 {
        self.signals[0][usize::from(pins & 0xFF)] | self.signals[1][usize::from(pins >> 8)]
    }

    pub fn pins(&self, signals: u32) -> u16 {
        let (mut left, mut pins) = (signals & self.signals(u16::MAX), 0);
        while left != 0 {
            pins |= self.pins[left.trailing_zeros() as usize];
            left &= left - 1;
        }
        pins
    }

    #[inline]
    pub fn drive(&self, levels: u16, outputs: u16) -> Drive {
        Drive { levels: self.signals(levels) | self.tied, driven: self.signals(outputs) }
    }
}

/// Faults in the wiring. The default has none.
#[derive(Debug, Clone, Default)]
pub(super) struct Harness {
    /// Whether any of the next five fields is in use.
    damaged: bool,
    stuck_high: u32,
    stuck_low: u32,
    open: u32,
    open_levels: u32,
    swaps: Vec<(u32, u32)>,
    pub no_module: bool,
    pub no_acknowledge: bool,
    /// How long SCL must be let go before the device sees it high.
    pub rise_ns: u64,
    /// The expander's pins that a button grounds. No fault, so a repair leaves it.
    pub held_buttons: u16,
}

fn swapped(bits: u32, (a, b): (u32, u32)) -> u32 {
    if (bits & a == 0) == (bits & b == 0) { bits } else { bits ^ a ^ b }
}

impl Harness {
    pub fn is_sound(&self) -> bool {
        !self.damaged && !self.no_module
    }

    pub fn stick(&mut self, signal: Line, high: bool) {
        let (add, remove) = if high {
            (&mut self.stuck_high, &mut self.stuck_low)
        } else {
            (&mut self.stuck_low, &mut self.stuck_high)
        };
        (*add, *remove, self.damaged) = (*add | signal.bit(), *remove & !signal.bit(), true);
    }

    pub fn cut(&mut self, signal: Line, module: &Module) {
        (self.open, self.open_levels, self.damaged) = (self.open | signal.bit(), open_levels(module), true);
    }

    pub fn swap(&mut self, (a, b): (Line, Line)) {
        self.swaps.push((a.bit(), b.bit()));
        self.damaged = true;
    }

    #[inline]
    pub fn toward_module(&self, host: Drive) -> Drive {
        if self.damaged { self.damage_toward_module(host) } else { host }
    }

    #[cold]
    fn damage_toward_module(&self, host: Drive) -> Drive {
        let cross = |bits| self.swaps.iter().fold(bits, |bits, &pair| swapped(bits, pair));
        let levels = (cross(host.levels) & !self.open) | (self.open_levels & self.open);
        Drive { levels: (levels | self.stuck_high) & !self.stuck_low, driven: cross(host.driven) & !self.open }
    }

    #[inline]
    pub fn toward_host(&self, module: Drive) -> Drive {
        if self.damaged { self.damage_toward_host(module) } else { module }
    }

    #[cold]
    fn damage_toward_host(&self, module: Drive) -> Drive {
        let cross = |bits| self.swaps.iter().rev().fold(bits, |bits, &pair| swapped(bits, pair));
        let levels = (module.levels | self.open | self.stuck_high) & !self.stuck_low;
        Drive { levels: cross(levels), driven: cross(module.driven & !self.open) }
    }
}
