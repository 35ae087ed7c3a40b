//! The handle by which an emulator is made, looked at and opened as an adapter.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};

use super::board::Board;
use super::ft232h::{AdapterChip, Bench};
use super::{LogEntry, Part, Rule, Violation};
use crate::adapter::{ForkSafe, ForkSafeGuard};
use crate::error::{Error, Result, invalid};
use crate::font::Rom;
use crate::module::{Line, Module, Pin, Wiring, WiringOptions};
use crate::screen::{Legend, Screen};

pub(super) use super::ft232h::LATEST_NS;

/// How to build an [`Emulator`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EmulatorOptions {
    /// How the module is wired to the simulated adapter.
    pub wiring: WiringOptions,
    /// The ROM that an LCD was made with. On an OLED, the one that a [`Display`](crate::Display) selects by default.
    pub rom: Option<Rom>,
    /// What the typical execution times are multiplied by.
    pub slowness: f64,
    /// The adapter, unless it is that of the emulator `beside`.
    pub adapter: AdapterChip,
    /// How long the adapter takes over each MPSSE command.
    pub command_ns: u64,
    /// How many of the latest log entries are kept.
    pub log_limit: usize,
    /// How many of the latest pin changes are kept for [`Emulator::write_vcd`].
    pub trace_limit: usize,
    /// Another emulator, whose adapter and clock this one shares.
    pub beside: Option<Emulator>,
    /// By default the slowest, and under Python's stand-ins a typical one.
    pub part: Option<Part>,
    /// Whether the module has had power for a while, so that no power-on wait is left.
    pub powered: bool,
    /// The clock of direct I²C and SPI transfers, legal or not. By default the fastest that is legal.
    pub clock_hz: Option<u32>,
}

impl Default for EmulatorOptions {
    fn default() -> EmulatorOptions {
        EmulatorOptions {
            wiring: WiringOptions::default(),
            rom: None,
            slowness: 1.0,
            adapter: AdapterChip::Ft232h,
            command_ns: 150,
            log_limit: 4096,
            trace_limit: 90_000,
            beside: None,
            part: None,
            powered: false,
            clock_hz: None,
        }
    }
}

/// An emulated module on a simulated adapter, powered on at time 0. Clones are handles to the same one.
#[derive(Clone)]
pub struct Emulator {
    pub(super) bench: Arc<ForkSafe<Bench>>,
    pub(super) index: usize,
    /// The one of a 40x4's chips that this handle stands for.
    pub(super) chip: Option<usize>,
    pub(super) module: Module,
    pub(super) wiring: Wiring,
    rom: Rom,
}

impl std::fmt::Debug for Emulator {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Emulator({:?}, bus={:?})", self.module.name(), self.wiring.bus().name())
    }
}

fn check_slowness(slowness: f64) -> Result<()> {
    let refusal = || invalid!("a slowness of {slowness} is impossible; give a factor above 0 and up to 1000");
    if slowness > 0.0 && slowness <= 1000.0 { Ok(()) } else { Err(refusal()) }
}

fn checked_clock(clock_hz: Option<u32>) -> Result<Option<u32>> {
    match clock_hz {
        Some(hz) if !(1..=250_000_000).contains(&hz) => Err(invalid!("`clock_hz` is {hz}; give 1 to 250000000")),
        _ => Ok(clock_hz),
    }
}

impl Emulator {
    /// Wires up `module` and powers it on.
    pub fn new(module: &Module, options: &EmulatorOptions) -> Result<Emulator> {
        let wiring = Wiring::new(module, &options.wiring)?;
        let rom = options.rom.unwrap_or(module.controller().roms()[0]);
        module.controller().rom_index(rom)?;
        check_slowness(options.slowness)?;
        if !(1..=100_000).contains(&options.command_ns) {
            return Err(invalid!("command_ns is {}; give 1 to 100000 (real chips take 50 to 650)", options.command_ns));
        }
        let bench = match &options.beside {
            Some(other) => other.bench.clone(),
            None => Arc::new(ForkSafe::new(Bench::new(options.adapter, options.command_ns))),
        };
        let mut board = Board::new(module, wiring.clone(), rom, options.log_limit, options.trace_limit);
        board.chip.for_each_chip(|chip| (chip.pace.slowness, chip.pace.chosen_part) = (options.slowness, options.part));
        board.clock_hz = checked_clock(options.clock_hz)?;
        if options.powered {
            board.chip.assume_powered();
        }
        let index = {
            let bench = &mut *bench.lock();
            bench.boards.push(board);
            bench.boards.len() - 1
        };
        Ok(Emulator { bench, index, chip: None, module: module.clone(), wiring, rom })
    }

    fn with_board<T>(&self, act: impl FnOnce(&mut Board, u64) -> T) -> T {
        let bench = &mut *self.bench.lock();
        act(&mut bench.boards[self.index], bench.now_ns)
    }

