//! The arguments of `show`, as Rust's. numpy, pandas and pint are known by what their values do.

use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use super::arguments::{Any, items, parsed, text, wrong_type};
use crate::{Align, Reading, ReadingValue};

pub(super) enum Content {
    Lines(Vec<String>),
    Readings(Vec<Reading>),
}

impl Content {
    pub fn new(value: &Any<'_>) -> PyResult<Content> {
        const EXPECTED: &str = "a str or a list of str, or a mapping";
        let lines = match value {
            one if one.is_instance_of::<PyString>() => vec![one.clone()],
            raw if raw.is_instance_of::<PyBytes>() || raw.is_instance_of::<PyByteArray>() => {
                return Err(wrong_type("the text", EXPECTED, raw));
            }
            _ if is_sequence(value) || !value.hasattr(intern!(value.py(), "items"))? => {
                items("the text", EXPECTED, value)?
            }
            mapping => return readings(mapping).map(Content::Readings),
        };
        lines.iter().map(|line| Ok(text("each line", line)?.into())).collect::<PyResult<_>>().map(Content::Lines)
    }
}

/// One alignment for all rows, or one for each of the first.
pub(super) enum Alignment {
    All(Align),
    Each(Vec<Align>),
}

impl Alignment {
    pub fn new(value: Option<&Any<'_>>) -> PyResult<Alignment> {
        match value {
            None => Ok(Alignment::All(Align::Left)),
            Some(one) if one.is_instance_of::<PyString>() => parsed("align", one).map(Alignment::All),
            Some(many) => {
                let names = items("align", "a str, or a list with one for each row", many)?;
                names.iter().map(|name| parsed("each alignment", name)).collect::<PyResult<_>>().map(Alignment::Each)
            }
        }
    }

    pub fn of_row(&self, row: usize) -> Align {
        match self {
            Alignment::All(align) => *align,
            Alignment::Each(aligns) => aligns.get(row).copied().unwrap_or(Align::Left),
        }
    }
}

fn is_sequence(value: &Any<'_>) -> bool {
    value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>()
}

fn readings(mapping: &Any<'_>) -> PyResult<Vec<Reading>> {
    let pairs: Vec<(Any<'_>, Any<'_>)> = match mapping.cast_exact::<PyDict>() {
        Ok(dict) => dict.iter().collect(),
        Err(_) => {
            let pairs = items("items()", "pairs of label and value", &mapping.call_method0("items")?)?;
            pairs.iter().map(|pair| pair.extract()).collect::<PyResult<_>>()?
        }
    };
    pairs.iter().map(|(label, value)| reading(&text("a label", label.str()?.as_any())?, value)).collect()
}

fn reading(label: &str, value: &Any<'_>) -> PyResult<Reading> {
    let refusal = |value: &Any<'_>| {
        wrong_type(&format!("the value of {label:?}"), "text, a real number, (number, unit) or a quantity", value)
    };
    let (magnitude, unit) = match value {
        pair if is_sequence(pair) && pair.len()? == 2 => (pair.get_item(0)?, pair.get_item(1)?),
        quantity if is_quantity(quantity)? => (quantity.getattr("magnitude")?, quantity.getattr("units")?),
        _ => return Ok(Reading::new(label, plain_value(value)?.ok_or_else(|| refusal(value))?)),
    };
    // A quantity with a second unit could be taken for a bare number.
    let plain = if is_quantity(&magnitude)? { None } else { plain_value(&magnitude)? };
    let unit = unit_symbol(&unit)?.ok_or_else(|| wrong_type(&format!("the unit of {label:?}"), "a str", &unit))?;
    Ok(Reading::new(label, plain.ok_or_else(|| refusal(&magnitude))?).unit(unit))
}

fn is_quantity(value: &Any<'_>) -> PyResult<bool> {
    // Looking for an attribute that is not there costs more than showing a number.
    let is_plain =
        value.is_instance_of::<PyFloat>() || value.is_instance_of::<PyInt>() || value.is_instance_of::<PyString>();
    Ok(!is_plain && !value.is_none() && value.hasattr("magnitude")? && value.hasattr("units")?)
}

