//! What a pass over the rows shows: which columns are logic channels, and what the times mean.

use super::clock::{Clock, sigrok_exponent};
use super::columns::Column;
use super::notation::{GROUPED, Notation};
use super::preamble::Preamble;
use super::rows::{Cells, Layout, Rows};
use crate::error::Result;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::quoted;
use crate::waveform::resolution::Steps;
use crate::waveform::time::{SECOND_EXPONENT, SampleRate, Tick};

/// After so many rows of only 0 and 1, no column still seems to count up, and more need only be counted.
const OBSERVED_PLAIN_ROWS: u64 = 3;

/// A value, or the reason for refusing the header row.
type Verdict<T> = std::result::Result<T, String>;

pub struct Survey<'a> {
    columns: Vec<Column<'a>>,
    pub steps: Steps,
    notation: Notation,
    row_count: u64,
}

impl<'a> Survey<'a> {
    pub fn take(lines: &mut Lines, layout: &'a Layout) -> Result<Self> {
        let columns = Column::candidates(&layout.preamble.titles);
        let mut survey = Survey { columns, steps: Steps::default(), notation: Notation::default(), row_count: 0 };
        let (mut rows, mut plain_rows) = (Rows::new(layout, Tick::Femtosecond), 0_u64);
        while lines.advance()? {
            let Some(row) = rows.parse(lines)? else { continue };
            survey.steps.record(row.ticks);
            survey.row_count += 1;
            if let Clock::Time { .. } = layout.clock {
                survey.notation.observe(row.time);
            }
            plain_rows += u64::from(matches!(row.cells, Cells::Plain(_)));
            if matches!(row.cells, Cells::Any(_)) || plain_rows <= OBSERVED_PLAIN_ROWS {
                survey
                    .columns
                    .iter_mut()
                    .for_each(|column| column.observe(lines.number(), row.cells.get(column.index)));
            }
        }
        survey.columns.iter_mut().for_each(|column| column.levels += plain_rows.saturating_sub(OBSERVED_PLAIN_ROWS));
        match survey.columns.iter().filter_map(Column::damage).min() {
            Some((line, reason)) => Err(lines.refuse_line(line, reason)),
            None => Ok(survey),
        }
    }

    /// The logic columns' positions and titles.
    pub fn channels(&self) -> Verdict<(Vec<usize>, Vec<String>)> {
        let logic = self.columns.iter().filter(|column| column.is_logic());
        match logic.clone().count() {
            0 => Err("no column holds only logic levels; export the digital channels, one to a column".into()),
            _ => Ok(logic.map(|column| (column.index, column.title.to_owned())).unzip()),
        }
    }

    pub fn tick(&self, layout: &Layout, rate: Option<SampleRate>) -> Verdict<Tick> {
        if self.row_count > 1 && !self.steps.time_advances() {
            return Err("every row has the same time; export with more decimals, or without a time column".into());
        }
        let untitled_time = self.columns.iter().find(|column| column.looks_like_time() && self.row_count > 2);
        match (layout.clock, untitled_time) {
            (Clock::RowNumber, Some(column)) => Err(format!(
                "column {} counts up, but its title gives no unit; call it \"Time [s]\" or \"Sample\", or remove it",
                quoted(column.title)
            )),
            (Clock::RowNumber | Clock::SampleNumber { .. }, _) => rate
                .map(|rate| Tick::Sample { rate, ticks_per_sample: 1 })
                .ok_or("there is no time column and no stated sample rate; give `sample_rate`, in Hz".into()),
            (Clock::Time { unit_is_assumed: true, .. }, _) if self.counts_in_wholes() => {
                Err("the times are whole numbers without a unit; put it in the title, as in \"Time [us]\"".into())
            }
            (Clock::Time { .. }, _) if self.notation.may_group_thousands() => Err(GROUPED.into()),
            (Clock::Time { .. }, _) => Ok(self.truncated_sigrok_tick(&layout.preamble).unwrap_or(Tick::Femtosecond)),
        }
    }

    /// The least and the most that the resolution can be, whatever the steps between the times.
    pub fn resolution_bounds_ns(&self, clock: Clock, rate: Option<SampleRate>) -> (u64, u64) {
        match (rate.map(SampleRate::resolution_ns), clock) {
            (None, _) => (1, u64::MAX),
            (Some(period_ns), Clock::Time { exponent, .. }) => {
                (period_ns, period_ns.max(self.notation.finest_digit_ns(exponent)))
            }
            (Some(period_ns), _) => (period_ns, period_ns),
        }
    }

    /// Seconds would have fractions, in any recording of a bus.
    fn counts_in_wholes(&self) -> bool {
        self.steps.time_advances() && self.steps.common_step() % 10_i128.pow(SECOND_EXPONENT as u32) == 0
    }

    /// libsigrok 0.5 adds up a period cut to whole units, such as 41 ns at 24 MHz, so its times count samples.
    fn truncated_sigrok_tick(&self, preamble: &Preamble) -> Option<Tick> {
        let rate = preamble.sigrok_rate?;
        let unit_fs = 10_i128.pow(sigrok_exponent(rate) as u32);
        let ticks_per_sample = (1e15 / rate.hz()) as i128 / unit_fs * unit_fs;
        // At one unit a sample every step fits, so only a row for each sample shows the truncation.
        let is_evident = ticks_per_sample > unit_fs || self.steps.are_all(ticks_per_sample);
        (is_evident && self.steps.common_step().checked_rem(ticks_per_sample) == Some(0))
            .then_some(Tick::Sample { rate, ticks_per_sample })
    }
}
