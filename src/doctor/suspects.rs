//! Finds a wiring fault by trying each on the emulator, and seeing which gives the answers that the bench gave.
//!
//! A bad wire garbles the initialisation too, in ways that are easier to simulate than to reason about.

use super::trials::Trials;
use super::wires::Wires;
use crate::driver::{Answer, Backend, Display, DisplayOptions, Waits};
use crate::emulator::{Emulator, EmulatorOptions, Fault};
use crate::error::{Error, Result};
use crate::module::{Bus, Line, Module, Wiring};

const MOST_CAUSES: usize = 4;
/// Faulty wires turn instructions into slower ones, and the module itself may be slow.
pub(super) const CAUTION: u32 = 4;

/// Waits that hold whatever a faulty wire turns an instruction into.
pub(super) fn cautious_waits(module: &Module, bus: Bus) -> Waits {
    let defaults = Waits::default_for(module.controller());
    let floor_ns = if matches!(bus, Bus::Spi | Bus::I2c) { 0 } else { defaults.clear().as_nanos() as u32 };
    defaults.map(|wait_ns| (wait_ns * CAUTION).max(floor_ns))
}

/// The causes of a bus on which every bit reads high.
pub(super) fn explain_silence(wires: Wires<'_>) -> String {
    let (wiring, line) = (wires.wiring, |signal| wires.line(signal));
    let mut questions = match wiring.bus() {
        Bus::Spi => vec![
            format!("are {} and {} open, or swapped?", line(Line::Miso), line(Line::Mosi)),
            format!("Is {} open?", line(Line::Sck)),
        ],
        Bus::I2c => vec![format!("is {} joined to {}?", wires.place("SDA-out"), wires.place("SDA"))],
        bus if bus.is_intel() => vec![format!("is {} open or tied high?", line(Line::E))],
        _ => vec![
            format!("is R/W grounded? Wire it ({}), or give `pins={{\"rw\": None}}`.", wires.ends(Line::Rw)),
            format!("Is {} open?", line(Line::E)),
        ],
    };
    questions.extend(wiring.pin_of(Line::Db7).map(|_| format!("Do the data lines end at {}?", line(Line::Db7))));
    for (signal, level) in [(Line::Cs, "high"), (Line::Res, "low")] {
        questions.extend(wiring.pin_of(signal).map(|_| format!("Is {} open or held {level}?", line(signal))));
    }
    format!(
        "no reply: {}\nIs the module there, powered, and set up for the {} bus?",
        questions.join("\n"),
        wiring.bus()
    )
}

/// One mistake: the bench's real wiring, and the faults that model the rest.
struct Suspect {
    wiring: Wiring,
    faults: Vec<Fault>,
}

fn suspects(module: &Module, wiring: &Wiring) -> Vec<Suspect> {
    let other_bus = |&bus: &Bus| {
        let (mut options, signals) = (wiring.options(), Wiring::lines(module, bus));
        options
            .lines
            .retain(|(signal, pin)| signals.contains(signal) && (pin.is_some() || !Line::data().contains(signal)));
        options.bus = Some(bus);
        Some(Suspect { wiring: Wiring::new(module, &options).ok()?, faults: vec![] })
    };
    let confusable = |bus: &&Bus| **bus != wiring.bus() && bus.is_parallel() && wiring.bus().is_parallel();
    let buses = module.controller().buses().iter().filter(confusable).filter_map(other_bus);
    wire_faults(wiring).into_iter().map(|faults| Suspect { wiring: wiring.clone(), faults }).chain(buses).collect()
}

