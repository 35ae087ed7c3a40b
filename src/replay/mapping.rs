//! The channels that the user names. Errors are causes, without file name or remedy.

use crate::choices::list;
use crate::module::Line;
use crate::waveform::{Probe, Summary, Wire, quoted};

/// A channel of a recording.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Channel {
    /// By its name, in any letter case.
    Named(String),
    /// By its place among the logic channels, from 0.
    Index(usize),
}

pub(super) fn find(summary: &Summary, channel: &Channel) -> Result<Probe, String> {
    let name = match channel {
        Channel::Index(index) => {
            return summary
                .channels()
                .nth(*index)
                .ok_or(format!("there is no channel number {index}, counting from 0"));
        }
        Channel::Named(name) => name.trim(),
    };
    // `data7` and `data[7]` are a bit of the vector `data`, and so is `d47` of `d4`.
    let unbracketed = name.replace(" [", "").replace(['[', ']'], "");
    let digits = unbracketed.bytes().rev().take_while(u8::is_ascii_digit).count().min(7);
    let bit_of = |wire: &Wire| {
        let by_number = |digits| {
            let (stem, number) = unbracketed.split_at(unbracketed.len() - digits);
            let bit = usize::try_from(number.parse::<i64>().ok()?.abs_diff(wire.number(0))).ok()?;
            (bit < wire.width && wire.number(bit).to_string() == number)
                .then(|| Some((closeness(wire, &wire.name, stem)?, bit)))?
        };
        let whole = |own: &str| Some((closeness(wire, own, name).filter(|_| wire.width == 1)?, 0));
        whole(&wire.bit_name(0)).or_else(|| (1..=digits).find_map(by_number)).or_else(|| whole(&wire.name))
    };
    let found = summary
        .wires
        .iter()
        .enumerate()
        .filter_map(|(wire, own)| bit_of(own).map(|(rank, bit)| (rank, Probe { wire, bit })));
    match only_best(summary, name, found.collect())? {
        Some(probe) => Ok(probe),
        None => name
            .parse()
            .ok()
            .and_then(|index| summary.channels().nth(index))
            .ok_or(format!("there is no channel {}", quoted(name))),
    }
}

/// The numbered lines of the vector `name`, or the single lines that are called `name` and a digit.
pub(super) fn find_vector(summary: &Summary, name: &str) -> Result<Vec<(i64, Probe)>, String> {
    let (stem, range) = name.trim().strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).unwrap_or((name, ""));
    let ends = range
        .split_once(':')
        .and_then(|(one, other)| Some([one.trim().parse::<i64>().ok()?, other.trim().parse().ok()?]));
    let vectors = summary.wires.iter().enumerate().filter(|(_, own)| own.width > 1).filter_map(|(wire, own)| {
        let rank = closeness(own, &own.name, name.trim()).or_else(|| closeness(own, &own.name, stem.trim()))?;
        Some((rank, Probe { wire, bit: 0 }))
    });
    let mut lines: Vec<(i64, Probe)> = match only_best(summary, name, vectors.collect())? {
        Some(Probe { wire, .. }) => {
            (0..summary.wires[wire].width).map(|bit| (summary.wires[wire].number(bit), Probe { wire, bit })).collect()
        }
        None => {
            let line =
                |number| Some((number, find(summary, &Channel::Named(format!("{}{number}", stem.trim()))).ok()?));
            (0..16).filter_map(line).collect()
        }
    };
    lines.retain(|(number, _)| ends.is_none_or(|[one, other]| (one.min(other)..=one.max(other)).contains(number)));
    match lines.len() {
        0 => Err(format!("there is no vector {}", quoted(name))),
        4 | 8 => Ok(lines),
        count => Err(format!("{} has {count} bits, and the data lines are 4 or 8, as in data[7:4]", quoted(name))),
    }
}

/// Gives numbered lines their signals. Four are DB4 to DB7, whatever their numbers.
pub(super) fn as_data_lines(mut lines: Vec<(i64, Probe)>) -> Vec<(Line, Probe)> {
    lines.sort_by_key(|&(number, _)| number);
    let is_run = lines.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1);
    let shift = if is_run && matches!(lines.len(), 4 | 8) { lines[lines.len() - 1].0 - 7 } else { 0 };
    let signal = |number: i64| Line::data().get(usize::try_from(number - shift).ok()?).copied();
    lines.into_iter().filter_map(|(number, probe)| Some((signal(number)?, probe))).collect()
}

/// How well `given` names a wire called `own`: best with its whole path and in its own letter case.
fn closeness(wire: &Wire, own: &str, given: &str) -> Option<(bool, bool)> {
    let (scope, name) = given.split_at_checked(given.len().checked_sub(own.trim().len())?)?;
    let scope = if scope.is_empty() { "".into() } else { scope.strip_suffix('.')?.to_lowercase() };
    let paths = || wire.scopes.iter().map(|path| path.to_lowercase());
    let is_within = scope.is_empty() || paths().any(|path| format!(".{path}").ends_with(&format!(".{scope}")));
    (is_within && name.eq_ignore_ascii_case(own.trim())).then(|| (paths().any(|path| path == scope), name == own))
}

fn only_best(summary: &Summary, name: &str, mut found: Vec<((bool, bool), Probe)>) -> Result<Option<Probe>, String> {
    let best = found.iter().map(|&(rank, _)| rank).max();
    found.retain(|&(rank, _)| Some(rank) == best);
    let wires = || found.iter().map(|(_, probe)| &summary.wires[probe.wire]);
    if wires().zip(wires().skip(1)).any(|(one, other)| one.net != other.net && one.scopes != other.scopes) {
        return Err(format!(
            "{} could each be {}",
            list(wires().take(8).map(|wire| quoted(&wire.label()))),
            quoted(name)
        ));
    }
    Ok(found.first().map(|&(_, probe)| probe))
}
