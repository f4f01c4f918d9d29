//! Round values for an axis. Each function gives at most about `most` ticks within its range.

use crate::format;
use jiff::civil::Date;
use std::ops::RangeInclusive;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tick<T> {
    pub value: T,
    pub label: String,
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

pub(crate) fn linear(range: RangeInclusive<f64>, most: usize) -> Vec<Tick<f64>> {
    spaced(range, most, 0.0)
}

/// For a quantity that has no fractions.
pub(crate) fn whole(range: RangeInclusive<f64>, most: usize) -> Vec<Tick<f64>> {
    spaced(range, most, 1.0)
}

fn spaced(range: RangeInclusive<f64>, most: usize, least_step: f64) -> Vec<Tick<f64>> {
    let (low, high) = range.into_inner();
    let step = round_step(((high - low) / most.max(1) as f64).max(least_step));
    if !step.is_normal() {
        return Vec::new();
    }
    let places = (-step.log10().floor()).max(0.0) as usize;
    let label = |value: f64| match step {
        _ if value == 0.0 => "0".to_owned(),
        _ if places > 9 || (step >= 1e3 && value.abs() < 100.0 * step) => format::compact(value),
        _ => format::with_groups(&format!("{value:.places$}")),
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most).map(|k| (first + k as f64) * step).take_while(|&value| value <= high + step * 1e-9);
    values.map(|value| Tick { value, label: label(value) }).collect()
}

/// For a range above zero.
pub(crate) fn logarithmic(range: RangeInclusive<f64>, most: usize) -> Vec<Tick<f64>> {
    let low = range.start().log10();
    let high = range.end().log10();
    if !(high - low).is_finite() || high - low < 1.0 {
        return linear(range, most);
    }
    let factors: &[f64] = if 3.0 * (high - low) <= most as f64 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let stride = ((high - low) / most.max(1) as f64).ceil() as i32;
    let decades = (low.floor() as i32..=high.ceil() as i32).filter(|decade| decade % stride == 0);
    let values = decades.flat_map(|decade| factors.iter().map(move |factor| factor * 10f64.powi(decade)));
    values.filter(|value| range.contains(value)).map(|value| Tick { value, label: format::compact(value) }).collect()
}

/// The multiples of `step` within `range`.
pub(crate) fn multiples(range: &RangeInclusive<i64>, step: i64) -> impl Iterator<Item = i64> + use<> {
    let first = range.start().checked_add((step - range.start().rem_euclid(step)) % step);
    let last = *range.end();
    std::iter::successors(first, move |value| value.checked_add(step)).take_while(move |&value| value <= last)
}

/// A round whole step that puts at most `most` ticks in `range`.
pub(crate) fn whole_step(range: &RangeInclusive<i64>, most: usize) -> i64 {
    round_step((range.end().abs_diff(*range.start()) as f64 / most.max(1) as f64).max(1.0)) as i64
}

/// Calendar ticks in UTC, for nanoseconds since 1970.
pub(crate) fn dates(range: RangeInclusive<i64>, most: usize) -> Vec<Tick<i64>> {
    const SECOND: i64 = 1_000_000_000;
    const DAY: i64 = 86_400 * SECOND;
    const CLOCK_STEPS: [i64; 14] = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 10_800, 21_600, 43_200];
    let least = (range.end().abs_diff(*range.start()) / most.max(1) as u64) as i64;
    let tick = |value: i64, pattern: &str| Tick { value, label: format::civil(value).strftime(pattern).to_string() };
    let every = |step: i64, pattern: &str| {
        multiples(&range, step).map(|value| tick(value, if value % DAY == 0 { "%b %-d" } else { pattern })).collect()
    };
    if least <= 2 * SECOND {
        return every(whole_step(&range, most), "%H:%M:%S%.f");
    }
    if let Some(seconds) = CLOCK_STEPS.into_iter().find(|seconds| seconds * SECOND >= least) {
        return every(seconds * SECOND, if seconds < 60 { "%H:%M:%S" } else { "%H:%M" });
    }
    if let Some(days) = [1, 2, 7, 14].into_iter().find(|days| days * DAY >= least) {
        return every(days * DAY, "");
    }
    let least_months = least as f64 / (30.4 * DAY as f64);
    let months = [1, 2, 3, 6].into_iter().find(|&months| f64::from(months) >= least_months);
    let months = months.unwrap_or_else(|| 12 * round_step((least_months / 12.0).max(1.0)) as i32);
    let [first, last] = [range.start(), range.end()].map(|&end| i32::from(format::civil(end).year()));
    let start_of = |month: i32| {
        let day = Date::new((month / 12) as i16, (month % 12 + 1) as i8, 1).ok()?;
        day.duration_since(Date::constant(1970, 1, 1)).as_nanos().try_into().ok()
    };
    let starts = (first * 12..(last + 1) * 12).filter(|month| month % months == 0).filter_map(start_of);
    let pattern = if months < 12 { "%b %Y" } else { "%Y" };
    starts.filter(|value| range.contains(value)).map(|value| tick(value, pattern)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels<T>(ticks: Vec<Tick<T>>) -> Vec<String> {
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(linear(-0.1..=0.45, 4)), ["0", "0.2", "0.4"]);
        assert_eq!(labels(logarithmic(5.0..=2e4, 4)), ["10", "100", "1k", "10k"]);
        let day = 86_400_000_000_000;
        assert_eq!(labels(dates(19_700 * day..=19_900 * day, 3)), ["Jan 2024", "Apr 2024"]);
    }
}
