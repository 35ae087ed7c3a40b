//! The calls that edit the page, and those that look at it.

use super::display::Display;
use super::page::{
    Align, Area, ClipWarning, Config, Fit, Overflow, Page, Pattern, Reading, Settings, readings, terminal, text,
};
use super::plan::{Insist, require};
use crate::error::{Error, Result, invalid};
use crate::font::{self, Rom};
use crate::screen::CursorStyle;

impl Display {
    /// The rows that text can go to. Double height and one-line mode leave fewer than the module has.
    pub fn rows(&self) -> usize {
        self.page().layout().text_rows
    }

    /// The columns that text can go to.
    pub fn columns(&self) -> usize {
        self.page().layout().text_columns
    }

    /// Makes the whole screen these lines, left-aligned and clipped. Only changed cells are sent.
    pub fn show(&mut self, lines: &[impl AsRef<str>]) -> Result<()> {
        self.show_with(lines, Align::Left, Overflow::Clip)
    }

    /// [`show`](Self::show), with a choice of alignment and overflow.
    pub fn show_with(&mut self, lines: &[impl AsRef<str>], align: Align, overflow: Overflow) -> Result<()> {
        self.show_fitted(lines, |_| align, overflow.into()).map(drop)
    }

    /// [`show`](Self::show), with an alignment for each row and every choice of overflow.
    pub fn show_fitted(
        &mut self,
        lines: &[impl AsRef<str>],
        align: impl Fn(usize) -> Align,
        fit: Fit,
    ) -> Result<Option<ClipWarning>> {
        self.check_fit(fit)?;
        self.edit(|page| text::show(page, Area::all_of(page), lines, align, fit))
    }

    /// Makes the whole screen these readings, one to a row.
    ///
    /// A number has six significant digits, or all of them if it is whole. Where its row is too short, it is rounded
    /// down to three, then the label is shortened, then it is rounded further, and at last it is `#`s. Text that is
    /// too long is marked, unless `fit` is [`Fit::Scroll`] or [`Fit::Error`].
    ///
    /// ```
    /// # use chardisplay::{Backend, Display, Fit, Reading};
    /// let mut lcd = Display::open(&"hd44780-16x2".parse()?, &Backend::NewEmulator, &Default::default())?;
    /// lcd.show_readings(&[Reading::new("Vacuum", 1.2549e-10).unit("Pa"), Reading::new("Flow", None::<f64>)], Fit::Mark)?;
    /// assert!(lcd.screen().matches(&["Vacu 1.25e-10 Pa", "Flow         ---"]));
    /// # Ok::<(), chardisplay::Error>(())
    /// ```
    pub fn show_readings(&mut self, readings: &[Reading], fit: Fit) -> Result<()> {
        self.check_fit(fit)?;
        self.edit(|page| readings::show(page, Area::all_of(page), readings, fit))
    }

    pub(super) fn check_fit(&self, fit: Fit) -> Result<()> {
        let refusal =
            || invalid!("rows scroll only in the background; give `overflow=\"mark\"`, or call background() first");
        if fit == Fit::Scroll && !self.in_background() { Err(refusal()) } else { Ok(()) }
    }

    /// Makes one whole row this text.
    pub fn set_row(&mut self, row: usize, text: &str) -> Result<()> {
        self.set_row_clipped(row, text).map(drop)
    }

    pub(crate) fn set_row_clipped(&mut self, row: usize, text: &str) -> Result<Option<ClipWarning>> {
        self.edit(|page| text::set_row(page, Area::starting_at(page, row, 0)?, text))
    }

    /// Changes some cells of a row, up to its end. The cursor stays.
    pub fn write_at(&mut self, row: usize, column: usize, text: &str) -> Result<()> {
        self.write_at_fitted(row, column, text, Fit::Clip).map(drop)
    }

    /// [`write_at`](Self::write_at), with a choice of overflow. Wrapped rows start in the same column.
    pub fn write_at_fitted(&mut self, row: usize, column: usize, text: &str, fit: Fit) -> Result<Option<ClipWarning>> {
        self.check_fit(fit)?;
        self.edit(|page| text::write_at(page, Area::starting_at(page, row, column)?, text, fit))
    }

    /// Writes at the cursor as a terminal does: it wraps, scrolls, and obeys `\n`, `\r` and `ESC [ K`.
    pub fn write(&mut self, text: &str) -> Result<()> {
        self.change(|page| terminal::write(page, text))
    }

    pub(super) fn change(&mut self, change: impl FnOnce(&mut Page)) -> Result<()> {
        self.insist(Insist::Nothing, change)
    }

