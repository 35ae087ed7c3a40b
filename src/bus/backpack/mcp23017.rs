//! The MCP23017: two ports of eight pins, with the module on one of them.
//!
//! Only with its registers in two banks does a run of bytes stay on one port, which halves the traffic. Other drivers
//! expect the power-on layout, so that is put back after each run.

use super::expander::{Expander, State};
use crate::bus::Batch;
use crate::bus::i2c::Device;
use crate::module::{Bus, Pin, Signal, Wiring};

// In a bank.
const DIRECTION: u8 = 0x00;
const POLARITY: u8 = 0x01;
const CONFIGURATION: u8 = 0x05;
const PULL_UPS: u8 = 0x06;
const PINS: u8 = 0x09;
const LATCH: u8 = 0x0A;
const CONFIGURATION_AT_POWER_ON: u8 = 0x0A;

const TWO_BANKS: u8 = 0x80;
const STAY_ON_REGISTER: u8 = 0x20;

pub(super) struct Mcp23017 {
    address: u8,
    /// The module's: 0 for A, 1 for B.
    port: u8,
    outputs: u16,
    data: u16,
    buttons: u16,
}

impl Mcp23017 {
    pub fn new(wiring: &Wiring, data: u16) -> Mcp23017 {
        let (leds, buttons) = wiring.panel.map_or((0, 0), |panel| (panel.led_mask(), panel.button_mask()));
        let wired = wiring.wired_lines().filter(|(_, pin)| pin.on_expander());
        let outputs = wired.fold(leds, |outputs, (_, pin)| outputs | pin.mask());
        let port = u8::from(wiring.mask(Signal::E) > 0xFF);
        Mcp23017 { address: wiring.address().unwrap_or_default(), port, outputs, data, buttons }
    }

    fn device(&self, batch: &Batch) -> Device {
        Device::new(Bus::Mcp23017, self.address, batch)
    }

    /// Writes the bits of `value` that belong to `port`.
    fn write(&self, port: u8, register: u8, value: u16, batch: &mut Batch) {
        self.device(batch).write([port << 4 | register, (value >> (8 * port)) as u8], batch);
    }
}

impl Expander for Mcp23017 {
    fn attach(&self, resting: u16, _reading: u16, batch: &mut Batch) {
        // A run may have been cut short. In the power-on layout, this write only turns interrupts off.
        self.end(batch);
        self.begin(batch);
        self.rest(resting, batch);
        self.end(batch);
    }

    fn set(&self, states: &[State], batch: &mut Batch) {
        let bytes = states.iter().map(|state| ((state.levels >> (8 * self.port)) as u8, state.after_ns));
        self.device(batch).write_spaced([(self.port << 4 | LATCH, 0)].into_iter().chain(bytes), batch);
    }

    /// Sets the ports up too, as a chip that lost power would have every button read as held.
    fn rest(&self, levels: u16, batch: &mut Batch) {
        let values = [(POLARITY, 0), (LATCH, levels), (PULL_UPS, self.buttons | self.data), (DIRECTION, !self.outputs)];
        for port in (0..2).filter(|port| (self.outputs | self.buttons) >> (8 * port) & 0xFF != 0) {
            values.into_iter().for_each(|(register, value)| self.write(port, register, value, batch));
        }
    }

    fn begin(&self, batch: &mut Batch) {
        self.device(batch).write([CONFIGURATION_AT_POWER_ON, TWO_BANKS | STAY_ON_REGISTER], batch);
    }

    fn end(&self, batch: &mut Batch) {
        self.write(0, CONFIGURATION, 0, batch);
    }

    fn turn_data_lines(&self, inputs: bool, batch: &mut Batch) {
        self.write(self.port, DIRECTION, !self.outputs | if inputs { self.data } else { 0 }, batch);
    }

    fn sample(&self, bits: &[(u8, Pin)], batch: &mut Batch) {
        let (device, port) = (self.device(batch), bits[0].1.index() / 8);
        device.write([port << 4 | PINS], batch);
        let reply = device.read(1, batch);
        batch.take_bits(reply, bits.iter().map(|&(bit, pin)| (bit, pin.index() % 8)));
    }
}
