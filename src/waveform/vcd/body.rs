//! A VCD's timestamps and value changes.

use super::header::Header;
use super::words::Words;
use crate::waveform::changes::State;
use crate::waveform::level::Level;
use crate::waveform::refusal::{EXPORT_AGAIN, quoted};
use crate::waveform::time::{Tick, Timeline};
use crate::{Error, Result};

pub struct Body<'a> {
    words: Words<'a>,
    header: &'a Header,
    timeline: Timeline,
    /// `None` until the first timestamp or value.
    state: Option<State>,
    has_levels: bool,
    /// The value being read, least significant bit first.
    value: Vec<Level>,
}

impl<'a> Body<'a> {
    /// `words` must have just read `header`.
    pub fn new(words: Words<'a>, header: &'a Header) -> Self {
        Body {
            words,
            header,
            timeline: Timeline::new(Tick::Femtosecond),
            state: None,
            has_levels: false,
            value: Vec::new(),
        }
    }

    /// Reports the state that each timestamp leaves, in femtosecond ticks.
    pub fn read(mut self, mut report: impl FnMut(State) -> Result<()>) -> Result<()> {
        let mut has_timestamp = false;
        while self.words.advance()? {
            match self.words.word().as_bytes()[0].to_ascii_lowercase() {
                b'#' => {
                    let time_fs = self.timestamp_fs()?;
                    if !has_timestamp && time_fs < 0 {
                        // Values that come before any timestamp belong to time 0, unless the file starts earlier.
                        self.timeline = Timeline::new(Tick::Femtosecond);
                    } else {
                        self.state.map_or(Ok(()), &mut report)?;
                    }
                    self.move_to(time_fs)?;
                    has_timestamp = true;
                }
                b'$' => self.skip_command()?,
                b'r' | b's' => self.advance_to_code()?,
                b'b' => self.change_vector()?,
                _ => self.change_scalar()?,
            }
        }
        let last = self.state.filter(|_| self.has_levels);
        report(last.ok_or_else(|| self.words.lines.refuse(format!("there are no samples; {EXPORT_AGAIN}")))?)
    }

    fn timestamp_fs(&self) -> Result<i128> {
        let count = self.words.word()[1..].parse().ok();
        count.and_then(|count| self.header.timescale_fs.checked_mul(count)).ok_or_else(|| self.not_a("timestamp"))
    }

    fn move_to(&mut self, time_fs: i128) -> Result<()> {
        let time_ns = self.timeline.advance(time_fs).map_err(|reason| self.words.lines.refuse(reason))?;
        self.state = Some(State { ticks: time_fs, time_ns, levels: self.state.map_or(0, |state| state.levels) });
        Ok(())
    }

    fn skip_command(&mut self) -> Result<()> {
        match self.words.word() {
            // These only bracket ordinary value changes.
            "$dumpvars" | "$dumpall" | "$dumpon" | "$dumpoff" | "$end" => Ok(()),
            "$comment" | "$vcdclose" => self.words.command_text().map(drop),
            _ => Err(self.not_a("command that may follow $enddefinitions")),
        }
    }

    fn advance_to_code(&mut self) -> Result<()> {
        match self.words.advance()? {
            true => Ok(()),
            false => Err(self.words.lines.refuse(format!("the last value has no identifier; {EXPORT_AGAIN}"))),
        }
    }

    fn change_scalar(&mut self) -> Result<()> {
        let level = Level::from_symbol(self.words.word().as_bytes()[0]).ok_or_else(|| self.not_a("value change"))?;
        self.value.clear();
        self.value.push(level);
        if self.words.word().len() > 1 {
            return self.assign(1);
        }
        self.advance_to_code()?;
        self.assign(0)
    }

    fn change_vector(&mut self) -> Result<()> {
        let symbols = &self.words.word().as_bytes()[1..];
        self.value.clear();
        self.value.extend(symbols.iter().rev().map_while(|&symbol| Level::from_symbol(symbol)));
        if symbols.is_empty() || self.value.len() < symbols.len() {
            return Err(self.not_a("binary value"));
        }
        self.advance_to_code()?;
        self.assign(0)
    }

    /// Gives the value to the identifier at `code_offset` in the current word.
    fn assign(&mut self, code_offset: usize) -> Result<()> {
        let code = &self.words.word()[code_offset..];
        let refuse = |cause| self.words.lines.refuse(format!("identifier {} {cause}; {EXPORT_AGAIN}", quoted(code)));
        let aliases = self.header.variables.get(code).ok_or_else(|| refuse("has no $var"))?;
        // A short value is extended with its leftmost bit, except that 1 extends with 0.
        let padding = self.value.last().copied().filter(|&level| level != Level::High).unwrap_or(Level::Low);
        let mut levels = self.state.map_or(0, |state| state.levels);
        for channels in aliases {
            if self.value.len() > channels.len() {
                return Err(refuse("is narrower than this value"));
            }
            for (bit, &channel) in channels.iter().enumerate() {
                levels = self.value.get(bit).unwrap_or(&padding).apply(levels, channel);
            }
        }
        if self.state.is_none() {
            self.move_to(0)?;
        }
        self.state = self.state.map(|state| State { levels, ..state });
        self.has_levels |= !aliases.is_empty();
        Ok(())
    }

    fn not_a(&self, expected: &str) -> Error {
        self.words.lines.refuse(format!("{} is not a {expected}; {EXPORT_AGAIN}", quoted(self.words.word())))
    }
}
