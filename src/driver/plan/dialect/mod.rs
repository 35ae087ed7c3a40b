//! What differs between the controllers' instruction sets: a file for each, on what they have in `common`.

mod common;
mod hd44780;
mod st7032;
mod us2066;
mod ws0010;

pub(crate) use common::Target;
pub(super) use common::{Before, Meaning, Mode};

use crate::error::{Error, Result};
use crate::module::{Controller, Family, Module, Wiring};
use common::Dialect;

fn dialect(controller: Controller) -> &'static dyn Dialect {
    match controller.facts().family {
        Family::Hd44780 => &hd44780::Hd44780,
        Family::Ws0010 => &ws0010::Ws0010,
        Family::Us2066 => &us2066::Us2066,
        Family::St7032 => &st7032::St7032,
    }
}

pub(crate) fn target(module: &Module, wiring: Wiring, five_volts: bool) -> Target {
    Target { module: module.clone(), wiring, five_volts, dialect: dialect(module.controller()) }
}

/// Refuses a `feature` that other controllers have, and this module's lacks.
pub(crate) fn require(module: &Module, feature: &str) -> Result<()> {
    if module.chips() == 2 && matches!(feature, "one_line" | "tall_font") {
        let reason = "each of its two chips would drive one row and leave the next dark; use a module with one chip";
        return Err(Error::Unsupported(format!("a 40x4 has no {feature}: {reason}")));
    }
    let (controller, has_it) = (module.controller(), |own: &Controller| dialect(*own).features().contains(&feature));
    let Some(owner) = Controller::ALL.iter().copied().find(has_it).filter(|_| !has_it(&controller)) else {
        return Ok(());
    };
    let owner = if owner.facts().is_oled { format!("a {owner}") } else { "an LCD".into() };
    let hint = if feature == "contrast" && !module.facts().is_oled && !module.facts().is_write_only {
        "turn the trimmer on V0, or "
    } else {
        ""
    };
    Err(Error::Unsupported(format!("the {controller} has no {feature}; {hint}use a module with {owner}")))
}
