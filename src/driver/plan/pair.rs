//! The two chips of a 40x4, driven as one controller with four lines.
//!
//! The plan writes for that one controller, with an [`Op::Select`] before each address to say whose it is. Here each
//! instruction gets the chips that it concerns, and one chip's text goes into the other's waits.

use std::mem::take;

use super::program::{CLEAR, DISPLAY_CONTROL, Program, RIGHTWARD, SHIFT_DISPLAY};
use crate::bus::{Chips, Op};
use crate::module::{Bus, Module, Register};

/// The bits of display control that show the cursor.
const CURSOR_BITS: u8 = 0x03;

#[derive(Clone, Copy)]
struct Write {
    register: Register,
    byte: u8,
    wait_ns: u32,
    /// Whether the busy flag is sampled first.
    checked: bool,
}

/// What the chips have been told.
#[derive(Clone, Default)]
pub(super) struct Pair {
    /// The least time that a byte takes on the bus.
    byte_ns: u32,
    /// The chip whose address counter is the display's. Both count together in CGRAM.
    addressed: usize,
    in_cgram: bool,
    /// The shift that the entry mode adds to each character.
    entry_shift: Option<u8>,
    display_control: u8,
    chip_with_cursor: usize,
}

impl Pair {
    pub fn new(module: &Module, bus: Bus) -> Pair {
        let strobes = 1 + u32::from(bus.is_four_bit());
        Pair { byte_ns: strobes * module.facts().parallel.cycle_ns as u32, ..Pair::default() }
    }

    /// `program` as it goes on the bus.
    pub fn route(&mut self, program: &Program) -> Vec<Op> {
        let (mut out, mut checked) = (Schedule { byte_ns: self.byte_ns, ..Schedule::default() }, false);
        let (end, lone_chip) = program.confined.unwrap_or((program.ops().len(), 0));
        let (shared, confined) = program.ops().split_at(end);
        for &op in shared {
            match op {
                Op::Select(chips) => self.addressed = usize::from(chips == Chips::Second),
                Op::CheckBusy => checked = true,
                Op::Write { register, byte, wait_ns } => {
                    self.write(Write { register, byte, wait_ns, checked: take(&mut checked) }, &mut out);
                }
                Op::Read { .. } => {
                    out.turn_to(Chips::only(self.addressed));
                    out.ops.extend(take(&mut checked).then_some(Op::CheckBusy).into_iter().chain([op]));
                }
                _ => {
                    out.turn_to(Chips::Both);
                    out.ops.push(op);
                }
            }
        }
        if self.display_control & CURSOR_BITS != 0 && self.chip_with_cursor != self.addressed {
            let (byte, wait_ns) = (self.display_control, program.waits().instruction_ns);
            self.write(Write { register: Register::Command, byte, wait_ns, checked: program.checks() }, &mut out);
        }
        out.merge();
        if !confined.is_empty() {
            out.select(Chips::only(lone_chip));
            out.ops.extend(confined.iter().filter(|op| !matches!(op, Op::Select(_))));
        }
        out.ops
    }

    fn write(&mut self, write: Write, out: &mut Schedule) {
        let other = 1 - self.addressed;
        let instruction = |byte| Write { register: Register::Command, byte, ..write };
        match (write.register, write.byte) {
            (Register::Data, _) | (_, 0x10..0x18) if self.in_cgram => out.send_to_both(write),
            (Register::Data, _) => {
                // A chip shifts only its own two rows.
                self.entry_shift.into_iter().for_each(|byte| out.queue(other, instruction(byte)));
                out.queue(self.addressed, write);
            }
            (_, 0x10..0x18 | 0x80..) => {
                self.in_cgram = false;
                out.queue(self.addressed, write);
            }
            (_, byte @ DISPLAY_CONTROL..0x10) if byte & CURSOR_BITS != 0 => {
                (self.display_control, self.chip_with_cursor) = (byte, self.addressed);
                out.queue(other, instruction(byte & !CURSOR_BITS));
                out.queue(self.addressed, write);
            }
            (_, byte) => {
                match byte {
                    CLEAR..0x04 => (self.addressed, self.in_cgram) = (0, false),
                    0x04..0x08 => {
                        let direction = if byte & 2 == 0 { RIGHTWARD } else { 0 };
                        self.entry_shift = (byte & 1 != 0).then_some(SHIFT_DISPLAY | direction);
                    }
                    DISPLAY_CONTROL..0x10 => self.display_control = byte,
                    0x40.. => self.in_cgram = true,
                    _ => {}
                }
                if byte == CLEAR {
                    // It sets the entry mode to increment.
                    self.entry_shift = self.entry_shift.map(|_| SHIFT_DISPLAY);
                }
                out.send_to_both(write);
            }
        }
    }
}

/// Operations for the bus, and the writes for one chip that wait to be merged with the other's.
#[derive(Default)]
struct Schedule {
    byte_ns: u32,
    ops: Vec<Op>,
    selected: Option<Chips>,
    queues: [Vec<Write>; 2],
    last_queued: usize,
}

impl Schedule {
    fn select(&mut self, chips: Chips) {
        if self.selected.replace(chips) != Some(chips) {
            self.ops.push(Op::Select(chips));
        }
    }

    fn turn_to(&mut self, chips: Chips) {
        self.merge();
        self.select(chips);
    }

    fn queue(&mut self, chip: usize, write: Write) {
        self.queues[chip].push(write);
        self.last_queued = chip;
    }

    fn send(&mut self, chips: Chips, Write { register, byte, wait_ns, checked }: Write) {
        // Chips that were read together would fight over the data lines.
        for chip in (0..2).map(Chips::only).filter(|&chip| checked && (chips == chip || chips == Chips::Both)) {
            self.select(chip);
            self.ops.push(Op::CheckBusy);
        }
        self.select(chips);
        self.ops.push(Op::Write { register, byte, wait_ns });
    }

    fn send_to_both(&mut self, write: Write) {
        self.merge();
        self.send(Chips::Both, write);
    }

    /// Sends the queues in twos that share one wait. They end together, so the write that was queued last stays last.
    fn merge(&mut self) {
        let (early, late) = (1 - self.last_queued, self.last_queued);
        let queues = take(&mut self.queues);
        let turn_ns = self.byte_ns * (1 + u32::from(queues.iter().flatten().all(|write| write.checked)));
        for left in (1..=queues[0].len().max(queues[1].len())).rev() {
            let [first, second] =
                [early, late].map(|chip| queues[chip].len().checked_sub(left).map(|at| queues[chip][at]));
            let wait_ns = first.iter().chain(&second).map(|write| write.wait_ns).max().unwrap_or(0);
            if let Some(write) = first {
                self.send(Chips::only(early), Write { wait_ns: if second.is_some() { 0 } else { wait_ns }, ..write });
            }
            if let Some(write) = second {
                // Until a chip's next turn, the other's passes too.
                let wait_ns = wait_ns.saturating_sub(if first.is_some() && left > 1 { turn_ns } else { 0 });
                self.send(Chips::only(late), Write { wait_ns, ..write });
            }
        }
    }
}
