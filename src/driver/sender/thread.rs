//! The sender's thread. Each turn sends the latest page, and does whatever else has fallen due.

use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use super::mailbox::{Mailbox, Phase, State};
use crate::driver::link::Link;
use crate::driver::page::Page;
use crate::error::{Error, Result, invalid, lock};

const BETWEEN_SCROLL_STEPS: Duration = Duration::from_millis(300);
const BETWEEN_RETRIES: Duration = Duration::from_millis(250);
/// How often an idle sender looks whether its adapter is still plugged in. That takes no USB transfer.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);
const PATIENCE_WITH_WARNING: Duration = Duration::from_millis(500);

/// How a background sender looks after its display.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SenderOptions {
    /// Verify the screen and repair it this often. On a write-only bus, rewrite it all without a flicker.
    pub check_every: Option<Duration>,
    /// Switch the display off after this long with no change, and on again with the next.
    pub sleep_after: Option<Duration>,
    /// Called once at the start of each outage, on a thread of its own.
    pub warn: fn(&Error),
}

impl Default for SenderOptions {
    fn default() -> SenderOptions {
        SenderOptions { check_every: None, sleep_after: None, warn: |_| {} }
    }
}

impl SenderOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if [self.check_every, self.sleep_after].contains(&Some(Duration::ZERO)) {
            return Err(invalid!("the time between checks, or before sleep, cannot be 0; give a longer one, or none"));
        }
        Ok(())
    }
}

struct Turn {
    page: Page,
    number: u64,
    checks: bool,
    /// How long the thread waited, if a timer began this turn.
    rested: Duration,
    is_last: bool,
}

struct Worker {
    link: Arc<Mutex<Link>>,
    options: SenderOptions,
    /// The number of the newest page seen, and when it was first seen.
    newest: (u64, Instant),
    asleep: bool,
    scrolled_at: Instant,
    checked_at: Instant,
    turn_ended_at: Instant,
    /// Whether the last turn failed to send its page.
    is_cut_off: bool,
    /// What the last check could not repair. Pages still go out meanwhile.
    fault: Option<Error>,
}

/// Marks the sender as stopped, also after a panic.
struct Ending(Arc<Mailbox>);

impl Drop for Ending {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        if std::thread::panicking() {
            state.error = Some(Error::Closed("the sender has a bug, printed above; please report it".into()));
        }
        (state.phase, state.turns_ended) = (Phase::Stopped, state.turns_begun);
        self.0.notify();
    }
}

pub(super) fn spawn(mailbox: Arc<Mailbox>, link: Arc<Mutex<Link>>, options: &SenderOptions) -> Result<()> {
    let now = Instant::now();
    let worker = Worker {
        link,
        options: options.clone(),
        newest: (0, now),
        asleep: false,
        scrolled_at: now,
        checked_at: now,
        turn_ended_at: now,
        is_cut_off: false,
        fault: None,
    };
    let thread = std::thread::Builder::new().name("chardisplay".into()).spawn(move || worker.run(&Ending(mailbox).0));
    let refusal = |cause| Error::Unsupported(format!("no thread could be started: {cause}; draw without one"));
    thread.map(drop).map_err(refusal)
}

/// What is left of `period`, counted from `start`.
fn left(period: Option<Duration>, start: Instant) -> Duration {
    period.map_or(Duration::MAX, |period| period.saturating_sub(start.elapsed()))
}

impl Worker {
    fn run(mut self, mailbox: &Mailbox) {
        let shared_link = self.link.clone();
        while let Some(turn) = self.next_turn(mailbox) {
            let mut link = lock(&shared_link);
            let outcome = link.uninterrupted(|link| self.take_turn(link, &turn));
            self.is_cut_off = outcome.is_err();
            let error = outcome.clone().err().or(self.fault.clone()).map(Error::without_restore);
            let is_closed = matches!(error, Some(Error::Closed(_)));
            let is_news = !is_closed && mailbox.lock().error.is_none();
            if let Some(error) = error.clone().filter(|_| is_news) {
                self.warn(error);
            }
            let mut state = mailbox.lock();
            state.forecast.follow(link.planner());
            if let Ok(repaired) = outcome {
                (state.shown, state.repairs) = (turn.number, state.repairs + u64::from(repaired));
            }
            (state.error, state.turns_ended, self.turn_ended_at) = (error, state.turns_begun, Instant::now());
            drop((state, link));
            mailbox.notify();
            if turn.is_last || is_closed {
                return;
            }
        }
    }

