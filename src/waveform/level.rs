//! One channel's value, as the text formats write it.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
    /// Undriven. It reads high, since the controllers have pull-ups.
    Floating,
    /// Keeps the level before it, so that it never makes an edge.
    Unknown,
}

impl Level {
    /// Verilog's four states and VHDL's nine.
    pub fn from_symbol(symbol: u8) -> Option<Level> {
        match symbol.to_ascii_lowercase() {
            b'0' | b'l' => Some(Level::Low),
            b'1' | b'h' => Some(Level::High),
            b'z' => Some(Level::Floating),
            b'x' | b'u' | b'w' | b'-' => Some(Level::Unknown),
            _ => None,
        }
    }

    /// `levels` with `channel` at this level.
    pub fn apply(self, levels: u64, channel: usize) -> u64 {
        match self {
            Level::Low => levels & !(1 << channel),
            Level::High | Level::Floating => levels | 1 << channel,
            Level::Unknown => levels,
        }
    }
}
