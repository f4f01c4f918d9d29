//! Divides one axis into a bounded number of bins.

use std::ops::Range;

/// Several for each pixel of a wide picture. More would show shorter spikes, and slow every frame that draws them.
const MOST_BINS: i64 = 1 << 14;
/// Up to this many intervals get a bin between each two of their ends, which makes every step exact.
pub(super) const MOST_EXACT: usize = 1 << 14;

pub(crate) struct Bins {
    span: Range<i64>,
    spacing: Spacing,
}

enum Spacing {
    /// Each bin is `1 << shift` long, but for the last.
    Even { shift: u32 },
    /// With both ends of the span.
    Edges(Vec<i64>),
}

impl Bins {
    /// `span` must not be empty.
    pub fn even(span: Range<i64>) -> Self {
        let length = (span.end - span.start).unsigned_abs().div_ceil(MOST_BINS as u64);
        Self { span, spacing: Spacing::Even { shift: length.next_power_of_two().ilog2() } }
    }

    /// `count` bins whose lengths differ by at most one unit. `span` must be at least that long.
    pub fn equal(span: Range<i64>, count: usize) -> Self {
        let length = i128::from(span.end - span.start);
        let edges = (0..=count as i128).map(|bin| span.start + (bin * length / count as i128) as i64).collect();
        Self { span, spacing: Spacing::Edges(edges) }
    }

    pub fn between(span: Range<i64>, mut edges: Vec<i64>) -> Self {
        edges.retain(|edge| span.contains(edge));
        edges.extend([span.start, span.end]);
        edges.sort_unstable();
        edges.dedup();
        Self { span, spacing: Spacing::Edges(edges) }
    }

    pub fn span(&self) -> Range<i64> {
        self.span.clone()
    }

    /// None if nothing of `range` lies in the span.
    #[inline]
    pub fn clipped(&self, range: Range<i64>) -> Option<Range<i64>> {
        Some(range.start.max(self.span.start)..range.end.min(self.span.end)).filter(|inside| !inside.is_empty())
    }

    pub fn count(&self) -> usize {
        self.holding(self.span.end - 1) + 1
    }

    pub fn grain(&self) -> i64 {
        if let Spacing::Even { shift } = self.spacing { 1 << shift } else { 1 }
    }

    /// Where a bin begins.
    #[inline]
    pub fn edge(&self, bin: usize) -> i64 {
        match &self.spacing {
            Spacing::Even { shift } => {
                self.span.start.saturating_add_unsigned((bin as u64) << shift).min(self.span.end)
            }
            Spacing::Edges(edges) => edges[bin],
        }
    }

    pub fn range(&self, bin: usize) -> Range<i64> {
        self.edge(bin)..self.edge(bin + 1)
    }

    #[inline]
    pub fn holding(&self, coordinate: i64) -> usize {
        match &self.spacing {
            Spacing::Even { shift } => ((coordinate - self.span.start) >> shift) as usize,
            Spacing::Edges(edges) => edges.partition_point(|&edge| edge <= coordinate) - 1,
        }
    }

    /// The bins that `range` reaches into.
    #[inline]
    pub fn touched(&self, range: Range<i64>) -> Range<usize> {
        self.clipped(range).map_or(0..0, |inside| self.holding(inside.start)..self.holding(inside.end - 1) + 1)
    }
}
