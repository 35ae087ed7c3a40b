//! What to call a wire and its ends, for a person at the bench.

use crate::choices::list;
use crate::module::{Line, Module, Pin, Wiring};

/// A module as it is wired.
#[derive(Clone, Copy)]
pub(super) struct Wires<'a> {
    pub module: &'a Module,
    pub wiring: &'a Wiring,
}

impl Wires<'_> {
    /// What the datasheets call `signal` on this bus.
    pub fn label(self, signal: Line) -> String {
        match signal {
            Line::Rw if self.wiring.bus().is_intel() => "/WR",
            Line::E if self.wiring.bus().is_intel() => "/RD",
            Line::E if self.module.chips() == 2 => "E1",
            Line::Sck if self.wiring.bus().is_backpack() => "CLK",
            Line::Mosi if self.wiring.bus().is_backpack() => "DAT",
            Line::Cs if self.wiring.bus().is_backpack() => "LAT",
            Line::Rw => "R/W",
            Line::Cs => "/CS",
            Line::Res => "/RES",
            Line::Mosi => "SDI",
            Line::Miso => "SDO",
            Line::Backlight => "backlight",
            other => return other.name().to_uppercase(),
        }
        .into()
    }

    /// A pin of the header, as in `pin 3 (V0)`, or `V0` where we have no sheet.
    pub fn place(self, name: &str) -> String {
        self.module.board.pin(name).map_or(name.into(), |number| format!("pin {number} ({name})"))
    }

    /// Both ends of the wire of `signal`, as in `C5, module pin 12`.
    pub fn ends(self, signal: Line) -> String {
        let near = self.wiring.pin_of(signal).map(|pin| pin.to_string());
        let far = self.module.board.pin(signal.name()).map(|number| format!("module pin {number}"));
        list(near.into_iter().chain(far))
    }

    /// As in `DB5 (C5, module pin 12)`.
    pub fn line(self, signal: Line) -> String {
        format!("{} ({})", self.label(signal), self.ends(signal))
    }

    /// The signal that suffers from the divider on C7 of Adafruit's breakout: one that is read, or must rest low.
    pub fn signal_on_c7(self) -> Option<Line> {
        let (signal, _) = self.wiring.wired_lines().find(|&(_, pin)| pin == Pin::c(7))?;
        let is_read = Line::data().contains(&signal) || signal == Line::Miso;
        (is_read && self.wiring.unreadable().is_none() || self.is_strobe(signal)).then_some(signal)
    }

    /// Whether the module acts while `signal` is high.
    pub fn is_strobe(self, signal: Line) -> bool {
        self.label(signal).starts_with('E')
    }

    pub fn c7_note(self) -> Option<String> {
        let signal = self.signal_on_c7()?;
        let label = self.label(signal);
        let harm = match self.is_strobe(signal) {
            true => format!("{label} is high until the adapter is opened. Move it"),
            false => format!("the module must sink 1 mA for {label} to read low. If reads fail, move it"),
        };
        // D0 times the waits, D1 has a pull-up, and D2 and D4 are outputs until the adapter is opened.
        let mut quiet = (0..7).map(Pin::c).chain([3, 7, 5, 6, 1].map(Pin::d));
        let free = quiet.find(|pin| self.wiring.adapter_pins() & pin.mask() == 0);
        let remedy = free.map_or(String::new(), |pin| format!(", and give `pins={{\"{signal}\": \"{pin}\"}}`"));
        Some(format!("C7 idles high on Adafruit's breakout, where a divider senses USB power, so {harm}{remedy}."))
    }
}
