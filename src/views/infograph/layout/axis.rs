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

impl Stretch {
    /// The part of it that lies at `positions`, if any does.
    pub fn within(&self, positions: &RangeInclusive<f32>) -> Option<Self> {
        let Some(values) = &self.values else { return positions.contains(&self.start).then(|| self.clone()) };
        let steps = [positions.start(), positions.end()].map(|end| (end - self.start) / self.step);
        let first = (steps[0].min(steps[1]).ceil() as i64).max(0);
        let last = (steps[0].max(steps[1]).floor() as i64).min(values.end() - values.start());
        let values = Some(values.start() + first..=values.start() + last);
        (first <= last).then(|| Self { start: self.start + first as f32 * self.step, values, ..self.clone() })
    }
}
