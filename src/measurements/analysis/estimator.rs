//! The four estimators. Each fits a window of points, and returns one number that rises with growth.

use serde::{Deserialize, Serialize};

const HIGHEST_DEGREE: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Estimator {
    /// The slope of ln v on ln n
    Power,
    /// The degree of the polynomial that fits best
    Polynomial,
    /// The k of A k^n, fitted to ln v
    Base,
    /// The B of A exp(Bn), fitted to v
    Exponential,
}

impl Estimator {
    /// `logs` are the logarithms of the values at `sizes`, which rise.
    pub fn estimate(self, sizes: &[f64], logs: &[f64]) -> f64 {
        match self {
            Self::Power => slope(&sizes.iter().map(|n| n.ln()).collect::<Vec<_>>(), logs),
            Self::Polynomial => degree(sizes, logs) as f64,
            // Less 1, which moves no position and keeps the digits of a base such as 1.000000001.
            Self::Base => slope(sizes, logs).exp_m1().min(f64::MAX),
            Self::Exponential => rate(sizes, logs),
        }
    }
}

fn slope(xs: &[f64], ys: &[f64]) -> f64 {
    let mean = xs.iter().sum::<f64>() / xs.len() as f64;
    let rise: f64 = xs.iter().zip(ys).map(|(x, y)| (x - mean) * (y - ys[0])).sum();
    rise / xs.iter().map(|x| (x - mean).powi(2)).sum::<f64>().max(f64::MIN_POSITIVE)
}

/// The degree with the least Bayesian information criterion, on relative errors. Each degree adds one orthogonal
/// vector to the last fit; the powers of n themselves would be too nearly parallel.
fn degree(sizes: &[f64], logs: &[f64]) -> usize {
    // An error below this is rounding, and must not reward a higher degree.
    const EXACT: f64 = 1e-14;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let remove = |from: &mut [f64], unit: &[f64]| {
        let part = dot(from, unit);
        from.iter_mut().zip(unit).for_each(|(value, unit)| *value -= part * unit);
    };
    let count = sizes.len() as f64;
    let least = logs.iter().copied().fold(f64::INFINITY, f64::min);
    let mut next: Vec<f64> = logs.iter().map(|log| (least - log).exp()).collect();
    let mut basis = Vec::<Vec<f64>>::new();
    let mut errors = vec![1.0; sizes.len()];
    let mut best = (f64::INFINITY, 1);
    for degree in 0..=HIGHEST_DEGREE.min(sizes.len() - 2) {
        // Twice, since once leaves too much of the earlier vectors behind.
        basis.iter().chain(&basis).for_each(|unit| remove(&mut next, unit));
        let length = dot(&next, &next).sqrt();
        if !length.is_normal() {
            // The values span so many powers of ten that no polynomial comes near.
            return HIGHEST_DEGREE.min(sizes.len() - 2);
        }
        let unit: Vec<f64> = next.iter().map(|value| value / length).collect();
        remove(&mut errors, &unit);
        let criterion = count * (dot(&errors, &errors) / count).max(EXACT).ln() + 3.0 * degree as f64 * count.ln();
        if degree > 0 && criterion < best.0 {
            best = (criterion, degree);
        }
        next = unit.iter().zip(sizes).map(|(value, n)| value * (n - sizes[0]) / sizes[sizes.len() - 1]).collect();
        basis.push(unit);
    }
    best.1
}

/// The B of the least-squares fit of A exp(Bn).
///
/// With the best A for each B, the error is least where the mean size is the same under the weights v exp(Bn) and
/// exp(2Bn). That is solved by bisection and in logarithms, so it holds where all but the last value underflow.
fn rate(sizes: &[f64], logs: &[f64]) -> f64 {
    let last = sizes[sizes.len() - 1];
    let last_log = logs[logs.len() - 1];
    let earlier = || sizes[..sizes.len() - 1].iter().zip(logs).map(|(n, log)| (last - n, log - last_log));
    // Distances are from the last point, whose weight is 1.
    let ln_mean_distance = |ln_weight: &dyn Fn(f64, f64) -> f64| {
        let greatest = earlier().map(|(distance, log)| ln_weight(distance, log)).fold(f64::NEG_INFINITY, f64::max);
        let mut weights = 0.0;
        let mut moments = 0.0;
        for (distance, log) in earlier() {
            let weight = (ln_weight(distance, log) - greatest).exp();
            weights += weight;
            moments += weight * distance;
        }
        let shift = greatest.max(0.0);
        moments.ln() + greatest - shift - ((-shift).exp() + weights * (greatest - shift).exp()).ln()
    };
    let steps = || sizes.array_windows().zip(logs.array_windows()).map(|([n, m], [a, b])| (b - a) / (m - n));
    let mut low = steps().fold(f64::INFINITY, f64::min);
    let mut high = steps().fold(f64::NEG_INFINITY, f64::max);
    for _ in 0..100 {
        let rate = low.midpoint(high);
        if high - low <= 1e-9 * rate.abs() {
            break;
        }
        let of_data = ln_mean_distance(&|distance, log| log - rate * distance);
        if of_data < ln_mean_distance(&|distance, _| -2.0 * rate * distance) { low = rate } else { high = rate }
    }
    low.midpoint(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(estimator: Estimator, value: impl Fn(f64) -> f64) -> f64 {
        let sizes: Vec<f64> = (3..20).map(f64::from).collect();
        estimator.estimate(&sizes, &sizes.iter().map(|&n| value(n).ln()).collect::<Vec<_>>())
    }

    #[test]
    fn each_estimator_recovers_its_own_model() {
        assert!((estimate(Estimator::Power, |n| 7.0 * n.powf(2.5)) - 2.5).abs() < 1e-12);
        assert!((estimate(Estimator::Base, |n| 7.0 * 3f64.powf(n)) + 1.0 - 3.0).abs() < 1e-12);
        assert!((estimate(Estimator::Exponential, |n| 7.0 * (0.4 * n).exp()) - 0.4).abs() < 1e-9);
        assert_eq!(estimate(Estimator::Polynomial, |n| n.powi(4) + 50.0 * n + 9.0), 4.0);
        assert_eq!(estimate(Estimator::Polynomial, |n| n * n * (1.0 + 0.01 * (n * n * 37.0).sin())), 2.0);
    }

    #[test]
    fn the_exponential_fit_has_the_least_squared_error() {
        let value = |n: f64| n * n + 30.0 * (n * 5.0).sin().abs();
        let error = |rate: f64| {
            let points = || (3..20).map(f64::from).map(|n| (value(n), (rate * n).exp()));
            let factor = points().map(|(v, e)| v * e).sum::<f64>() / points().map(|(_, e)| e * e).sum::<f64>();
            points().map(|(v, e)| (v - factor * e).powi(2)).sum::<f64>()
        };
        let found = estimate(Estimator::Exponential, value);
        assert!((1..1000).all(|step| error(found) <= error(f64::from(step) / 1000.0)));
    }
}
