//! The rows of Saleae's tables of decoded I²C bytes, in the three forms that Logic 1 and Logic 2 export.

use super::cells::is_comment;
use super::clock::Clock;
use super::fields::Fields;
use super::preamble::DELIMITERS;
use crate::error::Result;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::{EXPORT_AGAIN, quoted};
use crate::waveform::time::{SECOND_EXPONENT, Tick, Timeline, parse_decimal};

/// Where each thing is in a row.
#[derive(Debug, Clone, Copy)]
pub struct I2cColumns {
    delimiter: u8,
    pub clock: Clock,
    form: Form,
}

#[derive(Debug, Clone, Copy)]
enum Form {
    /// An analyser's own export: a row for each data byte, with its address.
    Bytes { packet: Option<usize>, address: usize, data: usize, direction: usize, ack: Option<usize> },
    /// Logic 2's data table: a row for each START, address, data byte and STOP.
    Frames { analyser: Option<usize>, kind: usize, address: usize, data: usize, read: usize, ack: Option<usize> },
    /// Logic 1's search results: `Setup Write to [0x4E] + ACK`, then `0x08 + ACK`.
    Sentences { analyser: Option<usize>, sentence: usize },
}

impl I2cColumns {
    /// The columns, if `lines` is on the header of such a table.
    pub fn from_header(lines: &Lines) -> Result<Option<I2cColumns>> {
        let header = lines.text().to_lowercase();
        if !header.contains("address") && !header.contains("decoded protocol") {
            return Ok(None);
        }
        for mut fields in DELIMITERS.map(Fields::new) {
            fields.split(&header);
            let titles: Vec<String> = fields.iter().map(str::to_owned).collect();
            let plain = |title: &String| title.replace(|letter: char| !letter.is_alphanumeric(), "");
            let find = |names: &[&str]| titles.iter().position(|title| names.contains(&plain(title).as_str()));
            let Some(form) = Form::from_titles(find) else { continue };
            let clock = match find(&["starttime", "start"]) {
                Some(column) => Clock::Time { column, exponent: SECOND_EXPONENT, unit_is_assumed: false },
                None => Clock::choose(&titles, None).map_err(|reason| lines.refuse(reason))?,
            };
            return match clock {
                Clock::Time { .. } => Ok(Some(I2cColumns { delimiter: fields.delimiter(), clock, form })),
                _ => Err(lines.refuse("this table of I²C bytes has no column of times; export it with one")),
            };
        }
        Ok(None)
    }
}

impl Form {
    fn from_titles(find: impl Fn(&[&str]) -> Option<usize>) -> Option<Form> {
        let (analyser, ack) = (find(&["name", "analyzername"]), find(&["ack", "acknak", "acknack"]));
        if let Some(sentence) = find(&["decodedprotocolresult"]) {
            return Some(Form::Sentences { analyser, sentence });
        }
        let (address, data) = (find(&["address"])?, find(&["data"])?);
        Some(match find(&["readwrite"]) {
            Some(direction) => Form::Bytes { packet: find(&["packetid"]), address, data, direction, ack },
            None => Form::Frames { analyser, kind: find(&["type"])?, address, data, read: find(&["read"])?, ack },
        })
    }
}

/// An address as it is written, with or without the direction in its last bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Target {
    pub address: u8,
    pub reading: bool,
}

/// What a row says.
#[derive(Debug, Clone, Copy)]
pub enum Event {
    Start(Target),
    /// In the transaction that is under way.
    Byte(u8),
    /// In a transaction that has to be told from the neighbouring rows.
    AddressedByte {
        target: Target,
        packet: Option<i128>,
        byte: u8,
    },
    Stop,
}

pub struct I2cRow<'a> {
    /// The time as it is written.
    pub time: &'a str,
    pub time_ns: u64,
    pub event: Event,
    pub acknowledged: bool,
}

pub struct I2cRows {
    columns: I2cColumns,
    fields: Fields,
    timeline: Timeline,
    /// The name of the analyser that gave the first address. Other protocols' rows may lie between its rows.
    analyser: Option<String>,
}

/// A value, or the reason for refusing the row.
type Verdict<T> = std::result::Result<T, String>;

impl I2cRows {
    pub fn new(columns: I2cColumns) -> I2cRows {
        let (fields, timeline) = (Fields::new(columns.delimiter), Timeline::new(Tick::Femtosecond));
        I2cRows { columns, fields, timeline, analyser: None }
    }

