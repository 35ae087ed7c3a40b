//! Changes to instructions: from what the module holds to what is wanted.

use super::codes::{self, Encoding, slot_bit};
use super::dialect::{Before, Mode, Target};
use super::mirror::{Mirror, Trust};
use super::program::{DISPLAY_CONTROL, INCREMENT, Program, entry_mode};
use crate::bus::Op;
use crate::driver::page::{CELLS, Config, Page};
use crate::module::Signal;
use crate::screen::CursorStyle;

/// An instruction that goes out even if the screen would be right without it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Insist {
    Nothing,
    Cursor,
    Home,
    Clear,
}

/// What the registers must hold. An inverted cursor shows whatever the style, so a hidden one is not inverted.
fn registers(page: &Page) -> Config {
    let mut config = *page.config();
    config.settings.invert_cursor &= page.switches().cursor_style != CursorStyle::None;
    config
}

fn display_control(page: &Page) -> u8 {
    let (on, style) = (page.switches().on, page.picture().map_or(page.switches().cursor_style, |_| CursorStyle::None));
    DISPLAY_CONTROL | u8::from(on) << 2 | u8::from(style.underlines()) << 1 | u8::from(style.blinks())
}

impl Mirror {
    /// The slots that cells on the glass show.
    fn slots_showing(&self) -> u8 {
        let font = self.applied.font();
        if !self.cgram.loaded.contains(&true) {
            return 0;
        }
        codes::visible(&self.applied).fold(0, |slots, address| slots | slot_bit(font, self.ddram[usize::from(address)]))
    }

    pub(super) fn encode(&self, wanted: &Page) -> Encoding {
        codes::encode(wanted, &self.cgram, self.slots_showing())
    }

    /// Adds the instructions that bring the module to `wanted`, and returns the characters that fell back.
    pub(super) fn update(
        &mut self,
        target: &Target,
        wanted: &Page,
        insist: Insist,
        program: &mut Program,
    ) -> Vec<(char, char)> {
        let showing = self.slots_showing();
        let old = std::mem::replace(&mut self.applied, wanted.clone());
        let (was, config) = (std::mem::replace(&mut self.registers, registers(wanted)), self.registers);
        let fresh = self.trust == Trust::None;
        program.stretched = old.settings().font_width == 6 || wanted.settings().font_width == 6;
        if target.dialect.must_wake(&was, &config) {
            self.doubt(Trust::Garbled);
        }
        if self.trust == Trust::Full && self.mode.graphic && (wanted.picture().is_none() || was != config) {
            self.leave_graphics(target, &was, program);
        }
        if self.trust < Trust::Full && wanted.keeps_old_text() {
            self.revive(target, true, program);
            if target.dialect.settling_ns() > 0 {
                program.wait(target.dialect.settling_ns());
            }
        } else if self.trust < Trust::Full {
            let keeps_look = self.trust == Trust::Disturbed;
            self.has_raw_look &= keeps_look;
            self.initialise(target, if keeps_look { Before::Disturbed(&was) } else { Before::Unknown }, program);
        } else if was != config {
            let must_clear = target.dialect.must_clear(&was, &config);
            if must_clear {
                self.set_display_control(DISPLAY_CONTROL, program);
            }
            let before = program.ops().len();
            target.dialect.configure(target, Before::Known(&was), &config, program);
            if program.ops().len() > before {
                // No sheet says that a parameter sent as data leaves the address counter alone.
                (self.display_control, self.counter_is_sure) = (None, false);
            }
            if must_clear {
                self.clear(target, program);
            }
        }
        program.stretched = wanted.settings().font_width == 6;
        match insist {
            Insist::Clear => self.clear(target, program),
            Insist::Home => self.home(program),
            Insist::Nothing | Insist::Cursor => {}
        }

        let mut fallbacks = vec![];
        if let Some(picture) = wanted.picture() {
            self.send_picture(target, picture, program);
        } else {
            let encoding = codes::encode(wanted, &self.cgram, showing);
            self.send_text(target, &encoding, showing, program);
            self.send_shifts(target, program);
            self.set_entry_mode(entry_mode(wanted.switches().raw_entry), program);
            // A cursor that does not show is left behind, which saves an instruction on most updates.
            if wanted.switches().cursor_style != CursorStyle::None
                || wanted.cursor() != old.cursor()
                || insist != Insist::Nothing
            {
                self.point_at_cursor(wanted.cursor(), program);
            }
            fallbacks = encoding.fallbacks;
        }
        self.set_display_control(display_control(wanted), program);
        if (fresh || wanted.switches().backlight != old.switches().backlight)
            && target.wiring.pin(Signal::Backlight).is_some()
        {
            program.push(Op::Backlight(wanted.switches().backlight));
        }
        if (fresh || wanted.switches().light() != old.switches().light()) && target.wiring.has_color() {
            program.push(Op::Color(wanted.switches().light()));
        }
        fallbacks
    }

