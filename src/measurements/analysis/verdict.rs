//! The class that explains a whole series best, whatever it costs to start up.

use super::Class;
use crate::measurements::{FEWEST_SIZES, Series};

/// What a parameter costs, in units of the logarithm of the number of points.
const PRICE: f64 = 3.0;
/// Scores nearer than this are no strong evidence for either class.
const CLOSE: f64 = 6.0;
/// A mean squared error below this is rounding, and must not decide between two exact fits.
const EXACT: f64 = 1e-20;
/// Past this error, the best class is only the least bad.
const POOR: f64 = 0.25;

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
    has_start_up: bool,
    /// Lower is better.
    score: f64,
}

impl Verdict {
    /// `classes` is not empty.
    pub fn of(series: &Series, classes: &[Class]) -> Self {
        let mut fits: Vec<Fit> = classes.iter().map(|&class| fit(series, class)).collect();
        crate::sort::by_float(&mut fits, |fit| fit.score);
        if let Some(unlisted) = better_unlisted_fit(series, classes, fits[0]) {
            fits.insert(0, unlisted);
        }
        Self { best: fits[0], runner_up: fits.get(1).copied() }
    }

    /// Whether even the best class explains the series badly, so that naming it says little.
    pub fn is_poor(&self) -> bool {
        self.best.error > POOR || self.best.error.is_nan()
    }

    /// The runner-up, if it fits about equally well.
    pub fn rival(&self) -> Option<Class> {
        self.runner_up.filter(|other| other.score - self.best.score < CLOSE).map(|other| other.class)
    }
}

/// An exponential with a base of its own, or a power above the listed ones, if that explains the series far better.
///
/// `1.5^n` lies between `n^3` and `2^n`, and may be nearer to the first by the measure of errors, which would let it
/// through a gate. A list without any exponential is taken to be meant as it is.
fn better_unlisted_fit(series: &Series, classes: &[Class], listed: Fit) -> Option<Fit> {
    if !classes.iter().any(|class| matches!(class, Class::Exponential { .. })) {
        return None;
    }
    let count = series.sizes.len();
    // The upper half of the sizes gives first guesses, since a start-up cost matters least there.
    let middle = (count - 1) / 2;
    let last = count - 1;
    let ln_rise = series.values[last].ln() - series.values[middle].ln();
    let power = |exponent: f64| Class::Power { exponent, times_log: false };
    let exponential = |rate: f64| Class::Exponential { base: rate.exp() };
    let (exponent, power_fit) =
        best_parameter(series, ln_rise / (series.sizes[last] / series.sizes[middle]).ln(), power)?;
    let (rate, exponential_fit) =
        best_parameter(series, ln_rise / (series.sizes[last] - series.sizes[middle]), exponential)?;

    let (class, fit) = if exponential_fit.score < power_fit.score {
        // On top of a start-up cost, a gentle exponential can pass for any slight bend, such as caches cause.
        let least_growth: f64 = if exponential_fit.has_start_up { 20.0 } else { 3.0 };
        let grows_enough = rate * (series.sizes[last] - series.sizes[0]) >= least_growth.ln();
        grows_enough.then_some((Class::Exponential { base: rounded_base(rate) }, exponential_fit))?
    } else {
        let is_below = |class: &Class| !matches!(class, Class::Power { .. }) || *class < power(exponent - 0.3);
        classes.iter().all(is_below).then_some((power((exponent * 10.0).round() / 10.0), power_fit))?
    };
    let unlisted = Fit { class, score: fit.score + PRICE * (count as f64).ln(), ..fit };
    overrules(unlisted, listed, count).then_some(unlisted)
}

/// Whether a fit with one more free parameter is better than that freedom alone would make it.
fn overrules(unlisted: Fit, listed: Fit, sizes: usize) -> bool {
    // Only the last few sizes of an explosive series rise above the start-up cost, and any base can be fitted to those.
    const ERROR_TO_OVERRULE_EXPLOSION: f64 = 0.1;
    let parameters = if unlisted.has_start_up { 3 } else { 2 };
    let has_sizes_to_spare = sizes >= parameters + 2 || listed.error > POOR;
    let is_open = matches!(listed.class, Class::Power { .. }) || listed.error > ERROR_TO_OVERRULE_EXPLOSION;
    let is_decisive = unlisted.score + 3.0 * CLOSE < listed.score && unlisted.error < (listed.error / 2.0).min(POOR);
    has_sizes_to_spare && is_open && is_decisive && unlisted.class != listed.class
}

