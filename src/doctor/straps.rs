//! Advice on what the table leaves out: the module's other pins and its jumpers, and the resistors at the adapter.

use super::power::needs_shifter;
use super::wires::Wires;
use crate::choices::list;
use crate::module::{Bus, Button, Family, Line, Pin, Wiring};

pub(super) fn module_notes(wires: Wires<'_>) -> Vec<String> {
    match wires.module.family() {
        Family::Hd44780 if wires.wiring.bus() == Bus::I2c => vec!["Contrast is set on the board.".into()],
        Family::St7032 => sitronix(wires),
        Family::Hd44780 => [lcd_contrast(wires)].into_iter().chain(two_chips(wires)).collect(),
        Family::Ws0010 => ws0010(wires),
        Family::Us2066 => us2066(wires),
    }
}

fn lcd_contrast(wires: Wires<'_>) -> String {
    if wires.wiring.bus().is_backpack() {
        return "Contrast: turn the backpack's trimmer until the text shows.".into();
    }
    format!("Contrast: {} to the wiper of a 10 kΩ trimmer across the supply; start near GND.", wires.place("V0"))
}

fn two_chips(wires: Wires<'_>) -> Option<String> {
    wires.wiring.pin_of(Line::E2)?;
    let source =
        wires.module.board.pin("e2").map(|_| " The pin numbers rest on one source: check them against its sheet.");
    Some(format!(
        "Two chips: E1 serves the upper two rows, and E2 the lower two. If the halves change places, exchange the two \
         wires.{}",
        source.unwrap_or_default()
    ))
}

/// The header's pins that are none of this bus's signals, and none of `used`.
fn other_pins(wires: Wires<'_>, used: &[&str]) -> String {
    let bus = wires.wiring.bus();
    let mut signals = Wiring::lines(wires.module, bus);
    // A backpack's own inputs do not reach the module, though a pin there may have the same name.
    signals.retain(|signal| !bus.is_backpack() || !Wiring::connector(wires.module, bus).contains(signal));
    let is_used = |name: &&str| used.contains(name) || signals.iter().any(|signal| signal.name() == *name);
    list(wires.module.board.pins().filter(|(_, names)| !names.iter().any(is_used)).map(|(number, _)| number))
}

fn sitronix(wires: Wires<'_>) -> Vec<String> {
    let [out, supply, plus, minus] = ["VOUT", "VDD", "C1+", "C1-"].map(|name| wires.place(name));
    let booster = match wires.module.board.header {
        "" => "at 3.3 V it needs two capacitors; see the datasheet, unless the board has them".into(),
        _ => format!("1 µF from {out} to {supply}, and 1 µF from {plus} to {minus}"),
    };
    vec![format!("Booster: {booster}. Contrast is set in software.")]
}

fn ws0010(wires: Wires<'_>) -> Vec<String> {
    let bus = wires.wiring.bus();
    let mode = if bus == Bus::Spi { 2 } else { usize::from(bus.is_intel()) };
    let modes = ["as its datasheet gives for 6800 mode", "as its datasheet gives for 8080 mode", "for serial mode"];
    let open = match other_pins(wires, &["vss", "vdd"]) {
        pins if pins.is_empty() => "every pin that the table omits".into(),
        pins => format!("pins {pins}"),
    };
    vec![
        format!("Leave open: {open}. Contrast is fixed, and the glass is dimmer on a lower supply."),
        format!("Jumpers: {}.", wires.module.board.jumpers.unwrap_or(modes)[mode]),
    ]
}

