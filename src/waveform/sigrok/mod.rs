//! Reads sigrok sessions (`.sr`): a zip of metadata and raw little-endian samples.

mod archive;
mod metadata;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::archive::{Archive, refuse_member};
use self::metadata::Metadata;
use super::changes::{Summary, Visit};
use super::refusal::{EXPORT_AGAIN, refuse};
use super::time::SampleRate;
use crate::Result;

#[derive(Debug)]
pub struct Session {
    chunk_names: Vec<String>,
    rate: SampleRate,
    sample_bytes: usize,
    /// Each channel's bit in a sample. Disabled probes leave gaps.
    probe_bits: Vec<usize>,
}

impl Session {
    pub fn open(path: &Path, given_rate: Option<SampleRate>) -> Result<(Session, Summary)> {
        let mut archive = Archive::open(path)?;
        let Metadata { capture_file, rate, sample_bytes, probes } =
            Metadata::parse(&archive.metadata_text()?).map_err(|reason| refuse_member(path, "metadata", reason))?;
        let rate = (rate.or(given_rate))
            .ok_or_else(|| refuse_member(path, "metadata", "no sample rate is stated; pass sample_rate, in Hz"))?;
        let chunk_names = archive.chunk_names(&capture_file)?;
        let total_bytes = archive.unpacked_bytes(&chunk_names)?;
        if total_bytes == 0 || total_bytes % sample_bytes as u64 != 0 {
            let reason = format!("the data ends before a whole sample; {EXPORT_AGAIN}");
            return Err(refuse_member(path, &chunk_names[chunk_names.len() - 1], reason));
        }
        let (probe_bits, channels) = probes.into_iter().unzip();
        let summary = Summary { channels, resolution_ns: rate.resolution_ns(), comment: String::new() };
        Ok((Session { chunk_names, rate, sample_bytes, probe_bits }, summary))
    }

    pub fn read(&self, path: &Path, mask: u64, visit: Visit) -> Result<()> {
        let probes = ProbeMap::new(&self.probe_bits, mask);
        let mut finder = EdgeFinder::new(self.sample_bytes, probes.sample_mask);
        let too_long = || refuse(path, "the recording lasts more than 584 years; check its sample rate");
        let mut archive = Archive::open(path)?;
        for name in &self.chunk_names {
            archive.unpack(name, &mut |block| {
                finder.feed(block, |index, sample| {
                    visit(self.rate.time_ns(index).ok_or_else(too_long)?, probes.levels(sample))
                })
            })?;
        }
        Ok(())
    }
}

/// Moves the wanted probes' bits to their channels' places.
struct ProbeMap {
    sample_mask: u64,
    /// Probes that lie side by side move together, and most sessions have one such run.
    runs: Vec<ProbeRun>,
}

struct ProbeRun {
    sample_mask: u64,
    disabled_probes_below: usize,
}

impl ProbeMap {
    fn new(probe_bits: &[usize], channel_mask: u64) -> ProbeMap {
        let mut runs = Vec::<ProbeRun>::new();
        for (channel, &bit) in probe_bits.iter().enumerate().filter(|(channel, _)| channel_mask >> channel & 1 == 1) {
            match runs.last_mut() {
                Some(run) if run.disabled_probes_below == bit - channel => run.sample_mask |= 1 << bit,
                _ => runs.push(ProbeRun { sample_mask: 1 << bit, disabled_probes_below: bit - channel }),
            }
        }
        ProbeMap { sample_mask: runs.iter().map(|run| run.sample_mask).sum(), runs }
    }

    fn levels(&self, sample: u64) -> u64 {
        self.runs.iter().map(|run| (sample & run.sample_mask) >> run.disabled_probes_below).sum()
    }
}

/// Finds the samples that differ from the one before, in blocks that may split a sample.
struct EdgeFinder {
    sample_bytes: usize,
    sample_mask: u64,
    unread: Vec<u8>,
    next_index: u64,
    previous: Option<u64>,
}

impl EdgeFinder {
    fn new(sample_bytes: usize, sample_mask: u64) -> EdgeFinder {
        EdgeFinder { sample_bytes, sample_mask, unread: Vec::new(), next_index: 0, previous: None }
    }

    fn feed(&mut self, block: &[u8], mut found: impl FnMut(u64, u64) -> Result<()>) -> Result<()> {
        self.unread.extend_from_slice(block);
        let (length, sample_count) = (self.unread.len(), self.unread.len() / self.sample_bytes);
        // With padding, one 8-byte load serves every sample size; the mask drops the excess.
        self.unread.extend([0; 8]);
        for offset in 0..sample_count {
            let word = self.unread[offset * self.sample_bytes..].first_chunk().expect("padded to 8 bytes");
            let sample = u64::from_le_bytes(*word) & self.sample_mask;
            if self.previous != Some(sample) {
                self.previous = Some(sample);
                found(self.next_index + offset as u64, sample)?;
            }
        }
        self.next_index += sample_count as u64;
        self.unread.truncate(length);
        self.unread.drain(..sample_count * self.sample_bytes);
        Ok(())
    }
}
