//! Rows of a table of intervals, in parts that any core can prepare.

use super::cells::CellColumn;
use crate::input::Decimal;
use crate::input::roles::{End, IntervalRoles};
use crate::trace::build::Record;
use crate::trace::model::{Bounds, COORDINATE_LIMIT, MOST_PLACES};

/// A run of rows, column by column.
#[derive(Default)]
pub(super) struct DecimalRows {
    pub starts: Vec<Decimal>,
    /// Or durations.
    pub ends: Vec<Decimal>,
    /// The rows that have no end, and so far no length.
    pub unfinished: Vec<usize>,
    /// Empty, like `highs`, in a table without offsets.
    pub lows: Vec<Decimal>,
    pub highs: Vec<Decimal>,
    pub attributes: Vec<CellColumn>,
}

/// Rows in fixed point.
pub(super) struct Intervals {
    pub records: Vec<Record>,
    pub unfinished: Vec<usize>,
    pub time: Precision,
    pub offsets: Precision,
    pub attributes: Vec<CellColumn>,
}

impl DecimalRows {
    pub fn new(roles: &IntervalRoles) -> Self {
        let attributes = (0..roles.attributes.len()).map(|at| CellColumn::new(roles.lane == Some(at))).collect();
        Self { attributes, ..Self::default() }
    }

    pub fn into_intervals(self, roles: &IntervalRoles) -> Intervals {
        let time = Precision::of(self.starts.iter().chain(&self.ends));
        let offsets = Precision::of(self.lows.iter().chain(&self.highs));
        let time_places = time.places();
        let offset_places = offsets.places();
        let record = |(row, (&start, &end)): (usize, (&Decimal, &Decimal))| {
            let (start, end) = (fixed(start, time_places), fixed(end, time_places));
            let end = if matches!(roles.end, End::Duration(_)) { start.saturating_add(end) } else { end };
            let [low, high] =
                [&self.lows, &self.highs].map(|column| column.get(row).map_or(0, |&at| fixed(at, offset_places)));
            Record { bounds: Bounds { start, end, low, high }, row: row as u64 }
        };
        let records = self.starts.iter().zip(&self.ends).enumerate().map(record).collect();
        Intervals { records, unfinished: self.unfinished, time, offsets, attributes: self.attributes }
    }
}

impl Intervals {
    pub fn new(roles: &IntervalRoles) -> Self {
        DecimalRows::new(roles).into_intervals(roles)
    }

    pub fn append(&mut self, mut later: Self) {
        let time = self.time.join(later.time);
        let offsets = self.offsets.join(later.offsets);
        let before = self.records.len() as u64;
        self.rescale(time, offsets);
        later.rescale(time, offsets);
        self.records.extend(later.records.iter().map(|record| Record { row: record.row + before, ..*record }));
        self.unfinished.extend(later.unfinished.iter().map(|row| row + before as usize));
        self.attributes.iter_mut().zip(later.attributes).for_each(|(cells, more)| cells.append(more));
    }

    pub fn places(&self) -> Places {
        Places { time: self.time.places(), offsets: self.offsets.places() }
    }

    fn rescale(&mut self, time: Precision, offsets: Precision) {
        let before = self.places();
        self.time = time;
        self.offsets = offsets;
        let after = self.places();
        if before != after {
            self.records.iter_mut().for_each(|record| record.bounds = before.bounds_in(record.bounds, after));
        }
    }
}

/// How many decimal places of a table's coordinates fit in 64-bit integers.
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
fn fixed(value: Decimal, places: u32) -> i64 {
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