    /// This emulator, with whole instructions, registers, slowness and the controller's faults going to one chip:
    /// 0, or on a 40x4 also 1. Otherwise they go to chip 0, and slowness and a stuck busy flag to both.
    pub fn chip(&self, index: usize) -> Result<Emulator> {
        match self.module.chips() {
            count if index < count => Ok(Emulator { chip: Some(index), ..self.clone() }),
            1 => Err(invalid!("{} has one chip, which is 0; only a 40x4 has two", self.module.name())),
            _ => Err(invalid!("there is no chip {index}; give 0 for rows 0 and 1, or 1 for rows 2 and 3")),
        }
    }

    /// The chips that a change of pace concerns.
    pub(super) fn chips(&self) -> std::ops::Range<usize> {
        self.chip.map_or(0..self.module.chips(), |index| index..index + 1)
    }

    /// The module that is emulated.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// How it is wired.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    pub(crate) fn rom(&self) -> Rom {
        self.rom
    }

    /// What the glass shows now.
    pub fn screen(&self) -> Screen {
        self.with_board(|board, now_ns| board.chip.screen(now_ns))
    }

    /// Each screen that stood for 20 ms or is showing now, with the time at which it appeared. The last 1,000.
    pub fn history(&self) -> Vec<(u64, Screen)> {
        self.history_after(&mut 0)
    }

    /// The same without what an earlier call with this `mark` has given, but always with the present screen.
    /// A mark of `u64::MAX` starts from now.
    pub(crate) fn history_after(&self, mark: &mut u64) -> Vec<(u64, Screen)> {
        self.with_board(|board, now_ns| board.chip.history.after(mark, board.chip.screen(now_ns)))
    }

    /// The same from a time on, which unlike a mark means the same to another emulator of the same recording.
    pub(crate) fn history_since(&self, time_ns: u64) -> Vec<(u64, Screen)> {
        self.history_after(&mut self.with_board(|board, _| board.chip.history.mark_at(time_ns)))
    }

    /// The first 1,000 violations, and beyond those the first ten of every rule.
    pub fn violations(&self) -> Vec<Violation> {
        self.with_board(|board, _| board.chip.journal.violations.clone())
    }

    /// How many violations there have been, kept or not.
    pub fn violation_count(&self) -> u64 {
        self.with_board(|board, _| board.chip.journal.violation_count)
    }

    /// How often each rule has been broken, in the order in which they first were.
    pub fn violation_counts(&self) -> Vec<(Rule, u64)> {
        self.with_board(|board, _| board.chip.journal.counts())
    }

    /// The violations for people to read: each rule with its count and its first few. Empty if there are none.
    pub fn describe_violations(&self) -> String {
        self.with_board(|board, _| board.chip.journal.describe_violations())
    }

    /// The latest transfers, decoded.
    pub fn log(&self) -> Vec<LogEntry> {
        self.with_board(|board, _| board.chip.journal.log.iter().copied().collect())
    }

    /// The length of the log, without copying it.
    pub(crate) fn log_length(&self) -> usize {
        self.with_board(|board, _| board.chip.journal.log.len())
    }

    /// Forgets the log, the violations and the screens so far.
    pub fn clear_history(&self) {
        self.with_board(|board, _| {
            board.chip.journal.clear();
            board.chip.history.clear();
        });
    }

    /// The controller's registers by their datasheet names, those that no picture shows included.
    pub fn registers(&self) -> Vec<(&'static str, u8)> {
        self.with_board(|board, _| board.chip.as_chip(self.chips().start, |chip| chip.registers()))
    }

    /// Virtual time since power-on.
    pub fn now_ns(&self) -> u64 {
        self.bench.lock().now_ns
    }

    /// Lets time pass, and fixes the moment of the next direct call.
    pub fn advance(&self, time: Duration) {
        self.bench.lock().advance(time.as_nanos().min(LATEST_NS.into()) as u64);
    }

    /// What the typical execution times are multiplied by.
    pub fn slowness(&self) -> f64 {
        self.with_board(|board, _| board.chip.as_chip(self.chips().start, |chip| chip.pace.slowness))
    }

    /// Makes the module slower or faster from the next instruction on.
    pub fn set_slowness(&self, slowness: f64) -> Result<()> {
        check_slowness(slowness)?;
        for index in self.chips() {
            self.with_board(|board, _| board.chip.as_chip(index, |chip| chip.pace.slowness = slowness));
        }
        Ok(())
    }

    /// Which part is emulated.
    pub fn part(&self) -> Part {
        self.with_board(|board, _| board.chip.pace.part())
    }

    /// Emulates another part from the next transfer on.
    pub fn set_part(&self, part: Part) {
        self.with_board(|board, _| board.chip.for_each_chip(|chip| chip.pace.chosen_part = Some(part)));
    }

    /// The clock of direct I²C and SPI transfers. `None` is the fastest that is legal.
    pub fn clock_hz(&self) -> Option<u32> {
        self.with_board(|board, _| board.clock_hz)
    }

    /// Changes that clock from the next transfer on.
    pub fn set_clock_hz(&self, clock_hz: Option<u32>) -> Result<()> {
        let clock_hz = checked_clock(clock_hz)?;
        self.with_board(|board, _| board.clock_hz = clock_hz);
        Ok(())
    }

    /// How many USB transfers the adapter has seen.
    pub fn usb_transfers(&self) -> u64 {
        self.bench.lock().transfers
    }

    /// The level on a pin of the adapter.
    pub fn adapter_pin(&self, pin: Pin) -> Result<bool> {
        Ok(self.bench.lock().pin_levels() & pin.adapter_mask()? != 0)
    }

    /// Pulls an input of the adapter to ground, as a button would, or lets it go.
    pub fn ground_adapter_pin(&self, pin: Pin, grounded: bool) -> Result<()> {
        let (mask, mut bench) = (pin.adapter_mask()?, self.bench.lock());
        bench.grounded = if grounded { bench.grounded | mask } else { bench.grounded & !mask };
        Ok(())
    }

    /// Runs MPSSE commands on the simulated adapter, and returns their replies.
    pub fn mpsse_transfer(&self, commands: &[u8]) -> Result<Vec<u8>> {
        let mut adapter = self.clone();
        adapter.init(&MpsseSettings::default())?;
        adapter.send(commands)?;
        Ok(self.bench.lock().replies.drain(..).collect())
    }

    /// Whether the trace has lost its oldest changes to the limit.
    pub fn trace_overflowed(&self) -> bool {
        self.with_board(|board, _| board.trace.overflowed)
    }

    /// Writes the trace of the wires as a VCD file.
    pub fn write_vcd(&self, out: impl io::Write) -> io::Result<()> {
        let (changes, connected, now_ns) =
            self.with_board(|board, now_ns| (board.trace.changes(), board.connected, now_ns));
        let signals: Vec<Line> = Line::ALL.iter().copied().filter(|signal| connected & signal.bit() != 0).collect();
        let name = |&signal: &Line| match signal {
            Line::Rw if self.wiring.bus().is_intel() => "wr",
            Line::E if self.wiring.bus().is_intel() => "rd",
            _ => signal.name(),
        };
        let names: Vec<&str> = signals.iter().map(name).collect();
        let pack = |levels: u32| {
            signals.iter().rev().fold(0, |bits, signal| bits << 1 | u64::from(levels & signal.bit() != 0))
        };
        let changes = changes.into_iter().map(|(time_ns, levels)| (time_ns, pack(levels)));
        let comment = format!("module={} bus={} rom={}", self.module.name(), self.wiring.bus(), self.rom.name());
        crate::waveform::write_vcd(out, "chardisplay", &comment, &names, changes, now_ns)
    }

    /// Offers the names by which the user knows the cells. See [`Legend`].
    pub(crate) fn suggest_names(&self, legend: &Legend) {
        self.with_board(|board, _| board.chip.legend.clone_from(legend));
    }

    pub(crate) fn has_open_drain(&self) -> bool {
        self.bench.lock().has_open_drain
    }

    pub(crate) fn shares_adapter_with(&self, other: &Emulator) -> bool {
        Arc::ptr_eq(&self.bench, &other.bench)
    }

    /// Whether the adapter has been unplugged since it was opened.
    pub(crate) fn was_unplugged(&self) -> bool {
        let bench = self.bench.lock();
        !bench.opened || bench.is_unplugged()
    }

    fn transfer(&self) -> Result<ForkSafeGuard<'_, Bench>> {
        let mut bench = self.bench.lock();
        if !bench.opened || bench.is_unplugged() {
            return Err(unplugged());
        }
        (bench.transfers, bench.timed) = (bench.transfers + 1, false);
        Ok(bench)
    }
}

fn unplugged() -> Error {
    Error::Disconnected("the emulated adapter is unplugged; call faults.repair() and then restore()".into())
}

impl MpsseCmdExecutor for Emulator {
    type Error = Error;

    fn init(&mut self, _: &MpsseSettings) -> Result<()> {
        let mut bench = self.bench.lock();
        if bench.is_unplugged() {
            return Err(unplugged());
        }
        bench.replies.clear();
        if !std::mem::replace(&mut bench.opened, true) {
            bench.reset_adapter();
        }
        Ok(())
    }

    fn send(&mut self, commands: &[u8]) -> Result<()> {
        self.transfer().map(|mut bench| bench.run(commands))
    }

    fn recv(&mut self, replies: &mut [u8]) -> Result<()> {
        let mut bench = self.transfer()?;
        if bench.replies.len() < replies.len() {
            return Err(Error::NoResponse("the emulated adapter owes no such reply; send a read command first".into()));
        }
        let count = replies.len();
        replies.iter_mut().zip(bench.replies.drain(..count)).for_each(|(slot, reply)| *slot = reply);
        Ok(())
    }
}
