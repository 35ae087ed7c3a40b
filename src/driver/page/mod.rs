//! What the user wants to see: text laid into cells, the cursor, glyphs and settings. It knows no controller, only
//! the [`Format`] that it is given, and uses nothing else in `driver`.

mod area;
mod content;
mod cutting;
mod layout;
mod marquee;
mod number;
mod pattern;
pub(super) mod readings;
mod settings;
mod style;
pub(super) mod terminal;
pub(super) mod text;

pub(super) use area::Area;
pub use area::ClipWarning;
pub(super) use content::{BLANK, Cell, Format, Page, Switches};
pub(super) use layout::{CELLS, Fold, Layout, Lines, Shifts};
pub use pattern::Pattern;
pub use readings::{Reading, ReadingValue};
#[cfg(feature = "python")]
pub(crate) use settings::with_settings;
pub(super) use settings::{Config, Entry};
pub use settings::{Direction, DoubleHeight, Fade, Gpio, Orientation, Settings};
pub use style::{Align, Fit, Overflow};
