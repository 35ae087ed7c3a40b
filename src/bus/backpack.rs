//! A 4-bit 6800 bus behind an I²C expander, whose pins all change together with each byte.

use super::i2c::Master;
use super::{Batch, DataLines, Op};
use crate::module::{Bus, Register, Signal, Wiring};

// MCP23008 registers.
const DIRECTION: u8 = 0x00;
const CONFIGURATION: u8 = 0x05;
const PINS: u8 = 0x09;
const STAY_ON_REGISTER: u8 = 0x20;

/// Longer waits end the transaction instead of filling it with repeats of the last byte.
const MOST_FILLER_BYTES: u64 = 6;

struct Expander {
    master: Master,
    address: u8,
    /// What a write starts with.
    prefix: &'static [u8],
    rs: u8,
    rw: u8,
    e: u8,
    backlight: u8,
    data: DataLines,
}

impl Expander {
    fn new(wiring: &Wiring, backlight: u16, batch: &Batch) -> Expander {
        let [rs, rw, e] = [Signal::Rs, Signal::Rw, Signal::E].map(|signal| wiring.mask(signal) as u8);
        Expander {
            master: Master::new(wiring.bus(), 0, batch),
            address: wiring.address().unwrap_or_default(),
            prefix: if wiring.bus() == Bus::Mcp23008 { &[PINS] } else { &[] },
            rs,
            rw,
            e,
            backlight: backlight as u8,
            data: DataLines::new(wiring),
        }
    }

    fn set(&self, levels: &[u8], batch: &mut Batch) {
        self.master.write(self.address, &[self.prefix, levels].concat(), batch);
    }

    fn resting(&self, register: Register) -> u8 {
        self.backlight | if register.rs() { self.rs } else { 0 }
    }

    fn read(&self, register: Register, wait_ns: u32, batch: &mut Batch) {
        // A PCF8574 pin that is written high can be pulled low by the module.
        let resting = self.resting(register) | self.rw | self.data.mask as u8;
        batch.begin_reading(false);
        for lines in [&self.data.lines, &self.data.low_half] {
            self.set(&[resting, resting | self.e], batch);
            let reply = self.master.read(self.address, 1, batch);
            batch.take_bits(reply, lines.iter().map(|&(bit, pin)| (bit, pin.index())));
        }
        self.set(&[resting], batch);
        batch.busy_for(wait_ns);
    }

    fn write(&self, ops: &[Op], batch: &mut Batch) -> usize {
        let mut levels: Vec<u8> = vec![];
        let (mut taken, mut last_wait_ns, mut last_register) = (0, 0, None);
        for &op in ops {
            let (register, byte, halves, wait_ns) = match op {
                Op::Write { register, byte, wait_ns } => (register, byte, 2, wait_ns),
                Op::Strobe { byte, wait_ns } => (Register::Command, byte, 1, wait_ns),
                _ => break,
            };
            // The byte that raises E counts towards the wait. RS must change in a byte before it.
            let waiting = u64::from(last_wait_ns).div_ceil(self.master.byte_ns()).saturating_sub(1);
            let fillers = waiting.max(u64::from(last_register != Some(register)));
            if fillers > MOST_FILLER_BYTES || levels.len() + 16 > batch.reply_room() {
                break;
            }
            levels.extend((0..fillers).map(|_| self.resting(register)));
            for half in [byte, byte << 4].into_iter().take(halves) {
                let data = self.resting(register) | self.data.levels(half) as u8;
                levels.extend([data | self.e, data]);
            }
            (taken, last_wait_ns, last_register) = (taken + 1, wait_ns, Some(register));
        }
        if taken > 0 {
            self.set(&levels, batch);
            batch.wrote();
            batch.busy_for(last_wait_ns);
        }
        taken.max(1)
    }
}

pub(super) fn attach(wiring: &Wiring, backlight: u16, batch: &mut Batch) {
    let expander = Expander::new(wiring, backlight, batch);
    if wiring.bus() == Bus::Mcp23008 {
        for write in [[CONFIGURATION, STAY_ON_REGISTER], [PINS, expander.backlight], [DIRECTION, 0]] {
            expander.master.write(expander.address, &write, batch);
        }
    } else {
        // A PCF8574 starts with every pin high, which is a read. E falls alone, to end that harmlessly.
        let reading = expander.resting(Register::Data) | expander.rw | expander.data.mask as u8;
        expander.set(&[reading, expander.backlight], batch);
    }
}

/// Sends the resting levels, and with them the backlight's.
pub(super) fn refresh(wiring: &Wiring, backlight: u16, batch: &mut Batch) {
    let expander = Expander::new(wiring, backlight, batch);
    expander.set(&[expander.backlight], batch);
}

/// Adds one read, or as many writes as fit one transaction. Returns how many operations it took.
pub(super) fn transfer(wiring: &Wiring, backlight: u16, ops: &[Op], batch: &mut Batch) -> usize {
    let expander = Expander::new(wiring, backlight, batch);
    if let Op::Read { register, wait_ns } = ops[0] {
        expander.read(register, wait_ns, batch);
        return 1;
    }
    expander.write(ops, batch)
}
