//! Adds up weighted intervals along one axis.

use super::Steps;
use super::cells::Cells;
use super::peaks::{Changes, Prospect, Suspects};
use std::ops::Range;

/// How the sum changes in each cell. An interval costs two writes however long it is.
pub(super) struct Sums<'a> {
    cells: &'a Cells,
    changes: Vec<Tally>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// From this cell's start to its end.
    sum: f64,
    /// The area under those changes, within the cell.
    area: f64,
    /// Those of the changes that go up.
    rises: f64,
    starts: u32,
    ends: u32,
}

impl<'a> Sums<'a> {
    pub fn new(cells: &'a Cells) -> Self {
        Self { cells, changes: vec![Tally::default(); cells.count()] }
    }

    #[inline]
    pub fn add(&mut self, range: Range<i64>, weight: f64) {
        let Some(Range { start, end }) = self.cells.clipped(range).filter(|_| weight != 0.0) else { return };
        self.change(start, weight).starts += 1;
        if end < self.cells.span().end {
            self.change(end, -weight).ends += 1;
        }
    }

    #[inline]
    fn change(&mut self, at: i64, by: f64) -> &mut Tally {
        let cell = self.cells.holding(at);
        let change = &mut self.changes[cell];
        change.sum += by;
        change.rises += by.max(0.0);
        change.area += by * (self.cells.edge(cell + 1) - at) as f64;
        change
    }

    pub fn joined(mut self, other: Self) -> Self {
        for (ours, theirs) in self.changes.iter_mut().zip(other.changes) {
            let (starts, ends) = (ours.starts + theirs.starts, ours.ends + theirs.ends);
            *ours = Tally {
                sum: ours.sum + theirs.sum,
                area: ours.area + theirs.area,
                rises: ours.rises + theirs.rises,
                starts,
                ends,
            };
        }
        self
    }

    pub fn suspects(&self) -> Suspects<'a> {
        let prospect = |sum: &mut f64, change: &Tally| {
            let ceiling = std::mem::replace(sum, *sum + change.sum) + change.rises;
            Some(Prospect { ceiling, changes: u64::from(change.starts) + u64::from(change.ends) })
        };
        Suspects::among(self.cells, &self.changes.iter().scan(0.0, prospect).collect::<Vec<_>>())
    }

    /// The mean of each cell. Cells in which nothing happens make one step.
    pub fn steps(self) -> Steps {
        self.steps_with_peaks(Changes::default())
    }

    /// The same, but in each cell that `suspected` has changes for, the highest step stands out from the mean of the rest.
    pub fn steps_with_peaks(self, mut suspected: Changes) -> Steps {
        let mut steps = Steps::starting_at(self.cells.span().start, self.cells.grain());
        let (mut sum, mut open, mut level) = (0.0, 0, None);
        for (cell, change) in self.changes.iter().enumerate() {
            let (from, to) = (self.cells.edge(cell), self.cells.edge(cell + 1));
            if change.starts == 0 && change.ends == 0 && level == Some(sum) {
                steps.prolong(to);
                continue;
            }
            let mean = sum + change.area / (to - from) as f64;
            let peak = suspected.peak_in(from..to, sum).filter(|peak| (peak.from..peak.to) != (from..to));
            open = open + change.starts - change.ends;
            // Rounding must not leave a trace of intervals that have all ended.
            sum = if open == 0 { 0.0 } else { sum + change.sum };
            if let Some(peak) = peak {
                steps.push_around(peak, to, mean);
                level = None;
                continue;
            }
            let is_level = self.cells.grain() == 1 || mean == sum;
            level = is_level.then_some(sum);
            steps.push(to, level.unwrap_or(mean));
        }
        steps
    }
}
