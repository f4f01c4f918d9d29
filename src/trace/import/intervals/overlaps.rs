//! Counts the intervals of a user's table that lie on another.

use crate::trace::model::{Bounds, Element};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Past this, a table is not made of rows, and the quick proof only wastes memory.
const MOST_ROWS: usize = 1 << 20;

/// Taking that many away would leave the rest disjoint. May reorder `elements`.
pub(super) fn count_overlaps(elements: &mut [Element]) -> u64 {
    if are_in_tidy_rows(elements) {
        return 0;
    }
    elements.par_sort_unstable_by_key(|element| (element.bounds.start, element.record));
    if are_in_tidy_rows(elements) { 0 } else { sweep(elements) }
}

/// A proof in one pass for the usual table: disjoint rows, each with its intervals in order.
fn are_in_tidy_rows(elements: &[Element]) -> bool {
    let mut last_in_row = FxHashMap::<i64, Bounds>::default();
    for bounds in elements.iter().map(|element| element.bounds.drawn()) {
        let last = last_in_row.insert(bounds.low, bounds);
        if last.is_some_and(|last| last.high != bounds.high || last.end > bounds.start) || last_in_row.len() > MOST_ROWS
        {
            return false;
        }
    }
    let mut rows: Vec<_> = last_in_row.into_values().collect();
    rows.sort_unstable_by_key(|row| row.low);
    rows.is_sorted_by(|below, above| below.high <= above.low)
}

/// `elements` are in order of start.
fn sweep(elements: &[Element]) -> u64 {
    // Disjoint in offset, by `low`. One that has ended goes when another needs its place.
    let mut placed = BTreeMap::<i64, Bounds>::new();
    let mut overlaps = 0;
    for bounds in elements.iter().map(|element| element.bounds.drawn()) {
        let blocked = loop {
            match placed.range(..bounds.high).next_back().map(|(_, &other)| other) {
                Some(other) if other.high > bounds.low && other.end <= bounds.start => _ = placed.remove(&other.low),
                other => break other.is_some_and(|other| other.high > bounds.low),
            }
        };
        if blocked {
            overlaps += 1;
        } else {
            placed.insert(bounds.low, bounds);
        }
    }
    overlaps
}
