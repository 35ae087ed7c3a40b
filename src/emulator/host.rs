//! A host that moves a module's lines itself, with no adapter.

use super::board::Board;
use super::ft232h::Bench;
use super::harness::Drive;
use crate::module::{Bus, Line};

pub(super) const DATA: u32 = 0xFF;
const I2C: u32 = Line::Scl.bit() | Line::Sda.bit();

pub(super) struct Host<'a> {
    bench: &'a mut Bench,
    index: usize,
    /// Whether the next step happens at the present time, legal or not.
    timed: bool,
}

/// `host` with one line driven, or for `None` floating high.
pub(super) fn with(host: Drive, signal: Line, level: Option<bool>) -> Drive {
    let put = |bits: u32, set: bool| if set { bits | signal.bit() } else { bits & !signal.bit() };
    Drive { levels: put(host.levels, level != Some(false)), driven: put(host.driven, level.is_some()) }
}

/// Whether `host` asks a parallel bus for a read.
pub(super) fn reads(bus: Bus, host: Drive) -> bool {
    if bus.is_intel() { host.levels & Line::E.bit() == 0 } else { host.levels & Line::Rw.bit() != 0 }
}

/// The lines of a module that shares only SCL and SDA with `host`.
fn on_the_same_bus(board: &Board, host: Drive) -> Drive {
    let share = |own: u32, shared: u32| (own & !I2C) | (shared & I2C);
    Drive { levels: share(board.host.levels, host.levels), driven: share(board.host.driven, host.driven) }
}

impl<'a> Host<'a> {
    pub fn new(bench: &'a mut Bench, index: usize) -> Host<'a> {
        Host { timed: std::mem::take(&mut bench.timed), bench, index }
    }

    pub fn board_mut(&mut self) -> &mut Board {
        &mut self.bench.boards[self.index]
    }

    /// The other modules on this one's I²C bus.
    pub fn neighbours(&self) -> impl Iterator<Item = &Board> {
        let on_i2c = |board: &Board| board.wiring.bus().uses_i2c();
        let boards = self.bench.boards.iter().enumerate();
        let shared = on_i2c(&self.bench.boards[self.index]);
        boards.filter(move |&(index, board)| shared && index != self.index && on_i2c(board)).map(|(_, board)| board)
    }

    /// Makes the next step come exactly `delay_ns` from now, or for `None` as soon as it is legal.
    pub fn after(&mut self, delay_ns: Option<u64>) -> &mut Self {
        self.timed = delay_ns.is_some();
        if let Some(delay_ns) = delay_ns {
            self.bench.advance(delay_ns);
            self.bench.timed = false;
        }
        self
    }

    /// The time of the next step, which is `legal_ns` unless the step is timed.
    pub fn step_ns(&mut self, legal_ns: impl FnOnce(&Self, u64) -> u64) -> u64 {
        if !std::mem::take(&mut self.timed) {
            self.bench.now_ns = legal_ns(self, self.bench.now_ns);
        }
        self.bench.now_ns
    }

    pub fn board(&self) -> &Board {
        &self.bench.boards[self.index]
    }

    pub fn change_to(&mut self, host: Drive) {
        // Never at the same instant as the last change, so that a trace keeps their order.
        let time_ns = self.step_ns(|this, now_ns| {
            let others =
                this.neighbours().map(|board| board.earliest_change_ns(now_ns + 1, on_the_same_bus(board, host)));
            others.fold(this.board().earliest_change_ns(now_ns + 1, host), u64::max)
        });
        let shared = self.board().wiring.bus().uses_i2c();
        for (index, board) in self.bench.boards.iter_mut().enumerate() {
            if index == self.index {
                board.drive(time_ns, host);
            } else if shared && board.wiring.bus().uses_i2c() {
                board.drive(time_ns, on_the_same_bus(board, host));
            }
        }
    }

    /// Drives a line, or for `None` lets it float high.
    pub fn set(&mut self, signal: Line, level: Option<bool>) {
        let before = self.board().host;
        match with(before, signal, level) {
            // Another module's host may have left the shared lines otherwise.
            same if same == before && self.bench.boards.len() == 1 => {}
            changed => self.change_to(changed),
        }
    }

    /// The levels on the lines, with every module's replies.
    pub fn wires(&self) -> u32 {
        self.neighbours().fold(self.board().wires(), |levels, board| levels & (board.reply.levels | !I2C))
    }

    /// Reads the lines in `signals`, and returns the levels of all.
    pub fn sample(&mut self, signals: u32) -> u32 {
        let time_ns = self.step_ns(|this, now_ns| this.board().port.earliest_ns(now_ns + 1, None));
        self.board_mut().sample(time_ns, signals);
        let Board { host, reply, wiring, .. } = self.board();
        // A released line keeps its level for the next write, but reads high unless the module pulls it low.
        let floating = if reads(wiring.bus(), *host) { DATA & !host.driven & reply.levels } else { 0 };
        self.wires() | floating
    }
}
