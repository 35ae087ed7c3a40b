//! Several bits of I²C or for a shift register, clocked at an even pace. Most of a redraw's edges lie in such runs, where nothing happens but
//! that a byte fills up, so one that breaks no rule is taken in one step.

/// It starts with the clock low, and ends as that rises for the last bit.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    /// When the data line takes the first bit.
    pub start_ns: u64,
    /// The clock rises so long after the data line takes a bit, and falls as long after that.
    pub half_ns: u64,
    pub period_ns: u64,
    /// The bits, from the top.
    pub byte: u8,
    /// From 2 to 8.
    pub count: u8,
}

impl Burst {
    pub fn bit(&self, index: u8) -> bool {
        self.byte << index >= 0x80
    }

    pub fn last_bit(&self) -> bool {
        self.bit(self.count - 1)
    }

    /// When the data line takes a bit.
    pub fn bit_ns(&self, index: u8) -> u64 {
        self.start_ns + u64::from(index) * self.period_ns
    }

    /// `bits` with those of the burst shifted in from below.
    pub fn shifted_into(&self, bits: u8) -> u8 {
        (u16::from_be_bytes([bits, self.byte]) << self.count >> 8) as u8
    }

    pub fn end_ns(&self) -> u64 {
        self.bit_ns(self.count - 1) + self.half_ns
    }
}
