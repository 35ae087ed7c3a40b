//! Measuring a module's execution times with its busy flag.

use super::delivery::Link;
use crate::bus::{Op, Reading};
use crate::driver::plan::program::{CLEAR, DISPLAY_CONTROL, HOME, INCREMENT, SET_DDRAM_ADDRESS};
use crate::driver::plan::{Counter, Insist, Trust, Waits};
use crate::error::{Error, Result, suspect_wiring};
use crate::module::Register;

/// A module is given up as stuck after this many times the usual wait.
const PATIENCE: u32 = 12;
/// A longer delay would not fit one batch.
const LONGEST_PROBE_NS: u32 = 90_000_000;
/// The flag falls on an edge of the module's own clock, so a delay counts once it has worked this often in a row.
const CONFIRMATIONS: u32 = 6;
/// On top of a measurement that already allows for the slowest adapter.
const MARGIN_PERCENT: u64 = 8;
const TEST_BYTES: [u8; 8] = [0x55, 0xAA, 0x33, 0xCC, 0x2F, 0xF2, 0x69, 0x96];

/// At most how long each kind of instruction took. `None` where the bus is too slow to see the flag set.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Measured {
    pub instruction_ns: Option<u64>,
    pub clear_ns: Option<u64>,
    pub home_ns: Option<u64>,
    /// Those times with their margins, and no longer than the usual waits unless the flag shows a need.
    pub waits: Waits,
}

fn stuck(level: &str) -> Error {
    suspect_wiring(&format!("the busy flag is stuck {level}, so the waits stay as they were"))
}

impl Link {
    pub fn calibrate(&mut self) -> Result<Waits> {
        self.require_readable()?;
        if self.planner().wanted().keeps_old_text() {
            let message =
                "calibration would erase the text that was kept; call clear() first, or give measured `waits`";
            return Err(Error::Unsupported(message.into()));
        }
        let before = self.planner().waits();
        let outcome = self.measure(before).and_then(|measured| self.try_waits(measured.waits));
        if outcome.is_err() {
            self.program().set_waits(before);
        }
        self.planner_mut().doubt(Trust::Garbled);
        if matches!(outcome, Ok(()) | Err(Error::NoResponse(_))) && self.transport().is_connected() {
            self.update(Insist::Nothing)?;
        }
        outcome.map(|()| self.planner().waits())
    }

    /// Leaves the screen blank and the mirror wrong. What the bus cannot time keeps its `usual` wait, or the default.
    pub fn measure(&mut self, usual: Waits) -> Result<Measured> {
        self.update(Insist::Nothing)?;
        self.planner_mut().doubt(Trust::Garbled);
        let safe = Waits::default_for(self.planner().target().module.controller()).zip(usual, u32::max);
        let (clear_ns, clear_wait_ns) = self.time(Register::Command, CLEAR, safe.clear_ns)?;
        let (home_ns, home_wait_ns) = self.time(Register::Command, HOME, safe.home_ns)?;
        let (instruction_ns, wait_ns) = (self.time(Register::Data, b' ', safe.instruction_ns)?).max(self.time(
            Register::Command,
            SET_DDRAM_ADDRESS,
            safe.instruction_ns,
        )?);
        let check_busy = self.planner().target().wiring.bus().is_parallel();
        let waits = Waits { instruction_ns: wait_ns, clear_ns: clear_wait_ns, home_ns: home_wait_ns, check_busy };
        Ok(Measured { instruction_ns, clear_ns, home_ns, waits })
    }

    /// The time that the slowest chip takes, as each has an oscillator of its own, and the wait for it.
    fn time(&mut self, register: Register, byte: u8, usual_ns: u32) -> Result<(Option<u64>, u32)> {
        let mut longest = (None, 0);
        for chip in 0..self.planner().target().module.chips() {
            let (taken_ns, wait_ns) = self.time_chip(chip, register, byte, usual_ns)?;
            if taken_ns.is_none() && (register, byte) == (Register::Command, CLEAR) {
                return Err(stuck("low"));
            }
            longest = (longest.0.max(taken_ns), longest.1.max(wait_ns));
        }
        Ok(longest)
    }

    /// Searches for the shortest delay after which the flag is low.
    fn time_chip(&mut self, chip: usize, register: Register, byte: u8, usual_ns: u32) -> Result<(Option<u64>, u32)> {
        let limit_ns = usual_ns.saturating_mul(PATIENCE).min(LONGEST_PROBE_NS).max(usual_ns);
        let mut probe = |delay_ns: u32, safe_ns: u32| {
            self.program().confine_to(chip);
            self.probe(register, byte, delay_ns, safe_ns)
        };
        let mut ready = probe(limit_ns, limit_ns)?;
        if ready.is_busy() {
            return Err(stuck("high"));
        }
        let at_once = probe(0, limit_ns)?;
        if !at_once.is_busy() {
            return Ok((None, u64::from(usual_ns).min(with_margin(at_once.after_write_ns)) as u32));
        }
        let (mut busy_ns, mut ready_ns) = (0, limit_ns);
        while ready_ns - busy_ns > (ready_ns / 200).max(100) {
            let delay_ns = busy_ns.midpoint(ready_ns);
            match probe(delay_ns, ready_ns + ready_ns / 4)? {
                reading if reading.is_busy() => busy_ns = delay_ns,
                reading => (ready_ns, ready) = (delay_ns, reading),
            }
        }
        let mut confirmed = 0;
        while confirmed < CONFIRMATIONS && ready_ns < limit_ns {
            ready = probe(ready_ns, ready_ns + ready_ns / 4)?;
            (confirmed, ready_ns) =
                if ready.is_busy() { (0, ready_ns + ready_ns / 32 + 1) } else { (confirmed + 1, ready_ns) };
        }
        let longest_ns = if ready_ns <= usual_ns { usual_ns } else { 2 * ready_ns };
        let taken_ns = ready.after_write_ns.min(2 * u64::from(limit_ns));
        Ok((Some(taken_ns), with_margin(taken_ns).min(longest_ns.into()) as u32))
    }

    /// One batch: a write, the flag after `delay_ns`, and the rest of `safe_ns` for the module to finish.
    fn probe(&mut self, register: Register, byte: u8, delay_ns: u32, safe_ns: u32) -> Result<Reading> {
        self.program().push(Op::Write { register, byte, wait_ns: 0 });
        self.program().wait(delay_ns);
        self.program().read(Register::Command, 1);
        self.program().wait(safe_ns - delay_ns);
        let readings = self.run()?;
        readings.first().copied().ok_or_else(|| stuck("high"))
    }

    /// Some parts show a low flag before they are ready, so the waits must also get bytes into RAM.
    fn try_waits(&mut self, waits: Waits) -> Result<()> {
        self.program().set_waits(waits);
        for chip in 0..self.planner().target().module.chips() {
            self.program().confine_to(chip);
            self.program().commands([DISPLAY_CONTROL, INCREMENT, SET_DDRAM_ADDRESS]);
            TEST_BYTES.iter().for_each(|&byte| self.program().data(byte));
            self.planner_mut().read_from(Counter::Ddram(0), TEST_BYTES.len());
            if !Reading::bytes(&self.run()?).ends_with(&TEST_BYTES) {
                return Err(suspect_wiring(
                    "the module loses bytes at the speed that its busy flag allows, so the waits stay as they were",
                ));
            }
        }
        Ok(())
    }
}

fn with_margin(time_ns: u64) -> u64 {
    time_ns.saturating_add(time_ns / 100 * MARGIN_PERCENT)
}
