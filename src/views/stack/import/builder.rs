//! Collects values that come in any order into layers over common times.

use crate::error::Result;
use crate::input::{Limit, Strings, warning_of};
use crate::views::stack::model::{Layers, Moment, Quantity, Scale, TimeAxis};
use rustc_hash::FxHashMap;

/// Every layer is kept at every point, so a long table can stand for far more than it holds.
const VALUES: Limit =
    Limit::new(50_000_000, "layers times points", "Round the times, or merge small layers.").lower_for_fuzzing();

#[derive(Default)]
pub(super) struct LayersBuilder {
    names: Strings,
    points: FxHashMap<Moment, usize>,
    /// By layer, then by point in order of first appearance. NaN where nothing was given.
    values: Vec<Vec<f64>>,
    repeats: u64,
    first_repeat_line: Option<u64>,
}

impl LayersBuilder {
    pub fn layer(&mut self, name: &str) -> usize {
        let layer = self.names.intern(name) as usize;
        self.values.resize_with(self.names.len(), Vec::new);
        layer
    }

    pub fn point(&mut self, moment: Moment) -> Result<usize> {
        let next = self.points.len();
        let point = *self.points.entry(moment).or_insert(next);
        VALUES.check(self.points.len() * self.values.len())?;
        Ok(point)
    }

    pub fn add(&mut self, layer: usize, point: usize, value: f64, line: impl FnOnce() -> u64) {
        let values = &mut self.values[layer];
        if values.len() <= point {
            values.resize(point + 1, f64::NAN);
        }
        if !values[point].is_nan() {
            self.repeats += 1;
            self.first_repeat_line.get_or_insert_with(line);
        }
        values[point] = values[point].max(0.0) + value;
    }

    pub fn finish(
        self,
        scale: Scale,
        time_name: String,
        quantity: Quantity,
        warnings: &mut Vec<String>,
    ) -> Result<Layers> {
        let mut points: Vec<(Moment, usize)> = self.points.into_iter().collect();
        points.sort_unstable();
        let mut values = Vec::with_capacity(points.len() * self.values.len());
        let mut missing = 0;
        for layer in self.values {
            for &(_, point) in &points {
                let value = layer.get(point).copied().filter(|value| !value.is_nan());
                missing += u64::from(value.is_none());
                values.push(value.unwrap_or(0.0));
            }
        }
        warnings.extend(warning_of(missing, "missing values taken as 0"));
        if let Some(line) = self.first_repeat_line {
            let what = format!(
                "values added to another of the same layer and time, first on line {line} (a fuller date keeps them apart)"
            );
            warnings.extend(warning_of(self.repeats, &what));
        }
        let time = TimeAxis::new(scale, time_name, points.into_iter().map(|(moment, _)| moment).collect());
        Layers::new(self.names.iter().map(str::to_owned).collect(), values, time, quantity)
    }
}
