//! What each expander chip has to offer.

use crate::bus::Batch;
use crate::module::Pin;

pub(super) trait Expander: Send + Sync {
    /// Takes the adapter's pins and the chip from any state to `resting`. `reading` has R/W and the data lines high.
    fn attach(&self, resting: u16, reading: u16, batch: &mut Batch);

    /// Gives the pins these states, one after the other.
    fn set(&self, states: &[u16], batch: &mut Batch);

    /// The least time from one state to the next.
    fn step_ns(&self, batch: &Batch) -> u64;

    /// Reads pins as bits of the current reading, on a chip whose boards wire R/W.
    fn sample(&self, _bits: &[(u8, Pin)], _batch: &mut Batch) {}
}