fn wire_faults(wiring: &Wiring) -> Vec<Vec<Fault>> {
    let is_data = |signal: &Line| Line::data().contains(signal);
    let wired = wiring.wired_lines().map(|(signal, _)| signal);
    let lines: Vec<Line> = wired.filter(|signal| !matches!(signal, Line::Backlight | Line::Scl | Line::Sda)).collect();
    let mut suspects = vec![];
    for (index, &signal) in lines.iter().enumerate() {
        let alone = [Fault::Open(signal), Fault::Stuck(signal, true), Fault::Stuck(signal, false)];
        let partners = lines[index + 1..].iter().filter(|other| is_data(other) == is_data(&signal));
        suspects.extend(
            alone.into_iter().chain(partners.map(|&other| Fault::Swapped(signal, other))).map(|fault| vec![fault]),
        );
    }
    suspects.sort_by_key(|faults| matches!(faults[..], [Fault::Swapped(..)]));
    let data: Vec<Line> = lines.into_iter().filter(is_data).collect();
    let reversal = data.iter().zip(data.iter().rev()).take(data.len() / 2).map(|(&a, &b)| Fault::Swapped(a, b));
    suspects.extend(Some(reversal.collect::<Vec<_>>()).filter(|faults| !faults.is_empty()));
    suspects
}

fn describe(module: &Module, Suspect { wiring, faults }: &Suspect, exact: bool) -> String {
    let wires = Wires { module, wiring };
    let line = |signal| wires.line(signal);
    let symptom = |signal, level| {
        if Line::data().contains(&signal) { format!("never reads {level}") } else { "has no effect".into() }
    };
    match faults[..] {
        [] => format!("the module looks wired or strapped for the {0} bus: give `bus=\"{0}\"`", wiring.bus()),
        // What a dead control line leaves to read depends mostly on what the module held before.
        [Fault::Open(signal) | Fault::Stuck(signal, _)] if !exact && !Line::data().contains(&signal) => {
            format!("{} has no effect: is the wire open, or stuck?", line(signal))
        }
        [Fault::Open(signal)] => format!("{} {}: is the wire open?", line(signal), symptom(signal, "low")),
        [Fault::Stuck(signal, true)] => format!("{} {}: is it stuck high?", line(signal), symptom(signal, "low")),
        [Fault::Stuck(signal, false)] => format!("{} {}: is it stuck low?", line(signal), symptom(signal, "high")),
        [Fault::Swapped(a, b)] => {
            format!("{} and {} look swapped: check {} and {}", wires.label(a), wires.label(b), line(a), line(b))
        }
        _ => format!("the data lines look to be in reverse order: start from {}", line(Line::Db7)),
    }
}

/// The pairs of data lines that are exchanged, if that is all that is wrong.
fn data_swaps(faults: &[Fault]) -> Option<Vec<(Line, Line)>> {
    let pair = |fault: &Fault| match *fault {
        Fault::Swapped(a, b) if Line::data().contains(&a) => Some((a, b)),
        _ => None,
    };
    faults.iter().map(pair).collect::<Option<Vec<_>>>().filter(|pairs| !pairs.is_empty())
}

/// A bad wire may keep the module from ever leaving the state that it was found in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    PoweredOn,
    Initialised,
    OutOfStep,
}

/// The answers that a driver which expects `wiring` gets from the `suspect`.
fn simulate(module: &Module, wiring: &Wiring, suspect: &Suspect, found: Found) -> Result<[Vec<Answer>; 2]> {
    let options =
        EmulatorOptions { wiring: suspect.wiring.options(), log_limit: 0, trace_limit: 0, ..Default::default() };
    let emulator = Emulator::new(module, &options)?;
    let options = DisplayOptions { wiring: wiring.options(), ..Default::default() };
    let mut display = Display::unopened(module, &Backend::Emulator(emulator.clone()), &options)?;
    if found != Found::PoweredOn {
        display.restore()?;
    }
    if found == Found::OutOfStep {
        emulator.inject(Fault::StrayStrobe)?;
    }
    suspect.faults.iter().try_for_each(|&fault| emulator.inject(fault))?;
    display.set_waits(cautious_waits(module, wiring.bus()));
    let mut answers = display.exercise_lines()?;
    // A fault can put the controller in 4-bit mode, and what it then does with DB0..DB3 is unknown.
    if !suspect.wiring.bus().is_four_bit() && wiring.bus().is_parallel() && emulator.registers().contains(&("DL", 0)) {
        let swaps = data_swaps(&suspect.faults).unwrap_or_default();
        let crossed = |lines: u8, (a, b): (Line, Line)| match [a, b].map(|signal| 1 << signal as u8) {
            [a, b] if (lines & a == 0) != (lines & b == 0) => lines ^ a ^ b,
            _ => lines,
        };
        let known = swaps.into_iter().fold(0xF0, crossed);
        answers.iter_mut().flatten().for_each(|answer| answer.mask &= known);
    }
    Ok(answers)
}

