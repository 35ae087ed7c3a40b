//! One experiment for each open question that a read can answer.
//!
//! Each starts with the display off and ends in reads. None touches the supply, the contrast or the panel's drive,
//! even if the module takes it another way than expected. Bytes are in hexadecimal, as the report prints them.

use super::steps::Step::{self, *};
use crate::module::{Bus, Family, Signal, Wiring};

/// What an experiment takes besides a bus that can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Needs {
    Nothing,
    /// To run before the module is initialised.
    AsFound,
    /// Other buses are too slow for it.
    Parallel,
    Halves,
    HalvesAndSelect,
    Spi,
    ResetLine,
}

impl Needs {
    /// What `wiring` lacks.
    pub fn unmet(self, wiring: &Wiring) -> Option<&'static str> {
        let (bus, has) = (wiring.bus(), |signal| wiring.pin(signal).is_some());
        let (met, what) = match self {
            Needs::Nothing | Needs::AsFound => return None,
            Needs::Parallel => (bus.is_parallel(), "a parallel bus"),
            Needs::Halves => (bus.is_four_bit(), "a 4-bit bus"),
            Needs::HalvesAndSelect => (bus.is_four_bit() && has(Signal::Cs), "a 4-bit bus with /CS"),
            Needs::Spi => (bus == Bus::Spi && has(Signal::Cs), "SPI with /CS"),
            Needs::ResetLine => (has(Signal::Res), "/RES"),
        };
        (!met).then_some(what)
    }
}

pub(super) struct Experiment {
    pub question: &'static str,
    /// What the bytes that it reads are.
    pub reads: &'static str,
    /// Empty for all.
    families: &'static [Family],
    pub needs: Needs,
    pub steps: &'static [Step],
}

pub(super) fn of(family: Family) -> impl Iterator<Item = &'static Experiment> {
    EXPERIMENTS.iter().filter(move |experiment| experiment.families.is_empty() || experiment.families.contains(&family))
}

const ALL: &[Family] = &[];
const LCD: &[Family] = &[Family::Hd44780];
const WS0010: &[Family] = &[Family::Ws0010];
const US2066: &[Family] = &[Family::Us2066];
const TWO_LINES_AT_MOST: &[Family] = &[Family::Hd44780, Family::Ws0010];

const fn ask(
    families: &'static [Family],
    needs: Needs,
    question: &'static str,
    reads: &'static str,
    steps: &'static [Step],
) -> Experiment {
    Experiment { question, reads, families, needs, steps }
}

/// Sets the DDRAM address.
const fn at(address: u8) -> Step {
    Command(0x80 | address)
}

const fn cell(address: u8) -> Step {
    Cells(0x80 | address, 1)
}

// The US2066's function set with RE = 1, and its choice between 1 or 2 lines and 3 or 4.
const EXTENDED: Step = Command(0x2A);
const FEW_LINES: Step = Command(0x08);
const MANY_LINES: Step = Command(0x09);

const ZERO: Step = Half(0);

