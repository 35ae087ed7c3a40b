//! The registers of one port of an MCP23008 or MCP23017.

pub(super) const IODIR: usize = 0x00;
const IPOL: usize = 0x01;
pub(super) const IOCON: usize = 0x05;
const GPPU: usize = 0x06;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;
pub(super) const REGISTERS: usize = 11;
/// The bit of IOCON that keeps the pointer from moving on.
pub(super) const SEQOP: u8 = 0x20;

#[derive(Clone, Copy)]
pub(super) struct McpPort([u8; REGISTERS]);

impl McpPort {
    pub const POWERED_ON: McpPort = McpPort([0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

    pub fn outputs(&self) -> u8 {
        !self.0[IODIR]
    }

    pub fn pulled_up(&self) -> u8 {
        self.0[GPPU] & self.0[IODIR]
    }

    /// An input with no pull-up is taken to be low, so that E rests.
    pub fn levels(&self) -> u8 {
        self.0[OLAT] & self.outputs() | self.pulled_up()
    }

    pub fn configuration(&self) -> u8 {
        self.0[IOCON]
    }

    pub fn write(&mut self, register: usize, byte: u8) {
        if let Some(register) = self.0.get_mut(if register == GPIO { OLAT } else { register }) {
            *register = byte;
        }
    }

    /// While the pins are at `levels`.
    pub fn read(&self, register: usize, levels: u8) -> u8 {
        if register == GPIO { levels ^ (self.0[IPOL] & self.0[IODIR]) } else { *self.0.get(register).unwrap_or(&0) }
    }
}
