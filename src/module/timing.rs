//! The least times that each chip allows, and how long it takes to execute. All in nanoseconds.
//!
//! From the Newhaven module sheets, the controllers' own sheets and the I²C specification. The LCD figures are
//! those for a 2.7 to 4.5 V supply, which also hold at 5 V.

use super::{Bus, Controller, Family, Module};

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
}

const HD44780: ParallelTiming = ParallelTiming {
    cycle_ns: 1000,
    write_width_ns: 450,
    read_width_ns: 450,
    write_gap_ns: 0,
    read_gap_ns: 0,
    address_setup_ns: 60,
    address_hold_ns: 20,
    data_setup_ns: 195,
    data_hold_ns: 10,
    access_ns: 360,
    release_ns: 0,
};

const ST7066U: ParallelTiming = ParallelTiming {
    cycle_ns: 1200,
    write_width_ns: 460,
    read_width_ns: 480,
    address_setup_ns: 0,
    address_hold_ns: 10,
    data_setup_ns: 80,
    access_ns: 320,
    ..HD44780
};

const WS0010: ParallelTiming = ParallelTiming {
    cycle_ns: 500,
    write_width_ns: 250,
    read_width_ns: 250,
    address_setup_ns: 20,
    address_hold_ns: 0,
    data_setup_ns: 40,
    data_hold_ns: 20,
    access_ns: 180,
    ..HD44780
};

const US2066: ParallelTiming = ParallelTiming {
    cycle_ns: 400,
    write_width_ns: 50,
    read_width_ns: 250,
    write_gap_ns: 55,
    read_gap_ns: 155,
    address_setup_ns: 13,
    address_hold_ns: 17,
    data_setup_ns: 35,
    data_hold_ns: 18,
    access_ns: 125,
    release_ns: 90,
};

pub(crate) fn parallel(controller: Controller, bus: Bus) -> ParallelTiming {
    match controller {
        Controller::Hd44780 | Controller::Splc780d => HD44780,
        Controller::St7066u => ST7066U,
        Controller::Ws0010 => WS0010,
        Controller::Us2066 if bus.is_intel() => ParallelTiming { release_ns: 70, ..US2066 },
        Controller::Us2066 => US2066,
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

pub(crate) fn spi(family: Family) -> SpiTiming {
    match family {
        Family::Us2066 => SpiTiming {
            cycle_ns: 1000,
            width_ns: 400,
            select_setup_ns: 60,
            select_hold_ns: 20,
            data_setup_ns: 200,
            data_hold_ns: 20,
            access_ns: 200,
        },
        _ => SpiTiming {
            cycle_ns: 300,
            width_ns: 100,
            select_setup_ns: 150,
            select_hold_ns: 150,
            data_setup_ns: 100,
            data_hold_ns: 100,
            access_ns: 80,
        },
    }
}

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
};

pub(crate) fn i2c(bus: Bus) -> I2cTiming {
    match bus {
        Bus::I2c => I2cTiming { data_hold_ns: 300, ..FAST_MODE },
        Bus::Mcp23008 => FAST_MODE,
        _ => STANDARD_MODE,
    }
}

/// How long a typical part stays busy.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ExecutionTimes {
    pub instruction_ns: u64,
    pub clear_ns: u64,
    pub home_ns: u64,
}

pub(crate) fn execution(controller: Controller) -> ExecutionTimes {
    let (instruction_ns, clear_ns, home_ns) = match controller {
        Controller::Hd44780 | Controller::St7066u => (37_000, 1_520_000, 1_520_000),
        Controller::Splc780d => (38_000, 1_520_000, 1_520_000),
        Controller::Ws0010 => (600_000, 6_200_000, 600_000),
        // None is published. Drivers stream at 400 kHz, a byte in 22.5 µs, and wait 1.52 ms or more after a clear.
        Controller::Us2066 => (22_000, 1_520_000, 1_520_000),
    };
    ExecutionTimes { instruction_ns, clear_ns, home_ns }
}

/// From power to the first instruction.
pub(crate) fn power_on_ns(module: &Module) -> u64 {
    match module.family() {
        Family::Hd44780 if module.board.five_volts_only => 15_000_000,
        Family::Hd44780 => 40_000_000,
        Family::Ws0010 => 500_000_000,
        Family::Us2066 => 1_000_000,
    }
}

/// How long the US2066's /RES must stay low.
pub(crate) const RESET_WIDTH_NS: u64 = 3000;
