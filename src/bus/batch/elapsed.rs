//! Time inside a batch. The clock's part of it is known, and the commands' part is not.

/// No time is specified for an MPSSE command. These bound what people have seen.
pub(crate) const FASTEST_COMMAND_NS: u64 = 50;
pub(crate) const SLOWEST_COMMAND_NS: u64 = 650;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Elapsed {
    pub(super) clocked_ns: u64,
    pub(super) commands: u64,
}

impl Elapsed {
    /// In nanoseconds, on an adapter that takes `command_ns` over each command.
    pub fn at(self, command_ns: u64) -> u64 {
        self.clocked_ns + self.commands * command_ns
    }

    pub(super) fn since(self, earlier: Elapsed) -> Elapsed {
        Elapsed { clocked_ns: self.clocked_ns - earlier.clocked_ns, commands: self.commands - earlier.commands }
    }

    /// The most that a command can take, given that this was shorter than `longer` in spite of its extra commands.
    pub fn most_command_ns(self, longer: Elapsed) -> u64 {
        let extra_commands = self.commands.saturating_sub(longer.commands).max(1);
        let command_ns = longer.clocked_ns.saturating_sub(self.clocked_ns).div_ceil(extra_commands);
        command_ns.clamp(FASTEST_COMMAND_NS, SLOWEST_COMMAND_NS)
    }
}
