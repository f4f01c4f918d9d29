//! How hard a layer is to read, given what lies under it.
//!
//! Slopes and bends add up as layers do, so what lies under a layer is kept as their sums and never differenced
//! again. Most layers are empty most of the time, and each is visited only over its own stretch.

use crate::series::Layers;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Criteria {
    pub flatness: f64,
    pub straightness: f64,
    pub continuity: f64,
    pub significance: f64,
    /// The weights of a layer's bottom, middle and top lines.
    pub lines: [f64; 3],
}

#[derive(Clone, Copy, PartialEq)]
enum Criterion {
    Flatness,
    Straightness,
    Continuity,
}

/// One criterion's view of one layer, over the layer's stretch.
struct Term {
    /// The layer's own slope or bend at each point.
    shape: Vec<f64>,
    weights: Vec<f64>,
}

struct Layer {
    stretch: Range<usize>,
    terms: Vec<Term>,
}

pub(crate) struct Costs {
    /// Those that matter, and how much.
    criteria: Vec<(Criterion, f64)>,
    lines: [f64; 3],
    layers: Vec<Layer>,
    points: usize,
}

/// The summed shapes of the layers stacked so far, criterion after criterion.
#[derive(Clone)]
pub(super) struct LayersBelow(Vec<f64>);

impl Criterion {
    /// The shape and its weight at each point; nothing where a point lacks the neighbours that it takes.
    fn terms(self, values: &[f64], weigh: impl Fn(f64) -> f64) -> (Vec<f64>, Vec<f64>) {
        let at = |point: usize| match (self, point.checked_sub(1).map(|before| &values[before..])) {
            (Self::Flatness, Some(&[before, here, ..])) => (here - before, weigh(here + before)),
            (Self::Straightness, Some(&[before, here, after, ..])) => (after - 2.0 * here + before, weigh(here)),
            (Self::Continuity, Some(&[before, here, ..])) if here + before > 0.0 => {
                (here - before, ((2.0 / (here + before)).powi(2) * weigh(here + before)).min(f64::MAX))
            }
            _ => (0.0, 0.0),
        };
        (0..values.len()).map(at).unzip()
    }
}

impl Costs {
    /// The costs of `members`, which are numbered from 0 here. Each point's values are multiplied by its `scale`.
    pub fn new(layers: &Layers, members: &[usize], scale: &[f64], wanted: Criteria) -> Self {
        let scaled = |layer: usize| layers.layer(layer).iter().zip(scale).map(|(value, scale)| value * scale);
        let all = || members.iter().flat_map(|&layer| scaled(layer));
        // Relative to the largest value, so that no power overflows.
        let largest = all().fold(f64::MIN_POSITIVE, f64::max);
        let power = |value: f64| match wanted.significance {
            1.0 => value / largest,
            significance => (value / largest).powf(significance),
        };
        let whole = all().map(power).sum::<f64>().max(f64::MIN_POSITIVE);

        let mut criteria = vec![
            (Criterion::Flatness, wanted.flatness),
            (Criterion::Straightness, wanted.straightness),
            (Criterion::Continuity, wanted.continuity),
        ];
        criteria.retain(|&(_, share)| share > 0.0);
        let layer = |&layer: &usize| {
            let values: Vec<f64> = scaled(layer).collect();
            let terms = criteria.iter().map(|(criterion, _)| criterion.terms(&values, |value| power(value) / whole));
            Layer::trimmed(&terms.collect::<Vec<_>>(), values.len())
        };
        let lines = wanted.lines.map(|line| line / wanted.lines.iter().sum::<f64>());
        Self { layers: members.iter().map(layer).collect(), criteria, lines, points: scale.len() }
    }

    pub fn len(&self) -> usize {
        self.layers.len()
    }

    /// The cost of the whole chart, bottom layer first.
    pub fn chart(&self, order: &[usize]) -> f64 {
        self.layer_costs(order).iter().sum()
    }

    /// The cost of each layer where it lies.
    pub(super) fn layer_costs(&self, order: &[usize]) -> Vec<f64> {
        let mut below = self.nothing_below();
        let stack = |&layer: &usize| {
            let cost = self.cost_on(&below, layer);
            self.add_layer(&mut below, layer);
            cost
        };
        order.iter().map(stack).collect()
    }

    pub(super) fn nothing_below(&self) -> LayersBelow {
        LayersBelow(vec![0.0; self.criteria.len() * self.points])
    }

    pub(super) fn add_layer(&self, below: &mut LayersBelow, layer: usize) {
        let Layer { stretch, terms } = &self.layers[layer];
        for (term, sums) in terms.iter().zip(below.0.chunks_exact_mut(self.points)) {
            sums[stretch.clone()].iter_mut().zip(&term.shape).for_each(|(sum, shape)| *sum += shape);
        }
    }

    pub(super) fn cost_on(&self, below: &LayersBelow, layer: usize) -> f64 {
        let Layer { stretch, terms } = &self.layers[layer];
        let [bottom, middle, top] = self.lines;
        let mut cost = 1.0;
        for ((&(criterion, share), term), sums) in
            self.criteria.iter().zip(terms).zip(below.0.chunks_exact(self.points))
        {
            let under = &sums[stretch.clone()];
            let measure = if criterion == Criterion::Continuity {
                term.sum(under, |g, f| bottom * g * g + middle * (g + 0.5 * f).powi(2) + top * (g + f).powi(2))
            } else if middle == 0.0 && bottom == top {
                top * term.sum(under, |g, f| g.abs() + (g + f).abs())
            } else {
                term.sum(under, |g, f| bottom * g.abs() + middle * (g + 0.5 * f).abs() + top * (g + f).abs())
            };
            cost *= 1.0 - share + share * measure;
        }
        cost
    }