/// Names the fault, or the few that fit, behind some wrong answers.
pub(super) fn explain(trials: Trials<'_>, answers: &[Vec<Answer>; 2]) -> Result<String> {
    let Wires { module, wiring } = trials.wires;
    // How many answers differ in each round. The first round counts most, as the least of it is undefined.
    let distance = |suspect: &Suspect, found| match simulate(module, wiring, suspect, found) {
        Err(Error::NoResponse(_)) => Ok([usize::MAX; 2]),
        outcome => outcome.map(|simulated| {
            [0, 1].map(|round| {
                let pairs = answers[round].iter().zip(&simulated[round]);
                pairs.filter(|(ours, theirs)| (ours.read ^ theirs.read) & theirs.mask != 0).count()
            })
        }),
    };
    let mut ranked = vec![];
    for suspect in suspects(module, wiring) {
        let mut nearest = [usize::MAX; 2];
        for found in [Found::PoweredOn, Found::Initialised, Found::OutOfStep] {
            nearest = nearest.min(distance(&suspect, found)?);
        }
        ranked.push((nearest, suspect));
    }
    let healthy = distance(&Suspect { wiring: wiring.clone(), faults: vec![] }, Found::PoweredOn)?;
    let best = ranked.iter().map(|&(distance, _)| distance).min().unwrap_or(healthy);
    if best != [0, 0] {
        // Another program may have left the module in a state that no simulation began from.
        ranked.sort_by_key(|&(distance, _)| distance);
        for (_, suspect) in &ranked {
            if let Some(swaps) = data_swaps(&suspect.faults)
                && trials.undoes(&swaps)?
            {
                return Ok(describe(module, suspect, true));
            }
        }
    }
    let fitting: Vec<_> = ranked.iter().filter(|&&(distance, _)| distance == best).take(MOST_CAUSES).collect();
    let mut causes: Vec<_> = fitting.iter().map(|(_, suspect)| describe(module, suspect, best == [0, 0])).collect();
    causes.dedup();
    let causes = causes.join("\nor ");
    let never_low = trials.wires.signal_on_c7().map(|signal| [Fault::Stuck(signal, true)]);
    let may_be_c7 = best != [0, 0] || fitting.iter().any(|(_, suspect)| never_low.is_some_and(|f| suspect.faults == f));
    let c7_note = trials.wires.c7_note().filter(|_| may_be_c7).map_or(String::new(), |note| format!("\n{note}"));
    let wrong: Vec<&Answer> = answers[1].iter().filter(|answer| !answer.is_right()).collect();
    let evidence = wrong.first().map_or(String::new(), |Answer { read, expected, .. }| {
        format!("{} of {} reads were wrong, first 0x{read:02X} for 0x{expected:02X}", wrong.len(), answers[1].len())
    });
    let verdict = match best {
        [0, 0] => causes,
        _ if best < healthy => format!("{causes}\n(the nearest fit, but not an exact one: {evidence})"),
        _ => format!("{evidence}. No single fault fits: check every wire, the supply and the module's bus mode"),
    };
    Ok(verdict + &c7_note)
}
