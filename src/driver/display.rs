//! `Display` and its state: opening one, and the two ways in, `edit` to the page and `with_link` to the module.

use super::link::{Backend, Link, Transport};
use super::options::DisplayOptions;
use super::page::{Config, Page, Settings};
use super::plan::{self, Insist, Planner, Target, Waits};
use crate::bus::ClockLimit;
use crate::emulator::Emulator;
use crate::error::{Error, Result};
use crate::module::{Module, Wiring};
use crate::screen::Screen;

/// A character display, on an FT232H or on the emulator. Rows and columns count from 0, row first.
pub struct Display {
    /// The caller's copy. The link sends its own.
    page: Page,
    link: Link,
    strict: bool,
    batch_depth: usize,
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
        let (wiring, rom) = options.bench(module, backend)?;
        let target = plan::target(module, wiring);
        let clock = ClockLimit::new(target.wiring.bus(), options.clock_hz)?;
        target.check_rom(rom)?;
        let settings = Settings { segment_alternate: !module.sequential_segments, ..Default::default() };
        let page = Page::new(target.format(Config { settings, rom }));
        let transport = Transport::new(options.endpoint(module, backend, rom)?, &target, clock, options.interrupted);
        let link = Link::new(Planner::new(&target, &page, options.waits), transport, options.powered);
        Ok(Display { page, link, strict: options.strict, batch_depth: 0 })
    }

    /// Sends what an open batch holds, and lets go of the adapter. The text stays showing.
    pub fn close(&mut self) -> Result<()> {
        let outcome = if self.batch_depth > 0 && !self.is_closed() { self.link.flush() } else { Ok(()) };
        self.link.transport().close();
        outcome
    }

    /// Whether it was closed, or taken over by another display.
    pub fn is_closed(&self) -> bool {
        self.link.transport().check_open().is_err()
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
        self.link.transport().endpoint().describe()
    }

    /// The emulator behind it, if any.
    pub fn emulator(&self) -> Option<&Emulator> {
        self.link.transport().endpoint().emulator()
    }

    /// The waits in use.
    pub fn waits(&self) -> Waits {
        self.link.planner().waits()
    }

    /// What the driver believes is showing: what it last sent, or tried to.
    pub fn screen(&self) -> Screen {
        self.link.planner().screen()
    }

    /// Takes the message about characters that have newly had to show as a plainer form, if there is one.
    pub fn take_warning(&mut self) -> Option<String> {
        self.link.planner_mut().take_warning()
    }

    /// Runs `calls`, and sends all that they change together. A call that reads sends what came before it.
    pub fn batch<T>(&mut self, calls: impl FnOnce(&mut Display) -> Result<T>) -> Result<T> {
        self.begin_batch()?;
        let outcome = calls(self);
        self.end_batch().and(outcome)
    }

    pub(crate) fn begin_batch(&mut self) -> Result<()> {
        self.link.transport().check_open()?;
        self.batch_depth += 1;
        Ok(())
    }

    pub(crate) fn end_batch(&mut self) -> Result<()> {
        self.batch_depth = self.batch_depth.saturating_sub(1);
        if self.batch_depth == 0 { self.link.flush() } else { Ok(()) }
    }

    pub(super) fn in_batch(&self) -> bool {
        self.batch_depth > 0
    }

    pub(super) fn target(&self) -> &Target {
        self.link.planner().target()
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
        self.link.transport().check_open()?;
        let mut page = self.page.clone();
        let value = change(&mut page)?;
        if self.strict {
            self.link.planner().check_exact(&page)?;
        }
        self.link.planner_mut().want(&page);
        self.page = page;
        // Inside a batch only the outcome matters, and clearing first would flicker.
        if !self.in_batch() {
            self.link.update(insist)?;
        }
        Ok(value)
    }

    /// Gives `call` the link, and takes over what raw instructions have done to the page.
    pub(super) fn with_link<T>(&mut self, call: impl FnOnce(&mut Link) -> T) -> T {
        let outcome = call(&mut self.link);
        self.page.clone_from(self.link.planner().wanted());
        outcome
    }
}
