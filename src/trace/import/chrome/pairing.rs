//! Joins begin and end events into spans.

use super::events::Edge;
use crate::trace::model::Element;
use rayon::prelude::*;

/// How far down the open spans an end event looks for its own name.
const NAME_SEARCH: usize = 64;

/// Ends the elements that `edges` open, and returns how many ends had no beginning.
///
/// With `trust_neighbours`, a scope whose begins and ends alternate in the file is paired as written. Clang gives all
/// its async spans one id and writes inner ones first, so that time alone would mix up spans that start together.
pub(super) fn pair(mut edges: Vec<Edge>, elements: &mut [Element], trust_neighbours: bool) -> u64 {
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
                Some(element) => elements[element as usize].bounds.end = edge.time,
                None => strays += 1,
            }
        }
    }
    strays
}