/// The parameter near `guess` whose class fits best. None unless the series rises.
fn best_parameter(series: &Series, guess: f64, class_of: impl Fn(f64) -> Class) -> Option<(f64, Fit)> {
    const STEPS: i32 = 6;
    const ROUNDS: usize = 5;
    let mut best = (guess > 0.0 && guess < 500.0).then(|| (guess, fit(series, class_of(guess))))?;
    let mut factor: f64 = 1.2;
    for _ in 0..ROUNDS {
        let centre = best.0;
        for parameter in (-STEPS..=STEPS).map(|step| centre * factor.powi(step)) {
            let candidate = fit(series, class_of(parameter));
            if candidate.score < best.1.score {
                best = (parameter, candidate);
            }
        }
        factor = factor.powf(1.0 / f64::from(STEPS));
    }
    Some(best)
}

/// `exp(rate)` with two digits of what it has above 1: `1.5`, `1.62`, `1.0012`.
fn rounded_base(rate: f64) -> f64 {
    let places = (1.0 - rate.exp_m1().log10().floor()).clamp(0.0, 15.0) as usize;
    format!("{:.places$}", rate.exp()).parse().unwrap_or(rate.exp())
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
        let score = count * mean.max(EXACT).ln() + PRICE * parameters * count.ln();
        Fit { class, has_start_up: parameters > 1.0, error: mean.sqrt(), score }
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
    let lead_over_constant = scored(level, 0.0, 1.0).score - with_start_up.score;
    let rises = is_more_than_noise(rise, class, if growth.len() > FEWEST_SIZES { lead_over_constant } else { 0.0 });
    let is_sound = class != Class::CONSTANT && rises && !is_all_in_last_step(series, class);
    if is_sound && with_start_up.score < pure.score { with_start_up } else { pure }
}

/// Whether a `rise` over all sizes, as a share of the first value, is growth. The smaller it is, the larger the lead
/// in score that its class must have over a constant: with a tiny `b`, some class fits almost any noise.
fn is_more_than_noise(rise: f64, class: Class, lead: f64) -> bool {
    match rise {
        1.0.. => true,
        // What has not even doubled shows no sign of an explosion.
        _ if !matches!(class, Class::Power { .. }) => false,
        0.5.. => true,
        0.1.. => lead > 2.0 * CLOSE,
        0.02.. => lead > 3.0 * CLOSE,
        _ => false,
    }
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
    fn exponentials_of_any_base_and_high_powers_are_named() {
        let mut random = fastrand::Rng::with_seed(3);
        for wanted in ["1.1^n", "1.5^n", "2^n", "3^n", "n^5"] {
            let class: Class = wanted.parse().unwrap();
            for (noise, start_up) in [(0.0, 0.0), (0.01, 0.0), (0.01, class.ln(15.0).exp())] {
                let measured = |n| (start_up + class.ln(n).exp()) * (1.0 + noise * random.f64());
                let verdict = Verdict::of(&Series::of((5..=45).map(f64::from), measured), &Class::usual());
                assert_eq!(verdict.best.class, class, "{noise} {start_up}");
                assert!(!verdict.is_poor());
            }
        }
    }

    #[test]
    fn a_gentle_or_short_exponential_is_one_too_but_a_sum_of_powers_is_not() {
        let class = |series: Series| Verdict::of(&series, &Class::usual()).best.class;
        assert_eq!(
            class(Series::of((2..=12).map(|step| f64::from(5 * step)), |n| 1.05f64.powf(n))).to_string(),
            "1.05^n"
        );
        assert_eq!(class(Series::of([10.0, 15.0, 20.0, 25.0], |n| 1.2f64.powf(n))).to_string(), "1.2^n");
        for (start_up, linear) in
            [0.0, 1e2, 1e3, 1e4].into_iter().flat_map(|start_up| [0.0, 10.0, 100.0].map(|linear| (start_up, linear)))
        {
            let series = Series::of((10..=100).map(f64::from), |n| start_up + linear * n + n * n);
            assert!(matches!(class(series), Class::Power { .. }), "{start_up} {linear}");
        }
    }

    #[test]
    fn short_flat_noise_is_nearly_always_constant() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut verdict = |count: u32| {
            let series = Series::of((1..=count).map(f64::from), |_| 40.0 * (0.93 + 0.14 * random.f64()));
            Verdict::of(&series, &Class::usual()).best.class
        };
        let verdicts: Vec<Class> = (3..=8).flat_map(|count| [count; 100]).map(&mut verdict).collect();
        assert!(verdicts.iter().all(|class| matches!(class, Class::Power { .. })));
        assert!(verdicts.iter().filter(|&&class| class != Class::CONSTANT).count() <= 6);
    }

    #[test]
    fn a_slight_but_steady_rise_is_still_found() {
        let series = Series::of((1..=10).map(|step| f64::from(100 * step)), |n| 20_000.0 + n);
        assert_eq!(Verdict::of(&series, &Class::usual()).best.class.to_string(), "n");
    }
}
