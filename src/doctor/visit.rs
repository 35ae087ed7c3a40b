//! The doctor's checks, in the order in which it makes them.

use super::clock;
use super::report::{Finding, Report, Verdict};
use super::survey::Survey;
use super::suspects::{self, CAUTION, cautious_waits};
use super::trials::Trials;
use super::wires::Wires;
use crate::bus::Op;
use crate::choices::list;
use crate::driver::{Answer, Backend, Display, DisplayOptions, Measured, Waits};
use crate::emulator::Span;
use crate::error::{Error, Result};
use crate::module::{Bus, Controller, Module};
use crate::screen::Screen;

/// No two ROMs of one controller show these alike.
const TELLTALE_CODES: [u8; 4] = [0x5C, 0x7E, 0xB2, 0xE0];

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
    visit(module, backend, options, Purpose::Check)
}

/// As [`doctor`], and on a healthy bench also puts the questions that the datasheets leave open, to the module and to
/// the emulator. The report has their answers side by side. A difference is no fault.
pub fn survey(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Report> {
    visit(module, backend, options, Purpose::Survey)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Check,
    Survey,
    /// Only whether it fails matters, and not why.
    Trial,
}

fn visit(module: &Module, backend: &Backend, options: &DisplayOptions, purpose: Purpose) -> Result<Report> {
    let surveys = purpose == Purpose::Survey;
    let mut report = Report { checks: vec![], test_card: None, survey: None };
    let opened =
        Display::unopened(module, backend, options).and_then(|mut display| display.connect().map(|()| display));
    let found = opened
        .as_ref()
        .map(|display| format!("{} is open, for the {} bus", display.backend(), display.wiring().bus()))
        .map_err(Error::clone);
    report.add("adapter", found.and_then(passed))?;
    let Ok(display) = opened else { return Ok(report) };

    let (bus, waits) = (display.wiring().bus(), display.waits());
    let wiring = display.wiring().clone();
    let mut visit = Visit {
        trials: Trials { wires: Wires { module, wiring: &wiring }, backend, options },
        usual_waits: waits,
        display,
        answers: Default::default(),
        measured: Err(Error::NoResponse("not measured".into())),
        needed_waits: waits,
        test_card: None,
        purpose,
        survey: None,
        table: None,
    };
    type Step<'a> = (&'static str, bool, fn(&mut Visit<'a>) -> Result<Finding>);
    let steps: [Step<'_>; 7] = [
        ("I²C scan", false, Visit::scan),
        ("module answers", true, Visit::listen),
        ("data lines", true, Visit::check_lines),
        ("RAM", true, Visit::check_ram),
        ("speed", true, Visit::check_speed),
        ("survey", true, Visit::finish_survey),
        ("test card", false, Visit::show_test_card),
    ];
    for (name, reads, step) in
        steps.into_iter().skip(usize::from(!bus.uses_i2c())).filter(|step| surveys || step.0 != "survey")
    {
        let outcome = match visit.display.wiring().unreadable() {
            _ if report.verdict() == Verdict::Failed => {
                Ok((Verdict::Unchecked, "not checked, after that fault".into()))
            }
            Some(reason) if reads => Ok((Verdict::Unchecked, format!("could not check: {reason}"))),
            _ => step(&mut visit),
        };
        report.add(name, outcome)?;
        // A line that the module can barely pull low passes the first checks, and then reads as busy or forgetful.
        if let ("RAM" | "speed", Some(check)) = (name, report.checks.last_mut())
            && check.verdict == Verdict::Failed
        {
            check.detail.extend(visit.trials.wires.c7_note().map(|note| format!("\n{note}")));
        }
    }
    if purpose != Purpose::Trial {
        let works =
            |options: &_| Ok(self::visit(module, backend, options, Purpose::Trial)?.verdict() != Verdict::Failed);
        clock::advise(&mut report, bus, options, works)?;
    }
    Ok(Report { test_card: visit.test_card, survey: visit.table, ..report })
}

struct Visit<'a> {
    trials: Trials<'a>,
    display: Display,
    usual_waits: Waits,
    answers: [Vec<Answer>; 2],
    /// From the RAM test, for the speed check.
    measured: Result<Measured>,
    needed_waits: Waits,
    test_card: Option<Screen>,
    purpose: Purpose,
    survey: Option<Survey>,
    table: Option<String>,
}

impl Visit<'_> {
    fn scan(&mut self) -> Result<Finding> {
        let found = self.display.scan()?;
        let wanted = self.display.wiring().address().unwrap_or_default();
        let names = list(found.iter().map(|address| format!("0x{address:02X}")));
        let likeliest =
            found.iter().find(|address| self.display.module().addresses(self.display.wiring().bus()).contains(address));
        match likeliest.or(found.first()) {
            _ if found.len() > 100 => failed("every address answered: is SDA (D1 and D2) shorted to ground?"),
            _ if found.contains(&wanted) => match self.other_expander(wanted)? {
                Some(advice) => failed(advice),
                None => passed(format!("{names} answered")),
            },
            Some(other) => failed(format!("{names} answered, not 0x{wanted:02X}: {}", self.address_advice(*other))),
            None => failed(
                "no reply from any address: is the module there and powered? Is D1 joined to D2?\n\
                 Do SCL (D0) and SDA (D1) have pull-ups, and are they the right way round?",
            ),
        }
    }

    /// The MCP chips keep a value in a register. A PCF8574 has none, and gives back at most the register's number.
    fn other_expander(&mut self, address: u8) -> Result<Option<String>> {
        let told = self.display.wiring().bus();
        if !told.is_backpack() {
            return Ok(None);
        }
        // No known board has E on P7, nor on P0 as the first register's number would be to a PCF8574.
        let mut shows = |written, register| {
            let set = |value| Op::SetRegister { address, register: written, value };
            self.display.run_ops(&[set(0x80), Op::GetRegister { address, register }, set(0)]).map(|read| read == [0x80])
        };
        let (found, chip) = match () {
            _ if !shows(0x01, 0x01)? => (Bus::Pcf8574, "a PCF8574"),
            // Only in an MCP23008 are these the pins and their latch.
            _ if shows(0x09, 0x0A)? => (Bus::Mcp23008, "an MCP23008"),
            _ => (Bus::Mcp23017, "an MCP23017"),
        };
        Ok((found != told).then(|| format!("the chip at 0x{address:02X} answers as {chip}: give `bus=\"{found}\"`")))
    }

    fn address_advice(&self, found: u8) -> String {
        let (bus, buses) = (self.display.wiring().bus(), self.display.module().controller().buses());
        let usual = buses.iter().find(|other| **other != bus && other.addresses().first() == Some(&found));
        let or_chip = usual.map(|other| format!(", or `bus=\"{other}\"`, whose usual address that is"));
        format!("try `address=0x{found:02X}`{}", or_chip.unwrap_or_default())
    }

    fn listen(&mut self) -> Result<Finding> {
        let display = &mut self.display;
        self.survey =
            (self.purpose == Purpose::Survey).then(|| Survey::begin(display, self.trials.options)).transpose()?;
        display.set_waits(cautious_waits(display.module(), display.wiring().bus()));
        self.answers = display.exercise_lines()?;
        if self.purpose == Purpose::Trial && !self.answers[1].iter().all(Answer::is_right) {
            return failed("wrong answers");
        }
        if self.answers.iter().flatten().all(|answer| display.wiring().is_floating(answer.read)) {
            return failed(
                self.trials.other_pin_map()?.unwrap_or_else(|| suspects::explain_silence(self.trials.wires)),
            );
        }
        passed("something drives the data lines")
    }

    fn check_lines(&mut self) -> Result<Finding> {
        if self.answers[1].iter().all(Answer::is_right) {
            return passed("every bit goes both ways, and the address counter counts");
        }
        match self.trials.other_pin_map()? {
            Some(advice) => failed(advice),
            None => failed(suspects::explain(self.trials, &self.answers)?),
        }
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
                "the module is slower than the waits in use;\ngive `waits=Waits({instruction}, {clear}, {home})`"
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

    fn finish_survey(&mut self) -> Result<Finding> {
        let survey = self.survey.take().expect("it began when the module first answered");
        let (summary, table) = survey.finish(&mut self.display, self.usual_waits)?;
        self.table = Some(table);
        passed(summary)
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
        // These two answer at one address, and neither can be asked what it is.
        let twin = match display.module().controller() {
            Controller::Aip31068 => " An ST7032 answers alike and stays blank: for that, name st7032-16x2.",
            Controller::St7032 => " An AiP31068 answers alike: for that, name aip31068-16x2.",
            _ => "",
        };
        passed(format!(
            "sent; if the glass is blank, check the contrast and the supply.{twin} In the top row:{}",
            looks.collect::<String>()
        ))
    }
}
