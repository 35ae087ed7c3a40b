//! Finds the changes in raw little-endian samples, in blocks that may split a sample.

use std::path::Path;

use crate::error::Result;
use crate::waveform::changes::{Changes, Visit};
use crate::waveform::gather::Gather;
use crate::waveform::refusal::refuse;
use crate::waveform::time::SampleRate;

pub struct Samples<'a> {
    path: &'a Path,
    rate: SampleRate,
    sample_bytes: usize,
    gather: Gather,
    changes: Changes<'a>,
    unread: Vec<u8>,
    next_index: u64,
    previous: Option<u64>,
}

impl<'a> Samples<'a> {
    /// `bits` has each probe's place in a sample.
    pub fn new(
        path: &'a Path,
        rate: SampleRate,
        sample_bytes: usize,
        bits: impl Iterator<Item = usize>,
        visit: Visit<'a>,
    ) -> Self {
        let (gather, changes) = (Gather::packing(bits), Changes::new(visit));
        Samples { path, rate, sample_bytes, gather, changes, unread: Vec::new(), next_index: 0, previous: None }
    }

    pub fn feed(&mut self, block: &[u8]) -> Result<()> {
        let mut bytes = std::mem::take(&mut self.unread);
        bytes.extend_from_slice(block);
        let (length, sample_count) = (bytes.len(), bytes.len() / self.sample_bytes);
        // With padding, one 8-byte load serves every sample size; the mask drops the excess.
        bytes.extend([0; 8]);
        let (sample_bytes, mask) = (self.sample_bytes, self.gather.mask);
        let load = |offset: usize| {
            u64::from_le_bytes(*bytes[offset * sample_bytes..].first_chunk().expect("padded to 8 bytes")) & mask
        };
        let mut next = 0;
        while let Some(offset) = (next..sample_count).find(|&offset| Some(load(offset)) != self.previous) {
            (self.previous, next) = (Some(load(offset)), offset + 1);
            self.move_to(offset)?;
            self.changes.set(self.gather.apply(load(offset)));
        }
        self.changes.release();
        self.move_to(sample_count)?;
        self.next_index += sample_count as u64;
        bytes.truncate(length);
        bytes.drain(..sample_count * sample_bytes);
        self.unread = bytes;
        self.changes.hand_over()
    }

    #[inline]
    fn move_to(&mut self, offset: usize) -> Result<()> {
        let index = self.next_index + offset as u64;
        let too_long = || refuse(self.path, "the recording lasts more than 584 years; check its sample rate");
        self.changes.move_to(index.into(), self.rate.time_ns(index).ok_or_else(too_long)?);
        Ok(())
    }
}
