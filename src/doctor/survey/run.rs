//! Runs the experiments on both sides, and lays the answers out for a bug report.

use std::fmt::Write;

use super::experiments::{self, Experiment, Needs};
use super::steps::{Script, Step};
use crate::driver::{Backend, Display, DisplayOptions, Measured, Waits};
use crate::emulator::Span;
use crate::error::{Error, Result};

const DISPLAY_OFF: Step = Step::Command(0x08);
/// An experiment is about what the module does, so it gets more time than the module is known to need.
const CAUTION: u32 = 2;

/// A question, what the bench and the emulator answered, and what the answers are.
type Row = [String; 4];

pub(in crate::doctor) struct Survey {
    twin: Display,
    waits: Waits,
    rows: Vec<Row>,
    not_tried: Vec<String>,
}

impl Survey {
    /// Makes the experiments that an initialisation would spoil.
    pub fn begin(bench: &mut Display, options: &DisplayOptions) -> Result<Survey> {
        let options = DisplayOptions { wiring: bench.wiring().options(), ..options.clone() };
        let twin = Display::unopened(bench.module(), &Backend::NewEmulator, &options)?;
        let waits = bench.waits().map(|wait_ns| wait_ns.saturating_mul(CAUTION));
        let mut survey = Survey { twin, waits, rows: vec![], not_tried: vec![] };
        bench.wake()?;
        survey.twin.wake()?;
        let mut early = experiments::of(bench.module().family()).filter(|each| each.needs == Needs::AsFound);
        early.try_for_each(|experiment| survey.compare(bench, experiment))?;
        Ok(survey)
    }

    /// Makes the rest, and returns a summary and the table.
    pub fn finish(mut self, bench: &mut Display, usual: Waits) -> Result<(String, String)> {
        for experiment in experiments::of(bench.module().family()).filter(|each| each.needs != Needs::AsFound) {
            self.compare(bench, experiment)?;
        }
        let differing = self.rows.iter().filter(|[_, ours, theirs, _]| ours != theirs).count();
        let summary = format!("{differing} of {} answers differ from the emulator's", self.rows.len());
        let mut table = format!(
            "chardisplay {} on {}: {} ({}), {}, {}\n\n",
            env!("CARGO_PKG_VERSION"),
            std::env::consts::OS,
            bench.module().name(),
            bench.module().controller(),
            bench.wiring().bus(),
            bench.backend()
        );
        let mut line = |mark: &str, [question, ours, theirs, reads]: &Row| {
            let _ = writeln!(table, "{}", format!("{mark:<2}{question:<30}{ours:<14}{theirs:<14}{reads}").trim_end());
        };
        line("", &["Question", "Bench", "Emulator", "The bytes, in hexadecimal"].map(String::from));
        self.rows.iter().for_each(|row| line(if row[1] == row[2] { "" } else { "!" }, row));
        line("", &Default::default());
        line("", &["Busy for about", "Bench", "Emulator", ""].map(String::from));
        self.times(bench, usual)?.iter().for_each(|row| line("", row));
        table += "\n! The two differ.\n* Counts only if the module was powered just before this run.\n";
        table.extend(self.not_tried.iter().map(|note| format!("Not tried: {note}\n")));
        Ok((summary, table))
    }

    fn compare(&mut self, bench: &mut Display, experiment: &Experiment) -> Result<()> {
        if let Some(need) = experiment.needs.unmet(bench.wiring()) {
            self.not_tried.push(format!("{}, which needs {need}.", experiment.question));
            return Ok(());
        }
        let (ours, theirs) = (answer(bench, self.waits, experiment)?, answer(&mut self.twin, self.waits, experiment)?);
        self.rows.push([experiment.question.into(), ours, theirs, experiment.reads.into()]);
        Ok(())
    }

    fn times(&mut self, bench: &mut Display, usual: Waits) -> Result<Vec<Row>> {
        let [ours, theirs] = [execution_times(bench, usual)?, execution_times(&mut self.twin, usual)?];
        let names = ["An instruction", "Clear", "Home", "An instruction, 6 dots wide"].into_iter();
        Ok(names.zip(ours).zip(theirs).map(|((name, ours), theirs)| [name.into(), ours, theirs, "".into()]).collect())
    }
}

fn answer(display: &mut Display, waits: Waits, experiment: &Experiment) -> Result<String> {
    if experiment.needs != Needs::AsFound {
        display.restore()?;
    }
    let (module, wiring) = (display.module().clone(), display.wiring().clone());
    let script = Script::new(&module, &wiring, waits, &[&[DISPLAY_OFF], experiment.steps].concat());
    match display.run_ops(&script.ops) {
        // A module on I²C may refuse what it cannot take, and that is an answer too.
        Err(Error::NoResponse(_)) => Ok("no reply".into()),
        bytes => {
            let reported = bytes?.into_iter().zip(script.reported).filter(|&(_, reported)| reported);
            Ok(reported.map(|(byte, _)| format!("{byte:02X}")).collect::<Vec<_>>().join(" "))
        }
    }
}

/// Of an instruction, clear and home, and where the controller has a wider font, of an instruction in that.
fn execution_times(display: &mut Display, usual: Waits) -> Result<Vec<String>> {
    let measure = |display: &mut Display| match display.restore().and_then(|()| display.measure(usual)) {
        Ok(Measured { instruction_ns, clear_ns, home_ns, .. }) => Ok([instruction_ns, clear_ns, home_ns]
            .map(|taken_ns| taken_ns.map_or("too short".into(), |ns| Span(ns.next_multiple_of(1000)).to_string()))),
        Err(Error::NoResponse(_)) => Ok(["no busy flag"; 3].map(String::from)),
        Err(error) => Err(error),
    };
    let mut times = measure(display)?.to_vec();
    match display.configure(|settings| settings.font_width = 6) {
        Err(Error::Unsupported(_)) => return Ok(times),
        outcome => outcome?,
    }
    times.extend(measure(display)?.into_iter().take(1));
    display.configure(|settings| settings.font_width = 5)?;
    Ok(times)
}
