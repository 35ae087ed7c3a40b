//! A run of MPSSE commands that goes out in one USB write, with its own clock for waits.

use std::mem::take;

use ftdi_mpsse::{ClockBitsOut, MpsseCmdBuilder};

use crate::module::Pin;

/// No time is specified for an MPSSE command. These bound what people have seen.
pub(super) const FASTEST_COMMAND_NS: u64 = 50;
const SLOWEST_COMMAND_NS: u64 = 650;

/// The engine halts when its reply buffer fills, so the replies of a batch stay within one USB packet.
const MOST_REPLIES: usize = 500;
/// Small enough that Ctrl-C and a silent adapter are noticed soon.
const MOST_BYTES: usize = 48 * 1024;
const LONGEST_NS: u64 = 100_000_000;
/// Without the clock, a wait costs 60 bytes a microsecond, so longer ones are slept on the host.
const LONGEST_UNCLOCKED_WAIT_NS: u64 = 200_000;
/// Shorter waits lie inside a strobe or a bit, where D0 must keep its level.
const SHORTEST_FLOATING_WAIT_NS: u64 = 5000;
const D0_MARGIN_NS: u64 = 200;

const D0: u16 = 1;
const LOWER: u16 = 0x00FF;
const UPPER: u16 = 0xFF00;

// `MpsseCmdBuilder` has no methods for these.
const IDLE_CLOCKS: u8 = 0x8E;
const IDLE_CLOCK_BYTES: u8 = 0x8F;
const OPEN_DRAIN: u8 = 0x9E;

/// What the adapter has been told, carried from batch to batch.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Port {
    pub(super) levels: u16,
    pub(super) outputs: u16,
    /// Outputs that must not float during a wait.
    steady: u16,
    /// The pins of the 8-bit ports that have been written since the adapter was opened.
    written: u16,
    /// The engine's clock is 30 MHz divided by this; 0 until it is set.
    divider: u32,
    three_phase: bool,
    /// A 100 kHz device is on the I²C bus, and hears what is sent to the others too.
    pub(super) standard_mode: bool,
    /// The strictest limit that a display on these wires has put on their clock.
    pub(super) least_cycle_ns: u64,
}

/// A byte read from the module or a pin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub byte: u8,
    /// It answers an [`Op::CheckBusy`](super::Op::CheckBusy).
    pub is_check: bool,
    /// Its first bit was taken at most this long after the last write; `u64::MAX` if that was in another batch.
    pub after_write_ns: u64,
}

impl Reading {
    /// For a status read.
    pub fn is_busy(&self) -> bool {
        self.byte >= 0x80
    }

    pub fn is_failed_check(&self) -> bool {
        self.is_check && self.is_busy()
    }

    /// The bytes that were asked for, without the answers to busy checks.
    pub fn bytes(readings: &[Reading]) -> Vec<u8> {
        readings.iter().filter(|reading| !reading.is_check).map(|reading| reading.byte).collect()
    }
}

/// Where one bit of a reading is among the replies.
struct Source {
    reading: usize,
    bit: u8,
    reply: usize,
    reply_bit: u8,
}

/// A moment in a batch.
#[derive(Debug, Clone, Copy, Default)]
struct Moment {
    clocked_ns: u64,
    commands: u64,
}

pub(crate) struct Batch {
    commands: MpsseCmdBuilder,
    port: Port,
    now: Moment,
    last_write: Option<Moment>,
    /// The earliest time for the next transfer.
    ready_ns: u64,
    reply_count: usize,
    readings: Vec<Reading>,
    sources: Vec<Source>,
    acknowledges: Vec<usize>,
    sleep_ns: u64,
}

impl Batch {
    pub fn new(port: Port) -> Batch {
        Batch {
            commands: MpsseCmdBuilder::with_vec(Vec::with_capacity(4096)),
            port,
            now: Moment::default(),
            last_write: None,
            ready_ns: 0,
            reply_count: 0,
            readings: vec![],
            sources: vec![],
            acknowledges: vec![],
            sleep_ns: 0,
        }
    }

    #[inline]
    fn push(&mut self, build: impl FnOnce(MpsseCmdBuilder) -> MpsseCmdBuilder) {
        self.commands = build(take(&mut self.commands));
        self.now.commands += 1;
    }

