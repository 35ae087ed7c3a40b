//! Following raw instructions, so that the mirror and the page are still right after the common ones.

use super::dialect::{Meaning, Target};
use super::mirror::{Counter, Mirror, Trust};
use super::program::{CLEAR, RIGHTWARD};
use crate::driver::page::{Cell, Direction, Entry, Page};
use crate::module::Register;
use crate::screen::CursorStyle;

impl Mirror {
    fn stepped(&self, steps: i64) -> Counter {
        match self.counter {
            Counter::Ddram(address) => Counter::Ddram(self.applied.layout().lines.count_on(address, steps)),
            Counter::Cgram(address) => Counter::Cgram((i64::from(address) + steps).rem_euclid(64) as u8),
        }
    }

    pub fn counter_after(&self, transfers: usize) -> Counter {
        let forwards = self.applied.switches().raw_entry.direction == Direction::Right;
        self.stepped(if forwards { transfers as i64 } else { -(transfers as i64) })
    }

    pub fn follow(&mut self, target: &Target, wanted: &mut Page, register: Register, byte: u8) {
        match target.dialect.meaning(target, wanted.config(), &mut self.mode, register, byte) {
            Meaning::Harmless => return,
            Meaning::Disturbing => {
                self.has_raw_look = true;
                return self.doubt(Trust::Disturbed);
            }
            Meaning::Common if register.rs() => self.follow_data(wanted, byte),
            Meaning::Common => self.follow_instruction(target, wanted, byte),
        }
        if let Counter::Ddram(address) = self.counter
            && (register.rs() || address != wanted.cursor())
        {
            wanted.move_cursor_to(address);
        }
        // Shifts cannot be relied on while the lines that they move are being chosen for a dot scroll.
        let scrolling = wanted.settings().scroll_dots > 0;
        self.shifts = self.shifts.filter(|&shifts| !scrolling || shifts == wanted.shifts()).map(|_| wanted.shifts());
    }

    fn follow_data(&mut self, wanted: &mut Page, byte: u8) {
        match self.counter {
            Counter::Ddram(address) => {
                (self.ddram[usize::from(address)], self.legend.typed[usize::from(address)]) = (byte, None);
                wanted.move_cursor_to(address);
                wanted.enter(Cell::Raw(byte), wanted.switches().raw_entry);
            }
            Counter::Cgram(address) => {
                self.cgram.bytes[usize::from(address)] = byte;
                self.cgram.touch(1 << (address / 8));
            }
        }
        // The driver sets the address again before it draws, whatever the counter did at the end of a line.
        (self.counter, self.counter_is_sure) = (self.counter_after(1), false);
    }

    fn follow_instruction(&mut self, target: &Target, wanted: &mut Page, byte: u8) {
        let (lines, step) = (wanted.layout().lines, if byte & RIGHTWARD == 0 { -1 } else { 1 });
        // On a 40x4, an address goes to the chip that has the cursor.
        let address = byte & 0x7F | wanted.cursor() & 0x80;
        match byte {
            0x80.. if lines.holds(address) => (self.counter, self.counter_is_sure) = (Counter::Ddram(address), true),
            0x80.. => {
                self.counter = Counter::Ddram(lines.count_on(address, 0));
                self.doubt(Trust::Disturbed);
            }
            0x40.. => (self.counter, self.counter_is_sure) = (Counter::Cgram(byte & 0x3F), true),
            0x18.. => wanted.shift(step),
            0x10.. => (self.counter, self.counter_is_sure) = (self.stepped(step), false),
            0x08.. => {
                wanted.switches_mut().on = byte & 4 != 0;
                wanted.switches_mut().cursor_style = CursorStyle::new(byte & 2 != 0, byte & 1 != 0);
                self.display_control = Some(byte);
            }
            0x04.. => {
                let direction = if byte & 2 == 0 { Direction::Left } else { Direction::Right };
                wanted.switches_mut().raw_entry = Entry { direction, auto_shift: byte & 1 != 0 };
                self.entry_mode = Some(byte);
            }
            CLEAR => {
                let habits = target.dialect.habits();
                self.cleared(target);
                wanted.blank();
                if habits.clear_rewinds {
                    wanted.switches_mut().raw_entry.direction = Direction::Right;
                }
                if habits.clear_undoes_shift {
                    wanted.home();
                }
            }
            _ => {
                wanted.home();
                (self.counter, self.counter_is_sure, self.shifts) = (Counter::Ddram(0), true, Some(wanted.shifts()));
            }
        }
        self.applied.switches_mut().raw_entry = wanted.switches().raw_entry;
    }
}
