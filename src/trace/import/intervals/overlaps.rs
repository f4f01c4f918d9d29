//! Counts the intervals of a user's table that lie on another.

use crate::sort;
use crate::trace::build::Record;
use crate::trace::model::Bounds;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Past this, a table is not made of rows, and the quick proof only wastes memory.
const MOST_ROWS: usize = 1 << 20;

/// Counts over batches that follow each other in order of start.
#[derive(Default)]
pub(super) struct OverlapCounter {
    pub count: u64,
    /// The intervals of earlier batches that may reach into the next.
    open: Vec<Record>,
}

impl OverlapCounter {
    /// May reorder `batch`.
    pub fn add(&mut self, batch: &mut Vec<Record>) {
        let counted_before = count_overlaps(&mut self.open);
        // They are told from the batch's own by a row that none of those has.
        batch.splice(0..0, self.open.drain(..).map(|record| Record { row: u64::MAX, ..record }));
        self.count += count_overlaps(batch).saturating_sub(counted_before);
        let last_start = batch.iter().map(|record| record.bounds.start).max().unwrap_or_default();
        self.open.extend(batch.iter().filter(|record| record.bounds.drawn().end > last_start));
        batch.retain(|record| record.row != u64::MAX);
    }
}

/// Taking that many away would leave the rest disjoint. May reorder `records`.
pub(super) fn count_overlaps(records: &mut [Record]) -> u64 {
    if are_in_tidy_rows(records) {
        return 0;
    }
    Record::sort_by_start(records);
    if are_in_tidy_rows(records) { 0 } else { sweep(records) }
}

/// A proof in one pass for the usual table: disjoint rows, each with its intervals in order.
fn are_in_tidy_rows(records: &[Record]) -> bool {
    let mut last_in_row = FxHashMap::<i64, Bounds>::default();
    for bounds in records.iter().map(|record| record.bounds.drawn()) {
        let last = last_in_row.insert(bounds.low, bounds);
        if last.is_some_and(|last| last.high != bounds.high || last.end > bounds.start) || last_in_row.len() > MOST_ROWS
        {
            return false;
        }
    }
    let mut rows: Vec<_> = last_in_row.into_values().collect();
    sort::by_key(&mut rows, |row| row.low);
    rows.is_sorted_by(|below, above| below.high <= above.low)
}

/// `records` are in order of start.
fn sweep(records: &[Record]) -> u64 {
    // Disjoint in offset, by `low`. One that has ended goes when another needs its place.
    let mut placed = BTreeMap::<i64, Bounds>::new();
    let mut overlaps = 0;
    for bounds in records.iter().map(|record| record.bounds.drawn()) {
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
