//! Which pin carries which signal.

use super::backlight_chip::BacklightChip;
use super::backpack::{Backpack, Panel};
use super::{Bus, Framing, Line, Module, Pin, Signal};
use crate::choices::list;
use crate::error::{Result, invalid};

/// How a bench differs from the default wiring.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WiringOptions {
    /// By default the controller's first bus.
    pub bus: Option<Bus>,
    /// Signals to move. `None` means not wired.
    pub pins: Vec<(Signal, Option<Pin>)>,
    /// The same for any line, such as a 40x4's [`Line::E2`]. These apply after `pins`.
    pub lines: Vec<(Line, Option<Pin>)>,
    /// The 7-bit I²C address.
    pub address: Option<u8>,
    /// The backpack's pin map, which `pins` can change further.
    pub backpack: Option<Backpack>,
    /// Whether a low level lights the backlight.
    pub backlight_active_low: Option<bool>,
}

/// A checked wiring of one module.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    bus: Bus,
    pins: [Option<Pin>; Line::COUNT],
    address: Option<u8>,
    pub(crate) backlight_active_low: bool,
    pub(crate) panel: Option<&'static Panel>,
    /// The one that the module is expected to have.
    pub(crate) backlight_chip: Option<BacklightChip>,
    is_write_only: bool,
}

/// The engine reads SDA on this pin, which the bench joins to D1.
const SDA_IN: Pin = Pin::d(2);

impl Wiring {
    /// Applies `options` to the default wiring of `module`.
    pub fn new(module: &Module, options: &WiringOptions) -> Result<Wiring> {
        let buses = module.controller().buses();
        let bus = options.bus.unwrap_or(buses[0]);
        if !buses.contains(&bus) {
            // Shops sell a module on a backpack as an "I2C LCD".
            let means_backpack = bus == Bus::I2c && buses.contains(&Bus::Pcf8574);
            let hint = if means_backpack { ". The usual I²C board on the back of a module is pcf8574" } else { "" };
            return Err(invalid!("{} has no {bus} bus; choose from {}{hint}", module.name(), list(buses)));
        }
        if options.backpack.is_some() && !bus.is_backpack() {
            return Err(invalid!(
                "the {bus} bus has no backpack; leave `backpack` out, or choose a bus such as pcf8574"
            ));
        }
        let mut wiring = Wiring::standard(module, bus, options.backpack);
        wiring.address = checked_address(module, bus, options.address)?;
        wiring.backlight_active_low = options.backlight_active_low.unwrap_or(wiring.backlight_active_low);
        let signals = Wiring::lines(module, bus);
        let moved = options.pins.iter().map(|&(signal, pin)| (signal.into(), pin));
        for (signal, pin) in moved.chain(options.lines.iter().copied()) {
            if !signals.contains(&signal) && pin.is_some() {
                let (name, signals) = (module.name(), list(&signals));
                return Err(invalid!("{name} has no signal {signal} on the {bus} bus; its signals are {signals}"));
            }
            wiring.pins[signal as usize] = pin;
        }
        for signal in signals {
            wiring.check_signal(module, signal)?;
        }
        Ok(wiring)
    }

    /// The lines that `module` has on `bus`, wired or not.
    pub(crate) fn lines(module: &Module, bus: Bus) -> Vec<Line> {
        use Line::*;
        let facts = module.facts();
        let mut signals = if bus.uses_i2c() { vec![Scl, Sda] } else { vec![] };
        if bus == Bus::Hc595 {
            signals.extend([Sck, Mosi, Cs]);
        }
        if bus == Bus::Spi {
            signals.extend([Sck, Mosi, Miso, Cs]);
        } else if bus != Bus::I2c {
            signals.extend([Rs, Rw, E]);
            signals.extend((module.chips() == 2).then_some(E2));
            signals.extend(&Line::data()[if bus.is_four_bit() { 4 } else { 0 }..]);
            signals.extend(facts.has_reset_and_select.then_some(Cs));
        }
        signals.extend(facts.has_reset_and_select.then_some(Res));
        // A WS0010 fits an LCD's backpack, and so has the line too.
        let has_lamp = !(facts.is_oled && facts.has_reset_and_select) && module.board.backlight_chip.is_none();
        signals.extend(has_lamp.then_some(Backlight));
        signals
    }

    /// Those of them that the host connects to. A backpack keeps the rest to itself.
    pub(crate) fn connector(module: &Module, bus: Bus) -> Vec<Line> {
        let at_connector = |&signal: &Line| !bus.is_backpack() || is_serial(signal);
        Wiring::lines(module, bus).into_iter().filter(at_connector).collect()
    }

