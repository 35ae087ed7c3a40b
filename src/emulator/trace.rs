//! The latest changes on the wires, for a VCD file.

use std::collections::VecDeque;

use crate::module::Signal;

const LEVELS: u64 = (1 << Signal::COUNT) - 1;
/// Marks a change after which the bus was idle and between bytes.
const QUIET: u64 = 1 << Signal::COUNT;
const DELAY_SHIFT: usize = Signal::COUNT + 1;
const LONGEST_DELAY_NS: u64 = u64::MAX >> DELAY_SHIFT;

pub(super) struct Trace {
    /// Each packs the levels, the quiet mark and the time since the change before.
    changes: VecDeque<u64>,
    limit: usize,
    /// The state before the first change that is kept.
    first: (u64, u32),
    last: (u64, u32),
    pub overflowed: bool,
}

impl Trace {
    pub fn new(limit: usize, levels: u32) -> Trace {
        Trace { changes: VecDeque::new(), limit, first: (0, levels), last: (0, levels), overflowed: false }
    }

    #[inline]
    pub fn record(&mut self, time_ns: u64, levels: u32) {
        while levels != self.last.1 {
            let delay_ns = (time_ns - self.last.0).min(LONGEST_DELAY_NS);
            let arrived = self.last.0 + delay_ns == time_ns;
            self.last = (self.last.0 + delay_ns, if arrived { levels } else { self.last.1 });
            if self.changes.len() >= self.limit {
                self.overflowed = true;
                let Some(oldest) = self.changes.pop_front() else {
                    self.first = self.last;
                    continue;
                };
                self.first = (self.first.0 + (oldest >> DELAY_SHIFT), (oldest & LEVELS) as u32);
            } else if self.changes.len() == self.changes.capacity() {
                self.grow();
            }
            self.changes.push_back(delay_ns << DELAY_SHIFT | u64::from(self.last.1));
        }
    }

    /// Doubling would overshoot the limit, and a ring comes to touch all of its memory.
    #[cold]
    fn grow(&mut self) {
        let length = self.changes.len();
        self.changes.reserve_exact((length * 7).max(1024).min(self.limit - length));
    }

    pub fn mark_quiet(&mut self) {
        if let Some(change) = self.changes.back_mut() {
            *change |= QUIET;
        }
    }

    /// The first state, then each change. A trace that has lost its start begins where the bus was quiet.
    pub fn changes(&self) -> impl Iterator<Item = (u64, u32)> + '_ {
        let quiet = self.changes.iter().position(|change| change & QUIET != 0);
        let skipped = quiet.filter(|&index| self.overflowed && index + 1 < self.changes.len()).map_or(0, |i| i + 1);
        let later = self.changes.iter().scan(self.first.0, |time_ns, change| {
            *time_ns += change >> DELAY_SHIFT;
            Some((*time_ns, (change & LEVELS) as u32))
        });
        std::iter::once(self.first).chain(later).skip(skipped)
    }
}
