//! The rows of samples, each with its time.

use super::cells::is_comment;
use super::clock::Clock;
use super::fields::Fields;
use super::preamble::Preamble;
use crate::error::Result;
use crate::waveform::limits;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::CUT_SHORT;
use crate::waveform::time::{Tick, Timeline};

/// What the rows look like and how they tell the time.
#[derive(Debug)]
pub struct Layout {
    pub preamble: Preamble,
    pub clock: Clock,
}

pub struct Row<'a> {
    pub ticks: i128,
    pub time_ns: u64,
    /// The time as it is written.
    pub time: &'a str,
    pub cells: Cells<'a>,
}

pub enum Cells<'a> {
    /// Every column but the time's is 0 or 1, as in nearly all rows. Bit n is column n.
    Plain(u64),
    Any(&'a Fields),
}

impl Cells<'_> {
    pub fn get(&self, column: usize) -> &str {
        match self {
            Cells::Plain(bits) => ["0", "1"][(bits >> column & 1) as usize],
            Cells::Any(fields) => fields.get(column),
        }
    }
}

pub struct Rows<'a> {
    layout: &'a Layout,
    fields: Fields,
    timeline: Timeline,
    index: u64,
}

impl<'a> Rows<'a> {
    pub fn new(layout: &'a Layout, tick: Tick) -> Self {
        Rows { layout, fields: Fields::new(layout.preamble.delimiter), timeline: Timeline::new(tick), index: 0 }
    }

    /// The row that `lines` is on; `None` for a comment or a blank.
    #[inline]
    pub fn parse<'b>(&'b mut self, lines: &'b Lines) -> Result<Option<Row<'b>>> {
        let Layout { preamble, clock } = self.layout;
        let (time, cells) = match self.split_plain(lines.text()) {
            Some((time, bits)) => (time, Cells::Plain(bits)),
            None if self.split_any(lines)? => {
                (clock.column().map_or("", |column| self.fields.get(column)), Cells::Any(&self.fields))
            }
            None => return Ok(None),
        };
        let (ticks, time_ns) = clock.advance(&mut self.timeline, self.index, time).map_err(|reason| {
            let is_cut = matches!(cells, Cells::Any(fields) if fields.width() == 1 && preamble.sample_width > 1);
            lines.refuse(if is_cut && reason.contains("backwards") { CUT_SHORT } else { &reason })
        })?;
        self.index += 1;
        Ok(Some(Row { ticks, time_ns, time, cells }))
    }

    /// The ticks, the nanoseconds and the levels of a plain row that lacks only its line end. It will come again.
    pub fn peek(&mut self, partial: &[u8]) -> Option<(i128, u64, u64)> {
        let (time, bits) = self.split_plain(str::from_utf8(partial).ok()?)?;
        let (ticks, time_ns) = self.layout.clock.advance(&mut self.timeline, self.index, time).ok()?;
        Some((ticks, time_ns, bits))
    }

    /// Reads a plain row from its end, where the levels are, until only the time is left.
    #[inline]
    fn split_plain<'b>(&self, line: &'b str) -> Option<(&'b str, u64)> {
        let (width, delimiter) = (self.layout.preamble.titles.len(), self.layout.preamble.delimiter);
        let (mut rest, mut bits) = (line.as_bytes(), 0);
        for _ in 1..width {
            let level;
            (rest, level) = match rest {
                [rest @ .., mark, digit] if *mark == delimiter => (rest, digit.wrapping_sub(b'0')),
                [rest @ .., mark, b' ', digit] if *mark == delimiter => (rest, digit.wrapping_sub(b'0')),
                _ => return None,
            };
            bits = bits << 1 | u64::from(Some(level).filter(|&level| level <= 1)?);
        }
        let is_time = || rest.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
        match (self.layout.clock.column(), rest) {
            _ if width > limits::CHANNELS => None,
            (None, [digit @ (b'0' | b'1')]) => Some(("", bits << 1 | u64::from(digit - b'0'))),
            (Some(0), [_, ..]) if is_time() => Some((&line[..rest.len()], bits << 1)),
            _ => None,
        }
    }

    /// Loads the fields, and says whether they are samples.
    fn split_any(&mut self, lines: &Lines) -> Result<bool> {
        let Preamble { titles, header_line, .. } = &self.layout.preamble;
        if !self.fields.split(lines.text()) {
            let reason = format!("there are more than {} columns; export fewer channels", limits::CSV_COLUMNS);
            return Err(lines.refuse(reason));
        }
        let width = self.fields.width();
        if width == 0 || is_comment(lines.text(), &self.fields) {
            return Ok(false);
        }
        if width > titles.len() {
            return Err(lines.refuse(format!(
                "the row has {width} fields, but the header on line {header_line} has {}; \
                 title every column, and export without thousands marks",
                titles.len()
            )));
        }
        Ok(true)
    }
}