fn us2066(wires: Wires<'_>) -> Vec<String> {
    let (board, bus) = (wires.module.board, wires.wiring.bus());
    let numbered = |name: &str| board.pin(name).map_or(name.into(), |number| format!("{name} (pin {number})"));
    let strap = |name, high| format!("{} to {}", numbered(name), if high { "supply" } else { "GND" });
    let straps = [("BS0", bus.is_four_bit()), ("BS1", bus.is_intel() || bus == Bus::I2c), ("BS2", bus.is_parallel())];
    let at_5v = if board.may_take(5000) { ", and to the supply at 5 V" } else { "" };
    let mut notes = vec![
        format!("Straps: {}.", list(straps.map(|(name, high)| strap(name, high)))),
        format!("{}: to GND at 3.3 V{at_5v}. Contrast is set in software.", numbered("REGVDD")),
    ];
    let mut used = vec!["vdd", "regvdd", "bs0", "bs1", "bs2"];
    if bus == Bus::I2c {
        notes.push(format!("{}: GND for address 0x3C, supply for 0x3D.", numbered("SA0")));
        notes.extend(board.header.is_empty().then(|| "Join SDA out to SDA in, or nothing is acknowledged.".into()));
        used.extend(["sa0", "sda-out"]);
    }
    notes.push(match other_pins(wires, &used) {
        pins if pins.is_empty() => "Ground the bus pins that the table omits, as its datasheet says.".into(),
        pins => format!("To GND: pins {pins}."),
    });
    if bus == Bus::Spi && wires.wiring.pin_of(Line::Miso).is_none() {
        notes.push(format!("Leave {} open: it is an output.", numbered("miso").replace("miso", "SDO")));
    }
    notes
}

pub(super) fn adapter_notes(wires: Wires<'_>) -> Vec<String> {
    let (wiring, bus) = (wires.wiring, wires.wiring.bus());
    let mut notes = vec![];
    if bus.uses_i2c() {
        let pull_ups = match wires.module.family() {
            Family::St7032 => {
                "Pull-ups: about 10 kΩ from SCL and from SDA to 3.3 V, and no stronger, as this chip's acknowledge is \
                 weak. The 12 kΩ on Adafruit's USB-C breakout will do."
            }
            _ => {
                "Pull-ups: 4.7 kΩ from SCL and from SDA to 3.3 V, unless the display brings its own. The 12 kΩ on \
                 Adafruit's USB-C breakout are too weak alone."
            }
        };
        notes.push(pull_ups.into());
        notes.push("Join D1 to D2: on Adafruit's USB-C breakout, turn the I2C switch on.".into());
    } else {
        notes.push("Keep D1 and D2 apart: on Adafruit's USB-C breakout, turn the I2C switch off.".into());
    }
    if bus.is_backpack() && wires.module.chips() == 1 {
        notes.push("The P pins are tracks on the backpack; only the lines to the backpack need wires.".into());
    }
    if bus == Bus::Hc595 {
        notes.push("On Adafruit's backpack, close the solder jumper that enables SPI.".into());
    }
    if let Some(panel) = wiring.panel {
        let (leds, buttons) = (list(panel.leds), list(panel.buttons));
        notes.push(format!(
            "The plate has red, green and blue on {leds}, and its buttons ({}) on {buttons}.",
            list(Button::ALL)
        ));
    }
    let strobes = wiring.wired_lines().filter(|&(signal, pin)| wires.is_strobe(signal) && !pin.on_expander());
    notes.extend(strobes.filter_map(|(signal, pin)| pull_down(wires, &wires.label(signal), pin)));
    notes.extend(wires.c7_note());
    if wiring.adapter_pins() & 1 == 0 {
        notes.push("Leave D0 unconnected: the adapter times its waits with that pin's clock.".into());
    }
    notes
}

/// Until it is opened the adapter is a serial port, whose pins rest high.
fn pull_down(wires: Wires<'_>, strobe: &str, pin: Pin) -> Option<String> {
    const DEFEATS: &str = "it defeats a FET level shifter (BSS138), whose 10 kΩ pull-ups then cannot raise the line";
    Some(match pin.index() {
        15 => return None,
        0 | 2 | 4 => format!("{pin} drives {strobe} high until the adapter is opened; D3 and D5 to D7 do not."),
        _ if needs_shifter(wires.module.board) => format!("Fit no pull-down on {strobe}: {DEFEATS}."),
        _ => format!(
            "Pull-down: 4.7 kΩ from {strobe} to GND keeps the module quiet until the adapter is opened.{}",
            match wires.module.board {
                board if board.high.at(5000) > 3300 && board.may_take(5000) =>
                    format!(" Fit it only where the adapter drives {strobe} directly: {DEFEATS}."),
                _ => String::new(),
            }
        ),
    })
}
