//! Places numbers on a colour map.

use crate::trace::model::{Extremes, Unit};
use crate::views::Interval;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::ColorScale;

/// Numbers are mixed before they are mapped, so those outside the colour range must keep their size. This many
/// lengths of the range are kept on each side; more would cost precision inside it.
const HEADROOM: f64 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NumberKey {
    /// The numbers at the ends of the colour map.
    pub range: Interval,
    pub unit: Unit,
    pub logarithmic: bool,
    /// The places on the colour map of the least and the greatest paint.
    pub reach: Interval,
    /// On a logarithmic scale, smaller numbers count as this one.
    floor: f64,
    /// The number, or its logarithm, of the least paint.
    least_paint: f64,
    /// How much of all paints one more of that covers.
    paints_per_unit: f64,
}

/// Sizes and durations reach over many orders of magnitude.
pub(super) fn prefers_log(unit: Unit) -> bool {
    matches!(unit, Unit::Bytes | Unit::Time)
}

impl NumberKey {
    /// `range` is the user's, if there is one.
    pub(super) fn new(extremes: Option<Extremes>, unit: Unit, range: Option<Interval>, scale: ColorScale) -> Self {
        let extremes = extremes.unwrap_or(Extremes { least: 0.0, least_positive: f64::MAX, greatest: 0.0 });
        let wants_log = match scale {
            ColorScale::Auto => range.is_none() && prefers_log(unit),
            scale => scale == ColorScale::Log,
        };
        let logarithmic = wants_log && extremes.greatest > 0.0;
        let least = if logarithmic { extremes.least_positive } else { extremes.least };
        let range = range.unwrap_or(match least < extremes.greatest {
            true => Interval { from: least, to: extremes.greatest },
            false if least > 0.0 => Interval { from: least / 2.0, to: least * 2.0 },
            false if least < 0.0 => Interval { from: least - 1.0, to: least + 1.0 },
            false => Interval { from: 0.0, to: 1.0 },
        });
        let floor = if range.from > 0.0 { least.min(range.from) } else { least };
        let scaled = |value: f64| if logarithmic { value.max(floor).ln() } else { value };
        let map = Interval { from: scaled(range.from), to: scaled(range.to).max(scaled(range.from).next_up()) };
        let reach = Interval {
            from: map.fraction(scaled(least)).clamp(-HEADROOM, 0.0),
            to: map.fraction(scaled(extremes.greatest)).clamp(1.0, 1.0 + HEADROOM),
        };
        let paints_per_unit = (map.length() * reach.length()).recip();
        Self { range, unit, logarithmic, reach, floor, least_paint: map.at(reach.from), paints_per_unit }
    }

    #[inline]
    pub(super) fn paint(&self, number: f64) -> Paint {
        let scaled = if self.logarithmic { number.max(self.floor).ln() } else { number };
        if number.is_nan() {
            Paint::NO_NUMBER
        } else {
            Paint::number((scaled - self.least_paint) * self.paints_per_unit)
        }
    }
}
