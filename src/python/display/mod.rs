//! `chardisplay.Display`. Each file adds a group of methods to the class in `class.rs`, which uses none of them.

mod batch;
mod class;
mod direct;
mod drawing;
mod graphics;
mod panel;
mod reentrant_lock;
mod region;
mod sender;
mod settings;
mod watching;

pub(super) use {class::Display, region::Region, sender::Sender, settings::Settings};
