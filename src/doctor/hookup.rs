//! A wiring described for the person who builds it.

use std::fmt::Write;

use crate::module::{Bus, Family, Module, Signal, Wiring};

impl Module {
    /// The header pin of `signal`. A backpack has no numbered pins for SCL and SDA.
    fn header_pin(&self, bus: Bus, signal: Signal) -> Option<u8> {
        use Signal::*;
        let us2066 = self.family() == Family::Us2066;
        match signal {
            Rs => Some(4),
            Rw => Some(5),
            E => Some(6),
            Cs => Some(self.board.select_pin),
            Res => Some(16),
            Sck => Some(if us2066 { 7 } else { 12 }),
            Mosi => Some(if us2066 { 8 } else { 14 }),
            Miso => Some(if us2066 { 9 } else { 13 }),
            Scl => (bus == Bus::I2c).then_some(7),
            Sda => (bus == Bus::I2c).then_some(8),
            Backlight => None,
            data => Some(7 + data as u8),
        }
    }
}

impl Wiring {
    /// What the datasheets call `signal` on this bus.
    pub(super) fn label(&self, signal: Signal) -> String {
        match signal {
            Signal::Rw if self.bus().is_intel() => "/WR",
            Signal::E if self.bus().is_intel() => "/RD",
            Signal::Rw => "R/W",
            Signal::Cs => "/CS",
            Signal::Res => "/RES",
            Signal::Mosi => "SDI",
            Signal::Miso => "SDO",
            Signal::Backlight => "backlight",
            other => return other.name().to_uppercase(),
        }
        .into()
    }

    /// Both ends of the wire of `signal`, as in `C5, module pin 12`.
    pub(super) fn ends(&self, module: &Module, signal: Signal) -> String {
        let near = self.pin(signal).map(|pin| pin.to_string());
        let far = module.header_pin(self.bus(), signal).map(|number| format!("module pin {number}"));
        crate::named::list(near.into_iter().chain(far))
    }

    /// A table from adapter pin to module pin, then notes on supply, straps and levels.
    pub fn describe(&self, module: &Module) -> String {
        let bus = self.bus();
        let mut text = format!("{} ({}) on {bus}", module.name(), module.controller());
        text.extend(self.address().map(|address| format!(" at address 0x{address:02X}")));
        text += "\n\n";
        let mut line = |from: &str, signal: &str, to: &str| {
            let _ = writeln!(text, "{from:<12}{signal:<12}{to}");
        };
        line("From", "Signal", "To");
        let [ground, supply] =
            if bus.is_backpack() { ["backpack GND", "backpack VCC"] } else { ["module pin 1", "module pin 2"] };
        line("GND", "VSS", ground);
        line("supply", "VDD", supply);
        for signal in Wiring::signals(module, bus) {
            let from = match (self.pin(signal), signal) {
                (Some(_), Signal::Sda) => "D1 and D2".into(),
                (Some(pin), _) => pin.to_string(),
                (None, Signal::Rw | Signal::Cs) => "GND".into(),
                (None, Signal::E | Signal::Res) => "supply".into(),
                (None, _) => continue,
            };
            let to = match (signal, module.header_pin(bus, signal)) {
                (Signal::Sda, Some(_)) => "module pins 8 and 9".into(),
                (_, Some(number)) => format!("module pin {number}"),
                (Signal::Backlight, _) if self.backlight_active_low => "a transistor, on when low".into(),
                (Signal::Backlight, _) => "a transistor, on when high".into(),
                (_, None) => format!("backpack {}", self.label(signal)),
            };
            line(&from, &self.label(signal), &to);
        }
        text += "\n";
        for note in [supply_notes(module, bus), strap_notes(module, bus), self.bus_notes(), self.level_notes(module)] {
            text.extend(note.iter().map(|sentence| format!("- {sentence}\n")));
        }
        text
    }

