//! A table of levels.

use std::cell::RefCell;

use super::cells::parse_level;
use super::clock::Clock;
use super::columns::not_a_level;
use super::preamble::Preamble;
use super::rows::{Cells, Layout, Rows};
use super::survey::Survey;
use crate::error::Result;
use crate::waveform::changes::Changes;
use crate::waveform::gather::Gather;
use crate::waveform::limits;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::quoted;
use crate::waveform::summary::{Probe, Summary};
use crate::waveform::time::{SampleRate, Tick};

#[derive(Debug)]
pub struct Table {
    layout: Layout,
    tick: Tick,
    channel_columns: Vec<usize>,
}

impl Table {
    /// Uses up `rows`.
    pub fn survey(preamble: Preamble, given_rate: Option<SampleRate>, rows: &mut Lines) -> Result<(Table, Summary)> {
        let (header_line, rate) = (preamble.header_line, preamble.rate.or(given_rate));
        let clock = Clock::choose(&preamble.titles, preamble.sigrok_rate);
        let layout = Layout { clock: clock.map_err(|reason| rows.refuse_line(header_line, reason))?, preamble };
        let survey = Survey::take(rows, &layout)?;
        let refuse_header = |reason| rows.refuse_line(header_line, reason);
        let tick = survey.tick(&layout, rate).map_err(refuse_header)?;
        let (channel_columns, channels) = survey.channels().map_err(refuse_header)?;
        let resolution_bounds_ns = survey.resolution_bounds_ns(layout.clock, rate);
        let resolution_ns = if rate.is_some() { resolution_bounds_ns.1 } else { survey.steps.resolution_ns() };
        let summary = Summary { resolution_bounds_ns, ..Summary::of_channels(channels, resolution_ns) };
        Ok((Table { layout, tick, channel_columns }, summary))
    }

    pub fn read(&self, lines: &mut Lines, probes: &[Probe], changes: &mut Changes<'_>) -> Result<()> {
        let columns: Vec<usize> = probes.iter().map(|probe| self.channel_columns[probe.wire]).collect();
        // A table with later columns has no plain rows.
        let gather = Gather::packing(columns.iter().map(|column| column % limits::CHANNELS));
        let rows = RefCell::new(Rows::new(&self.layout, self.tick));
        let read_block = |lines: &mut Lines, changes: &mut Changes<'_>| {
            let mut rows = rows.borrow_mut();
            while lines.advance_within_block() {
                let Some(row) = rows.parse(lines)? else { continue };
                changes.move_to(row.ticks, row.time_ns);
                if let Cells::Plain(bits) = row.cells {
                    changes.set(gather.apply(bits));
                    continue;
                }
                for (place, &column) in columns.iter().enumerate() {
                    let (field, title) = (row.cells.get(column), &self.layout.preamble.titles[column]);
                    let level = parse_level(field).ok_or_else(|| lines.refuse(not_a_level(&quoted(field), title)))?;
                    level.apply(&mut changes.state, 1 << place);
                }
                changes.has_values = true;
            }
            Ok(())
        };
        // Some writers end a row only as they begin the next.
        let is_whole = |partial: &[u8], changes: &mut Changes<'_>| {
            if let Some((ticks, time_ns, bits)) = rows.borrow_mut().peek(partial) {
                changes.move_to(ticks, time_ns);
                changes.set(gather.apply(bits));
            }
            true
        };
        lines.read_blocks(changes, read_block, is_whole)
    }
}
