//! A VCD's definitions: its timescale and sample rate, and the wires behind each identifier code.

use std::collections::HashMap;
use std::sync::Arc;

use super::words::Words;
use super::write::EXACT_TIMES_MARK;
use crate::waveform::limits;
use crate::waveform::lines::{Lines, Position};
use crate::waveform::refusal::{EXPORT_AGAIN, quoted};
use crate::waveform::summary::Wire;
use crate::waveform::time::{SampleRate, parse_decimal, unit_exponent};

const OPENING_KEYWORDS: [&str; 6] = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];

/// Variable types that no probe could be attached to.
const NOT_WIRES: [&str; 9] =
    ["real", "realtime", "shortreal", "real_parameter", "string", "integer", "time", "parameter", "event"];

/// Other text may precede the first definition, such as sigrok-cli's `META` lines.
pub fn begins_definitions(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| OPENING_KEYWORDS.contains(&word))
}

#[derive(Debug, Default)]
pub struct Header {
    pub timescale_fs: i128,
    pub rate: Option<SampleRate>,
    pub comment: String,
    pub wires: Vec<Wire>,
    /// The number of each identifier code's net, and the width of each net that is a wire.
    pub nets: HashMap<Box<[u8]>, usize>,
    pub net_widths: Vec<Option<usize>>,
    /// Where each net's wire of each name is.
    places: HashMap<(usize, String), usize>,
    /// The whole path of each.
    open_scopes: Vec<Arc<str>>,
}

impl Header {
    /// Reads from the line that `lines` is on to the end of `$enddefinitions`, and says where that is.
    pub fn read(lines: &mut Lines) -> crate::Result<(Header, Position)> {
        let (mut header, mut words) = (Header::default(), Words::new(lines));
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
                header.mark_ambiguous_names();
                return Ok((header, words.finish()));
            }
        }
        Err(words.lines.refuse(format!("the file ends before $enddefinitions; {EXPORT_AGAIN}")))
    }

    fn mark_ambiguous_names(&mut self) {
        let name_of = |wire: &Wire| if wire.width == 1 { wire.bit_name(0) } else { wire.name.clone() };
        let mut homes = HashMap::<String, (Arc<str>, bool)>::new();
        for wire in &self.wires {
            let (home, has_others) = homes.entry(name_of(wire)).or_insert((wire.scopes[0].clone(), false));
            *has_others |= *home != wire.scopes[0];
        }
        self.wires.iter_mut().for_each(|wire| wire.is_ambiguous = homes[&name_of(wire)].1);
    }

    fn define(&mut self, keyword: &str, text: &str) -> Result<(), String> {
        let malformed = || format!("{keyword} {} makes no sense; {EXPORT_AGAIN}", quoted(text));
        match keyword {
            "$timescale" => self.timescale_fs = parse_timescale_fs(text).ok_or_else(malformed)?,
            "$var" if text.len() > limits::VCD_NAME_BYTES => {
                return Err(format!("the $var is over {} bytes long; shorten its name", limits::VCD_NAME_BYTES));
            }
            "$var" => self.add_variable(Variable::parse(text).ok_or_else(malformed)?),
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
            "$enddefinitions" if self.wires.is_empty() => {
                return Err("no wire or register is defined; export the display's signals as logic channels".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn open_scope(&mut self, name: &str) -> Result<(), String> {
        let path = self.open_scopes.last().map_or_else(|| name.to_owned(), |outer| format!("{outer}.{name}"));
        let limit_bytes = limits::VCD_NAME_BYTES;
        if path.len() >= limit_bytes {
            return Err(format!(
                "the scope's path is over {limit_bytes} bytes long; export only the display's signals"
            ));
        }
        self.open_scopes.push(path.into());
        Ok(())
    }

    /// A wire that keeps its name through several scopes is one wire.
    fn add_variable(&mut self, Variable { kind, width, code, name, range }: Variable) {
        let net = *self.nets.entry(code.as_bytes().into()).or_insert_with(|| {
            self.net_widths.push(None);
            self.net_widths.len() - 1
        });
        if NOT_WIRES.contains(&kind) || width == 0 {
            return;
        }
        self.net_widths[net] = self.net_widths[net].max(Some(width));
        let wire = Wire { name: name.to_owned(), scopes: vec![], is_ambiguous: false, width, range, net };
        let place = *self.places.entry((net, wire.label())).or_insert_with(|| {
            self.wires.push(wire);
            self.wires.len() - 1
        });
        self.wires[place].scopes.push(self.open_scopes.last().cloned().unwrap_or_default());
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
        let width = width.parse().ok().filter(|&width| width <= limits::VCD_VECTOR_BITS)?;
        let (name, range) = match split_range(reference) {
            Some((name, (most, least))) if most.abs_diff(least) as usize + 1 == width => (name, Some((most, least))),
            Some((_, (most, least))) if most != least => return None,
            // In one word of an array, such as `memory[3]`, the number belongs to the name.
            _ => (reference, None),
        };
        // A definition that lost its $end would swallow the next one.
        (!name.is_empty() && !name.contains("$var")).then_some(Variable { kind, width, code, name, range })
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
