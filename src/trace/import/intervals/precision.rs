//! How many decimal places of a table's coordinates fit in 64-bit integers.

use crate::input::Decimal;
use crate::trace::model::{Bounds, COORDINATE_LIMIT, MOST_PLACES};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Precision {
    written_places: u32,
    largest: f64,
}

/// The decimal places that fixed-point coordinates have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Places {
    pub time: u32,
    pub offsets: u32,
}

impl Places {
    /// A `time` that has these places, with the `other` ones.
    #[inline]
    pub fn time_in(self, time: i64, other: Self) -> i64 {
        rescaled(time, self.time, other.time)
    }

    #[inline]
    pub fn bounds_in(self, bounds: Bounds, other: Self) -> Bounds {
        Bounds {
            start: self.time_in(bounds.start, other),
            end: self.time_in(bounds.end, other),
            low: rescaled(bounds.low, self.offsets, other.offsets),
            high: rescaled(bounds.high, self.offsets, other.offsets),
        }
    }
}

pub(super) fn approximately(value: Decimal) -> f64 {
    let digits = i64::try_from(value.digits).map_or_else(|_| value.digits as f64, |digits| digits as f64);
    if value.exponent == 0 { digits } else { digits * 10f64.powi(value.exponent) }
}

impl Precision {
    pub fn of<'a>(values: impl Iterator<Item = &'a Decimal>) -> Self {
        let of_one = |value: &Decimal| Self { written_places: value.places(), largest: approximately(*value).abs() };
        values.map(of_one).fold(Self::default(), Self::join)
    }

    pub fn join(self, other: Self) -> Self {
        Self { written_places: self.written_places.max(other.written_places), largest: self.largest.max(other.largest) }
    }

    /// With room for a start plus a duration.
    pub fn places(self) -> u32 {
        let fitting = (COORDINATE_LIMIT as f64 / 2.0 / self.largest).log10().floor();
        self.written_places.min(MOST_PLACES).min(fitting as u32)
    }

    pub fn rounds(self) -> bool {
        self.places() < self.written_places
    }
}

/// What does not fit is left past `COORDINATE_LIMIT`, where the index refuses it.
#[inline]
pub(super) fn fixed(value: Decimal, places: u32) -> i64 {
    let as_written = i64::try_from(value.digits).ok().filter(|_| value.exponent == -(places as i32));
    as_written.or_else(|| value.scaled(places)).unwrap_or(i64::MAX)
}

/// A fixed-point value with another number of places.
#[inline]
fn rescaled(value: i64, from_places: u32, to_places: u32) -> i64 {
    if from_places == to_places {
        return value;
    }
    fixed(Decimal { digits: value.into(), exponent: -(from_places as i32) }, to_places)
}
