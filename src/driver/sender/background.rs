//! The display's side of the sender: posting pages, and borrowing the link back.

use std::sync::{Arc, Mutex};

use super::handle::Sender;
use super::mailbox::{Mailbox, Phase, State};
use super::thread::{self, SenderOptions};
use crate::driver::link::{InterruptCheck, Link};
use crate::driver::page::Page;
use crate::driver::plan::Planner;
use crate::error::{Result, lock};

/// A sender that a display has started. Dropping it sends the last page and ends the thread.
pub(crate) struct Background(Arc<Mailbox>);

impl Background {
    /// With `lent`, the thread leaves the link alone until it is [given back](Self::give_back).
    pub fn start(
        link: &Arc<Mutex<Link>>,
        options: &SenderOptions,
        lent: bool,
        interrupted: InterruptCheck,
    ) -> Result<Background> {
        let mailbox = Arc::new(Mailbox::new(lock(link).planner(), lent, interrupted));
        thread::spawn(mailbox.clone(), link.clone(), options)?;
        Ok(Background(mailbox))
    }

    pub fn handle(&self) -> Sender {
        Sender(self.0.clone())
    }

    pub fn is_lent(&self) -> bool {
        self.0.lock().lent
    }

    /// Asks a planner that is as far as the link's was after its last turn, and gives it the latest page.
    pub fn forecast<T>(&self, ask: impl FnOnce(&mut Planner, &Page) -> T) -> T {
        let state = &mut *self.0.lock();
        ask(&mut state.forecast, &state.page)
    }

    /// Takes over what the thread has scrolled, into a `page` that has no edits of its own.
    pub fn catch_up(&self, page: &mut Page) {
        let mut state = self.0.lock();
        if std::mem::take(&mut state.scroll_steps) > 0 {
            page.clone_from(&state.page);
        }
    }

    /// Makes `page` the next to be sent. Returns false if the sender has been stopped.
    pub fn post(&self, page: &mut Page) -> bool {
        let mut state = self.0.lock();
        if state.phase != Phase::Running {
            return false;
        }
        scroll_along(&mut state, page);
        if state.page != *page {
            state.page.clone_from(page);
            state.forecast.foresee_warnings(page);
            state.posted += 1;
            // A busy thread looks again by itself, which saves the caller a system call.
            let is_waiting = !state.is_busy();
            drop(state);
            if is_waiting {
                self.0.notify();
            }
        }
        true
    }

    /// Waits for what was posted to be sent, and keeps the thread from the link. Returns false if it was stopped.
    pub fn borrow(&self, page: &mut Page) -> Result<bool> {
        self.0.process.check()?;
        let borrowed = self.0.wait_for(|state| {
            // From here on the thread begins no turn, however many checks are due.
            state.lent |= state.shown == state.posted || state.error.is_some();
            let is_running = state.phase == Phase::Running;
            (!is_running || (state.lent && !state.is_busy())).then(|| {
                scroll_along(state, page);
                is_running
            })
        });
        borrowed.inspect_err(|_| {
            self.0.lock().lent = false;
            self.0.notify();
        })
    }

    /// Lets the thread go on from where `link` is now.
    pub fn give_back(&self, link: &Link) {
        let (mut state, planner) = (self.0.lock(), link.planner());
        if state.page != *planner.wanted() || link.is_behind() {
            state.page.clone_from(planner.wanted());
            state.forecast.foresee_warnings(planner.wanted());
            state.posted += 1;
        }
        state.forecast.follow(planner);
        (state.lent, state.try_now) = (false, state.error.is_some());
        self.0.notify();
    }
}

/// Moves `page` on by the steps that the thread has taken while it was being edited.
fn scroll_along(state: &mut State, page: &mut Page) {
    (0..std::mem::take(&mut state.scroll_steps)).for_each(|_| page.scroll());
}

impl Drop for Background {
    fn drop(&mut self) {
        self.0.stop();
    }
}
