//! What `fork()` does to us. A child has its parent's USB handles, and any lock that another thread held stays held.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard};

use crate::error::{Error, Result, lock};

/// How many forks lie between the first process and this one.
static GENERATION: AtomicUsize = AtomicUsize::new(0);
/// The live [`ForkDelay`]s, and the forks that are waiting for them.
static DELAYS: AtomicUsize = AtomicUsize::new(0);
static FORKS: AtomicUsize = AtomicUsize::new(0);

#[cfg(unix)]
fn watch_forks() {
    use std::sync::atomic::AtomicBool;
    use std::time::{Duration, Instant};

    /// The parent goes on after this, rather than hang on a thread that is waiting for the one that forks.
    const PATIENCE: Duration = Duration::from_secs(2);
    static WATCHING: AtomicBool = AtomicBool::new(false);

    extern "C" fn before() {
        FORKS.fetch_add(1, SeqCst);
        let started = Instant::now();
        while DELAYS.load(SeqCst) > 0 && started.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_micros(50));
        }
    }
    extern "C" fn in_parent() {
        FORKS.fetch_sub(1, SeqCst);
    }
    extern "C" fn in_child() {
        FORKS.store(0, SeqCst);
        DELAYS.store(0, SeqCst);
        GENERATION.fetch_add(1, SeqCst);
    }
    if !WATCHING.load(SeqCst) && !WATCHING.swap(true, SeqCst) {
        // SAFETY: the handlers only touch atomics and sleep.
        unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
    }
}

#[cfg(not(unix))]
fn watch_forks() {}

/// The process that made something. Cheaper to check than a process ID, and never reused by a descendant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Process(usize);

impl Default for Process {
    /// This one.
    fn default() -> Process {
        watch_forks();
        Process(GENERATION.load(SeqCst))
    }
}

impl Process {
    pub fn is_this_one(self) -> bool {
        self.0 == GENERATION.load(SeqCst)
    }

    /// Refuses a display that was inherited. Call it before taking any of that display's locks.
    pub fn check(self) -> Result<()> {
        const INHERITED: &str = "this display belongs to the process that opened it, and cannot be used after fork(); \
                                 draw from that process, or close it there and open a new one in the child";
        if self.is_this_one() { Ok(()) } else { Err(Error::Closed(INHERITED.into())) }
    }
}

/// Makes `fork()` wait while it lives. For short work that calls no code of the user's.
pub(super) struct ForkDelay(());

impl ForkDelay {
    pub fn new() -> ForkDelay {
        watch_forks();
        loop {
            DELAYS.fetch_add(1, SeqCst);
            let delay = ForkDelay(());
            if FORKS.load(SeqCst) == 0 {
                return delay;
            }
            drop(delay);
            std::thread::yield_now();
        }
    }
}

impl Drop for ForkDelay {
    fn drop(&mut self) {
        DELAYS.fetch_sub(1, SeqCst);
    }
}

/// A mutex that is free in a forked child, with its value whole. Hold it briefly, and only one at a time.
pub(crate) struct ForkSafe<T>(Mutex<T>);

pub(crate) struct ForkSafeGuard<'a, T> {
    value: MutexGuard<'a, T>,
    // Dropped second.
    _delay: ForkDelay,
}

impl<T> ForkSafe<T> {
    pub const fn new(value: T) -> ForkSafe<T> {
        ForkSafe(Mutex::new(value))
    }

    pub fn lock(&self) -> ForkSafeGuard<'_, T> {
        let _delay = ForkDelay::new();
        ForkSafeGuard { value: lock(&self.0), _delay }
    }
}

impl<T> Deref for ForkSafeGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for ForkSafeGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// A static that each process starts afresh. The parent's value is never touched, not even to drop it.
pub(crate) struct PerProcess<T: 'static>(ForkSafe<Option<(Process, &'static Mutex<T>)>>);

impl<T: Default> PerProcess<T> {
    pub const fn new() -> PerProcess<T> {
        PerProcess(ForkSafe::new(None))
    }

    pub fn lock(&self) -> MutexGuard<'static, T> {
        let mut slot = self.0.lock();
        slot.take_if(|(process, _)| !process.is_this_one());
        let (_, value) = *slot.get_or_insert_with(|| (Process::default(), Box::leak(Box::default())));
        drop(slot);
        lock(value)
    }
}
