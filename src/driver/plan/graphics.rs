//! A picture's way to a WS0010: into its graphic mode, the columns that differ, and back to text.
//!
//! No sheet says what text, glyphs, shifts or the cursor do in that mode, so nothing here relies on them.

use super::dialect::Target;
use super::mirror::Mirror;
use super::program::{DISPLAY_CONTROL, INCREMENT, Program};
use crate::driver::page::{Config, Shifts};
use crate::screen::Bitmap;

const SET_COLUMN: u8 = 0x80;
const SET_BAND: u8 = 0x40;

impl Mirror {
    /// On entering the mode, this leaves the display off, as graphic memory may hold anything until it is written.
    pub(super) fn send_picture(&mut self, target: &Target, picture: &Bitmap, program: &mut Program) {
        let held = self.picture.replace(picture.clone());
        if !self.mode.graphic {
            self.set_display_control(DISPLAY_CONTROL, program);
            if self.shifts != Some(Shifts::default()) {
                self.home(program);
            }
            self.enter_graphics(target, program);
        }
        self.set_entry_mode(INCREMENT, program);
        for (band, columns) in picture.0.iter().enumerate() {
            let mut next_x = None;
            for (x, &column) in columns.iter().enumerate().take(5 * target.module.columns()) {
                if held.as_ref().is_some_and(|held| held.0[band][x] == column) {
                    continue;
                }
                if next_x != Some(x) {
                    program.command(SET_COLUMN | x as u8);
                }
                if next_x.is_none() {
                    program.command(SET_BAND | band as u8);
                }
                program.data(column);
                next_x = Some(x + 1);
            }
        }
    }

    fn enter_graphics(&mut self, target: &Target, program: &mut Program) {
        target.dialect.choose_graphics(target, &self.registers, true, program);
        (self.mode.graphic, self.counter_is_sure) = (true, false);
    }

    /// From any state to the graphic mode, without a glimpse of text. The next update writes every column.
    pub(super) fn revive_graphics(&mut self, target: &Target, program: &mut Program) {
        program.blind(|program| {
            program.wait(program.waits().after_slowest_ns());
            target.dialect.wake_live(target, &self.registers, program);
            self.enter_graphics(target, program);
        });
        (self.picture, self.entry_mode, self.display_control) = (None, None, None);
    }

    /// To a blank screen of text, switched off, with its glyphs loaded. The registers hold `config`.
    pub(super) fn leave_graphics(&mut self, target: &Target, config: &Config, program: &mut Program) {
        self.set_display_control(DISPLAY_CONTROL, program);
        target.dialect.choose_graphics(target, config, false, program);
        (self.mode.graphic, self.picture) = (false, None);
        self.clear(target, program);
        self.reload(program);
    }
}
