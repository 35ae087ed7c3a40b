//! Faults to inject, for testing how a program recovers.

use std::time::Duration;

use super::Emulator;
use super::harness::{Drive, Harness};
use crate::choices::list;
use crate::error::{Result, invalid};
use crate::module::{Line, Signal, Wiring};

/// Something that goes wrong on a bench. A slow module is [`Emulator::set_slowness`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A glitch writes whatever is on the lines. On a 4-bit bus, that puts the halves out of step.
    StrayStrobe,
    /// A cell's code changes.
    CorruptCell {
        /// From 0.
        row: usize,
        /// From 0.
        column: usize,
        /// The new code, or `None` for any other than the present one.
        code: Option<u8>,
    },
    /// The module, and its backpack, lose power for a moment.
    PowerCycle,
    /// The busy flag always reads as this.
    StuckBusyFlag(bool),
    /// A line is shorted to the supply (`true`) or to ground.
    StuckLine(Signal, bool),
    /// A wire is missing.
    OpenLine(Signal),
    /// Two wires are crossed.
    SwappedLines(Signal, Signal),
    /// The I²C device ignores its address.
    NoAcknowledge,
    /// SCL takes this long to rise, as on long wires. The device acknowledges no byte whose clock is quicker.
    SlowRise(Duration),
    /// No module is attached. A backpack stays.
    NoModule,
    /// The adapter is unplugged after this many more USB transfers.
    Unplug(u64),
    /// [`StuckLine`](Self::StuckLine) for any line, such as a 40x4's [`Line::E2`].
    Stuck(Line, bool),
    /// [`OpenLine`](Self::OpenLine) for any line.
    Open(Line),
    /// [`SwappedLines`](Self::SwappedLines) for any lines.
    Swapped(Line, Line),
}

impl Emulator {
    /// Makes `fault` happen. Those that last do so until [`repair`](Self::repair).
    pub fn inject(&self, fault: Fault) -> Result<()> {
        let bench = &mut *self.bench.lock();
        let (time_ns, board) = (bench.now_ns, &mut bench.boards[self.index]);
        let (module, bus) = (&self.module, self.wiring.bus());
        let line = |signal| {
            let signals = Wiring::lines(module, bus);
            let missing = || invalid!("the {bus} bus has no line {signal}; choose from {}", list(&signals));
            if signals.contains(&signal) { Ok(signal) } else { Err(missing()) }
        };
        let pair = |a: Line, b| match a == b {
            true => Err(invalid!("{a} is given twice; name two lines to swap")),
            false => Ok((line(a)?, line(b)?)),
        };
        match fault {
            Fault::StrayStrobe => board.chip.as_chip(self.chips().start, |chip| {
                // The controller would miss a glitch while it is busy, and then there would be no fault.
                bench.now_ns = time_ns.max(chip.pace.ready_ns());
                board.port.stray_strobe(bench.now_ns, chip);
                bench.now_ns = bench.now_ns.max(chip.pace.ready_ns());
            }),
            Fault::CorruptCell { row, column, code } => {
                let index = usize::from(module.chips() == 2 && row >= 2);
                if row >= module.rows()
                    || column >= module.columns()
                    || !board.chip.as_chip(index, |chip| chip.corrupt(time_ns, row, column, code))
                {
                    return Err(invalid!("no cell is driven at row {row}, column {column}; choose one that shows"));
                }
            }
            Fault::PowerCycle => board.power_cycle(time_ns),
            Fault::StuckBusyFlag(high) => {
                self.chips().for_each(|index| board.chip.as_chip(index, |chip| chip.stuck_busy_flag = Some(high)))
            }
            Fault::StuckLine(signal, high) => board.harness.stick(line(signal.into())?, high),
            Fault::OpenLine(signal) => board.harness.cut(line(signal.into())?, module),
            Fault::SwappedLines(a, b) => board.harness.swap(pair(a.into(), b.into())?),
            Fault::Stuck(signal, high) => board.harness.stick(line(signal)?, high),
            Fault::Open(signal) => board.harness.cut(line(signal)?, module),
            Fault::Swapped(a, b) => board.harness.swap(pair(a, b)?),
            Fault::NoAcknowledge if bus.uses_i2c() => board.harness.no_acknowledge = true,
            Fault::SlowRise(time) if bus.uses_i2c() => {
                board.harness.rise_ns = time.as_nanos().try_into().unwrap_or(u64::MAX)
            }
            Fault::SlowRise(_) => return Err(invalid!("the {bus} bus has no pull-ups to wait for; use an I²C bus")),
            Fault::NoAcknowledge => return Err(invalid!("the {bus} bus has no acknowledge; use an I²C bus")),
            Fault::NoModule => board.harness.no_module = true,
            Fault::Unplug(transfers) => bench.unplugged_from = Some(bench.transfers.saturating_add(transfers)),
        }
        board.reply = board.harness.toward_host(Drive::NONE);
        Ok(())
    }

    /// Mends the wires, frees the busy flag and plugs the adapter back in. What a fault did to the module stays.
    pub fn repair(&self) {
        let bench = &mut *self.bench.lock();
        let board = &mut bench.boards[self.index];
        let held_buttons = board.harness.held_buttons;
        board.harness = Harness::default();
        board.harness.held_buttons = held_buttons;
        board.chip.for_each_chip(|chip| chip.stuck_busy_flag = None);
        board.reply = Drive::NONE;
        if bench.is_unplugged() {
            bench.opened = false;
            bench.reset_adapter();
        }
        bench.unplugged_from = None;
    }
}
