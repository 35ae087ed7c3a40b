//! Tells logic columns from analog ones and notes, by all that they hold.

use super::cells::{is_number, parse_level};
use super::clock::is_time_title;
use crate::waveform::refusal::quoted;
use crate::waveform::time::parse_decimal;

/// What has been seen in one titled column.
pub struct Column<'a> {
    pub index: usize,
    pub title: &'a str,
    pub levels: u64,
    other_numbers: u64,
    /// The line and text of the first field that was not a level.
    first_oddity: Option<(u64, String)>,
    latest_number: Option<i128>,
    always_rises: bool,
}

impl<'a> Column<'a> {
    /// The columns that may be channels.
    pub fn candidates(titles: &'a [String]) -> Vec<Self> {
        let in_volts =
            |title: &str| ["[v]", "(v)", "[mv]", "(mv)"].iter().any(|unit| title.to_lowercase().ends_with(unit));
        (titles.iter().enumerate())
            .filter(|(_, title)| !title.is_empty() && !is_time_title(title) && !in_volts(title))
            .map(|(index, title)| Column {
                index,
                title,
                levels: 0,
                other_numbers: 0,
                first_oddity: None,
                latest_number: None,
                always_rises: true,
            })
            .collect()
    }

    pub fn observe(&mut self, line: u64, field: &str) {
        if self.always_rises {
            let number = parse_decimal(field, 15);
            self.always_rises = number > std::mem::replace(&mut self.latest_number, number);
        }
        if parse_level(field).is_some() {
            self.levels += 1;
        } else {
            self.other_numbers += u64::from(is_number(field));
            self.first_oddity.get_or_insert_with(|| (line, quoted(field)));
        }
    }

    pub fn is_logic(&self) -> bool {
        self.first_oddity.is_none()
    }

    /// Whether it counts up as a time would.
    pub fn looks_like_time(&self) -> bool {
        self.always_rises && self.other_numbers > 0
    }

    /// The line and reason, if this is a logic column with a bad field. Dropping it would hide a signal.
    pub fn damage(&self) -> Option<(u64, String)> {
        let is_analog = self.other_numbers >= 2 && self.other_numbers * 10 >= self.levels;
        let (line, field) = self.first_oddity.as_ref().filter(|_| self.levels > 0 && !is_analog)?;
        Some((*line, not_a_level(field, self.title)))
    }
}

/// `field` is quoted already.
pub fn not_a_level(field: &str, title: &str) -> String {
    format!("{field} in column {} is not a logic level; make it 0 or 1, or remove the row or column", quoted(title))
}
