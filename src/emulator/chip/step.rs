//! The outcome of one byte.

use crate::emulator::Rule;
use crate::emulator::journal::Describe;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Instruction,
    Clear,
    Home,
}

/// The most that a byte may have changed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touches {
    /// Only the address counter.
    Address,
    /// That, and the byte of memory at the old address, which has a new value.
    Cell,
    /// Anything but memory.
    Settings,
    /// That, and the cells in `State::cleared`.
    Cleared,
    /// What shows, for certain.
    Picture,
}

/// What a model made of a byte.
pub(super) struct Step {
    pub describe: Describe,
    pub takes: Takes,
    pub touches: Touches,
    pub flaw: Option<Rule>,
}

impl Step {
    pub fn new(describe: Describe) -> Step {
        Step { describe, takes: Takes::Instruction, touches: Touches::Settings, flaw: None }
    }

    pub fn undefined() -> Step {
        Step::new(|byte, _| format!("Undefined instruction 0x{byte:02X}")).flawed(true)
    }

    pub fn touching(self, touches: Touches) -> Step {
        Step { touches, ..self }
    }

    pub fn flawed(self, undefined: bool) -> Step {
        Step { flaw: undefined.then_some(Rule::UndefinedInstruction), ..self }
    }
}
