//! The paints of categories and of numbers, and the key that says what they mean.

use crate::error::Result;
use crate::store::CategoryRanking;
use crate::trace::model::{Attribute, Extremes, MISSING, Names, Trace, Unit};
use crate::views::Interval;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::ColorScale;
use egui::Color32;

const MOST_LISTED: usize = 5000;
/// The legend's entry for elements without a category, and their colour.
pub(super) const NONE: &str = "(none)";
const NO_CATEGORY: Color32 = Color32::from_gray(128);
/// Numbers are mixed before they are mapped, so those outside the colour range must keep their size. This many
/// lengths of the range are kept on each side; more would cost precision inside it.
const HEADROOM: f64 = 8.0;

/// What the paints mean.
pub(crate) enum Key {
    /// `listed` are the most prominent of them, in that order.
    Categories {
        listed: Vec<Category>,
        total: usize,
    },
    Numbers(NumberKey),
}

#[derive(Clone)]
pub(crate) struct Category {
    /// `MISSING` stands for the elements without a category.
    pub id: u32,
    pub name: String,
    pub color: Color32,
}

/// The paint of each category and last of elements without one, and the key to them.
pub(super) fn palette(trace: &Trace, attribute: &Attribute, names: &Names) -> Result<(Vec<Paint>, Key)> {
    let CategoryRanking { prominence, order, colors } = CategoryRanking::of(trace, attribute, names)?;
    let paints = colors.iter().copied().chain([NO_CATEGORY]).map(Paint::color).collect();
    let category = |&id: &u32| Category { id, name: names.get(id).into_owned(), color: colors[id as usize] };
    // A stack that only calls others is in the table, but no element's.
    let is_used = |&&id: &&u32| matches!(names, Names::Texts(_)) || prominence[id as usize] > 0.0;
    let used = order.iter().take_while(is_used);
    let total = used.clone().count() + usize::from(attribute.has_missing);
    let mut listed: Vec<_> = used.take(MOST_LISTED).map(category).collect();
    if attribute.has_missing {
        let rank = order.partition_point(|&id| prominence[id as usize] > prominence[names.len()]).min(listed.len());
        listed.insert(rank, Category { id: MISSING, name: NONE.to_owned(), color: NO_CATEGORY });
    }
    Ok((paints, Key::Categories { listed, total }))
}

/// Places numbers on a colour map.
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
