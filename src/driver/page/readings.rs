//! Labelled values, one to a row. A number is rounded to fit, and never cut.

use super::area::{Area, too_large};
use super::content::Page;
use super::cutting::{shortened, trimmed};
use super::number::{Decimal, Number};
use super::style::{Align, Fit};
use super::text::one_row;
use crate::error::Result;

/// A number keeps this many significant digits for as long as its label can be shortened instead.
const USEFUL_DIGITS: usize = 3;
const MISSING: &str = "---";

/// A row of [`Display::show_readings`](crate::Display::show_readings): a label at the left, a value at the right.
#[derive(Debug, Clone, PartialEq)]
pub struct Reading {
    label: String,
    value: ReadingValue,
    unit: String,
}

impl Reading {
    /// `value` is a number, text, or an `Option` of one. `None` and NaN show as `---`.
    pub fn new(label: impl Into<String>, value: impl Into<ReadingValue>) -> Reading {
        Reading { label: label.into(), value: value.into(), unit: String::new() }
    }

    /// The same with a unit after the value.
    pub fn unit(self, unit: impl Into<String>) -> Reading {
        Reading { unit: unit.into(), ..self }
    }
}

/// The value of a [`Reading`].
#[derive(Debug, Clone, PartialEq)]
pub struct ReadingValue(Kind);

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Number(Number),
    /// Stands where a number would, and is no more to be cut than one.
    NoNumber(&'static str),
    Text(String),
}

impl ReadingValue {
    /// The exact value of text such as `-12.5e-400`.
    pub(crate) fn from_decimal(text: &str) -> Option<ReadingValue> {
        Decimal::parse(text).map(|decimal| ReadingValue(Kind::Number(Number::Exact(decimal))))
    }
}

impl From<f64> for ReadingValue {
    fn from(value: f64) -> ReadingValue {
        ReadingValue(match Number::from_float(value) {
            Some(number) => Kind::Number(number),
            None if value.is_nan() => Kind::NoNumber(MISSING),
            None => Kind::NoNumber(if value > 0.0 { "inf" } else { "-inf" }),
        })
    }
}

impl From<f32> for ReadingValue {
    fn from(value: f32) -> ReadingValue {
        f64::from(value).into()
    }
}

macro_rules! from_integers {
    ($($integer:ty)+) => {$(
        impl From<$integer> for ReadingValue {
            fn from(value: $integer) -> ReadingValue {
                ReadingValue::from_decimal(&value.to_string()).into()
            }
        }
    )+};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<String> for ReadingValue {
    fn from(text: String) -> ReadingValue {
        ReadingValue(Kind::Text(text))
    }
}

impl From<&str> for ReadingValue {
    fn from(text: &str) -> ReadingValue {
        text.to_string().into()
    }
}

impl<T: Into<ReadingValue>> From<Option<T>> for ReadingValue {
    fn from(value: Option<T>) -> ReadingValue {
        value.map_or(ReadingValue(Kind::NoNumber(MISSING)), Into::into)
    }
}

/// The fullest form in `beside_label` cells, else the shortest that is still useful, if that fits in `alone` cells.
fn useful_form(number: &Number, beside_label: usize, alone: usize) -> Option<String> {
    let mut shortest: Option<String> = None;
    for form in number.forms(USEFUL_DIGITS) {
        if form.len() <= beside_label {
            return Some(form);
        }
        shortest = shortest.filter(|fuller| fuller.len() <= form.len()).or(Some(form));
    }
    shortest.filter(|form| form.len() <= alone)
}

impl Reading {
    /// The cells of the value and its unit, and whether they do it justice. Only text can be wider than `width`.
    fn value_cells(&self, page: &Page, label_cells: usize, width: usize) -> (Vec<char>, bool) {
        let mut unit = if self.unit.is_empty() { vec![] } else { one_row(page, 0, &self.unit) };
        unit.truncate(trimmed(&unit).len());
        if !unit.is_empty() {
            unit.insert(0, ' ');
        }
        let alone = width.saturating_sub(unit.len());
        let (form, is_useful) = match &self.value.0 {
            Kind::Text(text) => return ([trimmed(&one_row(page, 0, text)), &unit].concat(), true),
            Kind::NoNumber(word) => ((word.len() <= alone).then(|| word.to_string()), word.len() <= alone),
            Kind::Number(number) => match useful_form(number, alone.saturating_sub(label_cells), alone) {
                Some(form) => (Some(form), true),
                None => (number.forms(1).find(|form| form.len() <= alone), false),
            },
        };
        let cells = match form {
            Some(form) => form.chars().chain(unit).collect(),
            // Part of a unit could be another unit, so it shows whole or not at all.
            None if alone == 0 => vec!['#'; width],
            None => [vec!['#'; alone], unit].concat(),
        };
        (cells, is_useful)
    }

    fn place(&self, page: &mut Page, line: Area, fit: Fit) -> Result<()> {
        let label = one_row(page, 0, &self.label);
        let (label, width) = (trimmed(&label), line.columns);
        let with_gap = |cells: &[char]| cells.len() + usize::from(!cells.is_empty());
        let (value, is_useful) = self.value_cells(page, with_gap(label), width);
        let room = match () {
            _ if !is_useful => 0,
            // Text that is cut in any case leaves the label half of the row.
            _ if value.len() > width => (width / 2).min(width.saturating_sub(2)),
            _ => width.saturating_sub(with_gap(&value)),
        };
        if fit == Fit::Error && (!is_useful || label.len() > room) {
            return Err(too_large(format_args!("row {} is too long for {width} columns", line.row)));
        }
        let label = shortened(label, room);
        let left = with_gap(label).min(width);
        Area { columns: left, ..line }.fill(page, label.iter().copied());
        let fit = if matches!(fit, Fit::Clip | Fit::Wrap) { Fit::Mark } else { fit };
        Area { column: line.column + left, columns: width - left, ..line }
            .place(page, &value, Align::Right, fit)
            .map(drop)
    }
}

/// Makes the whole area these readings.
pub(crate) fn show(page: &mut Page, area: Area, readings: &[Reading], fit: Fit) -> Result<()> {
    if readings.len() > area.rows && fit == Fit::Error {
        return Err(area.too_many_rows());
    }
    (0..area.rows).try_for_each(|index| match readings.get(index) {
        Some(reading) => reading.place(page, area.line(index), fit),
        None => {
            area.line(index).blank(page);
            Ok(())
        }
    })
}
