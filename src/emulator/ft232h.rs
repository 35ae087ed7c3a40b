//! A simulated FT232H: MPSSE commands to pins.

use std::collections::VecDeque;

use super::board::Board;
use super::burst::Burst;

/// About 146 years, which leaves room for any sum of two times.
pub(super) const LATEST_NS: u64 = 1 << 62;
use crate::choices::named_enum;

named_enum! {
    /// The chip that an emulator's adapter is.
    #[non_exhaustive]
    pub enum AdapterChip as "adapter" {
        Ft232h = "ft232h",
        /// One channel of it. It has no open-drain outputs, and answers their opcode as an unknown one.
        Ft2232h = "ft2232h",
    }
}

const CLOCK: u16 = 1;
const DATA_OUT: u16 = 2;
const DATA_IN: u16 = 4;

// Bits of a shift opcode.
const OUT_ON_FALLING: u8 = 0x01;
const BIT_MODE: u8 = 0x02;
const IN_ON_FALLING: u8 = 0x04;
const LOW_BIT_FIRST: u8 = 0x08;
const WRITES: u8 = 0x10;
const READS: u8 = 0x20;

const BAD_COMMAND: u8 = 0xFA;

/// What commands change, as it is after a reset.
#[derive(Default)]
struct Engine {
    levels: u16,
    outputs: u16,
    open_drain: u16,
    divisor: u16,
    base_is_60_mhz: bool,
    three_phase: bool,
    loopback: bool,
}

impl Engine {
    /// The levels that the adapter gives its pins. Inputs have pull-ups.
    fn own_levels(&self) -> u16 {
        self.levels | !self.outputs
    }

    fn driven(&self) -> u16 {
        self.outputs & !(self.open_drain & self.levels)
    }
}

/// The adapter, the modules wired to it, and the clock that they share.
pub(super) struct Bench {
    pub now_ns: u64,
    pub boards: Vec<Board>,
    command_ns: u64,
    pub has_open_drain: bool,
    engine: Engine,
    /// Whether the adapter has been opened since it was plugged in.
    pub opened: bool,
    /// The start of a command whose other bytes have not come.
    partial: Vec<u8>,
    pub replies: VecDeque<u8>,
    /// The adapter pins that something else pulls low, such as a button.
    pub grounded: u16,
    pub transfers: u64,
    /// The count of transfers at which the cable is pulled.
    pub unplugged_from: Option<u64>,
    /// Whether the user has set the time of the next direct call.
    pub timed: bool,
}

fn is_shift(opcode: u8) -> bool {
    opcode < 0x40 && opcode & (WRITES | READS) != 0
}

/// The length of the command at the start of `bytes`, as far as they show it.
#[inline]
fn command_length(bytes: &[u8], has_open_drain: bool) -> usize {
    match *bytes {
        [0x80 | 0x82 | 0x86 | 0x8F, ..] => 3,
        [0x9E, ..] if has_open_drain => 3,
        [0x8E, ..] => 2,
        [opcode, ..] if !is_shift(opcode) => 1,
        [opcode, ..] if opcode & BIT_MODE != 0 => 2 + usize::from(opcode & WRITES != 0),
        [opcode, low, high, ..] if opcode & WRITES != 0 => 4 + usize::from(u16::from_le_bytes([low, high])),
        _ => 3,
    }
}

impl Bench {
    pub fn new(chip: AdapterChip, command_ns: u64) -> Bench {
        Bench {
            now_ns: 0,
            boards: vec![],
            command_ns,
            has_open_drain: chip == AdapterChip::Ft232h,
            engine: Engine::default(),
            opened: false,
            partial: vec![],
            replies: VecDeque::new(),
            grounded: 0,
            transfers: 0,
            unplugged_from: None,
            timed: false,
        }
    }

    /// Lets time pass, and fixes the moment of the next direct call.
    pub fn advance(&mut self, time_ns: u64) {
        self.now_ns = self.now_ns.max(self.now_ns.saturating_add(time_ns).min(LATEST_NS));
        self.timed = true;
        self.boards.iter_mut().for_each(|board| board.follow_busy_flag(self.now_ns));
    }

