//! The colours of a first picture, where the importer's choice would show little.

use super::choice::ColorChoice;
use super::legend::prefers_log;
use crate::error::Result;
use crate::store::CategoryRanking;
use crate::trace::model::{Attribute, Element, Extremes, Role, Trace, TraceKind, Values};
use crate::views::Interval;
use crate::views::timeline::settings::{ColorScale, Settings};

/// Outliers are sought among the elements of so many chunks.
const SAMPLED_CHUNKS: usize = 32;
/// Among fewer numbers, none counts as an outlier.
const FEWEST_NUMBERS: usize = 200;

/// The smallest blocks, which take this share of the picture together, do not count for its colours.
const SPECKS_SHARE: f64 = 0.01;

pub(crate) struct UsualColors {
    /// It takes the place of one that would make most of the picture grey or all of it one colour.
    substitute: Option<Substitute>,
    /// One for each attribute of numbers.
    ranges: Vec<UsualRanges>,
}

struct Substitute {
    attribute: String,
    /// On a logarithmic scale.
    range: Option<Interval>,
}

/// The range of an attribute's numbers without their outliers. Each is None if that scale shows no outliers.
struct UsualRanges {
    attribute: String,
    /// Whether its scale is logarithmic unless the user says otherwise.
    prefers_log: bool,
    linear: Option<Interval>,
    log: Option<Interval>,
}

impl UsualColors {
    pub fn of(trace: &Trace) -> Result<Self> {
        let mut ranges = Vec::new();
        for attribute in &trace.attributes {
            if let Values::Numbers { unit, extremes: Some(all) } = attribute.values {
                let numbers = sample(trace, |element| Some(attribute.number(element)).filter(|n| n.is_finite()))?;
                let positive = numbers.iter().copied().filter(|&number| number > 0.0).collect();
                let log = range_without_outliers(positive, Extremes { least: all.least_positive, ..all }, f64::ln);
                let linear = range_without_outliers(numbers, all, |number| number);
                let attribute = attribute.name.clone();
                ranges.push(UsualRanges { attribute, prefers_log: prefers_log(unit), linear, log });
            }
        }
        Ok(Self { substitute: size_if_sites_tell_little(trace)?, ranges })
    }

    /// Fills in what the user left open.
    pub fn complete(&self, mut choice: ColorChoice, settings: &Settings) -> ColorChoice {
        let is_open = settings.color.is_none() && settings.highlight.is_empty() && choice.clusters.is_none();
        let substitute = self.substitute.as_ref().filter(|_| is_open);
        if let Some(substitute) = substitute {
            choice.attribute.clone_from(&substitute.attribute);
        }
        let usual = self.ranges.iter().find(|usual| usual.attribute == choice.attribute);
        let Some(usual) = usual.filter(|_| choice.range.is_none()) else { return choice };
        if choice.scale == ColorScale::Log || (choice.scale == ColorScale::Auto && usual.prefers_log) {
            choice.range = substitute.and_then(|substitute| substitute.range).or(usual.log);
            // With a range, `auto` would mean a linear scale.
            choice.scale = if choice.range.is_some() { ColorScale::Log } else { choice.scale };
        } else {
            choice.range = usual.linear;
        }
        choice
    }
}

/// A snapshot that began late knows no site for the weights of a model, and one of a loaded model has just one.
fn size_if_sites_tell_little(trace: &Trace) -> Result<Option<Substitute>> {
    let [site, size] = [Role::Site, Role::Size].map(|role| trace.attribute_for(role));
    let site = site.filter(|_| trace.info.kind == TraceKind::Memory);
    let (Some(site), Some(names), Some(size)) = (site, site.and_then(Attribute::names), size) else { return Ok(None) };
    let is_mostly_unknown = site.has_missing && {
        let areas = CategoryRanking::of(trace, site, names)?.prominence;
        areas[names.len()] > areas.iter().sum::<f64>() / 2.0
    };
    let is_all_one = names.len() == 1 && !site.has_missing && trace.len() >= FEWEST_NUMBERS;
    if !is_mostly_unknown && !is_all_one {
        return Ok(None);
    }
    let blocks = sample(trace, |block| {
        Some(SizedBlock { size: size.number(block), area: block.bounds.drawn().area() })
            .filter(|block| block.size > 0.0)
    })?;
    Ok(Some(Substitute { attribute: size.name.clone(), range: visible_sizes(blocks) }))
}

