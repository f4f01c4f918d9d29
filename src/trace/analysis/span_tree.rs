//! All spans of a trace as a forest of parents and children.

use super::self_time::uncovered;
use crate::buckets::Buckets;
use crate::error::Result;
use crate::trace::model::{ElementId, Trace};
use std::ops::Range;

pub(crate) struct SpanTree {
    /// By id.
    times: Vec<Range<i64>>,
    /// By id, each in order of their start.
    pub children: Buckets<ElementId>,
}

impl SpanTree {
    pub fn of(trace: &Trace) -> Result<Self> {
        let mut times = vec![0..0; trace.len()];
        let mut links = Vec::new();
        trace.for_each(|span| {
            let Some(time) = times.get_mut(span.id().index()) else { return };
            *time = span.bounds.start..span.bounds.end;
            links.extend(span.parent().filter(|parent| parent.index() < trace.len()).map(|parent| (parent, span.id())));
        })?;
        let mut children = Buckets::new(trace.len(), links.iter().map(|&(parent, child)| (parent.index(), child)));
        children.sort_each_by(|a, b| (times[a.index()].start, a).cmp(&(times[b.index()].start, b)));
        Ok(Self { times, children })
    }

    /// The stretches that make a span's self time. A damaged pack may hold any id, so that is kept within the trace.
    pub fn self_stretches(&self, span: ElementId) -> impl Iterator<Item = Range<i64>> {
        let span = span.index().min(self.times.len() - 1);
        uncovered(self.times[span].clone(), self.children.of(span).iter().map(|id| self.times[id.index()].clone()))
    }
}
