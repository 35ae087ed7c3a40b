//! A file or a stream as lines of bounded length, read a block at a time.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::changes::Changes;
use super::encoding::{Input, append_lines, without_utf16};
use super::limits;
use super::refusal::{refuse_at, unreadable};
use crate::error::{Error, Result};

const BLOCK_BYTES: usize = 64 << 10;

/// What an attempt to read more came to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Supply {
    Lines,
    /// A stream has given nothing for a moment.
    Silence,
    End,
}

/// A place in the text: a line's number, and a byte in that line.
#[derive(Debug, Clone, Copy)]
pub struct Position(pub u64, pub usize);

pub struct Lines {
    path: PathBuf,
    /// `None` once it has ended.
    input: Option<Input>,
    /// What has been read of the line after the block.
    partial: Vec<u8>,
    /// Whole lines, each with a newline.
    block: String,
    /// The current line, and where the next one starts.
    line: Range<usize>,
    next: usize,
    number: u64,
    bytes_read: usize,
    after_carriage_return: bool,
    /// Whether the text ended without a line end.
    is_unterminated: bool,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Lines> {
        Lines::new(path, Box::new(File::open(path).map_err(|cause| unreadable(path, cause))?))
    }

    /// `path` names the input in messages. A stream gives [`ErrorKind::WouldBlock`] while it is silent.
    pub fn new(path: &Path, input: Input) -> Result<Lines> {
        Ok(Lines::over(path, Some(without_utf16(input).map_err(|cause| unreadable(path, cause))?), String::new(), 0))
    }

    fn over(path: &Path, input: Option<Input>, block: String, number: u64) -> Lines {
        let (partial, line, next, bytes_read, after_carriage_return, is_unterminated) = Default::default();
        let path = path.to_owned();
        Lines { path, input, partial, block, line, next, number, bytes_read, after_carriage_return, is_unterminated }
    }