    pub fn is_unplugged(&self) -> bool {
        self.unplugged_from.is_some_and(|from| from <= self.transfers)
    }

    /// Lets go of every pin, as the chip does when it is opened or unplugged.
    pub fn reset_adapter(&mut self) {
        self.engine = Engine::default();
        self.partial.clear();
        self.replies.clear();
        self.now_ns += self.command_ns;
        // No driver can time the edges of pins that start to float.
        self.boards.iter_mut().for_each(|board| board.chip.journal.stray = true);
        self.apply();
        self.boards.iter_mut().for_each(|board| board.chip.journal.stray = false);
    }

    pub fn run(&mut self, commands: &[u8]) {
        let joined = (!self.partial.is_empty()).then(|| [&self.partial, commands].concat());
        let mut rest = joined.as_deref().unwrap_or(commands);
        loop {
            // Most commands set pins, and need no more decoding than this.
            while let &[opcode @ (0x80 | 0x82), levels, outputs, ref later @ ..] = rest {
                self.now_ns += self.command_ns;
                self.set_port((opcode & 2) * 4, levels, outputs);
                rest = later;
            }
            let Some((command, later)) = rest.split_at_checked(command_length(rest, self.has_open_drain)) else {
                break;
            };
            self.now_ns += self.command_ns;
            self.execute(command);
            rest = later;
        }
        rest.clone_into(&mut self.partial);
        self.boards.iter_mut().for_each(|board| board.trace.mark_quiet());
    }

    #[inline(always)]
    fn set_port(&mut self, shift: u8, levels: u8, outputs: u8) {
        let engine = &mut self.engine;
        let before = (engine.levels, engine.outputs);
        engine.levels = engine.levels & !(0xFF << shift) | u16::from(levels) << shift;
        engine.outputs = engine.outputs & !(0xFF << shift) | u16::from(outputs) << shift;
        if (engine.levels, engine.outputs) != before {
            self.apply();
        }
    }

    #[inline]
    fn execute(&mut self, command: &[u8]) {
        let engine = &mut self.engine;
        match *command {
            [opcode @ (0x81 | 0x83)] => {
                let shift = (opcode & 2) * 4;
                let levels = self.sample(0xFF << shift);
                self.replies.push_back((levels >> shift) as u8);
            }
            [opcode @ (0x84 | 0x85)] => engine.loopback = opcode == 0x84,
            [0x86, low, high] => engine.divisor = u16::from_le_bytes([low, high]),
            // Replies are there at once, and nothing here returns an adaptive clock.
            [0x87 | 0x96 | 0x97] => {}
            [opcode @ (0x8A | 0x8B)] => engine.base_is_60_mhz = opcode == 0x8A,
            [opcode @ (0x8C | 0x8D)] => engine.three_phase = opcode == 0x8C,
            [0x8E, count] => self.idle_clocks(u64::from(count & 7) + 1),
            [0x8F, low, high] => self.idle_clocks((u64::from(u16::from_le_bytes([low, high])) + 1) * 8),
            [0x9E, low, high] => {
                engine.open_drain = u16::from_le_bytes([low, high]);
                self.apply();
            }
            [opcode, count, ref data @ ..] if opcode & BIT_MODE != 0 => {
                self.shift(opcode, data.first().copied().unwrap_or(0), (count & 7) + 1);
            }
            [opcode, low, high, ref data @ ..] => {
                for index in 0..=usize::from(u16::from_le_bytes([low, high])) {
                    self.shift(opcode, data.get(index).copied().unwrap_or(0), 8);
                }
            }
            _ => self.replies.extend([BAD_COMMAND, command[0]]),
        }
    }

    fn halves_ns(&self, halves: u64) -> u64 {
        let ticks_of_60_mhz = (u64::from(self.engine.divisor) + 1) * if self.engine.base_is_60_mhz { 1 } else { 5 };
        (halves * ticks_of_60_mhz * 1000).div_ceil(60)
    }

    fn idle_clocks(&mut self, count: u64) {
        if self.engine.outputs & CLOCK == 0 {
            self.now_ns += self.halves_ns(count * if self.engine.three_phase { 3 } else { 2 });
        } else {
            (0..count).for_each(|_| self.shift(0, 0, 1));
        }
    }

