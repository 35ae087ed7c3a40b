//! The `Screen` value, how it is matched with text, and its pictures. It may use `font` and `module`.

mod alphabet;
mod bitmap;
mod effects;
mod halves;
mod matching;
mod picture;
mod pixels;
mod value;

pub(crate) use alphabet::{Alphabet, Font, Glyphs, Legend, Shape};
pub(crate) use bitmap::Bitmap;
pub(crate) use effects::{Effects, Light};
pub use value::{CursorStyle, Screen};
pub(crate) use value::{Snapshot, TAB_CELLS};
