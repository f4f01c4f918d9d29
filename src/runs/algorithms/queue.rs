//! A priority queue that charges its comparisons to the run.

use crate::runs::model::Recorder;
use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

thread_local! {
    /// `Ord::cmp` has no other way to report.
    static COMPARISONS: Cell<u32> = const { Cell::new(0) };
}

/// The smallest key comes out first, and among equal keys the smallest item.
#[derive(Default)]
pub(super) struct Queue(BinaryHeap<KeyedItem>);

struct KeyedItem {
    key: f64,
    item: u32,
}

impl Queue {
    pub fn push(&mut self, key: f64, item: u32, recorder: &mut Recorder) {
        self.0.push(KeyedItem { key, item });
        recorder.count(1 + COMPARISONS.take());
    }

    pub fn pop(&mut self, recorder: &mut Recorder) -> Option<(f64, u32)> {
        let KeyedItem { key, item } = self.0.pop()?;
        recorder.count(1 + COMPARISONS.take());
        Some((key, item))
    }

    pub fn bytes(&self) -> usize {
        self.0.len() * size_of::<KeyedItem>()
    }
}

impl Ord for KeyedItem {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        other.key.total_cmp(&self.key).then(other.item.cmp(&self.item))
    }
}

impl PartialOrd for KeyedItem {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for KeyedItem {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for KeyedItem {}
