//! What a memory trace's blocks ask for, what they are granted, and what the allocator holds around them.

use super::Steps;
use super::bins::{Bins, MOST_EXACT};
use super::sums::{Sums, time};
use crate::error::Result;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Attribute, Bounds, Element, Offsets, Role, Trace};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Sizes<'a> {
    sizes: Option<&'a Attribute>,
    wastes: Option<&'a Attribute>,
}

impl<'a> Sizes<'a> {
    pub fn of(trace: &'a Trace) -> Self {
        Self { sizes: trace.attribute_for(Role::Size), wastes: trace.attribute_for(Role::Waste) }
    }

    #[inline]
    pub fn requested(self, block: &Element) -> f64 {
        let size = self.sizes.map(|sizes| sizes.number(block));
        size.filter(|size| size.is_finite()).unwrap_or(block.bounds.height() as f64)
    }

    #[inline]
    pub fn granted(self, block: &Element) -> f64 {
        match self.wastes.map(|wastes| wastes.number(block)) {
            Some(waste @ 0.0..1.0) => (self.requested(block) / (1.0 - waste)).round(),
            _ => self.requested(block).max(block.bounds.height() as f64),
        }
    }
}

/// The share of the held memory that is in no block.
pub(super) fn fragmentation(scan: &Scan) -> Result<Steps> {
    let sizes = Sizes::of(scan.trace);
    let granted = scan.sum(time, |block| sizes.granted(block))?;
    let free_share = |granted: f64, held: f64| if held > granted { 1.0 - granted / held } else { 0.0 };
    Ok(granted.combined(&held(scan)?, free_share))
}

/// What is reserved. In a stretch of addresses where the trace does not say, it is everything from the lowest live
/// block to the highest.
fn held(scan: &Scan) -> Result<Steps> {
    let info = &scan.trace.info;
    let window = scan.window;
    let stretches = match &info.offsets {
        Offsets::Addresses(stretches) => stretches.iter().map(|stretch| (stretch.low, stretch.high)).collect(),
        _ => vec![(window.low, window.high)],
    };
    let mut reserved_at: Vec<i64> = info.backdrops.iter().map(|reserved| reserved.low).collect();
    reserved_at.sort_unstable();
    let reserved = info.backdrops.iter().filter(|reserved| reserved.overlaps(window));
    let mut held = HeldBytes { span: time(window), amounts: Vec::new(), grain: 1 };
    reserved.for_each(|&reserved| held.add(time(reserved), reserved.height() as f64));
    for (low, high) in stretches {
        let is_reserved = reserved_at.get(reserved_at.partition_point(|&at| at < low)).is_some_and(|&at| at < high);
        let low = low.max(window.low);
        let high = high.min(window.high);
        if low < high && !is_reserved {
            add_live_extent(&Scan::new(scan.trace, Bounds { low, high, ..window }, scan.progress), &mut held)?;
        }
    }
    Ok(held.steps())
}

/// Amounts over time, which are summed up whenever they grow many.
struct HeldBytes {
    span: Range<i64>,
    amounts: Vec<(Range<i64>, f64)>,
    grain: i64,
}

impl HeldBytes {
    fn add(&mut self, during: Range<i64>, amount: f64) {
        self.amounts.push((during, amount));
        if self.amounts.len() > 8 * MOST_EXACT {
            let bins = Bins::even(self.span.clone());
            let mut sums = Sums::new(&bins);
            self.amounts.drain(..).for_each(|(during, amount)| sums.add(during, amount));
            self.amounts.extend(sums.steps().within(self.span.clone()).map(|step| (step.from..step.to, step.value)));
            self.grain = bins.grain();
        }
    }

    fn steps(self) -> Steps {
        let Self { span, mut amounts, grain } = self;
        amounts.retain(|(range, _)| range.start < span.end && span.start < range.end);
        let edges = || amounts.iter().flat_map(|(range, _)| [range.start, range.end]).collect();
        let bins = if amounts.len() <= 2 * MOST_EXACT + 1 { Bins::between(span, edges()) } else { Bins::even(span) };
        let mut sums = Sums::new(&bins);
        amounts.into_iter().for_each(|(range, weight)| sums.add(range, weight));
        let mut steps = sums.steps();
        steps.grain = steps.grain.max(grain);
        steps
    }
}

/// Adds the distance from the lowest live block to the highest.
fn add_live_extent(scan: &Scan, held: &mut HeldBytes) -> Result<()> {
    let bins = scan.bins(time)?;
    let add = |reach: &mut OffsetExtremes, block: &Element| reach.add(bins.touched(time(block.bounds)), block.bounds);
    let reach = scan.fold(|| OffsetExtremes::new(bins.count()), add, OffsetExtremes::joined)?;
    let lengths = reach.lengths();
    let mut first = 0;
    for run in lengths.chunk_by(|a, b| a == b) {
        held.add(bins.edge(first)..bins.edge(first + run.len()), run[0] as f64);
        first += run.len();
    }
    held.grain = held.grain.max(bins.grain());
    Ok(())
}

/// The lowest and highest offset in each bin. A block marks the few nodes of a segment tree that cover its bins.
struct OffsetExtremes(Vec<(i64, i64)>);

impl OffsetExtremes {
    fn new(bins: usize) -> Self {
        Self(vec![(i64::MAX, i64::MIN); 2 * bins])
    }

    #[inline]
    fn widen(&mut self, node: usize, (low, high): (i64, i64)) {
        self.0[node] = (self.0[node].0.min(low), self.0[node].1.max(high));
    }

    #[inline]
    fn add(&mut self, bins: Range<usize>, block: Bounds) {
        let mut from = bins.start + self.0.len() / 2;
        let mut to = bins.end + self.0.len() / 2;
        while from < to {
            if from % 2 == 1 {
                self.widen(from, (block.low, block.high));
            }
            if to % 2 == 1 {
                self.widen(to - 1, (block.low, block.high));
            }
            from = from.div_ceil(2);
            to /= 2;
        }
    }

    fn joined(mut self, other: Self) -> Self {
        other.0.into_iter().enumerate().for_each(|(node, ends)| self.widen(node, ends));
        self
    }

    fn lengths(mut self) -> Vec<i64> {
        (2..self.0.len()).for_each(|node| self.widen(node, self.0[node / 2]));
        self.0[self.0.len() / 2..].iter().map(|&(low, high)| high.saturating_sub(low).max(0)).collect()
    }
}
