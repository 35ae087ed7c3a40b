//! The kinds of time that a chip's sheet gives, and those of the I²C specification. All in nanoseconds.

use super::Bus;

#[derive(Debug, Clone, Copy)]
pub(crate) struct ParallelTiming {
    pub cycle_ns: u64,
    pub write_width_ns: u64,
    pub read_width_ns: u64,
    pub write_gap_ns: u64,
    pub read_gap_ns: u64,
    pub address_setup_ns: u64,
    pub address_hold_ns: u64,
    pub data_setup_ns: u64,
    pub data_hold_ns: u64,
    /// From the start of a read strobe to valid data.
    pub access_ns: u64,
    /// From the end of a read strobe until the module lets go of the bus.
    pub release_ns: u64,
    pub intel_release_ns: u64,
}

impl ParallelTiming {
    pub fn on(self, bus: Bus) -> ParallelTiming {
        ParallelTiming { release_ns: if bus.is_intel() { self.intel_release_ns } else { self.release_ns }, ..self }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SpiTiming {
    pub cycle_ns: u64,
    /// Of the clock, high or low.
    pub width_ns: u64,
    pub select_setup_ns: u64,
    pub select_hold_ns: u64,
    pub data_setup_ns: u64,
    pub data_hold_ns: u64,
    /// From the falling clock edge to valid data.
    pub access_ns: u64,
}

/// A 74HC595 at its lowest supply, 2 V. Its latch stands for /CS.
pub(crate) const HC595: SpiTiming = SpiTiming {
    cycle_ns: 200,
    width_ns: 100,
    select_setup_ns: 0,
    select_hold_ns: 94,
    data_setup_ns: 125,
    data_hold_ns: 0,
    access_ns: 0,
};

#[derive(Debug, Clone, Copy)]
pub(crate) struct I2cTiming {
    pub cycle_ns: u64,
    pub high_ns: u64,
    pub low_ns: u64,
    /// Before a repeated START.
    pub start_setup_ns: u64,
    pub start_hold_ns: u64,
    pub stop_setup_ns: u64,
    pub idle_ns: u64,
    pub data_setup_ns: u64,
    pub data_hold_ns: u64,
    /// What the driver allows a released line for its rise.
    pub rise_ns: u64,
}

const STANDARD_MODE: I2cTiming = I2cTiming {
    cycle_ns: 10_000,
    high_ns: 4000,
    low_ns: 4700,
    start_setup_ns: 4700,
    start_hold_ns: 4000,
    stop_setup_ns: 4000,
    idle_ns: 4700,
    data_setup_ns: 250,
    data_hold_ns: 0,
    rise_ns: 1000,
};

const FAST_MODE: I2cTiming = I2cTiming {
    cycle_ns: 2500,
    high_ns: 600,
    low_ns: 1300,
    start_setup_ns: 600,
    start_hold_ns: 600,
    stop_setup_ns: 600,
    idle_ns: 1300,
    data_setup_ns: 100,
    data_hold_ns: 0,
    // The specification allows only 300, but the 12 kΩ pull-ups of Adafruit's breakout take this long with 60 pF.
    rise_ns: 850,
};

pub(crate) fn i2c(bus: Bus) -> I2cTiming {
    match bus {
        Bus::I2c | Bus::Mcp23008 | Bus::Mcp23017 => FAST_MODE,
        _ => STANDARD_MODE,
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ExecutionTimes {
    pub instruction_ns: u64,
    pub clear_ns: u64,
    pub home_ns: u64,
}
