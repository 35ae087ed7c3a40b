//! What each expander chip has to offer.

use crate::bus::Batch;
use crate::module::Pin;

/// The levels of all the pins, which they take at least `after_ns` after the state before.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub levels: u16,
    pub after_ns: u32,
}

impl State {
    pub fn at_once(levels: u16) -> State {
        State { levels, after_ns: 0 }
    }
}

pub(super) trait Expander: Send + Sync {
    /// Takes the chip from any state to `resting`. `reading` has R/W and the data lines high.
    fn attach(&self, resting: u16, reading: u16, batch: &mut Batch);

    /// Gives the pins these states, one after the other.
    fn set(&self, states: &[State], batch: &mut Batch);

    /// Gives them one state, also those that `set` does not reach.
    fn rest(&self, levels: u16, batch: &mut Batch) {
        self.set(&[State::at_once(levels)], batch);
    }

    /// Every call but `attach` comes between these two.
    fn begin(&self, _batch: &mut Batch) {}
    fn end(&self, _batch: &mut Batch) {}

    /// Makes the data lines inputs for a read, or outputs again, on a chip whose pins have a direction.
    fn turn_data_lines(&self, _inputs: bool, _batch: &mut Batch) {}

    /// Reads pins as bits of the current reading, on a chip whose boards wire R/W.
    fn sample(&self, _bits: &[(u8, Pin)], _batch: &mut Batch) {}
}
