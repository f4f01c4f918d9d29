//! Adds up weighted intervals along one axis, in a bounded number of cells.

use super::Steps;
use std::ops::Range;

/// Several for each pixel of a wide picture. More would show shorter spikes, and slow every frame that draws them.
const MOST_CELLS: i64 = 1 << 14;
/// Up to this many intervals get a cell between each two of their ends, which makes every step exact.
pub(super) const MOST_EXACT: usize = 1 << 14;

pub(super) struct Cells {
    span: Range<i64>,
    spacing: Spacing,
}

enum Spacing {
    /// Each cell is `1 << shift` long, but for the last.
    Even { shift: u32 },
    /// With both ends of the span.
    Edges(Vec<i64>),
}

impl Cells {
    /// `span` must not be empty.
    pub fn even(span: Range<i64>) -> Self {
        let length = (span.end - span.start).unsigned_abs().div_ceil(MOST_CELLS as u64);
        Self { span, spacing: Spacing::Even { shift: length.next_power_of_two().ilog2() } }
    }

    pub fn between(span: Range<i64>, mut edges: Vec<i64>) -> Self {
        edges.retain(|edge| span.contains(edge));
        edges.extend([span.start, span.end]);
        edges.sort_unstable();
        edges.dedup();
        Self { span, spacing: Spacing::Edges(edges) }
    }

    pub fn count(&self) -> usize {
        self.holding(self.span.end - 1) + 1
    }

    pub fn grain(&self) -> i64 {
        if let Spacing::Even { shift } = self.spacing { 1 << shift } else { 1 }
    }

    /// Where a cell begins.
    #[inline]
    pub fn edge(&self, cell: usize) -> i64 {
        match &self.spacing {
            Spacing::Even { shift } => {
                self.span.start.saturating_add_unsigned((cell as u64) << shift).min(self.span.end)
            }
            Spacing::Edges(edges) => edges[cell],
        }
    }

    #[inline]
    fn holding(&self, coordinate: i64) -> usize {
        match &self.spacing {
            Spacing::Even { shift } => ((coordinate - self.span.start) >> shift) as usize,
            Spacing::Edges(edges) => edges.partition_point(|&edge| edge <= coordinate) - 1,
        }
    }

    /// The cells that `range` reaches into.
    #[inline]
    pub fn touched(&self, range: Range<i64>) -> Range<usize> {
        let (from, to) = (range.start.max(self.span.start), range.end.min(self.span.end));
        if from < to { self.holding(from)..self.holding(to - 1) + 1 } else { 0..0 }
    }
}

/// How the sum changes in each cell. An interval costs two writes however long it is.
pub(super) struct Sums<'a> {
    cells: &'a Cells,
    changes: Vec<Change>,
}

#[derive(Clone, Copy, Default)]
struct Change {
    /// From this cell's start to its end.
    sum: f64,
    /// The area under those changes, within the cell.
    area: f64,
    starts: u32,
    ends: u32,
}

impl<'a> Sums<'a> {
    pub fn new(cells: &'a Cells) -> Self {
        Self { cells, changes: vec![Change::default(); cells.count()] }
    }

    #[inline]
    pub fn add(&mut self, range: Range<i64>, weight: f64) {
        let (from, to) = (range.start.max(self.cells.span.start), range.end.min(self.cells.span.end));
        if from >= to || weight == 0.0 {
            return;
        }
        self.change(from, weight).starts += 1;
        if to < self.cells.span.end {
            self.change(to, -weight).ends += 1;
        }
    }

    #[inline]
    fn change(&mut self, at: i64, by: f64) -> &mut Change {
        let cell = self.cells.holding(at);
        let change = &mut self.changes[cell];
        change.sum += by;
        change.area += by * (self.cells.edge(cell + 1) - at) as f64;
        change
    }

    pub fn joined(mut self, other: Self) -> Self {
        for (ours, theirs) in self.changes.iter_mut().zip(other.changes) {
            let (starts, ends) = (ours.starts + theirs.starts, ours.ends + theirs.ends);
            *ours = Change { sum: ours.sum + theirs.sum, area: ours.area + theirs.area, starts, ends };
        }
        self
    }

    /// The mean of each cell. Cells in which nothing happens make one step.
    pub fn steps(self) -> Steps {
        let mut steps = Steps::starting_at(self.cells.span.start, self.cells.grain());
        let (mut sum, mut open, mut level) = (0.0, 0, None);
        for (cell, change) in self.changes.iter().enumerate() {
            let (from, to) = (self.cells.edge(cell), self.cells.edge(cell + 1));
            if change.starts == 0 && change.ends == 0 && level == Some(sum) {
                steps.prolong(to);
                continue;
            }
            let mean = sum + change.area / (to - from) as f64;
            open = open + change.starts - change.ends;
            // Rounding must not leave a trace of intervals that have all ended.
            sum = if open == 0 { 0.0 } else { sum + change.sum };
            let is_level = self.cells.grain() == 1 || mean == sum;
            level = is_level.then_some(sum);
            steps.push(to, level.unwrap_or(mean));
        }
        steps
    }
}
