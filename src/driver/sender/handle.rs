//! The user's view of a running sender.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::mailbox::{Mailbox, Phase};
use crate::error::{Error, Result};

/// A handle on the thread that [`Display::background`](crate::Display::background) starts.
///
/// The thread runs until it is stopped, or its display is closed or dropped. Dropping a handle does not stop it.
#[derive(Clone)]
pub struct Sender(pub(super) Arc<Mailbox>);

impl Sender {
    /// Waits until all that was drawn before this call is on the glass, or gives the reason why it is not.
    ///
    /// While the adapter or the module is failing, it waits for them to come back for as long as `timeout`. Without
    /// one, it fails as soon as a fresh attempt has.
    pub fn flush(&self, timeout: Option<Duration>) -> Result<()> {
        self.0.process.check()?;
        let (started, mut state) = (Instant::now(), self.0.lock());
        let (goal, turns_before) = (state.posted, state.turns_begun);
        state.try_now |= state.error.is_some();
        drop(state);
        self.0.notify();
        self.0.wait_for(|state| {
            let is_late = timeout.is_some_and(|timeout| started.elapsed() >= timeout);
            let no_turn_is_coming = state.phase == Phase::Stopped || state.lent;
            let has_been_tried = timeout.is_none() && state.turns_ended > turns_before;
            match &state.error {
                Some(error) => (is_late || no_turn_is_coming || has_been_tried).then(|| Err(error.clone())),
                None if state.shown >= goal || no_turn_is_coming => Some(Ok(())),
                None => is_late.then(|| {
                    Err(Error::NoResponse("the screen is still being drawn; give flush a longer timeout".into()))
                }),
            }
        })?
    }

    /// Whether the last attempt to reach the module succeeded.
    pub fn connected(&self) -> bool {
        self.error().is_none()
    }

    /// Why the module cannot be reached, until it can again.
    pub fn error(&self) -> Option<Error> {
        self.0.process.check().err().or_else(|| self.0.lock().error.clone())
    }

    /// How many checks have found the screen wrong and repaired it.
    pub fn repairs(&self) -> u64 {
        if self.0.process.is_this_one() { self.0.lock().repairs } else { 0 }
    }

    /// Sends the last page if it can, and ends the thread. Drawing calls then block again.
    pub fn stop(&self) {
        self.0.stop();
    }

    pub(crate) fn is_running(&self) -> bool {
        self.0.process.is_this_one() && self.0.lock().phase == Phase::Running
    }
}

impl std::fmt::Debug for Sender {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Sender");
        fields.field("running", &self.is_running()).field("error", &self.error()).finish_non_exhaustive()
    }
}