    /// Whether the module can be written without `signal`.
    pub(crate) fn is_optional(module: &Module, bus: Bus, signal: impl Into<Line>) -> bool {
        match signal.into() {
            Line::Res | Line::Backlight | Line::Miso => true,
            Line::Rw => !bus.is_intel(),
            Line::E => bus.is_intel(),
            Line::Cs if bus == Bus::Hc595 => false,
            Line::Cs => !matches!(module.facts().serial, Some((Framing::TwoBitHeader, _))),
            _ => false,
        }
    }

    fn standard(module: &Module, bus: Bus, backpack: Option<Backpack>) -> Wiring {
        use Line::*;
        let map = bus.expander().map(|expander| backpack.unwrap_or(expander.usual).pin_map(bus));
        let mut pins = [None; Line::COUNT];
        for signal in Wiring::lines(module, bus) {
            pins[signal as usize] = match (signal, &map) {
                (Scl | Sck, _) => Some(Pin::d(0)),
                (Sda | Mosi, _) => Some(Pin::d(1)),
                (Miso, _) => Some(Pin::d(2)),
                (Cs, _) => Some(Pin::d(3)),
                (Res, _) | (E2, None) => Some(Pin::d(7)),
                (Rs, None) => Some(Pin::d(4)),
                (Rw, None) => Some(Pin::d(5)),
                (E, None) => Some(Pin::d(6)),
                (Backlight, None) => None,
                (data, None) => Some(Pin::c(data as u8)),
                (Rs, Some(map)) => Some(Pin::p(map.rs)),
                (Rw, Some(map)) => map.rw.filter(|_| module.chips() == 1).map(Pin::p),
                // A board that grounds R/W has its first pin to spare.
                (E2, Some(map)) => Some(Pin::p(map.rw.unwrap_or(0))),
                (E, Some(map)) => Some(Pin::p(map.e)),
                (Backlight, Some(map)) => map.backlight.map(Pin::p),
                (data, Some(map)) => Some(Pin::p(map.data[data as usize - 4])),
            };
        }
        let (backlight_active_low, panel) = map.map_or((false, None), |map| (map.backlight_active_low, map.panel));
        let (backlight_chip, is_write_only) = (module.board.backlight_chip, module.facts().is_write_only);
        Wiring { bus, pins, address: None, backlight_active_low, panel, backlight_chip, is_write_only }
    }

    fn check_signal(&self, module: &Module, signal: Line) -> Result<()> {
        use Line::*;
        let bus = self.bus;
        let Some(pin) = self.pin_of(signal) else {
            let optional = Wiring::is_optional(module, bus, signal);
            return if optional { Ok(()) } else { Err(invalid!("the {bus} bus needs {signal}; give it a pin")) };
        };
        if matches!((signal, pin.index()), (Scl, 1..) | (Sda, 0 | 2..)) {
            return Err(invalid!("the adapter has I²C only with scl on D0 and sda on D1; leave {signal} there"));
        }
        let expander = bus.expander().filter(|_| !is_serial(signal));
        if pin.on_expander() != expander.is_some() || expander.as_ref().is_some_and(|chip| pin.index() >= chip.pins) {
            let pins = expander.map_or("an adapter pin, D0..D7 or C0..C7".into(), |chip| {
                format!("a backpack pin, P0..P{}", chip.pins - 1)
            });
            return Err(invalid!("{signal} cannot be on {pin} with the {bus} bus; give it {pins}"));
        }
        let apart_from_e = self.pin_of(E).is_some_and(|e| e.index() / 8 != pin.index() / 8);
        if pin.on_expander() && apart_from_e && signal != Backlight {
            return Err(invalid!("{signal} and e are on different ports; keep the module on P0..P7, or on P8..P15"));
        }
        if pin.on_expander()
            && self.panel.is_some_and(|panel| (panel.led_mask() | panel.button_mask()) & pin.mask() != 0)
        {
            return Err(invalid!(
                "{signal} cannot be on {pin}, where the RGB plate has a button or an LED; for another board, start \
                 from `backpack=\"common\"`"
            ));
        }
        if bus.uses_i2c() && pin == SDA_IN {
            return Err(invalid!("{signal} cannot be on D2, which I²C joins to D1; give it another pin"));
        }
        match self.wired_lines().find(|&(other, other_pin)| other != signal && other_pin == pin) {
            Some((other, _)) => Err(invalid!("{pin} is used twice, for {signal} and {other}; move one of them")),
            None => Ok(()),
        }
    }

    /// Options that give this wiring again.
    pub(crate) fn options(&self) -> WiringOptions {
        WiringOptions {
            bus: Some(self.bus),
            pins: vec![],
            lines: Line::ALL.iter().copied().zip(self.pins).collect(),
            address: self.address,
            // Every pin is given, so the board matters only for its panel.
            backpack: self
                .bus
                .expander()
                .map(|_| if self.panel.is_some() { Backpack::Adafruit } else { Backpack::Common }),
            backlight_active_low: Some(self.backlight_active_low),
        }
    }

