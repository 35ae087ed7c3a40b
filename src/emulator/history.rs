//! The screens that stood long enough to be read.
//!
//! A screen is built only once it has stood, so a redraw costs no more than noting the time of each change.

use std::collections::VecDeque;

use crate::screen::Screen;

const STANDS_NS: u64 = 20_000_000;
const MOST_SCREENS: usize = 1000;

#[derive(Default)]
pub(super) struct History {
    screens: VecDeque<(u64, Screen)>,
    /// How many have been kept, those that were dropped since included.
    kept_count: u64,
    /// When the present screen appeared.
    since_ns: u64,
    present_is_kept: bool,
}

/// A screen that comes back after a flicker is still the same entry.
fn continues(entry: Option<&(u64, Screen)>, screen: &Screen) -> bool {
    entry.is_some_and(|(_, last)| {
        (last.backlight(), last.color()) == (screen.backlight(), screen.color()) && last == screen
    })
}

impl History {
    /// Whether the present screen has to be kept before anything changes at `time_ns`.
    #[inline]
    pub fn is_due(&self, time_ns: u64) -> bool {
        !self.present_is_kept && time_ns - self.since_ns >= STANDS_NS
    }

    pub fn keep(&mut self, present: Screen) {
        self.present_is_kept = true;
        if continues(self.screens.back(), &present) {
            return;
        }
        if self.screens.len() == MOST_SCREENS {
            self.screens.pop_front();
        }
        self.screens.push_back((self.since_ns, present));
        self.kept_count += 1;
    }

    #[inline]
    pub fn changed(&mut self, time_ns: u64) {
        (self.since_ns, self.present_is_kept) = (time_ns, false);
    }

    /// The screens that were kept after `mark`, then the present one. Moves `mark` past them.
    pub fn after(&self, mark: &mut u64, present: Screen) -> Vec<(u64, Screen)> {
        let new_count = self.kept_count.saturating_sub(std::mem::replace(mark, self.kept_count));
        let last = self.screens.back();
        let (since_ns, is_last) = match last {
            Some(&(since_ns, _)) if continues(last, &present) => (since_ns, true),
            _ => (self.since_ns, false),
        };
        let newest_first = self.screens.iter().rev().take(new_count.min(MOST_SCREENS as u64) as usize);
        let earlier = newest_first.skip(is_last.into()).take(MOST_SCREENS - 1).rev();
        earlier.cloned().chain([(since_ns, present)]).collect()
    }

    /// The mark after which come the screens that appeared from `time_ns` on.
    pub fn mark_at(&self, time_ns: u64) -> u64 {
        self.kept_count - self.screens.iter().rev().take_while(|(since_ns, _)| *since_ns >= time_ns).count() as u64
    }

    pub fn clear(&mut self) {
        self.screens.clear();
        self.present_is_kept = false;
    }
}
