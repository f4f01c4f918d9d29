//! A rectangle in a trace's time and offsets.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

/// No coordinate lies further from zero, so that the difference of any two fits in an `i64`.
pub(crate) const COORDINATE_LIMIT: i64 = (1 << 62) - 2;

/// A time interval times an offset interval, both half open.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub start: i64,
    pub end: i64,
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    /// The union of nothing.
    pub const NOTHING: Self = Self { start: i64::MAX, end: i64::MIN, low: i64::MAX, high: i64::MIN };

    pub fn duration(self) -> i64 {
        self.end - self.start
    }

    pub fn height(self) -> i64 {
        self.high - self.low
    }

    #[inline]
    pub fn area(self) -> f64 {
        self.duration() as f64 * self.height() as f64
    }

    /// A side of zero length is drawn one unit long.
    #[inline]
    pub fn drawn(self) -> Self {
        Self { end: self.end.max(self.start + 1), high: self.high.max(self.low + 1), ..self }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// Of two that overlap.
    pub fn intersection(self, other: Self) -> Self {
        Self {
            start: self.start.max(other.start),
            end: self.end.min(other.end),
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        }
    }

    /// Whether the two share some area.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        (self.start < other.end) & (other.start < self.end) & (self.low < other.high) & (other.low < self.high)
    }

    /// Ordered, and within `COORDINATE_LIMIT`.
    pub fn is_valid(self) -> bool {
        let fits = |from: i64, to: i64| -COORDINATE_LIMIT <= from && from <= to && to <= COORDINATE_LIMIT;
        fits(self.start, self.end) && fits(self.low, self.high)
    }
}
