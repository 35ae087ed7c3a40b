//! What Python's stand-ins need: a board whose pins have directions, and whose calls take a time of their own.

use super::Emulator;
use crate::module::Line;

impl Emulator {
    /// A script starts, long after the power came on. Until it ends, a part that was not chosen is a typical one.
    pub(crate) fn attach_stand_ins(&self) {
        for board in &mut self.bench.lock().boards {
            board.chip.assume_powered();
            board.chip.for_each_chip(|chip| chip.pace.stand_ins += 1);
        }
    }

    pub(crate) fn detach_stand_ins(&self) {
        for board in &mut self.bench.lock().boards {
            board.chip.for_each_chip(|chip| chip.pace.stand_ins = chip.pace.stand_ins.saturating_sub(1));
        }
    }

    /// After `cost_ns`, makes a pin an output, which it stays during reads, or for `None` an input.
    pub(crate) fn drive_line(&self, signal: Line, level: Option<bool>, cost_ns: u64) {
        self.with_host(|mut host| host.after(Some(cost_ns)).set(signal, level));
    }

    pub(crate) fn sense_line(&self, signal: Line, cost_ns: u64) -> bool {
        self.with_host(|mut host| host.after(Some(cost_ns)).sample(signal.bit()) & signal.bit() != 0)
    }
}
