//! The latest changes on the wires, for a VCD file.

use super::burst::Burst;
use crate::module::Line;

const LEVELS: u64 = (1 << Line::COUNT) - 1;
/// Marks a change after which the bus was idle and between bytes.
const QUIET: u64 = 1 << Line::COUNT;
const DELAY_SHIFT: usize = Line::COUNT + 1;
const LONGEST_DELAY_NS: u64 = u64::MAX >> DELAY_SHIFT;

pub(super) struct Trace {
    /// A ring. Each entry packs the levels, the quiet mark and the time since the entry before.
    entries: Vec<u64>,
    newest: usize,
    most_entries: usize,
    time_ns: u64,
    levels: u32,
    pub overflowed: bool,
}

impl Trace {
    /// Keeps a first state and `limit` changes.
    pub fn new(limit: usize, levels: u32) -> Trace {
        let most_entries = limit.saturating_add(1);
        Trace { entries: vec![levels.into()], newest: 0, most_entries, time_ns: 0, levels, overflowed: false }
    }

    #[inline]
    pub fn record(&mut self, time_ns: u64, levels: u32) {
        if levels == self.levels {
            return;
        }
        while time_ns - self.time_ns > LONGEST_DELAY_NS {
            self.push(self.time_ns + LONGEST_DELAY_NS, self.levels);
        }
        self.push(time_ns, levels);
    }

    #[inline]
    pub fn record_burst(&mut self, burst: &Burst, clock: u32, data: u32) {
        let resting = self.levels & !(clock | data);
        for index in 0..burst.count {
            let (time_ns, levels) = (burst.bit_ns(index), resting | if burst.bit(index) { data } else { 0 });
            self.record(time_ns, levels);
            self.record(time_ns + burst.half_ns, levels | clock);
            if index + 1 < burst.count {
                self.push(time_ns + 2 * burst.half_ns, levels);
            }
        }
    }

    #[inline]
    fn push(&mut self, time_ns: u64, levels: u32) {
        let entry = (time_ns - self.time_ns) << DELAY_SHIFT | u64::from(levels);
        (self.time_ns, self.levels, self.newest) = (time_ns, levels, self.newest + 1);
        if self.newest == self.entries.len() {
            self.grow_or_wrap();
        }
        self.entries[self.newest] = entry;
    }

    #[inline(never)]
    fn grow_or_wrap(&mut self) {
        if self.entries.len() < self.most_entries {
            // Few and exact steps, as the copies that doubling leaves behind would outweigh the ring.
            let length = self.entries.len();
            if length == self.entries.capacity() {
                self.entries.reserve_exact((63 * length).min(1 << 20).min(self.most_entries - length));
            }
            self.entries.push(0);
        } else {
            (self.newest, self.overflowed) = (0, true);
        }
    }

    /// The time of the latest change.
    pub fn latest_ns(&self) -> u64 {
        self.time_ns
    }

    pub fn mark_quiet(&mut self) {
        self.entries[self.newest] |= QUIET;
    }

    /// The first state, then each change. A trace that has lost its start begins where the bus was quiet.
    pub fn changes(&self) -> Vec<(u64, u32)> {
        let (newer, older) = self.entries.split_at(self.newest + 1);
        let entries = [older, newer].concat();
        let quiet = entries[..entries.len() - 1].iter().position(|entry| entry & QUIET != 0);
        let start = quiet.filter(|_| self.overflowed).unwrap_or(0);
        let mut time_ns = self.time_ns;
        let mut changes = Vec::with_capacity(entries.len());
        for entry in entries[start..].iter().rev() {
            changes.push((time_ns, (entry & LEVELS) as u32));
            time_ns -= entry >> DELAY_SHIFT;
        }
        changes.reverse();
        changes
    }
}
