//! A VCD's definitions: its timescale and sample rate, and the channels behind each identifier code.

use std::collections::BTreeMap;

use super::words::Words;
use super::write::EXACT_TIMES_MARK;
use crate::waveform::limits;
use crate::waveform::refusal::{EXPORT_AGAIN, quoted, too_many_channels};
use crate::waveform::time::{SampleRate, parse_decimal, unit_exponent};

/// Variable types that no probe could be attached to.
const NOT_WIRES: [&str; 9] =
    ["real", "realtime", "shortreal", "real_parameter", "string", "integer", "time", "parameter", "event"];

#[derive(Default)]
pub struct Header {
    pub timescale_fs: i128,
    pub rate: Option<SampleRate>,
    pub comment: String,
    /// For each identifier code, the channels of each variable that has it, least significant bit first.
    pub variables: BTreeMap<String, Vec<Vec<usize>>>,
    channels: Vec<Channel>,
    open_scopes: Vec<String>,
}

struct Channel {
    name: String,
    scope_path: String,
    code: String,
    bit: usize,
}

impl Header {
    /// Reads up to the end of `$enddefinitions`.
    pub fn read(words: &mut Words) -> crate::Result<Header> {
        let mut header = Header::default();
        while words.advance()? {
            words.lines.check_header_limit()?;
            let keyword = words.word().to_owned();
            if !keyword.starts_with('$') || keyword == "$end" {
                let reason = format!("{} stands outside any definition; {EXPORT_AGAIN}", quoted(words.word()));
                return Err(words.lines.refuse(reason));
            }
            let text = words.command_text()?;
            header.define(&keyword, &text).map_err(|reason| words.lines.refuse(reason))?;
            if keyword == "$enddefinitions" {
                return Ok(header);
            }
        }
        Err(words.lines.refuse(format!("the file ends before $enddefinitions; {EXPORT_AGAIN}")))
    }

    /// Names carry their scopes only where they would be ambiguous without.
    pub fn channel_names(&self) -> Vec<String> {
        let is_shared = |name: &str| self.channels.iter().filter(|channel| channel.name == name).count() > 1;
        (self.channels.iter())
            .map(|Channel { name, scope_path, .. }| match is_shared(name) && !scope_path.is_empty() {
                true => format!("{scope_path}.{name}"),
                false => name.clone(),
            })
            .collect()
    }

    fn define(&mut self, keyword: &str, text: &str) -> Result<(), String> {
        let malformed = || format!("{keyword} {} makes no sense; {EXPORT_AGAIN}", quoted(text));
        match keyword {
            "$timescale" => self.timescale_fs = parse_timescale_fs(text).ok_or_else(malformed)?,
            "$var" if text.len() > limits::VCD_NAME_BYTES => {
                return Err(format!("the $var is over {} bytes long; shorten its name", limits::VCD_NAME_BYTES));
            }
            "$var" => self.add_variable(Variable::parse(text).ok_or_else(malformed)?)?,
            "$scope" => self.open_scope(split_word(text).1)?,
            "$upscope" => drop(self.open_scopes.pop()),
            "$version" if text.ends_with(EXACT_TIMES_MARK) => self.rate = SampleRate::from_hz(1e9),
            "$comment" => {
                self.rate = self.rate.or_else(|| sigrok_rate(text));
                self.comment.extend([if self.comment.is_empty() { "" } else { "\n" }, text]);
            }
            "$enddefinitions" if self.timescale_fs == 0 => {
                return Err("there is no $timescale; add one such as \"$timescale 1 ns $end\" above this line".into());
            }
            "$enddefinitions" if self.channels.is_empty() => {
                return Err("no wire or register is defined; export the display's signals as logic channels".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn open_scope(&mut self, name: &str) -> Result<(), String> {
        self.open_scopes.push(name.to_owned());
        let limit_bytes = limits::VCD_NAME_BYTES;
        if self.open_scopes.iter().map(|scope| scope.len() + 1).sum::<usize>() > limit_bytes {
            return Err(format!(
                "the scope's path is over {limit_bytes} bytes long; export only the display's signals"
            ));
        }
        Ok(())
    }

    fn add_variable(&mut self, variable: Variable) -> Result<(), String> {
        let mut channels = Vec::new();
        if !NOT_WIRES.contains(&variable.kind) {
            for bit in (0..variable.width).rev() {
                channels.insert(0, self.channel_for(&variable, bit)?);
            }
        }
        let aliases = self.variables.entry(variable.code.to_owned()).or_default();
        if !channels.is_empty() && !aliases.contains(&channels) {
            aliases.push(channels);
        }
        Ok(())
    }

    /// A wire that keeps its name through several scopes is one channel.
    fn channel_for(&mut self, variable: &Variable, bit: usize) -> Result<usize, String> {
        let (name, code) = (variable.bit_name(bit), variable.code);
        let is_same = |channel: &Channel| channel.name == name && channel.code == code && channel.bit == bit;
        if let Some(known) = self.channels.iter().position(is_same) {
            return Ok(known);
        }
        if self.channels.len() == limits::CHANNELS {
            return Err(too_many_channels());
        }
        self.channels.push(Channel { name, scope_path: self.open_scopes.join("."), code: code.to_owned(), bit });
        Ok(self.channels.len() - 1)
    }
}

struct Variable<'a> {
    kind: &'a str,
    width: usize,
    code: &'a str,
    name: &'a str,
    /// The numbers of the most and the least significant bit.
    range: Option<(i32, i32)>,
}

impl<'a> Variable<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (kind, rest) = split_word(text);
        let (width, rest) = split_word(rest);
        let (code, reference) = split_word(rest);
        let width = width.parse().ok()?;
        let (name, range) = match split_range(reference) {
            Some((name, (most, least))) if most.abs_diff(least) as usize + 1 == width => (name, Some((most, least))),
            Some((_, (most, least))) if most != least => return None,
            // In one word of an array, such as `memory[3]`, the number belongs to the name.
            _ => (reference, None),
        };
        // A definition that lost its $end would swallow the next one.
        (!name.is_empty() && !name.contains("$var")).then_some(Variable { kind, width, code, name, range })
    }

    fn bit_name(&self, bit: usize) -> String {
        let name = self.name;
        match self.range {
            Some((most, least)) if most >= least => format!("{name}{}", i64::from(least) + bit as i64),
            Some((_, least)) => format!("{name}{}", i64::from(least) - bit as i64),
            None if self.width > 1 => format!("{name}{bit}"),
            None => name.to_owned(),
        }
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Splits `data [7:4]` or `data[3]`.
fn split_range(reference: &str) -> Option<(&str, (i32, i32))> {
    let (name, range) = reference.strip_suffix(']')?.rsplit_once('[')?;
    let (most, least) = range.split_once(':').unwrap_or((range, range));
    Some((name.trim_end(), (most.trim().parse().ok()?, least.trim().parse().ok()?)))
}

fn parse_timescale_fs(text: &str) -> Option<i128> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    parse_decimal(number.trim(), unit_exponent(&unit.to_lowercase())?).filter(|&fs| fs > 0)
}

/// Reads `Acquisition with 6/8 channels at 500 kHz`.
fn sigrok_rate(comment: &str) -> Option<SampleRate> {
    SampleRate::parse(comment.strip_prefix("Acquisition with")?.split_once(" channels at ")?.1)
}