#[rustfmt::skip]
const EXPERIMENTS: &[Experiment] = &[
    ask(WS0010, Needs::AsFound, "Direction at power-on*", "status after a write at 10",
        &[at(0x10), Data(b" "), Status(1)]),
    ask(ALL, Needs::AsFound, "Memory at power-on*", "DDRAM 00 and 01, CGRAM 00 and 01",
        &[Command(0x06), Cells(0x80, 2), Cells(0x40, 2)]),
    ask(US2066, Needs::ResetLine, "Memory after /RES", "DDRAM 00 that held 41, CGRAM 00 that held 15",
        &[Command(0x40), Data(&[0x15]), at(0), Data(b"A"), Reset, Rest, cell(0), Cells(0x40, 1)]),
    ask(US2066, Needs::ResetLine, "A write at once after /RES", "status after address 05",
        &[Reset, at(5), Rest, Status(1)]),
    ask(LCD, Needs::Nothing, "An undefined address", "status at 30, and after writing 41; cell 40",
        &[Function(0x28), at(0x30), Status(1), Data(b"A"), Status(1), cell(0x40)]),
    ask(US2066, Needs::Nothing, "An undefined address", "status at 18, and after writing 41; cell 20",
        &[EXTENDED, MANY_LINES, Command(0x28), at(0x18), Status(1), Data(b"A"), Status(1), cell(0x20)]),
    ask(TWO_LINES_AT_MOST, Needs::Nothing, "Text across line modes", "cells 29 and 41 of one line; 41 held 42",
        &[Function(0x28), at(0x41), Data(b"B"), Function(0x20), cell(0x29), cell(0x41)]),
    ask(US2066, Needs::Nothing, "Text across line modes", "cells 29 and 41 of one line; 41 held 42",
        &[EXTENDED, MANY_LINES, Command(0x28), at(0x41), Data(b"B"), EXTENDED, FEW_LINES, Command(0x20),
          cell(0x29), cell(0x41)]),
    ask(ALL, Needs::Nothing, "A read with no address set", "two reads after 58 over 41 42 43 44; status",
        &[at(0), Data(b"ABCD"), at(0), Data(b"X"), Read(2), Status(1)]),
    ask(ALL, Needs::Halves, "Half a byte while busy", "status after address 08, begun during Clear",
        &[at(0), Hasty(0x01), Half(0x80), Rest, Half(0x80), Status(1)]),
    ask(ALL, Needs::Parallel, "Instruction 00", "status at once and later, from address 05",
        &[at(5), Hasty(0x00), Status(1), Rest, Command(0x08), Status(1)]),

    ask(WS0010, Needs::Nothing, "What Clear resets", "status after it, from 10 going down; after a write",
        &[Command(0x04), at(0x10), Command(0x01), Rest, Status(1), Data(b" "), Status(1)]),
    ask(WS0010, Needs::Nothing, "The end of a line", "status after a write at 27, at 3F and at 7F",
        &[Function(0x28), at(0x27), Data(b" "), Status(1), at(0x3F), Data(b" "), Status(1),
          at(0x7F), Data(b" "), Status(1)]),
    ask(WS0010, Needs::Halves, "Six zero halves", "status after address 08",
        &[at(1), ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, at(8), Status(1)]),
    // Each bit lasts a tenth of the longest execution time.
    ask(WS0010, Needs::Spi, "Two instructions in one /CS", "status after addresses 05 and 0A",
        &[Frame { bits: 0x85 << 10 | 0x8A, count: 20, half_ns: 35_000 }, Status(1)]),
    ask(WS0010, Needs::Spi, "Part of a byte in one /CS", "status after 6 bits of a write at 05",
        &[at(5), Frame { bits: 0b10_010000, count: 8, half_ns: 1000 }, Status(1)]),
    ask(WS0010, Needs::Nothing, "Graphic and text memory", "cell 00 that held 41, after column 0 got 55",
        &[at(0), Data(b"A"), Command(0x1F), Rest, Command(0x80), Command(0x40), Data(&[0x55]), Command(0x17), Rest,
          cell(0)]),

    ask(US2066, Needs::Nothing, "The end of 3-line mode", "status after a write at 53",
        &[EXTENDED, MANY_LINES, Command(0x20), at(0x53), Data(b" "), Status(1)]),
    ask(US2066, Needs::Nothing, "The dummy read", "two reads at 41 42 43; status",
        &[at(0), Data(b"ABC"), at(0), Read(2), Status(1)]),
    ask(US2066, Needs::Nothing, "Status reads", "three at address 05; one after address 06",
        &[at(5), Status(3), at(6), Status(1)]),
    ask(US2066, Needs::HalvesAndSelect, "/CS between two halves", "status after address 08",
        &[Half(0x80), Deselect, Half(0x80), Status(1)]),
    // 0x72 and not 0x71, whose parameter switches the regulator.
    ask(US2066, Needs::Nothing, "An instruction for 72's data", "status after 28, address 0A and a write",
        &[EXTENDED, Command(0x72), Command(0x28), at(0x0A), Data(&[0x00]), Status(1)]),
    ask(US2066, Needs::Nothing, "Another ROM without Clear", "cell 00 that held 41",
        &[at(0), Data(b"A"), EXTENDED, Command(0x72), Data(&[0x05]), Command(0x28), cell(0)]),
    ask(US2066, Needs::Spi, "SPI reads with no pause", "three reads at 41 42 43",
        &[at(0), Data(b"ABC"), at(0), HastyRead(3)]),
    ask(US2066, Needs::Spi, "A 50 µs SPI clock", "cell 00 after writing 41",
        &[at(0), Frame { bits: 0xFA_80_20, count: 24, half_ns: 25_000 }, cell(0)]),
    ask(US2066, Needs::Spi, "Padding that is not zero", "cell 00 after writing 41",
        &[at(0), Frame { bits: 0xFA_84_24, count: 24, half_ns: 1000 }, cell(0)]),
];
