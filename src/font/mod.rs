//! Character ROMs, drawn glyphs and the way from text to cells.
//!
//! [`tokens`] cuts text into cells. Each cell is then shown with its [`Rom::code`], else with its [`drawn`] dots in a
//! CGRAM slot, else as its [`plain_form`].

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
pub(crate) use tokens::{Token, compose, tokens};

/// The dots of one cell: rows top first, with `0x10` the leftmost dot. Only tall ROM glyphs reach below the eighth row.
pub type Dots = [u8; 11];

const BLANK: Dots = [0; 11];
