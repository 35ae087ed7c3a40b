//! The driver: text to cells, cells to changes, changes to instructions.

mod backend;
mod calibrate;
mod dialect;
mod display;
mod encode;
mod examine;
mod layout;
mod link;
mod mirror;
mod pattern;
mod plan;
mod program;
mod raw;
mod reading;
mod session;
pub(crate) mod settings;
mod sharing;
mod spare;
mod text;
mod waits;
mod wanted;

pub use backend::Backend;
pub(crate) use calibrate::Measured;
pub use display::{Display, DisplayOptions};
pub(crate) use examine::Answer;
pub use link::InterruptCheck;
pub use pattern::Pattern;
pub use settings::{Direction, DoubleHeight, Fade, Gpio, Orientation, Settings, Supply};
#[cfg(feature = "python")]
pub(crate) use sharing::AdapterHold;
pub use text::{Align, Overflow};
pub use waits::Waits;
