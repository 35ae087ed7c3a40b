//! Measuring a module's execution times with its busy flag.

use super::delivery::Link;
use crate::bus::{Elapsed, Op, Reading, SLOWEST_COMMAND_NS};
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
/// Commands that make up part of a delay, to time the adapter against the module. They fit in the quickest Clear.
const PADDING: u32 = 512;
/// On top of a measurement that already errs on the long side.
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

/// The earliest probe that found an instruction done.
struct Timed {
    /// Whether an earlier one found it under way.
    was_busy: bool,
    ready: Option<Elapsed>,
    delay_ns: u32,
    longest_wait_ns: u32,
}

impl Timed {
    /// The longest time taken and the longest wait, on an adapter that takes at most `command_ns` over a command.
    fn longest(each: &[Timed], command_ns: u64) -> (Option<u64>, u32) {
        each.iter().fold((None, 0), |(longest_ns, longest_wait_ns), timed| {
            let taken_ns = timed.ready.map_or(timed.longest_wait_ns.into(), |ready| ready.at(command_ns));
            let wait_ns = (taken_ns + taken_ns * MARGIN_PERCENT / 100).min(timed.longest_wait_ns.into()) as u32;
            (longest_ns.max(timed.was_busy.then_some(taken_ns)), longest_wait_ns.max(wait_ns))
        })
    }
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
        // The waits are tried by reading text back.
        let page = self.planner().wanted().clone();
        if page.picture().is_some() {
            let mut text = page.clone();
            text.set_picture(None);
            self.planner_mut().want(&text);
        }
        let outcome = self.measure(before).and_then(|measured| self.try_waits(measured.waits));
        self.planner_mut().want_if_new(&page);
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
        let check_busy = self.planner().target().wiring.bus().is_parallel();
        let clear = self.time(Register::Command, CLEAR, safe.clear_ns)?;
        if let Some(unseen) = clear.iter().find(|timed| !timed.was_busy) {
            // With a slow clock, even a Clear is over before the first read.
            let typical_ns = self.planner().target().module.facts().execution.clear_ns;
            let too_slow = unseen.ready.is_none_or(|ready| ready.at(0) > typical_ns * 2 / 3);
            let unmeasured = Measured { instruction_ns: None, clear_ns: None, home_ns: None, waits: usual };
            return if too_slow { Ok(unmeasured) } else { Err(stuck("low")) };
        }
        // Only on a parallel bus is the wait so short that a few commands matter.
        let command_ns = if check_busy { self.time_commands(&clear[0])? } else { SLOWEST_COMMAND_NS };
        let home = self.time(Register::Command, HOME, safe.home_ns)?;
        let mut instruction = self.time(Register::Data, b' ', safe.instruction_ns)?;
        instruction.extend(self.time(Register::Command, SET_DDRAM_ADDRESS, safe.instruction_ns)?);
        let [(instruction_ns, wait_ns), (clear_ns, clear_wait_ns), (home_ns, home_wait_ns)] =
            [instruction, clear, home].map(|each| Timed::longest(&each, command_ns));
        let waits = Waits { instruction_ns: wait_ns, clear_ns: clear_wait_ns, home_ns: home_wait_ns, check_busy };
        Ok(Measured { instruction_ns, clear_ns, home_ns, waits })
    }

    /// Times each chip, as each has an oscillator of its own.
    fn time(&mut self, register: Register, byte: u8, usual_ns: u32) -> Result<Vec<Timed>> {
        (0..self.planner().target().module.chips()).map(|chip| self.time_chip(chip, register, byte, usual_ns)).collect()
    }

    /// Searches for the shortest delay after which the flag is low.
    fn time_chip(&mut self, chip: usize, register: Register, byte: u8, usual_ns: u32) -> Result<Timed> {
        let limit_ns = usual_ns.saturating_mul(PATIENCE).min(LONGEST_PROBE_NS).max(usual_ns);
        let mut probe = |delay_ns: u32, safe_ns: u32| {
            self.program().confine_to(chip);
            self.probe(register, byte, 0, delay_ns, safe_ns)
        };
        let mut ready = probe(limit_ns, limit_ns)?;
        if ready.is_busy() {
            return Err(stuck("high"));
        }
        let at_once = probe(0, limit_ns)?;
        if !at_once.is_busy() {
            return Ok(Timed { was_busy: false, ready: at_once.after_write, delay_ns: 0, longest_wait_ns: usual_ns });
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
        let longest_wait_ns = if ready_ns <= usual_ns { usual_ns } else { 2 * ready_ns };
        Ok(Timed { was_busy: true, ready: ready.after_write, delay_ns: ready_ns, longest_wait_ns })
    }

    /// The most that the adapter takes over a command: by how much padding shortens the delay that a Clear needs.
    fn time_commands(&mut self, clear: &Timed) -> Result<u64> {
        let (mut busy_ns, mut ready_ns, mut still_busy) = (0, clear.delay_ns, None);
        while ready_ns - busy_ns > (clear.delay_ns / 200).max(100) {
            let delay_ns = busy_ns.midpoint(ready_ns);
            self.program().confine_to(0);
            match self.probe(Register::Command, CLEAR, PADDING, delay_ns, clear.delay_ns + clear.delay_ns / 4)? {
                reading if reading.is_busy() => (busy_ns, still_busy) = (delay_ns, reading.after_write),
                _ => ready_ns = delay_ns,
            }
        }
        Ok(still_busy.zip(clear.ready).map_or(SLOWEST_COMMAND_NS, |(padded, ready)| padded.most_command_ns(ready)))
    }

    /// One batch: a write, padding, the flag after `delay_ns`, and the rest of `safe_ns` for the module to finish.
    fn probe(&mut self, register: Register, byte: u8, padding: u32, delay_ns: u32, safe_ns: u32) -> Result<Reading> {
        self.program().push(Op::Write { register, byte, wait_ns: 0 });
        self.program().push(Op::Pad { commands: padding });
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
