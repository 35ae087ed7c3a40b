//! A wiring described for the person who builds it: a table, then the advice on power and on the other pins.

use std::fmt::Write;

use super::wires::Wires;
use super::{power, straps};
use crate::module::{Line, Module, Wiring};

impl Wiring {
    /// A table from adapter pin to module pin, then notes on supply, straps and levels.
    ///
    /// What can destroy the module comes before the table.
    pub fn describe(&self, module: &Module) -> String {
        let wires = Wires { module, wiring: self };
        let mut text = format!("{} ({}) on {}", module.name(), module.controller(), self.bus());
        text.extend(self.address().map(|address| format!(" at address 0x{address:02X}")));
        text += "\n\n";
        text.extend(power::dangers(wires).iter().map(|danger| format!("Warning: {danger}\n\n")));
        for [from, signal, to] in table(wires) {
            let _ = writeln!(text, "{from:<12}{signal:<12}{to}");
        }
        text += "\n";
        let notes = [power::notes(wires), straps::module_notes(wires), straps::adapter_notes(wires)];
        text.extend(notes.concat().iter().map(|note| format!("- {note}\n")));
        text
    }
}

fn table(wires: Wires<'_>) -> Vec<[String; 3]> {
    let (Wires { module, wiring }, bus) = (wires, wires.wiring.bus());
    let on_module = |name: &str, label: &str| match (module.board.pin(name), module.board.pin("sda-out")) {
        (Some(input), Some(output)) if name == "sda" => format!("module pins {input} and {output}"),
        (Some(number), _) => format!("module pin {number}"),
        (None, _) => format!("module's {label}"),
    };
    let [ground, supply] = match bus.is_backpack() {
        true => ["backpack GND".into(), "backpack VCC".into()],
        false => ["VSS", "VDD"].map(|name| on_module(name, name)),
    };
    let mut rows = vec![
        ["From", "Signal", "To"].map(String::from),
        ["GND".into(), "VSS".into(), ground],
        ["supply".into(), "VDD".into(), supply],
    ];
    let connector = Wiring::connector(module, bus);
    for signal in Wiring::lines(module, bus) {
        let from = match (wiring.pin_of(signal), signal) {
            (Some(_), Line::Sda) => "D1 and D2".into(),
            (Some(pin), _) => pin.to_string(),
            (None, Line::Rw | Line::Cs) => "GND".into(),
            (None, Line::E | Line::Res) => "supply".into(),
            (None, Line::Miso) => "leave open".into(),
            (None, _) => continue,
        };
        let label = wires.label(signal);
        let to = match signal {
            Line::Backlight if module.facts().is_oled => "nothing, as an OLED has none".into(),
            Line::Backlight if wiring.backlight_active_low => "a transistor, on when low".into(),
            Line::Backlight => "a transistor, on when high".into(),
            _ if bus.is_backpack() && connector.contains(&signal) => format!("backpack {label}"),
            _ => on_module(signal.name(), &label),
        };
        rows.push([from, label, to]);
    }
    rows
}
