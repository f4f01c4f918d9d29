//! A stretch of time or of addresses, exact at any zoom. Every flag and selection that names one uses this type.
//!
//! An `f64` steps by 256 ns at today's epoch time, so the ends are 128-bit fixed point, and an origin is subtracted in
//! integers before anything becomes a float.

use crate::input::Decimal;
use crate::trace::model::COORDINATE_LIMIT;
use std::ops::RangeInclusive;
use std::{fmt, str::FromStr};

const PLACES: u32 = 18;
const ONE: i128 = 10i128.pow(PLACES);
const LARGEST: i128 = 10i128.pow(19) * ONE;

/// A point on an axis, in the user's own units, times 10^18.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Moment(pub i128);

/// The length of one stored unit on an axis whose numbers have `places` decimals.
pub(crate) fn unit(places: u32) -> i128 {
    10i128.pow(PLACES - places)
}

/// The nearest coordinate that a trace can hold.
pub(crate) fn storable(coordinate: i128) -> i64 {
    coordinate.clamp((-COORDINATE_LIMIT).into(), COORDINATE_LIMIT.into()) as i64
}

impl Moment {
    pub fn whole(value: i64) -> Self {
        Self(i128::from(value) * ONE)
    }

    /// From a trace's stored coordinate.
    pub fn stored(coordinate: i64, places: u32) -> Self {
        Self(i128::from(coordinate) * unit(places))
    }

    /// None past the limit of 10^19.
    pub fn exact(Decimal { digits, exponent }: Decimal) -> Option<Self> {
        let shift = exponent + PLACES as i32;
        let power = 10i128.checked_pow(shift.unsigned_abs());
        let value = if shift >= 0 { digits.checked_mul(power?)? } else { power.map_or(0, |power| digits / power) };
        (value.abs() <= LARGEST).then_some(Self(value))
    }

    /// A number, or a date, which stands for its nanoseconds since 1970.
    pub fn parse(text: &str) -> Option<Self> {
        Decimal::parse(text.as_bytes()).and_then(Self::exact).or_else(|| {
            let in_utc = || jiff::tz::Offset::UTC.to_timestamp(text.parse().ok()?).ok();
            let instant = text.parse::<jiff::Timestamp>().ok().or_else(in_utc)?;
            instant.as_nanosecond().try_into().ok().map(Self::whole)
        })
    }

    pub fn has_fraction(self) -> bool {
        self.0 % ONE != 0
    }

    pub fn rounded(self) -> i64 {
        (self.0 + ONE / 2).div_euclid(ONE).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    pub fn since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / ONE as f64
    }
}

/// Written `A..B`, with A before B.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct AxisRange {
    pub from: Moment,
    pub to: Moment,
}

impl AxisRange {
    /// From stored coordinates, with `from` below `to`.
    pub fn over(from: i64, to: i64, places: u32) -> Self {
        Self { from: Moment::stored(from, places), to: Moment::stored(to, places) }
    }

    /// The stored coordinates that lie inside.
    pub fn coordinates(self, places: u32) -> RangeInclusive<i64> {
        let [from, to] = [self.from.0 + unit(places) - 1, self.to.0].map(|end| storable(end.div_euclid(unit(places))));
        from..=to
    }

    /// The half-open stored coordinates that it touches.
    pub fn touched(self, places: u32) -> [i64; 2] {
        [self.from.0, self.to.0 + unit(places) - 1].map(|end| storable(end.div_euclid(unit(places))))
    }

    /// In the fixed point of its ends.
    pub fn length(self) -> f64 {
        (self.to.0 - self.from.0) as f64
    }

    /// The moment at `fraction` of the way.
    pub fn at(self, fraction: f64) -> Moment {
        Moment(self.from.0 + (self.length() * fraction) as i128)
    }

    pub fn fraction(self, moment: Moment) -> f64 {
        (moment.0 - self.from.0) as f64 / self.length()
    }
}

impl FromStr for AxisRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let ends =
            text.split_once("..").and_then(|(from, to)| Moment::parse(from.trim()).zip(Moment::parse(to.trim())));
        let range = ends.map(|(from, to)| Self { from, to }).filter(|range| range.from < range.to);
        range.ok_or("write a range as A..B, with A before B, in numbers or in dates such as 2024-01-13")
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let size = self.0.abs();
        let fraction = format!(".{:018}", size % ONE);
        write!(f, "{sign}{}{}", size / ONE, fraction.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Display for AxisRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.from, self.to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_keep_every_digit_and_take_dates() {
        for text in ["-0.5..100", "-0.25..1712195495519689047.5", "1760000000123456789.25..1760000000123456790"] {
            assert_eq!(text.parse::<AxisRange>().unwrap().to_string(), text);
        }
        let days: AxisRange = "2024-01-13..2024-01-13T01:00:00+00:30".parse().unwrap();
        assert_eq!(days.to_string(), "1705104000000000000..1705105800000000000");
        assert!(["2..1", "5..5", "5", "a..b", "0..1e30"].iter().all(|text| text.parse::<AxisRange>().is_err()));
    }
}
