//! `Display`: opening one, and the calls that change what it shows.

use std::sync::Arc;

use super::backend::Endpoint;
use super::dialect::{Config, Target};
use super::link::Link;
use super::mirror::{Mirror, Trust};
use super::plan::Insist;
use super::program::Program;
use super::settings::require;
use super::wanted::{BLANK, Wanted};
use super::{Align, Backend, InterruptCheck, Overflow, Pattern, Settings, Supply, Waits, text};
use crate::bus::ClockLimit;
use crate::emulator::{Emulator, EmulatorOptions};
use crate::error::{Error, Result, invalid};
use crate::font::{self, Rom};
use crate::module::{Family, Module, Pin, Signal, Wiring, WiringOptions};
use crate::screen::{CursorStyle, Screen};

/// How to open a [`Display`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DisplayOptions {
    /// How the module is wired. Left at its default with an existing emulator, it is that emulator's.
    pub wiring: WiringOptions,
    /// The ROM that an LCD has, or that an OLED is to use.
    pub rom: Option<Rom>,
    /// The module's supply. The driver sends the same at either.
    pub supply: Supply,
    /// Other waits than the controller's defaults.
    pub waits: Option<Waits>,
    /// The module has had power for a while, so opening skips the power-on wait. [`Display::restore`] never does.
    pub powered: bool,
    /// Refuse a character that cannot be shown as it is, instead of showing a plainer form.
    pub strict: bool,
    /// An upper limit for the I²C or SPI clock, for long wires or weak pull-ups. At least 10,000.
    pub clock_hz: Option<u32>,
    /// Ends a long call with [`Error::Interrupted`] when it returns true.
    pub interrupted: InterruptCheck,
}

impl Default for DisplayOptions {
    fn default() -> DisplayOptions {
        let wiring = WiringOptions::default();
        DisplayOptions {
            wiring,
            rom: None,
            supply: Supply::Volts3,
            waits: None,
            powered: false,
            strict: false,
            clock_hz: None,
            interrupted: || false,
        }
    }
}

/// A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.
pub struct Display {
    pub(super) target: Target,
    pub(super) link: Link,
    pub(super) program: Program,
    pub(super) wanted: Wanted,
    pub(super) mirror: Mirror,
    pub(super) strict: bool,
    pub(super) batch_depth: usize,
    /// Whether `wanted` has changes that are in no program yet.
    pub(super) unsent: bool,
    /// Whether the last call was a raw one, whose address and mode the next must find.
    pub(super) in_raw_run: bool,
    pub(super) fallbacks: Vec<(char, char)>,
    pub(super) warning: Option<String>,
    pub(super) spare_pins: Vec<(Pin, Option<bool>)>,
    /// Whether the last program that ran found the module busy.
    pub(super) found_busy: bool,
    /// Whether the next start may skip the power-on wait.
    pub(super) powered: bool,
}

fn check_rom(target: &Target, rom: Rom) -> Result<()> {
    let (controller, bus) = (target.module.controller(), target.wiring.bus());
    if controller.rom_index(rom)? % 2 == 1 && controller.family() == Family::Ws0010 && bus.is_four_bit() {
        return Err(invalid!(
            "the WS0010's datasheet forbids the {} table on a 4-bit bus such as {bus}; use an 8-bit bus or SPI, \
             or keep another table, as missing characters are drawn",
            rom.name()
        ));
    }
    Ok(())
}

/// Where opening fails, there is no display to restore.
fn without_restore(error: Error) -> Error {
    let reworded = |message: String| message.replace("call restore()", "try again").replace("restore()", "try again");
    match error {
        Error::Disconnected(message) => Error::Disconnected(reworded(message)),
        Error::NoResponse(message) => Error::NoResponse(reworded(message)),
        other => other,
    }
}

