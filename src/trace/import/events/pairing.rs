//! Joins begin and end events into spans, and mends the spans whose times the input has lost.

use super::text_column::LimitedColumn;
use crate::jobs::parallel;
use crate::trace::build::Span;
use crate::trace::model::{ElementId, MISSING};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// The `end` of a span that has not ended.
pub(super) const OPEN: i64 = i64::MAX;
/// How far down the open spans an end event looks for its own name.
const NAME_SEARCH_DEPTH: usize = 64;

/// One of the two events that a span is written as.
#[derive(Debug, Clone, Copy)]
pub(super) struct SpanEdge {
    pub time: i64,

    pub name: u32,
    pub kind: EdgeKind,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum EdgeKind {
    Begin(ElementId),
    End { args: u32 },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ScopeKind {
    /// Calls nest, so an end whose name matches no open span closes the innermost one, unless the track
    /// has more ends than it needs.
    Track,
    /// Ids are reused, so an end whose name matches no open span has lost its beginning.
    AsyncId,
}

/// Edges by scope, in the order of the input. They pair up within one scope: a track, or an async id.
#[derive(Default)]
pub(super) struct SpanEdges(Vec<Vec<SpanEdge>>);

impl SpanEdges {
    #[inline]
    pub fn of_scope(&mut self, scope: u32) -> &mut Vec<SpanEdge> {
        if scope as usize >= self.0.len() {
            self.0.resize_with(scope as usize + 1, Vec::new);
        }
        &mut self.0[scope as usize]
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut SpanEdge> {
        self.0.iter_mut().flatten()
    }

    pub fn count_begins(&self) -> usize {
        self.0.iter().flatten().filter_map(SpanEdge::begun_span).count()
    }

    /// Takes in the edges that follow these in the input. `scopes_here` translates their scopes.
    pub fn append(&mut self, later: Self, scopes_here: &[u32], translate: impl Fn(SpanEdge) -> SpanEdge) {
        for (edges, &scope) in later.0.into_iter().zip(scopes_here) {
            self.of_scope(scope).extend(edges.into_iter().map(&translate));
        }
    }
}

impl SpanEdge {
    fn begun_span(&self) -> Option<ElementId> {
        if let EdgeKind::Begin(span) = self.kind { Some(span) } else { None }
    }
}

/// Ends the spans that `edges` begin, and returns how many ends had no beginning.
pub(super) fn pair(edges: &mut SpanEdges, scope_kind: ScopeKind, spans: &mut [Span], args: &mut LimitedColumn) -> u64 {
    // A trace has a few long tracks, or very many short async scopes.
    let scopes_a_run = edges.0.len() / 256 + 1;
    parallel::for_each(&mut edges.0, scopes_a_run, |_, scope| {
        // Clang gives all its async spans one id and writes inner ones first, each with its end. Time alone would mix
        // up those that start together.
        if scope_kind == ScopeKind::Track || !scope.chunks(2).all(is_whole_span) {
            scope.sort_by_key(|edge| edge.time);
        }
    });
    let mut stray_ends = 0;
    let mut open: Vec<&SpanEdge> = Vec::new();
    let mut joined_args = FxHashMap::default();
    for scope in &edges.0 {
        let begins = scope.iter().filter_map(SpanEdge::begun_span).count();
        let mut spare_ends = (scope.len() - begins).saturating_sub(begins);
        open.clear();
        for edge in scope {
            let EdgeKind::End { args: end_args } = edge.kind else {
                open.push(edge);
                continue;
            };
            let may_differ_in_name = scope_kind == ScopeKind::Track && spare_ends == 0;
            let Some(span) = take_beginning(&mut open, edge.name, may_differ_in_name) else {
                spare_ends = spare_ends.saturating_sub(1);
                stray_ends += 1;
                continue;
            };
            spans[span.index()].end = edge.time;
            if end_args != MISSING {
                let both = [args.ids[span.index()], end_args];
                args.ids[span.index()] = *joined_args.entry(both).or_insert_with(|| join_args(both, args));
            }
        }
    }
    stray_ends
}

fn is_whole_span(edges: &[SpanEdge]) -> bool {
    matches!(edges, [begin, end] if begin.begun_span().is_some() && end.begun_span().is_none() && begin.time <= end.time)
}

/// Removes from `open` the span that an end with this `name` closes.
fn take_beginning(open: &mut Vec<&SpanEdge>, name: u32, may_differ_in_name: bool) -> Option<ElementId> {
    if name == MISSING {
        return open.pop()?.begun_span();
    }
    let namesake = open.iter().rev().take(NAME_SEARCH_DEPTH).position(|begin| begin.name == name);
    let takes_any_end = may_differ_in_name || open.last()?.name == MISSING;
    let depth = namesake.or(takes_any_end.then_some(0))?;
    open.remove(open.len().checked_sub(depth + 1)?).begun_span()
}

/// The id of one JSON object with the members of both.
fn join_args([of_begin, of_end]: [u32; 2], args: &mut LimitedColumn) -> u32 {
    let members = args.text(of_begin).trim_end().strip_suffix('}').zip(args.text(of_end).strip_prefix('{'));
    let Some((first, second)) = members.filter(|_| of_begin != of_end) else { return of_end };
    match args.intern(&format!("{},{second}", first.trim_end())) {
        MISSING => of_begin,
        joined => joined,
    }
}

/// Gives each span that `needs_parent` the innermost one of its scope that holds it.
pub(super) fn nest_within_scopes(edges: &SpanEdges, spans: &mut [Span], needs_parent: impl Fn(&Span) -> bool) {
    let mut of_scope: Vec<Span> = Vec::new();
    let mut open: Vec<Span> = Vec::new();
    for scope in &edges.0 {
        // The spans of a scope lie on tracks of one kind, so the first speaks for all.
        of_scope.extend(
            scope.iter().filter_map(SpanEdge::begun_span).map(|span| spans[span.index()]).take_while(&needs_parent),
        );
        of_scope.sort_by_key(|span| (span.start, Reverse(span.end)));
        open.clear();
        for span in of_scope.drain(..) {
            while open.pop_if(|outer| outer.end < span.end || outer.end <= span.start).is_some() {}
            spans[span.row as usize].parent = open.last().map(|outer| ElementId(outer.row));
            open.push(span);
        }
    }
}

const SECOND: i64 = 1_000_000_000;
/// A time of 0 counts as lost only if the others begin this many times later than they last.
const LOST_TIME_RATIO: i64 = 100;
/// A span with no length needs only this gap after it to count as lost.
const GAP_AFTER_EMPTY_SPAN: i64 = SECOND;
/// A program may really work at time 0 and then sleep, but hardly for this long.
const GAP_AFTER_ANY_SPAN: i64 = 86_400 * SECOND;

/// Ends the open spans where the trace ends, and counts them.
pub(super) fn close_open_spans(spans: &mut [Span]) -> u64 {
    let known_end = |span: &Span| if span.end == OPEN { span.start } else { span.end };
    let last_time = spans.iter().map(known_end).max().unwrap_or_default();
    spans.iter_mut().filter(|span| span.end == OPEN).map(|span| span.end = last_time).count() as u64
}

/// Moves a few spans at time 0, far before all others, to where those begin, and counts them. A tracer writes 0 when
/// it has missed a time stamp, and the rest of the trace would shrink to one pixel.
pub(super) fn move_lost_times(spans: &mut [Span]) -> u64 {
    let at_zero = spans.iter().filter(|span| span.start == 0).count();
    if at_zero == 0 || 2 * at_zero >= spans.len() {
        return 0;
    }
    let others = || spans.iter().filter(|span| span.start != 0);
    let first = others().map(|span| span.start).min().unwrap_or_default();
    let last = others().map(|span| span.end).max().unwrap_or_default();
    let all_are_empty = spans.iter().all(|span| span.start != 0 || span.end == 0);
    let least_gap = if all_are_empty { GAP_AFTER_EMPTY_SPAN } else { GAP_AFTER_ANY_SPAN };
    if first < least_gap || first / LOST_TIME_RATIO < last - first {
        return 0;
    }
    for span in spans.iter_mut().filter(|span| span.start == 0) {
        span.start = first;
        // An end among the other spans was recorded rightly. An earlier one gives only the length.
        if span.end < first {
            span.end = first + span.end.min(last - first);
        }
    }
    at_zero as u64
}
