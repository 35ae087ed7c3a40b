//! The MCP23008. The first byte of a write chooses a register.

use super::mcp_port::{IOCON, IODIR, McpPort, REGISTERS, SEQOP};

pub(super) struct Mcp23008 {
    port: McpPort,
    pointer: usize,
    pointer_is_next: bool,
}

pub(super) const POWERED_ON: Mcp23008 = Mcp23008 { port: McpPort::POWERED_ON, pointer: 0, pointer_is_next: true };

impl Mcp23008 {
    fn next_register(&mut self) {
        if self.port.configuration() & SEQOP == 0 {
            self.pointer = (self.pointer + 1) % REGISTERS;
        }
    }
}

impl super::expander::Expander for Mcp23008 {
    fn pins(&self) -> (u16, u16) {
        (self.port.levels().into(), self.port.outputs().into())
    }

    fn pulled_up(&self) -> u16 {
        self.port.pulled_up().into()
    }

    fn begin(&mut self) {
        self.pointer_is_next = true;
    }

    fn receive(&mut self, byte: u8) -> bool {
        if std::mem::take(&mut self.pointer_is_next) {
            self.pointer = byte.into();
            return false;
        }
        self.port.write(self.pointer, byte);
        self.next_register();
        true
    }

    fn transmit(&mut self, levels: u16) -> u8 {
        let byte = self.port.read(self.pointer, levels as u8);
        self.next_register();
        byte
    }

    /// Drivers that write one byte at a time cannot tell whether SEQOP is set, and the others need it.
    fn assume_initialised(&mut self) {
        self.port.write(IODIR, 0);
        self.port.write(IOCON, SEQOP);
    }
}
