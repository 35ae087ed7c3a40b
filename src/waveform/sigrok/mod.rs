//! sigrok's raw samples, from a session file (`.sr`) or from an analyser that `sigrok-cli` drives.

mod acquisition;
mod analyser;
mod archive;
mod metadata;
mod samples;
mod session;
#[cfg(test)]
mod tests;

pub use acquisition::Acquisition;
pub use analyser::Analyser;
pub use session::Session;
