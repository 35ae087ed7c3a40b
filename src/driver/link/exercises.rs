//! The exercises that the doctor puts a module through. Each leaves the screen to be redrawn.

use super::delivery::Link;
use crate::bus::{Op, Reading};
use crate::driver::plan::program::{CLEAR, DISPLAY_CONTROL, INCREMENT, SET_DDRAM_ADDRESS};
use crate::driver::plan::{Counter, Trust};
use crate::error::{Error, Result};
use crate::module::{Bus, Register};

/// Each address bit alone, and the carries of an increment that exist in every line mode.
const COMMON_ADDRESSES: [u8; 11] = [0x00, 0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x03, 0x07, 0x0F];
/// The longer carries.
const FURTHER_ADDRESSES: [u8; 4] = [0x13, 0x1F, 0x27, 0x33];
/// Data with this bit only sets an address, should a bad RS make an instruction of it.
const HARMLESS: u8 = 0x80;

/// A byte that was read, beside what the datasheet says that it should be.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Answer {
    pub read: u8,
    pub expected: u8,
    /// The bits that the datasheet fixes.
    pub mask: u8,
}

impl Answer {
    pub fn is_right(&self) -> bool {
        (self.read ^ self.expected) & self.mask == 0
    }
}

impl Link {
    /// The I²C addresses that are acknowledged.
    pub fn scan(&mut self) -> Result<Vec<u8>> {
        self.connect()?;
        self.program().push(Op::Attach);
        // Attaching writes to a backpack, which may be the very thing that is missing.
        match self.run() {
            Err(Error::NoResponse(_)) if self.transport().is_connected() => {}
            outcome => drop(outcome?),
        }
        let addresses = 0x08..=0x77;
        let ask = if self.planner().target().module.facts().is_write_only { Op::Knock } else { Op::Probe };
        addresses.clone().for_each(|address| self.program().push(ask(address)));
        Ok(addresses.zip(self.run()?).filter(|(_, reading)| reading.byte == 0).map(|(address, _)| address).collect())
    }

    /// Runs these operations on a bus that has been attached, and returns what they read.
    pub fn run_ops(&mut self, ops: &[Op]) -> Result<Vec<u8>> {
        self.connect()?;
        self.planner_mut().doubt(Trust::None);
        ops.iter().for_each(|&op| self.program().push(op));
        Ok(Reading::bytes(&self.run()?))
    }

    /// Adds the barest start, after which whole bytes go both ways and the memory is as it was found.
    pub fn wake(&mut self) -> Result<()> {
        self.connect()?;
        self.take_the_bus()?;
        self.planner_mut().wake();
        Ok(())
    }

    fn begin_exercise(&mut self) -> Result<()> {
        self.restore()?;
        self.planner_mut().doubt(Trust::Garbled);
        self.program().command(DISPLAY_CONTROL);
        Ok(())
    }

    fn on_each_chip(&mut self, exercise: impl Fn(&mut Link) -> Result<Vec<Answer>>) -> Result<Vec<Answer>> {
        let mut answers = vec![];
        for chip in 0..self.planner().target().module.chips() {
            self.program().confine_to(chip);
            answers.extend(exercise(self)?);
        }
        Ok(answers)
    }

    /// Adds RAM reads, and what each should give.
    fn expect(&mut self, start: Counter, bytes: &[u8], mask: u8, expected: &mut Vec<(u8, u8)>) {
        self.planner_mut().read_from(start, bytes.len());
        expected.extend(std::iter::repeat_n((0, 0), self.planner().target().dummy_reads()));
        expected.extend(bytes.iter().map(|&byte| (byte, mask)));
    }

    fn answers(&mut self, expected: Vec<(u8, u8)>) -> Result<Vec<Answer>> {
        let pairs = Reading::bytes(&self.run()?).into_iter().zip(expected);
        Ok(pairs.map(|(read, (expected, mask))| Answer { read, expected, mask }).collect())
    }

    /// Exercises the lines twice: after the barest start, which a bad wire has the least chance to garble, and after
    /// a whole one. Only the second must give the expected answers.
    pub fn exercise_lines(&mut self) -> Result<[Vec<Answer>; 2]> {
        self.wake()?;
        self.program().commands([CLEAR, INCREMENT]);
        let bare = self.on_each_chip(|link| link.move_every_line(&[], HARMLESS))?;
        self.begin_exercise()?;
        Ok([bare, self.on_each_chip(|link| link.move_every_line(&FURTHER_ADDRESSES, 0))?])
    }

    /// Swapped lines cancel out in RAM, so this also has the address counter count.
    fn move_every_line(&mut self, further_addresses: &[u8], always_set: u8) -> Result<Vec<Answer>> {
        let (lines, mut expected) = (self.planner().wanted().layout().lines, vec![]);
        let part_id = self.planner().target().module.facts().part_id;
        // No sheet says what the first status byte holds on I²C.
        let address_mask = if self.planner().target().wiring.bus() == Bus::I2c { 0 } else { 0x7F };
        self.expect(Counter::Ddram(0), b"  ", 0xFF, &mut expected);
        let dialect = self.planner().target().dialect;
        let counts_on =
            |&address: &u8| lines.holds(address) && (!lines.ends_a_line(address) || dialect.runs_on(lines, address));
        for address in COMMON_ADDRESSES.iter().chain(further_addresses).copied().filter(counts_on) {
            let steps = [
                (Register::Command, SET_DDRAM_ADDRESS | address, address),
                (Register::Data, HARMLESS, lines.step(address, 1)),
            ];
            for (register, byte, counter) in steps {
                self.program().write(register, byte);
                self.program().read(Register::Command, 1 + usize::from(part_id.is_some()));
                expected.push((counter, address_mask));
                expected.extend(part_id.map(|id| (id, 0x7F)));
            }
        }
        let walking: Vec<u8> = (0..8).flat_map(|bit| [1 << bit, !(1 << bit)]).map(|byte| byte | always_set).collect();
        self.program().command(SET_DDRAM_ADDRESS);
        walking.iter().for_each(|&byte| self.program().data(byte));
        self.expect(Counter::Ddram(0), &walking, 0xFF, &mut expected);
        self.answers(expected)
    }

    /// Writes and reads all of DDRAM and CGRAM, with each bit both ways and no two neighbours alike.
    pub fn exercise_ram(&mut self) -> Result<Vec<Answer>> {
        self.begin_exercise()?;
        self.on_each_chip(Link::fill_and_read_ram)
    }

    fn fill_and_read_ram(&mut self) -> Result<Vec<Answer>> {
        let (lines, mut expected) = (self.planner().wanted().layout().lines, vec![]);
        let count = lines.count / self.planner().target().module.chips();
        let ddram = (0..count).map(|line| (Counter::Ddram((line * lines.stride) as u8), lines.length, 0xFF));
        let areas: Vec<_> = ddram.chain([(Counter::Cgram(0), 64, 0x1F)]).collect();
        for inversion in [0x00, 0xFF] {
            let pattern = |start: Counter, length| -> Vec<u8> {
                (0..length).map(|offset| (start.instruction() + offset as u8).wrapping_mul(37) ^ inversion).collect()
            };
            for &(start, length, _) in &areas {
                self.program().command(start.instruction());
                pattern(start, length).into_iter().for_each(|byte| self.program().data(byte));
            }
            for &(start, length, mask) in &areas {
                self.expect(start, &pattern(start, length), mask, &mut expected);
            }
        }
        self.answers(expected)
    }
}
