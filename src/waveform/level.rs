//! One channel's value, as the text formats write it.

use super::changes::Change;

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
    #[inline]
    pub fn from_symbol(symbol: u8) -> Option<Level> {
        match symbol {
            b'0' | b'l' | b'L' => Some(Level::Low),
            b'1' | b'h' | b'H' => Some(Level::High),
            b'z' | b'Z' => Some(Level::Floating),
            b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Level::Unknown),
            _ => None,
        }
    }

    /// Puts the probes in `mask` at this level.
    #[inline]
    pub fn apply(self, state: &mut Change, mask: u64) {
        if self == Level::Unknown {
            state.unknown |= mask;
        } else {
            state.unknown &= !mask;
            state.levels = state.levels & !mask | (mask * u64::from(self != Level::Low));
        }
    }
}
