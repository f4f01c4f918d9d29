//! Layers in one order on one baseline: all that drawing them needs.

use super::colors;
use crate::series::Layers;
use crate::views::Interval;
use egui::Color32;
use serde::{Deserialize, Serialize};

/// The room left over the highest point, as a share of the stack's height.
const HEADROOM: f64 = 0.03;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Baseline {
    /// A level floor
    Zero,
    /// Shares of the total at each time
    #[value(alias = "normalized")]
    #[serde(alias = "normalized")]
    Normalised,
    /// A floor that bends so that the layers slope least
    Stream,
}

impl Baseline {
    /// What each point's values are multiplied by.
    pub fn scale(self, totals: &[f64]) -> Vec<f64> {
        let factor = |&total: &f64| if self == Self::Normalised && total.is_normal() { 1.0 / total } else { 1.0 };
        totals.iter().map(factor).collect()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Arrangement {
    /// The shown layers, bottom first.
    pub order: Vec<usize>,
    /// For every layer, shown or not.
    pub colors: Vec<Color32>,
    pub baseline: Baseline,
    /// How hard this order is to read.
    pub cost: f64,
    /// At each point: the sum of the shown layers, what their values are multiplied by, and where the lowest starts.
    pub totals: Vec<f64>,
    pub scale: Vec<f64>,
    pub floor: Vec<f64>,
    /// The vertical axis from end to end.
    pub extent: Interval,
    /// For every layer, its greatest thickness as a share of that axis.
    pub thickest: Vec<f64>,
}

impl Arrangement {
    pub fn new(layers: &Layers, order: Vec<usize>, baseline: Baseline, cost: f64) -> Self {
        let totals = layers.totals(order.iter().copied());
        let scale = baseline.scale(&totals);
        let floor =
            if baseline == Baseline::Stream { stream_floor(layers, &order, &totals) } else { vec![0.0; totals.len()] };
        let highest = floor.iter().zip(&totals).map(|(floor, total)| floor + total).fold(0.0, f64::max);
        let highest = if highest.is_normal() { highest } else { 1.0 };
        let extent = match baseline {
            Baseline::Zero => Interval { from: 0.0, to: highest * (1.0 + HEADROOM) },
            Baseline::Normalised => Interval { from: 0.0, to: 1.0 },
            Baseline::Stream => Interval { from: -highest * HEADROOM, to: highest * (1.0 + HEADROOM) },
        };
        let peak =
            |layer| layers.layer(layer).iter().zip(&scale).map(|(value, scale)| value * scale).fold(0.0, f64::max);
        let thickest = (0..layers.len()).map(|layer| peak(layer) / extent.length()).collect();
        let colors = colors::assign(layers, &order, &totals);
        Self { colors, order, baseline, cost, totals, scale, floor, extent, thickest }
    }
}

/// Byron and Wattenberg's baseline, which makes the slopes of the layers' middles, weighted by thickness, least.
/// Its lowest point is 0.
fn stream_floor(layers: &Layers, order: &[usize], totals: &[f64]) -> Vec<f64> {
    let mut rise_below = vec![0.0; totals.len()];
    let mut pull = vec![0.0; totals.len()];
    for &layer in order {
        for (step, [before, after]) in layers.layer(layer).array_windows().enumerate() {
            pull[step] += (rise_below[step] + (after - before) / 2.0) * (before + after);
            rise_below[step] += after - before;
        }
    }
    let mut floor = vec![0.0];
    for (step, [before, after]) in totals.array_windows().enumerate() {
        floor.push(floor[step] - if before + after > 0.0 { pull[step] / (before + after) } else { 0.0 });
    }
    let lowest = floor.iter().copied().fold(0.0, f64::min);
    floor.iter().map(|height| height - lowest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_stream_keeps_its_middle_level() {
        let stream = Arrangement::new(&Layers::of(&[[2.0, 8.0, 0.0, 4.0]]), vec![0], Baseline::Stream, 0.0);
        assert_eq!(stream.floor, [3.0, 0.0, 4.0, 2.0]);
    }

    #[test]
    fn shares_are_of_the_shown_layers() {
        let layers = Layers::of(&[[1.0, 0.0], [3.0, 0.0], [9.0, 9.0]]);
        assert_eq!(Arrangement::new(&layers, vec![1, 0], Baseline::Normalised, 0.0).scale, [0.25, 1.0]);
    }
}
