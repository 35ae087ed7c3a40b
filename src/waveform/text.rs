//! Tells the text formats apart, in one pass over the lines above their samples.

use super::changes::Changes;
use super::csv::{Above, I2cColumns, I2cTable, Table};
use super::lines::{Lines, Position};
use super::summary::{Probe, Summary};
use super::time::SampleRate;
use super::vcd::{self, Header};
use crate::error::Result;

/// Low, high and low again: fewer rows cannot hold a strobe, so waiting for these delays nothing.
const LEAST_PREVIEWED_ROWS: usize = 3;

/// How much of the samples may be looked at before they are read.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// All, which uses the lines up.
    Whole,
    /// Those that have arrived. The lines are left at the first sample.
    Arrived,
}

#[derive(Debug)]
pub struct Text {
    format: Format,
    /// Where the samples begin.
    pub start: Position,
}

#[derive(Debug)]
enum Format {
    Vcd(Header),
    Table(Table),
    I2cTable(I2cTable),
}

impl Text {
    pub fn open(lines: &mut Lines, given_rate: Option<SampleRate>, extent: Extent) -> Result<(Text, Summary)> {
        let mut above = Above::new();
        while lines.advance()? {
            lines.check_header_limit()?;
            if vcd::begins_definitions(lines.text()) {
                let (header, start) = Header::read(lines)?;
                let summary = vcd::summarise(&header, given_rate, (extent == Extent::Whole).then_some(lines))?;
                return Ok((Text { format: Format::Vcd(header), start }, summary));
            }
            if let Some(columns) = I2cColumns::from_header(lines)? {
                let start = lines.step_back(lines.text().len());
                let (table, summary) = survey(lines, extent, |rows| I2cTable::survey(columns, rows))?;
                return Ok((Text { format: Format::I2cTable(table), start }, summary));
            }
            if let Some(preamble) = above.take(lines)? {
                let start = lines.step_back(0);
                let (table, summary) = survey(lines, extent, |rows| Table::survey(preamble, given_rate, rows))?;
                return Ok((Text { format: Format::Table(table), start }, summary));
            }
        }
        Err(lines.refuse("there are no samples; export at least two logic channels as sigrok .sr, VCD or CSV"))
    }

    /// `lines` must be at the start of the samples.
    pub fn read(&self, lines: &mut Lines, probes: &[Probe], changes: &mut Changes<'_>) -> Result<()> {
        match &self.format {
            Format::Vcd(header) => vcd::read_body(header, lines, probes, changes),
            Format::Table(table) => table.read(lines, probes, changes),
            Format::I2cTable(table) => table.read(lines, probes, changes),
        }
    }
}

fn survey<T>(lines: &mut Lines, extent: Extent, take: impl FnOnce(&mut Lines) -> Result<T>) -> Result<T> {
    match extent {
        Extent::Whole => take(lines),
        Extent::Arrived => take(&mut lines.preview(LEAST_PREVIEWED_ROWS)?),
    }
}
