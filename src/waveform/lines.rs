//! A text file as lines of bounded length, whatever its encoding and line ends.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::limits;
use super::refusal::{refuse_at, unreadable};
use crate::{Error, Result};

/// Byte-order marks, which joining files leaves in mid-text, and the end-of-file mark of DOS.
const INVISIBLE_MARKS: [char; 2] = ['\u{feff}', '\u{1a}'];

pub struct Lines<'a> {
    path: &'a Path,
    reader: BufReader<DecodeReaderBytes<File, Vec<u8>>>,
    bytes: Vec<u8>,
    text: String,
    number: u64,
    bytes_read: usize,
    after_carriage_return: bool,
}

impl<'a> Lines<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let reader = BufReader::new(open_decoded(path).map_err(|cause| unreadable(path, cause))?);
        let (bytes, text) = Default::default();
        Ok(Lines { path, reader, bytes, text, number: 0, bytes_read: 0, after_carriage_return: false })
    }

    /// Moves to the next line; false at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        self.text.clear();
        if !self.read_line_bytes()? {
            return Ok(false);
        }
        self.number += 1;
        self.bytes_read = self.bytes_read.saturating_add(self.bytes.len());
        if self.bytes.contains(&0) {
            return Err(self.refuse("this is binary data or UTF-32; save it as sigrok .sr, or as VCD or CSV in UTF-8"));
        }
        match str::from_utf8(&self.bytes) {
            Ok(text) => self.text.push_str(text.trim_matches(INVISIBLE_MARKS)),
            // Only names and comments go beyond ASCII, so the wrong code page cannot change a sample.
            Err(_) => self.text.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0),
        }
        Ok(true)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Counts from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn past_header_limit(&self) -> bool {
        self.number > limits::HEADER_LINES || self.bytes_read > limits::HEADER_BYTES
    }

    /// For readers that keep what they read before the first sample.
    pub fn check_header_limit(&self) -> Result<()> {
        if !self.past_header_limit() {
            return Ok(());
        }
        Err(self.refuse(format!(
            "no samples begin within {} lines or {} bytes; export only the display's channels, as .sr, VCD or CSV",
            limits::HEADER_LINES,
            limits::HEADER_BYTES
        )))
    }

    pub fn refuse(&self, reason: impl Display) -> Error {
        self.refuse_line(self.number.max(1), reason)
    }

    pub fn refuse_line(&self, number: u64, reason: impl Display) -> Error {
        refuse_at(self.path, format_args!("line {number}"), reason)
    }

    fn read_line_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        loop {
            let buffered = self.reader.fill_buf().map_err(|cause| unreadable(self.path, cause))?;
            if buffered.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && buffered[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let line_end = memchr::memchr2(b'\r', b'\n', buffered);
            let length = line_end.unwrap_or(buffered.len());
            self.bytes.extend_from_slice(&buffered[..length]);
            self.after_carriage_return = buffered.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(line_end.is_some()));
            if self.bytes.len() > limits::LINE_BYTES {
                let reason = format!("the line is over {} bytes long; export as .sr, VCD or CSV", limits::LINE_BYTES);
                return Err(self.refuse_line(self.number + 1, reason));
            }
            if line_end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Turns UTF-16 into UTF-8 and passes other bytes through.
fn open_decoded(path: &Path) -> io::Result<DecodeReaderBytes<File, Vec<u8>>> {
    let mut file = File::open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(512).read_to_end(&mut start)?;
    file.rewind()?;
    let encoding = unmarked_utf16(&start);
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .bom_override(true)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(file))
}

/// Text that is mostly ASCII has a zero in most of its UTF-16 units, and always on the same side.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let mostly_zero = |side| start.chunks_exact(2).filter(|unit| unit[side] == 0).count() > start.len() / 4;
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::waveform::testing::{assert_refused, file_with};

    fn lines_of(bytes: &[u8]) -> Vec<String> {
        let file = file_with(bytes);
        let mut lines = Lines::open(file.path()).unwrap();
        std::iter::from_fn(|| lines.advance().unwrap().then(|| lines.text().to_owned())).collect()
    }

    #[test]
    fn encodings_give_the_same_text() {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        for text in ["Time [µs]\r\n0", "\u{feff}Time [µs]\r\n0"] {
            for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
                assert_eq!(lines_of(&bytes), ["Time [µs]", "0"]);
            }
        }
        assert_eq!(lines_of(b"Time [\xb5s]\n0\x1a"), ["Time [µs]", "0"]);
    }

    #[test]
    fn every_line_end_counts_once() {
        assert_eq!(lines_of(b"a\rb\r\n\r\nc\n\nd"), ["a", "b", "", "c", "", "d"]);
        // An odd length puts CR and LF on either side of some buffer boundary.
        assert_eq!(lines_of("a\r\n".repeat(20_000).as_bytes()), ["a"; 20_000]);
    }

    #[test]
    fn a_line_may_reach_the_limit_but_not_pass_it() {
        assert_eq!(lines_of(&vec![b'a'; 1 << 20])[0].len(), 1 << 20);
        assert_refused(format!("\n{}", "a".repeat((1 << 20) + 1)), &["line 2", "1048576 bytes"]);
    }

    #[test]
    fn binary_data_is_refused() {
        assert_refused(b"<SALEAE>\0\0\0\0\0\0\0\0", &["line 1", "binary"]);
    }
}