    fn shift(&mut self, opcode: u8, byte: u8, count: u8) {
        let (half_ns, rests_high) = (self.halves_ns(1), self.engine.levels & CLOCK != 0);
        // Data asked to change on the leading edge does so, and that is no SPI mode that a device can use.
        let writes_late = (opcode & OUT_ON_FALLING != 0) == rests_high && !self.engine.three_phase;
        let reads_early = (opcode & IN_ON_FALLING != 0) == rests_high;
        let (writes, reads, low_first) = (opcode & WRITES != 0, opcode & READS != 0, opcode & LOW_BIT_FIRST != 0);
        let is_plain_write = writes && !(reads || low_first || writes_late || rests_high);
        if is_plain_write && count > 1 && self.shift_as_burst(byte, count, half_ns) {
            return;
        }
        let mut received = 0;
        for index in 0..count {
            let bit = byte >> if low_first { index } else { 7 - index } & 1 == 1;
            for leading in [true, false] {
                if writes && leading != writes_late {
                    self.set_pin(DATA_OUT, bit);
                }
                self.now_ns += half_ns;
                if reads && leading == reads_early {
                    let high = if self.engine.loopback { self.engine.levels & DATA_OUT } else { self.sample(DATA_IN) };
                    let high = u8::from(high != 0);
                    received = if low_first { received >> 1 | high << 7 } else { received << 1 | high };
                }
                self.set_pin(CLOCK, leading != rests_high);
            }
            if self.engine.three_phase {
                self.now_ns += half_ns;
            }
        }
        if reads {
            self.replies.push_back(received);
        }
    }

    /// Does the same as the loop in [`shift`](Self::shift) in fewer steps, where it can. Says whether it did.
    #[inline]
    fn shift_as_burst(&mut self, byte: u8, count: u8, half_ns: u64) -> bool {
        let (engine, [board]) = (&mut self.engine, &mut self.boards[..]) else { return false };
        let period_ns = half_ns * if engine.three_phase { 3 } else { 2 };
        let on_the_wire = if engine.outputs & DATA_OUT == 0 { 0xFF } else { byte };
        let burst = Burst { start_ns: self.now_ns, half_ns, period_ns, byte: on_the_wire, count };
        let last_bit = if (Burst { byte, ..burst }).last_bit() { DATA_OUT } else { 0 };
        let after = Engine { levels: engine.levels & !DATA_OUT | last_bit | CLOCK, ..*engine };
        if engine.outputs & CLOCK == 0 || !board.take_burst(&burst, board.map.drive(after.own_levels(), after.driven()))
        {
            return false;
        }
        // The last falling edge completes the byte, so it goes the usual way.
        (engine.levels, self.now_ns) = (after.levels, burst.end_ns() + half_ns);
        self.set_pin(CLOCK, false);
        self.now_ns += period_ns - 2 * half_ns;
        true
    }

    #[inline]
    fn set_pin(&mut self, pin: u16, high: bool) {
        if (self.engine.levels & pin != 0) != high {
            self.engine.levels ^= pin;
            self.apply();
        }
    }

    /// Always inlined, as reading the engine's pins back from memory just after a change stalls the processor.
    #[inline(always)]
    fn apply(&mut self) {
        self.drive_boards(self.engine.own_levels(), self.engine.driven());
    }

    fn drive_boards(&mut self, levels: u16, driven: u16) {
        for board in &mut self.boards {
            board.drive(self.now_ns, board.map.drive(levels, driven));
        }
    }

    /// The levels on the adapter's pins.
    pub fn pin_levels(&self) -> u16 {
        let mut levels = self.engine.own_levels() & !(self.grounded & !self.engine.outputs);
        for board in self.boards.iter().filter(|board| board.reply.levels != u32::MAX) {
            levels &= !board.map.pins(!board.reply.levels);
        }
        if self.boards.iter().any(|board| board.wiring.bus().uses_i2c()) && levels & DATA_OUT == 0 {
            levels &= !DATA_IN;
        }
        levels
    }

    fn sample(&mut self, pins: u16) -> u16 {
        for board in &mut self.boards {
            board.sample(self.now_ns, board.map.signals(pins));
        }
        self.pin_levels() & pins
    }
}
