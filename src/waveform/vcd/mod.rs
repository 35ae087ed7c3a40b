//! Reads and writes value change dumps (IEEE 1364).

mod body;
mod header;
#[cfg(test)]
mod tests;
mod words;
mod write;

use std::path::Path;

use self::body::Body;
use self::header::Header;
use self::words::Words;
pub use self::write::write_vcd;
use super::changes::{Changes, Summary, Visit};
use super::lines::Lines;
use super::refusal::refuse;
use super::resolution::Steps;
use super::time::{FS_PER_NS, SampleRate};
use crate::Result;

pub fn is_vcd(path: &Path) -> Result<bool> {
    Ok(find_definitions(path)?.is_some())
}

pub fn summarise(path: &Path, given_rate: Option<SampleRate>) -> Result<Summary> {
    let (words, header) = read_header(path)?;
    let mut steps = Steps::default();
    Body::new(words, &header).read(|state| {
        steps.record(state.ticks);
        Ok(())
    })?;
    let period_ns = header.rate.or(given_rate).map_or_else(|| steps.resolution_ns(), SampleRate::resolution_ns);
    let timescale_ns = header.timescale_fs.unsigned_abs().div_ceil(FS_PER_NS as u128).try_into().unwrap_or(u64::MAX);
    Ok(Summary {
        channels: header.channel_names(),
        resolution_ns: period_ns.max(timescale_ns),
        comment: header.comment,
    })
}

pub fn read(path: &Path, mask: u64, visit: Visit) -> Result<()> {
    let (words, header) = read_header(path)?;
    let mut changes = Changes::new(mask, visit);
    Body::new(words, &header).read(|state| changes.push(state))?;
    changes.finish()
}

fn read_header(path: &Path) -> Result<(Words<'_>, Header)> {
    let lines = find_definitions(path)?.ok_or_else(|| refuse(path, "the file has changed; open it again"))?;
    let mut words = Words::new(lines);
    let header = Header::read(&mut words)?;
    Ok((words, header))
}

/// Stops on the line of the first definition. Other text may precede it, such as sigrok-cli's `META` lines.
fn find_definitions(path: &Path) -> Result<Option<Lines<'_>>> {
    const OPENING_KEYWORDS: [&str; 6] = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
    let mut lines = Lines::open(path)?;
    while !lines.past_header_limit() && lines.advance()? {
        if lines.text().split_whitespace().next().is_some_and(|word| OPENING_KEYWORDS.contains(&word)) {
            return Ok(Some(lines));
        }
    }
    Ok(None)
}
