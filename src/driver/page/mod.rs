//! What the user wants to see: text laid into cells, the cursor, glyphs and settings. It knows no controller, only
//! the [`Format`] that it is given, and uses nothing else in `driver`.

mod content;
mod layout;
mod pattern;
mod settings;
pub(super) mod text;

pub(super) use content::{BLANK, Cell, Format, Page};
pub(super) use layout::{CELLS, Fold, Layout, Lines, Shifts};
pub use pattern::Pattern;
#[cfg(feature = "python")]
pub(crate) use settings::with_settings;
pub(super) use settings::{Config, Entry};
pub use settings::{Direction, DoubleHeight, Fade, Gpio, Orientation, Settings};
pub use text::{Align, Overflow};
