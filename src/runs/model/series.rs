//! A measure for every step, which a chart can sum over any range without reading every value.

use std::ops::Range;
use std::sync::OnceLock;

const BLOCK: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct StepSeries {
    values: Vec<f32>,
    /// How many steps share each value.
    stride: usize,
    blocks: OnceLock<Vec<SeriesSummary>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SeriesSummary {
    sum: f64,
    count: u32,
    pub least: f32,
    pub peak: f32,
}

impl SeriesSummary {
    fn of(values: &[f32]) -> Self {
        let sum = values.iter().map(|&value| f64::from(value)).sum();
        let (least, peak) =
            values.iter().fold((f32::MAX, 0.0f32), |(low, high), &value| (low.min(value), high.max(value)));
        Self { sum, count: values.len() as u32, least, peak }
    }

    pub fn and(self, other: &Self) -> Self {
        Self {
            sum: self.sum + other.sum,
            count: self.count + other.count,
            least: self.least.min(other.least),
            peak: self.peak.max(other.peak),
        }
    }

    pub fn mean(self) -> f64 {
        self.sum / f64::from(self.count.max(1))
    }
}

impl StepSeries {
    pub fn new(values: Vec<f32>, stride: usize) -> Self {
        Self { values, stride, blocks: OnceLock::new() }
    }

    pub fn at(&self, step: usize) -> f32 {
        self.values.get(step / self.stride).copied().unwrap_or(0.0)
    }

    pub fn total(&self, steps: Range<usize>) -> f64 {
        let steps_held = steps.end.min(self.values.len() * self.stride).saturating_sub(steps.start);
        self.over(steps).mean() * steps_held as f64
    }

    pub fn over(&self, steps: Range<usize>) -> SeriesSummary {
        let end = steps.end.div_ceil(self.stride).min(self.values.len());
        let start = (steps.start / self.stride).min(end);
        let whole = start.div_ceil(BLOCK)..end / BLOCK;
        if whole.is_empty() {
            return SeriesSummary::of(&self.values[start..end]);
        }
        let blocks = self.blocks.get_or_init(|| self.values.chunks(BLOCK).map(SeriesSummary::of).collect());
        let before = SeriesSummary::of(&self.values[start..whole.start * BLOCK]);
        let after = SeriesSummary::of(&self.values[whole.end * BLOCK..end]);
        blocks[whole].iter().fold(before.and(&after), SeriesSummary::and)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_give_what_a_plain_sum_gives() {
        let values: Vec<f32> = (0..1000).map(|step| (step * 37 % 101) as f32).collect();
        let series = StepSeries::new(values.clone(), 1);
        for range in [0..1000, 3..60, 63..129, 64..128, 500..500, 70..999] {
            assert_eq!(series.over(range.clone()), SeriesSummary::of(&values[range]));
        }
    }
}
