//! Where levels come from.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;

use crate::error::Result;
use crate::waveform::{Analyser, Inflow, Inlet, SampleRate, Stream};

/// Enough to keep the reader busy, and little enough that a long stream takes no more memory than a short one.
const WAITING_BLOCKS: usize = 4;

/// What a [`Listener`](crate::Listener) follows.
pub struct Source(pub(super) Kind);

pub(super) enum Kind {
    File(PathBuf),
    Flowing(Flow),
}

/// What can be read only once.
pub(super) enum Flow {
    Text { name: PathBuf, inflow: Inflow, is_recorded: bool },
    Analyser(String),
}

impl Source {
    /// An analyser that `sigrok-cli` drives, as in `sigrok://fx2lafw?samplerate=24M&channels=D0=SCL,D1=SDA`.
    pub fn analyser(url: &str) -> Source {
        Source(Kind::Flowing(Flow::Analyser(url.to_owned())))
    }

    /// VCD or CSV as it arrives. A thread reads it, and ends with the stream or with the first read after closing.
    pub fn stream(reader: impl Read + Send + 'static) -> Source {
        let (inlet, source) = Source::fed("the stream".into(), false);
        inlet.pump(|| Ok(reader));
        source
    }

    /// A file of any format that [`replay`](crate::replay) reads, or a named pipe.
    pub fn path(path: impl Into<PathBuf>) -> Source {
        let path = path.into();
        if fs::metadata(&path).ok().is_none_or(|found| found.is_file() || found.is_dir()) {
            return Source(Kind::File(path));
        }
        let (inlet, source) = Source::fed(path.clone(), false);
        inlet.pump(|| File::open(path));
        source
    }

    /// A stream whose bytes the caller supplies. One that `is_recorded` is all there already.
    pub(crate) fn fed(name: PathBuf, is_recorded: bool) -> (Inlet, Source) {
        let (inlet, inflow) = Inflow::new(WAITING_BLOCKS);
        (inlet, Source(Kind::Flowing(Flow::Text { name, inflow, is_recorded })))
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Source({:?})", self.name())
    }
}

impl Source {
    /// For messages.
    pub(super) fn name(&self) -> PathBuf {
        match &self.0 {
            Kind::File(name) | Kind::Flowing(Flow::Text { name, .. }) => name.clone(),
            Kind::Flowing(Flow::Analyser(url)) => url.into(),
        }
    }
}

impl Flow {
    /// Waits for the header. If it must be `prompt`, a pause in a live stream ends a sample.
    pub fn open(
        self,
        rate: Option<SampleRate>,
        prompt: bool,
        interrupted: impl Fn() -> bool + Send + 'static,
    ) -> Result<Stream> {
        match self {
            Flow::Text { name, inflow, is_recorded } => {
                Stream::of_text(&name, inflow.until(interrupted), rate, prompt && !is_recorded)
            }
            Flow::Analyser(url) => Stream::of_analyser(&Analyser::parse(&url, rate)?, interrupted),
        }
    }
}
