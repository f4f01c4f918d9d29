//! Sums amounts into one series of equal bins for each name.

use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::analysis::metrics::{Bins, Sums};
use crate::trace::model::Names;
use std::ops::Range;

/// Series times points. Beyond this the smallest series are summed into one.
const VALUE_LIMIT: usize = 8 << 20;

pub(crate) struct NamedSeries {
    pub name: String,
    /// The exact mean in each bin, so that nothing is lost for being brief. Never negative.
    pub values: Vec<f64>,
}

pub(super) enum Contribution {
    /// So much, which may be negative, for all of this time.
    During(Range<i64>, f64),
    /// Counts as one in the bin that holds this moment.
    Once(i64),
}

impl Contribution {
    /// The time that it takes within `bins`, and its weight during that. None if it lies outside.
    fn within(self, bins: &Bins) -> Option<(Range<i64>, f64)> {
        match self {
            Self::During(time, weight) => bins.clipped(time).map(|inside| (inside, weight)),
            Self::Once(time) => bins.span().contains(&time).then(|| (bins.range(bins.holding(time)), 1.0)),
        }
    }
}

/// `amounts` is called twice, and gives each amount with its series' id in `names`. Any other id stands for "none".
pub(super) fn sum(
    bins: &Bins,
    names: &Names,
    amounts: impl Fn(&mut dyn FnMut(u32, Contribution)) -> Result<()>,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<NamedSeries>> {
    progress.begin("Summing", 2);
    let slot = |id: u32| names.len().min(id as usize);
    let mut sizes = vec![0.0; names.len() + 1];
    amounts(&mut |id, amount| {
        sizes[slot(id)] += amount.within(bins).map_or(0.0, |(time, weight)| weight * (time.end - time.start) as f64);
    })?;
    let mut order: Vec<usize> = (0..sizes.len()).filter(|&slot| sizes[slot] > 0.0).collect();
    crate::sort::by_float(&mut order, |&slot| -sizes[slot]);
    progress.advance(1)?;

    let most = VALUE_LIMIT / bins.count();
    let mut rows = vec![None; sizes.len()];
    order.iter().enumerate().for_each(|(rank, &slot)| rows[slot] = Some(rank.min(most)));
    let mut sums: Vec<_> = (0..order.len().min(most + 1)).map(|_| Sums::new(bins)).collect();
    amounts(&mut |id, amount| {
        if let Some((row, (time, weight))) = rows[slot(id)].zip(amount.within(bins)) {
            sums[row].add(time, weight);
        }
    })?;
    progress.advance(1)?;

    if order.len() > most {
        warnings.push(format!("series beyond the largest {most}, summed as \"(rest)\": {}", order.len() - most));
    }
    let name = |row: usize| match order[row] {
        _ if row == most => "(rest)".to_owned(),
        slot if slot == names.len() => "(none)".to_owned(),
        slot => names.on_one_line(slot as u32),
    };
    let series = |(row, sums): (usize, &Sums)| NamedSeries {
        name: name(row),
        values: sums.means().map(|mean| mean.max(0.0)).collect(),
    };
    let series = sums.iter().enumerate().map(series).filter(|series| series.values.iter().any(|&value| value > 0.0));
    Some(series.collect::<Vec<_>>()).filter(|series| !series.is_empty()).ok_or_else(nothing_to_sum)
}

pub(super) fn nothing_to_sum() -> Error {
    Error::new("there is nothing to sum in this time").remedy("Widen --time, or leave it out.")
}
