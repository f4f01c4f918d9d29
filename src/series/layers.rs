//! Named series over common points in time.

use super::TimeAxis;
use crate::axis_range::AxisRange;
use crate::error::{Error, Result};
use crate::format;
use crate::input::unit_text;

/// Named series, none negative, over the same points in time.
#[derive(Debug, Clone)]
pub(crate) struct Layers {
    pub names: Vec<String>,
    /// Layer after layer.
    pub(super) values: Vec<f64>,
    pub time: TimeAxis,
    pub quantity: Quantity,
    /// Each layer's values, summed.
    pub sizes: Vec<f64>,
    /// The layer that holds what `--top` left out.
    pub rest: Option<usize>,
}

/// What the values measure.
#[derive(Debug, Clone, Default)]
pub(crate) struct Quantity {
    pub name: String,
    pub in_bytes: bool,
}

impl Quantity {
    pub fn text(&self, value: f64) -> String {
        if self.in_bytes { format::bytes(value) } else { format::legible(value) }
    }
}

impl Layers {
    pub fn new(names: Vec<String>, values: Vec<f64>, time: TimeAxis, quantity: Quantity) -> Result<Self> {
        if time.len() < 2 {
            let cause =
                format!("there is {} to stack", if time.len() == 0 { "nothing" } else { "only one point in time" });
            return Err(Error::new(cause).remedy("A stack needs values at two times or more."));
        }
        let sizes: Vec<f64> = values.chunks(time.len()).map(|layer| layer.iter().sum()).collect();
        if sizes.iter().all(|&size| size == 0.0) {
            return Err(
                Error::new("there is nothing to draw: every value is zero").remedy("Check the data and --time.")
            );
        }
        Ok(Self { names, values, time, quantity, sizes, rest: None })
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn layer(&self, layer: usize) -> &[f64] {
        &self.values[layer * self.time.len()..][..self.time.len()]
    }

    /// The largest first; equal ones in input order.
    pub fn by_size(&self) -> Vec<usize> {
        let mut layers: Vec<usize> = (0..self.len()).collect();
        crate::sort::by_float(&mut layers, |&layer| -self.sizes[layer]);
        layers
    }

    /// The first point at which a layer is thickest.
    pub fn peak(&self, layer: usize) -> usize {
        let values = self.layer(layer);
        (0..values.len()).min_by(|&a, &b| values[b].total_cmp(&values[a])).unwrap_or(0)
    }

    /// A sentence with a layer's share of all, and its peak.
    pub fn describe(&self, layer: usize) -> String {
        let share = format::percent(self.sizes[layer] / self.sizes.iter().sum::<f64>());
        let peak = self.peak(layer);
        let with_unit = |number: String, header: &str| match unit_text(header) {
            Some(unit) if number.ends_with(|c: char| c.is_ascii_digit()) => format!("{number} {unit}"),
            _ => number,
        };
        let most = with_unit(self.quantity.text(self.layer(layer)[peak]), &self.quantity.name);
        let when = with_unit(self.time.text(peak), &self.time.name);
        format!("{} makes up {share} of all, and peaks at {when} with {most}", self.names[layer])
    }

    /// The sum of `layers` at each point.
    pub fn totals(&self, layers: impl IntoIterator<Item = usize>) -> Vec<f64> {
        let mut totals = vec![0.0; self.time.len()];
        for layer in layers {
            totals.iter_mut().zip(self.layer(layer)).for_each(|(total, value)| *total += value);
        }
        totals
    }

    pub fn cropped(&self, range: AxisRange) -> Result<Self> {
        let (points, time) = self.time.cropped(range)?;
        let values = (0..self.len()).flat_map(|layer| &self.layer(layer)[points.clone()]).copied().collect();
        Self::new(self.names.clone(), values, time, self.quantity.clone())
    }

    /// The `count` largest layers in input order, then the rest as one. None if that leaves nothing out.
    pub fn top(&self, count: usize) -> Option<Self> {
        let mut kept = self.by_size();
        let rest = kept.split_off(Some(count).filter(|&count| count < self.len())?);
        kept.sort_unstable();
        let mut names: Vec<String> = kept.iter().map(|&layer| self.names[layer].clone()).collect();
        let mut rest_name = format::counted(rest.len() as u64, "other");
        while names.contains(&rest_name) {
            rest_name.push('*');
        }
        names.push(rest_name);
        let values = kept.iter().flat_map(|&layer| self.layer(layer)).copied().chain(self.totals(rest)).collect();
        let top = Self::new(names, values, self.time.clone(), self.quantity.clone()).ok()?;
        Some(Self { rest: Some(count), ..top })
    }
}

#[cfg(test)]
impl Layers {
    pub fn of(layers: &[impl AsRef<[f64]>]) -> Self {
        let moments = (0..layers[0].as_ref().len() as i64).map(crate::axis_range::Moment::whole).collect();
        let names = (0..layers.len()).map(|layer| format!("layer {layer}")).collect();
        let values = layers.iter().flat_map(AsRef::as_ref).copied().collect();
        let time = TimeAxis::new(super::Scale::Numbers, String::new(), moments);
        Self::new(names, values, time, Quantity::default()).unwrap()
    }

    /// Bursts of whole numbers, with stretches of nothing around them.
    pub fn random(seed: u64, layers: usize, points: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut layer = || {
            let start = random.usize(..points);
            let length = random.usize(1..points);
            let height = random.u32(2..200);
            let value = |point| if (start..start + length).contains(&point) { random.u32(1..height) } else { 0 };
            (0..points).map(value).map(f64::from).collect::<Vec<_>>()
        };
        Self::of(&(0..layers).map(|_| layer()).collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn top_keeps_the_largest_and_the_total() {
        let layers = Layers::of(&[[1.0, 0.0], [5.0, 5.0], [0.0, 2.0], [9.0, 9.0]]);
        let top = layers.top(2).unwrap();
        assert_eq!(top.names, ["layer 1", "layer 3", "2 others"]);
        assert_eq!(top.totals(0..3), layers.totals(0..4));
        assert!(layers.top(4).is_none());
    }

    #[test]
    fn a_layer_is_described_by_its_share_and_its_first_peak() {
        let layers = Layers::of(&[[1.0, 4.0, 4.0], [1.0, 1.0, 1.0]]);
        assert_eq!(layers.describe(0), "layer 0 makes up 75% of all, and peaks at 1 with 4");
    }
}
