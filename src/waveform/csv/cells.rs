//! What a field or a line of a CSV holds.

use chrono::DateTime;

use super::fields::Fields;
use crate::waveform::level::Level;
use crate::waveform::time::{FS_PER_NS, parse_decimal};

const COMMENT_MARKS: [char; 4] = ['#', ';', '/', '%'];

pub fn parse_level(field: &str) -> Option<Level> {
    const ONE: i128 = 1_000_000_000;
    let is_any = |words: [&str; 2]| words.iter().any(|word| field.eq_ignore_ascii_case(word));
    match field.as_bytes() {
        // In a table a dash means that the value is missing.
        b"-" => None,
        &[symbol] => Level::from_symbol(symbol),
        _ if is_any(["false", "low"]) => Some(Level::Low),
        _ if is_any(["true", "high"]) => Some(Level::High),
        _ => match parse_decimal(field, 9)? {
            0 => Some(Level::Low),
            ONE => Some(Level::High),
            _ => None,
        },
    }
}

pub fn is_number(field: &str) -> bool {
    parse_decimal(field, 0).is_some()
}

/// An ISO 8601 date and time, as femtoseconds since 1970. Only differences matter, so a missing zone is UTC.
pub fn parse_date_fs(field: &str) -> Option<i128> {
    let date =
        DateTime::parse_from_rfc3339(field).or_else(|_| DateTime::parse_from_rfc3339(&format!("{field}Z"))).ok()?;
    Some((i128::from(date.timestamp()) * 1_000_000_000 + i128::from(date.timestamp_subsec_nanos())) * FS_PER_NS)
}

pub fn is_value(field: &str) -> bool {
    parse_level(field).is_some() || is_number(field) || parse_date_fs(field).is_some()
}

/// Most fields are enough, so that a damaged row is reported and not passed over as a title.
pub fn look_like_samples(fields: &Fields) -> bool {
    let values = fields.iter().filter(|field| is_value(field)).count();
    let words = fields.iter().filter(|field| !field.is_empty()).count() - values;
    // Spaces also split any sentence.
    values >= 2 && if fields.delimiter() == b' ' { words == 0 } else { values > words }
}

/// `fields` must hold `line`.
pub fn is_comment(line: &str, fields: &Fields) -> bool {
    if !line.trim_start_matches([' ', '\t', '"']).starts_with(COMMENT_MARKS) {
        return false;
    }
    // A row whose first cell is empty or a spreadsheet's #N/A only looks like a comment.
    let first = without_comment_mark(fields.get(0));
    !look_like_samples(fields) || is_value(first) || fields.get(0).contains(' ')
}

pub fn without_comment_mark(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '"']).trim_start_matches(COMMENT_MARKS).trim_start()
}
