//! A module: a controller, a glass and a board.

use std::sync::Arc;

use super::board::Board;
use super::bus::Bus;
use super::controller::Controller;
use super::drive::GlassDrive;
use super::facts::{Facts, Family};
use super::look::Look;

/// A display module: a controller behind a glass of some size. Parse one from its name.
///
/// ```
/// let module: chardisplay::Module = "hd44780-16x2".parse()?;
/// assert_eq!((module.rows(), module.columns()), (2, 16));
/// # Ok::<(), chardisplay::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    name: Arc<str>,
    controller: Controller,
    columns: u8,
    rows: u8,
    /// One row whose right half is the controller's second line.
    pub(crate) split: bool,
    /// The glass takes its columns from one bank of segment drivers after the other, not from each in turn.
    pub(crate) sequential_segments: bool,
    pub(crate) look: Look,
    pub(crate) board: &'static Board,
}

impl Module {
    pub(super) fn new(
        name: String,
        controller: Controller,
        size: (u8, u8),
        look: Look,
        board: &'static Board,
    ) -> Module {
        let (columns, rows) = size;
        Module { name: name.into(), controller, columns, rows, split: false, sequential_segments: false, look, board }
    }

    /// The part number, or a generic name such as `hd44780-16x2`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The chip that drives the glass.
    pub fn controller(&self) -> Controller {
        self.controller
    }

    /// Characters in a row.
    pub fn columns(&self) -> usize {
        self.columns.into()
    }

    /// Rows of characters.
    pub fn rows(&self) -> usize {
        self.rows.into()
    }

    /// How many controllers it has. Each of a 40x4's two drives two rows, and has an E line of its own.
    pub(crate) fn chips(&self) -> usize {
        if self.columns > self.facts().most_columns[self.rows() - 1] { 2 } else { 1 }
    }

    pub(crate) fn family(&self) -> Family {
        self.controller.family()
    }

    pub(crate) fn facts(&self) -> &'static Facts {
        self.controller.facts()
    }

    /// The I²C addresses that it can have on `bus`, the usual one first.
    pub(crate) fn addresses(&self, bus: Bus) -> &'static [u8] {
        if bus == Bus::I2c { self.facts().addresses } else { bus.addresses() }
    }

    /// What gives a Sitronix controller's glass its rated voltage.
    pub(crate) fn rated_drive(&self, five_volts: bool) -> GlassDrive {
        if five_volts { GlassDrive::AT_5V } else { self.board.drive }
    }

    /// From power to the first instruction, on the lowest supply that the module takes.
    pub(crate) fn power_on_ns(&self) -> u64 {
        if self.board.five_volts_only() { self.facts().power_on_at_5v_ns } else { self.facts().power_on_ns }
    }
}
