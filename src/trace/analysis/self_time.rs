//! Self time: the part of a span's time that none of its children covers.
//!
//! A child is any element that names the span as its parent, on whichever track it lies. Children may overlap, begin
//! before their parent or outlive it. Time that several cover counts once, and time outside the parent not at all.

use crate::jobs::parallel;
use crate::trace::model::{Bounds, Element};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The stretches of `span` that make its self time. `children` come in order of their start.
pub(super) fn uncovered(
    span: Range<i64>,
    children: impl Iterator<Item = Range<i64>>,
) -> impl Iterator<Item = Range<i64>> {
    let Range { start, end } = span;
    let gap_before = move |free_from: &mut i64, child: Range<i64>| {
        let gap = *free_from..child.start.min(end);
        *free_from = child.end.max(*free_from);
        Some(gap)
    };
    children.chain(std::iter::once(end..end)).scan(start, gap_before).filter(|gap| !gap.is_empty())
}

/// The length of those stretches together.
pub(super) fn self_time(span: Range<i64>, children: impl Iterator<Item = Range<i64>>) -> i64 {
    uncovered(span, children).map(|gap| gap.end - gap.start).sum()
}

pub(super) const NO_PARENT: u32 = u32::MAX;

/// One of many spans whose self times are worked out together.
pub(super) struct Call {
    pub time: Range<i64>,
    id: u32,
    /// The parent's id at first, and after `self_times` its index among the calls.
    pub parent: u32,
    pub row: u32,
    pub category: u32,
    /// The others are there only as parents and children.
    pub is_selected: bool,
}

impl Call {
    /// Cut to the time of `window`, into which it reaches.
    #[inline]
    pub fn of(span: &Element, window: Bounds, category: u32, is_selected: bool) -> Self {
        let time = span.bounds.start.max(window.start)..span.bounds.end.min(window.end);
        let parent = span.parent().map_or(NO_PARENT, |parent| parent.0);
        Self { time, id: span.id().0, parent, row: span.bounds.low as u32, category, is_selected }
    }
}

/// The self time of each of `calls`, which come in any order from a trace of `trace_len` elements.
///
/// Children in the row under their parent cannot overlap, so their lengths are simply subtracted. Only the children of
/// a parent that has some elsewhere need sorting.
pub(super) fn self_times(calls: &mut [Call], trace_len: usize) -> Vec<i64> {
    link_parents(calls, trace_len);
    let with_parent = || calls.iter().filter_map(|call| Some((call, calls.get(call.parent as usize)?)));
    let mut needs_sorting = vec![false; calls.len()];
    for (call, _) in with_parent().filter(|(call, parent)| call.row != parent.row.wrapping_add(1)) {
        needs_sorting[call.parent as usize] = true;
    }
    let mut times: Vec<i64> = calls.iter().map(|call| call.time.end - call.time.start).collect();
    let mut unsorted = Vec::new();
    for (call, parent) in with_parent() {
        let index = call.parent as usize;
        let start = call.time.start.max(parent.time.start);
        let end = call.time.end.min(parent.time.end).max(start);
        if needs_sorting[index] {
            unsorted.push((index, start, end));
        } else {
            times[index] = (times[index] - (end - start)).max(0);
        }
    }
    unsorted.par_sort_unstable();
    for children in unsorted.chunk_by(|a, b| a.0 == b.0) {
        let (parent, ..) = children[0];
        times[parent] = self_time(calls[parent].time.clone(), children.iter().map(|&(_, start, end)| start..end));
    }
    times
}

/// Turns the parents' ids into indices. A parent that is not among the calls becomes `NO_PARENT`.
fn link_parents(calls: &mut [Call], trace_len: usize) {
    const RUN: usize = 1 << 14;
    // A table of all ids is quicker than hashing, unless few of them are needed.
    if calls.len() > trace_len / 16 {
        let mut indices = vec![NO_PARENT; trace_len];
        for (index, call) in (0..).zip(&*calls) {
            if let Some(slot) = indices.get_mut(call.id as usize) {
                *slot = index;
            }
        }
        parallel::for_each(calls, RUN, |_, call| {
            call.parent = *indices.get(call.parent as usize).unwrap_or(&NO_PARENT)
        });
    } else {
        let indices: FxHashMap<u32, u32> = calls.iter().map(|call| call.id).zip(0..).collect();
        parallel::for_each(calls, RUN, |_, call| call.parent = *indices.get(&call.parent).unwrap_or(&NO_PARENT));
    }
}

