//! A first look at an I²C recording: which device on the bus is the display.

use std::collections::BTreeMap;

use crate::choices::list;
use crate::module::{Bus, Line};

const SCL: u32 = Line::Scl.bit();
const SDA: u32 = Line::Sda.bit();
const PLENTY_OF_BYTES: u64 = 1000;
/// The MCP23008's last two registers, either of which sets its pins.
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0A;
/// The MCP23017's, in either layout.
const MCP23017_PINS: [u8; 6] = [0x12, 0x13, 0x14, 0x15, 0x19, 0x1A];

/// The writes to one address.
#[derive(Default)]
struct Traffic {
    bytes: u64,
    longest_write: u64,
    highest_first_byte: u8,
}

#[derive(Default)]
pub(super) struct Survey {
    levels: u32,
    bits: u32,
    /// Rising clock edges since START, or `None` outside a transaction.
    clocks: Option<u64>,
    /// The address and the read bit.
    header: u8,
    traffic: BTreeMap<u8, Traffic>,
}

impl Survey {
    pub fn sample(&mut self, levels: u32) {
        let before = std::mem::replace(&mut self.levels, levels);
        if before & levels & SCL != 0 && (before ^ levels) & SDA != 0 {
            self.clocks = (levels & SDA == 0).then_some(0);
        } else if let (true, Some(clocks)) = (!before & levels & SCL != 0, self.clocks) {
            (self.bits, self.clocks) = (self.bits << 1 | u32::from(levels & SDA != 0), Some(clocks + 1));
            if clocks % 9 == 7 {
                self.take_byte(clocks / 9, self.bits as u8);
            }
        }
    }

    fn take_byte(&mut self, index: u64, byte: u8) {
        if index == 0 {
            self.header = byte;
        } else if self.header & 1 == 0 {
            let traffic = self.traffic.entry(self.header >> 1).or_default();
            (traffic.bytes, traffic.longest_write) = (traffic.bytes + 1, traffic.longest_write.max(index));
            if index == 1 {
                traffic.highest_first_byte = traffic.highest_first_byte.max(byte);
            }
        }
    }

    pub fn has_seen_plenty(&self, address: u8) -> bool {
        self.traffic.get(&address).is_some_and(|traffic| traffic.bytes >= PLENTY_OF_BYTES)
    }

    /// The address given, else the first that the chip can be `strapped` to, else the busiest of those.
    pub fn choose(&self, given: Option<u8>, strapped: &[u8]) -> Result<u8, String> {
        let possible = if given.is_some() { given.as_slice() } else { strapped };
        let rank = |address: &u8| Some((*address == possible[0], self.traffic.get(address)?.bytes, *address));
        possible.iter().filter_map(rank).max().map(|(.., address)| address).ok_or_else(|| {
            if self.traffic.is_empty() {
                return "it holds no I²C write; check that SCL and SDA are not swapped, and the sample rate".into();
            }
            let seen = list(self.traffic.keys().map(|address| format!("0x{address:02X}")));
            format!("it holds no write to 0x{:02X}, only to {seen}; give the module's `address`", possible[0])
        })
    }

    /// The chip whose register numbers begin every write, as no PCF8574's traffic does for long.
    pub fn expander_with_registers(&self, address: u8) -> Option<Bus> {
        let traffic = self.traffic.get(&address).filter(|traffic| traffic.longest_write > 1)?;
        let bus = match traffic.highest_first_byte {
            GPIO | OLAT => Bus::Mcp23008,
            byte if MCP23017_PINS.contains(&byte) => Bus::Mcp23017,
            _ => return None,
        };
        bus.addresses().contains(&address).then_some(bus)
    }
}
