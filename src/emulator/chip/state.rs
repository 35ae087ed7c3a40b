//! The memory, the address counter and the instructions that all the controllers have.

use super::step::{Step, Takes, Touches};
use crate::emulator::Rule;
use crate::emulator::journal::Describe;
use crate::module::Register;
use crate::screen::Font;

/// How DDRAM is divided in the current line mode.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub count: u8,
    pub length: u8,
    /// Each line starts at a multiple of this.
    pub stride: u8,
}

impl Lines {
    /// One line of `capacity` cells, or two of half that at 0x00 and 0x40.
    pub fn one_or_two(two: bool, capacity: u8) -> Lines {
        if two {
            Lines { count: 2, length: capacity / 2, stride: 0x40 }
        } else {
            Lines { count: 1, length: capacity, stride: 0x80 }
        }
    }

    fn line_of(self, address: u8) -> u8 {
        address >> self.stride.trailing_zeros()
    }

    fn offset_of(self, address: u8) -> u8 {
        address & (self.stride - 1)
    }

    fn holds(self, address: u8) -> bool {
        self.line_of(address) < self.count && self.offset_of(address) < self.length
    }

    fn start_after(self, address: u8) -> u8 {
        let next = self.line_of(address) + 1;
        if next < self.count { next * self.stride } else { 0 }
    }
}

/// What the next RAM read finds in the output register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefetch {
    /// Nothing has loaded it since the last write.
    Stale,
    /// The US2066 loads it one read late.
    Dummy,
    Loaded,
}

#[derive(Clone)]
pub(super) struct State {
    pub ddram: [u8; 128],
    pub cgram: [u8; 64],
    pub address: u8,
    pub in_cgram: bool,
    pub increment: bool,
    pub auto_shift: bool,
    pub on: bool,
    pub underline: bool,
    pub blink: bool,
    pub eight_bit: bool,
    pub font: Font,
    pub lines: Lines,
    /// How many cells each line has moved left.
    pub shifts: [u8; 4],
    /// A bit for each line that a display shift moves.
    pub shifting_lines: u8,
    pub prefetch: Prefetch,
    /// A bit for each cell that the last clear had to blank.
    pub cleared: u128,
    output: u8,
}

pub(super) fn on_off(set: u8) -> &'static str {
    if set == 0 { "off" } else { "on" }
}

fn code(byte: u8) -> String {
    match byte {
        b' '..=b'}' => format!("0x{byte:02X} '{}'", byte as char),
        _ => format!("0x{byte:02X}"),
    }
}

impl State {
    pub fn new(font: Font, lines: Lines) -> State {
        State {
            ddram: [b' '; 128],
            cgram: [0; 64],
            address: 0,
            in_cgram: false,
            increment: true,
            auto_shift: false,
            on: false,
            underline: false,
            blink: false,
            eight_bit: true,
            font,
            lines,
            shifts: [0; 4],
            shifting_lines: 0x0F,
            prefetch: Prefetch::Stale,
            cleared: 0,
            output: 0,
        }
    }

    pub fn set_lines(&mut self, lines: Lines) {
        self.lines = lines;
        self.shifts = self.shifts.map(|shift| shift % lines.length);
        if !self.in_cgram && !lines.holds(self.address) {
            self.address = lines.start_after(self.address);
        }
    }

    /// The address that shows at `offset` cells along `line`, if the line mode has that line.
    pub fn shown_address(&self, line: usize, offset: usize) -> Option<u8> {
        let Lines { count, length, stride } = self.lines;
        (line < count.into())
            .then(|| line as u8 * stride + ((offset + usize::from(self.shifts[line])) % usize::from(length)) as u8)
    }

    fn cell(&mut self) -> &mut u8 {
        let address = usize::from(self.address);
        if self.in_cgram { &mut self.cgram[address] } else { &mut self.ddram[address] }
    }

    fn step(&mut self, up: bool) {
        let (lines, address) = (self.lines, self.address);
        self.address = match (up, lines.offset_of(address)) {
            _ if self.in_cgram => address.wrapping_add_signed(if up { 1 } else { -1 }) & 0x3F,
            (true, offset) if offset + 1 == lines.length => lines.start_after(address),
            (true, _) => address + 1,
            (false, 0) => (lines.line_of(address) + lines.count - 1) % lines.count * lines.stride + (lines.length - 1),
            (false, _) => address - 1,
        };
    }

    fn shift_display(&mut self, left: bool) {
        let length = self.lines.length;
        for (line, shift) in self.shifts.iter_mut().enumerate() {
            if self.shifting_lines >> line & 1 == 1 {
                *shift = (*shift + if left { 1 } else { length - 1 }) % length;
            }
        }
    }

    pub fn undo_shift(&mut self) {
        self.shifts = [0; 4];
    }

