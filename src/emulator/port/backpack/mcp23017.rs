//! The MCP23017: two ports, whose registers alternate, or lie in two banks once IOCON says so.

use super::mcp_port::{IOCON, IODIR, McpPort, REGISTERS, SEQOP};

const BANK: u8 = 0x80;
const BANK_SIZE: usize = 0x10;

pub(super) struct Mcp23017 {
    ports: [McpPort; 2],
    pointer: usize,
    pointer_is_next: bool,
    last_read_port: usize,
    /// The pins that the board uses as inputs.
    buttons: u16,
}

impl Mcp23017 {
    pub fn new(buttons: u16) -> Mcp23017 {
        Mcp23017 { ports: [McpPort::POWERED_ON; 2], pointer: 0, pointer_is_next: true, last_read_port: 0, buttons }
    }

    fn both(&self, of: fn(&McpPort) -> u8) -> u16 {
        u16::from_le_bytes([of(&self.ports[0]), of(&self.ports[1])])
    }

    /// The port and register at the pointer, which then moves on.
    fn step(&mut self) -> (usize, usize) {
        let (configuration, pointer) = (self.ports[0].configuration(), self.pointer);
        let stays = configuration & SEQOP != 0;
        if configuration & BANK == 0 {
            // A pointer that stays still goes back and forth between the two ports.
            self.pointer = if stays { pointer ^ 1 } else { (pointer + 1) % (2 * REGISTERS) };
            return (pointer % 2, pointer / 2);
        }
        let (port, register) = (pointer / BANK_SIZE % 2, pointer % BANK_SIZE);
        if !stays {
            self.pointer = if register + 1 < REGISTERS { pointer + 1 } else { (1 - port) * BANK_SIZE };
        }
        (port, register)
    }
}

impl super::expander::Expander for Mcp23017 {
    fn pins(&self) -> (u16, u16) {
        (self.both(McpPort::levels), self.both(McpPort::outputs))
    }

    fn pulled_up(&self) -> u16 {
        self.both(McpPort::pulled_up)
    }

    fn begin(&mut self) {
        self.pointer_is_next = true;
    }

    fn receive(&mut self, byte: u8) -> bool {
        if std::mem::take(&mut self.pointer_is_next) {
            self.pointer = byte.into();
            return false;
        }
        match self.step() {
            // The ports share it.
            (_, IOCON) => self.ports.iter_mut().for_each(|port| port.write(IOCON, byte)),
            (port, register) => self.ports[port].write(register, byte),
        }
        true
    }

    fn transmit(&mut self, levels: u16) -> u8 {
        let (port, register) = self.step();
        self.last_read_port = port;
        self.ports[port].read(register, levels.to_le_bytes()[port])
    }

    fn last_read_port(&self) -> usize {
        self.last_read_port
    }

    fn assume_initialised(&mut self) {
        self.ports.iter_mut().zip(self.buttons.to_le_bytes()).for_each(|(port, inputs)| port.write(IODIR, inputs));
    }
}
