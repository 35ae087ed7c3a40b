//! Instructions to an adapter, and replies back. The [`Link`] has the plan made, sends it through a `transport`, and
//! copes with failure. It uses `plan`, `bus`, `adapter` and `emulator`.

mod backend;
mod buttons;
mod calibration;
mod delivery;
mod exercises;
mod raw;
mod readback;
mod sharing;
mod transport;
mod upkeep;

pub use backend::Backend;
pub(super) use backend::Endpoint;
pub(crate) use calibration::Measured;
pub(super) use delivery::Link;
pub(crate) use exercises::Answer;
#[cfg(feature = "python")]
pub(crate) use sharing::AdapterHold;
pub(super) use sharing::Claim;
pub use transport::InterruptCheck;
pub(super) use transport::{Transport, spare_mask};
