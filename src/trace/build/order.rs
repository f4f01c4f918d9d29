//! The order in which elements are stored. Any order gives right answers; this one gives them quickly.
//!
//! A row with many elements fills chunks of its own, in order of time, so that a run of them can be summed up. The
//! rest take the order of a k-d tree over (start, end, low, high). Sorting by one corner along a space-filling curve
//! would be cheaper, but one long element would then blow up the box of all its short neighbours.

use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, CHUNK, FAN_OUT};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

/// The k-d tree goes on inside a chunk, down to the runs that are culled and summed up together.
const SMALLEST_RUN: usize = CHUNK / FAN_OUT;
/// Boxes are made this many times wider than tall, since pictures are drawn in lying stripes.
const WIDTH_TO_HEIGHT: f64 = 2.0;

const SIDES: [fn(&Record) -> i64; 4] = [|e| e.bounds.start, |e| e.bounds.end, |e| e.bounds.low, |e| e.bounds.high];

/// An element's place. Ordering moves only these, and the rest is fetched by `row` when a chunk is written.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub(crate) struct Record {
    pub bounds: Bounds,
    /// Its index in the batch's other lists.
    pub row: u64,
}

impl Record {
    /// By the low edge, and then by the start.
    pub fn sort_by_offset(records: &mut [Self]) {
        records.par_sort_unstable_by_key(|record| (record.bounds.low, record.bounds.start));
    }

    /// Those that start together keep the order of their rows.
    pub fn sort_by_start(records: &mut [Self]) {
        records.par_sort_unstable_by_key(|record| (record.bounds.start, record.row));
    }
}

/// Orders elements that each fill one row. They are a `share` of the trace, cut from it along the rows.
pub(super) fn arrange_rows(records: &mut [Record], share: f64, progress: &Progress) -> Result<()> {
    if !records.is_sorted_by_key(|record| (record.bounds.low, record.bounds.start)) {
        Record::sort_by_offset(records);
    }
    // Each row's whole chunks move to the front, in order. The order of what they are swapped with does not matter.
    let mut in_whole_chunks = 0;
    let mut row_start = 0;
    while let Some(first) = records.get(row_start).map(|record| record.bounds.low) {
        let row_length = records[row_start..].iter().take_while(|record| record.bounds.low == first).count();
        for index in row_start..row_start + row_length / CHUNK * CHUNK {
            records.swap(in_whole_chunks, index);
            in_whole_chunks += 1;
        }
        row_start += row_length;
    }
    progress.advance(in_whole_chunks as u64)?;
    arrange_rectangles(&mut records[in_whole_chunks..], [1.0, share], progress)
}

/// Orders any rectangles. They were cut from the trace, and take these `shares` of its time and of its offsets.
pub(super) fn arrange_rectangles(records: &mut [Record], shares: [f64; 2], progress: &Progress) -> Result<()> {
    if records.is_empty() {
        return Ok(());
    }
    // These scales give boxes their proportions in a picture of everything.
    let [start, end, low, high] = SIDES.map(|side| spread::<1024>(records, side));
    let time = shares[0] / start.max(end).max(1.0) / WIDTH_TO_HEIGHT;
    let offset = shares[1] / low.max(high).max(1.0);
    split(records, [time, time, offset, offset], progress)
}

/// How far apart the middle of a sample lies on one side. Outliers do not count.
fn spread<const SAMPLE: usize>(records: &[Record], side: fn(&Record) -> i64) -> f64 {
    let mut sample: [i64; SAMPLE] = std::array::from_fn(|k| side(&records[(2 * k + 1) * records.len() / (2 * SAMPLE)]));
    sample.sort_unstable();
    sample[SAMPLE - 1 - SAMPLE / 32].abs_diff(sample[SAMPLE / 32]) as f64
}

fn split(records: &mut [Record], scales: [f64; 4], progress: &Progress) -> Result<()> {
    if records.len() <= CHUNK {
        split_chunk(records, scales);
        return progress.advance(records.len() as u64);
    }
    let (first, second) = halve(records, scales);
    let (first, second) = rayon::join(|| split(first, scales, progress), || split(second, scales, progress));
    first.and(second)
}

fn split_chunk(records: &mut [Record], scales: [f64; 4]) {
    if records.len() > SMALLEST_RUN {
        let (first, second) = halve(records, scales);
        split_chunk(first, scales);
        split_chunk(second, scales);
    }
}

/// Parts the records along the side on which they are spread most.
fn halve(records: &mut [Record], scales: [f64; 4]) -> (&mut [Record], &mut [Record]) {
    let spreads: [f64; 4] = std::array::from_fn(|side| scales[side] * spread::<8>(records, SIDES[side]));
    // Parting at a power of two makes each node of the index one subtree.
    let half = records.len().next_power_of_two() / 2;
    match (0..4).max_by(|&a, &b| spreads[a].total_cmp(&spreads[b])) {
        Some(0) => records.select_nth_unstable_by_key(half, |record| record.bounds.start),
        Some(1) => records.select_nth_unstable_by_key(half, |record| record.bounds.end),
        Some(2) => records.select_nth_unstable_by_key(half, |record| record.bounds.low),
        _ => records.select_nth_unstable_by_key(half, |record| record.bounds.high),
    };
    records.split_at_mut(half)
}
