//! The ways in for other people's drivers that need no serial bus: pins, and whole instructions.
//!
//! Each call takes the least time that the bus allows. After [`Emulator::advance`], the next call that sets or reads
//! pins or sends an instruction happens at exactly that time, legal or not.

use super::Emulator;
use super::chip::Chip;
use super::host::{DATA, Host, reads, with};
use crate::choices::list;
use crate::error::{Result, invalid};
use crate::module::{Line, Register, Signal, Wiring};

/// The time of the next whole instruction, which the controller can take from `ready_ns` on.
fn instruction_ns(host: &mut Host<'_>, ready_ns: u64) -> u64 {
    host.step_ns(|host, now_ns| ready_ns.max(now_ns + host.board().chip.module().facts().parallel.cycle_ns))
}

impl Emulator {
    pub(super) fn with_host<T>(&self, act: impl FnOnce(Host<'_>) -> T) -> T {
        act(Host::new(&mut self.bench.lock(), self.index))
    }

    /// The signals that a host connects to.
    pub(crate) fn connector(&self) -> Vec<Line> {
        Wiring::connector(&self.module, self.wiring.bus())
    }

    /// Refuses a signal that is not among them. A 4-bit bus has the unused data lines too.
    pub(crate) fn check_line(&self, signal: Line, as_input: bool) -> Result<()> {
        let (bus, mut lines) = (self.wiring.bus(), self.connector());
        lines.retain(|&line| !as_input || line != Line::Miso);
        if lines.contains(&signal) || (bus.is_parallel() && signal.bit() & DATA != 0) {
            return Ok(());
        }
        let kind = if as_input { "input" } else { "line" };
        Err(invalid!("the {bus} bus has no {kind} {signal}; its {kind}s are {}", list(lines)))
    }

    /// Changes lines, all at one instant. `None` lets a line float.
    ///
    /// The data lines float by themselves when a read begins. Setting them during one is bus contention.
    pub fn set_pins(&self, changes: &[(Signal, Option<bool>)]) -> Result<()> {
        self.set_lines(&changes.iter().map(|&(signal, level)| (signal.into(), level)).collect::<Vec<_>>())
    }

    /// The same for any [`Line`].
    pub fn set_lines(&self, changes: &[(Line, Option<bool>)]) -> Result<()> {
        changes.iter().try_for_each(|&(signal, _)| self.check_line(signal, true))?;
        self.with_host(|mut host| {
            let (bus, before) = (self.wiring.bus(), host.board().host);
            let (mut after, mut named) = (before, 0);
            for &(signal, level) in changes {
                let open_drain = matches!(signal, Line::Scl | Line::Sda);
                after = with(after, signal, level.filter(|&high| !(high && open_drain)));
                named |= signal.bit();
            }
            if reads(bus, after) && !reads(bus, before) {
                after.driven &= !DATA | named;
            }
            host.change_to(after);
        });
        Ok(())
    }

    /// The level of each line, with the module's replies.
    pub fn get_pins(&self) -> Vec<(Signal, bool)> {
        self.get_lines().into_iter().filter_map(|(line, high)| Some((line.signal()?, high))).collect()
    }

    /// The same with a 40x4's [`Line::E2`].
    pub fn get_lines(&self) -> Vec<(Line, bool)> {
        let levels = self.with_host(|mut host| host.sample(u32::MAX));
        self.connector().into_iter().map(|signal| (signal, levels & signal.bit() != 0)).collect()
    }

    fn with_chip<T>(&self, host: &mut Host<'_>, act: impl FnOnce(&mut Chip) -> T) -> T {
        host.board_mut().chip.as_chip(self.chips().start, act)
    }

    fn write(&self, register: Register, bytes: &[u8]) {
        self.with_host(|mut host| {
            for &byte in bytes {
                let ready_ns = self.with_chip(&mut host, |chip| chip.pace.ready_for_write_ns(register, byte));
                let time_ns = instruction_ns(&mut host, ready_ns);
                self.with_chip(&mut host, |chip| chip.write(time_ns, register, byte));
            }
        });
    }

    fn read(&self, register: Register, count: usize) -> Vec<u8> {
        self.with_host(|mut host| {
            let read_one = |_| {
                // A status read need not wait for the module.
                let ready_ns = if register.rs() { self.with_chip(&mut host, |chip| chip.pace.ready_ns()) } else { 0 };
                let time_ns = instruction_ns(&mut host, ready_ns);
                self.with_chip(&mut host, |chip| chip.read(time_ns, register))
            };
            (0..count).map(read_one).collect()
        })
    }

    /// Hands the controller an instruction, past the bus, as soon as it is ready.
    pub fn command(&self, byte: u8) {
        self.write(Register::Command, &[byte]);
    }

    /// Hands the controller data, past the bus, as fast as it takes them.
    pub fn data(&self, bytes: &[u8]) {
        self.write(Register::Data, bytes);
    }

    /// Reads the busy flag (bit 7) and the address counter, past the bus.
    pub fn read_status(&self) -> u8 {
        self.read(Register::Command, 1)[0]
    }

    /// Reads RAM past the bus. The US2066's dummy byte is included.
    pub fn read_data(&self, count: usize) -> Vec<u8> {
        self.read(Register::Data, count)
    }
}
