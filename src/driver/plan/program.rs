//! The instructions that all controllers have, and a list of them with their waits, on its way to the bus.

use super::waits::Waits;
use crate::bus::{Chips, Op};
use crate::driver::page::{Direction, Entry};
use crate::module::{Module, Register, Wiring};

// The instructions that all the controllers have. The low bits are their arguments.
pub(crate) const CLEAR: u8 = 0x01;
pub(crate) const HOME: u8 = 0x02;
pub(crate) const ENTRY_MODE: u8 = 0x04;
pub(crate) const DISPLAY_CONTROL: u8 = 0x08;
pub(crate) const SHIFT_CURSOR: u8 = 0x10;
pub(crate) const SHIFT_DISPLAY: u8 = 0x18;
pub(crate) const FUNCTION_SET: u8 = 0x20;
pub(crate) const SET_CGRAM_ADDRESS: u8 = 0x40;
pub(crate) const SET_DDRAM_ADDRESS: u8 = 0x80;

pub(crate) const RIGHTWARD: u8 = 0x04;
/// The entry mode in which the driver draws and reads.
pub(crate) const INCREMENT: u8 = ENTRY_MODE | 0x02;

pub(super) fn entry_mode(entry: Entry) -> u8 {
    ENTRY_MODE | u8::from(entry.direction == Direction::Right) << 1 | u8::from(entry.auto_shift)
}

/// Waits are lengthened up to this many times the defaults before the busy flag is given up as stuck.
const MOST_LENGTHENING: u32 = 8;

#[derive(Clone)]
pub(crate) struct Program {
    ops: Vec<Op>,
    waits: Waits,
    /// The US2066 takes 6/5 as long at 6-dot width.
    pub(super) stretched: bool,
    defaults: Waits,
    /// Whether the bus can read the busy flag between writes at little cost.
    can_check: bool,
    has_two_chips: bool,
    /// Where the operations for one chip alone begin, and which chip that is.
    pub(super) confined: Option<(usize, usize)>,
}

impl Program {
    pub(super) fn new(module: &Module, wiring: &Wiring, waits: Option<Waits>) -> Program {
        let defaults = Waits::default_for(module.controller());
        let can_check = wiring.bus().is_parallel() && wiring.unreadable().is_none();
        let (waits, has_two_chips) = (waits.unwrap_or(defaults), module.chips() == 2);
        Program { ops: vec![], waits, stretched: false, defaults, can_check, has_two_chips, confined: None }
    }

    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub fn discard(&mut self) {
        self.ops.clear();
        self.confined = None;
    }

    /// Says which chip the next address is for: the one that holds the page's `address`.
    #[inline]
    pub(super) fn turn_to(&mut self, address: u8) {
        if self.has_two_chips {
            self.push(Op::Select(Chips::only((address >> 7).into())));
        }
    }

    /// Sends the rest of this program to one chip, as if there were no other.
    pub fn confine_to(&mut self, chip: usize) {
        self.confined = Some((self.ops.len(), chip));
    }

    pub fn waits(&self) -> Waits {
        self.waits
    }

    pub fn set_waits(&mut self, waits: Waits) {
        self.waits = waits;
    }

    /// Doubles the waits. Where they are at their longest already, goes back to the defaults and returns false.
    pub fn lengthen_waits(&mut self) -> bool {
        let doubled = |wait_ns: u32, default_ns| (2 * wait_ns).min(MOST_LENGTHENING * default_ns).max(wait_ns);
        let longer = Some(self.waits.zip(self.defaults, doubled)).filter(|&longer| longer != self.waits);
        self.waits = longer.unwrap_or(self.defaults);
        longer.is_some()
    }

    /// Adds instructions for a module whose state is unknown: with waits for the slowest part, and no checks.
    pub fn blind(&mut self, add: impl FnOnce(&mut Program)) {
        let usual = self.waits;
        // A module that is being checked may have slowed by any amount, and nothing here would notice.
        let factor = if usual.check_busy { MOST_LENGTHENING } else { 1 };
        let slowest = usual.zip(self.defaults, |wait_ns, default_ns| wait_ns.max(factor * default_ns));
        self.waits = Waits { check_busy: false, ..slowest };
        add(self);
        self.waits = usual;
    }

    pub fn push(&mut self, op: Op) {
        self.ops.push(op);
    }

    pub fn wait(&mut self, wait_ns: u32) {
        self.push(Op::Wait { wait_ns });
    }

    fn stretch(&self, wait_ns: u32) -> u32 {
        if self.stretched { wait_ns + wait_ns / 5 } else { wait_ns }
    }

    /// Whether the busy flag is sampled before each transfer.
    pub(super) fn checks(&self) -> bool {
        self.waits.check_busy && self.can_check
    }

    #[inline]
    fn check(&mut self) {
        if self.checks() {
            self.push(Op::CheckBusy);
        }
    }

    #[inline]
    pub fn write(&mut self, register: Register, byte: u8) {
        let wait_ns = self.stretch(match (register, byte) {
            (Register::Command, CLEAR) => self.waits.clear_ns,
            (Register::Command, 0x02 | 0x03) => self.waits.home_ns,
            _ => self.waits.instruction_ns,
        });
        self.check();
        self.push(Op::Write { register, byte, wait_ns });
    }

    pub fn command(&mut self, byte: u8) {
        self.write(Register::Command, byte);
    }

    pub fn commands(&mut self, bytes: impl IntoIterator<Item = u8>) {
        bytes.into_iter().for_each(|byte| self.command(byte));
    }

    #[inline]
    pub fn data(&mut self, byte: u8) {
        self.write(Register::Data, byte);
    }

    /// A single strobe, which may complete half of any instruction and so gets the longest wait if `unsure`.
    pub fn strobe(&mut self, byte: u8, unsure: bool) {
        let wait_ns = if unsure { self.waits.after_slowest_ns() } else { self.waits.instruction_ns };
        self.push(Op::Strobe { byte, wait_ns });
    }

    pub fn read(&mut self, register: Register, count: usize) {
        for _ in 0..count {
            if register.rs() {
                self.check();
            }
            self.push(Op::Read { register, wait_ns: self.stretch(self.waits.instruction_ns) });
        }
    }
}
