//! Collects values that come in any order into layers over common times.

use crate::axis_range::Moment;
use crate::error::Result;
use crate::input::{Limit, Strings, warning_of};
use crate::series::{Layers, Quantity, Scale, TimeAxis};
use crate::sort;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Every layer is kept at every point, so a long table can stand for far more than it holds.
const VALUES: Limit =
    Limit::new(50_000_000, "layers times points", "Round the times, or merge small layers.").lower_for_fuzzing();

#[derive(Default)]
pub(super) struct LayersBuilder {
    /// Points are numbered in order of first appearance.
    pub layers: Sums,
    points: FxHashMap<Moment, usize>,
    /// Values that were added to another of the same layer and time.
    pub repeats: u64,
    pub first_repeat_line: Option<u64>,
}

impl LayersBuilder {
    pub fn point(&mut self, moment: Moment) -> Result<usize> {
        let next = self.points.len();
        let point = *self.points.entry(moment).or_insert(next);
        VALUES.check(self.points.len() * self.layers.len())?;
        Ok(point)
    }

    pub fn add(&mut self, layer: usize, point: usize, value: f64, line: impl FnOnce() -> u64) {
        if self.layers.get(layer, point).is_some() {
            self.repeats += 1;
            self.first_repeat_line.get_or_insert_with(line);
        }
        self.layers.add(layer, point, value);
    }

    /// `left_out` are layers, in rising order.
    pub fn finish(
        self,
        left_out: &[usize],
        scale: Scale,
        time_name: String,
        quantity: Quantity,
        warnings: &mut Vec<String>,
    ) -> Result<Layers> {
        VALUES.check(self.points.len() * self.layers.len())?;
        let mut points: Vec<(Moment, usize)> = self.points.into_iter().collect();
        sort::by(&mut points, Ord::cmp);
        let kept: Vec<usize> = (0..self.layers.len()).filter(|layer| left_out.binary_search(layer).is_err()).collect();
        let mut values = Vec::with_capacity(points.len() * kept.len());
        let mut missing = 0;
        for &layer in &kept {
            for &(_, point) in &points {
                let value = self.layers.get(layer, point);
                missing += u64::from(value.is_none());
                values.push(value.unwrap_or(0.0));
            }
        }
        warnings.extend(warning_of(missing, "missing values taken as 0"));
        let time = TimeAxis::new(scale, time_name, points.into_iter().map(|(moment, _)| moment).collect());
        Layers::new(kept.iter().map(|&layer| self.layers.name(layer).to_owned()).collect(), values, time, quantity)
    }
}

/// What the readers of tables and of traces both make.
pub(crate) struct Loaded {
    pub layers: Arc<Layers>,
    /// What names the layers, and what else could.
    pub by: Option<String>,
    pub attributes: Vec<String>,
    /// For a heap: the true peak of the whole recording. The layers hold only the mean of each step.
    pub peak_bytes: Option<u64>,
    pub warnings: Vec<String>,
}

/// Values summed by a name and a point in time.
#[derive(Default)]
pub(super) struct Sums {
    names: Strings,
    /// By member, then by point. NaN, or past the end, where nothing was given.
    values: Vec<Vec<f64>>,
}

impl Sums {
    /// The number of the member with this name, which is added if it is new.
    pub fn member(&mut self, name: &str) -> usize {
        let member = self.names.intern(name) as usize;
        self.values.resize_with(self.names.len(), Vec::new);
        member
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn name(&self, member: usize) -> &str {
        self.names.get(member as u32)
    }

    pub fn points(&self) -> usize {
        self.values.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn get(&self, member: usize, point: usize) -> Option<f64> {
        self.values[member].get(point).copied().filter(|value| !value.is_nan())
    }

    pub fn add(&mut self, member: usize, point: usize, value: f64) {
        let sum = self.get(member, point).unwrap_or(0.0) + value;
        let values = &mut self.values[member];
        if values.len() <= point {
            values.resize(point + 1, f64::NAN);
        }
        values[point] = sum;
    }
}
