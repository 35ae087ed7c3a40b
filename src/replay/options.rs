//! What the user can say about a recording.

use super::mapping::Channel;
use crate::InterruptCheck;
use crate::emulator::EmulatorOptions;
use crate::module::{Line, Signal};

/// How to [`replay`](crate::replay) a recording, or [`listen`](crate::listen) to a bus.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// The emulator to play into. Its bus and I²C address are found from the recording where they are not given.
    pub emulator: EmulatorOptions,
    /// Signals whose channels have unusual names. `None` leaves a signal out.
    pub channels: Vec<(Signal, Option<Channel>)>,
    /// The same for any line, such as a 40x4's [`Line::E2`].
    pub line_channels: Vec<(Line, Option<Channel>)>,
    /// The name of the vector, of 4 or 8 bits, that is the data lines.
    pub data_vector: Option<String>,
    /// For a file that states no rate.
    pub sample_rate_hz: Option<f64>,
    /// Whether times are judged. A simulation with shortened delays needs `false`, or its writes are lost.
    pub timing: bool,
    /// Ends a long replay with [`Error::Interrupted`](crate::Error::Interrupted) when it returns true.
    pub interrupted: InterruptCheck,
}

impl Default for ReplayOptions {
    fn default() -> ReplayOptions {
        ReplayOptions {
            emulator: EmulatorOptions { log_limit: 100_000, ..EmulatorOptions::default() },
            channels: vec![],
            line_channels: vec![],
            data_vector: None,
            sample_rate_hz: None,
            timing: true,
            interrupted: || false,
        }
    }
}