    #[inline]
    fn push_bytes(&mut self, command: &[u8]) {
        self.commands.0.extend_from_slice(command);
        self.now.commands += 1;
    }

    /// The least time that the commands so far can take. All timing rules are met against this.
    pub(super) fn now_ns(&self) -> u64 {
        self.now.clocked_ns + self.now.commands * FASTEST_COMMAND_NS
    }

    /// The most time that the commands since `start` can take.
    fn longest_since_ns(&self, start: Moment) -> u64 {
        self.now.clocked_ns - start.clocked_ns + (self.now.commands - start.commands) * SLOWEST_COMMAND_NS
    }

    pub(super) fn is_full(&self) -> bool {
        // The margin holds the replies of any one operation.
        self.reply_room() < 32
            || self.commands.0.len() > MOST_BYTES
            || self.ready_ns.max(self.now_ns()) > LONGEST_NS
            || self.must_sleep()
    }

    pub(super) fn reply_room(&self) -> usize {
        MOST_REPLIES.saturating_sub(self.reply_count)
    }

    fn must_sleep(&self) -> bool {
        let longest_ns = if self.port.steady & D0 == 0 { LONGEST_NS } else { LONGEST_UNCLOCKED_WAIT_NS };
        self.ready_ns > self.now_ns() + longest_ns
    }

    // Pins

    /// Makes the pins in `mask` outputs, high where `high` has a bit.
    #[inline]
    pub(super) fn drive(&mut self, mask: u16, high: u16) {
        self.update(mask, (self.port.levels & !mask) | (high & mask), self.port.outputs | mask);
    }

    /// Makes the pins in `mask` inputs.
    pub(super) fn release(&mut self, mask: u16) {
        self.update(mask, self.port.levels, self.port.outputs & !mask);
    }

    pub(super) fn keep_steady(&mut self, mask: u16) {
        self.port.steady |= mask;
    }

    /// Lets go of pins that nothing uses any more.
    pub(super) fn give_up(&mut self, mask: u16) {
        self.port.steady &= !mask;
        self.release(mask);
    }

    /// Lets go of the `abandoned` pins of earlier displays. Those that are `ours` now keep their levels for attach.
    pub fn take_over(&mut self, abandoned: u16, ours: u16) {
        self.port.steady &= !abandoned;
        if abandoned & D0 != 0 {
            (self.port.standard_mode, self.port.least_cycle_ns) = (false, 0);
        }
        self.release(abandoned & !ours & self.port.outputs);
    }

    /// Ends whatever an earlier program was driving on a port that we have not written.
    pub(super) fn claim_ports(&mut self) {
        self.update(LOWER | UPPER, self.port.levels, self.port.outputs);
    }

    #[inline]
    fn update(&mut self, mask: u16, levels: u16, outputs: u16) {
        let changed = (self.port.levels ^ levels) | (self.port.outputs ^ outputs) | (mask & !self.port.written);
        (self.port.levels, self.port.outputs) = (levels, outputs);
        if changed & LOWER != 0 {
            self.write_lower();
        }
        if changed & UPPER != 0 {
            self.port.written |= UPPER;
            self.push(|commands| commands.set_gpio_upper((levels >> 8) as u8, (outputs >> 8) as u8));
        }
    }

    #[inline]
    fn write_lower(&mut self) {
        let Port { levels, outputs, .. } = self.port;
        self.port.written |= LOWER;
        self.push(|commands| commands.set_gpio_lower(levels as u8, outputs as u8));
    }

    // The engine

    /// Sets the fastest clock whose half period is at least `half_ns`, and which pins only pull low.
    pub(super) fn configure(&mut self, half_ns: u64, open_drain: u16) {
        self.push(|commands| commands.disable_adaptive_data_clocking());
        self.push(|commands| commands.disable_loopback());
        self.push(|commands| commands.disable_3phase_data_clocking());
        self.push_bytes(&[OPEN_DRAIN, open_drain as u8, (open_drain >> 8) as u8]);
        (self.port.three_phase, self.port.divider) = (false, 0);
        self.set_clock(half_ns, false);
    }