/// `None` for a number, since `(1, 2)` is no reading.
fn unit_symbol(unit: &Any<'_>) -> PyResult<Option<String>> {
    Ok(match unit {
        _ if unit.is_instance_of::<PyString>() => Some(text("a unit", unit)?.into()),
        _ if unit.is_none() => Some(String::new()),
        _ if is_quantity(unit)? || is_sequence(unit) || unit.is_instance_of::<PyBytes>() => None,
        // pint's short and pretty form is "°C" for degree_Celsius.
        _ => match unit.call_method1("__format__", ("~P",)) {
            Ok(symbol) => Some(text("a unit", &symbol)?.into()),
            Err(_) if unit.hasattr("__float__")? => None,
            Err(_) => Some(text("a unit", unit.str()?.as_any())?.into()),
        },
    })
}

/// `None` for a type that has no place in a reading.
fn plain_value(value: &Any<'_>) -> PyResult<Option<ReadingValue>> {
    Ok(Some(match value {
        _ if value.is_instance_of::<PyFloat>() => value.extract::<f64>()?.into(),
        _ if value.is_instance_of::<PyString>() => text("a value", value)?.into_owned().into(),
        _ if value.is_none() => f64::NAN.into(),
        _ if !value.is_exact_instance_of::<PyInt>() && value.extract::<bool>().is_ok() => {
            if value.is_truthy()? { "True" } else { "False" }.into()
        }
        _ if value.extract::<i128>().is_ok() => value.extract::<i128>()?.into(),
        _ if is_missing(value)? => f64::NAN.into(),
        _ if !value.hasattr("__float__")? || has_imaginary_part(value)? || is_time(value)? => return Ok(None),
        _ => return other_number(value),
    }))
}

/// NaN and NaT differ from themselves, and comparing `pd.NA` or a masked element gives that value again.
fn is_missing(value: &Any<'_>) -> PyResult<bool> {
    // A Decimal's signalling NaN refuses to be compared.
    if value.hasattr("is_snan")? {
        return value.call_method0("is_nan")?.is_truthy();
    }
    let differs = value.rich_compare(value, pyo3::basic::CompareOp::Ne)?;
    Ok(differs.is(value) || differs.extract::<bool>().unwrap_or(false))
}

/// numpy's dates and durations turn into a bare count of nanoseconds.
fn is_time(value: &Any<'_>) -> PyResult<bool> {
    let kind = value.getattr_opt("dtype")?.and_then(|dtype| dtype.getattr("kind").ok());
    Ok(kind.is_some_and(|kind| matches!(kind.extract(), Ok('m' | 'M'))))
}

fn has_imaginary_part(value: &Any<'_>) -> PyResult<bool> {
    Ok(value.getattr_opt("imag")?.is_some_and(|part| part.is_truthy().unwrap_or(true)))
}

/// A huge int, a Decimal, a Fraction, or one of numpy's other floats. A float may make 0 or infinity of these.
fn other_number(value: &Any<'_>) -> PyResult<Option<ReadingValue>> {
    let float = match value.extract::<f64>() {
        Err(error) if !error.is_instance_of::<PyOverflowError>(value.py()) => return Ok(None),
        float => float.ok(),
    };
    let is_exact = value.is_instance_of::<PyInt>() || value.hasattr("as_tuple")?;
    if let Some(float) = float.filter(|float| float.is_normal() && !is_exact) {
        return Ok(Some(float.into()));
    }
    // str() refuses an int of more than 4,300 digits, and Decimal does not.
    let printable = match value.is_instance_of::<PyInt>() {
        true => value.py().import("decimal")?.call_method1("Decimal", (value,))?,
        false => value.clone(),
    };
    match (ReadingValue::from_decimal(printable.str()?.to_str()?), float) {
        (Some(exact), _) => Ok(Some(exact)),
        (None, Some(float)) if value.eq(float)? => Ok(Some(float.into())),
        _ => Err(PyValueError::new_err("a value is beyond the range of a float; give it as a Decimal")),
    }
}
