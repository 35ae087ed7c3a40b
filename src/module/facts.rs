//! One row of datasheet facts for each controller. What a chip does is in its dialect and its model.
//!
//! The LCDs' bus times are those for a 2.7 to 4.5 V supply, which also hold at 5 V.

use super::board::{self, Board};
use super::bus::Bus::{self, *};
use super::timing::{ExecutionTimes, ParallelTiming, SpiTiming};
use crate::font::Rom;

/// Controllers that share an instruction set, and so a dialect and a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Hd44780,
    Ws0010,
    Us2066,
    St7032,
}

/// How a byte travels on a controller's own serial port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Framing {
    /// RS, R/W, then the byte from its top bit. Only a rising /CS ends a run of data.
    TwoBitHeader,
    /// Five ones, R/W, RS and a zero, then the byte from its low bit, with four zeros after each half.
    StartByte,
}

#[derive(Debug)]
pub(crate) struct Facts {
    pub family: Family,
    /// An OLED has no backlight, and selects its ROM by instruction.
    pub is_oled: bool,
    /// The default first.
    pub buses: &'static [Bus],
    /// Those that its own I²C port can have, the usual one first.
    pub addresses: &'static [u8],
    pub is_write_only: bool,
    /// What is known of any module that has it.
    pub any_board: &'static Board,
    /// The default first. On an OLED, the index is the value that selects one.
    pub roms: &'static [Rom],
    /// Those that the sheet forbids on a 4-bit bus.
    pub eight_bit_roms: &'static [Rom],
    /// The most columns that it drives on 1, 2, 3 and 4 rows.
    pub most_columns: [u8; 4],
    /// Whether it has /RES, and /CS on a parallel bus.
    pub has_reset_and_select: bool,
    /// How long /RES must stay low.
    pub reset_width_ns: u64,
    /// The wait after that, if its sheet gives one.
    pub after_reset_ns: Option<u64>,
    /// Whether open data lines, RS and R/W read high.
    pub has_pull_ups: bool,
    /// Whether five zero halves bring a 4-bit bus into step.
    pub zeros_resynchronise: bool,
    /// What every second status read gives.
    pub part_id: Option<u8>,
    /// The instructions that only an initialisation sends, where function sets also switch between instruction sets.
    pub start_marks: &'static [u8],
    /// The waits after the first two function sets of a reset by instruction.
    pub reset_waits_ns: Option<[u64; 2]>,
    /// Whether it draws a few codes otherwise than the chip whose ROM it copies.
    pub has_clone_dots: bool,
    pub parallel: ParallelTiming,
    /// Of SDA after the clock falls, on its own I²C port.
    pub i2c_hold_ns: u64,
    pub serial: Option<(Framing, SpiTiming)>,
    /// How long a typical part stays busy.
    pub execution: ExecutionTimes,
    /// Whether those times are ours, as no sheet gives any.
    pub execution_is_assumed: bool,
    /// Waits that hold for the slowest part.
    pub default_waits: ExecutionTimes,
    /// From power to the first instruction, at the lowest supply and at 5 V.
    pub power_on_ns: u64,
    pub power_on_at_5v_ns: u64,
}

const fn times_us(instruction: u64, clear: u64, home: u64) -> ExecutionTimes {
    ExecutionTimes { instruction_ns: instruction * 1000, clear_ns: clear * 1000, home_ns: home * 1000 }
}

pub(super) const HD44780: Facts = Facts {
    family: Family::Hd44780,
    is_oled: false,
    buses: &[Motorola8, Motorola4, Pcf8574, Mcp23008, Mcp23017, Hc595],
    addresses: &[],
    is_write_only: false,
    any_board: &board::ANY_LCD,
    roms: &[Rom::A00, Rom::A02],
    eight_bit_roms: &[],
    most_columns: [40, 40, 0, 20],
    has_reset_and_select: false,
    reset_width_ns: 0,
    after_reset_ns: None,
    has_pull_ups: true,
    zeros_resynchronise: false,
    part_id: None,
    start_marks: &[],
    reset_waits_ns: Some([4_100_000, 100_000]),
    has_clone_dots: false,
    parallel: ParallelTiming {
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
        intel_release_ns: 0,
    },
    i2c_hold_ns: 0,
    serial: None,
    execution: times_us(37, 1520, 1520),
    execution_is_assumed: false,
    // The SPLC780D's limits over its temperature range, as a module sold as an HD44780 may have any clone.
    default_waits: times_us(100, 4100, 4100),
    power_on_ns: 40_000_000,
    power_on_at_5v_ns: 15_000_000,
};

pub(super) const SPLC780D: Facts = Facts { has_clone_dots: true, execution: times_us(38, 1520, 1520), ..HD44780 };

