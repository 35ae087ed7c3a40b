//! Checks a bench step by step, names what is wrong in terms of its wires, and advises on wiring one.
//! May use `driver`, `emulator` and all below them.

mod hookup;
mod suspects;

use std::fmt;

use crate::driver::{Answer, Backend, Display, DisplayOptions, Measured, Waits};
use crate::emulator::Span;
use crate::error::{DOCTOR_REMEDY, Error, Result};
use crate::module::{Bus, Module};
use crate::named::{list, named_enum};
use crate::screen::Screen;

/// No two ROMs of one controller show these alike.
const TELLTALE_CODES: [u8; 4] = [0x5C, 0x7E, 0xB2, 0xE0];
/// Faulty wires turn instructions into slower ones, and the module itself may be slow.
const CAUTION: u32 = 4;

named_enum! {
    /// How a check, or a whole report, came out.
    pub enum Verdict as "verdict" {
        Passed = "passed",
        /// It could not be checked.
        Unchecked = "unchecked",
        Failed = "failed",
    }
}

/// One step of a [`Report`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What was checked.
    pub name: &'static str,
    /// How it came out.
    pub verdict: Verdict,
    /// What was found, and what to do about it.
    pub detail: String,
}

/// What [`doctor`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// In the order in which they ran.
    pub checks: Vec<Check>,
    /// The test card, if it was sent.
    pub test_card: Option<Screen>,
}

impl Report {
    /// The worst verdict of any check.
    pub fn verdict(&self) -> Verdict {
        self.checks.iter().map(|check| check.verdict).max_by_key(|&verdict| verdict as u8).unwrap_or(Verdict::Unchecked)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Check { name, verdict, detail } in &self.checks {
            let mark = ["ok", "--", "FAIL"][*verdict as usize];
            writeln!(out, "{mark:<6}{name:<16}{}", detail.replace('\n', &format!("\n{:22}", "")))?;
        }
        if let Some(card) = &self.test_card {
            writeln!(out, "\n{card}")?;
        }
        let summary = match self.verdict() {
            Verdict::Passed => "All is well.",
            Verdict::Unchecked => "No fault was found, but not everything could be checked.",
            Verdict::Failed => "Mend the first fault, then run the doctor again.",
        };
        write!(out, "\n{summary}")
    }
}

type Finding = (Verdict, String);

fn passed(detail: impl Into<String>) -> Result<Finding> {
    Ok((Verdict::Passed, detail.into()))
}

fn failed(detail: impl Into<String>) -> Result<Finding> {
    Ok((Verdict::Failed, detail.into()))
}

