//! Sample rates, and times as exact integers: an `f64` of seconds loses nanoseconds in long or dated recordings.

use crate::error::invalid;

pub const FS_PER_NS: i128 = 1_000_000;
/// A second is ten to this power in femtoseconds, the finest unit that any of the formats uses.
pub const SECOND_EXPONENT: i32 = 15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampleRate {
    hz: f64,
    /// With 64 fraction bits, so that a sample's time takes no division and does not drift.
    period_ns: u128,
}

impl SampleRate {
    /// `None` outside 1 Hz to 1 THz.
    pub fn from_hz(hz: f64) -> Option<SampleRate> {
        const NS_UHZ_PER_CYCLE: u128 = 1_000_000_000_000_000;
        (1.0..=1e12).contains(&hz).then(|| {
            let uhz = hz.trunc() as u128 * 1_000_000 + (hz.fract() * 1e6).round() as u128;
            SampleRate { hz, period_ns: (NS_UHZ_PER_CYCLE << 64) / uhz }
        })
    }

    /// Reads `24 MHz`, `1,5MHz`, `500 kS/s` or `1000000`.
    pub fn parse(text: &str) -> Option<SampleRate> {
        let text = text.trim().to_ascii_lowercase();
        let number = ["hz", "sa/s", "s/s", "sps"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
        let (number, exponent) = [('k', 3), ('m', 6), ('g', 9)]
            .into_iter()
            .find_map(|(prefix, exponent)| Some((number.strip_suffix(prefix)?, exponent)))
            .unwrap_or((number, 0));
        SampleRate::from_hz(parse_decimal(number.trim(), exponent + 6)? as f64 / 1e6)
    }

    /// A rate that the user gave.
    pub fn given(hz: Option<f64>) -> crate::error::Result<Option<SampleRate>> {
        let checked =
            |hz| SampleRate::from_hz(hz).ok_or_else(|| invalid!("`sample_rate` must be 1 to 1e12 Hz, not {hz}"));
        hz.map(checked).transpose()
    }

    pub fn hz(self) -> f64 {
        self.hz
    }

    /// The period, rounded up.
    pub fn resolution_ns(self) -> u64 {
        self.period_ns.div_ceil(1 << 64) as u64
    }

    /// When sample number `index` was taken, to the nearest nanosecond; `None` if that is past `u64`.
    pub fn time_ns(self, index: u64) -> Option<u64> {
        Some((self.period_ns.checked_mul(index.into())?.checked_add(1 << 63)? >> 64) as u64)
    }
}

/// What a text file counts time in.
#[derive(Debug, Clone, Copy)]
pub enum Tick {
    Femtosecond,
    Sample { rate: SampleRate, ticks_per_sample: i128 },
}

/// Turns a file's timestamps into nanoseconds since the first one.
pub struct Timeline {
    tick: Tick,
    first_ticks: Option<i128>,
    latest_ticks: i128,
}

impl Timeline {
    pub fn new(tick: Tick) -> Timeline {
        Timeline { tick, first_ticks: None, latest_ticks: i128::MIN }
    }

    pub fn latest_ticks(&self) -> i128 {
        self.latest_ticks
    }

    /// The time of the next timestamp in nanoseconds, or why it cannot be next.
    #[inline]
    pub fn advance(&mut self, ticks: i128) -> Result<u64, &'static str> {
        if ticks < self.latest_ticks {
            return Err("the time goes backwards; export one whole recording, in time order");
        }
        self.latest_ticks = ticks;
        let elapsed_ticks = ticks.saturating_sub(*self.first_ticks.get_or_insert(ticks));
        let time_ns = match self.tick {
            Tick::Femtosecond => {
                let rounded_fs = elapsed_ticks.saturating_add(FS_PER_NS / 2);
                // The first five hours take no 128-bit division.
                let early_ns = u64::try_from(rounded_fs).map(|fs| fs / FS_PER_NS as u64);
                early_ns.or_else(|_| u64::try_from(rounded_fs / FS_PER_NS)).ok()
            }
            Tick::Sample { rate, ticks_per_sample } => {
                u64::try_from(elapsed_ticks / ticks_per_sample).ok().and_then(|index| rate.time_ns(index))
            }
        };
        time_ns.ok_or("the time is more than 584 years after the first; check the value and its unit")
    }
}