pub(super) const ST7066U: Facts = Facts {
    has_clone_dots: true,
    parallel: ParallelTiming {
        cycle_ns: 1200,
        write_width_ns: 460,
        read_width_ns: 480,
        address_setup_ns: 0,
        address_hold_ns: 10,
        data_setup_ns: 80,
        access_ns: 320,
        ..HD44780.parallel
    },
    default_waits: times_us(65, 3000, 3000),
    ..HD44780
};

pub(super) const WS0010: Facts = Facts {
    family: Family::Ws0010,
    is_oled: true,
    buses: &[Motorola8, Motorola4, Intel8, Intel4, Spi, Pcf8574, Mcp23008, Mcp23017, Hc595],
    any_board: &board::ANY_OLED,
    roms: &[Rom::EnglishJapanese, Rom::Western1, Rom::EnglishRussian, Rom::Western2],
    eight_bit_roms: &[Rom::Western1, Rom::Western2],
    has_pull_ups: false,
    zeros_resynchronise: true,
    reset_waits_ns: None,
    parallel: ParallelTiming {
        cycle_ns: 500,
        write_width_ns: 250,
        read_width_ns: 250,
        address_setup_ns: 20,
        address_hold_ns: 0,
        data_setup_ns: 40,
        data_hold_ns: 20,
        access_ns: 180,
        ..HD44780.parallel
    },
    serial: Some((
        Framing::TwoBitHeader,
        SpiTiming {
            cycle_ns: 300,
            width_ns: 100,
            select_setup_ns: 150,
            select_hold_ns: 150,
            data_setup_ns: 100,
            data_hold_ns: 100,
            access_ns: 80,
        },
    )),
    execution: times_us(600, 6200, 600),
    default_waits: times_us(600, 7000, 600),
    power_on_ns: 500_000_000,
    power_on_at_5v_ns: 500_000_000,
    ..HD44780
};

pub(super) const US2066: Facts = Facts {
    family: Family::Us2066,
    is_oled: true,
    buses: &[Motorola8, Motorola4, Intel8, Intel4, Spi, I2c],
    addresses: &[0x3C, 0x3D],
    any_board: &board::ANY_OLED,
    reset_width_ns: 3000,
    i2c_hold_ns: 300,
    roms: &[Rom::A, Rom::B, Rom::C],
    most_columns: [20; 4],
    has_reset_and_select: true,
    has_pull_ups: false,
    part_id: Some(0x21),
    reset_waits_ns: None,
    // It selects the regulator.
    start_marks: &[0x71],
    parallel: ParallelTiming {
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
        intel_release_ns: 70,
    },
    serial: Some((
        Framing::StartByte,
        SpiTiming {
            cycle_ns: 1000,
            width_ns: 400,
            select_setup_ns: 60,
            select_hold_ns: 20,
            data_setup_ns: 200,
            data_hold_ns: 20,
            access_ns: 200,
        },
    )),
    // None is published. Drivers stream at 400 kHz, a byte in 22.5 µs, and wait 1.52 ms or more after a clear.
    execution: times_us(22, 1520, 1520),
    execution_is_assumed: true,
    default_waits: times_us(40, 3000, 3000),
    power_on_ns: 1_000_000,
    power_on_at_5v_ns: 1_000_000,
    ..HD44780
};

pub(super) const ST7032: Facts = Facts {
    family: Family::St7032,
    buses: &[I2c],
    addresses: &[0x3E],
    is_write_only: true,
    any_board: &board::ANY_ST7032,
    roms: &[Rom::C],
    has_clone_dots: true,
    most_columns: [40, 40, 0, 0],
    has_reset_and_select: true,
    reset_width_ns: 100_000,
    after_reset_ns: Some(40_000_000),
    has_pull_ups: false,
    // The follower going on, less the one that looks like a glyph's address.
    start_marks: &[0x69, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F],
    reset_waits_ns: None,
    execution: ExecutionTimes { instruction_ns: 26_300, ..times_us(0, 1080, 1080) },
    default_waits: times_us(30, 2000, 2000),
    power_on_at_5v_ns: 40_000_000,
    ..HD44780
};

pub(super) const ST7036: Facts = Facts {
    addresses: &[0x3C, 0x3D, 0x3E, 0x3F],
    any_board: &board::ANY_ST7036,
    most_columns: [20, 20, 16, 0],
    ..ST7032
};

/// An HD44780 behind the US2066's I²C port, less the reads.
pub(super) const AIP31068: Facts = Facts {
    buses: &[I2c],
    addresses: &[0x3E],
    is_write_only: true,
    any_board: &board::ANY_AIP31068,
    roms: &[Rom::A00],
    has_pull_ups: false,
    reset_waits_ns: None,
    execution: times_us(39, 1530, 1530),
    default_waits: times_us(65, 3000, 3000),
    ..HD44780
};
