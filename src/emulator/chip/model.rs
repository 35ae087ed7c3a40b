//! What a family of controllers has to supply. The defaults are the HD44780's.

use super::state::State;
use super::step::Step;
use crate::module::{Module, Register};
use crate::screen::{Bitmap, Effects};

/// How memory appears on the glass.
pub(super) struct Glass {
    pub rows: usize,
    pub columns: usize,
    pub is_lit: bool,
    pub effects: Effects,
    pub brightness: f32,
}

/// A family's instruction set, and the registers that only it has.
pub(super) trait Model: Duplicate + Send {
    fn execute(&mut self, state: &mut State, time_ns: u64, register: Register, byte: u8) -> Step;

    /// The instructions of an ordinary start, less entry mode and display control.
    fn usual_setup(&self, module: &Module, four_bit: bool) -> Vec<u8> {
        vec![0x20 | u8::from(!four_bit) << 4 | u8::from(module.rows() > 1 || module.split) << 3]
    }

    /// The low seven bits of a status read. `take` says that the read counts.
    fn status(&mut self, state: &State, _take: bool) -> u8 {
        state.address
    }

    /// How much longer than usual instructions take.
    fn slowdown(&self) -> f64 {
        1.0
    }

    fn glass(&self, module: &Module, _time_ns: u64) -> Glass {
        Glass::plain(module)
    }

    /// What shows in the place of text.
    fn picture(&self) -> Option<&Bitmap> {
        None
    }

    /// The DDRAM line of a row of the glass, and the row's offset in that line.
    fn row_start(&self, module: &Module, row: usize) -> (usize, usize) {
        (row % 2, row / 2 * module.columns())
    }

    /// The family's own registers, by their datasheet names.
    fn registers(&self) -> Vec<(&'static str, u8)> {
        vec![]
    }
}

impl Glass {
    pub fn plain(module: &Module) -> Glass {
        let (rows, columns) = (module.rows(), module.columns());
        Glass { rows, columns, is_lit: true, effects: Effects::default(), brightness: 1.0 }
    }
}

/// A copy of a model, for wording a write that is lost.
pub(super) trait Duplicate {
    fn duplicate(&self) -> Box<dyn Model>;
}

impl<M: Model + Clone + 'static> Duplicate for M {
    fn duplicate(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }
}
