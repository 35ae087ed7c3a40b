//! What the doctor found, and how it is printed.

use std::fmt;

use crate::choices::named_enum;
use crate::error::{DOCTOR_REMEDY, Error, Result};
use crate::screen::Screen;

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

/// What [`doctor`](crate::doctor()) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// In the order in which they ran.
    pub checks: Vec<Check>,
    /// The test card, if it was sent.
    pub test_card: Option<Screen>,
    /// The table of a [`survey`](crate::survey), if one was made.
    pub survey: Option<String>,
}

impl Report {
    /// The worst verdict of any check.
    pub fn verdict(&self) -> Verdict {
        self.checks.iter().map(|check| check.verdict).max_by_key(|&verdict| verdict as u8).unwrap_or(Verdict::Unchecked)
    }

    pub(super) fn add(&mut self, name: &'static str, outcome: Result<Finding>) -> Result<()> {
        let (verdict, detail) = match outcome {
            Err(error @ (Error::InvalidArgument(_) | Error::Interrupted)) => return Err(error),
            Err(error) => (Verdict::Failed, error.to_string().replace(DOCTOR_REMEDY, "")),
            Ok(finding) => finding,
        };
        self.checks.push(Check { name, verdict, detail });
        Ok(())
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
        if let Some(survey) = &self.survey {
            write!(out, "\n{survey}")?;
        }
        let summary = match self.verdict() {
            Verdict::Passed => "All is well.",
            Verdict::Unchecked => "No fault was found, but not everything could be checked.",
            Verdict::Failed => "Mend the first fault, then run the doctor again.",
        };
        write!(out, "\n{summary}")
    }
}

pub(super) type Finding = (Verdict, String);