    /// Moves to the next line, and waits for it if need be; false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        while !self.advance_within_block() {
            if self.refill()? == Supply::End {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    pub fn advance_within_block(&mut self) -> bool {
        let Some(length) = memchr::memchr(b'\n', &self.block.as_bytes()[self.next..]) else { return false };
        self.line = self.next..self.next + length;
        (self.next, self.number) = (self.line.end + 1, self.number + 1);
        self.bytes_read = self.bytes_read.saturating_add(length);
        true
    }

    /// Has `read_block` take each block of lines, and hands its changes over before waiting for the next.
    ///
    /// When a live stream falls silent, `is_whole` gets what has come of the next line, and says whether the latest
    /// sample is complete.
    pub fn read_blocks(
        &mut self,
        changes: &mut Changes<'_>,
        mut read_block: impl FnMut(&mut Lines, &mut Changes<'_>) -> Result<()>,
        is_whole: impl Fn(&[u8], &mut Changes<'_>) -> bool,
    ) -> Result<()> {
        let mut supply = Supply::Lines;
        loop {
            let outcome = if supply == Supply::Lines { read_block(self, changes) } else { Ok(()) };
            if supply == Supply::End
                || (supply == Supply::Silence && changes.is_live && is_whole(&self.partial, changes))
            {
                changes.release();
            }
            changes.hand_over().and(outcome)?;
            if supply == Supply::End {
                return Ok(());
            }
            supply = self.refill()?;
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.block[self.line.clone()]
    }

    /// The lines of this block that are still to come.
    pub fn unread(&self) -> &str {
        &self.block[self.next..]
    }

    /// Moves past [`Lines::unread`], to the last line that `read_bytes` of it reach.
    pub fn skip_block(&mut self, read_bytes: usize) {
        let read = &self.unread().as_bytes()[..read_bytes];
        self.number += memchr::memchr_iter(b'\n', read).count() as u64 + u64::from(!read.ends_with(b"\n"));
        self.next += read_bytes;
    }

    /// Makes the current line, from byte `column` on, the next one again.
    pub fn step_back(&mut self, column: usize) -> Position {
        (self.next, self.number) = (self.line.start + column, self.number - 1);
        Position(self.number + 1, column)
    }

    /// Goes forward to where [`Lines::step_back`] was in the same text.
    pub fn seek(&mut self, Position(number, column): Position) -> Result<()> {
        while self.number < number && self.advance()? {}
        if self.number < number || !self.text().is_char_boundary(column) {
            return Err(self.refuse("the file has changed; open it again"));
        }
        self.step_back(column);
        Ok(())
    }

    /// A copy of the lines that have arrived and are unread, once there are `least` of them.
    pub fn preview(&mut self, least: usize) -> Result<Lines> {
        while self.unread().lines().count() < least && self.extend()? != Supply::End {}
        Ok(Lines::over(&self.path, None, self.unread().to_owned(), self.number))
    }

    /// Counts from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether nothing but white space is left. It does not wait for a silent stream.
    pub fn is_used_up(&mut self) -> bool {
        self.unread().trim().is_empty() && self.extend() == Ok(Supply::End)
    }

    /// For readers that keep what they read before the first sample.
    pub fn check_header_limit(&self) -> Result<()> {
        if self.number <= limits::HEADER_LINES && self.bytes_read <= limits::HEADER_BYTES {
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
        let reason = reason.to_string();
        let is_cut = self.is_unterminated && number == self.number && self.unread().is_empty();
        let remark = if is_cut && !reason.contains("cut short") { " (the text may be cut short here)" } else { "" };
        refuse_at(&self.path, format_args!("line {number}"), reason + remark)
    }

    fn refill(&mut self) -> Result<Supply> {
        self.block.clear();
        (self.line, self.next) = (0..0, 0);
        self.extend()
    }

    /// Adds at least one line to the block, unless the input is silent or has ended.
    fn extend(&mut self) -> Result<Supply> {
        loop {
            if std::mem::take(&mut self.after_carriage_return) {
                match self.partial.first() {
                    Some(b'\n') => drop(self.partial.remove(0)),
                    Some(_) => {}
                    None => self.after_carriage_return = true,
                }
            }
            let first_length = memchr::memchr2(b'\r', b'\n', &self.partial).unwrap_or(self.partial.len());
            let text_length = memchr::memchr(0, &self.partial).unwrap_or(self.partial.len());
            let refuse = |reason| Err(self.refuse_line(self.number + self.unread().lines().count() as u64 + 1, reason));
            if text_length < first_length {
                let remedy = "give a sigrok .sr as a file, and anything else as VCD or CSV in UTF-8";
                return refuse(format!("this is binary data or UTF-32; {remedy}"));
            } else if first_length > limits::LINE_BYTES {
                return refuse(format!(
                    "the line is over {} bytes long; export as .sr, VCD or CSV",
                    limits::LINE_BYTES
                ));
            } else if let Some(end) = memchr::memrchr2(b'\r', b'\n', &self.partial[..text_length]) {
                append_lines(&self.partial[..=end], &mut self.block);
                self.after_carriage_return = self.partial[end] == b'\r';
                self.partial.drain(..=end);
                return Ok(Supply::Lines);
            }
            match self.read_more() {
                Ok(0) if self.partial.is_empty() => return Ok(Supply::End),
                Ok(0) => {
                    self.partial.push(b'\n');
                    self.is_unterminated = true;
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(Supply::Silence),
                Err(error) if error.kind() != ErrorKind::Interrupted => return Err(unreadable(&self.path, error)),
                _ => {}
            }
        }
    }

    fn read_more(&mut self) -> io::Result<usize> {
        let Some(input) = &mut self.input else { return Ok(0) };
        let length = self.partial.len();
        self.partial.resize(length + BLOCK_BYTES, 0);
        let outcome = input.read(&mut self.partial[length..]);
        self.partial.truncate(length + outcome.as_ref().unwrap_or(&0));
        if matches!(outcome, Ok(0)) {
            self.input = None;
        }
        outcome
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
        assert_eq!(lines_of("a\r\n".repeat(80_000).as_bytes()), ["a"; 80_000]);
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
