//! One interface to the three file formats.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::changes::Summary;
use super::refusal::{refuse, unreadable};
use super::time::SampleRate;
use super::{csv, sigrok, vcd};
use crate::{Error, Result};

/// A logic-analyser file: sigrok `.sr`, VCD or CSV. The samples stay on disk, so its length does not matter.
#[derive(Debug)]
pub struct Recording {
    path: PathBuf,
    summary: Summary,
    format: Format,
}

#[derive(Debug)]
enum Format {
    Sigrok(sigrok::Session),
    Vcd,
    Csv(csv::Table),
}

impl Recording {
    /// Opens a file, telling its format from its content. A text file is checked from end to end.
    ///
    /// `sample_rate_hz` applies to a file that states no rate of its own.
    pub fn open(path: &Path, sample_rate_hz: Option<f64>) -> Result<Recording> {
        let given_rate = sample_rate_hz.map(checked_rate).transpose()?;
        // A pipe could be read only once, and opening one may block.
        if !fs::metadata(path).map_err(|cause| unreadable(path, cause))?.is_file() {
            return Err(refuse(path, "this is not a regular file; save the recording and give that file's path"));
        }
        let (format, summary) = if is_zip(path).map_err(|cause| unreadable(path, cause))? {
            let (session, summary) = sigrok::Session::open(path, given_rate)?;
            (Format::Sigrok(session), summary)
        } else if vcd::is_vcd(path)? {
            (Format::Vcd, vcd::summarise(path, given_rate)?)
        } else {
            let (table, summary) = csv::Table::open(path, given_rate)?;
            (Format::Csv(table), summary)
        };
        Ok(Recording { path: path.to_owned(), summary, format })
    }

    /// The logic channels' names as written, at most 64. A VCD vector `data[7:0]` becomes `data7` to `data0`.
    pub fn channels(&self) -> &[String] {
        &self.summary.channels
    }

    /// How far an edge may lie from its recorded time: the sample period, rounded up.
    pub fn resolution_ns(&self) -> u64 {
        self.summary.resolution_ns
    }

    /// The `$comment` text in a VCD's header. Empty for the other formats.
    pub fn comment(&self) -> &str {
        &self.summary.comment
    }

    /// Calls `visit(time_ns, levels)` for the first sample, at time 0, and then whenever a channel in `mask` changes.
    ///
    /// Bit n is channel n, and bits outside `mask` are 0. Times never fall. An error from `visit` ends the read.
    pub fn read(&self, mask: u64, visit: &mut dyn FnMut(u64, u64) -> Result<()>) -> Result<()> {
        match &self.format {
            Format::Sigrok(session) => session.read(&self.path, mask, visit),
            Format::Vcd => vcd::read(&self.path, mask, visit),
            Format::Csv(table) => table.read(&self.path, mask, visit),
        }
    }
}

fn checked_rate(hz: f64) -> Result<SampleRate> {
    SampleRate::from_hz(hz).ok_or_else(|| Error::InvalidArgument(format!("sample_rate must be 1 to 1e12 Hz, not {hz}")))
}

fn is_zip(path: &Path) -> io::Result<bool> {
    let mut signature = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut signature)?;
    Ok(signature == b"PK\x03\x04")
}

#[cfg(test)]
mod tests {
    use super::*;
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
