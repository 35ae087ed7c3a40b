//! Python values to Rust ones. A wrong type is a `TypeError` and a wrong value a `ValueError`, each with a remedy.

use std::borrow::Cow;
use std::str::FromStr;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMapping, PyString};

use crate::{Error, Line, Module, Pattern, Rom, WiringOptions};

pub(super) type Any<'py> = Bound<'py, PyAny>;

/// Keeps an endless iterator from hanging a call. No screen has use for more.
const MOST_ITEMS: usize = 4096;

pub(super) fn wrong_type(what: &str, expected: &str, value: &Any<'_>) -> PyErr {
    let given = value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("{what} must be {expected}, not {given}"))
}

/// A `str`, with each lone surrogate as U+FFFD.
pub(super) fn text<'a>(what: &str, value: &'a Any<'_>) -> PyResult<Cow<'a, str>> {
    let string = value.cast::<PyString>().map_err(|_| wrong_type(what, "a str", value))?;
    if let Ok(text) = string.to_str() {
        return Ok(text.into());
    }
    let encoded = string.call_method1("encode", ("utf-32-le", "surrogatepass"))?;
    let points = encoded.cast::<PyBytes>()?.as_bytes().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
    Ok(points.map(|point| char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

pub(super) fn items<'py>(what: &str, expected: &str, value: &Any<'py>) -> PyResult<Vec<Any<'py>>> {
    value.try_iter().map_err(|_| wrong_type(what, expected, value))?.take(MOST_ITEMS).collect()
}

pub(super) fn integer<T: TryFrom<i64>>(what: &str, allowed: &str, value: &Any<'_>) -> PyResult<T> {
    let out_of_range = || PyValueError::new_err(format!("{what} cannot be {value}; give {allowed}"));
    match value.extract::<i64>() {
        Ok(number) => T::try_from(number).map_err(|_| out_of_range()),
        Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => {
            Err(PyValueError::new_err(format!("{what} is far too large; give {allowed}")))
        }
        Err(_) => Err(wrong_type(what, "an int", value)),
    }
}

pub(super) fn byte(what: &str, value: &Any<'_>) -> PyResult<u8> {
    integer(what, "0 to 255", value)
}

pub(super) fn count(what: &str, value: &Any<'_>) -> PyResult<usize> {
    integer::<u32>(what, "a number from 0 up", value).map(|count| count as usize)
}

/// A float will do, as in `100e3`. It is an upper limit, so it is rounded down.
pub(super) fn hertz(value: &Any<'_>) -> PyResult<u32> {
    match value.extract::<f64>().map_err(|_| wrong_type("clock_hz", "a number", value))? {
        hz if hz >= 0.0 => Ok(hz as u32),
        hz => {
            Err(PyValueError::new_err(format!("a clock of {hz} Hz is impossible; give one such as `clock_hz=50000`")))
        }
    }
}

/// `True` or `False`, or 1 or 0.
pub(super) fn flag(what: &str, value: &Any<'_>) -> PyResult<bool> {
    match (value.extract::<bool>(), value.extract::<i64>()) {
        (Ok(flag), _) => Ok(flag),
        (_, Ok(number @ (0 | 1))) => Ok(number == 1),
        (_, Ok(number)) => {
            Err(PyValueError::new_err(format!("{what} cannot be {number}; give True or False, or 1 or 0")))
        }
        _ => Err(wrong_type(what, "True or False", value)),
    }
}

pub(super) fn bytes(what: &str, value: &Any<'_>) -> PyResult<Vec<u8>> {
    const EXPECTED: &str = "bytes, or a list of ints";
    if let Ok(bytes) = value.cast::<PyBytes>() {
        return Ok(bytes.as_bytes().to_vec());
    }
    if value.is_instance_of::<PyString>() || value.len().is_err() {
        return Err(wrong_type(what, EXPECTED, value));
    }
    value.try_iter().map_err(|_| wrong_type(what, EXPECTED, value))?.map(|item| byte("a byte", &item?)).collect()
}

pub(super) fn parsed<T: FromStr<Err = Error>>(what: &str, value: &Any<'_>) -> PyResult<T> {
    Ok(text(what, value)?.parse()?)
}

pub(super) fn optional<T: FromStr<Err = Error>>(name: Option<&str>) -> PyResult<Option<T>> {
    Ok(name.map(str::parse).transpose()?)
}

pub(super) fn rom(module: &Module, name: Option<&str>) -> PyResult<Option<Rom>> {
    Ok(name.map(|name| module.controller().rom(name)).transpose()?)
}

/// A signal's name, or one that datasheets and other libraries use for it.
pub(super) fn signal(name: &Any<'_>) -> PyResult<Line> {
    Ok(match text("a signal's name", name)?.to_lowercase().as_str() {
        "dc" => Line::Rs,
        "wr" => Line::Rw,
        "rd" | "en" | "e1" => Line::E,
        name => name.parse()?,
    })
}

/// A mapping from signals to something, or to `None`.
pub(super) fn by_signal<T>(
    what: &str,
    mapping: Option<&Any<'_>>,
    convert: impl Fn(&Any<'_>) -> PyResult<T>,
) -> PyResult<Vec<(Line, Option<T>)>> {
    let Some(mapping) = mapping else { return Ok(vec![]) };
    let entries =
        mapping.cast::<PyMapping>().map_err(|_| wrong_type(what, "a dict with signals as keys", mapping))?.items()?;
    let entry = |entry: Any<'_>| {
        let (name, value): (Any<'_>, Option<Any<'_>>) = entry.extract()?;
        Ok((signal(&name)?, value.as_ref().map(&convert).transpose()?))
    };
    entries.iter().map(entry).collect()
}

pub(super) fn wiring(
    bus: Option<&str>,
    pins: Option<&Any<'_>>,
    address: Option<&Any<'_>>,
    backpack: Option<&str>,
    backlight_active_low: Option<bool>,
) -> PyResult<WiringOptions> {
    Ok(WiringOptions {
        bus: optional(bus)?,
        lines: by_signal("pins", pins, |pin| parsed("a pin", pin))?,
        pins: vec![],
        address: address.map(|address| integer("address", "0x08 to 0x77", address)).transpose()?,
        backpack: optional(backpack)?,
        backlight_active_low,
    })
}

pub(super) fn pattern(value: &Any<'_>) -> PyResult<Pattern> {
    if value.is_instance_of::<PyString>() {
        return Ok(Pattern::from_drawing(&text("pattern", value)?)?);
    }
    let rows = items("pattern", "8 ints, rows of # and ., or a 2-D array of dots", value)?;
    if rows.first().is_some_and(|row| row.is_instance_of::<PyString>()) {
        let rows: Vec<_> = rows.iter().map(|row| text("each row", row)).collect::<PyResult<_>>()?;
        return Ok(Pattern::from_drawing(&rows.join("\n"))?);
    }
    if rows.first().is_some_and(|row| row.len().is_ok()) {
        let rows: Vec<_> = rows.iter().map(drawn_row).collect::<PyResult<_>>()?;
        return Ok(Pattern::from_drawing(&rows.join("\n"))?);
    }
    let rows: Vec<u8> = rows.iter().map(|row| integer("a row of a glyph", "0 to 31", row)).collect::<PyResult<_>>()?;
    Ok(Pattern::from_rows(&rows))
}

/// One row of a 2-D array. An image's lit dots are 255.
pub(super) fn dots(what: &str, row: &Any<'_>) -> PyResult<Vec<bool>> {
    let dot = |dot: &Any<'_>| match dot.extract::<f64>() {
        Ok(0.0) => Ok(false),
        Ok(1.0 | 255.0) => Ok(true),
        Ok(_) => Err(PyValueError::new_err(format!("a dot cannot be {dot}; give 0 or 1, or False or True"))),
        Err(_) => Err(wrong_type("a dot", "0 or 1", dot)),
    };
    items(what, "a row of dots", row)?.iter().map(dot).collect()
}

/// The same in `#` and `.`, for a glyph.
fn drawn_row(row: &Any<'_>) -> PyResult<String> {
    match dots("each row of a glyph", row)? {
        dots if matches!(dots.len(), 5 | 6) => Ok(dots.iter().map(|&lit| if lit { '#' } else { '.' }).collect()),
        dots => Err(PyValueError::new_err(format!("a row of the glyph has {} dots; give 8 rows of 5", dots.len()))),
    }
}
