//! The order of merges.
//!
//! Each cluster queues one pair: itself and the nearest cluster older than it. Clusters never change, they only die, so
//! a queued pair is never later than its owner's true one. It is looked at again only when it reaches the front and its
//! older half has died. Chains of nearest neighbours would need no queue, but they give another tree here, since a
//! merged outline can be nearer to a third than both its parts were.

use super::distance::{Id, Pair};
use crate::error::Result;
use crate::input::Progress;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Merges between two looks at the progress.
const STRIDE: usize = 1024;
/// Pairs that are warmed together. Many more would push each other out of the cache.
const AHEAD: usize = 64;

/// The living clusters under one metric.
pub(super) trait Pool {
    /// `nearest` of every element, in any order.
    fn first_pairs(&mut self, progress: &Progress) -> Result<Vec<Pair>>;

    fn is_alive(&self, id: Id) -> bool;

    /// The first pair of `id` and an older cluster that it may join.
    fn nearest(&mut self, id: Id) -> Option<Pair>;

    fn merge(&mut self, pair: Pair, merged: Id);

    /// Reads the memory that these pairs will need. Merges jump all over a large trace; made in one loop, their cache
    /// misses overlap instead of following each other.
    fn warm(&self, pairs: &[Pair]);
}

/// Calls `record` with each merge in turn.
pub(super) fn agglomerate(
    mut pool: impl Pool,
    elements: usize,
    progress: &Progress,
    mut record: impl FnMut(Pair),
) -> Result<()> {
    let mut queue = Queue::new(pool.first_pairs(progress)?);
    progress.begin("Clustering", elements as u64);
    let mut merges = 0;
    while let Some(pair) = queue.pop(&pool) {
        let mut owner = pair.newer();
        if !pool.is_alive(owner) {
            continue;
        }
        if pool.is_alive(pair.older()) {
            owner = (elements + merges) as Id;
            pool.merge(pair, owner);
            record(pair);
            merges += 1;
            if merges % STRIDE == 0 {
                progress.advance(STRIDE as u64)?;
            }
        }
        if let Some(pair) = pool.nearest(owner) {
            queue.push(pair);
        }
    }
    Ok(())
}

/// Sorting the first pairs once keeps the heap small.
struct Queue {
    /// The front of the queue. Here and in `first`, the next pair is last.
    soon: Vec<Pair>,
    first: Vec<Pair>,
    later: BinaryHeap<Reverse<Pair>>,
}

impl Queue {
    fn new(mut first: Vec<Pair>) -> Self {
        first.par_sort_unstable_by(|a, b| b.cmp(a));
        Self { soon: Vec::new(), first, later: BinaryHeap::new() }
    }

    fn push(&mut self, pair: Pair) {
        match self.soon.partition_point(|&soon| soon > pair) {
            0 => self.later.push(Reverse(pair)),
            at => self.soon.insert(at, pair),
        }
    }

    fn pop(&mut self, pool: &impl Pool) -> Option<Pair> {
        if self.soon.is_empty() {
            let next = || {
                let later = self.later.peek().map_or(Pair::NEVER, |pair| pair.0);
                self.first.pop_if(|first| *first < later).or_else(|| self.later.pop().map(|pair| pair.0))
            };
            self.soon.extend(std::iter::from_fn(next).take(AHEAD));
            self.soon.reverse();
            pool.warm(&self.soon);
        }
        self.soon.pop()
    }
}
