//! A session file: a zip of metadata and raw samples.

use std::path::Path;

use super::archive::{Archive, refuse_member};
use super::metadata::Metadata;
use super::samples::Samples;
use crate::error::Result;
use crate::waveform::changes::Visit;
use crate::waveform::refusal::EXPORT_AGAIN;
use crate::waveform::summary::{Probe, Summary};
use crate::waveform::time::SampleRate;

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
            .ok_or_else(|| refuse_member(path, "metadata", "no sample rate is stated; give `sample_rate`, in Hz"))?;
        let chunk_names = archive.chunk_names(&capture_file)?;
        let total_bytes = archive.unpacked_bytes(&chunk_names)?;
        if total_bytes == 0 || total_bytes % sample_bytes as u64 != 0 {
            let reason = format!("the data ends before a whole sample; {EXPORT_AGAIN}");
            return Err(refuse_member(path, &chunk_names[chunk_names.len() - 1], reason));
        }
        let (probe_bits, channels): (_, Vec<_>) = probes.into_iter().unzip();
        let summary = Summary::of_channels(channels, rate.resolution_ns());
        Ok((Session { chunk_names, rate, sample_bytes, probe_bits }, summary))
    }

    pub fn read(&self, path: &Path, probes: &[Probe], visit: Visit<'_>) -> Result<()> {
        let bits = probes.iter().map(|probe| self.probe_bits[probe.wire]);
        let mut samples = Samples::new(path, self.rate, self.sample_bytes, bits, visit);
        let mut archive = Archive::open(path)?;
        self.chunk_names.iter().try_for_each(|name| archive.unpack(name, &mut |block| samples.feed(block)))
    }
}