    fn insist(&mut self, insist: Insist, change: impl FnOnce(&mut Page)) -> Result<()> {
        self.edit_and_insist(insist, |page| {
            change(page);
            Ok(())
        })
    }

    /// Blanks the screen, undoes any shift and puts the cursor at the top left.
    pub fn clear(&mut self) -> Result<()> {
        self.insist(Insist::Clear, Page::clear)
    }

    /// Undoes any shift and puts the cursor at the top left.
    pub fn home(&mut self) -> Result<()> {
        self.insist(Insist::Home, Page::home)
    }

    /// Shifts the text and the cursor to the right, or for negative `cells` to the left.
    pub fn shift(&mut self, cells: i64) -> Result<()> {
        self.change(|page| page.shift(cells))
    }

    /// The cursor's row and column, or the nearest cell's while a shift hides it.
    pub fn cursor(&self) -> (usize, usize) {
        self.page().cursor_position()
    }

    /// Puts the cursor on a cell.
    pub fn set_cursor(&mut self, row: usize, column: usize) -> Result<()> {
        Area::starting_at(self.page(), row, column)?;
        self.insist(Insist::Cursor, |page| page.move_cursor_to(page.address(row, column)))
    }

    /// Moves the cursor through the controller's memory, as its cursor shift does. Positive is to the right.
    pub fn move_cursor(&mut self, cells: i64) -> Result<()> {
        self.insist(Insist::Cursor, |page| page.move_cursor_to(page.layout().lines.step(page.cursor(), cells)))
    }

    /// How the cursor shows.
    pub fn cursor_style(&self) -> CursorStyle {
        self.page().switches().cursor_style
    }

    /// Changes how the cursor shows.
    pub fn set_cursor_style(&mut self, style: CursorStyle) -> Result<()> {
        self.change(|page| page.switches_mut().cursor_style = style)
    }

    /// Whether the display is switched on.
    pub fn on(&self) -> bool {
        self.page().switches().on
    }

    /// Switches the display on or off. The text is kept.
    pub fn set_on(&mut self, on: bool) -> Result<()> {
        self.change(|page| page.switches_mut().on = on)
    }

    /// Whether the backlight is on.
    pub fn backlight(&self) -> bool {
        self.page().switches().backlight
    }

    /// Switches the backlight, on a backpack or where the wiring gives it a pin.
    pub fn set_backlight(&mut self, on: bool) -> Result<()> {
        self.target().require_backlight()?;
        self.change(|page| page.switches_mut().backlight = on)
    }

    /// The ROM in use.
    pub fn rom(&self) -> Rom {
        self.page().config().rom
    }

    /// Switches an OLED to another ROM, and encodes what is showing again.
    pub fn set_rom(&mut self, rom: Rom) -> Result<()> {
        if !self.module().facts().is_oled && rom != self.rom() {
            return Err(Error::Unsupported("an LCD cannot change its ROM; name the one it has when opening it".into()));
        }
        self.target().check_rom(rom)?;
        let format = self.target().format(Config { rom, ..*self.page().config() });
        self.change(|page| page.reformat(format))
    }

    /// The controller's features as they are set.
    pub fn settings(&self) -> Settings {
        *self.page().settings()
    }

    /// Changes the controller's features, all at once.
    ///
    /// ```
    /// # use chardisplay::{Backend, Display};
    /// let mut oled = Display::open(&"NHD-0420CW-AR3".parse()?, &Backend::NewEmulator, &Default::default())?;
    /// oled.configure(|settings| settings.font_width = 6)?;
    /// assert_eq!(oled.columns(), 16);
    /// # Ok::<(), chardisplay::Error>(())
    /// ```
    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        let mut config = *self.page().config();
        change(&mut config.settings);
        config.settings.changed().try_for_each(|name| require(self.module(), name))?;
        config.settings.check_ranges(self.module())?;
        let format = self.target().format(config);
        self.change(|page| {
            page.reformat(format);
            page.switches_mut().times_configured += 1;
        })
    }

    /// Gives `character` these dots, also where it is showing already. Any number of characters can have their own.
    pub fn define_glyph(&mut self, character: &str, pattern: &Pattern) -> Result<()> {
        let single = font::compose(character).filter(|character| !matches!(character, '\n' | '\r' | '\t'));
        let start: String = character.chars().take(12).collect();
        let character = single.ok_or_else(|| {
            invalid!("a glyph cannot be called {start:?}; give one character other than a line break or a tab")
        })?;
        if pattern.blinks {
            require(self.module(), "blinking glyphs")?;
        }
        let dots = pattern.fitted(self.settings().font_width, self.settings().tall_font)?;
        self.change(|page| page.define_glyph(character, dots))
    }
}
