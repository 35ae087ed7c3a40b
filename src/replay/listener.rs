//! Follows a bus from a thread, so that a test can ask what the display shows.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::follower::Follower;
use super::opening::Setup;
use super::options::ReplayOptions;
use super::run::replay_source;
use super::source::{Flow, Kind, Source};
use crate::adapter::Process;
use crate::emulator::{Emulator, Violation};
use crate::error::{Error, Result, lock};
use crate::module::Module;
use crate::screen::Screen;
use crate::waveform::{SampleRate, refuse};

/// An analyser may have to load its firmware. One that takes longer reports any trouble later.
const TIME_TO_START: Duration = Duration::from_secs(4);
const BETWEEN_LOOKS: Duration = Duration::from_millis(4);

/// Starts to follow `source`. An analyser is running by the time that this returns, and a file has been read.
pub fn listen(source: Source, module: &Module, options: &ReplayOptions) -> Result<Listener> {
    // Nobody can ask for a trace, and one entry of the log tells that there is traffic.
    let mut options = options.clone();
    (options.emulator.trace_limit, options.emulator.log_limit) = (0, 1);
    let rate = SampleRate::given(options.sample_rate_hz)?;
    let mut blank = options.emulator.clone();
    // The rest of the wiring can be checked once the bus is known.
    blank.wiring = blank.wiring.bus.map(|_| blank.wiring.clone()).unwrap_or_default();
    let state =
        State { emulator: Emulator::new(module, &blank)?, has_begun: false, doubt: None, end: None, matched_ns: None };
    let mut listener = Listener {
        name: source.name(),
        shared: Arc::new(Shared { state: Mutex::new(state), is_closed: AtomicBool::new(false) }),
        thread: Mutex::new(None),
        is_recorded: matches!(source.0, Kind::File(_) | Kind::Flowing(Flow::Text { is_recorded: true, .. })),
        process: Process::default(),
    };
    let Kind::Flowing(flow) = source.0 else {
        let emulator = replay_source(source, Some(module), &options, None)?;
        let mut state = lock(&listener.shared.state);
        (state.emulator, state.has_begun, state.end) = (emulator, true, Some(Ok(())));
        drop(state);
        return Ok(listener);
    };
    let (is_analyser, interrupted) = (matches!(flow, Flow::Analyser(_)), options.interrupted);
    let (shared, name, module) = (listener.shared.clone(), listener.name.clone(), module.clone());
    listener.thread = Mutex::new(Some(thread::spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| follow(&shared, flow, &name, rate, &module, &options)));
        let bug = |_| Err(Error::Capture("chardisplay has a bug, printed above; please report it".into()));
        lock(&shared.state).end = Some(outcome.unwrap_or_else(bug));
    })));
    let began = Instant::now();
    while is_analyser && began.elapsed() < TIME_TO_START {
        match &*lock(&listener.shared.state) {
            State { has_begun: true, .. } => break,
            State { end: Some(end), .. } => end.clone()?,
            _ => {}
        }
        if interrupted() {
            return Err(Error::Interrupted);
        }
        thread::sleep(BETWEEN_LOOKS);
    }
    Ok(listener)
}

fn follow(
    shared: &Arc<Shared>,
    flow: Flow,
    name: &Path,
    rate: Option<SampleRate>,
    module: &Module,
    options: &ReplayOptions,
) -> Result<()> {
    let closing = shared.clone();
    let stream = flow.open(rate, true, move || closing.is_closed.load(Ordering::Relaxed))?;
    let setup = Setup::new(name, &stream.summary, Some(module), options)?;
    let mut follower = Follower::new(&setup, stream.summary.resolution_ns, None);
    lock(&shared.state).has_begun = true;
    // Under the lock, so that nobody sees half of a block.
    let mut step = |act: &mut dyn FnMut(&mut Follower<'_>) -> Result<()>| {
        let mut state = lock(&shared.state);
        let outcome = act(&mut follower);
        follower.emulator().inspect(|emulator| state.emulator.clone_from(emulator));
        state.doubt.clone_from(&follower.doubt);
        outcome
    };
    let outcome = stream.read(&setup.layout.probes, &mut |batch| step(&mut |follower| follower.take(&batch)));
    outcome.and(step(&mut |follower| follower.finish().map(drop)))
}

/// Follows a bus until it is closed or dropped. See [`listen`].
pub struct Listener {
    name: PathBuf,
    shared: Arc<Shared>,
    thread: Mutex<Option<JoinHandle<()>>>,
    /// Whether the whole source was there from the start, so that its screens pass before anyone can wait for them.
    is_recorded: bool,
    process: Process,
}

struct Shared {
    state: Mutex<State>,
    is_closed: AtomicBool,
}

struct State {
    emulator: Emulator,
    /// Whether the channels are known.
    has_begun: bool,
    doubt: Option<Error>,
    /// How the source ended. [`Error::Interrupted`] if it was closed.
    end: Option<Result<()>>,
    /// When the screen that the last wait returned began.
    matched_ns: Option<u64>,
}

impl State {
    fn failure(&self) -> Option<Error> {
        self.end.clone()?.err().filter(|error| *error != Error::Interrupted)
    }
}

impl std::fmt::Debug for Listener {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Listener({:?})", self.name)
    }
}

