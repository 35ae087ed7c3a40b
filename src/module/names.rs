//! From a name to a module: part numbers, a row for each series; controller and size; and hints for the rest.

use super::board::{self, Board};
use super::bus::Bus;
use super::catalog::Module;
use super::controller::Controller::{self, *};
use super::facts::Family;
use super::look::{self, Look};
use crate::choices::list;
use crate::error::{Error, Result, invalid};

/// Modules that differ only in colour, and the LCDs also in supply.
struct Series {
    /// One whole part number. Up to its second hyphen, it names the series.
    part: &'static str,
    controller: Controller,
    size: (u8, u8),
    board: &'static Board,
    /// The boards of its other LCDs, at 5 V and at 3.3 V.
    kin: Option<&'static [Board; 2]>,
    sequential_segments: bool,
}

const fn series(part: &'static str, controller: Controller, size: (u8, u8), board: &'static Board) -> Series {
    Series { part, controller, size, board, kin: None, sequential_segments: false }
}

const SERIES: &[Series] = &[
    Series { kin: Some(&board::NHD_0420DZ_KIN), ..series("NHD-0420DZ-NSW-BBW", Splc780d, (20, 4), &board::NHD_0420DZ) },
    Series {
        kin: Some(&board::NHD_0420H1Z_KIN),
        ..series("NHD-0420H1Z-FSW-GBW-33V3", St7066u, (20, 4), &board::NHD_0420H1Z)
    },
    series("NHD-0440WH-ATMI-JT", St7066u, (40, 4), &board::NHD_0440WH),
    series("NHD-0420DZW-AB5", Ws0010, (20, 4), &board::NHD_0420DZW),
    series("NHD-0216KZW-AG5", Ws0010, (16, 2), &board::NHD_0216KZW),
    series("NHD-0420CW-AR3", Us2066, (20, 4), &board::NHD_0420CW),
    series("NHD-0216CW-AY3", Us2066, (16, 2), &board::OLED_3V3),
    series("NHD-0220CW-AB3", Us2066, (20, 2), &board::OLED_3V3),
    Series { sequential_segments: true, ..series("NHD-0216AW-SB3", Us2066, (16, 2), &board::OLED_3V3) },
    Series { sequential_segments: true, ..series("NHD-0216MW-SB3", Us2066, (16, 2), &board::OLED_3V3) },
    series("NHD-C0216CiZ-FSW-FBW-3V3", St7032, (16, 2), &board::NHD_C0216CIZ),
    series("NHD-C0220BiZ-FSW-FBW-3V3M", St7036, (20, 2), &board::NHD_C0220BIZ),
];

/// Seeed's Grove RGB displays, whose versions differ in their backlight chip.
fn groves() -> impl Iterator<Item = Module> {
    let versions = [("grove-rgb", &board::GROVE_RGB), ("grove-rgb-v5", &board::GROVE_RGB_V5)];
    versions.into_iter().map(|(name, board)| Module::new(name.into(), Aip31068, (16, 2), look::DARK_ON_GREY, board))
}

/// A part number as its series and the groups that follow.
fn split(part: &str) -> (&str, Vec<&str>) {
    match part.match_indices('-').nth(1) {
        Some((index, _)) => (&part[..index], part[index + 1..].split('-').collect()),
        None => (part, vec![]),
    }
}

impl Series {
    fn of(upper: &str) -> Option<&'static Series> {
        SERIES.iter().find(|series| split(series.part).0.eq_ignore_ascii_case(split(upper).0))
    }

    fn look(&self, groups: &[&str]) -> Option<Look> {
        match (self.controller.facts().is_oled, groups) {
            (_, []) => self.look(&split(self.part).1),
            (false, [letters, ..]) if self.size == (40, 4) => look::of_four_letters(letters),
            (true, [ending]) => look::of_oled(ending),
            (false, [lighting, glass] | [lighting, glass, _]) => look::of_lcd(lighting, glass),
            _ => None,
        }
    }

    /// The one of this series called `upper`, which may stop short of the colour.
    fn member(&self, upper: &str) -> Option<Module> {
        let (stem, groups) = (split(self.part).0, split(upper).1);
        let is_oled = self.controller.facts().is_oled;
        // As in `AB3`, `33V3` and `3VM`.
        let marks_3v = |group: &&str| if is_oled { group.ends_with('3') } else { group.starts_with('3') };
        let is_3v = groups.last().is_some_and(marks_3v);
        let board = match (self.kin, &groups[..]) {
            _ if self.part.eq_ignore_ascii_case(upper) => self.board,
            (None, _) if is_3v && self.board.five_volts_only() => {
                if is_oled {
                    &board::OLED_3V3
                } else {
                    &board::LCD_3V3
                }
            }
            (None, _) => self.board,
            // The series has both supplies.
            (Some(_), []) => &board::ANY_LCD,
            (Some([at_5v, _]), [_, _]) => at_5v,
            (Some([_, at_3v3]), [_, _, _]) if is_3v => at_3v3,
            _ => return None,
        };
        let name = format!("{stem}{}", &upper[stem.len()..]);
        let mut module = Module::new(name, self.controller, self.size, self.look(&groups)?, board);
        module.sequential_segments = self.sequential_segments;
        Some(module)
    }
}

impl Module {
    /// The modules known by part number, one for each series. Its other colours open too.
    pub fn named() -> Vec<Module> {
        SERIES.iter().filter_map(|series| series.member(&series.part.to_uppercase())).chain(groves()).collect()
    }
}

