//! Sums amounts into equal steps of time. A step holds the exact mean, so nothing is lost for being brief.

use crate::error::{Error, Result};
use crate::input::Strings;
use crate::jobs::Progress;
use std::ops::Range;

/// Series times points. Beyond this the smallest series are summed into one.
const VALUE_LIMIT: usize = 8 << 20;
const POINT_LIMIT: usize = 1 << 20;

pub(crate) struct Series {
    pub name: String,
    /// Never negative.
    pub values: Vec<f64>,
}

pub(super) enum Amount {
    /// So much, which may be negative, for all of this time.
    During(Range<i64>, f64),
    /// Counts as one in the step that holds this moment.
    Once(i64),
}

pub(super) struct TimeGrid {
    time: Range<i64>,
    count: usize,
    is_empty: bool,
}

/// The value of a step is the level at its start, plus what changed during it, weighted by the time left.
#[derive(Clone, Copy, Default)]
struct Cell {
    level_change: f64,
    within: f64,
}

impl TimeGrid {
    pub fn new(time: Range<i64>, points: usize) -> Self {
        let length = (time.end - time.start).max(2);
        let count = (points.clamp(2, POINT_LIMIT) as i64).min(length) as usize;
        Self { is_empty: time.is_empty(), time: time.start..time.start + length, count }
    }

    pub fn middles(&self) -> Vec<i64> {
        let (length, count) = (i128::from(self.time.end - self.time.start), self.count as i128);
        (0..count).map(|step| self.time.start + ((2 * step + 1) * length / (2 * count)) as i64).collect()
    }

    /// In steps from the start, and never outside them.
    #[inline]
    fn place(&self, time: i64) -> f64 {
        let passed = time.clamp(self.time.start, self.time.end) - self.time.start;
        (passed as f64 * self.count as f64 / (self.time.end - self.time.start) as f64).min(self.count as f64)
    }

    /// Each amount comes with its series' id in `names`; any other id stands for "none". `amounts` is called twice.
    pub fn sum<I: Iterator<Item = (u32, Amount)>>(
        &self,
        names: &Strings,
        amounts: impl Fn() -> I,
        warnings: &mut Vec<String>,
        progress: &Progress,
    ) -> Result<Vec<Series>> {
        progress.begin("Summing", 2);
        let slot = |id: u32| names.len().min(id as usize);
        let mut sizes = vec![0.0; names.len() + 1];
        amounts().for_each(|(id, amount)| sizes[slot(id)] += self.size(&amount));
        let mut order: Vec<usize> = (0..sizes.len()).filter(|&slot| sizes[slot] > 0.0 && !self.is_empty).collect();
        order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
        progress.advance(1)?;

        let most = VALUE_LIMIT / self.count;
        let mut rows = vec![None; sizes.len()];
        order.iter().enumerate().for_each(|(rank, &slot)| rows[slot] = Some(rank.min(most)));
        let mut cells = vec![vec![Cell::default(); self.count + 2]; order.len().min(most + 1)];
        for (id, amount) in amounts() {
            if let Some(row) = rows[slot(id)] {
                self.add(&mut cells[row], amount);
            }
        }
        progress.advance(1)?;

        if order.len() > most {
            warnings.push(format!("series beyond the largest {most}, summed as \"(rest)\": {}", order.len() - most));
        }
        let name = |row: usize| match order[row] {
            _ if row == most => "(rest)".to_owned(),
            slot if slot == names.len() => "(none)".to_owned(),
            slot => names.get(slot as u32).replace('\n', " ← "),
        };
        let series =
            cells.into_iter().enumerate().map(|(row, cells)| Series { name: name(row), values: self.values(&cells) });
        let series: Vec<_> = series.filter(|series| series.values.iter().any(|&value| value > 0.0)).collect();
        if series.is_empty() {
            return Err(Error::new("there is nothing to sum in this time").remedy("Widen --time, or leave it out."));
        }
        Ok(series)
    }

    #[inline]
    fn size(&self, amount: &Amount) -> f64 {
        match amount {
            Amount::During(time, weight) => weight * (self.place(time.end) - self.place(time.start)),
            Amount::Once(time) => f64::from(self.time.contains(time)),
        }
    }

    #[inline]
    fn add(&self, cells: &mut [Cell], amount: Amount) {
        match amount {
            Amount::During(time, weight) => {
                for (place, change) in [(self.place(time.start), weight), (self.place(time.end), -weight)] {
                    cells[place as usize].within += change * (1.0 - place.fract());
                    cells[place as usize + 1].level_change += change;
                }
            }
            Amount::Once(time) if self.time.contains(&time) => {
                cells[(self.place(time) as usize).min(self.count - 1)].within += 1.0;
            }
            Amount::Once(_) => {}
        }
    }

    fn values(&self, cells: &[Cell]) -> Vec<f64> {
        let mut level = 0.0;
        let value = |cell: &Cell| {
            level += cell.level_change;
            (level + cell.within).max(0.0)
        };
        cells[..self.count].iter().map(value).collect()
    }
}
