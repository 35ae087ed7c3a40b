//! What the ports' timing rules have in common.

use crate::emulator::{Rule, chip::Chip};

/// The time of an edge that has not happened. Every real time is far after it, by wrapping subtraction.
pub(super) const LONG_AGO_NS: u64 = 1 << 63;

/// Takes a rule, the time of the edge that it counts from, and the least time allowed.
pub(super) trait Judge: FnMut(Rule, u64, u64) {}
impl<F: FnMut(Rule, u64, u64)> Judge for F {}

/// A judge that writes to the chip's journal.
pub(super) fn reporting(chip: &mut Chip, time_ns: u64, between_bytes: bool) -> impl Judge {
    move |rule, since_ns, limit_ns| {
        chip.journal.require(rule, time_ns, time_ns.wrapping_sub(since_ns), limit_ns, between_bytes);
    }
}
