//! A recording or a live stream, played into the emulator. May use `waveform`, `emulator` and `module`.
//!
//! `names`, `mapping` and `channels` find the signals. `opening` tries the first transfers to find the bus and the
//! state at the start. `player` plays the rest: for a file in a pass of its own, for a stream through `follower`.

mod channels;
mod follower;
mod i2c_survey;
mod listener;
mod mapping;
mod names;
mod opening;
mod options;
mod player;
mod run;
mod source;

pub use listener::{Listener, listen};
pub use mapping::Channel;
pub use options::ReplayOptions;
#[cfg(feature = "python")]
pub(crate) use player::Progress;
pub use run::replay;
#[cfg(feature = "python")]
pub(crate) use run::replay_source;
pub use source::Source;
