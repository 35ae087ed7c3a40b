//! Experiments on what the datasheets leave open, made on a bench and on the emulator, and set side by side.

mod experiments;
mod run;
mod steps;

pub(super) use run::Survey;
