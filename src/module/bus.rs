//! The ways to talk to a module.

use crate::choices::named_enum;

named_enum! {
    /// How the module is connected.
    #[non_exhaustive]
    pub enum Bus as "bus" {
        /// Parallel, with E and R/W.
        Motorola8 = "6800-8bit",
        /// The same on DB4..DB7.
        Motorola4 = "6800-4bit",
        /// Parallel, with /RD and /WR.
        Intel8 = "8080-8bit",
        /// The same on DB4..DB7.
        Intel4 = "8080-4bit",
        /// The controller's own serial port.
        Spi = "spi",
        /// The US2066's own I²C port.
        I2c = "i2c",
        /// An I²C backpack with a PCF8574 or PCF8574A.
        Pcf8574 = "pcf8574",
        /// An I²C backpack with an MCP23008.
        Mcp23008 = "mcp23008",
        /// Adafruit's RGB plate or shield, or another board with an MCP23017.
        Mcp23017 = "mcp23017",
        /// Adafruit's backpack in SPI mode, or another board with a 74HC595. `cs` is the latch.
        Hc595 = "74hc595",
    }
}

impl Bus {
    pub(crate) fn is_parallel(self) -> bool {
        matches!(self, Self::Motorola8 | Self::Motorola4 | Self::Intel8 | Self::Intel4)
    }

    pub(crate) fn is_intel(self) -> bool {
        matches!(self, Self::Intel8 | Self::Intel4)
    }

    pub(crate) fn uses_i2c(self) -> bool {
        self == Self::I2c || !self.addresses().is_empty()
    }

    /// The addresses that a backpack's straps can select, the usual one first.
    pub(crate) fn addresses(self) -> &'static [u8] {
        match self {
            Self::Pcf8574 => {
                &[0x27, 0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x38, 0x39, 0x3A, 0x3B, 0x3C, 0x3D, 0x3E, 0x3F]
            }
            Self::Mcp23008 | Self::Mcp23017 => &[0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27],
            _ => &[],
        }
    }
}