    /// Whether either layer can change the other's cost.
    pub(super) fn overlap(&self, one: usize, other: usize) -> bool {
        let one = &self.layers[one].stretch;
        let other = &self.layers[other].stretch;
        one.start < other.end && other.start < one.end
    }

    /// A measure of the time that `cost_on` takes, the same on every machine.
    pub(super) fn effort(&self, layer: usize) -> u64 {
        const OVERHEAD: usize = 16;
        ((self.layers[layer].stretch.len() + OVERHEAD) * self.criteria.len().max(1)) as u64
    }
}

impl Layer {
    fn trimmed(terms: &[(Vec<f64>, Vec<f64>)], points: usize) -> Self {
        let counts = |&point: &usize| terms.iter().any(|(shape, weights)| shape[point] != 0.0 || weights[point] != 0.0);
        let ends = (0..points).find(counts).zip((0..points).rfind(counts));
        let stretch = ends.map_or(0..0, |(first, last)| first..last + 1);
        let cut = |all: &[f64]| all[stretch.clone()].to_vec();
        let terms = terms.iter().map(|(shape, weights)| Term { shape: cut(shape), weights: cut(weights) }).collect();
        Self { stretch, terms }
    }
}

impl Term {
    /// Sums in lanes, since the compiler may not reorder one sum into vector instructions.
    #[inline(always)]
    fn sum(&self, below: &[f64], measure: impl Fn(f64, f64) -> f64) -> f64 {
        let (below, last_ground) = below.as_chunks::<4>();
        let (shape, last_shape) = self.shape.as_chunks::<4>();
        let (weights, last_weights) = self.weights.as_chunks::<4>();
        let mut lanes = [0.0; 4];
        for ((g, f), weight) in below.iter().zip(shape).zip(weights) {
            lanes = [
                lanes[0] + weight[0] * measure(g[0], f[0]),
                lanes[1] + weight[1] * measure(g[1], f[1]),
                lanes[2] + weight[2] * measure(g[2], f[2]),
                lanes[3] + weight[3] * measure(g[3], f[3]),
            ];
        }
        let last =
            last_ground.iter().zip(last_shape).zip(last_weights).map(|((&g, &f), weight)| weight * measure(g, f));
        (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + last.sum::<f64>()
    }
}

#[cfg(test)]
impl Costs {
    pub const USUAL: Criteria =
        Criteria { flatness: 0.0, straightness: 1.0, continuity: 0.0, significance: 1.0, lines: [1.0, 0.0, 1.0] };

    pub fn of(layers: &Layers, criteria: Criteria) -> Self {
        Self::new(layers, &(0..layers.len()).collect::<Vec<_>>(), &vec![1.0; layers.time.len()], criteria)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The definition, term by term.
    fn plain_cost(layers: &Layers, order: &[usize], criteria: Criteria) -> f64 {
        let s = criteria.significance;
        let points = layers.time.len();
        let z: f64 = layers.values.iter().map(|value| value.powf(s)).sum();
        let layer_cost = |(height, &layer): (usize, &usize)| {
            let f = layers.layer(layer);
            let g = layers.totals(order[..height].iter().copied());
            let [mut w, mut b, mut k] = [0.0; 3];
            for (part, weight) in [0.0, 0.5, 1.0].into_iter().zip(criteria.lines) {
                let line = |t: usize| g[t] + part * f[t];
                let weight = weight / criteria.lines.iter().sum::<f64>() / z;
                for t in 1..points {
                    let rise = (line(t) - line(t - 1)).abs();
                    let thickness = f[t] + f[t - 1];
                    w += weight * rise * thickness.powf(s);
                    if thickness > 0.0 {
                        k += weight * (2.0 * rise / thickness).powi(2) * thickness.powf(s);
                    }
                    if t + 1 < points {
                        b += weight * (line(t + 1) - 2.0 * line(t) + line(t - 1)).abs() * f[t].powf(s);
                    }
                }
            }
            let shares = [(criteria.flatness, w), (criteria.straightness, b), (criteria.continuity, k)];
            shares.iter().map(|(share, measure)| 1.0 - share + share * measure).product::<f64>()
        };
        order.iter().enumerate().map(layer_cost).sum()
    }

    #[test]
    fn costs_follow_the_definition() {
        let layers = Layers::random(1, 7, 23);
        let order = [3, 0, 6, 1, 5, 2, 4];
        let mixed =
            Criteria { flatness: 0.3, straightness: 0.6, continuity: 0.8, significance: 2.0, lines: [1.0, 2.0, 4.0] };
        for criteria in [Costs::USUAL, mixed, Criteria { significance: 0.0, ..mixed }] {
            let fast = Costs::of(&layers, criteria).chart(&order);
            let plain = plain_cost(&layers, &order, criteria);
            assert!((fast / plain - 1.0).abs() < 1e-12, "{criteria:?}: {fast}, not {plain}");
        }
    }
}
