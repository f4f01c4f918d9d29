//! Sorts a table that outgrows memory. Sorted runs of its rows wait in a temporary file, and are merged at the end.

use super::cells::CellColumn;
use super::rows::Places;
use crate::error::Result;
use crate::jobs::parallel;
use crate::trace::build::{Batch, Cells, Record};
use crate::trace::model::{Bounds, CHUNK, ElementId, MISSING};
use crate::trace::storage::{BlobWriter, Blobs, ColumnReader, ColumnWriter};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Runs stay in memory up to this many bytes.
const MEMORY_LIMIT: usize = 16 << 20;
/// The rows in one blob. The merge holds one blob of each run.
const BLOCK: usize = 1024;
/// A block's columns are the start, the duration, the low, the height and the id, and then the attributes.
const FIXED_COLUMNS: usize = 5;

pub(super) struct Runs {
    blocks: BlobWriter,
    runs: Vec<Run>,
    /// For each lane's category id, where its rows are. A table without lanes has the one lane `MISSING`.
    pieces: FxHashMap<u32, Vec<Piece>>,
}

/// How a run was written. Later rows may need more decimal places, or turn a column of numbers into text.
struct Run {
    first_block: usize,
    places: Places,
    are_numbers: Vec<bool>,
}

/// Rows of one run that lie in one lane, in order of their start.
struct Piece {
    run: usize,
    rows: Range<usize>,
}

impl Runs {
    pub fn new() -> Self {
        Self { blocks: BlobWriter::new(MEMORY_LIMIT), runs: Vec::new(), pieces: FxHashMap::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// `lane` says which of `cells` names the lanes. The record of row 0 has the id `first_id`.
    pub fn add(
        &mut self,
        records: &mut [Record],
        cells: &[Cells],
        lane: Option<usize>,
        first_id: usize,
        places: Places,
    ) -> Result<()> {
        let lane_of = |record: &Record| match lane.map(|lane| &cells[lane]) {
            Some(Cells::Categories(ids)) => ids[record.row as usize],
            _ => MISSING,
        };
        if lane.is_some() {
            // A table with lanes has no offsets, so the lane can stand there, where sorting finds it without a look-up.
            records.iter_mut().for_each(|record| [record.bounds.low, record.bounds.high] = [lane_of(record).into(); 2]);
            Record::sort_by_offset(records);
        } else {
            Record::sort_by_start(records);
        }
        let mut first = 0;
        for piece in records.chunk_by(|a, b| lane.is_none() || a.bounds.low == b.bounds.low) {
            let rows = first..first + piece.len();
            first = rows.end;
            self.pieces.entry(lane_of(&piece[0])).or_default().push(Piece { run: self.runs.len(), rows });
        }
        let are_numbers = cells.iter().map(|cells| matches!(cells, Cells::Numbers(_))).collect();
        self.runs.push(Run { first_block: self.blocks.len(), places, are_numbers });
        let unpacked = Vec::from_iter(records.chunks(BLOCK));
        let blocks = parallel::map(unpacked.len(), |index| pack(unpacked[index], cells, first_id));
        blocks.iter().try_for_each(|block| self.blocks.push(block))
    }

    /// Gives all rows to `deliver`, lane by lane in the order of `lanes` and then by start. Each batch but the last has
    /// `batch_len` rows. `columns` must be empty; they hold the names of the categories.
    pub fn merge(
        self,
        lanes: &[u32],
        columns: &mut [CellColumn],
        places: Places,
        batch_len: usize,
        mut deliver: impl FnMut(Batch) -> Result<()>,
    ) -> Result<()> {
        assert!(batch_len.is_multiple_of(CHUNK));
        let blocks = self.blocks.finish()?;
        let mut batch = Batch::default();
        let mut flush = |batch: &mut Batch, columns: &mut [CellColumn]| {
            let cells = columns.iter_mut().map(CellColumn::take_cells).collect();
            deliver(Batch { cells, ..std::mem::take(batch) })
        };
        for pieces in lanes.iter().filter_map(|lane| self.pieces.get(lane)) {
            let open = |piece: &Piece| Cursor::new(&blocks, &self.runs[piece.run], piece.rows.clone(), places);
            let mut cursors: Vec<Cursor> = pieces.iter().map(open).collect::<Result<_>>()?;
            let mut waiting: BinaryHeap<_> = cursors
                .iter()
                .enumerate()
                .map(|(index, cursor)| Reverse((cursor.start(cursor.rows.start), index)))
                .collect();
            while let Some(Reverse((_, index))) = waiting.pop() {
                let cursor = &mut cursors[index];
                let latest_start = waiting.peek().map_or(i64::MAX, |next| next.0.0);
                cursor.take(latest_start, batch_len - batch.records.len(), &mut batch, columns)?;
                if !cursor.rows.is_empty() {
                    waiting.push(Reverse((cursor.start(cursor.rows.start), index)));
                }
                if batch.records.len() == batch_len {
                    flush(&mut batch, columns)?;
                }
            }
        }
        if batch.records.is_empty() { Ok(()) } else { flush(&mut batch, columns) }
    }
}

fn pack(records: &[Record], cells: &[Cells], first_id: usize) -> Vec<u8> {
    let bounds = || records.iter().map(|record| record.bounds);
    let rows = || records.iter().map(|record| record.row as usize);
    let mut writer = ColumnWriter::new(FIXED_COLUMNS + cells.len());
    writer.add_integers(bounds().map(|bounds| bounds.start));
    writer.add_integers(bounds().map(|bounds| bounds.end.wrapping_sub(bounds.start)));
    writer.add_integers(bounds().map(|bounds| bounds.low));
    writer.add_integers(bounds().map(|bounds| bounds.high.wrapping_sub(bounds.low)));
    writer.add_integers(rows().map(|row| (first_id + row) as i64));
    for cells in cells {
        match cells {
            Cells::Categories(ids) => writer.add_integers(rows().map(|row| i64::from(ids[row] as i32))),
            Cells::Numbers(numbers) => writer.add_floats(rows().map(|row| numbers[row])),
        }
    }
    writer.finish()
}

/// Reads one piece.
struct Cursor<'a> {
    blocks: &'a Blobs,
    run: &'a Run,
    /// Those that are left.
    rows: Range<usize>,
    /// The one that holds the first of `rows`.
    block: Cow<'a, [u8]>,
    places: Places,
}

impl<'a> Cursor<'a> {
    fn new(blocks: &'a Blobs, run: &'a Run, rows: Range<usize>, places: Places) -> Result<Self> {
        Ok(Self { block: blocks.get(run.first_block + rows.start / BLOCK)?, blocks, run, rows, places })
    }

