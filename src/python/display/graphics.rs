//! `draw`, and the kinds of picture that it takes. Neither numpy nor Pillow is imported.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::class::Display;
use crate::python::arguments::{Any, dots, items, text, wrong_type};

const EXPECTED: &str = "rows of dots, a 2-D array or a 1-bit Pillow image";

fn image_rows(image: &Any<'_>, (width, height): (usize, usize)) -> PyResult<Vec<Vec<bool>>> {
    let mode: String = image.getattr("mode")?.extract()?;
    if mode != "1" {
        let message = format!("the image has mode {mode:?}, but a dot is only lit or dark; give image.convert(\"1\")");
        return Err(PyValueError::new_err(message));
    }
    let size: (usize, usize) = image.getattr("size")?.extract()?;
    if size != (width, height) {
        return Err(PyValueError::new_err(format!("the image is {}x{}; give one of {width}x{height}", size.0, size.1)));
    }
    // Eight dots to a byte, the leftmost in its top bit, and each row starts a byte.
    let bytes: Vec<u8> = image.call_method0("tobytes")?.extract()?;
    let row = |bytes: &[u8]| (0..width).map(|x| bytes[x / 8] << (x % 8) >= 0x80).collect();
    Ok(bytes.chunks_exact(width.div_ceil(8)).map(row).collect())
}

fn drawn_row(row: &str) -> PyResult<Vec<bool>> {
    let dot = |dot| match dot {
        '#' | '.' => Ok(dot == '#'),
        _ => Err(PyValueError::new_err(format!("a dot cannot be {dot:?}; write # or ., or call show() for text"))),
    };
    row.chars().map(dot).collect()
}

fn rows(pixels: &Any<'_>, size: (usize, usize)) -> PyResult<Vec<Vec<bool>>> {
    if pixels.is_instance_of::<PyString>() {
        return Err(wrong_type("pixels", EXPECTED, pixels));
    }
    if pixels.hasattr("getpixel")? {
        return image_rows(pixels, size);
    }
    let row = |row: &Any<'_>| match row.is_instance_of::<PyString>() {
        true => drawn_row(&text("each row", row)?),
        false => dots("each row of the picture", row),
    };
    items("pixels", EXPECTED, pixels)?.iter().map(row).collect()
}

#[pymethods]
impl Display {
    /// Show rows of dots, a 2-D array or a 1-bit Pillow image, on a WS0010 with two rows.
    ///
    /// Only changed columns are sent. The next text call returns to text.
    fn draw(&self, py: Python<'_>, pixels: &Any<'_>) -> PyResult<()> {
        let rows = rows(pixels, self.get(py, crate::Display::picture_size)??)?;
        self.call(py, |display| display.draw(&rows))
    }
}
