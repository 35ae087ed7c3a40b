//! A VCD's timestamps and value changes. Nearly all of a file is here, so this works on whole blocks of bytes.

use std::collections::HashMap;

use super::header::Header;
use crate::error::Result;
use crate::waveform::changes::{Batch, Changes};
use crate::waveform::level::Level;
use crate::waveform::limits;
use crate::waveform::lines::Lines;
use crate::waveform::refusal::{CUT_SHORT, EXPORT_AGAIN, quoted};
use crate::waveform::summary::{Probe, Summary};
use crate::waveform::time::{FS_PER_NS, SampleRate, Tick, Timeline};

/// With `whole_body`, this checks it and takes the resolution from its timestamps.
pub fn summarise(header: &Header, given_rate: Option<SampleRate>, whole_body: Option<&mut Lines>) -> Result<Summary> {
    let timescale_ns = header.timescale_fs.unsigned_abs().div_ceil(FS_PER_NS as u128).try_into().unwrap_or(u64::MAX);
    let stated_ns = header.rate.or(given_rate).map(|rate| rate.resolution_ns().max(timescale_ns));
    let resolution_bounds_ns = (stated_ns.unwrap_or(timescale_ns), stated_ns.unwrap_or(u64::MAX));
    let mut resolution_ns = resolution_bounds_ns.0;
    if let Some(lines) = whole_body {
        let mut measure = |batch: Batch<'_>| {
            resolution_ns = batch.resolution_ns.unwrap_or(resolution_ns);
            Ok(())
        };
        read_body(header, lines, &[], &mut Changes::new(&mut measure).measuring(resolution_bounds_ns))?;
    }
    Ok(Summary { wires: header.wires.clone(), resolution_ns, resolution_bounds_ns, comment: header.comment.clone() })
}

pub fn read_body(header: &Header, lines: &mut Lines, probes: &[Probe], changes: &mut Changes<'_>) -> Result<()> {
    let mut body = Body::new(header, probes);
    let is_whole = |partial: &[u8], _: &mut Changes<'_>| partial.first().is_none_or(|&first| first == b'#');
    lines.read_blocks(changes, |lines, changes| body.read_block(lines, changes), is_whole)?;
    match body.awaited {
        Awaited::End { first_line, .. } => Err(lines.refuse_line(first_line, unended_command())),
        Awaited::Code | Awaited::CodeOfPlain(_) => {
            Err(lines.refuse(format!("the last value has no identifier; {EXPORT_AGAIN}")))
        }
        Awaited::Anything if changes.has_values => Ok(()),
        Awaited::Anything => Err(lines.refuse(format!("there are no samples; {EXPORT_AGAIN}"))),
    }
}

/// What the next word must be.
#[derive(Clone, Copy)]
enum Awaited {
    Anything,
    /// The identifier that takes the value just read.
    Code,
    CodeOfPlain(Plain),
    /// The `$end` of a comment.
    End {
        first_line: u64,
        bytes_left: usize,
    },
}

/// A value of at most 64 digits that are all 0 or 1, as nearly all are.
#[derive(Clone, Copy)]
struct Plain {
    bits: u64,
    digits: usize,
}

impl Plain {
    #[inline]
    fn parse(symbols: &[u8]) -> Option<Plain> {
        let append = |bits: u64, symbol: &u8| (symbol & !1 == b'0').then(|| bits << 1 | u64::from(symbol & 1));
        let bits = symbols.iter().try_fold(0, append).filter(|_| (1..=64).contains(&symbols.len()))?;
        Some(Plain { bits, digits: symbols.len() })
    }
}

/// A number for each code of one or two ASCII characters.
#[inline]
fn short_index(code: &[u8]) -> Option<usize> {
    match *code {
        [only @ ..0x80] => Some(only.into()),
        [first @ 1..0x80, second @ ..0x80] => Some(usize::from(first) << 7 | usize::from(second)),
        _ => None,
    }
}

/// What an identifier code stands for.
#[derive(Default)]
struct Net {
    /// `None` for a variable that is no wire.
    width: Option<usize>,
    /// The probes on its least significant bit, and those on each other bit that has any.
    lowest_probes: u64,
    higher_probes: Vec<(usize, u64)>,
}

struct Body<'a> {
    codes: &'a HashMap<Box<[u8]>, usize>,
    /// The same by [`short_index`], which spares all but the largest files the hashing.
    short_codes: Vec<Option<u32>>,
    nets: Vec<Net>,
    timescale_fs: i128,
    timeline: Timeline,
    has_timestamp: bool,
    /// `$dumpoff` writes an `x` for each wire, which says nothing about its level.
    is_dumping_off: bool,
    awaited: Awaited,
    /// The value being read, most significant bit first.
    value: Vec<Level>,
}

