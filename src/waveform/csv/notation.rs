//! What the way that a CSV writes its times says about them.

pub const GROUPED: &str = "a time such as 1,500 may hold a thousands mark or a decimal mark; export without grouping";

/// Whether `field` can be a number with marks between its thousands.
pub fn may_be_grouped(field: &str) -> bool {
    let mut groups = field.trim_start_matches('-').split([',', '.', ' ', '\'', '\u{2019}', '\u{a0}', '\u{202f}', '_']);
    let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|digit| digit.is_ascii_digit());
    groups.next().is_some_and(|first| is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
        && groups.next().is_some_and(|second| is_digits(second) && second.len() == 3)
        && groups.all(is_digits)
}

/// What has been seen in a column of decimal times.
#[derive(Default)]
pub struct Notation {
    /// The power of ten of the finest digit written, in the column's unit.
    finest_digit: Option<i32>,
    has_bare_integer: bool,
    has_group_ending_in_zero: bool,
    has_certain_fraction: bool,
}

impl Notation {
    #[inline]
    pub fn observe(&mut self, field: &str) {
        // Most times are written like the last, and then say nothing new.
        let decimals = field.bytes().rev().take_while(u8::is_ascii_digit).count();
        let has_point = field.bytes().nth_back(decimals) == Some(b'.');
        if !(has_point && self.has_certain_fraction && self.finest_digit <= Some(-(decimals as i32))) {
            self.observe_in_full(field);
        }
    }

    fn observe_in_full(&mut self, field: &str) {
        let is_date = field.contains(':');
        if is_date {
            return;
        }
        let (mantissa, exponent) = field.split_once(['e', 'E']).unwrap_or((field, "0"));
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let last_digit = exponent.parse().unwrap_or(0) - fraction.len() as i32;
        self.finest_digit = Some(self.finest_digit.map_or(last_digit, |finest| finest.min(last_digit)));
        if fraction.is_empty() {
            self.has_bare_integer = true;
        } else if fraction.len() == 3 && !whole.trim_start_matches('-').starts_with('0') && mantissa == field {
            self.has_group_ending_in_zero |= fraction.ends_with('0');
        } else {
            self.has_certain_fraction = true;
        }
    }

    /// A writer of decimals either pads them all or pads none, so `0` beside `1,500` points to a thousands mark.
    pub fn may_group_thousands(&self) -> bool {
        self.has_bare_integer && self.has_group_ending_in_zero && !self.has_certain_fraction
    }

    /// The worth of the finest digit, at least 1 ns, if the unit is ten to `unit_exponent` femtoseconds.
    pub fn finest_digit_ns(&self, unit_exponent: i32) -> u64 {
        let exponent = self.finest_digit.and_then(|digit| u32::try_from(digit + unit_exponent - 6).ok());
        10_u64.saturating_pow(exponent.unwrap_or(0))
    }
}
