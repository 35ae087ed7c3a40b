//! What a module's own sheet says: its ratings, its header and its jumpers. Wiring advice is derived from these.

use super::backlight_chip::BacklightChip;
use super::drive::GlassDrive;

/// The least voltage that an input takes as high.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum High {
    Millivolts(u32),
    PercentOfSupply(u32),
    /// It depends on which clone of the controller is fitted: from 2.2 V to 70% of the supply.
    Unknown,
}

impl High {
    /// On the most demanding part.
    pub fn at(self, supply_mv: u32) -> u32 {
        match self {
            High::Millivolts(high_mv) => high_mv,
            High::PercentOfSupply(percent) => supply_mv * percent / 100,
            High::Unknown => supply_mv * 70 / 100,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Backlight {
    /// There is none, or none that needs a wire.
    None,
    Unknown,
    /// An LED behind a resistor on the board.
    Limited {
        supply_mv: u32,
        typical_ma: u32,
        most_ma: u32,
    },
    /// An LED alone, whose forward voltage may be a tenth lower.
    Bare {
        forward_mv: u32,
        most_ma: u32,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Board {
    /// The part whose datasheet gave the rest.
    pub sheet: Option<&'static str>,
    /// Each range that VDD may lie in. A single value is a nominal one, and none means that it is unknown.
    pub supplies_mv: &'static [(u32, u32)],
    /// Typical and greatest, without the backlight.
    pub current_ua: Option<(u32, u32)>,
    pub high: High,
    pub backlight: Backlight,
    /// The pins from 1 up, each with all its names: those of [`Signal`](super::Signal), and a few more.
    pub header: &'static str,
    /// The solder jumpers for the 6800, 8080 and serial modes.
    pub jumpers: Option<[&'static str; 3]>,
    /// What gives the glass its rated voltage from 3.3 V, where the controller makes that voltage.
    pub drive: GlassDrive,
    pub backlight_chip: Option<BacklightChip>,
}

impl Board {
    /// The number of the first pin called `name`, if we have a sheet.
    pub fn pin(&self, name: &str) -> Option<usize> {
        self.pins().find(|(_, names)| names.iter().any(|own| own.eq_ignore_ascii_case(name))).map(|(number, _)| number)
    }

    pub fn pins(&self) -> impl Iterator<Item = (usize, Vec<&'static str>)> {
        (1..).zip(self.header.split_whitespace().map(|names| names.split('/').collect()))
    }

    /// Whether it is known to run from `supply_mv`.
    pub fn takes(&self, supply_mv: u32) -> bool {
        self.supplies_mv.iter().any(|&(least, most)| (least..=most).contains(&supply_mv))
    }

    pub fn may_take(&self, supply_mv: u32) -> bool {
        self.supplies_mv.is_empty() || self.takes(supply_mv)
    }

    pub fn five_volts_only(&self) -> bool {
        self.takes(5000) && !self.takes(3300)
    }
}

pub(super) const ANY_LCD: Board = Board {
    sheet: None,
    supplies_mv: &[],
    current_ua: None,
    high: High::Unknown,
    backlight: Backlight::Unknown,
    header: "",
    jumpers: None,
    drive: GlassDrive::AT_3V3,
    backlight_chip: None,
};

pub(super) const ANY_OLED: Board = Board { high: High::PercentOfSupply(80), backlight: Backlight::None, ..ANY_LCD };

// Their part numbers give the supply.
pub(super) const LCD_3V3: Board = Board { supplies_mv: &[(3300, 3300)], ..ANY_LCD };
pub(super) const OLED_3V3: Board = Board { supplies_mv: &[(3300, 3300)], ..ANY_OLED };

pub(super) const NHD_0420DZ: Board = Board {
    sheet: Some("NHD-0420DZ-NSW-BBW"),
    supplies_mv: &[(4500, 5500)],
    current_ua: Some((3500, 5000)),
    // The controller's figure. The module's sheet says 2.2 V.
    high: High::Millivolts(2500),
    backlight: Backlight::Limited { supply_mv: 5000, typical_ma: 20, most_ma: 30 },
    header: "vss vdd v0 rs rw e db0 db1 db2 db3 db4 db5 db6 db7 led+ led-",
    ..ANY_LCD
};

pub(super) const NHD_0420H1Z: Board = Board {
    sheet: Some("NHD-0420H1Z-FSW-GBW-33V3"),
    supplies_mv: &[(3000, 3600)],
    current_ua: Some((1500, 2500)),
    high: High::Millivolts(2200),
    backlight: Backlight::Bare { forward_mv: 3000, most_ma: 15 },
    ..NHD_0420DZ
};

/// Another LCD of a series shares pins 1 to 14 and no more. Its part number gives the supply.
const fn kin(sheet: Option<&'static str>, supplies_mv: &'static [(u32, u32)]) -> Board {
    Board { sheet, supplies_mv, header: "vss vdd v0 rs rw e db0 db1 db2 db3 db4 db5 db6 db7", ..ANY_LCD }
}

/// At 5 V and at 3.3 V.
pub(super) const NHD_0420DZ_KIN: [Board; 2] =
    [kin(NHD_0420DZ.sheet, &[(5000, 5000)]), kin(NHD_0420DZ.sheet, &[(3300, 3300)])];
pub(super) const NHD_0420H1Z_KIN: [Board; 2] =
    [kin(NHD_0420H1Z.sheet, &[(5000, 5000)]), kin(NHD_0420H1Z.sheet, &[(3300, 3300)])];

pub(super) const NHD_0420DZW: Board = Board {
    sheet: Some("NHD-0420DZW-AB5"),
    supplies_mv: &[(3000, 5300)],
    current_ua: Some((62_000, 72_000)),
    header: "vss vdd nc rs rw e db0 db1 db2 db3 db4 db5/sck db6/miso db7/mosi cs nc",
    jumpers: Some([
        "H_PS_L at H, J68_J80 at J68, H_SHL_L at H, H_CS1_L at L, H_CS2_L at H (as shipped)",
        "H_PS_L at H, J68_J80 at J80, H_SHL_L at H, H_CS1_L at L, H_CS2_L at H",
        "H_PS_L at L, H_SHL_L at H, H_CS1_L and H_CS2_L open, JCS1 and JCS2 shorted",
    ]),
    ..ANY_OLED
};

pub(super) const NHD_0216KZW: Board = Board {
    sheet: Some("NHD-0216KZW-AG5"),
    supplies_mv: &[(4800, 5300)],
    current_ua: Some((31_000, 46_500)),
    header: "vss vdd nc rs rw e db0 db1 db2 db3 db4 db5/sck db6/miso db7/mosi nc cs",
    jumpers: Some([
        "L_PS_H at H, J80_J68 at J68, L_CS_H at L, L_SHL_H at H (as shipped)",
        "L_PS_H at H, J80_J68 at J80, L_CS_H at L, L_SHL_H at H",
        "L_PS_H at L, L_CS_H open, JCS shorted, L_SHL_H at H",
    ]),
    ..ANY_OLED
};

pub(super) const NHD_0420CW: Board = Board {
    sheet: Some("NHD-0420CW-AR3"),
    // The module's sheet runs the two ranges together, and the controller's does not.
    supplies_mv: &[(2400, 3600), (4400, 5500)],
    current_ua: Some((70_000, 135_000)),
    header: "vss vdd regvdd rs/sa0 rw e db0/sck/scl db1/mosi/sda db2/miso/sda-out db3 db4 db5 db6 db7 cs res \
             bs0 bs1 bs2 vss",
    ..ANY_OLED
};

/// Its header is known from a drawing made from the sheet, and its ratings are not.
pub(super) const NHD_0440WH: Board = Board {
    supplies_mv: &[(5000, 5000)],
    header: "db7 db6 db5 db4 db3 db2 db1 db0 e rw rs v0 vss vdd e2 nc led+ led-",
    ..ANY_LCD
};

// The levels of the I²C LCDs are those at 5 V. At 3.3 V they need less.
pub(super) const ANY_ST7032: Board = Board { high: High::Millivolts(2700), ..ANY_LCD };
pub(super) const ANY_ST7036: Board = Board { high: High::PercentOfSupply(70), ..ANY_LCD };
pub(super) const ANY_AIP31068: Board = Board { high: High::Millivolts(2500), ..ANY_LCD };

pub(super) const NHD_C0216CIZ: Board = Board {
    sheet: Some("NHD-C0216CiZ-FSW-FBW-3V3"),
    supplies_mv: &[(2700, 3300)],
    backlight: Backlight::Bare { forward_mv: 3000, most_ma: 20 },
    header: "res scl sda vss vdd vout c1+ c1-",
    // 4.95 V, where the sheet asks for 5.0.
    drive: GlassDrive { boosted: true, gain: 5, contrast: 24 },
    ..ANY_ST7032
};

/// The drive is that of Newhaven's sample program.
pub(super) const NHD_C0220BIZ: Board =
    Board { supplies_mv: &[(3300, 3300)], drive: GlassDrive { boosted: true, gain: 5, contrast: 32 }, ..ANY_ST7036 };

/// Every version takes 5 V. No sheet that we have gives its backlight chip's level, so this is I²C's own.
pub(super) const GROVE_RGB: Board = Board {
    supplies_mv: &[(5000, 5000)],
    high: High::PercentOfSupply(70),
    backlight: Backlight::None,
    backlight_chip: Some(BacklightChip::Pca9633),
    ..ANY_LCD
};

pub(super) const GROVE_RGB_V5: Board =
    Board { supplies_mv: &[(3300, 3300), (5000, 5000)], backlight_chip: Some(BacklightChip::Sgm31323), ..GROVE_RGB };
