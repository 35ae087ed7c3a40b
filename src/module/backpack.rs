//! Backpacks: a row for each expander chip, and one for each board's use of its pins.

use super::{Bus, Pin};
use crate::choices::named_enum;

named_enum! {
    /// The pin map of a backpack board.
    #[non_exhaustive]
    pub enum Backpack as "backpack" {
        /// YwRobot, DFRobot, SainSmart and most unmarked PCF8574 boards.
        Common = "common",
        /// The same pins, with the backlight on at a low level.
        Lcm1602 = "lcm1602",
        /// mjkdz and GY-I2CLCD.
        Mjkdz = "mjkdz",
        /// LCDXIO, and LCDproc's default.
        Lcdxio = "lcdxio",
        /// Adafruit's board for the bus: its backpack (292) on `mcp23008` and `74hc595`, its RGB plate on `mcp23017`.
        Adafruit = "adafruit",
    }
}

named_enum! {
    /// A button of Adafruit's RGB plate.
    #[non_exhaustive]
    pub enum Button as "button" {
        Select = "select",
        Right = "right",
        Down = "down",
        Up = "up",
        Left = "left",
    }
}

pub(crate) struct ExpanderFacts {
    pub pins: u8,
    /// The board that it is most often on.
    pub usual: Backpack,
    /// Why no module behind it can be read.
    pub unreadable: Option<&'static str>,
}

impl Bus {
    pub(crate) fn expander(self) -> Option<ExpanderFacts> {
        let (pins, usual, unreadable) = match self {
            Bus::Pcf8574 => (8, Backpack::Common, None),
            Bus::Mcp23008 => {
                (8, Backpack::Adafruit, Some("an MCP23008 backpack keeps R/W low; use another bus to read"))
            }
            Bus::Mcp23017 => (16, Backpack::Adafruit, None),
            Bus::Hc595 => (8, Backpack::Adafruit, Some("a 74HC595 has only outputs; use another bus to read")),
            _ => return None,
        };
        Some(ExpanderFacts { pins, usual, unreadable })
    }

    pub(crate) fn is_backpack(self) -> bool {
        self.expander().is_some()
    }

    /// Whether a byte reaches the controller in two halves.
    pub(crate) fn is_four_bit(self) -> bool {
        matches!(self, Self::Motorola4 | Self::Intel4) || self.is_backpack()
    }
}

/// What a board has beside the module. A low level lights an LED, and a held button gives one.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Panel {
    /// The backlight's red, green and blue.
    pub leds: [Pin; 3],
    /// In the order of [`Button::ALL`].
    pub buttons: [Pin; 5],
}

impl Panel {
    pub fn led_mask(&self) -> u16 {
        self.leds.iter().fold(0, |mask, pin| mask | pin.mask())
    }

    pub fn button_mask(&self) -> u16 {
        self.buttons.iter().fold(0, |mask, pin| mask | pin.mask())
    }

    /// The LEDs cannot dim, so those are lit that have at least half the strength of the strongest.
    pub fn levels(&self, color: [u8; 3]) -> u16 {
        let least = color.into_iter().max().unwrap_or(0).div_ceil(2).max(1);
        self.leds
            .iter()
            .zip(color)
            .filter(|&(_, strength)| strength < least)
            .fold(0, |dark, (pin, _)| dark | pin.mask())
    }

    pub fn color(&self, levels: u16) -> [u8; 3] {
        self.leds.map(|pin| if levels & pin.mask() == 0 { u8::MAX } else { 0 })
    }
}

/// Expander pin numbers.
pub(super) struct PinMap {
    pub rs: u8,
    pub rw: Option<u8>,
    pub e: u8,
    /// DB4..DB7.
    pub data: [u8; 4],
    pub backlight: Option<u8>,
    pub backlight_active_low: bool,
    pub panel: Option<&'static Panel>,
}

const COMMON: PinMap = PinMap {
    rs: 0,
    rw: Some(1),
    e: 2,
    data: [4, 5, 6, 7],
    backlight: Some(3),
    backlight_active_low: false,
    panel: None,
};
const LCDXIO: PinMap = PinMap { rs: 4, rw: Some(5), e: 6, data: [0, 1, 2, 3], backlight: Some(7), ..COMMON };
const ADAFRUIT_292: PinMap = PinMap { rs: 1, rw: None, data: [3, 4, 5, 6], backlight: Some(7), ..COMMON };
const RGB_PLATE: PinMap = PinMap {
    rs: 15,
    rw: Some(14),
    e: 13,
    data: [12, 11, 10, 9],
    backlight: None,
    panel: Some(&Panel {
        leds: [Pin::p(6), Pin::p(7), Pin::p(8)],
        buttons: [Pin::p(0), Pin::p(1), Pin::p(2), Pin::p(3), Pin::p(4)],
    }),
    ..COMMON
};

impl Backpack {
    pub(super) fn pin_map(self, bus: Bus) -> PinMap {
        match (self, bus) {
            (Self::Common, _) => COMMON,
            (Self::Lcm1602, _) => PinMap { backlight_active_low: true, ..COMMON },
            (Self::Mjkdz, _) => PinMap { rs: 6, e: 4, backlight_active_low: true, ..LCDXIO },
            (Self::Lcdxio, _) => LCDXIO,
            (Self::Adafruit, Bus::Mcp23017) => RGB_PLATE,
            (Self::Adafruit, Bus::Hc595) => PinMap { data: [6, 5, 4, 3], ..ADAFRUIT_292 },
            (Self::Adafruit, _) => ADAFRUIT_292,
        }
    }
}
