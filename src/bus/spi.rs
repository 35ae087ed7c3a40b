//! The serial ports of the WS0010 and the US2066: SPI mode 3, with frames that are not whole bytes.

use super::batch::FASTEST_COMMAND_NS;
use super::lines::Levels;
use super::{Batch, Op};
use crate::module::{Framing, Pin, Register, Signal, Wiring};

// The stricter of the two controllers: a 1 MHz clock for the US2066, and /CS times for the WS0010.
pub(super) const SHORTEST_HALF_NS: u64 = 500;
const SELECT_NS: u64 = 150;

const LONGEST_WHOLE_RUN: usize = 48;
const LONGEST_WAIT_IN_RUN_NS: u32 = 1_000_000;

struct Lines {
    sck: u16,
    mosi: u16,
    miso: Option<Pin>,
    select: u16,
    half_ns: u64,
}

impl Lines {
    fn new(wiring: &Wiring, batch: &Batch) -> Lines {
        let [sck, mosi, select] = [Signal::Sck, Signal::Mosi, Signal::Cs].map(|signal| wiring.mask(signal));
        let half_ns = SHORTEST_HALF_NS.max(batch.port.least_cycle_ns.div_ceil(2));
        Lines { sck, mosi, miso: wiring.pin(Signal::Miso), select, half_ns }
    }

    fn select(&self, batch: &mut Batch) {
        batch.wait_until_ready();
        batch.drive(self.select, 0);
        batch.wait(SELECT_NS);
    }

    fn deselect(&self, batch: &mut Batch) {
        batch.drive(self.select, self.select);
        batch.busy_until(batch.now_ns() + self.half_ns);
    }

    /// Ends a bit whose clock is low. If it is read, it becomes that bit of the current reading.
    fn rise(&self, read_as: Option<u8>, batch: &mut Batch) {
        batch.hold(self.half_ns);
        if let (Some(bit), Some(miso)) = (read_as, self.miso) {
            batch.sample(&[(bit, miso)]);
        }
        batch.drive(self.sck, self.sck);
    }

    /// Sends the low `count` bits of `bits`, the highest first, and returns just after the last rising edge.
    fn send(&self, bits: u32, count: u8, batch: &mut Batch) {
        let mut left = count;
        // The engine has no mode 3, so it shifts as in mode 0, and the last bit is made by hand to end high.
        if (self.sck, self.mosi) == (Pin::d(0).mask(), Pin::d(1).mask()) {
            batch.drive(self.sck, 0);
            while left > 1 {
                let some = (left - 1).min(8);
                batch.shift_out((bits << (32 - left) >> 24) as u8, some);
                left -= some;
            }
        }
        for bit in (0..left).rev() {
            batch.drive(self.sck | self.mosi, if bits >> bit & 1 == 1 { self.mosi } else { 0 });
            self.rise(None, batch);
            if bit > 0 {
                batch.hold(self.half_ns);
            }
        }
    }

    fn receive(&self, order: [u8; 8], batch: &mut Batch) {
        batch.begin_reading(false);
        for bit in order {
            batch.hold(self.half_ns);
            // SDI stays low, as five ones would restart the US2066's frame.
            batch.drive(self.sck | self.mosi, 0);
            self.rise(Some(bit), batch);
        }
    }
}

pub(super) fn attach(wiring: &Wiring, side: Levels, batch: &mut Batch) {
    let lines = Lines::new(wiring, batch);
    batch.keep_steady(lines.select);
    let idle = lines.select | lines.sck | lines.mosi;
    batch.drive(idle | side.mask, idle | side.high);
    batch.release(wiring.mask(Signal::Miso));
    batch.claim_ports();
    batch.configure(lines.half_ns, 0);
    if lines.select == 0 {
        // With /CS tied low, the US2066 may have counted stray ones towards the five that open a frame.
        batch.hold(lines.half_ns);
        lines.send(0, 4, batch);
    }
}

/// The bits that open a frame, and how many they are.
fn header(framing: Framing, register: Register, reading: bool) -> (u32, u8) {
    let (rs, rw) = (u32::from(register.rs()), u32::from(reading));
    match framing {
        Framing::StartByte => (0xF8 | rw << 2 | rs << 1, 8),
        // The WS0010 needs eight clocks before it replies.
        _ if reading => ((rs << 1 | rw) << 8, 10),
        _ => (rs << 1, 2),
    }
}

/// Adds one frame: a write, or a run of reads. Returns how many operations it holds, or 0 if it needs a new batch.
pub(super) fn transfer(wiring: &Wiring, framing: Framing, ops: &[Op], batch: &mut Batch) -> usize {
    let lines = Lines::new(wiring, batch);
    let low_bit_first = framing == Framing::StartByte;
    // No sheet says that the address survives a new frame in the middle of a run, so a line of the screen gets one.
    let run = ops.iter().take(LONGEST_WHOLE_RUN + 1).take_while(|&&op| op == ops[0]).count();
    let whole = run <= LONGEST_WHOLE_RUN && matches!(ops[0], Op::Read { wait_ns: ..=LONGEST_WAIT_IN_RUN_NS, .. });
    if whole && batch.reply_room() < 8 * run {
        return 0;
    }
    let mut taken = 1;
    lines.select(batch);
    match ops[0] {
        // Every byte has a frame of its own, so the module is deselected while the clock line floats in a wait.
        Op::Write { register, byte, wait_ns } => {
            let (start, start_bits) = header(framing, register, false);
            let [low_half, high_half] = [byte << 4, byte].map(|half| u32::from((half & 0xF0).reverse_bits()) << 4);
            let (payload, payload_bits) =
                if low_bit_first { (low_half << 8 | high_half, 16) } else { (byte.into(), 8) };
            lines.send(start << payload_bits | payload, start_bits + payload_bits, batch);
            batch.wrote();
            batch.busy_for(wait_ns);
        }
        Op::Read { register, wait_ns } => {
            let (start, start_bits) = header(framing, register, true);
            lines.send(start, start_bits, batch);
            // The US2066 wants a pause of unstated length before each byte.
            batch.busy_for(if low_bit_first { wait_ns } else { 0 });
            let order = if low_bit_first { [0, 1, 2, 3, 4, 5, 6, 7] } else { [7, 6, 5, 4, 3, 2, 1, 0] };
            loop {
                batch.wait_until_ready();
                lines.receive(order, batch);
                batch.busy_for(wait_ns);
                if !register.rs() || ops.get(taken) != Some(&ops[0]) || (!whole && batch.is_full()) {
                    break;
                }
                taken += 1;
            }
        }
        _ => {}
    }
    // With /CS tied low, the next frame's first edge could follow at once.
    batch.hold(if lines.select == 0 { lines.half_ns } else { SELECT_NS + FASTEST_COMMAND_NS });
    lines.deselect(batch);
    taken
}