    /// Waits until there is something to do. `None` ends the thread.
    fn next_turn(&mut self, mailbox: &Mailbox) -> Option<Turn> {
        let mut state = mailbox.lock();
        loop {
            let is_last = state.phase != Phase::Running;
            let is_asked = is_last || state.try_now || (state.posted > state.shown && !self.is_cut_off);
            if !state.page.is_scrolling() || self.asleep {
                self.scrolled_at = Instant::now();
            }
            let rest = self.time_to_rest(&state);
            match state.lent {
                // The display has sent what was posted, or tried to, and will send the rest.
                true if is_last => return None,
                true => state = mailbox.wait(state, BETWEEN_LOOKS),
                false if is_asked || rest.is_zero() => return Some(self.begin_turn(&mut state, is_asked, is_last)),
                false => state = mailbox.wait(state, rest),
            }
        }
    }

    fn time_to_rest(&self, state: &State) -> Duration {
        if self.is_cut_off {
            return left(Some(BETWEEN_RETRIES), self.turn_ended_at);
        }
        let scroll = Some(BETWEEN_SCROLL_STEPS).filter(|_| state.page.is_scrolling() && !self.asleep);
        left(Some(BETWEEN_LOOKS), self.turn_ended_at)
            .min(left(scroll, self.scrolled_at))
            .min(left(self.options.check_every, self.checked_at))
            .min(left(self.options.sleep_after.filter(|_| !self.asleep), self.newest.1))
    }

    fn begin_turn(&mut self, state: &mut State, is_asked: bool, is_last: bool) -> Turn {
        let is_new = state.posted > self.newest.0;
        if is_new {
            self.newest = (state.posted, Instant::now());
        }
        self.asleep = !is_last && !is_new && left(self.options.sleep_after, self.newest.1).is_zero();
        if is_last {
            state.page.stop_scrolling();
        } else if state.page.is_scrolling() && left(Some(BETWEEN_SCROLL_STEPS), self.scrolled_at).is_zero() {
            state.page.scroll();
            state.forecast.foresee_warnings(&state.page);
            (state.scroll_steps, self.scrolled_at) = (state.scroll_steps + 1, Instant::now());
        }
        let asks_after_fault = std::mem::take(&mut state.try_now) && self.fault.is_some();
        let checks = !is_last && (asks_after_fault || left(self.options.check_every, self.checked_at).is_zero());
        state.turns_begun += 1;
        let rested = if is_asked { Duration::ZERO } else { self.turn_ended_at.elapsed() };
        Turn { page: state.page.clone(), number: state.posted, checks, rested, is_last }
    }

    /// Returns whether a check made a repair.
    fn take_turn(&mut self, link: &mut Link, turn: &Turn) -> Result<bool> {
        link.transport().check_open()?;
        link.planner_mut().want_if_new(&turn.page);
        link.planner_mut().set_asleep(self.asleep);
        if !turn.rested.is_zero() {
            link.transport().notice_unplug();
            if turn.checks || link.is_behind() {
                link.transport().endpoint().let_pass(turn.rested);
            }
        }
        link.catch_up()?;
        if !turn.checks {
            return Ok(false);
        }
        let outcome = link.check();
        self.checked_at = Instant::now();
        self.fault = outcome.clone().err().filter(|_| link.transport().is_connected());
        if self.fault.is_some() { Ok(false) } else { outcome }
    }

    /// A log handler may draw on this very display, or wait for a caller who is waiting for this thread. So the
    /// warning has its own thread, and only a short head start over the news of the error.
    fn warn(&self, error: Error) {
        let (warn, (done, wait)) = (self.options.warn, mpsc::channel::<()>());
        let _ = std::thread::Builder::new().spawn(move || {
            warn(&error);
            drop(done);
        });
        let _ = wait.recv_timeout(PATIENCE_WITH_WARNING);
    }
}
