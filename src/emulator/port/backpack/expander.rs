//! What an expander chip has to supply. It knows its own pins, and no display.

pub(super) trait Expander: Send {
    /// The levels of the pins, and which are outputs.
    fn pins(&self) -> (u16, u16);

    /// The pins that only a weak pull-up holds high.
    fn pulled_up(&self) -> u16;

    /// A transfer begins.
    fn begin(&mut self) {}

    /// Takes a byte from the host, and says whether the pins may have changed.
    fn receive(&mut self, byte: u8) -> bool;

    /// The next byte for the host, while the pins are at `levels`.
    fn transmit(&mut self, levels: u16) -> u8;

    /// The port that the last of those bytes came from.
    fn last_read_port(&self) -> usize {
        0
    }

    /// For a recording that begins after the host has set the chip up.
    fn assume_initialised(&mut self) {}
}