/// Reads `controller-COLUMNSxROWS`, with `-split` or `-linear` after a single row.
fn generic(lower: &str) -> Option<Result<Module>> {
    let mut parts = lower.split('-');
    // Sitronix marks its I²C chips with an i.
    let controller: Controller = parts.next()?.trim_end_matches('i').parse().ok()?;
    let (columns, rows) = parts.next()?.split_once('x')?;
    let (columns, rows): (u32, u32) = (columns.parse().ok()?, rows.parse().ok()?);
    let facts = controller.facts();
    let folds = facts.most_columns == [40, 40, 0, 20];
    let usually_split = folds && !facts.is_oled && (columns, rows) == (16, 1);
    let split = match (parts.next(), parts.next()) {
        (None, _) => usually_split,
        (Some("linear"), None) if rows == 1 => false,
        (Some("split"), None) if rows == 1 && columns % 2 == 0 && folds => true,
        _ => return None,
    };
    let most = facts.most_columns.get((rows as usize).wrapping_sub(1)).copied().unwrap_or(0);
    let pairs = facts.family == Family::Hd44780 && facts.buses[0].is_parallel();
    let fits = (1..=most.into()).contains(&columns) || (pairs && (columns, rows) == (40, 4));
    if !fits {
        let sizes = (1..).zip(facts.most_columns).filter(|&(_, most)| most > 0);
        let limits = format!("up to {}", list(sizes.map(|(rows, most)| format!("{most}x{rows}"))));
        let pair = if pairs { ", and two drive a 40x4" } else { "" };
        return Some(Err(invalid!("one {controller} cannot drive {columns}x{rows}; it drives {limits}{pair}")));
    }
    let suffix = match (split, usually_split) {
        (true, false) => "-split",
        (false, true) => "-linear",
        _ => "",
    };
    let name = format!("{}-{columns}x{rows}{suffix}", controller.name().to_lowercase());
    let look = match (facts.is_oled, facts.buses) {
        (true, _) => look::GREEN_OLED,
        (false, [Bus::I2c]) => look::DARK_ON_GREY,
        (false, _) => look::WHITE_ON_BLUE,
    };
    let mut module = Module::new(name, controller, (columns as u8, rows as u8), look, facts.any_board);
    module.split = split;
    Some(Ok(module))
}

/// The two numbers of four leading digits, and what follows them.
fn two_numbers(text: &str) -> Option<(u8, u8, &str)> {
    let (digits, rest) = text.split_at_checked(4).filter(|(digits, _)| digits.bytes().all(|b| b.is_ascii_digit()))?;
    Some((digits[..2].parse().ok()?, digits[2..].parse().ok()?, rest))
}

/// Reads what shops call an LCD, such as `1602`, `2004A` or `LCD2004`.
fn shop_name(lower: &str) -> Option<Result<Module>> {
    let (columns, rows, rest) = two_numbers(lower.strip_prefix("lcd").unwrap_or(lower).trim_start_matches([' ', '-']))?;
    (matches!(rest, "" | "a") && rows <= 4).then(|| generic(&format!("hd44780-{columns}x{rows}")))?
}

impl std::str::FromStr for Module {
    type Err = Error;

    fn from_str(name: &str) -> Result<Module> {
        // Part numbers that are copied from a PDF often have other dashes.
        let lower = name.trim().replace(['‐', '‑', '–'], "-").to_ascii_lowercase();
        let upper = lower.to_ascii_uppercase();
        let part = Series::of(&upper).and_then(|series| series.member(&upper));
        let part = part.or_else(|| groves().find(|grove| grove.name() == lower)).map(Ok);
        part.or_else(|| generic(&lower)).or_else(|| shop_name(&lower)).unwrap_or_else(|| {
            Err(invalid!(
                "unknown module {name:?}; {}. Any CONTROLLER-COLUMNSxROWS works too, and `chardisplay modules` lists \
                 them all",
                hint(&lower)
            ))
        })
    }
}

fn hint(lower: &str) -> String {
    if let Some(series) = Series::of(lower) {
        return format!("the nearest name is {}, whose other colours open too", series.part);
    }
    // A part number that looks like another's says nothing about its chip, but it does give the size.
    if let Some((rows @ 1..=4, columns, model)) = lower.strip_prefix("nhd-").and_then(two_numbers)
        && !model.is_empty()
    {
        let size = format!("{columns}x{rows}");
        let oleds = [format!("ws0010-{size}"), format!("us2066-{size}")];
        let oleds: Vec<String> = oleds.into_iter().filter(|name| name.parse::<Module>().is_ok()).collect();
        let or_oled =
            if oleds.is_empty() { String::new() } else { format!(", and {} for an OLED", oleds.join(" or ")) };
        return format!("name it by the controller that its datasheet gives: hd44780-{size} for most LCDs{or_oled}");
    }
    let typed: String = lower.chars().take(40).collect();
    let generic = Controller::ALL
        .iter()
        .flat_map(|controller| ["16x2", "20x4"].map(|size| format!("{}-{size}", controller.name().to_lowercase())));
    let mut names: Vec<String> = Module::named().iter().map(|module| module.name().into()).chain(generic).collect();
    names.retain(|name| name.parse::<Module>().is_ok());
    let likeness = |name: &str| match name.to_lowercase() {
        name if name.contains(&typed) => 1.0,
        name => strsim::jaro_winkler(&typed, &name),
    };
    names.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    format!("the nearest names are {}", list(&names[..3]))
}
