//! What a test expects of a screen: text, compiled patterns and `...`.

use pyo3::prelude::*;
use pyo3::types::{PyEllipsis, PyList, PyString, PyTuple};

use super::arguments::{self, Any};
use crate::Screen;

/// Anything that searches as `re`'s patterns do, so that the `regex` package's serve too.
fn is_pattern(value: &Any<'_>) -> bool {
    ["search", "fullmatch", "pattern"].iter().all(|name| value.hasattr(*name).unwrap_or(false))
}

pub(super) fn is_text_or_pattern(value: &Any<'_>) -> bool {
    value.is_instance_of::<PyString>() || is_pattern(value)
}

/// Whether some row holds the text or the pattern.
pub(super) fn is_in(screen: &Screen, wanted: &Any<'_>) -> PyResult<bool> {
    if wanted.is_instance_of::<PyString>() {
        return Ok(screen.contains(&arguments::text("the text", wanted)?));
    }
    if !is_pattern(wanted) {
        return Err(arguments::wrong_type("what is looked for in a screen", "a str or a compiled pattern", wanted));
    }
    for line in screen.lines() {
        if wanted.call_method1("search", (line.trim_end_matches(' '),))?.is_truthy()? {
            return Ok(true);
        }
    }
    Ok(false)
}

enum Row<'py> {
    Text(String),
    Pattern(Any<'py>),
    Anything,
}

/// A whole screen, row by row. The rows after the last one are blank.
pub(super) struct Rows<'py>(Vec<Row<'py>>);

impl<'py> Rows<'py> {
    /// The lines of a string, one pattern, or any iterable of rows.
    pub fn new(value: &Any<'py>) -> PyResult<Rows<'py>> {
        const ROW: &str = "a str, a compiled pattern or ...";
        let row = |row: Any<'py>| match () {
            _ if row.is_instance_of::<PyString>() => Ok(Row::Text(arguments::text("each line", &row)?.into())),
            _ if row.is_instance_of::<PyEllipsis>() => Ok(Row::Anything),
            _ if is_pattern(&row) => Ok(Row::Pattern(row)),
            _ => Err(arguments::wrong_type("each line", ROW, &row)),
        };
        if value.is_instance_of::<PyString>() {
            return Ok(Rows(arguments::text("lines", value)?.lines().map(|line| Row::Text(line.into())).collect()));
        }
        let rows = if is_pattern(value) { vec![value.clone()] } else { arguments::items("lines", "a list", value)? };
        rows.into_iter().map(row).collect::<PyResult<_>>().map(Rows)
    }

    /// Whether `==` has a meaning for a value of this type. It must not use up an iterator.
    pub fn compare_with(value: &Any<'_>) -> bool {
        value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() || is_text_or_pattern(value)
    }

    /// The row and column of each cell that differs. Where a pattern fails, that is its whole row.
    pub fn mismatches(&self, screen: &Screen) -> PyResult<Vec<(usize, usize)>> {
        let texts: Vec<&str> = self.0.iter().map(|row| if let Row::Text(text) = row { text } else { "" }).collect();
        let (mut cells, lines) = (screen.mismatches(&texts), screen.lines());
        cells.retain(|&(row, _)| matches!(self.0.get(row), Some(Row::Text(_)) | None));
        for (row, expected) in self.0.iter().enumerate() {
            let Row::Pattern(pattern) = expected else { continue };
            let line = lines.get(row).map_or("", String::as_str);
            let matches = |line: &str| pattern.call_method1("fullmatch", (line,))?.is_truthy();
            if !matches(line.trim_end_matches(' '))? && !matches(line)? {
                cells.extend((0..line.chars().count().max(1)).map(|column| (row, column)));
            }
        }
        cells.sort_unstable();
        Ok(cells)
    }
}
