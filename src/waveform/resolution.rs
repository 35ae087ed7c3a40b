//! Infers the sample period of a file that states none from the steps between its timestamps.

use std::collections::BTreeSet;

use super::time::FS_PER_NS;

/// Short steps say the most about the period, and this many leave no doubt.
const KEPT_STEPS: usize = 256;
/// An export may begin and end between two samples, so its outer steps are left out once this many others exist.
const ENOUGH_INNER_STEPS: u64 = 16;
/// Digits below a picosecond are the noise of printing a float.
const NOISE_FS: i128 = 1000;
/// Bounds the search when even the shortest step is very long.
const MOST_PERIODS_IN_SHORTEST_STEP: u32 = 1_000_000;

/// A summary, of bounded size, of the steps between timestamps.
#[derive(Clone, Default)]
pub struct Steps {
    latest_ticks: Option<i128>,
    first_step: Option<i128>,
    last_step: Option<i128>,
    count: u64,
    /// How often a step has changed the divisor or the shortest ones.
    discoveries: u64,
    common_divisor: i128,
    shortest: BTreeSet<i128>,
    /// Steps that are already included, by a hash. A bus repeats a few, and looking one up here is far quicker.
    recent: [u64; 32],
}

impl Steps {
    #[inline]
    pub fn record(&mut self, ticks: i128) {
        let step = ticks.saturating_sub(self.latest_ticks.replace(ticks).unwrap_or(ticks));
        if step <= 0 {
            return;
        }
        if self.first_step.is_none() {
            self.first_step = Some(step);
        } else if let Some(inner_step) = self.last_step.replace(step) {
            self.include(inner_step);
        }
    }

    pub fn time_advances(&self) -> bool {
        self.first_step.is_some()
    }

    /// Whether every step between the first and the last is `ticks` long.
    pub fn are_all(&self, ticks: i128) -> bool {
        self.shortest.iter().eq([&ticks])
    }

    /// The greatest number of ticks that divides every step; 0 if there is no step.
    pub fn common_step(&self) -> i128 {
        [self.first_step, self.last_step].into_iter().flatten().fold(self.common_divisor, greatest_common_divisor)
    }

    /// The longest sample period that explains the timestamps, whose ticks must be femtoseconds, rounded up.
    pub fn resolution_ns(mut self) -> u64 {
        if self.count < ENOUGH_INNER_STEPS {
            [self.first_step, self.last_step].into_iter().flatten().for_each(|step| self.include(step));
        }
        let last_digit_fs = self.common_divisor.max(NOISE_FS);
        let may_be_rounded = last_digit_fs == 10_i128.pow(last_digit_fs.ilog10());
        let rounded_period_fs = may_be_rounded.then(|| self.period_behind_rounding_fs(last_digit_fs)).flatten();
        let period_fs = rounded_period_fs.map_or(last_digit_fs, |period_fs| period_fs as i128 - NOISE_FS);
        u64::try_from(period_fs.unsigned_abs().div_ceil(FS_PER_NS as u128)).unwrap_or(u64::MAX)
    }

    /// Grows whenever the resolution may have changed, which is ever more rarely.
    pub fn revision(&self) -> u64 {
        self.discoveries
            + self.count.min(ENOUGH_INNER_STEPS)
            + [self.first_step, self.last_step].iter().flatten().count() as u64
    }

    fn include(&mut self, step: i128) {
        self.count += 1;
        if let Ok(short) = u64::try_from(step) {
            let slot = &mut self.recent[(short.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 59) as usize];
            if std::mem::replace(slot, short) == short {
                return;
            }
        }
        let divisor = greatest_common_divisor(step, self.common_divisor);
        let is_short = self.shortest.len() < KEPT_STEPS || self.shortest.last() > Some(&step);
        let is_new = is_short && self.shortest.insert(step);
        self.discoveries += u64::from(std::mem::replace(&mut self.common_divisor, divisor) != divisor || is_new);
        if self.shortest.len() > KEPT_STEPS {
            self.shortest.pop_last();
        }
    }

