//! The public face of a file: all of its channels, in one word.

use std::path::Path;

use super::file::WaveFile;
use super::limits;
use super::refusal::{refuse, too_many_channels};
use super::summary::Probe;
use super::time::SampleRate;
use crate::error::Result;

/// A logic-analyser file: sigrok `.sr`, VCD or CSV. The samples stay on disk, so its length does not matter.
#[derive(Debug)]
pub struct Recording {
    file: WaveFile,
    probes: Vec<Probe>,
    names: Vec<String>,
}

impl Recording {
    /// Opens a file, telling its format from its content. A text file is checked from end to end.
    ///
    /// `sample_rate_hz` applies to a file that states no rate of its own.
    pub fn open(path: &Path, sample_rate_hz: Option<f64>) -> Result<Recording> {
        let file = WaveFile::open(path, SampleRate::given(sample_rate_hz)?)?;
        let probes: Vec<Probe> = file.summary.channels().take(limits::CHANNELS + 1).collect();
        if probes.len() > limits::CHANNELS {
            return Err(refuse(path, too_many_channels()));
        }
        let names = probes.iter().map(|&probe| file.summary.channel_name(probe)).collect();
        Ok(Recording { file, probes, names })
    }

    /// The logic channels' names as written, at most 64. A VCD vector `data[7:0]` becomes `data7` to `data0`.
    pub fn channels(&self) -> &[String] {
        &self.names
    }

    /// How far an edge may lie from its recorded time: the sample period, rounded up.
    pub fn resolution_ns(&self) -> u64 {
        self.file.summary.resolution_ns
    }

    /// The `$comment` text in a VCD's header. Empty for the other formats.
    pub fn comment(&self) -> &str {
        &self.file.summary.comment
    }

    /// Calls `visit(time_ns, levels)` for the first sample, at time 0, and then whenever a channel in `mask` changes.
    ///
    /// Bit n is channel n, and bits outside `mask` are 0. Times never fall. An error from `visit` ends the read.
    pub fn read(&self, mask: u64, visit: &mut dyn FnMut(u64, u64) -> Result<()>) -> Result<()> {
        let mut reported = None;
        self.file.read(&self.probes, &mut |batch| {
            batch.changes.iter().try_for_each(|change| match change.levels & mask {
                levels if reported.replace(levels) == Some(levels) => Ok(()),
                levels => visit(change.time_ns, levels),
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::waveform::testing::{assert_refused, file_with, zip_of};

    /// Channel a rises at 1 µs and b at 2 µs.
    fn one_recording_in_every_format() -> [Vec<u8>; 3] {
        let metadata = b"[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=a\nprobe2=b";
        let vcd = "$timescale 1us $end $var wire 1 ! a $end $var wire 1 ? b $end $enddefinitions $end #0 #1 1! #2 1?";
        let csv = "Time [us],a,b\n0,0,0\n1,1,0\n2,1,1";
        [zip_of(&[("metadata", metadata), ("logic-1-1", &[0, 1, 3])]), vcd.into(), csv.into()]
    }

    #[test]
    fn only_channels_in_the_mask_are_reported() {
        for bytes in one_recording_in_every_format() {
            let (file, mut changes) = (file_with(bytes), Vec::new());
            let mut collect = |time_ns, levels| {
                changes.push((time_ns, levels));
                Ok(())
            };
            Recording::open(file.path(), None).unwrap().read(0b10, &mut collect).unwrap();
            assert_eq!(changes, [(0, 0b00), (2000, 0b10)]);
        }
    }

    #[test]
    fn an_error_from_the_visitor_ends_the_read_unchanged() {
        for bytes in one_recording_in_every_format() {
            let (file, mut visits) = (file_with(bytes), 0);
            let outcome = Recording::open(file.path(), None).unwrap().read(u64::MAX, &mut |_, _| {
                visits += 1;
                Err(Error::Interrupted)
            });
            assert_eq!((outcome, visits), (Err(Error::Interrupted), 1));
        }
    }

    #[test]
    fn what_is_not_a_recording_is_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        let message = |path: &Path| Recording::open(path, None).unwrap_err().to_string();
        assert!(message(folder.path()).contains("not a regular file"));
        assert!(message(&folder.path().join("absent.sr")).contains("absent.sr: cannot be read"));
        assert_refused("", &["no samples"]);
        assert_refused("Dear reader,\nthis is a letter.", &["no samples"]);
    }

    #[test]
    fn an_impossible_sample_rate_is_a_bad_argument() {
        let file = file_with("a,b\n0,1");
        for hz in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert!(matches!(Recording::open(file.path(), Some(hz)), Err(Error::InvalidArgument(_))), "{hz}");
        }
    }
}
