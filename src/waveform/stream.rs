//! A stream of any format, which is read once, as it arrives.

use std::path::Path;

use super::changes::{Changes, Visit};
use super::inflow::Inflow;
use super::lines::Lines;
use super::sigrok::{Acquisition, Analyser};
use super::summary::{Probe, Summary};
use super::text::{Extent, Text};
use super::time::SampleRate;
use crate::error::Result;

pub struct Stream {
    pub summary: Summary,
    format: Format,
}

enum Format {
    Text { text: Box<Text>, lines: Lines, is_live: bool },
    Analyser(Acquisition),
}

impl Stream {
    /// Waits for the lines above the samples. If the stream `is_live`, a pause in it ends a sample.
    pub fn of_text(name: &Path, inflow: Inflow, given_rate: Option<SampleRate>, is_live: bool) -> Result<Stream> {
        let mut lines = Lines::new(name, Box::new(inflow))?;
        let (text, summary) = Text::open(&mut lines, given_rate, Extent::Arrived)?;
        Ok(Stream { summary, format: Format::Text { text: Box::new(text), lines, is_live } })
    }

    /// Starts `sigrok-cli`, and waits for its first samples.
    pub fn of_analyser(analyser: &Analyser, interrupted: impl Fn() -> bool + Send + 'static) -> Result<Stream> {
        let (acquisition, summary) = Acquisition::start(analyser, interrupted)?;
        Ok(Stream { summary, format: Format::Analyser(acquisition) })
    }

    /// Gives `visit` the first sample, at time 0, and then each change on the `probes`, which are at most 64.
    pub fn read(self, probes: &[Probe], visit: Visit<'_>) -> Result<()> {
        match self.format {
            Format::Text { text, mut lines, is_live } => {
                let mut changes = Changes::new(visit).measuring(self.summary.resolution_bounds_ns);
                changes.is_live = is_live;
                text.read(&mut lines, probes, &mut changes)
            }
            Format::Analyser(acquisition) => acquisition.read(probes, visit),
        }
    }
}
