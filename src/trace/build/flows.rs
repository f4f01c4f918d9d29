//! Ties the ends of flows to spans.

use super::Span;
use crate::trace::model::{ElementId, Flow};

/// Says which span a flow starts or ends at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FlowEnd {
    Element(ElementId),
    /// `track` is an index into the builder's tracks.
    Moment {
        track: u32,
        time: i64,
        binding: Binding,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binding {
    /// The innermost span around the moment.
    Enclosing,
    /// The first span that starts at the moment or later.
    Next,
}

/// The flows whose ends both find a span. `spans` are sorted by track and start, and `id` gives a span's id.
pub(super) fn bind(flows: &[[FlowEnd; 2]], spans: &[Span], id: impl Fn(&Span) -> ElementId) -> Vec<Flow> {
    let ends = flows.as_flattened();
    let mut bound = vec![None; ends.len()];
    let mut moments = Vec::new();
    for (index, &end) in ends.iter().enumerate() {
        match end {
            FlowEnd::Element(element) => bound[index] = Some(element),
            FlowEnd::Moment { track, time, binding: Binding::Enclosing } => moments.push((track, time, index)),
            FlowEnd::Moment { track, time, binding: Binding::Next } => {
                let next = spans.get(spans.partition_point(|span| (span.track, span.start) < (track, time)));
                bound[index] = next.filter(|span| span.track == track).map(&id);
            }
        }
    }
    // One sweep over the spans serves all moments. The spans that have begun stand on a stack, innermost on top.
    moments.sort_unstable();
    let mut later = spans.iter().peekable();
    let mut begun: Vec<&Span> = Vec::new();
    for (track, time, index) in moments {
        while let Some(span) = later.next_if(|span| (span.track, span.start) <= (track, time)) {
            while begun.pop_if(|outer| outer.track != span.track || outer.end < span.start).is_some() {}
            begun.push(span);
        }
        while begun.pop_if(|span| span.track != track || span.end < time).is_some() {}
        bound[index] = begun.last().map(|span| id(span));
    }
    bound.as_chunks().0.iter().filter_map(|&[from, to]| Some(Flow { from: from?, to: to? })).collect()
}