    /// At 24 MHz and nine decimals the steps are 41 ns, 42 ns, 83 ns and so on: their divisor is 1 ns, yet each is
    /// within one last digit of a multiple of 41.67 ns.
    fn period_behind_rounding_fs(&self, last_digit_fs: i128) -> Option<f64> {
        // A period of a few digits fits by chance. That costs little at a nanosecond, and much above it.
        let least_digits = if last_digit_fs <= FS_PER_NS { 4.0 } else { 16.0 };
        let least_period_fs = (least_digits * last_digit_fs as f64).max(FS_PER_NS as f64);
        // Ties that round in opposite directions reach a whole digit.
        let error_fs = 1.001 * last_digit_fs as f64;
        let shortest_fs = *self.shortest.first()? as f64;
        for periods in (1..MOST_PERIODS_IN_SHORTEST_STEP).map(f64::from) {
            if shortest_fs / periods < least_period_fs {
                return None;
            }
            let (low_fs, high_fs) = ((shortest_fs - error_fs) / periods, (shortest_fs + error_fs) / periods);
            if let Some(period_fs) = self.period_between_fs(low_fs, high_fs, error_fs) {
                return Some(period_fs);
            }
        }
        Some(shortest_fs / f64::from(MOST_PERIODS_IN_SHORTEST_STEP))
    }

    /// Narrows the range with each step that can hold only one number of periods.
    fn period_between_fs(&self, mut low_fs: f64, mut high_fs: f64, error_fs: f64) -> Option<f64> {
        for step_fs in self.shortest.iter().map(|&step| step as f64) {
            let fewest_periods = ((step_fs - error_fs) / high_fs).ceil();
            let most_periods = ((step_fs + error_fs) / low_fs).floor();
            if fewest_periods > most_periods {
                return None;
            }
            low_fs = low_fs.max((step_fs - error_fs) / most_periods);
            high_fs = high_fs.min((step_fs + error_fs) / fewest_periods);
        }
        Some(low_fs.midpoint(high_fs))
    }
}

fn greatest_common_divisor(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::waveform::time::parse_decimal;

    fn resolution_ns(times_fs: impl IntoIterator<Item = i128>) -> u64 {
        let mut steps = Steps::default();
        times_fs.into_iter().for_each(|time_fs| steps.record(time_fs));
        steps.resolution_ns()
    }

    /// Edges at least 24 samples apart, so that no step gives the period away.
    fn printed_times_fs(rate_hz: f64, decimals: usize) -> impl Iterator<Item = i128> {
        (0..200_u32).scan(0, move |sample, edge| {
            *sample += 24 + edge * edge % 211;
            parse_decimal(&format!("{:.decimals$}", f64::from(*sample) / rate_hz), 15)
        })
    }

    #[test]
    fn the_period_is_found_behind_decimal_rounding() {
        for (rate_hz, period_ns) in [(24e6, 42), (16e6, 63), (12e6, 84), (48e6, 21), (3e6, 334), (48e6 / 7.0, 146)] {
            for decimals in [9, 10, 12, 15, 18] {
                assert_eq!(resolution_ns(printed_times_fs(rate_hz, decimals)), period_ns, "{rate_hz} Hz, {decimals}");
            }
        }
    }

    #[test]
    fn whole_periods_are_found_exactly() {
        for (rate_hz, period_ns) in [(1e9, 1), (500e6, 2), (100e6, 10), (50e6, 20), (1e6, 1000), (200e3, 5000)] {
            assert_eq!(resolution_ns(printed_times_fs(rate_hz, 9)), period_ns, "{rate_hz} Hz");
        }
    }

    #[test]
    fn float_noise_does_not_make_a_recording_finer() {
        let noisy = printed_times_fs(1e6, 9).zip([0, 3, -2].into_iter().cycle()).map(|(time, noise)| time + noise);
        assert_eq!(resolution_ns(noisy), 1000);
    }

    #[test]
    fn a_start_and_end_between_samples_do_not_count() {
        let times_fs = [-7 * FS_PER_NS].into_iter().chain(printed_times_fs(2e6, 9)).chain([1_000_000_003 * FS_PER_NS]);
        assert_eq!(resolution_ns(times_fs), 500);
    }

    #[test]
    fn few_timestamps_give_a_coarse_answer() {
        assert_eq!(resolution_ns([0, 500, 2000].map(|time_ns| time_ns * FS_PER_NS)), 500);
        assert_eq!(resolution_ns([0]), 1);
    }
}
