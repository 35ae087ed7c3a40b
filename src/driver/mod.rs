//! [`Display`], a thin front over three stages that each own their state: the `page` is what is wanted, the `plan`
//! what to send, and the `link` sends it. The link uses the plan, and the plan the page.

mod direct;
mod display;
mod drawing;
mod graphics;
mod link;
mod options;
mod page;
mod panel;
mod plan;
mod region;
mod sender;

pub use display::Display;
#[cfg(feature = "python")]
pub(crate) use link::AdapterHold;
pub(crate) use link::{Answer, Measured};
pub use link::{Backend, InterruptCheck};
pub use options::{DisplayOptions, Supply};
pub use page::{
    Align, ClipWarning, Direction, DoubleHeight, Fade, Fit, Gpio, Orientation, Overflow, Pattern, Reading,
    ReadingValue, Settings,
};
pub use plan::Waits;
pub use region::Region;
pub use sender::{Sender, SenderOptions};
#[cfg(feature = "python")]
pub(crate) use {page::with_settings, plan::require};
