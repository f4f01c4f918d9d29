//! A span's own time: what the spans directly beneath it leave over.

use super::series::Amount;
use crate::trace::model::{Element, Trace};
use rayon::prelude::*;

pub(super) struct Nesting<'a> {
    spans: &'a [Element],
    /// The position of each span's parent, or its own if it has none.
    parents: Vec<u32>,
}

impl<'a> Nesting<'a> {
    /// A span's parent lies in the row above, in the same lane, and lasts at least as long at both ends.
    pub fn of(trace: &'a Trace) -> Self {
        let spans = trace.elements();
        let bounds = |position: u32| spans[position as usize].bounds;
        let mut parents: Vec<u32> = (0..spans.len() as u32).collect();
        let mut order = parents.clone();
        order.par_sort_unstable_by_key(|&position| (bounds(position).low, bounds(position).start));
        let groups = &trace.info.offsets.groups;
        let mut above: &[u32] = &[];
        for row in order.chunk_by(|&one, &next| bounds(one).low == bounds(next).low) {
            let low = bounds(row[0]).low;
            if groups.binary_search_by_key(&low, |group| group.low).is_ok() {
                above = &[];
            }
            for &child in row {
                let span = bounds(child);
                while above.get(1).is_some_and(|&next| bounds(next).start <= span.start) {
                    above = &above[1..];
                }
                let holds = |&&parent: &&u32| {
                    bounds(parent).high == low && bounds(parent).start <= span.start && span.end <= bounds(parent).end
                };
                parents[child as usize] = *above.first().filter(holds).unwrap_or(&child);
            }
            above = row;
        }
        Self { spans, parents }
    }

    /// Each span's time counts for it, and against its parent.
    pub fn own_times(&self) -> impl Iterator<Item = (&'a Element, Amount)> {
        self.spans.iter().zip(&self.parents).enumerate().flat_map(|(position, (span, &parent))| {
            let amount = |weight| Amount::During(span.bounds.start..span.bounds.end, weight);
            let against = (parent as usize != position).then(|| (&self.spans[parent as usize], amount(-1.0)));
            std::iter::once((span, amount(1.0))).chain(against)
        })
    }
}
