//! The outputs of a 74HC595. They start at random, which is taken to be low. Its input side is `port/shift_register`.

#[derive(Default)]
pub(super) struct Hc595(u8);

impl super::expander::Expander for Hc595 {
    fn pins(&self) -> (u16, u16) {
        (self.0.into(), 0xFF)
    }

    fn pulled_up(&self) -> u16 {
        0
    }

    fn receive(&mut self, byte: u8) -> bool {
        self.0 = byte;
        true
    }

    fn transmit(&mut self, _levels: u16) -> u8 {
        0xFF
    }
}
