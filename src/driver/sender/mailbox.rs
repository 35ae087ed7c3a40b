//! What the display, the thread and the handles share. Nobody holds its lock while a batch is in flight.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::adapter::Process;
use crate::driver::link::InterruptCheck;
use crate::driver::page::Page;
use crate::driver::plan::Planner;
use crate::error::{Error, Result, lock};

const BETWEEN_INTERRUPT_CHECKS: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Running,
    /// The thread has one more turn, for the last page.
    Stopping,
    Stopped,
}

pub(super) struct State {
    /// The latest whole page. A newer one replaces it, sent or not.
    pub page: Page,
    /// How many pages have been posted, and which of them last reached the glass.
    pub posted: u64,
    pub shown: u64,
    /// How far the thread has scrolled `page` since the display last looked.
    pub scroll_steps: usize,
    /// Follows the link's planner, and answers the display's questions while the link is busy.
    pub forecast: Planner,
    pub phase: Phase,
    /// The display has the link, for a read or a raw call.
    pub lent: bool,
    /// The thread's turns with the link.
    pub turns_begun: u64,
    pub turns_ended: u64,
    /// Somebody wants a turn now, although the last one failed.
    pub try_now: bool,
    pub error: Option<Error>,
    pub repairs: u64,
}

impl State {
    pub fn is_busy(&self) -> bool {
        self.turns_begun > self.turns_ended
    }
}

pub(super) struct Mailbox {
    /// A forked child has no thread, and may find the lock held for ever.
    pub process: Process,
    state: Mutex<State>,
    changed: Condvar,
    interrupted: InterruptCheck,
}

impl Mailbox {
    pub fn new(planner: &Planner, lent: bool, interrupted: InterruptCheck) -> Mailbox {
        let state = State {
            page: planner.wanted().clone(),
            // The page counts as new, as an earlier call may have failed to send it.
            posted: 1,
            shown: 0,
            scroll_steps: 0,
            forecast: planner.clone(),
            phase: Phase::Running,
            lent,
            turns_begun: 0,
            turns_ended: 0,
            try_now: false,
            error: None,
            repairs: 0,
        };
        Mailbox { process: Process::default(), state: Mutex::new(state), changed: Condvar::new(), interrupted }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub fn notify(&self) {
        self.changed.notify_all();
    }

    /// Waits for a notice, or at most `timeout`.
    pub fn wait<'a>(&self, state: MutexGuard<'a, State>, timeout: Duration) -> MutexGuard<'a, State> {
        self.changed.wait_timeout(state, timeout).unwrap_or_else(PoisonError::into_inner).0
    }

    /// Waits on a caller's thread, where Ctrl-C may end it, until `look` gives a value.
    pub fn wait_for<T>(&self, mut look: impl FnMut(&mut State) -> Option<T>) -> Result<T> {
        loop {
            let mut state = self.lock();
            if let Some(value) = look(&mut state) {
                return Ok(value);
            }
            drop(self.wait(state, BETWEEN_INTERRUPT_CHECKS));
            if (self.interrupted)() {
                return Err(Error::Interrupted);
            }
        }
    }

    /// Has the thread send the last page and end, and waits for that.
    pub fn stop(&self) {
        if !self.process.is_this_one() {
            return;
        }
        let mut state = self.lock();
        if state.phase == Phase::Running {
            state.phase = Phase::Stopping;
            self.notify();
        }
        drop(self.changed.wait_while(state, |state| state.phase != Phase::Stopped));
    }
}
