//! Joins begin and end events into spans.

use super::events::Edge;
use crate::trace::build::Span;
use crate::trace::model::ElementId;
use rayon::prelude::*;
use std::cmp::Reverse;

/// How far down the open spans an end event looks for its own name.
const NAME_SEARCH: usize = 64;

/// Ends the elements that `edges` open, and returns how many ends had no beginning.
///
/// With `trust_neighbours`, a scope whose begins and ends alternate in the file is paired as written. Clang gives all
/// its async spans one id and writes inner ones first, so that time alone would mix up spans that start together.
pub(super) fn pair(edges: &mut [Edge], elements: &mut [Span], trust_neighbours: bool) -> u64 {
    edges.par_sort_by_key(|edge| edge.scope);
    let (mut strays, mut open) = (0, Vec::<Edge>::new());
    for scope in edges.chunk_by_mut(|a, b| a.scope == b.scope) {
        let is_pair = |pair: &[Edge]| matches!(pair, [begin, end] if begin.opens.is_some() && end.opens.is_none() && begin.time <= end.time);
        if !(trust_neighbours && scope.chunks(2).all(is_pair)) {
            scope.sort_by_key(|edge| edge.time);
        }
        open.clear();
        for &edge in &*scope {
            if edge.opens.is_some() {
                open.push(edge);
                continue;
            }
            let depth = open.iter().rev().take(NAME_SEARCH).position(|begin| begin.name == edge.name).unwrap_or(0);
            match open.len().checked_sub(depth + 1).and_then(|at| open.remove(at).opens) {
                Some(element) => elements[element as usize].end = edge.time,
                None => strays += 1,
            }
        }
    }
    strays
}

/// Gives an async span the innermost one of its scope that holds it as its parent. `pair` has sorted the `edges`.
pub(super) fn nest_within_scopes(edges: &[Edge], elements: &mut [Span]) {
    let mut spans: Vec<Span> = Vec::new();
    let mut open: Vec<Span> = Vec::new();
    for scope in edges.chunk_by(|a, b| a.scope == b.scope) {
        spans.extend(scope.iter().filter_map(|edge| edge.opens).map(|element| elements[element as usize]));
        spans.sort_by_key(|span| (span.start, Reverse(span.end)));
        open.clear();
        for span in spans.drain(..) {
            while open.pop_if(|outer| outer.end < span.end || outer.end <= span.start).is_some() {}
            elements[span.row as usize].parent = open.last().map(|outer| ElementId(outer.row));
            open.push(span);
        }
    }
}
