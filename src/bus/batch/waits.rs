//! Waiting inside a batch, and when a batch has to end.

use ftdi_mpsse::MpsseCmdBuilder;

use super::commands::Batch;
use super::elapsed::FASTEST_COMMAND_NS;
use super::pins::D0;

/// Small enough that Ctrl-C and a silent adapter are noticed soon.
const MOST_BYTES: usize = 48 * 1024;
const LONGEST_NS: u64 = 100_000_000;
/// Without the clock, a wait costs 60 bytes a microsecond, so longer ones are slept on the host.
const LONGEST_UNCLOCKED_WAIT_NS: u64 = 200_000;
/// Shorter waits lie inside a strobe or a bit, where D0 must keep its level.
const SHORTEST_FLOATING_WAIT_NS: u64 = 5000;
const D0_MARGIN_NS: u64 = 200;

impl Batch {
    /// Notes that the module has just taken a write.
    pub(in crate::bus) fn wrote(&mut self) {
        self.last_write = Some(self.now);
    }

    /// Keeps the next transfer from starting before `time_ns`.
    pub(in crate::bus) fn busy_until(&mut self, time_ns: u64) {
        self.ready_ns = self.ready_ns.max(time_ns);
    }

    pub(in crate::bus) fn busy_for(&mut self, wait_ns: u32) {
        self.busy_until(self.now_ns() + u64::from(wait_ns));
    }

    pub(in crate::bus) fn extend_busy(&mut self, wait_ns: u64) {
        self.ready_ns = self.ready_ns.max(self.now_ns()) + wait_ns;
    }

    /// Takes up to `by_ns` off the wait, as far as `least_ns` of it remain.
    pub(in crate::bus) fn shorten_busy(&mut self, by_ns: u64, least_ns: u64) {
        self.ready_ns -= by_ns.min(self.ready_ns.saturating_sub(self.now_ns() + least_ns));
    }

    pub(in crate::bus) fn wait_until_ready(&mut self) {
        self.wait_until(self.ready_ns);
    }

    pub(in crate::bus) fn wait(&mut self, wait_ns: u64) {
        self.wait_until(self.now_ns() + wait_ns);
    }

    /// A wait inside a bit, in which D0 keeps its level however long it is.
    pub(in crate::bus) fn hold(&mut self, wait_ns: u64) {
        if self.port.outputs & D0 == 0 {
            self.wait(wait_ns);
        } else {
            self.repeat_levels(wait_ns.saturating_sub(FASTEST_COMMAND_NS));
        }
    }

    /// Waits so that the next command takes effect no sooner than `time_ns`.
    #[inline]
    pub(in crate::bus) fn wait_until(&mut self, time_ns: u64) {
        let remaining_ns = time_ns.saturating_sub(self.now_ns() + FASTEST_COMMAND_NS);
        if remaining_ns <= 2 * FASTEST_COMMAND_NS {
            self.repeat_levels(remaining_ns);
        } else if self.port.outputs & D0 == 0 {
            self.idle_clocks(remaining_ns);
        } else if self.port.steady & D0 != 0 || remaining_ns < SHORTEST_FLOATING_WAIT_NS {
            self.repeat_levels(remaining_ns);
        } else {
            // Idle clocks would toggle D0, so it floats high meanwhile, clear of any hold and set-up time.
            self.repeat_levels(D0_MARGIN_NS);
            self.release(D0);
            self.idle_clocks(remaining_ns - 2 * D0_MARGIN_NS);
            self.drive(D0, self.port.levels);
            self.repeat_levels(D0_MARGIN_NS);
        }
    }

    fn repeat_levels(&mut self, wait_ns: u64) {
        for _ in 0..wait_ns.div_ceil(FASTEST_COMMAND_NS) {
            self.write_lower();
        }
    }

    pub(in crate::bus) fn is_full(&self) -> bool {
        // The margin holds the replies of any one operation.
        self.reply_room() < 48
            || self.bytes().len() > MOST_BYTES
            || self.ready_ns.max(self.now_ns()) > LONGEST_NS
            || self.must_sleep()
    }

    fn must_sleep(&self) -> bool {
        let longest_ns = if self.port.steady & D0 == 0 { LONGEST_NS } else { LONGEST_UNCLOCKED_WAIT_NS };
        self.ready_ns > self.now_ns() + longest_ns
    }

    /// Waits for the module, then adds a read whose reply proves that everything before it ran.
    pub fn finish(&mut self) {
        if self.must_sleep() {
            self.sleep_ns = self.ready_ns - self.now_ns();
        } else {
            self.wait_until_ready();
        }
        self.push(MpsseCmdBuilder::gpio_lower);
        self.push(MpsseCmdBuilder::send_immediate);
        self.replies.count += 1;
    }

    /// The part of the last wait that the host has to sleep.
    pub fn sleep_ns(&self) -> u64 {
        self.sleep_ns
    }
}
