//! Quantities in human units.

use jiff::{Timestamp, civil::DateTime, tz::Offset};

/// `1,234,567`.
pub(crate) fn count(value: u64) -> String {
    grouped(&value.to_string())
}

/// `1 file`, `2,000 files`.
pub(crate) fn counted(value: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(value), if value == 1 { "" } else { "s" })
}

fn grouped(digits: &str) -> String {
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `name`, or if that is taken the first of `name (2)`, `name (3)` and so on that is not.
pub(crate) fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidates = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name} ({number})")));
    candidates.find(|candidate| !is_taken(candidate)).expect("the candidates never end")
}

/// Exactly `value / 10^places`, without trailing zeros or grouping.
pub(crate) fn decimal(value: i64, places: u32) -> String {
    let digits = format!("{:0width$}", value.unsigned_abs(), width = places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    let sign = if value < 0 { "-" } else { "" };
    let fraction = fraction.trim_end_matches('0');
    format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
}

/// A plain decimal with its whole part grouped in thousands.
pub(crate) fn with_groups(decimal: &str) -> String {
    let (sign, unsigned) = decimal.split_at(usize::from(decimal.starts_with('-')));
    let (whole, fraction) = unsigned.split_at(unsigned.find('.').unwrap_or(unsigned.len()));
    format!("{sign}{}{fraction}", grouped(whole))
}

/// At least three significant digits: `0.00123`, `45.6`, `7,890`, `1.23e15`.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || !value.is_finite() {
        // Adding zero takes the sign off -0.
        return (value + 0.0).to_string();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-4..12).contains(&magnitude) {
        return format!("{value:.2e}").replace(".00e", "e");
    }
    let places = (2 - magnitude).max(0);
    with_groups(&decimal((value * 10f64.powi(places)).round() as i64, places as u32))
}

/// Every digit but the last few of an `f64`, where sums gather noise: `0.3`, `1,000.8`.
pub(crate) fn exact(value: f64) -> String {
    significant(value, if value.abs() < 1e9 { 12 } else { 15 })
}

/// `exact` for a value such as people write, and six digits of one that goes on and on: `123,456.75`, `1.41421`.
pub(crate) fn legible(value: f64) -> String {
    let all = exact(value);
    let goes_on = all != significant(value, 9) && all.split_once('.').is_some_and(|(_, fraction)| fraction.len() > 4);
    if goes_on { significant(value, 6) } else { all }
}

/// At most so many digits, though the whole part is never rounded.
fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 || !value.is_finite() {
        return number(value);
    }
    let magnitude = value.abs().log10().floor() as i32;
    if !(-6..16).contains(&magnitude) {
        let rounded = format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value);
        return format!("{rounded:e}");
    }
    let text = format!("{value:.*}", (digits - 1 - magnitude).max(0) as usize);
    with_groups(if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text })
}

/// `12.3k`, `4.5M`: for where room is short.
pub(crate) fn compact(value: f64) -> String {
    // What would round to 1,000 of one unit is 1 of the next.
    let reaches = |&(size, _): &(f64, &str)| value.abs() >= 0.9995 * size;
    match [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(reaches) {
        Some((size, suffix)) if value.abs() < 1e15 => format!("{}{suffix}", number(value / size)),
        _ => number(value),
    }
}

/// Only nothing is `0%`, and only all is `100%`, rounding errors aside.
pub(crate) fn percent(fraction: f64) -> String {
    const NOISE: f64 = 1e-9;
    match (fraction * 1000.0).round() {
        0.0 if fraction > NOISE => "<0.1%".to_owned(),
        1000.0 if fraction < 1.0 - NOISE => ">99.9%".to_owned(),
        tenths => format!("{}%", number(tenths / 10.0)),
    }
}

pub(crate) fn bytes(value: f64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let power = ((value.abs().max(1.0).log2() / 10.0) as usize).min(UNITS.len() - 1);
    format!("{} {}", number(value / 1024f64.powi(power as i32)), UNITS[power])
}

pub(crate) fn duration(nanoseconds: f64) -> String {
    const UNITS: [(f64, &str); 7] = [
        (31_557_600e9, "years"),
        (86_400e9, "days"),
        (3_600e9, "h"),
        (60e9, "min"),
        (1e9, "s"),
        (1e6, "ms"),
        (1e3, "µs"),
    ];
    // 90 s reads better than 1.5 min.
    let suits = |&(size, _): &(f64, &str)| nanoseconds.abs() >= if size > 1e9 { 2.0 * size } else { size };
    let (size, unit) = UNITS.into_iter().find(suits).unwrap_or((1.0, "ns"));
    format!("{} {unit}", number(nanoseconds / size))
}

pub(super) fn civil(epoch_nanoseconds: i64) -> DateTime {
    let instant = Timestamp::from_nanosecond(epoch_nanoseconds.into()).unwrap_or_default();
    Offset::UTC.to_datetime(instant)
}

/// `2024-01-13 09:30:00` in UTC, without the clock at midnight.
pub(crate) fn date(epoch_nanoseconds: i64) -> String {
    let moment = civil(epoch_nanoseconds);
    if moment.time() == jiff::civil::Time::midnight() {
        return moment.date().to_string();
    }
    format!("{} {}", moment.date(), moment.time())
}

/// The same without the time of day.
pub(crate) fn day(epoch_nanoseconds: i64) -> String {
    civil(epoch_nanoseconds).date().to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_read_naturally() {
        assert_eq!([0.001234, -45.67, 7890.1, 1e15].map(number), ["0.00123", "-45.7", "7,890", "1e15"]);
        assert_eq!([999.0, 1500.0, 90e9].map(duration), ["999 ns", "1.5 µs", "90 s"]);
        assert_eq!([1023.0, 1536.0].map(bytes), ["1,023 B", "1.5 KiB"]);
        assert_eq!([-0.0, f64::NEG_INFINITY].map(number), ["0", "-inf"]);
        assert_eq!([999_400.0, 999_900.0].map(compact), ["999k", "1M"]);
        assert_eq!([0.0, 1e-4, 0.256, 0.9999, 1.0].map(percent), ["0%", "<0.1%", "25.6%", ">99.9%", "100%"]);
        assert_eq!(decimal(-50, 3), "-0.05");
        assert_eq!(date(1_705_104_001_500_000_000), "2024-01-13 00:00:01.5");
    }

    #[test]
    fn a_share_is_none_or_all_within_rounding_only() {
        assert_eq!([-1e-12, 1e-12, 1.0 - 1e-12, 1.0 + 1e-12].map(percent), ["0%", "0%", "100%", "100%"]);
        assert_eq!([1e-6, 1.0 - 1e-6].map(percent), ["<0.1%", ">99.9%"]);
    }

    #[test]
    fn exact_values_keep_their_digits_and_lose_their_noise() {
        assert_eq!(
            [575.5, 1000.4 + 0.4, 0.1 + 0.2, -1200.0, -0.0].map(exact),
            ["575.5", "1,000.8", "0.3", "-1,200", "0"]
        );
        assert_eq!([123_456_789_012.25, 1.25e-9, 1e300].map(exact), ["123,456,789,012.25", "1.25e-9", "1e300"]);
        assert_eq!([2f64.sqrt(), 12_345_678.125, 0.123_456_7].map(legible), ["1.41421", "12,345,678.125", "0.1234567"]);
    }
}
