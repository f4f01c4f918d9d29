//! An axis that is linear or logarithmic.

use crate::canvas::ticks::{self, Tick};
use crate::views::Interval;

#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    is_log: bool,
    has_fractions: bool,
    /// In logarithms on a logarithmic axis.
    ends: Interval,
}

impl Scale {
    /// Around `values`, which are above zero, with a little room at each end.
    pub fn around(values: impl Iterator<Item = f64>, is_log: bool) -> Self {
        let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
        let mut has_fractions = false;
        let (low, high) =
            values.inspect(|value| has_fractions |= value.fract() != 0.0).fold((f64::INFINITY, 0.0), widen);
        let (low, high) = match () {
            () if low > high => (1.0, 10.0),
            () if high < low * (1.0 + 1e-9) => (low / 2.0, high * 1.5),
            () => (low, high),
        };
        let ends = if is_log { Interval { from: low.ln(), to: high.ln() } } else { Interval { from: low, to: high } };
        let from = if !is_log && low < 0.25 * high { 0.0 } else { ends.at(-0.04) };
        Self { is_log, has_fractions, ends: Interval { from, to: ends.at(1.04) } }
    }

    pub fn zoomed(self, zoom: Interval) -> Self {
        Self { ends: self.ends.part(zoom), ..self }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn fraction(self, value: f64) -> f64 {
        self.ends.fraction(if self.is_log { value.ln() } else { value })
    }

    pub fn at(self, fraction: f64) -> f64 {
        if self.is_log { self.ends.at(fraction).exp() } else { self.ends.at(fraction) }
    }

    /// Each of `ticks` at its `fraction`.
    pub fn shares(self, ticks: Vec<Tick<f64>>) -> Vec<Tick<f32>> {
        ticks.into_iter().map(|tick| tick.placed(|value| self.fraction(value) as f32)).collect()
    }

    /// Round multiples of `unit`, labelled in it.
    pub fn ticks(self, unit: f64, most: usize) -> Vec<Tick<f64>> {
        let range = self.at(0.0) / unit..=self.at(1.0) / unit;
        let mut ticks =
            if self.is_log { ticks::logarithmic(range.clone(), most) } else { ticks::linear(range.clone(), most) };
        if unit == 1.0 && !self.has_fractions && ticks.iter().any(|tick| tick.value.fract() != 0.0) {
            ticks = ticks::whole(range, most);
        }
        ticks.into_iter().map(|tick| Tick { value: tick.value * unit, ..tick }).collect()
    }
}

/// Whether logarithms spread `sizes` more evenly: whether they leave the middle one nearer the middle.
pub(super) fn suits_log(mut sizes: Vec<f64>) -> bool {
    crate::sort::by_float(&mut sizes, |&size| size);
    sizes.dedup();
    let (Some(&low), Some(&high)) = (sizes.first(), sizes.last()) else { return false };
    let middle = sizes[(sizes.len() - 1) / 2].midpoint(sizes[sizes.len() / 2]);
    ((middle / low).ln() / (high / low).ln() - 0.5).abs() < ((middle - low) / (high - low) - 0.5).abs()
}

#[cfg(test)]
mod tests {
    #[test]
    fn doubling_sizes_get_logarithms_and_even_steps_do_not() {
        assert!(super::suits_log(vec![8.0, 16.0, 32.0, 64.0, 128.0]));
        assert!(!super::suits_log(vec![100.0, 200.0, 300.0, 400.0]));
    }

    #[test]
    fn whole_sizes_get_whole_ticks() {
        for is_log in [false, true] {
            let ticks = super::Scale::around([2.0, 3.0, 4.0].into_iter(), is_log).ticks(1.0, 12);
            assert_eq!(ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>(), ["2", "3", "4"]);
        }
    }
}
