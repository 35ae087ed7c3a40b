//! What the readers hand over: a summary, and then the changes that the caller asked for.

use crate::Result;

/// What every format tells about a file before its samples are read.
#[derive(Debug)]
pub struct Summary {
    pub channels: Vec<String>,
    pub resolution_ns: u64,
    pub comment: String,
}

/// Takes a time in nanoseconds and the channels' levels.
pub type Visit<'a> = &'a mut dyn FnMut(u64, u64) -> Result<()>;

/// Holds each state back until the file's time moves on, as states with one timestamp are one sample.
pub struct Changes<'a> {
    mask: u64,
    visit: Visit<'a>,
    held: Option<State>,
    reported_levels: Option<u64>,
}

/// The channels at one timestamp.
#[derive(Clone, Copy)]
pub struct State {
    /// The time in the file's own unit, which may tell apart states that share a nanosecond.
    pub ticks: i128,
    pub time_ns: u64,
    pub levels: u64,
}

impl<'a> Changes<'a> {
    pub fn new(mask: u64, visit: Visit<'a>) -> Self {
        Changes { mask, visit, held: None, reported_levels: None }
    }

    pub fn push(&mut self, state: State) -> Result<()> {
        match self.held.replace(state) {
            Some(earlier) if earlier.ticks != state.ticks => self.report(earlier),
            _ => Ok(()),
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.held.map_or(Ok(()), |last| self.report(last))
    }

    fn report(&mut self, state: State) -> Result<()> {
        let levels = state.levels & self.mask;
        if self.reported_levels.replace(levels) == Some(levels) {
            return Ok(());
        }
        (self.visit)(state.time_ns, levels)
    }
}
