//! Reads CSV exports: a row for each sample or each change, and a column for each channel.

mod cells;
mod clock;
mod columns;
mod fields;
mod notation;
mod preamble;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::cells::{is_comment, parse_level};
use self::clock::{Clock, sigrok_exponent};
use self::columns::Column;
use self::fields::Fields;
use self::notation::Notation;
use self::preamble::Preamble;
use super::changes::{Changes, State, Summary, Visit};
use super::limits;
use super::lines::Lines;
use super::refusal::{quoted, too_many_channels};
use super::resolution::Steps;
use super::time::{SECOND_EXPONENT, SampleRate, Tick, Timeline};
use crate::Result;

#[derive(Debug)]
pub struct Table {
    layout: Layout,
    tick: Tick,
    channel_columns: Vec<usize>,
}

impl Table {
    pub fn open(path: &Path, given_rate: Option<SampleRate>) -> Result<(Table, Summary)> {
        let mut lines = Lines::open(path)?;
        let preamble = Preamble::read(&mut lines)?;
        let header_line = preamble.header_line;
        let refuse_header = |reason| lines.refuse_line(header_line, reason);
        let clock = Clock::choose(&preamble.titles, preamble.sigrok_rate).map_err(refuse_header)?;
        let layout = Layout { clock, preamble };
        let survey = Survey::take(path, &layout)?;
        if let Some((line, reason)) = survey.columns.iter().filter_map(Column::damage).min() {
            return Err(lines.refuse_line(line, reason));
        }
        let rate = layout.preamble.rate.or(given_rate);
        let tick = survey.tick(&layout, rate).map_err(refuse_header)?;
        let (channel_columns, channels) = survey.channels().map_err(refuse_header)?;
        let resolution_ns = survey.resolution_ns(layout.clock, rate);
        Ok((Table { layout, tick, channel_columns }, Summary { channels, resolution_ns, comment: String::new() }))
    }

    pub fn read(&self, path: &Path, mask: u64, visit: Visit) -> Result<()> {
        let mut changes = Changes::new(mask, visit);
        let mut timeline = Timeline::new(self.tick);
        let mut levels = 0;
        self.layout.for_each_row(path, |lines, fields, ticks| {
            let time_ns = timeline.advance(ticks).map_err(|reason| lines.refuse(reason))?;
            for (channel, &column) in self.channel_columns.iter().enumerate() {
                let level = parse_level(fields.get(column));
                levels =
                    level.ok_or_else(|| lines.refuse("the file has changed; open it again"))?.apply(levels, channel);
            }
            changes.push(State { ticks, time_ns, levels })
        })?;
        changes.finish()
    }
}

/// Where the rows are and how they tell the time.
#[derive(Debug)]
struct Layout {
    preamble: Preamble,
    clock: Clock,
}

impl Layout {
    /// Calls `visit` with each row of samples and its time in ticks.
    fn for_each_row(&self, path: &Path, mut visit: impl FnMut(&Lines, &Fields, i128) -> Result<()>) -> Result<()> {
        let mut lines = Lines::open(path)?;
        let mut fields = Fields::new(self.preamble.delimiter);
        let mut row_index = 0;
        while lines.advance()? {
            if lines.number() < self.preamble.first_sample_line {
                continue;
            }
            if !fields.split(lines.text()) {
                let reason = format!("there are more than {} columns; export fewer channels", limits::CSV_COLUMNS);
                return Err(lines.refuse(reason));
            }
            let (width, title_count) = (fields.width(), self.preamble.titles.len());
            if width == 0 || is_comment(lines.text(), &fields) {
                continue;
            }
            if width > title_count {
                return Err(lines.refuse(format!(
                    "the row has {width} fields, but the header on line {} has {title_count}; \
                     title every column, and quote numbers that contain the delimiter",
                    self.preamble.header_line
                )));
            }
            visit(&lines, &fields, self.clock.ticks(row_index, &fields).map_err(|reason| lines.refuse(reason))?)?;
            row_index += 1;
        }
        Ok(())
    }
}

/// A value, or the reason for refusing the header row.
type Verdict<T> = std::result::Result<T, String>;

/// What one pass over the rows shows.
struct Survey<'a> {
    columns: Vec<Column<'a>>,
    steps: Steps,
    notation: Notation,
    row_count: u64,
}

impl<'a> Survey<'a> {
    fn take(path: &Path, layout: &'a Layout) -> Result<Self> {
        let columns = Column::candidates(&layout.preamble.titles);
        let mut survey = Survey { columns, steps: Steps::default(), notation: Notation::default(), row_count: 0 };
        let mut order_check = Timeline::new(Tick::Femtosecond);
        layout.for_each_row(path, |lines, fields, ticks| {
            order_check.advance(ticks).map_err(|reason| lines.refuse(reason))?;
            survey.steps.record(ticks);
            survey.row_count += 1;
            if let Clock::Time { column, .. } = layout.clock {
                survey.notation.observe(fields.get(column));
            }
            survey.columns.iter_mut().for_each(|column| column.observe(lines.number(), fields.get(column.index)));
            Ok(())
        })?;
        Ok(survey)
    }

    /// The logic columns' positions and titles.
    fn channels(&self) -> Verdict<(Vec<usize>, Vec<String>)> {
        let logic = self.columns.iter().filter(|column| column.is_logic());
        match logic.clone().count() {
            0 => Err("no column holds only logic levels; export the digital channels, one to a column".into()),
            1..=limits::CHANNELS => Ok(logic.map(|column| (column.index, column.title.to_owned())).unzip()),
            _ => Err(too_many_channels()),
        }
    }

    fn tick(&self, layout: &Layout, rate: Option<SampleRate>) -> Verdict<Tick> {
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
                .ok_or("there is no time column and no stated sample rate; pass sample_rate, in Hz".into()),
            (Clock::Time { unit_is_assumed: true, .. }, _) if self.counts_in_wholes() => {
                Err("the times are whole numbers without a unit; put it in the title, as in \"Time [us]\"".into())
            }
            (Clock::Time { .. }, _) if self.notation.may_group_thousands() => {
                Err("a time such as 1,500 may hold a thousands mark or a decimal mark; export without grouping".into())
            }
            (Clock::Time { .. }, _) => Ok(self.truncated_sigrok_tick(&layout.preamble).unwrap_or(Tick::Femtosecond)),
        }
    }

    fn resolution_ns(self, clock: Clock, rate: Option<SampleRate>) -> u64 {
        match (rate, clock) {
            (None, _) => self.steps.resolution_ns(),
            (Some(rate), Clock::Time { exponent, .. }) => {
                rate.resolution_ns().max(self.notation.finest_digit_ns(exponent))
            }
            (Some(rate), _) => rate.resolution_ns(),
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
