//! Moves bits of a word to other places, with a look-up for each byte that has any.

#[derive(Clone)]
pub struct Gather {
    /// The bits that are moved.
    pub mask: u64,
    tables: Vec<(usize, [u64; 256])>,
}

impl Gather {
    /// Each move is the number of a bit, and the bits that it sets in the result.
    pub fn new(moves: impl IntoIterator<Item = (usize, u64)>) -> Gather {
        let mut gather = Gather { mask: 0, tables: vec![] };
        for (from, to) in moves {
            gather.mask |= 1 << from;
            let shift = from / 8 * 8;
            let place = gather.tables.iter().position(|table| table.0 == shift).unwrap_or_else(|| {
                gather.tables.push((shift, [0; 256]));
                gather.tables.len() - 1
            });
            let entries = gather.tables[place].1.iter_mut().enumerate();
            entries.filter(|(byte, _)| byte >> (from % 8) & 1 == 1).for_each(|(_, entry)| *entry |= to);
        }
        gather
    }

    /// Bit n of the result is the nth of `bits`.
    pub fn packing(bits: impl IntoIterator<Item = usize>) -> Gather {
        Gather::new(bits.into_iter().enumerate().map(|(place, bit)| (bit, 1 << place)))
    }

    #[inline]
    pub fn apply(&self, word: u64) -> u64 {
        self.tables.iter().fold(0, |all, (shift, table)| all | table[usize::from((word >> shift) as u8)])
    }
}