    /// The bus.
    pub fn bus(&self) -> Bus {
        self.bus
    }

    /// The I²C address, on a bus that has one.
    pub fn address(&self) -> Option<u8> {
        self.address
    }

    /// The pin that carries `signal`, if it is wired.
    pub fn pin(&self, signal: Signal) -> Option<Pin> {
        self.pin_of(signal)
    }

    /// The same for any [`Line`].
    pub fn pin_of(&self, line: impl Into<Line>) -> Option<Pin> {
        self.pins[line.into() as usize]
    }

    /// Every wired signal with its pin.
    pub fn wired(&self) -> impl Iterator<Item = (Signal, Pin)> + '_ {
        Signal::ALL.iter().filter_map(|&signal| Some((signal, self.pin(signal)?)))
    }

    /// Every wired line with its pin, a 40x4's [`Line::E2`] included.
    pub fn wired_lines(&self) -> impl Iterator<Item = (Line, Pin)> + '_ {
        Line::ALL.iter().filter_map(|&line| Some((line, self.pin_of(line)?)))
    }

    /// The bit of the pin that carries `signal`, or 0.
    pub(crate) fn mask(&self, signal: impl Into<Line>) -> u16 {
        self.pin_of(signal).map_or(0, Pin::mask)
    }

    /// Whether the backlight's colour can be chosen.
    pub(crate) fn has_color(&self) -> bool {
        self.panel.is_some() || self.backlight_chip.is_some()
    }

    /// What the backlight shows when it is asked for `color`, if it has colours.
    pub(crate) fn shown_color(&self, color: [u8; 3]) -> Option<[u8; 3]> {
        let dimmed = self.backlight_chip.map(|chip| color.map(|level| chip.level(chip.step(level))));
        dimmed.or(self.panel.map(|panel| panel.color(panel.levels(color))))
    }

    pub(crate) fn switches_backlight(&self) -> bool {
        self.has_color() || self.pin(Signal::Backlight).is_some()
    }

    /// The adapter pins in use.
    pub(crate) fn adapter_pins(&self) -> u16 {
        let sda_in = if self.bus.uses_i2c() { SDA_IN.mask() } else { 0 };
        self.wired_lines().filter(|(_, pin)| !pin.on_expander()).fold(sda_in, |all, (_, pin)| all | pin.mask())
    }

    /// Whether `byte` is what the lines read as with nothing driving them: high, but C7 may be pulled either way.
    pub(crate) fn is_floating(&self, byte: u8) -> bool {
        let on_c7 = Line::data().iter().find(|&&signal| self.pin_of(signal) == Some(Pin::c(7)));
        let unsure = on_c7.map_or(0, |signal| signal.bit() as u8);
        byte | unsure | if self.bus.is_four_bit() { unsure >> 4 } else { 0 } == 0xFF
    }

    /// Why the module cannot be read, with the remedy, or `None` if it can.
    pub(crate) fn unreadable(&self) -> Option<&'static str> {
        let missing = |signal, reason| self.pin_of(signal).is_none().then_some(reason);
        if let Some(reason) = self.bus.expander().and_then(|chip| chip.unreadable) {
            return Some(reason);
        }
        match self.bus {
            Bus::I2c => self.is_write_only.then_some("its controller only listens; to read, use another module"),
            Bus::Spi => missing(Line::Miso, "SDO is not wired; connect it and give miso a pin"),
            Bus::Intel8 | Bus::Intel4 => missing(Line::E, "/RD is not wired; connect it and give e a pin"),
            bus if bus.is_backpack() && self.pin_of(Line::E2).is_some() => {
                missing(Line::Rw, "on a backpack a 40x4's E2 takes the pin of R/W; use a parallel bus to read")
            }
            _ => missing(Line::Rw, "R/W is not wired; connect it and give rw a pin"),
        }
    }
}

/// Whether `line` goes from the adapter to a backpack's chip, on a bus that has both.
fn is_serial(line: Line) -> bool {
    matches!(line, Line::Scl | Line::Sda | Line::Sck | Line::Mosi | Line::Cs)
}

fn checked_address(module: &Module, bus: Bus, address: Option<u8>) -> Result<Option<u8>> {
    match address {
        None => Ok(module.addresses(bus).first().copied()),
        Some(_) if !bus.uses_i2c() => Err(invalid!("the {bus} bus has no address; leave `address` out")),
        Some(0x08..=0x77) => Ok(address),
        Some(other) => Err(invalid!(
            "{other:#04x} is no I²C address; give 7 bits, 0x08 to 0x77 (halve an address that includes the R/W bit)"
        )),
    }
}
