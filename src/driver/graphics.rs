//! Pictures in the place of text, on a controller that has a graphic mode.

use super::display::Display;
use super::plan::require;
use crate::error::{Error, Result, invalid};
use crate::screen::Bitmap;

impl Display {
    /// Shows rows of dots, as [`Screen::pixels`](crate::Screen::pixels) gives them, on a WS0010 with two rows. Only
    /// changed columns are sent. The text is kept, and the next call that writes text or moves the cursor returns to it.
    ///
    /// ```
    /// # use chardisplay::{Backend, Display};
    /// let mut oled = Display::open(&"NHD-0216KZW-AG5".parse()?, &Backend::NewEmulator, &Default::default())?;
    /// let ramp: Vec<Vec<bool>> = (0..16).map(|y| (0..80).map(|x| x / 5 + y >= 15).collect()).collect();
    /// oled.draw(&ramp)?;
    /// assert_eq!(oled.screen().pixels(), ramp);
    /// # Ok::<(), chardisplay::Error>(())
    /// ```
    pub fn draw(&mut self, pixels: &[impl AsRef<[bool]>]) -> Result<()> {
        let (width, height) = self.picture_size()?;
        let wrong_size = |found: String| invalid!("{found}; give {height} rows of {width} dots, the top row first");
        if pixels.len() != height {
            return Err(wrong_size(format!("the picture has {} rows", pixels.len())));
        }
        let mut bitmap = Bitmap::DARK;
        for (y, row) in pixels.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != width {
                return Err(wrong_size(format!("row {y} of the picture has {} dots", row.len())));
            }
            bitmap.0[y / 8].iter_mut().zip(row).for_each(|(column, &lit)| *column |= u8::from(lit) << (y % 8));
        }
        self.change(|page| page.set_picture(Some(bitmap)))
    }

    /// The width and height that [`draw`](Self::draw) takes, or why it takes none.
    pub(crate) fn picture_size(&self) -> Result<(usize, usize)> {
        let module = self.module();
        require(module, "graphic mode")?;
        let (width, height) = (5 * module.columns(), 8 * module.rows());
        if height == 16 && width <= Bitmap::COLUMNS {
            return Ok((width, height));
        }
        let reason = match module.rows() {
            1 => "how a glass of one row shows the graphic mode is unknown".into(),
            2 => format!("the graphic mode reaches only 100 of its {width} columns of dots"),
            _ => format!("the graphic mode reaches only 100x16 of the {width}x{height} dots of four rows"),
        };
        Err(Error::Unsupported(format!(
            "{} cannot draw: {reason}; use a WS0010 module with two rows of up to 20, or make a picture of glyphs",
            module.name()
        )))
    }
}
