//! A number's forms, from the fullest to the roughest. Each is its own rounding, written as C's `%g` does.

use std::fmt::Write;
use std::iter::repeat_n;

/// As many significant digits as `%g` gives by default.
const MOST_DIGITS: usize = 6;
/// Past this many, a whole float's last digits come from its binary form and not from whoever measured it.
const MOST_WHOLE_DIGITS: i64 = 15;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Number {
    /// With its shortest decimal, which is far quicker to round than the float is to format again.
    Float(f64, Decimal),
    /// For what a float cannot hold: large integers, and decimals of any size.
    Exact(Decimal),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Decimal {
    negative: bool,
    /// Without leading or trailing zeros, and so empty for 0.
    digits: String,
    /// The power of ten of the first digit.
    exponent: i64,
    /// Whether it is shown in full: it was written as an integer, or is a whole number of a modest size.
    is_integer: bool,
}

impl Decimal {
    /// Reads text such as `-12.50e3`.
    pub fn parse(text: &str) -> Option<Decimal> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let leading_zeros = all.len() - all.trim_start_matches('0').len();
        let digits = all.trim_matches('0').to_string();
        let exponent = power.parse::<i64>().ok()?.checked_add(whole.len() as i64 - leading_zeros as i64 - 1)?;
        let exponent = if digits.is_empty() { 0 } else { exponent };
        let is_integer = whole == unsigned || (digits.len() as i64 - 1..MOST_WHOLE_DIGITS).contains(&exponent);
        Some(Decimal { negative: unsigned != text, digits, exponent, is_integer })
    }

    /// A tie goes to the even digit, as it does for a float.
    fn rounded(&self, count: usize) -> Decimal {
        let Some((kept, dropped)) = self.digits.split_at_checked(count) else { return self.clone() };
        let kept: u32 = kept.parse().unwrap_or_default();
        let up = if dropped == "5" { kept % 2 == 1 } else { dropped > "5" };
        let mut digits = (kept + u32::from(up)).to_string();
        let exponent = self.exponent.saturating_add((digits.len() - count) as i64);
        digits.truncate(digits.trim_end_matches('0').len());
        Decimal { digits, exponent, ..*self }
    }

    /// Written out while that takes no more than `count` digits before the point, and else with an exponent.
    fn written(&self, count: usize) -> String {
        let (mut text, exponent) = (String::with_capacity(16), self.exponent);
        text.push_str(if self.negative { "-" } else { "" });
        if (-4..0).contains(&exponent) {
            return text + &"0.000"[..(1 - exponent) as usize] + &self.digits;
        }
        let is_written_out = (0..count as i64).contains(&exponent);
        let places = if is_written_out { exponent as usize + 1 } else { 1 };
        let (whole, fraction) = self.digits.split_at(places.min(self.digits.len()));
        text.push_str(whole);
        text.extend(repeat_n('0', places - whole.len()));
        if !fraction.is_empty() {
            text.extend([".", fraction]);
        }
        if !is_written_out {
            let _ = write!(text, "e{exponent:+03}");
        }
        text
    }
}

impl Number {
    /// `None` for NaN and the infinities.
    pub fn from_float(value: f64) -> Option<Number> {
        // Adding 0 takes the sign from -0.
        let shortest = Decimal::parse(&format!("{:e}", value + 0.0))?;
        Some(if shortest.is_integer { Number::Exact(shortest) } else { Number::Float(value, shortest) })
    }

    fn with_digits(&self, count: usize) -> Option<String> {
        Some(match self {
            // Only the float itself can settle what looks like a tie, and a subnormal's shortest decimal is too rough.
            Number::Float(value, shortest) if shortest.digits.get(count..) == Some("5") || value.is_subnormal() => {
                Decimal::parse(&format!("{value:.*e}", count - 1))?.written(count)
            }
            Number::Float(_, decimal) | Number::Exact(decimal) => decimal.rounded(count).written(count),
        })
    }

    /// Each form that keeps at least `least_digits`, the fullest first. A later one is not always shorter.
    pub fn forms(&self, least_digits: usize) -> impl Iterator<Item = String> {
        let in_full = match self {
            Number::Exact(decimal) if decimal.is_integer => Some(decimal.written(decimal.exponent as usize + 1)),
            _ => None,
        };
        in_full.into_iter().chain((least_digits..=MOST_DIGITS).rev().filter_map(|count| self.with_digits(count)))
    }
}