    pub(super) fn set_clock(&mut self, half_ns: u64, three_phase: bool) {
        let divider = (half_ns * 60).div_ceil(1000).clamp(1, 0x1_0000) as u32;
        if divider != self.port.divider {
            self.port.divider = divider;
            self.push(|commands| commands.set_clock(divider - 1, Some(false)));
        }
        self.set_three_phase(three_phase);
    }

    fn set_three_phase(&mut self, on: bool) {
        if on != self.port.three_phase {
            self.port.three_phase = on;
            self.push(if on {
                MpsseCmdBuilder::enable_3phase_data_clocking
            } else {
                MpsseCmdBuilder::disable_3phase_data_clocking
            });
        }
    }

    pub(super) fn halves_ns(&self, halves: u64) -> u64 {
        halves * u64::from(self.port.divider) * 1000 / 60
    }

    /// Shifts the top `count` bits of `byte` out on D1, each before a rising edge of D0, which rests low.
    pub(super) fn shift_out(&mut self, byte: u8, count: u8) {
        self.push(|commands| commands.clock_bits_out(ClockBitsOut::MsbNeg, byte, count));
        self.now.clocked_ns += self.halves_ns(u64::from(count) * if self.port.three_phase { 3 } else { 2 });
        self.port.levels = (self.port.levels & !2) | u16::from(byte >> (8 - count) & 1) << 1;
    }

    /// Appends commands built elsewhere, and returns the index of their first reply.
    pub(super) fn append(&mut self, bytes: &[u8], commands: u64, clocked_ns: u64, replies: usize) -> usize {
        self.commands.0.extend_from_slice(bytes);
        self.now.commands += commands;
        self.now.clocked_ns += clocked_ns;
        self.reply_count += replies;
        self.reply_count - replies
    }

    pub fn port(&self) -> Port {
        self.port
    }

    pub(super) fn keep_to_standard_mode(&mut self) {
        self.port.standard_mode = true;
    }

    pub(super) fn limit_clock(&mut self, least_cycle_ns: u64) {
        self.port.least_cycle_ns = self.port.least_cycle_ns.max(least_cycle_ns);
    }

    // Waits

    /// Notes that the module has just taken a write.
    pub(super) fn wrote(&mut self) {
        self.last_write = Some(self.now);
    }

    /// Keeps the next transfer from starting before `time_ns`.
    pub(super) fn busy_until(&mut self, time_ns: u64) {
        self.ready_ns = self.ready_ns.max(time_ns);
    }

    pub(super) fn busy_for(&mut self, wait_ns: u32) {
        self.busy_until(self.now_ns() + u64::from(wait_ns));
    }

    pub(super) fn extend_busy(&mut self, wait_ns: u64) {
        self.ready_ns = self.ready_ns.max(self.now_ns()) + wait_ns;
    }

    pub(super) fn wait_until_ready(&mut self) {
        self.wait_until(self.ready_ns);
    }

    pub(super) fn wait(&mut self, wait_ns: u64) {
        self.wait_until(self.now_ns() + wait_ns);
    }

    /// A wait inside a bit, in which D0 keeps its level however long it is.
    pub(super) fn hold(&mut self, wait_ns: u64) {
        if self.port.outputs & D0 == 0 {
            self.wait(wait_ns);
        } else {
            self.repeat_levels(wait_ns.saturating_sub(FASTEST_COMMAND_NS));
        }
    }

    /// Waits so that the next command takes effect no sooner than `time_ns`.
    #[inline]
    pub(super) fn wait_until(&mut self, time_ns: u64) {
        let remaining_ns = time_ns.saturating_sub(self.now_ns() + FASTEST_COMMAND_NS);
        if remaining_ns <= 2 * FASTEST_COMMAND_NS {
            self.repeat_levels(remaining_ns);
        } else if self.port.outputs & D0 == 0 {
            self.idle_clocks(remaining_ns);
        } else if self.port.steady & D0 != 0 || remaining_ns < SHORTEST_FLOATING_WAIT_NS {
            self.repeat_levels(remaining_ns);
        } else {
            // Idle clocks would toggle D0, so it floats high meanwhile, clear of any hold and set-up time.
            self.repeat_levels(D0_MARGIN_NS);
            self.release(D0);
            self.idle_clocks(remaining_ns - 2 * D0_MARGIN_NS);
            self.drive(D0, self.port.levels);
            self.repeat_levels(D0_MARGIN_NS);
        }
    }

