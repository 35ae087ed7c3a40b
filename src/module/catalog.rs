//! The named modules, and generic ones made from a controller and a size.

use std::borrow::Cow;

use super::{Controller, Facts, Family};
use crate::error::{Error, Result, invalid};
use crate::named::list;

/// The colours of the glass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    WhiteOnBlue,
    DarkOnGrey,
    BlueOled,
    GreenOled,
    RedOled,
}

/// A display module: a controller behind a glass of some size. Parse one from its name.
///
/// ```
/// let module: chardisplay::Module = "hd44780-16x2".parse()?;
/// assert_eq!((module.rows(), module.columns()), (2, 16));
/// # Ok::<(), chardisplay::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    name: Cow<'static, str>,
    controller: Controller,
    columns: u8,
    rows: u8,
    /// One row whose right half is the controller's second line.
    pub(crate) split: bool,
    pub(crate) look: Look,
    pub(crate) board: Board,
}

/// What a person wiring the module needs to know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Board {
    pub supply: &'static str,
    /// Whether it runs from 5 V and no less.
    pub five_volts_only: bool,
    /// The header pin of /CS in serial mode.
    pub select_pin: u8,
    /// The solder jumpers for the 6800, 8080 and serial modes.
    pub jumpers: Option<[&'static str; 3]>,
}

const fn board(supply: &'static str, five_volts_only: bool) -> Board {
    Board { supply, five_volts_only, select_pin: 15, jumpers: None }
}

const fn row(name: &'static str, controller: Controller, columns: u8, rows: u8, look: Look, board: Board) -> Module {
    Module { name: Cow::Borrowed(name), controller, columns, rows, split: false, look, board }
}

const DZW_BOARD: Board = Board {
    jumpers: Some([
        "H_PS_L at H, J68_J80 at J68, H_SHL_L at H, H_CS1_L at L, H_CS2_L at H (as shipped)",
        "H_PS_L at H, J68_J80 at J80, H_SHL_L at H, H_CS1_L at L, H_CS2_L at H",
        "H_PS_L at L, H_SHL_L at H, H_CS1_L and H_CS2_L open, JCS1 and JCS2 shorted",
    ]),
    ..board("3.3 V (dimmer) or 5 V", false)
};

const KZW_BOARD: Board = Board {
    select_pin: 16,
    jumpers: Some([
        "L_PS_H at H, J80_J68 at J68, L_CS_H at L, L_SHL_H at H (as shipped)",
        "L_PS_H at H, J80_J68 at J80, L_CS_H at L, L_SHL_H at H",
        "L_PS_H at L, L_CS_H open, JCS shorted, L_SHL_H at H",
    ]),
    ..board("5 V", true)
};

const NAMED: [Module; 5] = [
    row("NHD-0420DZ-NSW-BBW", Controller::Splc780d, 20, 4, Look::WhiteOnBlue, board("5 V", true)),
    row("NHD-0420H1Z-FSW-GBW-33V3", Controller::St7066u, 20, 4, Look::DarkOnGrey, board("3.3 V", false)),
    row("NHD-0420DZW-AB5", Controller::Ws0010, 20, 4, Look::BlueOled, DZW_BOARD),
    row("NHD-0216KZW-AG5", Controller::Ws0010, 16, 2, Look::GreenOled, KZW_BOARD),
    row("NHD-0420CW-AR3", Controller::Us2066, 20, 4, Look::RedOled, board("3.3 V or 5 V", false)),
];

impl Module {
    /// The modules known by part number.
    pub fn named() -> Vec<Module> {
        NAMED.to_vec()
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

    pub(crate) fn family(&self) -> Family {
        self.controller.family()
    }

    pub(crate) fn facts(&self) -> &'static Facts {
        self.controller.facts()
    }

    /// From power to the first instruction, on the lowest supply that the module takes.
    pub(crate) fn power_on_ns(&self) -> u64 {
        if self.board.five_volts_only { self.facts().power_on_at_5v_ns } else { self.facts().power_on_ns }
    }

    /// Reads `CONTROLLER-COLUMNSxROWS`, with `-split` or `-linear` after a single row.
    fn generic(name: &str) -> Option<Result<Module>> {
        let mut parts = name.split('-');
        let controller: Controller = parts.next()?.parse().ok()?;
        let (columns, rows) = parts.next()?.split_once('x')?;
        let (columns, rows): (u32, u32) = (columns.parse().ok()?, rows.parse().ok()?);
        let Facts { is_oled, most_columns, .. } = *controller.facts();
        let folds = most_columns[0] > most_columns[3];
        let usually_split = !is_oled && (columns, rows) == (16, 1);
        let split = match (parts.next(), parts.next()) {
            (None, _) => usually_split,
            (Some("linear"), None) if rows == 1 => false,
            (Some("split"), None) if rows == 1 && columns % 2 == 0 && folds => true,
            _ => return None,
        };
        let most = most_columns.get((rows as usize).wrapping_sub(1)).copied().unwrap_or(0);
        if !(1..=most.into()).contains(&columns) {
            let folded = "1 or 2 rows of up to 40, or 4 rows of up to 20 (a 40x4 module has two chips)";
            let limits = if folds { folded } else { "1 to 4 rows of up to 20" };
            return Some(Err(invalid!("one {controller} cannot drive {columns}x{rows}; it drives {limits}")));
        }
        let suffix = match (split, usually_split) {
            (true, false) => "-split",
            (false, true) => "-linear",
            _ => "",
        };
        Some(Ok(Module {
            name: format!("{}-{columns}x{rows}{suffix}", controller.name().to_lowercase()).into(),
            controller,
            columns: columns as u8,
            rows: rows as u8,
            split,
            look: if is_oled { Look::GreenOled } else { Look::WhiteOnBlue },
            board: board("as its datasheet says", false),
        }))
    }
}

impl std::str::FromStr for Module {
    type Err = Error;

    fn from_str(name: &str) -> Result<Module> {
        let lower = name.trim().to_lowercase();
        if let Some(module) = NAMED.iter().find(|module| module.name.eq_ignore_ascii_case(&lower)) {
            return Ok(module.clone());
        }
        Module::generic(&lower).unwrap_or_else(|| {
            Err(invalid!(
                "unknown module {name:?}; the nearest names are {}. Any CONTROLLER-COLUMNSxROWS works too, \
                 and `chardisplay modules` lists them all",
                list(nearest_names(&lower))
            ))
        })
    }
}

fn nearest_names(lower: &str) -> Vec<String> {
    let typed: String = lower.chars().take(40).collect();
    let generic = Controller::ALL
        .iter()
        .flat_map(|controller| ["16x2", "20x4"].map(|size| format!("{}-{size}", controller.name().to_lowercase())));
    let mut names: Vec<String> = NAMED.iter().map(|module| module.name.to_string()).chain(generic).collect();
    let likeness = |name: &str| match name.to_lowercase() {
        name if name.contains(&typed) => 1.0,
        name => strsim::jaro_winkler(&typed, &name),
    };
    names.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    names.truncate(3);
    names
}