    /// From a powered module in any state to a blank screen, switched off.
    fn initialise(&mut self, target: &Target, before: Before<'_>, program: &mut Program) {
        let config = self.registers;
        program.blind(|program| {
            // Whatever came last may have been taken for a slower instruction than it was given time for.
            program.wait(program.waits().after_slowest_ns());
            target.dialect.wake(target, &config, program);
            program.command(DISPLAY_CONTROL);
            target.dialect.configure(target, before, &config, program);
        });
        (self.trust, self.mode, self.picture) = (Trust::Full, Mode::default(), None);
        (self.shifts, self.entry_mode, self.display_control) = (None, None, Some(DISPLAY_CONTROL));
        self.clear(target, program);
        self.set_entry_mode(INCREMENT, program);
        self.reload(program);
    }

    /// From a powered module in any state to known registers, without blanking the glass. With `rewrite`, nothing in
    /// its memory is relied on either.
    pub(super) fn revive(&mut self, target: &Target, rewrite: bool, program: &mut Program) {
        let config = self.registers;
        program.blind(|program| {
            program.wait(program.waits().after_slowest_ns());
            target.dialect.wake_live(target, &config, program);
            target.dialect.configure(target, Before::Live, &config, program);
        });
        (self.trust, self.mode, self.has_raw_look) = (Trust::Full, Mode::default(), false);
        (self.picture, self.entry_mode, self.display_control) = (None, None, None);
        self.home(program);
        if rewrite {
            self.unsure.fill(true);
            self.reload(program);
        }
    }

    fn send_text(&mut self, target: &Target, encoding: &Encoding, showing: u8, program: &mut Program) {
        let font = self.applied.font();
        let reloaded = encoding.loads.iter().fold(0, |slots, (slot, _)| slots | 1 << slot);
        if reloaded & showing != 0 {
            // The cells that show a slot leave it first, or they would flash the next glyph.
            let mut interim = [None; CELLS];
            for (address, code) in encoding.codes.iter().enumerate() {
                if slot_bit(font, self.ddram[address]) & reloaded != 0 && *code != Some(self.ddram[address]) {
                    interim[address] = code.filter(|&code| slot_bit(font, code) & reloaded == 0).or(Some(b' '));
                }
            }
            self.draw(target, &interim, program);
        }
        for (slot, dots) in &encoding.loads {
            self.load(*slot, dots, program);
        }
        self.draw(target, &encoding.codes, program);
        self.cgram.touch(encoding.slots_used);
        (self.legend.glyphs, self.legend.typed) = (self.applied.glyphs().clone(), encoding.typed);
    }

    fn send_shifts(&mut self, target: &Target, program: &mut Program) {
        if self.shifts.is_none() {
            self.home(program);
        }
        let (lines, goal) = (self.applied.layout().lines, self.applied.shifts());
        let (mut now, length) = (self.shifts.unwrap_or_default(), lines.length as i64);
        while let Some(first) = (0..lines.count).find(|&line| now[line] != goal[line]) {
            let rightward = |line: usize| (i64::from(now[line]) - i64::from(goal[line])).rem_euclid(length);
            let moving = [0, 1, 2, 3].map(|line| rightward(line) == rightward(first));
            let cells = if rightward(first) > length / 2 { rightward(first) - length } else { rightward(first) };
            target.dialect.shift(target, &self.registers, moving, cells, program);
            now = lines.shifted(now, moving, cells);
        }
        self.shifts = Some(goal);
    }
}
