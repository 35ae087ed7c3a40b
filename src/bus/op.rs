//! What the driver asks of a bus.

use crate::module::{BacklightChip, Pin, Register};

/// Which of a 40x4's two controllers. Any other module has only the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Chips {
    First,
    Second,
    /// For writes alone.
    Both,
}

impl Chips {
    pub fn only(index: usize) -> Chips {
        if index == 0 { Chips::First } else { Chips::Second }
    }
}

/// One step on the bus. Each `wait_ns` is how long the module is left alone afterwards.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Op {
    /// Takes the pins from any state to an idle bus.
    Attach,
    /// Pulses /RES.
    Reset,
    Wait {
        wait_ns: u32,
    },
    /// Chooses whose E the next transfers pulse.
    Select(Chips),
    /// Sits out the waits so far and then this one, before any pin moves.
    Pause {
        wait_ns: u32,
    },
    /// Commands that change nothing, to find out how long the adapter takes over one.
    Pad {
        commands: u32,
    },
    Write {
        register: Register,
        byte: u8,
        wait_ns: u32,
    },
    /// A single instruction strobe: on a 4-bit bus, only the high half of `byte`.
    Strobe {
        byte: u8,
        wait_ns: u32,
    },
    Read {
        register: Register,
        wait_ns: u32,
    },
    /// A status read that only checks that the wait before it was long enough.
    CheckBusy,
    /// Half of a status read, which puts a 4-bit bus back in step.
    HalfRead,
    Backlight(bool),
    /// Gives a backlight that has colours its red, green and blue.
    Color([u8; 3]),
    /// Reads a panel's buttons, as a byte with a 0 for each that is held.
    Buttons,
    /// Drives a spare adapter pin, or lets it float.
    SetPin {
        pin: Pin,
        level: Option<bool>,
    },
    /// Reads an adapter pin, as a byte that is 0 or 1.
    GetPin(Pin),
    /// Reads whether an I²C address is acknowledged, as a byte that is 0 if it is.
    Probe(u8),
    /// The same with an empty write, for a chip that cannot be read.
    Knock(u8),
    /// Names the chip that [`Op::Color`] goes to.
    UseBacklight(BacklightChip),
    /// Writes a register of any chip on the I²C bus.
    SetRegister {
        address: u8,
        register: u8,
        value: u8,
    },
    GetRegister {
        address: u8,
        register: u8,
    },
}
