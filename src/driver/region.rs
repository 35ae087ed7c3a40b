//! `Region`: a rectangle of a display that one part of a program has to itself.

use super::display::Display;
use super::page::{Align, Area, ClipWarning, Fit, Page, Reading, readings, terminal::Stream, text};
use crate::error::{Error, Result};

/// A rectangle of a [`Display`], with a cursor of its own. Nothing that is drawn on it reaches the cells around it.
///
/// ```
/// use chardisplay::{Backend, Display, Fit, Reading};
///
/// let mut lcd = Display::open(&"hd44780-16x2".parse()?, &Backend::NewEmulator, &Default::default())?;
/// let (mut readings, mut messages) = (lcd.region(0, 1, 0, None)?, lcd.region(1, 1, 0, None)?);
/// readings.show_readings(&mut lcd, &[Reading::new("Bath", 21.5).unit("°C")], Fit::Mark)?;
/// messages.write(&mut lcd, "Pump starting\nPump on\n")?;
/// assert!(lcd.screen().matches(&["Bath     21.5 °C", "Pump on"]));
/// # Ok::<(), chardisplay::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Region {
    area: Area,
    stream: Stream,
}

impl Display {
    /// The rectangle of `rows` by `columns` from a cell on. For `None` it reaches the right edge.
    pub fn region(&self, row: usize, rows: usize, column: usize, columns: Option<usize>) -> Result<Region> {
        let columns = columns.unwrap_or(self.columns().saturating_sub(column));
        let area = Area { row, column, rows, columns }.checked(self.page())?;
        Ok(Region { area, stream: Stream::new(area) })
    }
}

impl Region {
    /// Its height.
    pub fn rows(&self) -> usize {
        self.area.rows
    }

    /// Its width.
    pub fn columns(&self) -> usize {
        self.area.columns
    }

    /// As [`Display::show_fitted`]. What is written next goes below these lines.
    pub fn show(
        &mut self,
        display: &mut Display,
        lines: &[impl AsRef<str>],
        align: impl Fn(usize) -> Align,
        fit: Fit,
    ) -> Result<Option<ClipWarning>> {
        display.check_fit(fit)?;
        self.replace(display, |page, area| text::show(page, area, lines, align, fit))
    }

    /// As [`Display::show_readings`].
    pub fn show_readings(&mut self, display: &mut Display, readings: &[Reading], fit: Fit) -> Result<()> {
        display.check_fit(fit)?;
        self.replace(display, |page, area| readings::show(page, area, readings, fit))
    }

    /// Blanks it, and puts its cursor at its top left.
    pub fn clear(&mut self, display: &mut Display) -> Result<()> {
        self.show_readings(display, &[], Fit::Clip)
    }

    /// Writes as [`Display::write`] does, but a last newline waits for the next text. A region of one row does not
    /// wrap: it shows the start of its latest line, as [`Fit::Mark`] does.
    pub fn write(&mut self, display: &mut Display, text: &str) -> Result<()> {
        self.edit(display, |page, area, stream| stream.write(page, area, text))
    }

    fn replace<T>(&mut self, display: &mut Display, draw: impl FnOnce(&mut Page, Area) -> Result<T>) -> Result<T> {
        self.edit(display, |page, area, stream| draw(page, area).inspect(|_| stream.follow(page, area)))
    }

    fn edit<T>(
        &mut self,
        display: &mut Display,
        change: impl FnOnce(&mut Page, Area, &mut Stream) -> Result<T>,
    ) -> Result<T> {
        let mut stream = self.stream.clone();
        // A setting such as double height may have made the page smaller.
        let outcome = display.edit(|page| change(page, self.area.checked(page)?, &mut stream));
        // The page keeps an edit that could not be sent, and drops one that was refused.
        if !matches!(outcome, Err(Error::InvalidArgument(_))) {
            self.stream = stream;
        }
        outcome
    }
}
