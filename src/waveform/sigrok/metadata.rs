//! The INI text that describes a sigrok session's samples.

use std::collections::BTreeMap;

use crate::waveform::limits;
use crate::waveform::refusal::{EXPORT_AGAIN, quoted, too_many_channels};
use crate::waveform::time::SampleRate;

const NO_LOGIC: &str = "the session has no logic channels; record the display's signals on digital inputs";

pub struct Metadata {
    /// The name of the member that holds the samples, or what the chunks' names start with.
    pub capture_file: String,
    pub rate: Option<SampleRate>,
    pub sample_bytes: usize,
    /// The enabled probes' names, by their bit in a sample.
    pub probes: BTreeMap<usize, String>,
}

impl Metadata {
    /// The error is the reason for refusing the file.
    pub fn parse(text: &str) -> Result<Metadata, String> {
        let (mut capture_file, mut rate, mut sample_bytes, mut probes) = (None, None, None, BTreeMap::new());
        for (key, value) in text.lines().filter_map(|line| line.split_once('=')) {
            let (key, value) = (key.trim(), value.trim());
            let invalid = || format!("{key} cannot be {}; {EXPORT_AGAIN}", quoted(value));
            match key {
                "capturefile" if capture_file.is_some() => {
                    return Err("the session holds more than one device; save only the display's".into());
                }
                "capturefile" => capture_file = Some(value.to_owned()),
                // This is how sigrok says that it does not know.
                "samplerate" if value == "0 Hz" => {}
                "samplerate" => rate = Some(SampleRate::parse(value).ok_or_else(invalid)?),
                "unitsize" => sample_bytes = Some(value.parse().ok().filter(|&bytes| bytes > 0).ok_or_else(invalid)?),
                _ => probes.extend(probe_bit(key).map(|bit| (bit, unescape(value)))),
            }
        }
        let capture_file = capture_file.filter(|_| !probes.is_empty()).ok_or(NO_LOGIC)?;
        let sample_bytes: usize = sample_bytes.ok_or_else(|| format!("unitsize is missing; {EXPORT_AGAIN}"))?;
        if sample_bytes > limits::CHANNELS / 8 {
            return Err(too_many_channels());
        }
        if let Some(bit) = probes.keys().find(|&&bit| bit >= 8 * sample_bytes) {
            return Err(format!("probe{} does not fit in unitsize {sample_bytes}; {EXPORT_AGAIN}", bit + 1));
        }
        Ok(Metadata { capture_file, rate, sample_bytes, probes })
    }
}

fn probe_bit(key: &str) -> Option<usize> {
    key.strip_prefix("probe")?.parse::<usize>().ok()?.checked_sub(1)
}

/// GLib's key files escape backslashes and leading spaces.
fn unescape(value: &str) -> String {
    value.split(r"\\").map(|part| part.replace(r"\s", " ")).collect::<Vec<_>>().join(r"\")
}
