//! What an axis measures, and where its values lie.

use std::ops::RangeInclusive;

#[derive(Debug, Clone, Default)]
pub(crate) struct Axis {
    pub title: String,
    pub stretches: Vec<Stretch>,
}

/// A run of index values along an axis, or a block that has no index there.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub start: f32,
    pub step: f32,
    pub values: Option<RangeInclusive<i64>>,
    /// Of its block, where blocks lie side by side.
    pub label: String,
}
