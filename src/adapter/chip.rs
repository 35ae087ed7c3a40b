//! The FTDI chips that we know, a row for each.

pub(super) const FTDI: u16 = 0x0403;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Chip {
    pub name: &'static str,
    pub product: u16,
    /// What a URL may call it, as in pyftdi.
    pub aliases: &'static [&'static str],
    /// Each has its own engine and 16 pins.
    pub channels: u8,
    pub has_open_drain: bool,
    /// Why it is not supported, if it is not.
    pub lack: Option<&'static str>,
}

const fn unsupported(name: &'static str, product: u16, aliases: &'static [&'static str], lack: &'static str) -> Chip {
    Chip { name, product, aliases, channels: 1, has_open_drain: false, lack: Some(lack) }
}

pub(super) const FT232H: Chip = Chip {
    name: "FT232H",
    product: 0x6014,
    aliases: &["232h", "0x6014"],
    channels: 1,
    has_open_drain: true,
    lack: None,
};
pub(super) const FT2232H: Chip = Chip {
    name: "FT2232H",
    product: 0x6010,
    aliases: &["2232h", "2232", "0x6010"],
    channels: 2,
    has_open_drain: false,
    lack: None,
};
pub(super) const FT2232D: Chip = unsupported("FT2232D", 0x6010, &["2232c", "2232d"], "the fast and three-phase clocks");
pub(super) const FT4232H: Chip = unsupported("FT4232H", 0x6011, &["4232h", "4232", "0x6011"], "the pins C0 to C7");
pub(super) const FT232R: Chip = unsupported("FT232R", 0x6001, &["232r", "232", "0x6001"], "the MPSSE engine");

const CHIPS: [&Chip; 5] = [&FT232H, &FT2232H, &FT2232D, &FT4232H, &FT232R];
/// The FT2232D shares the FT2232H's product ID.
const FT2232D_RELEASE: u16 = 0x0500;

impl Chip {
    /// By the product ID and the release number in its USB descriptor.
    pub fn of(product: u16, release: u16) -> Option<&'static Chip> {
        let old = (product, release) == (FT2232D.product, FT2232D_RELEASE);
        if old { Some(&FT2232D) } else { CHIPS.into_iter().find(|chip| chip.product == product) }
    }

    pub fn called(alias: &str) -> Option<&'static Chip> {
        CHIPS.into_iter().find(|chip| chip.aliases.contains(&alias.to_lowercase().trim_start_matches("ft")))
    }
}
