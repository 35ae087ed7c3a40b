//! Which column of a CSV tells the time, and in what unit.

use super::cells::parse_date_fs;
use super::notation::{GROUPED, may_be_grouped};
use crate::waveform::refusal::quoted;
use crate::waveform::time::{SECOND_EXPONENT, SampleRate, Timeline, parse_decimal, unit_exponent};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Clock {
    /// Each row is one sample.
    RowNumber,
    SampleNumber {
        column: usize,
    },
    /// The numbers are femtoseconds divided by ten to the `exponent`.
    Time {
        column: usize,
        exponent: i32,
        unit_is_assumed: bool,
    },
}

/// What a title says about its column.
#[derive(Clone, Copy, PartialEq)]
enum TimeTitle {
    WithUnit { exponent: i32 },
    WithoutUnit,
    WithUnknownUnit,
    SampleNumber,
}

impl Clock {
    /// `sigrok_rate` is the rate in an export by sigrok. The error is the reason for refusing the header row.
    pub fn choose(titles: &[String], sigrok_rate: Option<SampleRate>) -> Result<Clock, String> {
        let titled = titles.iter().enumerate().filter_map(|(column, title)| Some((column, classify(title)?)));
        let Some((column, kind)) = titled.min_by_key(|&(_, kind)| kind == TimeTitle::SampleNumber) else {
            return Ok(Clock::RowNumber);
        };
        let time = |exponent, unit_is_assumed| Ok(Clock::Time { column, exponent, unit_is_assumed });
        match (kind, sigrok_rate) {
            (TimeTitle::SampleNumber, _) => Ok(Clock::SampleNumber { column }),
            (TimeTitle::WithUnit { exponent }, _) => time(exponent, false),
            (TimeTitle::WithoutUnit, Some(rate)) => time(sigrok_exponent(rate), false),
            (TimeTitle::WithoutUnit, None) => time(SECOND_EXPONENT, true),
            (TimeTitle::WithUnknownUnit, _) => Err(format!(
                "the unit in {} is not known; use s, ms, us, ns or ps, as in \"Time [s]\"",
                quoted(&titles[column])
            )),
        }
    }

    pub fn column(self) -> Option<usize> {
        match self {
            Clock::RowNumber => None,
            Clock::SampleNumber { column } | Clock::Time { column, .. } => Some(column),
        }
    }

    /// Femtoseconds for a time, else samples.
    #[inline]
    pub fn ticks(self, row_index: u64, field: &str) -> Option<i128> {
        match self {
            Clock::RowNumber => Some(row_index.into()),
            Clock::SampleNumber { .. } => {
                let nanosamples = parse_decimal(field, 9).filter(|nanosamples| nanosamples % 1_000_000_000 == 0);
                nanosamples.map(|nanosamples| nanosamples / 1_000_000_000)
            }
            Clock::Time { exponent, .. } => parse_decimal(field, exponent).or_else(|| parse_date_fs(field)),
        }
    }

    /// The ticks and the nanoseconds of a row whose time is `field`. The error is the reason for refusing the row.
    #[inline]
    pub fn advance(self, timeline: &mut Timeline, row_index: u64, field: &str) -> Result<(i128, u64), String> {
        let Some(ticks) = self.ticks(row_index, field) else {
            let remedy =
                if may_be_grouped(field) { "export without thousands marks" } else { "correct or remove this row" };
            return Err(format!("{} is not a time; {remedy}", quoted(field)));
        };
        let time_ns = timeline.advance(ticks).map_err(|reason| {
            let (latest, unit) = (timeline.latest_ticks(), self.ticks(0, "1").unwrap_or(1).max(1));
            // As 1,000 after 999, but not as 1.250 after 1.375.
            let falls_far = ticks < latest && (latest % unit == 0 || latest / 10 > ticks);
            if falls_far && may_be_grouped(field) { GROUPED } else { reason }
        })?;
        Ok((ticks, time_ns))
    }
}

pub fn is_time_title(title: &str) -> bool {
    classify(title).is_some()
}

/// sigrok counts in the largest unit, from a second down in thousands, that is no longer than the sample period.
pub fn sigrok_exponent(rate: SampleRate) -> i32 {
    let thousands = (0..4).take_while(|&thousands| (1000_u64.pow(thousands) as f64) < rate.hz()).count();
    SECOND_EXPONENT - 3 * thousands as i32
}

fn classify(title: &str) -> Option<TimeTitle> {
    let title = title.to_lowercase();
    let words: Vec<&str> = title.split(|letter: char| !letter.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let with_unit = |unit| unit_exponent(unit).map(|exponent| TimeTitle::WithUnit { exponent });
    let is_bracketed = title.ends_with([']', ')']);
    match words[..] {
        ["time" | "timestamp" | "t"] | ["time", "stamp"] | ["time", "sample", "rate"] => Some(TimeTitle::WithoutUnit),
        ["sample" | "samples"] | ["sample", "number" | "index" | "no"] | ["time", "samples"] => {
            Some(TimeTitle::SampleNumber)
        }
        [unit] if unit.ends_with("seconds") => with_unit(unit),
        ["time" | "timestamp", .., unit] => with_unit(unit).or(is_bracketed.then_some(TimeTitle::WithUnknownUnit)),
        ["t", unit] => with_unit(unit),
        // The unit gives a title away in any language.
        [.., unit] if is_bracketed => with_unit(unit),
        _ => None,
    }
}