/// The power of ten that turns the lower-case `unit` into femtoseconds.
pub fn unit_exponent(unit: &str) -> Option<i32> {
    match unit {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(SECOND_EXPONENT),
        "ms" | "msec" | "milliseconds" => Some(12),
        "us" | "\u{b5}s" | "\u{3bc}s" | "usec" | "microseconds" => Some(9),
        "ns" | "nsec" | "nanoseconds" => Some(6),
        "ps" | "picoseconds" => Some(3),
        "fs" | "femtoseconds" => Some(0),
        _ => None,
    }
}

/// The number in `text` times ten to the `exponent`, cut to an integer. The decimal mark is a point or a comma.
#[inline]
pub fn parse_decimal(text: &str, exponent: i32) -> Option<i128> {
    parse_plain_decimal(text.as_bytes(), exponent).or_else(|| parse_any_decimal(text, exponent))
}

/// The usual case, for speed: digits that fit in 64 bits, and perhaps a point.
#[inline]
fn parse_plain_decimal(text: &[u8], exponent: i32) -> Option<i128> {
    const POWERS_OF_TEN: [u64; 19] = {
        let (mut powers, mut index) = ([1; 19], 1);
        while index < powers.len() {
            (powers[index], index) = (powers[index - 1] * 10, index + 1);
        }
        powers
    };
    let (mut digits, mut decimals) = (0_u64, None);
    if text.len() > 19 || !text.last()?.is_ascii_digit() {
        return None;
    }
    for (place, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if decimals.is_none() => decimals = Some(text.len() - place - 1),
            _ => return None,
        }
    }
    let scale = POWERS_OF_TEN.get(usize::try_from(exponent).ok()?.checked_sub(decimals.unwrap_or(0))?)?;
    Some(i128::from(digits) * i128::from(*scale))
}

fn parse_any_decimal(text: &str, exponent: i32) -> Option<i128> {
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(unsigned) => (-1, unsigned),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, written_exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, written)) => (mantissa, written.parse::<i16>().ok()?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    if whole.len() + fraction.len() == 0 || !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let kept_digits = usize::try_from(whole.len() as i32 + exponent + i32::from(written_exponent)).unwrap_or(0);
    let magnitude = (digits.take(kept_digits))
        .try_fold(0_u128, |value, digit| value.checked_mul(10)?.checked_add((digit - b'0').into()))?;
    let appended_zeros = kept_digits.saturating_sub(whole.len() + fraction.len()) as u32;
    Some(sign * i128::try_from(magnitude.checked_mul(10_u128.checked_pow(appended_zeros)?)?).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact_in_every_spelling() {
        for text in ["0.00125", "0,00125", ".00125", "+1.25e-3", "1,25E-03", "125e-5", "0.0012500000009"] {
            assert_eq!(parse_decimal(text, 9), Some(1_250_000), "{text}");
        }
        assert_eq!(parse_decimal("-1700000000.000000001", 9), Some(-1_700_000_000_000_000_001));
        assert_eq!(parse_decimal("\u{2212}2", 1), Some(-20));
        assert_eq!(parse_decimal("4e-41", 15), Some(0));
    }

    #[test]
    fn what_is_not_one_decimal_is_refused() {
        for text in ["", ".", "-", "1.2.3", "1,234.5", "1e", "e5", "nan", "inf", "0x10", "1 2", "1e99"] {
            assert_eq!(parse_decimal(text, 9), None, "{text}");
        }
    }

    #[test]
    fn rates_are_read_with_their_prefix() {
        for (text, hz) in [("24 MHz", 24e6), ("1,5MHz", 1.5e6), ("500 kS/s", 5e5), ("1 GHz", 1e9), ("8000", 8e3)] {
            assert_eq!(SampleRate::parse(text).map(SampleRate::hz), Some(hz), "{text}");
        }
        for text in ["0 Hz", "-1 MHz", "fast", ""] {
            assert_eq!(SampleRate::parse(text), None, "{text}");
        }
    }

    #[test]
    fn sample_times_do_not_drift_in_a_day() {
        let rate = SampleRate::from_hz(24e6).unwrap();
        assert_eq!(rate.resolution_ns(), 42);
        assert_eq!(rate.time_ns(24_000_000 * 86_400 + 1), Some(86_400_000_000_042));
        assert_eq!(rate.time_ns(u64::MAX), None);
    }
}
