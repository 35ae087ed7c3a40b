//! What changes the picture without changing the text.

/// The US2066's ways of changing the picture without changing memory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Effects {
    pub double_rows: [bool; 4],
    pub six_dots: bool,
    pub scroll_dots: [u8; 4],
    pub invert_cursor: bool,
    pub glyph_blink: bool,
    pub reverse: bool,
    pub mirror: bool,
    pub flip: bool,
    /// The segment drivers in plain order, on a glass wired for odd and even.
    pub sequential_segments: bool,
    /// The two banks of segment drivers exchanged.
    pub swap_segments: bool,
}

/// What varies with time and power, and so plays no part in equality.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Light {
    /// From 0, where no dot shows, to 1.
    pub brightness: f32,
    /// `None` where nothing switches it.
    pub backlight: Option<bool>,
    /// The backlight's red, green and blue, where it has them.
    pub color: Option<[u8; 3]>,
    /// The half of the blink period in which the cursor block shows and blinking glyph dots hide.
    pub blinking: bool,
}

impl Light {
    pub fn steady(backlight: Option<bool>) -> Light {
        Light { brightness: 1.0, backlight, color: None, blinking: true }
    }

    /// The brightness of a US2066, which still glows at its lowest contrast. `vcomh` is its 0..4 level.
    pub fn oled_brightness(contrast: u8, vcomh: u8) -> f32 {
        (0.4 + 0.6 * f32::from(contrast) / 255.0) * (0.8 + 0.05 * f32::from(vcomh.min(4)))
    }
}
