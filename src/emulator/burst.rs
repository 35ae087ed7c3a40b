//! Several I²C bits, clocked at an even pace. Most of a redraw's edges lie in such runs, where nothing happens but
//! that a byte fills up, so one that breaks no rule is taken in one step.

/// It starts with SCL low, and ends as SCL rises for the last bit.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    /// When SDA takes the first bit.
    pub start_ns: u64,
    /// SCL rises so long after SDA takes a bit, and falls as long after that.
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

    /// When SDA takes a bit.
    pub fn bit_ns(&self, index: u8) -> u64 {
        self.start_ns + u64::from(index) * self.period_ns
    }

    pub fn end_ns(&self) -> u64 {
        self.bit_ns(self.count - 1) + self.half_ns
    }
}