    pub fn rewind(&mut self) {
        (self.address, self.in_cgram, self.prefetch) = (0, false, Prefetch::Stale);
    }

    pub fn is_blank(&self) -> bool {
        self.ddram == [b' '; 128]
    }

    /// Blanks DDRAM. What else a clear does differs between the families.
    pub fn clear(&mut self) -> Step {
        self.cleared = self.ddram.iter().rev().fold(0, |cells, &code| cells << 1 | u128::from(code != b' '));
        self.ddram.fill(b' ');
        self.prefetch = Prefetch::Stale;
        Step { takes: Takes::Clear, touches: Touches::Cleared, ..Step::new(|_, _| "Clear display".into()) }
    }

    /// Every write but clear and function set.
    #[inline]
    pub fn execute(&mut self, register: Register, byte: u8) -> Step {
        match byte {
            _ if register == Register::Data => self.write(byte),
            0x80.. => {
                let defined = self.lines.holds(byte & 0x7F);
                // Real parts are said to go on at the start of the next line.
                self.address = if defined { byte & 0x7F } else { self.lines.start_after(byte & 0x7F) };
                (self.in_cgram, self.prefetch) = (false, Prefetch::Loaded);
                let step = Step::new(|byte, _| format!("Set DDRAM address 0x{:02X}", byte & 0x7F));
                Step { flaw: (!defined).then_some(Rule::UndefinedAddress), touches: Touches::Address, ..step }
            }
            0x40.. => {
                (self.address, self.in_cgram, self.prefetch) = (byte & 0x3F, true, Prefetch::Loaded);
                Step::new(|byte, _| format!("Set CGRAM address 0x{:02X}", byte & 0x3F)).touching(Touches::Address)
            }
            0x10..0x20 => {
                if byte & 8 == 0 {
                    self.step(byte & 4 != 0);
                    self.prefetch = Prefetch::Loaded;
                } else {
                    self.shift_display(byte & 4 == 0);
                }
                Step::new(|byte, _| {
                    let what = if byte & 8 == 0 { "cursor" } else { "display" };
                    format!("Shift {what} {}", if byte & 4 == 0 { "left" } else { "right" })
                })
            }
            0x08..0x10 => {
                (self.on, self.underline, self.blink) = (byte & 4 != 0, byte & 2 != 0, byte & 1 != 0);
                Step::new(|byte, _| {
                    format!("Display {}, cursor {}, blink {}", on_off(byte & 4), on_off(byte & 2), on_off(byte & 1))
                })
            }
            0x04..0x08 => {
                (self.increment, self.auto_shift) = (byte & 2 != 0, byte & 1 != 0);
                Step::new(|byte, _| {
                    let direction = if byte & 2 == 0 { "decrement" } else { "increment" };
                    format!("Entry mode: {direction}, shift {}", on_off(byte & 1))
                })
            }
            0x02 | 0x03 => {
                self.rewind();
                self.undo_shift();
                Step { takes: Takes::Home, ..Step::new(|_, _| "Return home".into()) }
            }
            _ => Step::undefined(),
        }
    }

    #[inline]
    fn write(&mut self, byte: u8) -> Step {
        let touches = if *self.cell() == byte { Touches::Address } else { Touches::Cell };
        (*self.cell(), self.output, self.prefetch) = (byte, byte, Prefetch::Stale);
        self.step(self.increment);
        if self.in_cgram {
            return Step::new(|byte, address| format!("Write 0x{byte:02X} to CGRAM 0x{address:02X}")).touching(touches);
        }
        if self.auto_shift {
            self.shift_display(self.increment);
        }
        Step::new(|byte, address| format!("Write {} to DDRAM 0x{address:02X}", code(byte))).touching(touches)
    }

    pub fn next_read(&mut self) -> u8 {
        if self.prefetch == Prefetch::Loaded { *self.cell() } else { self.output }
    }

    pub fn read(&mut self) -> Describe {
        self.output = self.next_read();
        if std::mem::replace(&mut self.prefetch, Prefetch::Loaded) == Prefetch::Dummy {
            return |_, _| "Dummy read".into();
        }
        self.step(self.increment);
        if self.in_cgram {
            |byte, address| format!("Read 0x{byte:02X} from CGRAM 0x{address:02X}")
        } else {
            |byte, address| format!("Read {} from DDRAM 0x{address:02X}", code(byte))
        }
    }
}

/// The start of a function set's wording, for the families with a DL bit.
pub(super) fn function_set_text(byte: u8) -> String {
    let (bits, lines) = (if byte & 0x10 == 0 { 4 } else { 8 }, if byte & 8 == 0 { "1 line" } else { "2 lines" });
    format!("Function set: {bits}-bit, {lines}")
}
