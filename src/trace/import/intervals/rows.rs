//! Rows of a table of intervals, in parts that any core can prepare.

use super::cells::CellColumn;
use super::precision::{Places, Precision, fixed};
use crate::input::Decimal;
use crate::input::roles::{End, IntervalRoles};
use crate::trace::build::Record;
use crate::trace::model::Bounds;

/// A run of rows, column by column.
pub(super) struct DecimalRows {
    pub starts: Vec<Decimal>,
    /// Or durations.
    pub ends: Vec<Decimal>,
    /// The rows that have no end, and so far no length.
    pub unfinished: Vec<usize>,
    /// Empty, like `highs`, in a table without offsets.
    pub lows: Vec<Decimal>,
    pub highs: Vec<Decimal>,
    pub attributes: Vec<CellColumn>,
}

/// Rows in fixed point.
pub(super) struct Intervals {
    pub records: Vec<Record>,
    pub unfinished: Vec<usize>,
    pub time: Precision,
    pub offsets: Precision,
    pub attributes: Vec<CellColumn>,
}

impl DecimalRows {
    pub fn new(roles: &IntervalRoles) -> Self {
        let attributes = (0..roles.attributes.len()).map(|at| CellColumn::new(roles.lane == Some(at))).collect();
        Self {
            starts: Vec::new(),
            ends: Vec::new(),
            unfinished: Vec::new(),
            lows: Vec::new(),
            highs: Vec::new(),
            attributes,
        }
    }

    pub fn into_intervals(self, roles: &IntervalRoles) -> Intervals {
        let time = Precision::of(self.starts.iter().chain(&self.ends));
        let offsets = Precision::of(self.lows.iter().chain(&self.highs));
        let time_places = time.places();
        let offset_places = offsets.places();
        let record = |(row, (&start, &end)): (usize, (&Decimal, &Decimal))| {
            let (start, end) = (fixed(start, time_places), fixed(end, time_places));
            let end = if matches!(roles.end, End::Duration(_)) { start.saturating_add(end) } else { end };
            let [low, high] =
                [&self.lows, &self.highs].map(|column| column.get(row).map_or(0, |&at| fixed(at, offset_places)));
            Record { bounds: Bounds { start, end, low, high }, row: row as u64 }
        };
        let records = self.starts.iter().zip(&self.ends).enumerate().map(record).collect();
        Intervals { records, unfinished: self.unfinished, time, offsets, attributes: self.attributes }
    }
}

impl Intervals {
    pub fn new(roles: &IntervalRoles) -> Self {
        DecimalRows::new(roles).into_intervals(roles)
    }

    pub fn append(&mut self, mut later: Self) {
        let time = self.time.join(later.time);
        let offsets = self.offsets.join(later.offsets);
        let before = self.records.len() as u64;
        self.rescale(time, offsets);
        later.rescale(time, offsets);
        self.records.extend(later.records.iter().map(|record| Record { row: record.row + before, ..*record }));
        self.unfinished.extend(later.unfinished.iter().map(|row| row + before as usize));
        self.attributes.iter_mut().zip(later.attributes).for_each(|(cells, more)| cells.append(more));
    }

    pub fn places(&self) -> Places {
        Places { time: self.time.places(), offsets: self.offsets.places() }
    }

    fn rescale(&mut self, time: Precision, offsets: Precision) {
        let before = self.places();
        self.time = time;
        self.offsets = offsets;
        let after = self.places();
        if before != after {
            self.records.iter_mut().for_each(|record| record.bounds = before.bounds_in(record.bounds, after));
        }
    }
}
