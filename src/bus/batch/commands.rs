//! The commands so far, how long they take, and the state that they leave.

use std::mem::take;

use ftdi_mpsse::MpsseCmdBuilder;

use super::elapsed::{Elapsed, FASTEST_COMMAND_NS, SLOWEST_COMMAND_NS};
use super::readings::Replies;

/// What the adapter has been told, carried from batch to batch.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Port {
    /// The chip cannot make an output that only pulls low, as an FT232H can.
    pub(in crate::bus) lacks_open_drain: bool,
    pub(in crate::bus) levels: u16,
    pub(in crate::bus) outputs: u16,
    /// Outputs that must not float during a wait.
    pub(super) steady: u16,
    /// The pins of the 8-bit ports that have been written since the adapter was opened.
    pub(super) written: u16,
    /// The engine's clock is 30 MHz divided by this; 0 until it is set.
    pub(super) divider: u32,
    pub(super) three_phase: bool,
    /// A 100 kHz device is on the I²C bus, and hears what is sent to the others too.
    pub(in crate::bus) standard_mode: bool,
    /// The strictest limit that a display on these wires has put on their clock.
    pub(in crate::bus) least_cycle_ns: u64,
}

impl Port {
    /// Of an adapter that has just been opened.
    pub fn new(has_open_drain: bool) -> Port {
        Port { lacks_open_drain: !has_open_drain, ..Port::default() }
    }
}

#[derive(Default)]
pub(crate) struct Batch {
    commands: MpsseCmdBuilder,
    pub(in crate::bus) port: Port,
    pub(super) now: Elapsed,
    pub(super) last_write: Option<Elapsed>,
    /// The earliest time for the next transfer.
    pub(super) ready_ns: u64,
    pub(super) sleep_ns: u64,
    pub(super) replies: Replies,
}

impl Batch {
    pub fn new(port: Port) -> Batch {
        Batch { commands: MpsseCmdBuilder::with_vec(Vec::with_capacity(4096)), port, ..Default::default() }
    }

    #[inline]
    pub(super) fn push(&mut self, build: impl FnOnce(MpsseCmdBuilder) -> MpsseCmdBuilder) {
        self.commands = build(take(&mut self.commands));
        self.now.commands += 1;
    }

    #[inline]
    pub(super) fn push_bytes(&mut self, command: &[u8]) {
        self.commands.0.extend_from_slice(command);
        self.now.commands += 1;
    }

    /// The least time that the commands so far can take. All timing rules are met against this.
    pub(in crate::bus) fn now_ns(&self) -> u64 {
        self.now.at(FASTEST_COMMAND_NS)
    }

    pub fn port(&self) -> Port {
        self.port
    }

    pub fn bytes(&self) -> &[u8] {
        self.commands.as_slice()
    }

    /// The most time that it can take to run, with room for a three-phase clock or a rounded one.
    pub fn longest_ns(&self) -> u64 {
        self.now.at(SLOWEST_COMMAND_NS) * 3 / 2
    }
}