/// A step, or the reason for refusing the word.
type Verdict<T = ()> = std::result::Result<T, String>;

impl<'a> Body<'a> {
    fn new(header: &'a Header, probes: &[Probe]) -> Self {
        let mut nets: Vec<Net> = header.net_widths.iter().map(|&width| Net { width, ..Net::default() }).collect();
        for (place, probe) in probes.iter().enumerate() {
            let net = &mut nets[header.wires[probe.wire].net];
            match probe.bit {
                0 => net.lowest_probes |= 1 << place,
                bit => net.higher_probes.push((bit, 1 << place)),
            }
        }
        let mut short_codes = vec![None; 1 << 14];
        for (code, &net) in &header.nets {
            short_index(code).into_iter().for_each(|index| short_codes[index] = Some(net as u32));
        }
        Body {
            codes: &header.nets,
            short_codes,
            nets,
            timescale_fs: header.timescale_fs,
            timeline: Timeline::new(Tick::Femtosecond),
            has_timestamp: false,
            is_dumping_off: false,
            awaited: Awaited::Anything,
            value: Vec::new(),
        }
    }

    fn read_block(&mut self, lines: &mut Lines, changes: &mut Changes<'_>) -> Result<()> {
        // Other spaces become as many plain ones as they have bytes, so that offsets stay true.
        let widen = |letter: char| match letter.is_whitespace() && !letter.is_ascii() {
            true => " ".repeat(letter.len_utf8()),
            false => letter.to_string(),
        };
        let respaced: Option<String> =
            (!lines.unread().is_ascii()).then(|| lines.unread().chars().map(widen).collect());
        let block = respaced.as_deref().unwrap_or(lines.unread()).as_bytes();
        let (mut start, mut line) = (0, lines.number() + 1);
        while let Some(&first) = block.get(start) {
            if first <= b' ' {
                (start, line) = (start + 1, line + u64::from(first == b'\n'));
                continue;
            }
            // A block ends with a newline, and so does not end within a word.
            let length = block[start..].iter().position(|&byte| byte <= b' ').unwrap_or(block.len() - start);
            if let Err(reason) = self.take(&block[start..start + length], line, changes) {
                lines.skip_block(start + length);
                let is_cut = first == b'#' && reason.contains("backwards") && lines.is_used_up();
                let line = if let Awaited::End { first_line, .. } = self.awaited { first_line } else { line };
                return Err(lines.refuse_line(line, if is_cut { CUT_SHORT } else { &reason }));
            }
            line += u64::from(block.get(start + length) == Some(&b'\n'));
            start += length + 1;
        }
        if !block.is_empty() {
            lines.skip_block(block.len());
        }
        Ok(())
    }

    #[inline(always)]
    fn take(&mut self, word: &[u8], line: u64, changes: &mut Changes<'_>) -> Verdict {
        match (self.awaited, word) {
            (Awaited::Anything, [symbol @ (b'0' | b'1'), code @ ..]) if !code.is_empty() => {
                self.assign_plain(code, Plain { bits: (symbol & 1).into(), digits: 1 }, changes)
            }
            (Awaited::Anything, [b'#', count @ ..]) => self.take_timestamp(word, count, changes),
            (Awaited::CodeOfPlain(value), _) => {
                self.awaited = Awaited::Anything;
                self.assign_plain(word, value, changes)
            }
            (Awaited::Anything, [b'b', symbols @ ..]) => match Plain::parse(symbols) {
                Some(value) => {
                    self.awaited = Awaited::CodeOfPlain(value);
                    Ok(())
                }
                None => self.take_other(word, line, changes),
            },
            _ => self.take_other(word, line, changes),
        }
    }

    #[inline(never)]
    fn take_other(&mut self, word: &[u8], line: u64, changes: &mut Changes<'_>) -> Verdict {
        self.awaited = match (self.awaited, word) {
            (Awaited::End { .. }, b"$end") => Awaited::Anything,
            (Awaited::End { first_line, bytes_left }, _) => {
                Awaited::End { first_line, bytes_left: bytes_left.checked_sub(word.len()).ok_or_else(unended_command)? }
            }
            (Awaited::Code, _) => self.assign(word, changes)?,
            // These only bracket ordinary value changes.
            (_, b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end") => {
                self.is_dumping_off = word == b"$dumpoff";
                Awaited::Anything
            }
            (_, b"$comment" | b"$vcdclose") => Awaited::End { first_line: line, bytes_left: limits::HEADER_BYTES },
            (_, [b'$', ..]) => return Err(not_a(word, "command that may follow $enddefinitions")),
            (_, [b'r' | b'R' | b's' | b'S', ..]) => {
                self.value.clear();
                Awaited::Code
            }
            (_, [b'b' | b'B', symbols @ ..]) => {
                self.read_value(symbols).ok_or_else(|| not_a(word, "binary value"))?;
                Awaited::Code
            }
            _ => {
                self.read_value(&word[..1]).ok_or_else(|| not_a(word, "value change"))?;
                if word.len() > 1 { self.assign(&word[1..], changes)? } else { Awaited::Code }
            }
        };
        Ok(())
    }

