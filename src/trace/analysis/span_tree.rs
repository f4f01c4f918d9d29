//! The spans of a trace as a forest of parents and children, and the time that each has to itself.

use crate::error::Result;
use crate::trace::model::{ElementId, Trace};
use rayon::prelude::*;
use std::ops::Range;

pub(crate) struct SpanTree {
    /// By id.
    times: Vec<Range<i64>>,
    /// The children of each span stand together, in order of their start.
    children: Vec<ElementId>,
    /// By id, where a span's children begin in `children`, and last where they all end.
    first_child: Vec<u32>,
}

impl SpanTree {
    pub fn of(trace: &Trace) -> Result<Self> {
        let mut times = vec![0..0; trace.len()];
        let mut links = Vec::new();
        let mut first_child = vec![0; trace.len() + 1];
        trace.for_each(|span| {
            let Some(time) = times.get_mut(span.id().index()) else { return };
            *time = span.bounds.start..span.bounds.end;
            if let Some(parent) = span.parent().filter(|parent| parent.index() < trace.len()) {
                links.push((parent, span.bounds.start, span.id()));
                first_child[parent.index() + 1] += 1;
            }
        })?;
        links.par_sort_unstable();
        (0..trace.len()).for_each(|id| first_child[id + 1] += first_child[id]);
        Ok(Self { times, children: links.into_iter().map(|(.., child)| child).collect(), first_child })
    }

    pub fn children(&self, span: ElementId) -> &[ElementId] {
        &self.children[self.first_child[span.index()] as usize..self.first_child[span.index() + 1] as usize]
    }

    /// The stretches of a span that none of its children covers. Children may overlap, or outlive it.
    pub fn own_times(&self, span: ElementId) -> impl Iterator<Item = Range<i64>> {
        let Range { start, end } = self.times[span.index()];
        let covered =
            self.children(span).iter().map(|child| self.times[child.index()].clone()).chain(std::iter::once(end..end));
        let gap_before = move |free_from: &mut i64, child: Range<i64>| {
            let gap = *free_from..child.start.min(end);
            *free_from = child.end.max(*free_from);
            Some(gap)
        };
        covered.scan(start, gap_before).filter(|gap| !gap.is_empty())
    }
}