    fn repeat_levels(&mut self, wait_ns: u64) {
        for _ in 0..wait_ns.div_ceil(FASTEST_COMMAND_NS) {
            self.write_lower();
        }
    }

    fn idle_clocks(&mut self, wait_ns: u64) {
        // Whether three-phase clocking stretches idle clocks is unknown.
        let three_phase = self.port.three_phase;
        self.set_three_phase(false);
        // One clock more, as the engine may not wait out the last half period.
        let mut clocks = ((wait_ns - FASTEST_COMMAND_NS) * 30).div_ceil(u64::from(self.port.divider) * 1000) + 1;
        self.now.clocked_ns += self.halves_ns(2 * (clocks - 1));
        while clocks > 8 {
            // A few clocks too many cost less than a second command.
            let bytes = ((clocks + 1) / 8).min(0x1_0000);
            self.push_bytes(&[IDLE_CLOCK_BYTES, (bytes - 1) as u8, ((bytes - 1) >> 8) as u8]);
            clocks = clocks.saturating_sub(bytes * 8);
        }
        if clocks > 0 {
            self.push_bytes(&[IDLE_CLOCKS, (clocks - 1) as u8]);
        }
        self.set_three_phase(three_phase);
    }

    // Replies

    /// Starts a byte, whose bits come from the samples and replies added next.
    pub(super) fn begin_reading(&mut self, is_check: bool) {
        self.readings.push(Reading { byte: 0, is_check, after_write_ns: 0 });
    }

    /// Reads pins now, each as a bit of the current reading.
    pub(super) fn sample(&mut self, bits: &[(u8, Pin)]) {
        for port in [LOWER, UPPER] {
            let on_port = bits.iter().filter(|(_, pin)| pin.mask() & port != 0);
            if on_port.clone().next().is_some() {
                self.push(if port == LOWER { MpsseCmdBuilder::gpio_lower } else { MpsseCmdBuilder::gpio_upper });
                self.reply_count += 1;
                self.take_bits(self.reply_count - 1, on_port.map(|&(bit, pin)| (bit, pin.index() % 8)));
            }
        }
    }

    /// Fills bits of the current reading from a reply: pairs of the reading's bit and the reply's.
    pub(super) fn take_bits(&mut self, reply: usize, bits: impl Iterator<Item = (u8, u8)>) {
        let reading = self.readings.len() - 1;
        if self.sources.last().is_none_or(|source| source.reading != reading) {
            self.readings[reading].after_write_ns =
                self.last_write.map_or(u64::MAX, |write| self.longest_since_ns(write));
        }
        self.sources.extend(bits.map(|(bit, reply_bit)| Source { reading, bit, reply, reply_bit }));
    }

    pub(super) fn expect_acknowledges(&mut self, replies: std::ops::Range<usize>) {
        self.acknowledges.extend(replies);
    }

    // Sending

    /// Waits for the module, then adds a read whose reply proves that everything before it ran.
    pub fn finish(&mut self) {
        if self.must_sleep() {
            self.sleep_ns = self.ready_ns - self.now_ns();
        } else {
            self.wait_until_ready();
        }
        self.push(MpsseCmdBuilder::gpio_lower);
        self.push(MpsseCmdBuilder::send_immediate);
        self.reply_count += 1;
    }

    pub fn bytes(&self) -> &[u8] {
        self.commands.as_slice()
    }

    /// The most time that it can take to run, with room for a three-phase clock or a rounded one.
    pub fn longest_ns(&self) -> u64 {
        self.longest_since_ns(Moment::default()) * 3 / 2
    }

    pub fn reply_count(&self) -> usize {
        self.reply_count
    }

    /// The part of the last wait that the host has to sleep.
    pub fn sleep_ns(&self) -> u64 {
        self.sleep_ns
    }

    /// The bytes that were read, or `None` if an I²C byte went unacknowledged.
    pub fn decode(mut self, replies: &[u8]) -> Option<Vec<Reading>> {
        for source in &self.sources {
            self.readings[source.reading].byte |= (replies[source.reply] >> source.reply_bit & 1) << source.bit;
        }
        self.acknowledges.iter().all(|&reply| replies[reply] & 1 == 0).then_some(self.readings)
    }
}
