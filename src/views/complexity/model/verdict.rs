//! The class that explains a whole series best, whatever it costs to start up.

use super::{Class, FEWEST_SIZES, Series};

/// What a parameter costs, in units of the logarithm of the number of points.
const PRICE: f64 = 3.0;
/// Scores nearer than this are no strong evidence for either class.
const CLOSE: f64 = 6.0;
/// A mean squared error below this is rounding, and must not decide between two exact fits.
const EXACT: f64 = 1e-20;
/// On top of a start-up cost, a rise by less than this share over all sizes is none.
const LEAST_RISE: f64 = 0.02;
/// Noise often rises by up to this share, so such a rise needs a score far better than a constant's.
const SLIGHT_RISE: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Verdict {
    pub best: Fit,
    pub runner_up: Option<Fit>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit {
    pub class: Class,
    /// The root of the mean squared relative error.
    pub error: f64,
    /// Lower is better.
    score: f64,
}

impl Verdict {
    /// `classes` is not empty.
    pub fn of(series: &Series, classes: &[Class]) -> Self {
        let mut fits: Vec<Fit> = classes.iter().map(|&class| fit(series, class)).collect();
        fits.sort_by(|a, b| a.score.total_cmp(&b.score));
        Self { best: fits[0], runner_up: fits.get(1).copied() }
    }

    /// The runner-up, if it fits about equally well.
    pub fn rival(&self) -> Option<Class> {
        self.runner_up.filter(|other| other.score - self.best.score < CLOSE).map(|other| other.class)
    }
}

/// The better of `b f(n)` and `a + b f(n)`, with `b` above zero, by least squares on relative errors.
fn fit(series: &Series, class: Class) -> Fit {
    // Dividing each equation by its value leaves two columns that should add up to 1 everywhere.
    let column = |class: Class| {
        let logs: Vec<f64> =
            series.sizes.iter().zip(&series.values).map(|(&n, value)| class.ln(n) - value.ln()).collect();
        let greatest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        logs.iter().map(|log| (log - greatest).exp()).collect::<Vec<_>>()
    };
    let start_up = column(Class::CONSTANT);
    let growth = column(class);
    let count = series.sizes.len() as f64;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let sum = |column: &[f64]| column.iter().sum::<f64>();
    let scored = |a: f64, b: f64, parameters: f64| {
        let mean = start_up.iter().zip(&growth).map(|(s, g)| (a * s + b * g - 1.0).powi(2)).sum::<f64>() / count;
        Fit { class, error: mean.sqrt(), score: count * mean.max(EXACT).ln() + PRICE * parameters * count.ln() }
    };
    let pure = scored(0.0, sum(&growth) / dot(&growth, &growth), 1.0);

    let overlap = dot(&growth, &start_up) / dot(&start_up, &start_up);
    let own: Vec<f64> = growth.iter().zip(&start_up).map(|(g, s)| g - overlap * s).collect();
    let b = sum(&own) / dot(&own, &own);
    let level = sum(&start_up) / dot(&start_up, &start_up);
    let with_start_up = scored(level - b * overlap, b, 2.0);

    // With a tiny `b`, every class is a constant, and would rival the constant itself.
    let grown = |point: usize| b * growth[point] * series.values[point];
    let rise = (grown(growth.len() - 1) - grown(0)) / series.values[0];
    let is_evident = growth.len() > FEWEST_SIZES && with_start_up.score + 3.0 * CLOSE < scored(level, 0.0, 1.0).score;
    let rises = rise >= if is_evident { LEAST_RISE } else { SLIGHT_RISE };
    let is_sound = class != Class::CONSTANT && rises && !is_all_in_last_step(series, class);
    if is_sound && with_start_up.score < pure.score { with_start_up } else { pure }
}

/// Over sizes far apart, `a + b 2^n` is a constant with any last value, and would win whenever the last run was slow.
fn is_all_in_last_step(series: &Series, class: Class) -> bool {
    const FAR_MORE: f64 = 1e9;
    let (&[.., before, last], &[.., value_before, value]) = (&series.sizes[..], &series.values[..]) else {
        return false;
    };
    class.ln(last) - class.ln(before) > value.ln() - value_before.ln() + FAR_MORE.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_and_a_start_up_cost_do_not_fool_it() {
        let classes = Class::usual();
        let mut random = fastrand::Rng::with_seed(1);
        for &class in &classes[..8] {
            let ideal = |n: f64| class.ln(n).exp();
            let noisy = |n| (ideal(n) + 0.01 * ideal(1e6)) * (0.99 + 0.02 * random.f64());
            let verdict = Verdict::of(&Series::of((4..=20).map(|power| 2f64.powi(power)), noisy), &classes);
            assert_eq!(verdict.best.class, class);
        }
    }

    #[test]
    fn one_slow_last_run_is_no_exponential() {
        let series = Series::of([1e3, 1e4, 1e5, 1e6], |n| if n < 1e6 { 1.0 + 0.01 * n.sin() } else { 3.0 });
        assert!(matches!(Verdict::of(&series, &Class::usual()).best.class, Class::Power { .. }));
    }

    #[test]
    fn a_narrow_range_of_sizes_leaves_a_rival() {
        let noisy = |n: f64| n * (1.0 + 0.03 * (n * 7.0).sin());
        let verdict = |sizes: &[f64]| Verdict::of(&Series::of(sizes.to_vec(), noisy), &Class::usual());
        assert!(verdict(&[1000.0, 1100.0, 1200.0, 1300.0, 1400.0]).rival().is_some());
        assert!(verdict(&[1e1, 1e2, 1e3, 1e4, 1e5, 1e6]).rival().is_none());
    }

    #[test]
    fn equal_and_nearly_equal_values_are_plainly_constant() {
        let classes = Class::usual();
        let mut random = fastrand::Rng::with_seed(2);
        for count in 3..=12 {
            for (factor, noise) in [2f64, 10.0].into_iter().flat_map(|f| [0.0, 1e-12, 1e-3, 0.02, 0.06].map(|n| (f, n)))
            {
                let sizes = (0..count).map(|power| 10.0 * factor.powi(power));
                let series = Series::of(sizes, |_| 5.0 * (1.0 + noise * random.f64()));
                let verdict = Verdict::of(&series, &classes);
                assert_eq!((verdict.best.class, verdict.rival()), (Class::CONSTANT, None), "{series:?}");
            }
        }
    }

    #[test]
    fn a_slight_but_steady_rise_is_still_found() {
        let series = Series::of((1..=10).map(|step| f64::from(100 * step)), |n| 20_000.0 + n);
        assert_eq!(Verdict::of(&series, &Class::usual()).best.class.to_string(), "n");
    }
}
