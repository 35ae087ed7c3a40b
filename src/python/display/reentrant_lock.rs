//! Gives a display to one thread at a time, for a call or for a whole batch.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use crate::adapter::Process;
use crate::error::{Error, Result, lock};
use crate::python::errors::interrupted;

const BETWEEN_INTERRUPT_CHECKS: Duration = Duration::from_millis(50);

/// An edit that one thread leaves for another to make.
pub(super) type Errand = Box<dyn FnOnce(&mut crate::Display) -> Result<()> + Send>;

#[derive(Default)]
struct State {
    owner: Option<ThreadId>,
    depth: usize,
    waiting: usize,
    /// How many of the owner's turns are kept, and what other threads have left for the end of the last.
    kept: usize,
    errands: Vec<Errand>,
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
        self.wait(false).map(|_| Held(self))
    }

    /// Takes the turn and hands `errand` back, unless another thread keeps the turn. That thread then gets it.
    pub fn take_or_leave(&self, errand: Errand) -> Result<Option<(Held<'_>, Errand)>> {
        let Some(mut kept) = self.wait(true)? else { return Ok(Some((Held(self), errand))) };
        kept.errands.push(errand);
        Ok(None)
    }

    /// Waits until the turn is this thread's, or returns the state if it gives way to one that is kept.
    fn wait(&self, gives_way: bool) -> Result<Option<MutexGuard<'_, State>>> {
        self.process.check()?;
        let own = thread::current().id();
        let others = |state: &mut State| state.owner.is_some_and(|owner| owner != own);
        let must_wait = |state: &mut State| others(state) && !(gives_way && state.kept > 0);
        loop {
            let mut state = lock(&self.state);
            state.waiting += 1;
            let waited = self.ended.wait_timeout_while(state, BETWEEN_INTERRUPT_CHECKS, must_wait);
            let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
            if !others(&mut state) {
                (state.owner, state.depth) = (Some(own), state.depth + 1);
                return Ok(None);
            }
            if !must_wait(&mut state) {
                return Ok(Some(state));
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

    /// Picks up a turn that was kept with [`Held::keep`], perhaps by another thread. The last one brings the errands.
    pub fn resume(&self) -> (Held<'_>, Vec<Errand>) {
        let mut state = lock(&self.state);
        (state.owner, state.kept) = (Some(thread::current().id()), state.kept.saturating_sub(1));
        (Held(self), if state.kept == 0 { std::mem::take(&mut state.errands) } else { vec![] })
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
    /// Ends the turn before the call's warnings are given: they may be logged, by a handler that is waiting for it.
    pub fn ending_after<T>(self, call: impl FnOnce() -> T) -> T {
        call()
    }

    pub fn keep(self) {
        lock(&self.0.state).kept += 1;
        std::mem::forget(self);
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.0.end();
    }
}
