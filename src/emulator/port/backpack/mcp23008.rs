//! The MCP23008. The first byte of a write chooses a register.

const IODIR: usize = 0x00;
const IPOL: usize = 0x01;
const IOCON: usize = 0x05;
const GPPU: usize = 0x06;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
const SEQOP: u8 = 0x20;

pub(super) struct Mcp23008 {
    registers: [u8; 11],
    pointer: usize,
    pointer_is_next: bool,
}

pub(super) const POWERED_ON: Mcp23008 =
    Mcp23008 { registers: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], pointer: 0, pointer_is_next: true };

impl Mcp23008 {
    fn next_register(&mut self) {
        if self.registers[IOCON] & SEQOP == 0 {
            self.pointer = (self.pointer + 1) % self.registers.len();
        }
    }
}

impl super::expander::Expander for Mcp23008 {
    /// An input with no pull-up is taken to be low, so that E rests.
    fn pins(&self) -> (u16, u16) {
        let outputs = !self.registers[IODIR];
        (u16::from(self.registers[OLAT] & outputs) | self.pulled_up(), outputs.into())
    }

    fn pulled_up(&self) -> u16 {
        (self.registers[GPPU] & self.registers[IODIR]).into()
    }

    fn begin(&mut self) {
        self.pointer_is_next = true;
    }

    fn receive(&mut self, byte: u8) -> bool {
        if std::mem::take(&mut self.pointer_is_next) {
            self.pointer = byte.into();
            return false;
        }
        if let Some(register) = self.registers.get_mut(if self.pointer == GPIO { OLAT } else { self.pointer }) {
            *register = byte;
        }
        self.next_register();
        true
    }

    fn transmit(&mut self, levels: u16) -> u8 {
        let byte = match self.pointer {
            GPIO => levels as u8 ^ (self.registers[IPOL] & self.registers[IODIR]),
            other => *self.registers.get(other).unwrap_or(&0),
        };
        self.next_register();
        byte
    }

    /// Drivers that write one byte at a time cannot tell whether SEQOP is set, and the others need it.
    fn assume_initialised(&mut self) {
        (self.registers[IODIR], self.registers[IOCON]) = (0, SEQOP);
    }
}
