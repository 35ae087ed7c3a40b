//! From cells to the dot matrix.

use super::Screen;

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
    pub backlight: bool,
    /// The half of the blink period in which the cursor block shows and blinking glyph dots hide.
    pub blinking: bool,
}

impl Light {
    pub fn steady(backlight: bool) -> Light {
        Light { brightness: 1.0, backlight, blinking: true }
    }

    /// The brightness of a US2066, which still glows at its lowest contrast. `vcomh` is its 0..4 level.
    pub fn oled_brightness(contrast: u8, vcomh: u8) -> f32 {
        (0.4 + 0.6 * f32::from(contrast) / 255.0) * (0.8 + 0.05 * f32::from(vcomh.min(4)))
    }
}

impl Screen {
    /// The dot matrix, top row first, without the gaps between cells: 5 by 8 dots for each cell of the glass.
    pub fn pixels(&self) -> Vec<Vec<bool>> {
        let font_height = self.alphabet.font.height();
        let (width, height) = (self.module.columns() * 5, (self.module.rows() * 8).max(font_height));
        let mut pixels = vec![vec![false; width]; height];
        if !self.on || self.light.brightness == 0.0 {
            return pixels;
        }
        let mut top = 0;
        for row in 0..self.cells.len() {
            let stretch = 1 + usize::from(self.effects.double_rows[row]);
            // The last three rows of the 5x10 font fall on the next row of the glass, which is otherwise dark.
            for (y, line) in pixels.iter_mut().skip(top).take(font_height * stretch).enumerate() {
                self.paint(row, y / stretch, line);
            }
            top += 8 * stretch;
        }
        if self.effects.flip {
            pixels.reverse();
        }
        pixels.iter().map(|line| self.through_segment_drivers(line)).collect()
    }

    fn paint(&self, row: usize, dot_row: usize, line: &mut [bool]) {
        let cell_width = 5 + usize::from(self.effects.six_dots);
        for (x, dot) in line.iter_mut().take(self.columns * cell_width).enumerate() {
            let x = x + usize::from(self.effects.scroll_dots[row]);
            *dot |= self.dot_row(row, x / cell_width, dot_row) >> (cell_width - 1 - x % cell_width) & 1 == 1;
        }
    }

    /// One row of one cell, with blinking and the cursor applied.
    fn dot_row(&self, row: usize, column: usize, dot_row: usize) -> u8 {
        let mut bits = self.cells[row][column].dots[dot_row];
        if self.effects.glyph_blink && self.light.blinking {
            let leftmost = if self.effects.six_dots { 0x20 } else { 0x10 };
            bits &= [0xFF, !leftmost, 0, 0][usize::from(bits >> 6)];
        }
        if self.cursor != Some((row, column)) {
            return bits;
        }
        let style = self.cursor_style;
        if self.effects.invert_cursor {
            let inverted = if style.blinks() { self.light.blinking } else { style.underlines() };
            return if inverted { !bits } else { bits };
        }
        let underlined = style.underlines() && dot_row + 1 == self.alphabet.font.height();
        if underlined || (style.blinks() && self.light.blinking) { 0xFF } else { bits }
    }

    fn through_segment_drivers(&self, line: &[bool]) -> Vec<bool> {
        let effects = &self.effects;
        let source = |x: usize| {
            let x = x ^ usize::from(effects.swap_segments);
            let x = if effects.sequential_segments { x % 2 * line.len().div_ceil(2) + x / 2 } else { x };
            if effects.mirror { line.len().wrapping_sub(x + 1) } else { x }
        };
        (0..line.len()).map(|x| line.get(source(x)).is_some_and(|&lit| lit) != effects.reverse).collect()
    }
}
