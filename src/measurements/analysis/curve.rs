//! A series' path among the classes.
//!
//! An estimate means little alone, since it depends on the sizes. So the estimator also runs on each class's own
//! function over the same window, and the series is placed between those signatures.

use super::{Class, Estimator};
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::measurements::{FEWEST_SIZES, Series};

use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A longer window is thinned evenly to this many points, or `max` would take the square of the series' length.
const LONGEST_FIT: usize = 200;
/// How far past the first and the last class a position may lie.
const OVERHANG: f64 = 0.4;

/// How many of the latest points an estimator fits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Window {
    Points(u32),
    Max,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Uncertainty {
    /// How much the estimate moves, against its last move
    Convergence,
    /// How far the estimators lie apart
    Spread,
    /// Draw every line opaque
    None,
}

/// The size from which the signatures stand in the order of their classes.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum SignatureBaseline {
    FromTheStart,
    From(f64),
    NotReached,
}

/// One estimator's signatures in every window over some sizes. Series that share their sizes share these.
pub(crate) struct Signatures {
    pub estimator: Estimator,
    pub window: Window,
    /// For each window: pairs of a signature and its class's position, by rising signature.
    scales: Vec<Vec<(f64, f64)>>,
    last_position: f64,
    pub baseline: SignatureBaseline,
}

/// Point `i` is that of the window that ends at size `i + FEWEST_SIZES - 1`.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub estimator: Estimator,
    pub window: Window,
    pub positions: Vec<f64>,
    pub uncertainties: Vec<f64>,
}

impl Window {
    /// The points of the window that ends at `last`.
    fn points(self, last: usize) -> impl Iterator<Item = usize> + Clone {
        let length = match self {
            Self::Points(count) => (count as usize).min(last + 1),
            Self::Max => last + 1,
        };
        let kept = length.min(LONGEST_FIT);
        (0..kept).map(move |step| last + 1 - length + step * (length - 1) / (kept - 1))
    }

    fn estimate(self, estimator: Estimator, sizes: &[f64], logs: &[f64], last: usize) -> f64 {
        let (sizes, logs): (Vec<f64>, Vec<f64>) = self.points(last).map(|point| (sizes[point], logs[point])).unzip();
        estimator.estimate(&sizes, &logs)
    }
}

impl FromStr for Window {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let count = text.trim().parse().ok().filter(|&count| count as usize >= FEWEST_SIZES).map(Self::Points);
        count.or((text.trim() == "max").then_some(Self::Max)).ok_or("give a window of 3 points or more, or max")
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Points(count) => count.fmt(f),
            Self::Max => f.write_str("max"),
        }
    }
}

impl Signatures {
    /// `classes` are at least two, in order of growth.
    pub fn new(
        estimator: Estimator,
        window: Window,
        classes: &[Class],
        sizes: &[f64],
        progress: &Progress,
    ) -> Result<Self> {
        let marks = marks(estimator, classes);
        let logs: Vec<Vec<f64>> =
            marks.iter().map(|&mark| sizes.iter().map(|&n| classes[mark].ln(n)).collect()).collect();
        let scale = |point: usize| {
            let last = point + FEWEST_SIZES - 1;
            let signature =
                |(&mark, logs): (&usize, &Vec<f64>)| (window.estimate(estimator, sizes, logs, last), mark as f64);
            progress.check().map(|()| marks.iter().zip(&logs).map(signature).collect::<Vec<_>>())
        };
        let mut scales = parallel::try_map(sizes.len().saturating_sub(FEWEST_SIZES - 1), scale)?;
        let baseline = match scales.iter().rposition(|scale| !scale.is_sorted_by(|a, b| a.0 < b.0)) {
            None => SignatureBaseline::FromTheStart,
            Some(disordered) if let Some(&n) = sizes.get(disordered + FEWEST_SIZES) => SignatureBaseline::From(n),
            Some(_) => SignatureBaseline::NotReached,
        };
        for scale in &mut scales {
            crate::sort::by_float(scale, |mark| mark.0);
            scale.dedup_by_key(|&mut (signature, _)| signature);
        }
        Ok(Self { estimator, window, scales, last_position: (classes.len() - 1) as f64, baseline })
    }

    /// With the uncertainty of its convergence.
    pub fn place(&self, series: &Series) -> Curve {
        let logs: Vec<f64> = series.values.iter().map(|value| value.ln()).collect();
        let mut positions = vec![0.0; self.scales.len()];
        parallel::for_each(&mut positions, 32, |point, position| {
            let estimate = self.window.estimate(self.estimator, &series.sizes, &logs, point + FEWEST_SIZES - 1);
            *position = interpolate(&self.scales[point], estimate).clamp(-OVERHANG, self.last_position + OVERHANG);
        });
        Curve { estimator: self.estimator, window: self.window, uncertainties: convergence(&positions), positions }
    }
}

