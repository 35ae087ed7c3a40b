//! From cells to the dot matrix.

use super::value::Screen;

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
        let mut cursors = self.cursor.map(|place| (place, self.cursor_style)).into_iter().chain(self.second_cursor);
        let Some((_, style)) = cursors.find(|&(place, _)| place == (row, column)) else { return bits };
        // With B/W set, the US2066 ignores C and B.
        if self.effects.invert_cursor {
            return !bits;
        }
        let underlined = style.underlines() && dot_row + 1 == self.alphabet.font.height();
        if underlined || (style.blinks() && self.light.blinking) { 0xFF } else { bits }
    }

    fn through_segment_drivers(&self, line: &[bool]) -> Vec<bool> {
        let effects = &self.effects;
        let scrambled = effects.sequential_segments != self.module.sequential_segments;
        let source = |x: usize| {
            let x = x ^ usize::from(effects.swap_segments);
            let x = if scrambled { x % 2 * line.len().div_ceil(2) + x / 2 } else { x };
            if effects.mirror { line.len().wrapping_sub(x + 1) } else { x }
        };
        (0..line.len()).map(|x| line.get(source(x)).is_some_and(|&lit| lit) != effects.reverse).collect()
    }
}
