//! The outcome of one byte.

use crate::emulator::Rule;
use crate::emulator::journal::Describe;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Instruction,
    Clear,
    Home,
}

/// What a model made of a byte.
pub(super) struct Step {
    pub describe: Describe,
    pub takes: Takes,
    pub flaw: Option<Rule>,
}

impl Step {
    pub fn new(describe: Describe) -> Step {
        Step { describe, takes: Takes::Instruction, flaw: None }
    }

    pub fn undefined() -> Step {
        Step::new(|byte, _| format!("Undefined instruction 0x{byte:02X}")).flawed(true)
    }

    pub fn flawed(self, undefined: bool) -> Step {
        Step { flaw: undefined.then_some(Rule::UndefinedInstruction), ..self }
    }
}