/// Checks the adapter, the bus, the wires, the RAM and the speed, then leaves a test card showing.
///
/// A fault on the bench is in the report. Only a bad argument or an interrupt is an error.
pub fn doctor(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Report> {
    let mut report = Report { checks: vec![], test_card: None };
    let opened =
        Display::unopened(module, backend, options).and_then(|mut display| display.connect().map(|()| display));
    let found = opened
        .as_ref()
        .map(|display| format!("{} is open, for the {} bus", display.backend(), display.wiring().bus()))
        .map_err(Error::clone);
    report.add("adapter", found.and_then(passed))?;
    let Ok(display) = opened else { return Ok(report) };

    let (bus, waits) = (display.wiring().bus(), display.waits());
    let mut visit = Visit {
        usual_waits: waits,
        display,
        answers: Default::default(),
        measured: Err(Error::NoResponse("not measured".into())),
        needed_waits: waits,
        test_card: None,
    };
    type Step = (&'static str, bool, fn(&mut Visit) -> Result<Finding>);
    let steps: [Step; 6] = [
        ("I²C scan", false, Visit::scan),
        ("module answers", true, Visit::listen),
        ("data lines", true, Visit::check_lines),
        ("RAM", true, Visit::check_ram),
        ("speed", true, Visit::check_speed),
        ("test card", false, Visit::show_test_card),
    ];
    for (name, reads, step) in steps.into_iter().skip(usize::from(!bus.uses_i2c())) {
        let outcome = match visit.display.wiring().unreadable() {
            _ if report.verdict() == Verdict::Failed => {
                Ok((Verdict::Unchecked, "not checked, after that fault".into()))
            }
            Some(reason) if reads => Ok((Verdict::Unchecked, format!("could not check: {reason}"))),
            _ => step(&mut visit),
        };
        report.add(name, outcome)?;
    }
    Ok(Report { test_card: visit.test_card, ..report })
}

impl Report {
    fn add(&mut self, name: &'static str, outcome: Result<Finding>) -> Result<()> {
        let (verdict, detail) = match outcome {
            Err(error @ (Error::InvalidArgument(_) | Error::Interrupted)) => return Err(error),
            Err(error) => (Verdict::Failed, error.to_string().replace(DOCTOR_REMEDY, "")),
            Ok(finding) => finding,
        };
        self.checks.push(Check { name, verdict, detail });
        Ok(())
    }
}

/// Waits that hold whatever a faulty wire turns an instruction into.
fn cautious_waits(module: &Module, bus: Bus) -> Waits {
    let defaults = Waits::default_for(module.controller());
    let floor_ns = if matches!(bus, Bus::Spi | Bus::I2c) { 0 } else { defaults.clear().as_nanos() as u32 };
    defaults.map(|wait_ns| (wait_ns * CAUTION).max(floor_ns))
}

struct Visit {
    display: Display,
    usual_waits: Waits,
    answers: [Vec<Answer>; 2],
    /// From the RAM test, for the speed check.
    measured: Result<Measured>,
    needed_waits: Waits,
    test_card: Option<Screen>,
}

impl Visit {
    fn scan(&mut self) -> Result<Finding> {
        let found = self.display.scan()?;
        let wanted = self.display.wiring().address().unwrap_or_default();
        let names = list(found.iter().map(|address| format!("0x{address:02X}")));
        let likeliest = found.iter().find(|address| self.display.wiring().bus().addresses().contains(address));
        match likeliest.or(found.first()) {
            _ if found.len() > 100 => failed("every address answered: is SDA (D1 and D2) shorted to ground?"),
            _ if found.contains(&wanted) => passed(format!("{names} answered")),
            Some(other) => failed(format!("{names} answered, not 0x{wanted:02X}: try the address 0x{other:02X}")),
            None => failed(
                "no reply from any address: is the module there and powered? Is D1 joined to D2?\n\
                 Do SCL (D0) and SDA (D1) have pull-ups, and are they the right way round?",
            ),
        }
    }

    fn listen(&mut self) -> Result<Finding> {
        let display = &mut self.display;
        display.set_waits(cautious_waits(display.module(), display.wiring().bus()));
        self.answers = display.exercise_lines()?;
        if self.answers.iter().flatten().all(|answer| display.wiring().is_floating(answer.read)) {
            return failed(suspects::explain_silence(display.module(), display.wiring()));
        }
        passed("something drives the data lines")
    }

    fn check_lines(&mut self) -> Result<Finding> {
        if self.answers[1].iter().all(Answer::is_right) {
            return passed("every bit goes both ways, and the address counter counts");
        }
        failed(suspects::explain(self.display.module(), self.display.wiring(), &self.answers)?)
    }

    /// Also finds the waits that the module needs, so that a slow one is not taken for a forgetful one.
    fn check_ram(&mut self) -> Result<Finding> {
        self.measured = self.display.measure(self.usual_waits);
        let least = match &self.measured {
            Ok(measured) => self.usual_waits.zip(measured.waits, u32::max),
            Err(Error::NoResponse(_)) => self.usual_waits,
            Err(error) => return Err(error.clone()),
        };
        let mut wrong = 0;
        // A serial bus is too slow to time an instruction, so there only lost bytes show a slow module.
        for factor in [1, 2, CAUTION] {
            self.needed_waits = least.map(|wait_ns| wait_ns.saturating_mul(factor));
            self.display.set_waits(self.needed_waits);
            let answers = self.display.exercise_ram()?;
            wrong = answers.iter().filter(|answer| !answer.is_right()).count();
            if wrong == 0 {
                return passed(format!(
                    "{} bytes hold their values",
                    answers.iter().filter(|answer| answer.mask != 0).count() / 2
                ));
            }
        }
        failed(format!("{wrong} reads were wrong, even at a slow pace: are the wires long, or the supply weak?"))
    }

    fn check_speed(&mut self) -> Result<Finding> {
        let needed = self.needed_waits;
        if needed != self.usual_waits {
            let [instruction, clear, home] =
                [needed.instruction(), needed.clear(), needed.home()].map(|wait| wait.as_nanos().div_ceil(1000));
            return failed(format!(
                "the module is slower than the waits in use;\npass --waits {instruction},{clear},{home} \
                 or waits=Waits({instruction}, {clear}, {home})"
            ));
        }
        let time = |taken_ns: Option<u64>| match taken_ns {
            Some(taken_ns) => format!("at most {}", Span(taken_ns.next_multiple_of(1000))),
            None => "less than this bus can see".into(),
        };
        match self.measured.clone() {
            // Nobody has confirmed that the US2066's busy flag works on I²C.
            Err(_) if self.display.wiring().bus() == Bus::I2c => {
                Ok((Verdict::Unchecked, "could not check: the busy flag does not move on I²C".into()))
            }
            outcome => {
                let Measured { instruction_ns, clear_ns, home_ns, .. } = outcome?;
                passed(format!(
                    "an instruction takes {}, clear {}, home {}",
                    time(instruction_ns),
                    time(clear_ns),
                    time(home_ns)
                ))
            }
        }
    }

    fn show_test_card(&mut self) -> Result<Finding> {
        let display = &mut self.display;
        display.set_waits(self.usual_waits);
        let rulers = (1..display.rows()).map(|row| "0123456789".chars().cycle().skip(row).take(40).collect());
        let lines: Vec<String> = [String::from("ROM")].into_iter().chain(rulers).collect();
        display.batch(|display| {
            display.show(&lines)?;
            for (column, code) in (4..display.columns()).zip(TELLTALE_CODES) {
                display.set_cursor(0, column)?;
                display.data(&[code])?;
            }
            Ok(())
        })?;
        self.test_card = Some(display.screen());
        let looks = display.module().controller().roms().iter().map(|rom| {
            let shown: String = TELLTALE_CODES.iter().map(|&code| rom.character(code).unwrap_or('?')).collect();
            format!("\n{shown} is ROM {}", rom.name())
        });
        passed(format!(
            "sent; if the glass is blank, check the contrast and the supply. In the top row:{}",
            looks.collect::<String>()
        ))
    }
}
