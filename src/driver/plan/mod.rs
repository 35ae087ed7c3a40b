//! Cells to instructions. The [`Planner`] compares a page with its mirror of the module, and adds the difference to a
//! [`Program`]. It does no I/O, and uses `page`. Only `dialect` knows one controller from another.

mod codes;
mod dialect;
mod difference;
mod graphics;
mod mirror;
mod pair;
mod planner;
pub(super) mod program;
mod raw;
mod waits;
mod warnings;

pub(super) use codes::{slot_bit, slots, visible};
pub(crate) use dialect::require;
pub(super) use dialect::{Target, target};
pub(super) use difference::Insist;
pub(super) use mirror::{Counter, Trust};
pub(super) use planner::Planner;
pub use waits::Waits;