/// The classes that an estimator can tell apart. A degree says nothing about log n or n log n, for which any high one
/// fits: it marks only the polynomials, and the first class past them all.
fn marks(estimator: Estimator, classes: &[Class]) -> Vec<usize> {
    let mut polynomials: Vec<usize> = (0..classes.len()).filter(|&mark| classes[mark].is_polynomial()).collect();
    if estimator != Estimator::Polynomial || polynomials.is_empty() {
        return (0..classes.len()).collect();
    }
    polynomials.extend(classes.iter().position(|class| !matches!(class, Class::Power { .. })));
    polynomials
}

/// Past either end, the nearest step goes on.
fn interpolate(scale: &[(f64, f64)], estimate: f64) -> f64 {
    if scale.len() == 1 {
        return scale[0].1;
    }
    let after = scale.partition_point(|&(signature, _)| signature < estimate).clamp(1, scale.len() - 1);
    let (low, from) = scale[after - 1];
    let (high, to) = scale[after];
    let position = from + (to - from) * ((estimate - low) / (high - low)).clamp(-OVERHANG, 1.0 + OVERHANG);
    if position.is_nan() { from } else { position }
}

/// Half the ratio of each move to the move before, up to 1. Nothing is known yet at the first two points.
fn convergence(positions: &[f64]) -> Vec<f64> {
    // Less than this is rounding.
    const STILL: f64 = 1e-6;
    let uncertainty = |[first, second, third]: &[f64; 3]| match ((second - first).abs(), (third - second).abs()) {
        (_, latest) if latest < STILL => 0.0,
        (before, latest) => (latest / before / 2.0).min(1.0),
    };
    std::iter::repeat_n(1.0, positions.len().min(2)).chain(positions.array_windows().map(uncertainty)).collect()
}

impl Curve {
    /// The lowest and the highest position of `curves` at a point.
    pub fn envelope<'a>(curves: impl IntoIterator<Item = &'a Self>, point: usize) -> [f64; 2] {
        let widen =
            |[low, high]: [f64; 2], curve: &Self| [low.min(curve.positions[point]), high.max(curve.positions[point])];
        curves.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Estimators that lie two classes apart are wholly uncertain.
    pub fn spread(curves: &[Self]) -> Vec<f64> {
        let at = |point| Self::envelope(curves, point);
        (0..curves[0].positions.len()).map(at).map(|[low, high]| ((high - low) / 2.0).min(1.0)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signatures(estimator: Estimator, window: Window, series: &Series) -> Signatures {
        Signatures::new(estimator, window, &Class::usual(), &series.sizes, &Progress::default()).unwrap()
    }

    #[test]
    fn ideal_series_lie_on_their_class_at_every_point() {
        let doubling: Vec<f64> = (4..30).map(|power| 2f64.powi(power)).collect();
        for (sizes, classes) in [(doubling, 0..8), ((3..60).map(f64::from).collect(), 0..11)] {
            for position in classes {
                let series = Series::of(sizes.clone(), |n| 3e-7 * Class::usual()[position].ln(n).exp());
                for estimator in [Estimator::Power, Estimator::Base, Estimator::Exponential] {
                    let curve = signatures(estimator, Window::Points(20), &series).place(&series);
                    let strays = curve.positions.iter().any(|found| (found - position as f64).abs() > 1e-4);
                    assert!(!strays, "{estimator:?}, class {position}: {:?}", curve.positions);
                }
            }
        }
    }

    #[test]
    fn a_degree_places_polynomials() {
        for (exponent, position) in [(1, 3.0), (2, 5.0), (3, 7.0)] {
            let series = Series::of((1..30).map(|step| f64::from(step) * 100.0), |n| n.powi(exponent) + 40.0);
            let curve = signatures(Estimator::Polynomial, Window::Max, &series).place(&series);
            assert_eq!(curve.positions.last(), Some(&position));
        }
    }

    #[test]
    fn the_baseline_is_where_the_last_two_signatures_cross() {
        let baseline = |sizes: std::ops::Range<i32>| {
            signatures(Estimator::Power, Window::Points(3), &Series::of(sizes.map(f64::from), |n| n)).baseline
        };
        // The slope of log n is 1 / ln n, which falls under that of sqrt n at 7.4: in the window of 7, 8 and 9.
        assert_eq!(baseline(2..30), SignatureBaseline::From(9.0));
        assert_eq!(
            [baseline(2..7), baseline(50..60)],
            [SignatureBaseline::NotReached, SignatureBaseline::FromTheStart]
        );
    }

    #[test]
    fn uncertainty_is_half_the_ratio_of_moves() {
        assert_eq!(convergence(&[0.0, 4.0, 5.0, 8.0, 8.0, 8.0, 9.0]), [1.0, 1.0, 0.125, 1.0, 0.0, 0.0, 1.0]);
    }
}