    fn start(&self, row: usize) -> i64 {
        self.run.places.time_in(ColumnReader(&self.block).column(0).integer(row % BLOCK), self.places)
    }

    /// Moves rows of this block to `batch` and `columns`: at least one, at most `most`, and none after `latest_start`.
    fn take(&mut self, latest_start: i64, most: usize, batch: &mut Batch, columns: &mut [CellColumn]) -> Result<()> {
        let first = self.rows.start;
        let mut end = self.rows.end.min(first + most).min((first + 1).next_multiple_of(BLOCK));
        if self.start(end - 1) > latest_start {
            end = (first + 1..end).find(|&row| self.start(row) > latest_start).unwrap_or(end);
        }
        let slots = first % BLOCK..first % BLOCK + (end - first);
        let reader = ColumnReader(&self.block);
        let [starts, durations, lows, heights, ids] = std::array::from_fn(|column| reader.column(column));
        for slot in slots.clone() {
            let [start, low] = [starts.integer(slot), lows.integer(slot)];
            let end = start.wrapping_add(durations.integer(slot));
            let bounds = Bounds { start, end, low, high: low.wrapping_add(heights.integer(slot)) };
            let row = batch.records.len() as u64;
            batch.records.push(Record { bounds: self.run.places.bounds_in(bounds, self.places), row });
            batch.ids.push(ElementId(ids.integer(slot) as u32));
        }
        for (index, (column, &are_numbers)) in columns.iter_mut().zip(&self.run.are_numbers).enumerate() {
            let values = reader.column(FIXED_COLUMNS + index);
            if are_numbers {
                slots.clone().for_each(|slot| column.push_number(values.float(slot)));
            } else {
                column.extend_with_ids(slots.clone().map(|slot| values.integer(slot) as u32));
            }
        }
        self.rows.start = end;
        if end.is_multiple_of(BLOCK) && !self.rows.is_empty() {
            self.block = self.blocks.get(self.run.first_block + end / BLOCK)?;
        }
        Ok(())
    }
}
