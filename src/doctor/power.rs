//! Advice on supply, backlight and logic levels, all derived from the ratings of the module and its backpack.

use super::wires::Wires;
use crate::module::{Backlight, Board, Bus, Family, High, Line, Wiring};

/// What the adapter drives, and the lower of the two supplies that a bench has.
const ADAPTER_MV: u32 = 3300;
const USB_MV: u32 = 5000;
/// More than this is not for the regulator inside an FT232H.
const MOST_SPARE_UA: u32 = 50_000;

/// A backpack, as far as voltages go. Every one feeds the module's pins 2, 3, 15 and 16.
struct Carrier {
    /// The boards that give the module 5 V whatever they are fed, and how to tell them.
    boosts: Option<&'static str>,
    /// What its chip takes as high.
    high: High,
}

fn carrier(wiring: &Wiring) -> Option<Carrier> {
    const ADAFRUIT_292: &str = "Adafruit's backpack since February 2023 (the one with STEMMA QT sockets)";
    let (boosts, high_percent) = match wiring.bus() {
        Bus::Pcf8574 => (None, 70),
        Bus::Mcp23008 => (Some(ADAFRUIT_292), 80),
        Bus::Mcp23017 => (None, 80),
        Bus::Hc595 => (Some(ADAFRUIT_292), 70),
        _ => return None,
    };
    Some(Carrier { boosts, high: High::PercentOfSupply(high_percent) })
}

fn volts(millivolts: u32) -> String {
    format!("{:.1} V", f64::from(millivolts) / 1000.0)
}

/// A supply as it is spoken of: `5 V`, `3.3 V`.
fn rail(millivolts: u32) -> String {
    volts(millivolts).replace(".0", "")
}

/// The bench's supplies that the module takes, or may take.
fn rails(board: &Board) -> Vec<u32> {
    [ADAPTER_MV, USB_MV].into_iter().filter(|&mv| board.may_take(mv)).collect()
}

/// Whether the adapter's signals must be raised on every supply that the module takes.
pub(super) fn needs_shifter(board: &Board) -> bool {
    board.high != High::Unknown && rails(board).iter().all(|&mv| board.high.at(mv) > ADAPTER_MV)
}

/// What can destroy the module.
pub(super) fn dangers(wires: Wires<'_>) -> Vec<String> {
    let (board, carrier) = (wires.module.board, carrier(wires.wiring));
    let mut dangers = vec![];
    if board.header.is_empty() && board.backlight_chip.is_none() {
        dangers.push(
            "take the pin numbers from this module's own datasheet or the print on its board. Some modules swap \
             pins 1 and 2 (VSS and VDD), and a reversed supply destroys them."
                .into(),
        );
    }
    if carrier.is_some() && wires.module.chips() == 2 {
        let feeds = [(1, "VSS"), (2, "VDD"), (3, "V0"), (15, "LED+"), (16, "LED-")];
        dangers.push(format!(
            "no 16-pin backpack plugs into a 40x4, whose pins are in another order. Wire the signals one by one, as \
             in the table, and from the backpack's header also {}.",
            crate::choices::list(feeds.map(|(number, name)| format!("{number} to {}", wires.place(name))))
        ));
    }
    if wires.module.family() == Family::St7032 && board.may_take(USB_MV) {
        dangers.push(
            "on a 5 V supply, give `supply=\"5v\"`. Otherwise the booster is switched on, which is for 3.5 V at most \
             and would overdrive the chip and the glass."
                .into(),
        );
    }
    if let Some(boosting) = carrier.as_ref().and_then(|carrier| carrier.boosts) {
        match board.supplies_mv.last() {
            Some(&(_, most_mv)) if most_mv < USB_MV => dangers.push(format!(
                "never fit this module to {boosting}. That board boosts any supply to 5 V, and this module takes {} \
                 at most. Only an older board, fed 3.3 V, is safe: measure its pin 2 before fitting the module.",
                volts(most_mv)
            )),
            Some(_) => {}
            None => dangers.push(format!("{boosting} boosts any supply to 5 V. Never fit a 3.3 V module to it.")),
        }
    }
    if wires.wiring.panel.is_some() {
        const PLATE: &str = "Adafruit's RGB plate or shield";
        match board.supplies_mv.last() {
            Some(&(_, most_mv)) if most_mv < USB_MV => dangers.push(format!(
                "never fit this module to {PLATE} as it comes. That board passes on its host's 5 V, and this module \
                 takes {} at most. It is safe only with 3.3 V on the board's supply pin.",
                volts(most_mv)
            )),
            Some(_) => {}
            None => dangers.push(format!("{PLATE} is made for 5 V. Never fit a 3.3 V module to it.")),
        }
    }
    match board.backlight {
        _ if carrier.is_none() => {}
        Backlight::Bare { forward_mv, most_ma } => dangers.push(format!(
            "a backpack feeds {} straight from its supply, and this backlight has no resistor. Put {} Ω in that line.",
            wires.place("LED+"),
            series_ohms(forward_mv, most_ma)
        )),
        Backlight::None => dangers.push(
            "keep module pins 3, 15 and 16 off the backpack: leave them out of the header. The board drives them \
             for an LCD's contrast and backlight, and on this OLED they must not be connected."
                .into(),
        ),
        Backlight::Limited { .. } | Backlight::Unknown => {}
    }
    dangers
}

/// The standard resistor that keeps an LED within `most_ma` on 3.3 V, at its lowest forward voltage.
fn series_ohms(forward_mv: u32, most_ma: u32) -> u32 {
    let least_ohms = (ADAPTER_MV - forward_mv * 9 / 10).div_ceil(most_ma);
    [10, 15, 22, 33, 47, 68, 100].into_iter().find(|&ohms| ohms >= least_ohms).unwrap_or(least_ohms)
}

