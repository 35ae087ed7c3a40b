//! Splits a VCD's header into words and commands.
//!
//! The `vcd` crate's parser has no bound on a word or comment, and refuses names with spaces, which sigrok writes,
//! and VHDL's levels.

use std::ops::Range;

use crate::Result;
use crate::waveform::limits;
use crate::waveform::lines::{Lines, Position};
use crate::waveform::refusal::{EXPORT_AGAIN, quoted};

pub struct Words<'a> {
    pub lines: &'a mut Lines,
    /// Where the current word lies in the current line.
    span: Range<usize>,
}

impl<'a> Words<'a> {
    /// Starts with the line that `lines` is on.
    pub fn new(lines: &'a mut Lines) -> Self {
        Words { lines, span: 0..0 }
    }

    /// Moves to the next word; false at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        while !self.advance_within_line() {
            self.span = 0..0;
            if !self.lines.advance()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn word(&self) -> &str {
        &self.lines.text()[self.span.clone()]
    }

    /// The text between the current word and the next `$end`, without the space around it.
    pub fn command_text(&mut self) -> Result<String> {
        let (keyword, first_line) = (quoted(self.word()), self.lines.number());
        let mut text = String::new();
        while text.len() <= limits::HEADER_BYTES {
            let start = self.span.end;
            while self.advance_within_line() {
                if self.word() == "$end" {
                    text.push_str(&self.lines.text()[start..self.span.start]);
                    return Ok(text.trim().to_owned());
                }
            }
            text.extend([&self.lines.text()[start..], "\n"]);
            self.span = 0..0;
            if !self.lines.advance()? {
                break;
            }
        }
        let reason = format!("{keyword} has no $end within {} bytes; {EXPORT_AGAIN}", limits::HEADER_BYTES);
        Err(self.lines.refuse_line(first_line, reason))
    }

    /// Leaves the lines just after the current word.
    pub fn finish(self) -> Position {
        self.lines.step_back(self.span.end)
    }

    fn advance_within_line(&mut self) -> bool {
        let line = self.lines.text();
        let rest = line[self.span.end..].trim_start();
        let start = line.len() - rest.len();
        self.span = start..start + rest.find(char::is_whitespace).unwrap_or(rest.len());
        !rest.is_empty()
    }
}
