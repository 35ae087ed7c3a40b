//! Character ROMs, drawn glyphs and the way from text to cells.
//!
//! [`tokens`] cuts text into cells. Each cell is then shown with its [`Rom::code`], else with its [`drawn`] dots in a
//! CGRAM slot, else as its [`plain_form`]. It uses no other folder.

mod drawn;
mod look_alike;
mod narrow;
mod plain;
mod rom;
mod sheet;
mod tokens;

pub(crate) use drawn::{drawn, recognise};
pub(crate) use look_alike::look_same;
pub(crate) use plain::plain_form;
pub use rom::Rom;
pub use sheet::Dots;
pub(crate) use tokens::{Erase, Token, compose, tokens};
