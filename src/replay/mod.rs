//! A recording played into the emulator: its channels, its bus and the module's state at its start.
//! May use `waveform`, `emulator` and `module`.

mod channels;
mod i2c_survey;
mod player;

pub use channels::Channel;
pub use player::{ReplayOptions, replay};
