//! The colours of a first picture, where the importer's choice would show little.

use super::choice::Choice;
use super::legend::prominence;
use crate::error::Result;
use crate::trace::model::{Attribute, Extremes, Role, Trace, TraceKind, Unit, Values};
use crate::views::Interval;
use crate::views::timeline::settings::{ColorScale, Settings};

/// Outliers are sought among the elements of so many chunks.
const SAMPLED_CHUNKS: usize = 32;
/// Among fewer numbers, none counts as an outlier.
const FEWEST_NUMBERS: usize = 200;

pub(crate) struct UsualColors {
    /// It takes the place of one that most of the picture has no value for.
    attribute: Option<String>,
    /// For each attribute with outliers, the range of its other numbers.
    ranges: Vec<(String, Interval)>,
}

impl UsualColors {
    pub fn of(trace: &Trace) -> Result<Self> {
        let mut ranges = Vec::new();
        for attribute in &trace.attributes {
            // Sizes and durations have a logarithmic scale, which copes with outliers.
            if let Values::Numbers { unit: Unit::Plain | Unit::Fraction, extremes: Some(extremes) } = attribute.values {
                let range = range_without_outliers(sample(trace, attribute)?, extremes);
                ranges.extend(range.map(|range| (attribute.name.clone(), range)));
            }
        }
        Ok(Self { attribute: size_if_sites_are_unknown(trace)?, ranges })
    }

    /// Fills in what the user left open.
    pub fn complete(&self, mut choice: Choice, settings: &Settings) -> Choice {
        if let Some(attribute) = &self.attribute
            && settings.color.is_none()
            && settings.highlight.is_empty()
            && choice.clusters.is_none()
        {
            choice.attribute.clone_from(attribute);
        }
        if choice.range.is_none() && choice.scale != ColorScale::Log {
            choice.range = self.ranges.iter().find(|(name, _)| *name == choice.attribute).map(|&(_, range)| range);
        }
        choice
    }
}

/// A snapshot that began late knows no site for the weights of a model, which would make it all grey.
fn size_if_sites_are_unknown(trace: &Trace) -> Result<Option<String>> {
    let site = trace.attribute_for(Role::Site).filter(|site| site.has_missing && trace.info.kind == TraceKind::Memory);
    let Some((site, names)) = site.zip(site.and_then(Attribute::names)) else { return Ok(None) };
    let areas = prominence(trace, site, names.len())?;
    let is_mostly_unknown = areas[names.len()] > areas.iter().sum::<f64>() / 2.0;
    Ok(trace.attribute_for(Role::Size).filter(|_| is_mostly_unknown).map(|size| size.name.clone()))
}

fn sample(trace: &Trace, attribute: &Attribute) -> Result<Vec<f64>> {
    let chunks = trace.index.chunks().len();
    let mut numbers = Vec::new();
    for index in (0..chunks).step_by(chunks.div_ceil(SAMPLED_CHUNKS)) {
        numbers.extend(
            trace
                .chunk(index)?
                .elements()
                .map(|element| attribute.number(&element))
                .filter(|number| number.is_finite()),
        );
    }
    Ok(numbers)
}

/// None if there are no outliers.
fn range_without_outliers(mut numbers: Vec<f64>, all: Extremes) -> Option<Interval> {
    if numbers.len() < FEWEST_NUMBERS {
        return None;
    }
    let hundredth = numbers.len() / 100;
    let [low, high] =
        [hundredth, numbers.len() - 1 - hundredth].map(|rank| *numbers.select_nth_unstable_by(rank, f64::total_cmp).1);
    let from = if low - all.least > high - low { low } else { all.least };
    let to = if all.greatest - high > high - low { high } else { all.greatest };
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
            UsualColors::of(&trace).unwrap().complete(Choice::of(&trace, &settings), &settings).range
        };
        assert_eq!(range(&["--color", "spiky"]), Some(Interval { from: 0.0, to: 9.0 }));
        assert_eq!(range(&["--color", "spiky", "--color-range", "1..2"]), Some(Interval { from: 1.0, to: 2.0 }));
        assert_eq!(range(&["--color", "even"]), None);
    }
}
