//! The PCF8574. A pin written low sinks current. One written high is a weak pull-up, and so an input too.

pub(super) struct Pcf8574 {
    pub latch: u8,
    /// Nothing else drives the other pins, so they count as outputs even when high.
    pub data_pins: u16,
}

impl super::expander::Expander for Pcf8574 {
    fn pins(&self) -> (u16, u16) {
        (self.latch.into(), u16::from(!self.latch) | !self.data_pins)
    }

    fn pulled_up(&self) -> u16 {
        self.latch.into()
    }

    fn receive(&mut self, byte: u8) -> bool {
        self.latch = byte;
        true
    }

    fn transmit(&mut self, levels: u16) -> u8 {
        levels as u8
    }
}
