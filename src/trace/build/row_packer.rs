//! Puts intervals that may overlap on rows where they do not.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Gives each interval the lowest free row. Intervals must come in order of their start.
#[derive(Default)]
pub(super) struct RowPacker {
    busy_until: BinaryHeap<Reverse<(i64, i64)>>,
    free: BinaryHeap<Reverse<i64>>,
}

impl RowPacker {
    pub fn place(&mut self, start: i64, end: i64) -> i64 {
        // Most tracks never need a second row, and this spares them the heaps' work.
        if self.rows() == 1
            && let Some(mut only) = self.busy_until.peek_mut().filter(|only| only.0.0 <= start)
        {
            *only = Reverse((end, 0));
            return 0;
        }
        while let Some(&Reverse((_, row))) = self.busy_until.peek().filter(|Reverse((until, _))| *until <= start) {
            self.busy_until.pop();
            self.free.push(Reverse(row));
        }
        let row = self.free.pop().map_or(self.busy_until.len() as i64, |Reverse(row)| row);
        self.busy_until.push(Reverse((end, row)));
        row
    }

    pub fn rows(&self) -> i64 {
        (self.busy_until.len() + self.free.len()) as i64
    }
}
