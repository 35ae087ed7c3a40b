//! `Display` and its state: opening one, and the two ways in, `edit` to the page and `with_link` to the module.

use std::sync::{Arc, Mutex, MutexGuard};

use super::link::{Backend, Claim, Endpoint, InterruptCheck, Link, Transport};
use super::options::{DisplayOptions, Supply};
use super::page::{BLANK, Cell, Config, Page};
use super::plan::{self, Insist, Planner, Target, Waits};
use super::sender::{Background, Sender, SenderOptions};
use crate::bus::ClockLimit;
use crate::emulator::Emulator;
use crate::error::{Error, Result, lock};
use crate::module::{Module, Wiring};
use crate::screen::Screen;

/// A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.
pub struct Display {
    /// The caller's copy. The link sends its own.
    page: Page,
    /// A sender that has been stopped stays here until the next call that needs the link.
    background: Option<Background>,
    /// A sender's thread holds this lock for a whole redraw, so the fields below spare most calls from taking it.
    link: Arc<Mutex<Link>>,
    target: Target,
    endpoint: Endpoint,
    claim: Arc<Claim>,
    interrupted: InterruptCheck,
    strict: bool,
    batch_depth: usize,
}

impl Display {
    /// Brings the module from any state to a blank screen, switched on, unless the options keep what is showing.
    ///
    /// A display that this process already has on the same adapter is closed, unless both are on I²C at different
    /// addresses.
    pub fn open(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Display> {
        let mut display = Display::unopened(module, backend, options).map_err(Error::without_restore)?;
        display.restore().map_err(Error::without_restore)?;
        if options.calibrate {
            display.calibrate().map_err(Error::without_restore)?;
        }
        Ok(display)
    }

    /// Checks the arguments and claims the adapter, but moves no pin.
    pub(crate) fn unopened(module: &Module, backend: &Backend, options: &DisplayOptions) -> Result<Display> {
        let (wiring, rom) = options.bench(module, backend)?;
        let target = plan::target(module, wiring, options.supply == Supply::Volts5);
        let clock = ClockLimit::new(target.wiring.bus(), options.clock_hz)?;
        target.check_rom(rom)?;
        options.check(&target)?;
        let settings = target.dialect.opening_settings(module);
        let mut page =
            Page::new(target.format(Config { settings, rom }), if options.clear { BLANK } else { Cell::Kept });
        page.switches_mut().backlight = options.backlight;
        let (endpoint, interrupted) = (options.endpoint(module, backend, rom)?, options.interrupted);
        let transport = Transport::new(endpoint.clone(), &target, clock, interrupted);
        let claim = transport.claim();
        let mut link = Link::new(Planner::new(&target, &page, options.waits), transport, options.powered);
        options.outputs.iter().try_for_each(|&(pin, level)| link.note_pin(pin, Some(level)))?;
        let (link, strict) = (Arc::new(Mutex::new(link)), options.strict);
        Ok(Display { page, background: None, link, target, endpoint, claim, interrupted, strict, batch_depth: 0 })
    }

    /// Sends what an open batch or a sender holds, and lets go of the adapter. The text stays showing.
    pub fn close(&mut self) -> Result<()> {
        let outcome = if self.in_batch() && !self.is_closed() { self.send_batch() } else { Ok(()) };
        self.background.as_ref().inspect(|background| background.handle().stop());
        self.claim.close();
        outcome
    }

    /// Whether it was closed, or taken over by another display.
    pub fn is_closed(&self) -> bool {
        self.claim.check_open().is_err()
    }

    /// Starts a thread that sends the latest state, in place of any earlier one.
    ///
    /// Until it is stopped, drawing calls only change the page, and no adapter error reaches them: the thread
    /// reconnects and redraws. Reads and raw calls wait their turn, after what was drawn.
    ///
    /// ```
    /// # use chardisplay::{Backend, Display, SenderOptions};
    /// let mut lcd = Display::open(&"hd44780-16x2".parse()?, &Backend::NewEmulator, &Default::default())?;
    /// let sender = lcd.background(&SenderOptions::default())?;
    /// for count in 1..=1000 {
    ///     lcd.show(&[format!("Count {count}")])?;
    /// }
    /// sender.flush(None)?;
    /// assert!(lcd.emulator().unwrap().screen().matches(&["Count 1000"]));
    /// # Ok::<(), chardisplay::Error>(())
    /// ```
    pub fn background(&mut self, options: &SenderOptions) -> Result<Sender> {
        self.claim.check_open()?;
        options.check()?;
        self.end_background();
        let background = Background::start(&self.link, options, self.in_batch(), self.interrupted)?;
        Ok(self.background.insert(background).handle())
    }

    pub(crate) fn in_background(&self) -> bool {
        self.background.as_ref().is_some_and(|background| background.handle().is_running())
    }

    /// Stops any sender, and takes the link back for good.
    fn end_background(&mut self) {
        let Some(background) = self.background.take() else { return };
        background.handle().stop();
        self.page.stop_scrolling();
        let mut link = self.link();
        background.forecast(|forecast, _| forecast.swap_warnings(link.planner_mut()));
        link.planner_mut().set_asleep(false);
        link.planner_mut().want_if_new(&self.page);
    }

    /// The module that it drives.
    pub fn module(&self) -> &Module {
        &self.target().module
    }

    /// How the module is wired.
    pub fn wiring(&self) -> &Wiring {
        &self.target().wiring
    }

    /// `"emulator"`, or a URL of the adapter.
    pub fn backend(&self) -> String {
        self.endpoint.describe()
    }

    /// The emulator behind it, if any.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.endpoint.emulator()
    }

