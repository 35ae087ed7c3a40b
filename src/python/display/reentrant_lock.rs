//! Gives a display to one thread at a time, for a call or for a whole batch.

use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use crate::adapter::Process;
use crate::error::{Error, Result, lock};
use crate::python::errors::interrupted;

const BETWEEN_INTERRUPT_CHECKS: Duration = Duration::from_millis(50);

#[derive(Default)]
struct State {
    owner: Option<ThreadId>,
    depth: usize,
    waiting: usize,
}

/// A lock that its owner may take again, and that Ctrl-C gets a waiter out of. Wait for it only without the GIL.
#[derive(Default)]
pub(super) struct ReentrantLock {
    /// In a forked child, the owner may be a thread that is not there.
    pub process: Process,
    state: Mutex<State>,
    ended: Condvar,
}

impl ReentrantLock {
    pub fn take(&self) -> Result<Held<'_>> {
        self.process.check()?;
        let own = thread::current().id();
        let others = |state: &mut State| state.owner.is_some_and(|owner| owner != own);
        loop {
            let mut state = lock(&self.state);
            state.waiting += 1;
            let waited = self.ended.wait_timeout_while(state, BETWEEN_INTERRUPT_CHECKS, others);
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
            if !others(&mut state) {
                (state.owner, state.depth) = (Some(own), state.depth + 1);
                return Ok(Held(self));
            }
            drop(state);
            if interrupted() {
                return Err(Error::Interrupted);
            }
        }
    }

    /// Takes the turn only if that needs no wait.
    pub fn try_take(&self) -> Option<Held<'_>> {
        self.process.check().ok()?;
        let (mut state, own) = (lock(&self.state), thread::current().id());
        // Those who wait go first, or a loop of quick calls would never let them.
        let is_free = state.owner.map_or(state.waiting == 0, |owner| owner == own);
        is_free.then(|| {
            (state.owner, state.depth) = (Some(own), state.depth + 1);
            Held(self)
        })
    }

    /// Picks up a turn that was kept with [`Held::keep`], perhaps by another thread.
    pub fn resume(&self) -> Held<'_> {
        lock(&self.state).owner = Some(thread::current().id());
        Held(self)
    }

    fn end(&self) {
        let mut state = lock(&self.state);
        state.depth = state.depth.saturating_sub(1);
        if state.depth == 0 {
            state.owner = None;
            if state.waiting > 0 {
                self.ended.notify_all();
            }
        }
    }
}

pub(super) struct Held<'a>(&'a ReentrantLock);

impl Held<'_> {
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.0.end();
    }
}
