//! Reads and writes as states of an expander's pins, which all change together.

use std::mem::take;

use super::expander::{Expander, State};
use super::{hc595::Hc595, mcp23008::Mcp23008, mcp23017::Mcp23017, pcf8574::Pcf8574};
use crate::bus::lines::{DataLines, Enables};
use crate::bus::{Batch, Op};
use crate::module::{Bus, Pin, Register, Signal, Wiring};

/// Shorter waits slow down the step that raises E. Longer ones end the run.
const LONGEST_WAIT_IN_RUN_NS: u32 = 1_000_000;

/// In its methods, `light` is the levels of the backlight's pins, which every state carries.
pub(in crate::bus) struct Backpack {
    chip: Box<dyn Expander>,
    rs: u16,
    rw: u16,
    enables: Enables,
    data: DataLines,
    /// Each with its bit in a reading.
    buttons: Vec<(u8, Pin)>,
}

impl Backpack {
    pub fn new(wiring: &Wiring) -> Backpack {
        let (address, data) = (wiring.address().unwrap_or_default(), DataLines::new(wiring));
        let chip: Box<dyn Expander> = match wiring.bus() {
            Bus::Mcp23008 => Box::new(Mcp23008(address)),
            Bus::Mcp23017 => Box::new(Mcp23017::new(wiring, data.mask)),
            Bus::Hc595 => Box::new(Hc595::new(wiring)),
            _ => Box::new(Pcf8574(address)),
        };
        let [rs, rw] = [Signal::Rs, Signal::Rw].map(|signal| wiring.mask(signal));
        let buttons = wiring.panel.map_or(vec![], |panel| (0..).zip(panel.buttons).collect());
        Backpack { chip, rs, rw, enables: Enables::new(wiring), data, buttons }
    }

    pub fn attach(&self, light: u16, batch: &mut Batch) {
        self.chip.attach(light, light | self.rs | self.rw | self.data.mask, batch);
    }

    pub fn refresh(&self, light: u16, batch: &mut Batch) {
        self.chip.begin(batch);
        self.chip.rest(light, batch);
        self.chip.end(batch);
    }

    /// Adds one read, or as many writes as fit one transaction. Returns how many operations it took.
    pub fn transfer(&mut self, light: u16, ops: &[Op], batch: &mut Batch) -> usize {
        match ops[0] {
            Op::Read { register, wait_ns } => self.read(light, register, wait_ns, batch),
            Op::Buttons => self.read_buttons(light, batch),
            _ => return self.write(light, ops, batch),
        }
        1
    }

    fn read_buttons(&self, light: u16, batch: &mut Batch) {
        batch.begin_reading(false);
        self.chip.begin(batch);
        self.chip.rest(light, batch);
        self.chip.sample(&self.buttons, batch);
        self.chip.end(batch);
    }

    fn read(&self, light: u16, register: Register, wait_ns: u32, batch: &mut Batch) {
        let resting = light | self.select(register) | self.rw | self.data.mask;
        batch.begin_reading(false);
        self.chip.begin(batch);
        self.chip.turn_data_lines(true, batch);
        for lines in [&self.data.lines, &self.data.low_half] {
            self.chip.set(&[resting, resting | self.enables.reading].map(State::at_once), batch);
            self.chip.sample(lines, batch);
        }
        self.chip.set(&[resting].map(State::at_once), batch);
        self.chip.turn_data_lines(false, batch);
        self.chip.end(batch);
        batch.busy_for(wait_ns);
    }

    fn select(&self, register: Register) -> u16 {
        if register.rs() { self.rs } else { 0 }
    }

    fn write(&mut self, light: u16, ops: &[Op], batch: &mut Batch) -> usize {
        let mut states = Vec::with_capacity(batch.reply_room().min(5 * ops.len()));
        let (mut taken, mut last_wait_ns, mut last_register) = (0, 0, None);
        for &op in ops {
            let (register, byte, halves, wait_ns) = match op {
                Op::Write { register, byte, wait_ns } => (register, byte, 2, wait_ns),
                Op::Strobe { byte, wait_ns } => (Register::Command, byte, 1, wait_ns),
                Op::Select(chips) => {
                    self.enables.select(chips);
                    taken += 1;
                    continue;
                }
                _ => break,
            };
            if last_wait_ns > LONGEST_WAIT_IN_RUN_NS || states.len() + 24 > batch.reply_room() {
                break;
            }
            let resting = light | self.select(register);
            // RS must change in a step before the one that raises E.
            if last_register != Some(register) {
                states.push(State { levels: resting, after_ns: take(&mut last_wait_ns) });
            }
            for half in [byte, byte << 4].into_iter().take(halves) {
                let data = resting | self.data.levels(half);
                states.extend([
                    State { levels: data | self.enables.writing, after_ns: take(&mut last_wait_ns) },
                    State::at_once(data),
                ]);
            }
            (taken, last_wait_ns, last_register) = (taken + 1, wait_ns, Some(register));
        }
        if !states.is_empty() {
            self.chip.begin(batch);
            self.chip.set(&states, batch);
            batch.wrote();
            self.chip.end(batch);
            batch.busy_for(last_wait_ns);
        }
        taken.max(1)
    }
}