    #[inline]
    fn take_timestamp(&mut self, word: &[u8], count: &[u8], changes: &mut Changes<'_>) -> Verdict {
        let append = |count: u64, digit: &u8| digit.is_ascii_digit().then(|| count * 10 + u64::from(digit - b'0'));
        let short = (1..20).contains(&count.len()).then(|| count.iter().try_fold(0, append)).flatten();
        let count = short.map(i128::from).or_else(|| str::from_utf8(count).ok()?.parse().ok());
        let time_fs = count.and_then(|count| self.timescale_fs.checked_mul(count));
        let time_fs = time_fs.ok_or_else(|| not_a(word, "timestamp"))?;
        // Values that come before any timestamp belong to time 0, unless the file starts earlier.
        if !std::mem::replace(&mut self.has_timestamp, true) && changes.has_values && time_fs > 0 {
            changes.move_to(0, self.timeline.advance(0)?);
        }
        changes.move_to(time_fs, self.timeline.advance(time_fs)?);
        Ok(())
    }

    fn read_value(&mut self, symbols: &[u8]) -> Option<()> {
        self.value.clear();
        self.value.extend(symbols.iter().map_while(|&symbol| Level::from_symbol(symbol)));
        (!symbols.is_empty() && self.value.len() == symbols.len()).then_some(())
    }

    /// The wire that takes a value of so many digits; `None` if the value is of no concern.
    #[inline(always)]
    fn wire(&self, code: &[u8], digits: usize) -> Verdict<Option<&Net>> {
        let net = match short_index(code) {
            Some(index) => self.short_codes[index].map(|net| net as usize),
            None => self.codes.get(code).copied(),
        };
        let net = &self.nets[net.ok_or_else(|| bad_identifier(code, "has no $var"))?];
        match net.width {
            Some(width) if digits > width => Err(bad_identifier(code, "is narrower than this value")),
            Some(_) if !self.is_dumping_off => Ok(Some(net)),
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn assign_plain(&self, code: &[u8], value: Plain, changes: &mut Changes<'_>) -> Verdict {
        if let Some(net) = self.wire(code, value.digits)? {
            let (mut probed, mut high) = (net.lowest_probes, net.lowest_probes * (value.bits & 1));
            for &(bit, probes) in &net.higher_probes {
                (probed, high) = (probed | probes, high | (probes * (value.bits.unbounded_shr(bit as u32) & 1)));
            }
            let state = &mut changes.state;
            (state.levels, state.unknown) = (state.levels & !probed | high, state.unknown & !probed);
            changes.has_values = true;
        }
        Ok(())
    }

    /// Gives any other value to the identifier `code`.
    fn assign(&self, code: &[u8], changes: &mut Changes<'_>) -> Verdict<Awaited> {
        if let (Some(net), Some(&leftmost)) = (self.wire(code, self.value.len())?, self.value.first()) {
            // A short value is extended with its leftmost bit, except that 1 extends with 0.
            let padding = if leftmost == Level::High { Level::Low } else { leftmost };
            for &(bit, probes) in [(0, net.lowest_probes)].iter().chain(&net.higher_probes) {
                self.value.iter().nth_back(bit).unwrap_or(&padding).apply(&mut changes.state, probes);
            }
            changes.has_values = true;
        }
        Ok(Awaited::Anything)
    }
}

#[cold]
fn bad_identifier(code: &[u8], cause: &str) -> String {
    format!("identifier {} {cause}; {EXPORT_AGAIN}", quoted(&String::from_utf8_lossy(code)))
}

#[cold]
fn not_a(word: &[u8], expected: &str) -> String {
    format!("{} is not a {expected}; {EXPORT_AGAIN}", quoted(&String::from_utf8_lossy(word)))
}

fn unended_command() -> String {
    format!("the comment has no $end within {} bytes; {EXPORT_AGAIN}", limits::HEADER_BYTES)
}