#[cfg(test)]
mod tests {
    use crate::jobs::Progress;
    use crate::trace::analysis::call_tree::{CallTree, Query, naming_attribute};
    use crate::trace::analysis::metrics::Statistics;
    use crate::trace::analysis::relatives::Relatives;
    use crate::trace::analysis::span_tree::SpanTree;
    use crate::trace::analysis::totals::{TotalsInput, TotalsQuery};
    use crate::trace::import::testing::read;
    use crate::trace::model::{Bounds, ElementId};
    use serde_json::json;
    use std::sync::Arc;

    /// The service, name, parent, start and end of each span, and its self time, worked out on paper.
    const SPANS: [(&str, &str, &str, i64, i64, i64); 8] = [
        ("web", "root", "", 10, 100, 25),
        ("web", "early", "root", 0, 20, 20),
        ("web", "first", "root", 30, 60, 22),
        ("web", "nested", "first", 32, 40, 8),
        ("web", "overlapping", "root", 50, 70, 20),
        ("store", "remote", "root", 65, 75, 10),
        ("store", "late", "root", 90, 120, 20),
        ("web", "called-back", "late", 100, 110, 10),
    ];

    #[test]
    fn every_analysis_finds_the_same_self_time() {
        let request = |(service, name, parent, start, end, _): (&str, &str, &str, i64, i64, i64)| {
            let span = json!({"traceId": "aa", "spanId": name, "parentSpanId": parent, "name": name,
                              "startTimeUnixNano": 1000 + start, "endTimeUnixNano": 1000 + end});
            let resource = json!({"attributes": [{"key": "service.name", "value": {"stringValue": service}}]});
            json!({"resourceSpans": [{"resource": resource, "scopeSpans": [{"spans": [span]}]}]}).to_string()
        };
        let trace = Arc::new(read(SPANS.map(request).join("\n")).unwrap());
        let progress = Progress::default();
        let naming = naming_attribute(&trace).unwrap();
        let span_tree = SpanTree::of(&trace).unwrap();
        let by_nanosecond = TotalsQuery { by: Some(naming.name.clone()), time: None, points: 120 };
        let totals = TotalsInput::Trace(trace.clone()).totals(&by_nanosecond, &progress).unwrap();

        for (id, (_, name, .., expected)) in SPANS.into_iter().enumerate() {
            let position = trace.positions().unwrap()[id] as usize;
            let (place, category) = trace.with_element(position, |span| (span.bounds, naming.category(span))).unwrap();
            let in_details = Relatives::of(&trace, position, &progress).unwrap().self_time;
            let in_export = span_tree.self_stretches(ElementId(id as u32)).map(|time| time.end - time.start).sum();
            let in_stack: f64 = totals.series.iter().find(|series| series.name == name).unwrap().values.iter().sum();
            assert_eq!([in_details, in_export, in_stack as i64], [expected; 3], "{name}");

            // A box around the span's own row must not lose the children that lie in other rows and tracks.
            for window in [trace.extent(), Bounds { low: place.low, high: place.high, ..trace.extent() }] {
                let in_table = Statistics::of(&trace, window, |_| true, &progress).unwrap().name(category).unwrap().own;
                let offsets = Some(std::iter::once(window.low..window.high).collect());
                let tree = CallTree::of(&trace, &Query { offsets, ..Query::default() }, &progress).unwrap();
                let in_flame = tree.name_totals().into_iter().find(|sums| tree.name(sums.name) == name).unwrap();
                assert_eq!([in_table, in_flame.own.weight], [expected as f64; 2], "{name} in {window:?}");
            }
        }
    }
}
