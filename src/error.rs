//! The one error type. Each message names the cause and the next step.

/// Everything that can go wrong, sorted by what the caller can do about it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The call was refused before any pin moved.
    #[error("{0}")]
    InvalidArgument(String),
    /// No adapter matches the backend.
    #[error("{0}")]
    AdapterNotFound(String),
    /// The adapter is there, but forbidden or in use.
    #[error("{0}")]
    AdapterAccess(String),
    /// The adapter went away.
    #[error("{0}")]
    Disconnected(String),
    /// The adapter or the module does not answer.
    #[error("{0}")]
    NoResponse(String),
    /// The controller or the wiring lacks the feature.
    #[error("{0}")]
    Unsupported(String),
    /// A recording cannot be read.
    #[error("{0}")]
    Capture(String),
    /// The display was closed, or another one took its adapter.
    #[error("{0}")]
    Closed(String),
    /// The caller's interrupt check ended a long call.
    #[error("the call was interrupted; the next one redraws the screen")]
    Interrupted,
}

impl Error {
    /// The same error for a user who has no display to restore, or whose sender will do that.
    pub(crate) fn without_restore(self) -> Error {
        let reworded =
            |message: String| message.replace("call restore()", "try again").replace("restore()", "try again");
        match self {
            Error::Disconnected(message) => Error::Disconnected(reworded(message)),
            Error::NoResponse(message) => Error::NoResponse(reworded(message)),
            other => other,
        }
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// An [`Error::InvalidArgument`] with a formatted message.
macro_rules! invalid {
    ($($message:tt)+) => {
        $crate::Error::InvalidArgument(format!($($message)+))
    };
}
pub(crate) use invalid;

/// The doctor leaves this out of its own report.
pub(crate) const DOCTOR_REMEDY: &str = "; run `chardisplay doctor` to check the wiring";

/// A module's reply that points to a bad wire.
pub(crate) fn suspect_wiring(cause: &str) -> Error {
    Error::NoResponse(format!("{cause}{DOCTOR_REMEDY}"))
}

/// Locks `mutex` even after a panic elsewhere: every state behind one can be initialised again.
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
