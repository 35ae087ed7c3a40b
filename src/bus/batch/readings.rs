//! What a batch reads, and where that is among the adapter's replies.

use super::elapsed::Elapsed;

/// A byte read from the module or a pin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub byte: u8,
    /// It answers an [`Op::CheckBusy`](crate::bus::Op::CheckBusy).
    pub is_check: bool,
    /// From the last write to its first bit, if they were in one batch.
    pub after_write: Option<Elapsed>,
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
pub(super) struct Source {
    pub reading: usize,
    pub bit: u8,
    pub reply: usize,
    pub reply_bit: u8,
}

/// The replies that the adapter will owe.
#[derive(Default)]
pub(super) struct Replies {
    pub count: usize,
    pub readings: Vec<Reading>,
    pub sources: Vec<Source>,
    pub acknowledges: Vec<usize>,
}
