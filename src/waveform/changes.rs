//! What the readers hand over: the changes on the probed channels, a batch at a time.

use super::resolution::Steps;
use crate::error::Result;

/// The probed channels from one moment on. Bit n is probe n.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Change {
    pub time_ns: u64,
    pub levels: u64,
    /// The channels that are `x`. They keep the level that they had.
    pub unknown: u64,
}

/// What one block of input held. A silent stream gives empty ones.
pub struct Batch<'a> {
    pub changes: &'a [Change],
    /// How far the recording has come. No later change is earlier.
    pub now_ns: u64,
    /// What the timestamps so far say of the resolution, if they are being measured.
    pub resolution_ns: Option<u64>,
}

/// An error from it ends the read.
pub type Visit<'a> = &'a mut dyn FnMut(Batch<'_>) -> Result<()>;

/// Holds each state back until the time moves on, as states with one timestamp are one sample.
pub struct Changes<'a> {
    visit: Visit<'a>,
    /// The state at the latest timestamp, which the reader edits.
    pub state: Change,
    /// That timestamp in the file's own unit, which may tell apart states that share a nanosecond.
    ticks: Option<i128>,
    /// Whether the reader has given any channel a value.
    pub has_values: bool,
    reported: Option<(u64, u64)>,
    batch: Vec<Change>,
    steps: Steps,
    /// The bounds of the resolution, if the steps are measured.
    bounds_ns: Option<(u64, u64)>,
    /// The steps' revision, and the resolution that it gave.
    measured: Option<(u64, u64)>,
    /// Whether a pause in the input ends a sample, so that it is not held back until the next one comes.
    pub is_live: bool,
}

impl<'a> Changes<'a> {
    pub fn new(visit: Visit<'a>) -> Self {
        let (state, ticks, reported, batch, steps, bounds_ns, measured) = Default::default();
        Changes { visit, state, ticks, has_values: false, reported, batch, steps, bounds_ns, measured, is_live: false }
    }

    /// Also infers the resolution, if `bounds_ns` leave room. The ticks must then be femtoseconds.
    pub fn measuring(self, bounds_ns: (u64, u64)) -> Self {
        Changes { bounds_ns: (bounds_ns.0 < bounds_ns.1).then_some(bounds_ns), ..self }
    }

    #[inline]
    pub fn move_to(&mut self, ticks: i128, time_ns: u64) {
        if self.ticks.replace(ticks).is_some_and(|earlier| earlier != ticks) {
            self.report();
        }
        if self.bounds_ns.is_some() {
            self.steps.record(ticks);
        }
        self.state.time_ns = time_ns;
    }

    /// Takes a whole sample.
    #[inline]
    pub fn set(&mut self, levels: u64) {
        (self.state.levels, self.state.unknown, self.has_values) = (levels, 0, true);
    }

    /// Stops waiting for more of the latest sample.
    pub fn release(&mut self) {
        if self.has_values {
            self.report();
        }
    }

    #[inline]
    fn report(&mut self) {
        let seen = Some((self.state.levels, self.state.unknown));
        if std::mem::replace(&mut self.reported, seen) != seen {
            self.batch.push(self.state);
        }
    }

    pub fn hand_over(&mut self) -> Result<()> {
        if let Some((least_ns, most_ns)) = self.bounds_ns
            && self.measured.is_none_or(|(revision, _)| revision != self.steps.revision())
        {
            self.measured = Some((self.steps.revision(), self.steps.clone().resolution_ns().clamp(least_ns, most_ns)));
        }
        let resolution_ns = self.measured.map(|(_, resolution_ns)| resolution_ns);
        let outcome = (self.visit)(Batch { changes: &self.batch, now_ns: self.state.time_ns, resolution_ns });
        self.batch.clear();
        outcome
    }
}