impl Listener {
    fn state(&self) -> Result<MutexGuard<'_, State>> {
        const INHERITED: &str = "this listener belongs to the process that made it, and cannot be used after fork()";
        if self.process.is_this_one() { Ok(lock(&self.shared.state)) } else { Err(Error::Closed(INHERITED.into())) }
    }

    /// Asks the emulator that has been played into so far.
    pub(crate) fn with_emulator<T>(&self, ask: impl FnOnce(&Emulator) -> T) -> Result<T> {
        Ok(ask(&self.state()?.emulator))
    }

    /// What the display shows now. Once the source has failed, nobody knows, and this is the failure.
    pub fn screen(&self) -> Result<Screen> {
        let state = self.state()?;
        state.failure().map_or_else(|| Ok(state.emulator.screen()), Err)
    }

    /// Each screen that stood for 20 ms or is showing now, with its time in nanoseconds; the last 1,000.
    pub fn history(&self) -> Result<Vec<(u64, Screen)>> {
        self.with_emulator(Emulator::history)
    }

    /// The rules that the traffic has broken, as [`Emulator::violations`] gives them.
    pub fn violations(&self) -> Result<Vec<Violation>> {
        self.with_emulator(Emulator::violations)
    }

    /// Why the source failed, if it has.
    pub fn error(&self) -> Option<Error> {
        self.state().map_or_else(Some, |state| state.failure())
    }

    /// Whether nothing more will come.
    pub fn has_ended(&self) -> bool {
        self.state().map_or(true, |state| state.end.is_some())
    }

    /// Why nothing shows yet, where that is known.
    pub fn doubt(&self) -> Option<String> {
        let state = self.state().ok()?;
        let silent = || format!("{}: no samples have come", self.name.display());
        state.doubt.as_ref().map(Error::to_string).or_else(|| (!state.has_begun).then(silent))
    }

    /// Waits for a screen that `accepts` takes. `None` after `timeout`, and an error if the source ends first.
    ///
    /// A screen that comes and goes during the wait counts. So does, in a file, any since the last wait's screen.
    pub fn wait_for(&self, mut accepts: impl FnMut(&Screen) -> bool, timeout: Duration) -> Result<Option<Screen>> {
        let (mut watch, began) = (self.watch()?, Instant::now());
        loop {
            let is_last = began.elapsed() >= timeout;
            if let Some(screen) = watch.look()?.into_iter().find(&mut accepts) {
                watch.accept(&screen);
                return Ok(Some(screen));
            }
            if is_last {
                return Ok(None);
            }
            thread::sleep(BETWEEN_LOOKS);
        }
    }

    pub(crate) fn watch(&self) -> Result<Watch<'_>> {
        let state = self.state()?;
        let showing_ns = state.emulator.history_since(u64::MAX).pop().map_or(0, |(since_ns, _)| since_ns);
        // The last screen of a source that has failed may be old by now, so it passes only once.
        if let Some(failure) = state.failure().filter(|_| state.matched_ns == Some(showing_ns)) {
            return Err(failure);
        }
        let since_ns = if self.is_recorded { state.matched_ns.unwrap_or(0) } else { showing_ns };
        Ok(Watch { listener: self, since_ns, seen: vec![], end: None })
    }

    /// Stops following, and ends `sigrok-cli`. What was seen stays.
    pub fn close(&self) {
        self.shared.is_closed.store(true, Ordering::Relaxed);
        // A forked child has neither the thread nor the process.
        if self.process.is_this_one() {
            // The thread catches its own panics. The lock makes a second caller wait too.
            let mut thread = lock(&self.thread);
            thread.take().map(JoinHandle::join);
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.close();
        // In a forked child it is the handle of a thread that does not exist.
        std::mem::forget(self.thread.get_mut().ok().and_then(Option::take));
    }
}

/// One wait's view of the screens.
pub(crate) struct Watch<'a> {
    listener: &'a Listener,
    since_ns: u64,
    /// What the last look gave, and how the source had ended by then.
    seen: Vec<(u64, Screen)>,
    end: Option<Result<()>>,
}

impl Watch<'_> {
    /// The screens since the last look, and then the one that is showing. An error once there can be no more.
    pub fn look(&mut self) -> Result<Vec<Screen>> {
        if let (Some(end), Some((_, last))) = (&self.end, self.seen.last()) {
            let cause = match end {
                Ok(()) => refuse(&self.listener.name, "the stream ended before that screen came"),
                Err(Error::Interrupted) => return Err(Error::Closed("the listener is closed; listen again".into())),
                Err(Error::Capture(cause)) => Error::Capture(cause.clone()),
                Err(other) => return Err(other.clone()),
            };
            return Err(Error::Capture(format!("{cause}. The last screen was\n{last}")));
        }
        let state = self.listener.state()?;
        (self.seen, self.end) = (state.emulator.history_since(self.since_ns), state.end.clone());
        self.since_ns = self.seen.last().map_or(self.since_ns, |&(since_ns, _)| since_ns);
        Ok(self.seen.iter().map(|(_, screen)| screen.clone()).collect())
    }

    /// Makes the next wait go on from `screen`, which the last look gave.
    pub fn accept(&self, screen: &Screen) {
        if let Ok(mut state) = self.listener.state() {
            state.matched_ns = self.seen.iter().find(|(_, seen)| seen == screen).map(|&(since_ns, _)| since_ns);
        }
    }
}