pub(super) fn notes(wires: Wires<'_>) -> Vec<String> {
    let (module, board) = (wires.module, wires.module.board);
    let borrowed = board.sheet.filter(|&sheet| sheet != module.name()).map(|sheet| {
        format!("Source: the datasheet of {sheet}, of the same series. Check pins and ratings against your own.")
    });
    [borrowed, Some(supply(board)), backlight(wires), Some(levels(wires))].into_iter().flatten().collect()
}

fn supply(board: &Board) -> String {
    if board.supplies_mv.is_empty() {
        return "Supply: as its datasheet says. Modules are made for 5 V or for 3.3 V, and look alike.".into();
    }
    let range = |&(least, most): &(u32, u32)| match least == most {
        true => "nominal".into(),
        false => format!("{} to {}", volts(least).replace(" V", ""), volts(most)),
    };
    let names: Vec<String> = rails(board).into_iter().map(rail).collect();
    let mut ranges: Vec<String> = board.supplies_mv.iter().map(range).collect();
    ranges.dedup();
    let mut note = format!("Supply: {} ({}).", names.join(" or "), ranges.join(", or "));
    if let Some((typical_ua, most_ua)) = board.current_ua {
        let [typical, most] = [typical_ua, most_ua].map(|current_ua| f64::from(current_ua) / 1000.0);
        note += &format!(" It draws {typical} mA, and {most} mA at most.");
        if most_ua > MOST_SPARE_UA && board.takes(ADAPTER_MV) {
            note += " Do not take that from the 3.3 V pin of an adapter that has no regulator but the FT232H's own.";
        }
    }
    note
}

fn backlight(wires: Wires<'_>) -> Option<String> {
    let (anode, cathode) = (wires.place("LED+"), wires.place("LED-"));
    let on_backpack = wires.wiring.bus().is_backpack();
    let return_path = if wires.wiring.pin_of(Line::Backlight).is_some() { "the transistor" } else { "GND" };
    let connect = |source: String| match on_backpack {
        true => String::new(),
        false => format!(" Take {anode} to {source}, and {cathode} to {return_path}."),
    };
    Some(match wires.module.board.backlight {
        Backlight::None => return None,
        Backlight::Unknown => format!(
            "Backlight: see its datasheet for the pins, the voltage and the current. Some have no resistor of their \
             own, and need one in series{}.",
            if on_backpack { ", which a backpack does not add" } else { "" }
        ),
        Backlight::Limited { supply_mv, typical_ma, most_ma } => format!(
            "Backlight: {}, with its resistor on the board; {typical_ma} mA, and {most_ma} mA at most.{}",
            volts(supply_mv),
            connect(rail(supply_mv))
        ),
        Backlight::Bare { forward_mv, most_ma } => format!(
            "Backlight: {} and {most_ma} mA at most, with no resistor on the board.{}",
            volts(forward_mv),
            connect(format!("3.3 V through {} Ω", series_ohms(forward_mv, most_ma)))
        ),
    })
}

fn levels(wires: Wires<'_>) -> String {
    let (board, bus) = (wires.module.board, wires.wiring.bus());
    let (rails, carrier) = (rails(board), carrier(wires.wiring));
    if !rails.contains(&USB_MV) {
        let what = if carrier.is_some() { "feed the backpack 3.3 V, and the" } else { "the" };
        return format!("Levels: {what} adapter's 3.3 V drives it directly.");
    }
    let high = carrier.as_ref().map_or(board.high, |carrier| carrier.high);
    let needed = volts(high.at(USB_MV));
    let shifter = match (bus.uses_i2c(), wires.wiring.unreadable()) {
        (true, _) => "an I²C level shifter".into(),
        (false, Some(_)) => "a level shifter".into(),
        (false, None) => {
            let reader = match bus {
                Bus::Spi => Line::Miso,
                _ if bus.is_intel() => Line::E,
                _ => Line::Rw,
            };
            format!("a level shifter (with a one-way shifter, give `pins={{\"{reader}\": None}}`)")
        }
    };
    let reads = match wires.wiring.unreadable() {
        None => " Reads put 5 V on the adapter's pins, which are said to tolerate it.",
        Some(_) => "",
    };
    let who = if carrier.is_some() { "the backpack's chip" } else { "this module" };
    let too_low = format!("at 5 V {who} needs {needed} for a high, so the adapter's 3.3 V is too low.");
    let mut note = match high {
        High::Unknown => format!(
            "Levels: at 5 V a true HD44780 takes 2.2 V as a high, but some clones need {needed}, for which the \
             adapter's 3.3 V is too low. See the datasheet, or use {shifter}.{reads}"
        ),
        _ if high.at(USB_MV) <= ADAPTER_MV => {
            format!("Levels: at 5 V it needs {needed} for a high, so 3.3 V drives it.{reads}")
        }
        _ if board.takes(ADAPTER_MV) => format!("Levels: {too_low} Run it from 3.3 V, or use {shifter}."),
        _ => format!("Levels: {too_low} Use {shifter}."),
    };
    if let Some(boosting) = carrier.and_then(|carrier| carrier.boosts) {
        note += &format!(" {boosting} has its own shifter: feed that one 3.3 V, and the module gets 5 V.");
        if bus == Bus::Hc595 {
            note += &format!(" It does not shift LAT, which still needs {needed}.");
        }
    }
    note
}
