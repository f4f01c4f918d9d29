//! Turns steps into pixels by the picture's own rules of sub-sampling and cushions, in one dimension.

use crate::trace::analysis::metrics::Step;
use crate::views::axis_range::Projection;
use crate::views::timeline::render::{Style, cushion_fade};
use crate::views::timeline::settings::{CushionShape, Sampling};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pixel {
    pub value: f64,
    /// The cushion's factor on the light.
    pub shade: f32,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    weight: f64,
    value: f64,
    darkness: f64,
    covered: f64,
}

/// Pixel 0 lies at place 0 of `projection`. A step of value zero counts as background.
pub(super) fn sample(steps: &[Step], projection: &Projection, count: usize, style: &Style) -> Vec<Pixel> {
    let mut sums = vec![Sum::default(); count];
    for step in steps.iter().filter(|step| step.value != 0.0) {
        let [from, to] = projection.stretch(step.from, step.to);
        let (first, end) = (from.max(0.0) as usize, (to.ceil() as usize).min(count));
        for (pixel, sum) in sums.iter_mut().enumerate().take(end).skip(first) {
            let left = pixel as f64;
            let centre = pixel as f64 + 0.5;
            let fraction = to.min(left + 1.0) - from.max(left);
            let weight = match style.sampling {
                Sampling::Replace if (from..to).contains(&centre) => 1.0,
                Sampling::Maximum if fraction > sum.weight => fraction,
                Sampling::Replace | Sampling::Maximum => continue,
                _ if to - from < 1.0 => (fraction as f32).powf(style.bias as f32).into(),
                _ => fraction,
            };
            if matches!(style.sampling, Sampling::Replace | Sampling::Maximum) {
                *sum = Sum { covered: 1.0, ..Sum::default() };
            }
            sum.weight += weight;
            sum.value += weight * step.value;
            sum.darkness += weight * darkness(style, centre - from, to - from);
            sum.covered += fraction;
        }
    }
    let resolve = |sum: Sum| {
        let weight = (sum.weight + (1.0 - sum.covered).max(0.0)).max(f64::MIN_POSITIVE);
        Pixel { value: sum.value / weight, shade: (1.0 - sum.darkness / weight) as f32 }
    };
    sums.into_iter().map(resolve).collect()
}

/// `along` pixels into a step that is `length` pixels long.
fn darkness(style: &Style, along: f64, length: f64) -> f64 {
    let fade = cushion_fade(length);
    if fade <= 0.0 {
        return 0.0;
    }
    let slope = if style.cushion == CushionShape::Plateau { style.width.min(length / 2.0) } else { length / 2.0 };
    fade * style.strength * (1.0 - along.min(length - along) / slope).clamp(0.0, 1.0).powf(style.steepness)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::canvas::{Theme, ThemeColors};
    use crate::views::axis_range::AxisRange;
    use crate::views::settings::from_flags;

    /// 1000 units a pixel.
    fn sampled(steps: &[(i64, i64, f64)], flags: &[&str]) -> Vec<Pixel> {
        let steps: Vec<_> = steps.iter().map(|&(from, to, value)| Step { from, to, value }).collect();
        let style = Style::new(&from_flags(flags), ThemeColors::new(Theme::Dark, None));
        sample(&steps, &AxisRange::over(0, 20_000, 0).projection(0, 20.0, false), 20, &style)
    }

    #[test]
    fn a_short_spike_shows_only_by_importance() {
        let steps = [(0, 100, 1.0), (100, 101, 1001.0), (101, 20_000, 1.0)];
        let first = |mode| sampled(&steps, &["--sampling", mode, "--bias", "0.1"])[0].value;
        assert_eq!([first("replace"), first("maximum"), first("linear").round()], [1.0, 1.0, 2.0]);
        assert!(first("importance") > 200.0);
    }

    #[test]
    fn two_quiet_periods_of_one_value_have_a_crease_between_them() {
        let flags = ["--cushion", "parabolic", "--cushion-steepness", "2", "--cushion-strength", "1"];
        let pixels = sampled(&[(0, 10_000, 3.0), (10_000, 20_000, 3.0)], &flags);
        for (pixel, shade) in [(4, 0.99), (9, 0.19), (10, 0.19)] {
            assert!((pixels[pixel].shade - shade).abs() < 1e-6, "{pixels:?}");
        }
    }
}