impl Display {
    /// Brings the module from any state to a blank screen, switched on.
    ///
    /// A display that this process already has on the same adapter is closed, unless both are on I²C at different
    /// addresses.
    pub fn open(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Display> {
        let opened =
            Display::unopened(module, backend, options).and_then(|mut display| display.restore().map(|()| display));
        opened.map_err(without_restore)
    }

    /// Checks the arguments and claims the adapter, but moves no pin.
    pub(crate) fn unopened(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Display> {
        let existing = if let Backend::Emulator(emulator) = backend { Some(emulator) } else { None };
        if let Some(other) = existing.map(Emulator::module).filter(|&other| other != module) {
            return Err(invalid!(
                "the emulator is of {}, not of {}; name the same module",
                other.name(),
                module.name()
            ));
        }
        let wiring = match existing {
            Some(emulator) if options.wiring == WiringOptions::default() => emulator.wiring().clone(),
            _ => {
                let bus = options.wiring.bus.or(existing.map(|emulator| emulator.wiring().bus()));
                Wiring::new(module, &WiringOptions { bus, ..options.wiring.clone() })?
            }
        };
        let target = Target::new(module.clone(), wiring);
        let rom = options.rom.or(existing.map(Emulator::rom)).unwrap_or(module.controller().roms()[0]);
        check_rom(&target, rom)?;
        let clock = ClockLimit::new(target.wiring.bus(), options.clock_hz)?;
        let endpoint = match backend {
            Backend::Ftdi(selector) => Endpoint::find(selector)?,
            Backend::Emulator(emulator) => Endpoint::Emulated(emulator.clone()),
            Backend::NewEmulator => {
                let options = EmulatorOptions { wiring: options.wiring.clone(), rom: Some(rom), ..Default::default() };
                Endpoint::Emulated(Emulator::new(module, &options)?)
            }
        };
        let defaults = Waits::default_for(module.controller());
        let can_check = target.wiring.bus().is_parallel() && target.wiring.unreadable().is_none();
        let wanted = Wanted::new(&target, Config { settings: Settings::default(), rom });
        Ok(Display {
            link: Link::new(endpoint, &target, clock, options.interrupted),
            program: Program::new(options.waits.unwrap_or(defaults), defaults, can_check),
            mirror: Mirror::new(&wanted),
            strict: options.strict,
            batch_depth: 0,
            unsent: false,
            in_raw_run: false,
            fallbacks: vec![],
            warning: None,
            spare_pins: vec![],
            found_busy: false,
            powered: options.powered,
            wanted,
            target,
        })
    }

    /// Sends what an open batch holds, and lets go of the adapter. The text stays showing.
    pub fn close(&mut self) -> Result<()> {
        let outcome = if self.batch_depth > 0 && !self.is_closed() { self.flush_batch() } else { Ok(()) };
        self.link.close();
        outcome
    }

    /// Whether it was closed, or taken over by another display.
    pub fn is_closed(&self) -> bool {
        self.link.check_open().is_err()
    }

    /// The module that it drives.
    pub fn module(&self) -> &Module {
        &self.target.module
    }

    /// How the module is wired.
    pub fn wiring(&self) -> &Wiring {
        &self.target.wiring
    }

    /// `"emulator"`, or a URL of the adapter.
    pub fn backend(&self) -> String {
        self.link.endpoint.describe()
    }

    /// The emulator behind it, if any.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.link.endpoint.emulator()
    }

    /// The rows that text can go to. Double height and one-line mode leave fewer than the module has.
    pub fn rows(&self) -> usize {
        self.wanted.layout().text_rows
    }

    /// The columns that text can go to.
    pub fn columns(&self) -> usize {
        self.wanted.layout().text_columns
    }

    /// The waits in use.
    pub fn waits(&self) -> Waits {
        self.program.waits
    }

    /// What the driver believes is showing: what it last sent, or tried to.
    pub fn screen(&self) -> Screen {
        self.mirror.screen(&self.target, &self.mirror.ddram, &self.mirror.cgram.bytes)
    }

    /// Takes the message about characters that have newly had to show as a plainer form, if there is one.
    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    /// Makes the whole screen these lines, left-aligned and clipped. Only changed cells are sent.
    pub fn show(&mut self, lines: &[impl AsRef<str>]) -> Result<()> {
        self.show_with(lines, Align::Left, Overflow::Clip)
    }

    /// [`show`](Self::show), with a choice of alignment and overflow.
    pub fn show_with(&mut self, lines: &[impl AsRef<str>], align: Align, overflow: Overflow) -> Result<()> {
        self.edit(Insist::Nothing, |wanted| text::show(wanted, lines, align, overflow))
    }

    fn check_position(&self, row: usize, column: usize) -> Result<()> {
        let (rows, columns) = (self.rows(), self.columns());
        if row < rows && column < columns {
            return Ok(());
        }
        let (last_row, last_column) = (rows - 1, columns - 1);
        Err(invalid!(
            "row {row}, column {column} is off the screen; use rows 0 to {last_row} and columns 0 to {last_column}"
        ))
    }

    /// Makes one whole row this text.
    pub fn set_row(&mut self, row: usize, text: &str) -> Result<()> {
        self.check_position(row, 0)?;
        let cells = text::row_cells(&self.wanted, 0, text).into_iter().chain(std::iter::repeat(BLANK));
        self.change(|wanted| wanted.put(row, 0, cells))
    }

    /// Changes some cells of a row, up to its end. The cursor stays.
    pub fn write_at(&mut self, row: usize, column: usize, text: &str) -> Result<()> {
        self.check_position(row, column)?;
        let cells = text::row_cells(&self.wanted, column, text);
        self.change(|wanted| wanted.put(row, column, cells))
    }

    /// Writes at the cursor as a terminal does: it wraps, scrolls, and obeys `\n` and `\r`.
    pub fn write(&mut self, text: &str) -> Result<()> {
        self.change(|wanted| text::write(wanted, text))
    }

    fn change(&mut self, change: impl FnOnce(&mut Wanted)) -> Result<()> {
        self.insist(Insist::Nothing, change)
    }

    fn insist(&mut self, insist: Insist, change: impl FnOnce(&mut Wanted)) -> Result<()> {
        self.edit(insist, |wanted| {
            change(wanted);
            Ok(())
        })
    }

    /// Blanks the screen, undoes any shift and puts the cursor at the top left.
    pub fn clear(&mut self) -> Result<()> {
        self.insist(Insist::Clear, Wanted::clear)
    }

    /// Undoes any shift and puts the cursor at the top left.
    pub fn home(&mut self) -> Result<()> {
        self.insist(Insist::Home, Wanted::home)
    }

    /// Shifts the text and the cursor to the right, or for negative `cells` to the left.
    pub fn shift(&mut self, cells: i64) -> Result<()> {
        self.change(|wanted| wanted.shift(cells))
    }

    /// The cursor's row and column, or the nearest cell's while a shift hides it.
    pub fn cursor(&self) -> (usize, usize) {
        self.wanted.cursor_position()
    }

    /// Puts the cursor on a cell.
    pub fn set_cursor(&mut self, row: usize, column: usize) -> Result<()> {
        self.check_position(row, column)?;
        self.insist(Insist::Cursor, |wanted| wanted.move_cursor_to(wanted.address(row, column)))
    }

    /// Moves the cursor through the controller's memory, as its cursor shift does. Positive is to the right.
    pub fn move_cursor(&mut self, cells: i64) -> Result<()> {
        self.insist(Insist::Cursor, |wanted| wanted.move_cursor_to(wanted.layout().lines.step(wanted.cursor, cells)))
    }

    /// How the cursor shows.
    pub fn cursor_style(&self) -> CursorStyle {
        self.wanted.cursor_style
    }

    /// Changes how the cursor shows.
    pub fn set_cursor_style(&mut self, style: CursorStyle) -> Result<()> {
        self.change(|wanted| wanted.cursor_style = style)
    }

    /// Whether the display is switched on.
    pub fn on(&self) -> bool {
        self.wanted.on
    }

    /// Switches the display on or off. The text is kept.
    pub fn set_on(&mut self, on: bool) -> Result<()> {
        self.change(|wanted| wanted.on = on)
    }

    /// Whether the backlight is on.
    pub fn backlight(&self) -> bool {
        self.wanted.backlight
    }

    /// Switches the backlight, on a backpack or where the wiring gives it a pin.
    pub fn set_backlight(&mut self, on: bool) -> Result<()> {
        if self.wiring().pin(Signal::Backlight).is_none() {
            return Err(Error::Unsupported(
                match self.module().family() {
                    Family::Hd44780 => {
                        "no pin switches the backlight; wire one through a transistor and name it in pins"
                    }
                    _ => "an OLED has no backlight; switch the display off instead",
                }
                .into(),
            ));
        }
        self.change(|wanted| wanted.backlight = on)
    }

    /// The ROM in use.
    pub fn rom(&self) -> Rom {
        self.wanted.config().rom
    }

    /// Switches an OLED to another ROM, and encodes what is showing again.
    pub fn set_rom(&mut self, rom: Rom) -> Result<()> {
        if self.module().family() == Family::Hd44780 && rom != self.rom() {
            return Err(Error::Unsupported("an LCD cannot change its ROM; name the one it has when opening it".into()));
        }
        check_rom(&self.target, rom)?;
        self.reconfigure(Config { rom, ..*self.wanted.config() })
    }

    /// The controller's features as they are set.
    pub fn settings(&self) -> Settings {
        *self.wanted.settings()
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
        let mut config = *self.wanted.config();
        change(&mut config.settings);
        config.settings.check(self.module())?;
        // A raw instruction may have changed the very register that seems to hold this value already.
        if self.mirror.has_raw_look {
            self.mirror.doubt(Trust::Garbled);
        }
        self.reconfigure(config)
    }

    fn reconfigure(&mut self, config: Config) -> Result<()> {
        let mut next = self.wanted.clone();
        next.reconfigure(&self.target, config);
        self.change(|wanted| *wanted = next)
    }

    /// Gives `character` these dots, also where it is showing already. Any number of characters can have their own.
    pub fn define_glyph(&mut self, character: &str, pattern: &Pattern) -> Result<()> {
        let single = font::compose(character).filter(|character| !matches!(character, '\n' | '\r' | '\t'));
        let start: String = character.chars().take(12).collect();
        let character = single.ok_or_else(|| {
            invalid!("a glyph cannot be called {start:?}; give one character other than a line break or a tab")
        })?;
        if pattern.blinks {
            require(self.module(), Some(Family::Us2066), "blinking glyphs")?;
        }
        let dots = pattern.fitted(self.settings().font_width, self.settings().tall_font)?;
        self.change(|wanted| _ = Arc::make_mut(&mut wanted.glyphs).insert(character, dots))
    }

    /// Runs `calls`, and sends all that they change together. A call that reads sends what came before it.
    pub fn batch<T>(&mut self, calls: impl FnOnce(&mut Display) -> Result<T>) -> Result<T> {
        self.begin_batch()?;
        let outcome = calls(self);
        self.end_batch().and(outcome)
    }

    pub(crate) fn begin_batch(&mut self) -> Result<()> {
        self.link.check_open()?;
        self.batch_depth += 1;
        Ok(())
    }

    pub(crate) fn end_batch(&mut self) -> Result<()> {
        self.batch_depth = self.batch_depth.saturating_sub(1);
        if self.batch_depth == 0 { self.flush_batch() } else { Ok(()) }
    }

    pub(super) fn flush_batch(&mut self) -> Result<()> {
        if self.unsent {
            self.plan(Insist::Nothing)?;
        }
        self.send()
    }
}
