//! Where each cell of the screen is in DDRAM.

/// The addresses that a page has room for. Those of a 40x4's second chip start at 0x80.
pub(crate) const CELLS: usize = 256;

/// How many cells each DDRAM line has been shifted left.
pub(crate) type Shifts = [u8; 4];

/// How DDRAM is divided.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lines {
    pub count: usize,
    pub length: usize,
    /// The address of each line is a multiple of this.
    pub stride: usize,
}

impl Lines {
    /// One line of `cells`, or two of half as many.
    pub fn sharing(cells: usize, two: bool) -> Lines {
        if two {
            Lines { count: 2, length: cells / 2, stride: 0x40 }
        } else {
            Lines { count: 1, length: cells, stride: 0x80 }
        }
    }

    fn split(self, address: u8) -> (usize, usize) {
        (usize::from(address) / self.stride, usize::from(address) % self.stride)
    }

    pub fn holds(self, address: u8) -> bool {
        let (line, offset) = self.split(address);
        line < self.count && offset < self.length
    }

    pub fn addresses(self) -> impl Iterator<Item = u8> {
        (0..self.count).flat_map(move |line| (0..self.length).map(move |offset| (line * self.stride + offset) as u8))
    }

    /// Where a chip's address counter gets to in `steps`. It never leaves for the lines of a second chip, from 0x80 on.
    pub fn count_on(self, address: u8, steps: i64) -> u8 {
        Lines { count: self.count.min(0x80 / self.stride), ..self }.step(address & 0x7F, steps) | address & 0x80
    }

    /// The address that is `steps` further on, through all the lines in a ring.
    pub fn step(self, address: u8, steps: i64) -> u8 {
        let (line, offset) = self.split(address);
        let cells = (self.count * self.length) as i64;
        let index =
            (((line * self.length + offset.min(self.length)) as i64 + steps % cells).rem_euclid(cells)) as usize;
        (index / self.length * self.stride + index % self.length) as u8
    }

    pub fn ends_a_line(self, address: u8) -> bool {
        usize::from(address) & (self.stride - 1) == self.length - 1
    }

    /// `shifts` after the `moving` lines have gone `cells` to the right.
    pub fn shifted(self, shifts: Shifts, moving: [bool; 4], cells: i64) -> Shifts {
        let length = self.length as i64;
        [0, 1, 2, 3].map(|line| match moving[line] && line < self.count {
            true => (i64::from(shifts[line]) - cells % length).rem_euclid(length) as u8,
            false => shifts[line],
        })
    }
}

/// How the lines appear on the glass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    pub lines: Lines,
    pub glass_rows: usize,
    pub glass_columns: usize,
    /// The part that text can go to, which one-line mode makes smaller.
    pub text_rows: usize,
    pub text_columns: usize,
    pub fold: Fold,
}

/// How lines of memory are cut into rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fold {
    /// A line for each row.
    None,
    /// Rows 2 and 3 continue rows 0 and 1.
    Interleaved,
    /// The right half of the only row is the second line.
    Halves,
}

impl Layout {
    /// The line of a cell, and how far along it the cell is before any shift.
    #[inline]
    fn place(&self, row: usize, column: usize) -> (usize, usize) {
        match self.fold {
            Fold::Interleaved => (row % 2, row / 2 * self.glass_columns + column),
            Fold::Halves if column >= self.glass_columns / 2 => (1, column - self.glass_columns / 2),
            Fold::None | Fold::Halves => (row, column),
        }
    }

    /// `None` where the glass is not driven.
    #[inline]
    pub fn address(&self, shifts: Shifts, row: usize, column: usize) -> Option<u8> {
        let (line, offset) = self.place(row, column);
        let Lines { count, length, stride } = self.lines;
        (line < count).then(|| {
            let offset = offset + usize::from(shifts[line]);
            (line * stride + if offset < length { offset } else { offset % length }) as u8
        })
    }

    /// The text cell at `address`, or the nearest one while a shift hides that address.
    pub fn nearest_position(&self, shifts: Shifts, address: u8) -> (usize, usize) {
        let (line, offset) = self.lines.split(address);
        let cells = (0..self.text_rows).flat_map(|row| (0..self.text_columns).map(move |column| (row, column)));
        let distance = |&(row, column): &(usize, usize)| {
            let (own_line, own_offset) = self.lines.split(self.address(shifts, row, column).unwrap_or(0));
            let apart = own_offset.abs_diff(offset);
            (own_line.abs_diff(line), apart.min(self.lines.length - apart))
        };
        cells
            .clone()
            .find(|&(row, column)| self.address(shifts, row, column) == Some(address))
            .or_else(|| cells.min_by_key(distance))
            .unwrap_or_default()
    }
}