    /// The row that `lines` is on, if it says anything about the bus.
    pub fn parse(&mut self, lines: &Lines) -> Result<Option<I2cRow<'_>>> {
        self.fields.split(lines.text());
        // A row whose first cell is empty, or a spreadsheet's #N/A, only looks like a comment.
        let first = self.fields.get(0);
        let is_damaged = self.fields.width() > 2 && first == first.to_uppercase() && !first.contains(' ');
        if self.fields.width() == 0 || (is_comment(lines.text(), &self.fields) && !is_damaged) {
            return Ok(None);
        }
        let Some((event, acknowledged)) = self.event().map_err(|reason| lines.refuse(reason))? else { return Ok(None) };
        let time = self.columns.clock.column().map_or("", |column| self.fields.get(column));
        let (_, time_ns) = self.columns.clock.advance(&mut self.timeline, 0, time).map_err(|why| lines.refuse(why))?;
        Ok(Some(I2cRow { time, time_ns, event, acknowledged }))
    }

    fn event(&mut self) -> Verdict<Option<(Event, bool)>> {
        let get = |column| self.fields.get(column);
        let optional = |column: Option<usize>| column.map_or("", get);
        let acknowledged = |word: &str| !["nak", "nack", "false", "0"].contains(&word.to_lowercase().as_str());
        let mut is_ours = |column, is_address: bool| match (&self.analyser, optional(column)) {
            (Some(ours), name) if ours != name && is_address => {
                Err(format!("{} and {} are two I²C buses; export only the display's", quoted(ours), quoted(name)))
            }
            (Some(ours), name) => Ok(ours.eq_ignore_ascii_case(name)),
            (None, name) => {
                self.analyser = is_address.then(|| name.to_owned());
                Ok(is_address)
            }
        };
        match self.columns.form {
            Form::Bytes { packet, address, data, direction, ack } => {
                let target = target(get(address), get(direction))?;
                let acknowledged = acknowledged(optional(ack));
                // An address that nothing answers has a row without data.
                if get(data).is_empty() && !acknowledged {
                    return Ok(Some((Event::Stop, false)));
                }
                let packet = parse_decimal(optional(packet), 0);
                Ok(Some((Event::AddressedByte { target, packet, byte: byte(get(data))? }, acknowledged)))
            }
            Form::Frames { analyser, kind, address, data, read, ack } => {
                let kind = get(kind).to_lowercase();
                let event = match kind.as_str() {
                    _ if !is_ours(analyser, kind == "address")? => return Ok(None),
                    "address" => Event::Start(target(get(address), get(read))?),
                    // Without the analysers' names, only this tells another protocol's bytes.
                    "data" if optional(analyser).is_empty() && ack.is_some() && optional(ack).is_empty() => {
                        return Ok(None);
                    }
                    "data" => Event::Byte(byte(get(data))?),
                    "start" | "stop" => Event::Stop,
                    _ => return Err(format!("{} is no type of I²C frame; {EXPORT_AGAIN}", quoted(&kind))),
                };
                Ok(Some((event, acknowledged(optional(ack)))))
            }
            Form::Sentences { analyser, sentence } => {
                let sentence = get(sentence).to_lowercase().replace(char::is_whitespace, " ");
                let setup = sentence.split_once("setup ").and_then(|(_, rest)| rest.split_once(" to ["));
                if !is_ours(analyser, setup.is_some())? {
                    return Ok(None);
                }
                let unfinished = || format!("{} has no ACK or NAK; {EXPORT_AGAIN}", quoted(&sentence));
                let (value, ack) =
                    setup.map_or(&*sentence, |setup| setup.1).rsplit_once(" + ").ok_or_else(unfinished)?;
                let event = match setup {
                    Some((direction, _)) => Event::Start(target(value.trim_end_matches(']'), direction)?),
                    None => Event::Byte(byte(value)?),
                };
                Ok(Some((event, acknowledged(ack))))
            }
        }
    }
}

fn target(address: &str, direction: &str) -> Verdict<Target> {
    let reading = match direction.to_lowercase().as_str() {
        "read" | "r" | "true" | "1" => true,
        "write" | "w" | "false" | "0" => false,
        _ => return Err(format!("{} says neither read nor write; {EXPORT_AGAIN}", quoted(direction))),
    };
    // No device has an address below 10, so one digit is an ASCII character, and then the data's digits are too.
    if address.len() < 2 {
        return Err(not_a_byte(address));
    }
    Ok(Target { address: byte(address)?, reading })
}

/// Reads `0x4E`, `0b 0100 1110`, `78` or `N (0x4E)`.
fn byte(field: &str) -> Verdict<u8> {
    let number = field.strip_suffix(')').and_then(|both| both.rsplit_once('(')).map_or(field, |(_, hex)| hex);
    let number = number.to_lowercase().replace(' ', "");
    // Saleae pads, so fewer digits are what is left of a row that was cut.
    let parsed = match number.split_at_checked(2) {
        Some(("0x", digits)) => u8::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= 2),
        Some(("0b", digits)) => u8::from_str_radix(digits, 2).ok().filter(|_| digits.len() >= 7),
        _ => parse_decimal(&number, 9)
            .filter(|nano| nano % 1_000_000_000 == 0)
            .and_then(|nano| (nano / 1_000_000_000).try_into().ok()),
    };
    parsed.ok_or_else(|| not_a_byte(field))
}

fn not_a_byte(field: &str) -> String {
    format!("{} is not a byte; set the analyser's radix to hexadecimal, and export the table again", quoted(field))
}