    fn bus_notes(&self) -> Vec<String> {
        let bus = self.bus();
        let mut notes = vec![];
        if bus.uses_i2c() {
            notes.push("Pull-ups: 2.2 to 4.7 kΩ on SCL and on SDA, unless a board has them already.".into());
            notes.push("Join D1 to D2: on Adafruit's USB-C breakout, turn the I2C switch on.".into());
        } else {
            notes.push("Keep D1 and D2 apart: on Adafruit's USB-C breakout, turn the I2C switch off.".into());
        }
        if bus.is_backpack() {
            notes.push("The P pins are tracks on the backpack; only GND, VCC, SCL and SDA need wires.".into());
        }
        if matches!(bus, Bus::Motorola8 | Bus::Motorola4) {
            notes.push("Pull-down: 4.7 kΩ from E to GND keeps the module quiet until the adapter is opened.".into());
        }
        if self.adapter_pins() & 1 == 0 {
            notes.push("Leave D0 unconnected: the adapter times its waits with that pin's clock.".into());
        }
        notes
    }

    fn level_notes(&self, module: &Module) -> Vec<String> {
        let five_volts_only = module.board.five_volts_only;
        let note = match module.family() {
            _ if self.bus().is_backpack() => {
                "Warning: at 5 V the expander needs 3.5 V for a high, more than the FT232H's 3.3 V. \
                 Put an I²C level shifter in between."
            }
            Family::Hd44780 if five_volts_only => {
                "Levels: 3.3 V drives this LCD's inputs. Reads put 5 V on the adapter's pins, which tolerate it."
            }
            Family::Hd44780 => "Levels: the FT232H's 3.3 V drives this LCD directly.",
            _ if five_volts_only => {
                "Warning: this OLED runs at 5 V only and needs 4.0 V for a high, so the FT232H's 3.3 V is too low. \
                 Use a level shifter; with a one-way shifter, leave rw or miso unwired."
            }
            _ => {
                "Warning: at 5 V this OLED needs 4.0 V for a high, so the FT232H's 3.3 V is too low. \
                 Run it from 3.3 V, or use a level shifter."
            }
        };
        vec![note.into()]
    }
}

fn supply_notes(module: &Module, bus: Bus) -> Vec<String> {
    let mut notes = vec![format!("Supply: {}.", module.board.supply)];
    notes.push(
        match module.family() {
            Family::Hd44780 if bus.is_backpack() => "Contrast: turn the backpack's trimmer until the text shows.",
            Family::Hd44780 => {
                "Contrast: pin 3 (V0) to the wiper of a 10 kΩ trimmer across the supply; start near GND. \
             Backlight: pin 15 is the anode and pin 16 the cathode; check its voltage in the datasheet."
            }
            Family::Ws0010 => "Contrast is fixed. Leave pin 3 open, and every other pin that the table omits.",
            Family::Us2066 => {
                "Pin 3 (REGVDD): GND at 3.3 V. At 5 V tie it to the supply and pass supply=\"5v\". \
             Contrast is set in software. Ground pin 20 and the unused pins among 4 to 15."
            }
        }
        .into(),
    );
    notes
}

fn strap_notes(module: &Module, bus: Bus) -> Vec<String> {
    match module.family() {
        Family::Hd44780 => vec![],
        Family::Ws0010 => {
            let mode = if bus == Bus::Spi { 2 } else { usize::from(bus.is_intel()) };
            let generic = ["6800 parallel mode", "8080 parallel mode", "serial mode; /CS is pin 15 or 16"];
            vec![format!("Jumpers: {}.", module.board.jumpers.unwrap_or(generic)[mode])]
        }
        Family::Us2066 => {
            let tie = |high| if high { "supply" } else { "GND" };
            let (bs0, bs1, bs2) = (bus.is_four_bit(), bus.is_intel() || bus == Bus::I2c, bus.is_parallel());
            let mut notes = vec![format!(
                "Straps: BS0 (pin 17) to {}, BS1 (pin 18) to {}, BS2 (pin 19) to {}.",
                tie(bs0),
                tie(bs1),
                tie(bs2)
            )];
            notes.extend((bus == Bus::I2c).then(|| "SA0 (pin 4): GND for address 0x3C, supply for 0x3D.".into()));
            notes
        }
    }
}