    /// The waits in use.
    pub fn waits(&self) -> Waits {
        self.ask(|planner| planner.waits())
    }

    /// What the driver believes is showing: what it last sent or tried to, or what its sender is about to.
    pub fn screen(&self) -> Screen {
        match &self.background {
            Some(background) => background.forecast(|forecast, page| forecast.foresee_screen(page)),
            None => self.link().planner().screen(),
        }
    }

    /// Takes the message about characters that have newly had to show as a plainer form, if there is one.
    pub fn take_warning(&mut self) -> Option<String> {
        self.ask(Planner::take_warning)
    }

    /// Runs `calls`, and sends all that they change together. A call that reads sends what came before it.
    pub fn batch<T>(&mut self, calls: impl FnOnce(&mut Display) -> Result<T>) -> Result<T> {
        self.begin_batch()?;
        let outcome = calls(self);
        self.end_batch().and(outcome)
    }

    pub(crate) fn begin_batch(&mut self) -> Result<()> {
        self.begin_editing()?;
        self.batch_depth += 1;
        Ok(())
    }

    pub(crate) fn end_batch(&mut self) -> Result<()> {
        self.batch_depth = self.batch_depth.saturating_sub(1);
        if self.batch_depth == 0 { self.send_batch() } else { Ok(()) }
    }

    fn send_batch(&mut self) -> Result<()> {
        match &self.background {
            Some(background) if !background.is_lent() && background.post(&mut self.page) => Ok(()),
            _ => self.with_link(Link::flush),
        }
    }

    pub(super) fn in_batch(&self) -> bool {
        self.batch_depth > 0
    }

    pub(super) fn target(&self) -> &Target {
        &self.target
    }

    pub(super) fn page(&self) -> &Page {
        &self.page
    }

    /// Applies `change` whole or not at all, and sends the result unless a batch is open.
    pub(super) fn edit<T>(&mut self, change: impl FnOnce(&mut Page) -> Result<T>) -> Result<T> {
        self.edit_and_insist(Insist::Nothing, change)
    }

    pub(super) fn edit_and_insist<T>(
        &mut self,
        insist: Insist,
        change: impl FnOnce(&mut Page) -> Result<T>,
    ) -> Result<T> {
        self.begin_editing()?;
        let mut page = self.page.clone();
        let value = change(&mut page)?;
        if self.strict {
            self.ask(|planner| planner.check_exact(&page))?;
        }
        self.page = page;
        let in_batch = self.in_batch();
        if self.background.as_ref().is_some_and(|background| in_batch || background.post(&mut self.page)) {
            return Ok(value);
        }
        self.end_background();
        let mut link = self.link();
        link.planner_mut().want(&self.page);
        // Inside a batch only the outcome matters, and clearing first would flicker.
        if !in_batch {
            link.update(insist)?;
        }
        Ok(value)
    }

    fn begin_editing(&mut self) -> Result<()> {
        self.claim.check_open()?;
        if let (Some(background), 0) = (&self.background, self.batch_depth) {
            background.catch_up(&mut self.page);
        }
        Ok(())
    }

    /// Gives `call` the link, after what was drawn, and takes over what raw instructions have done to the page.
    pub(super) fn with_link<T>(&mut self, call: impl FnOnce(&mut Link) -> Result<T>) -> Result<T> {
        self.begin_editing()?;
        if let Some(background) = &self.background
            && !background.borrow(&mut self.page)?
        {
            self.end_background();
        }
        let mut link = lock(&self.link);
        link.planner_mut().want_if_new(&self.page);
        let outcome = call(&mut link);
        self.page.clone_from(link.planner().wanted());
        // A batch keeps the link, as the thread would send the part of it that the link now holds.
        if let (Some(background), 0) = (&self.background, self.batch_depth) {
            background.give_back(&link);
        }
        outcome
    }

    /// Only for a display that has no sender.
    pub(super) fn link(&self) -> MutexGuard<'_, Link> {
        lock(&self.link)
    }

    /// Asks the planner, or its stand-in while a sender may be using it.
    fn ask<T>(&self, ask: impl FnOnce(&mut Planner) -> T) -> T {
        match &self.background {
            Some(background) => background.forecast(|forecast, _| ask(forecast)),
            None => ask(self.link().planner_mut()),
        }
    }
}
