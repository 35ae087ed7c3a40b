//! A file of any format, which can be read again and again.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::changes::{Changes, Visit};
use super::lines::Lines;
use super::refusal::{refuse, unreadable};
use super::sigrok::Session;
use super::summary::{Probe, Summary};
use super::text::{Extent, Text};
use super::time::SampleRate;
use crate::error::Result;

#[derive(Debug)]
pub struct WaveFile {
    path: PathBuf,
    pub summary: Summary,
    format: Format,
}

#[derive(Debug)]
enum Format {
    Sigrok(Session),
    Text(Box<Text>),
}

impl WaveFile {
    /// Tells the format from the content. A text file is checked from end to end.
    pub fn open(path: &Path, given_rate: Option<SampleRate>) -> Result<WaveFile> {
        // A pipe could be read only once, and opening one may block.
        if !fs::metadata(path).map_err(|cause| unreadable(path, cause))?.is_file() {
            return Err(refuse(path, "this is not a regular file; save the recording and give that file's path"));
        }
        let (format, summary) = if is_zip(path).map_err(|cause| unreadable(path, cause))? {
            Session::open(path, given_rate).map(|(session, summary)| (Format::Sigrok(session), summary))?
        } else {
            let (text, summary) = Text::open(&mut Lines::open(path)?, given_rate, Extent::Whole)?;
            (Format::Text(Box::new(text)), summary)
        };
        Ok(WaveFile { path: path.to_owned(), summary, format })
    }

    /// Gives `visit` the first sample, at time 0, and then each change on the `probes`, which are at most 64.
    pub fn read(&self, probes: &[Probe], visit: Visit<'_>) -> Result<()> {
        match &self.format {
            Format::Sigrok(session) => session.read(&self.path, probes, visit),
            Format::Text(text) => {
                let mut lines = Lines::open(&self.path)?;
                lines.seek(text.start)?;
                text.read(&mut lines, probes, &mut Changes::new(visit))
            }
        }
    }
}

fn is_zip(path: &Path) -> io::Result<bool> {
    let mut signature = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut signature)?;
    Ok(signature == b"PK\x03\x04")
}
