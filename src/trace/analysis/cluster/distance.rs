//! Which clusters may join, and their distances, in exact integers.

use crate::trace::model::Bounds;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Metric {
    /// Neighbours that start and end together
    AdjacentFair,
    /// The same, small ones first
    AdjacentBiased,
    /// Any elements that start and end together
    IndependentFair,
    /// The same, small ones first
    IndependentBiased,
}

impl Metric {
    pub(super) fn is_adjacent(self) -> bool {
        matches!(self, Self::AdjacentFair | Self::AdjacentBiased)
    }

    pub fn is_biased(self) -> bool {
        matches!(self, Self::AdjacentBiased | Self::IndependentBiased)
    }
}

pub(super) type Id = u32;

/// What the distance needs to know of a cluster.
///
/// The interval is turned by 45 degrees, which makes `|start - start'| + |end - end'|` the larger of the differences
/// in `sum` and in `length`. Boxes in these coordinates bound that distance tightly. Boxes in (start, end) cannot tell
/// apart the many short intervals within a long one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub sum: i64,
    pub length: i64,
    /// Zero under a fair metric.
    pub area: u128,
}

/// As drawn: with areas of zero, every instant of a trace would be at biased distance zero from every other.
pub(super) fn area(bounds: Bounds) -> u128 {
    let drawn = bounds.drawn();
    drawn.duration() as u128 * drawn.height() as u128
}

impl Shape {
    pub fn of(bounds: Bounds, biased: bool) -> Self {
        Self { sum: bounds.start + bounds.end, length: bounds.duration(), area: if biased { area(bounds) } else { 0 } }
    }

    pub fn merged(self, other: Self) -> Self {
        let start = self.start().min(other.start());
        let end = self.end().max(other.end());
        // Only elements that overlap can add up to more than 2^126.
        Self { sum: start + end, length: end - start, area: self.area.saturating_add(other.area) }
    }

    fn start(self) -> i64 {
        (self.sum - self.length) / 2
    }

    fn end(self) -> i64 {
        (self.sum + self.length) / 2
    }

    #[inline]
    pub fn fair_distance(self, other: Self) -> u64 {
        self.sum.abs_diff(other.sum).max(self.length.abs_diff(other.length))
    }
}

/// A cluster at the time it was alive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Point {
    pub shape: Shape,
    pub id: Id,
}

/// Two clusters, ordered as they would be merged: 192 bits of distance, then the newer id, then the older.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    upper: u128,
    lower: u128,
}

impl Pair {
    /// Before every real pair.
    pub const FIRST: Self = Self { upper: 0, lower: 0 };
    /// After every real pair.
    pub const NEVER: Self = Self { upper: u128::MAX, lower: u128::MAX };

    #[inline]
    pub fn of(newer: &Point, older: &Point) -> Self {
        let fair = u128::from(newer.shape.fair_distance(older.shape));
        let weight = newer.shape.area.saturating_add(older.shape.area).max(1);
        let low = fair * u128::from(weight as u64);
        let ids = u128::from(newer.id) << 32 | u128::from(older.id);
        Self { upper: fair * (weight >> 64) + (low >> 64), lower: low << 64 | ids }
    }

    /// At distance zero.
    pub fn identical(newer: Id, older: Id) -> Self {
        Self { upper: 0, lower: u128::from(newer) << 32 | u128::from(older) }
    }

    pub fn newer(self) -> Id {
        (self.lower >> 32) as Id
    }

    pub fn older(self) -> Id {
        self.lower as Id
    }

    /// The fair distance, times the sum of the areas under a biased metric.
    pub fn distance(self) -> f64 {
        self.upper as f64 * 2f64.powi(64) + (self.lower >> 64) as u64 as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::model::COORDINATE_LIMIT as FAR;

    #[test]
    fn the_largest_distances_still_differ_by_their_last_unit() {
        let point = |id, start, end, high| Point { shape: Shape::of(Bounds { start, end, low: -FAR, high }, true), id };
        let whole = point(2, -FAR, FAR, FAR);
        let taller = point(0, FAR - 1, FAR, FAR);
        let shorter = point(1, FAR - 1, FAR, FAR - 1);
        assert!(Pair::of(&whole, &shorter) < Pair::of(&whole, &taller));
        assert_eq!(Pair::of(&whole, &taller).distance(), 2f64.powi(63 + 126));
    }
}