struct SizedBlock {
    size: f64,
    area: f64,
}

/// Specks of a few bytes would otherwise take most of the colour map, and leave one colour for all that can be seen.
fn visible_sizes(mut blocks: Vec<SizedBlock>) -> Option<Interval> {
    crate::sort::by_float(&mut blocks, |block| block.size);
    let mut left = SPECKS_SHARE * blocks.iter().map(|block| block.area).sum::<f64>();
    let first_visible = blocks.iter().find(|block| {
        left -= block.area;
        left < 0.0
    });
    Some(Interval { from: first_visible?.size, to: blocks.last()?.size }).filter(|range| range.from < range.to)
}

fn sample<T>(trace: &Trace, value: impl Fn(&Element) -> Option<T>) -> Result<Vec<T>> {
    let chunks = trace.index.chunks().len();
    let mut values = Vec::new();
    for index in (0..chunks).step_by(chunks.div_ceil(SAMPLED_CHUNKS)) {
        values.extend(trace.chunk(index)?.elements().filter_map(|element| value(&element)));
    }
    Ok(values)
}

/// None if there are no outliers.
fn range_without_outliers(mut numbers: Vec<f64>, all: Extremes, scale: fn(f64) -> f64) -> Option<Interval> {
    if numbers.len() < FEWEST_NUMBERS {
        return None;
    }
    let hundredth = numbers.len() / 100;
    let [low, high] =
        [hundredth, numbers.len() - 1 - hundredth].map(|rank| *numbers.select_nth_unstable_by(rank, f64::total_cmp).1);
    let width = scale(high) - scale(low);
    let from = if scale(low) - scale(all.least) > width { low } else { all.least };
    let to = if scale(all.greatest) - scale(high) > width { high } else { all.greatest };
    (low < high && (from > all.least || to < all.greatest)).then_some(Interval { from, to })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;
    use crate::views::settings::from_flags;

    #[test]
    fn one_huge_number_does_not_take_the_whole_colour_map() {
        let row = |row: u32| format!("{row},{},0,1,{},{}\n", row + 1, if row == 7 { 9000 } else { row % 10 }, row % 10);
        let trace = read(format!("start,end,low,high,spiky,even\n{}", (0..1000).map(row).collect::<String>())).unwrap();
        let range = |flags: &[&str]| {
            let settings = from_flags(flags);
            UsualColors::of(&trace).unwrap().complete(ColorChoice::of(&trace, &settings), &settings).range
        };
        assert_eq!(range(&["--color", "spiky"]), Some(Interval { from: 0.0, to: 9.0 }));
        assert_eq!(range(&["--color", "spiky", "--color-range", "1..2"]), Some(Interval { from: 1.0, to: 2.0 }));
        assert_eq!(range(&["--color", "even"]), None);
        assert_eq!(range(&["--color", "spiky", "--color-scale", "log"]), Some(Interval { from: 1.0, to: 9.0 }));
    }

    #[test]
    fn a_heap_without_sites_is_coloured_by_the_sizes_that_can_be_seen() {
        let blocks = (0..3).zip([4, 1 << 20, 1 << 22]).map(|(at, size)| format!("+ {size:x} 0 {:x}\n", (at + 1) << 24));
        let trace = read(format!("v 10400 3\nm 1 -\n{}", blocks.collect::<String>())).unwrap();
        let settings = from_flags(&[]);
        let choice = UsualColors::of(&trace).unwrap().complete(ColorChoice::of(&trace, &settings), &settings);
        assert_eq!((choice.attribute.as_str(), choice.scale), ("size", ColorScale::Log));
        assert_eq!(choice.range, Some(Interval { from: 1_048_576.0, to: 4_194_304.0 }));
    }
}
