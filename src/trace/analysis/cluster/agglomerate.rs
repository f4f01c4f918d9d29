//! The order of merges.
//!
//! Each cluster queues one pair: itself and the nearest cluster older than it. Clusters never change, they only die, so
//! a queued pair is never later than its owner's true one. It is looked at again only when it reaches the front and its
//! older half has died. Chains of nearest neighbours would need no queue, but they give another tree here, since a
//! merged outline can be nearer to a third than both its parts were.

use super::distance::{Id, Pair};
use crate::error::Result;
use crate::jobs::Progress;

/// Merges between two looks at the progress.
const MERGES_PER_REPORT: usize = 1024;
/// Pairs that are prefetched together. Many more would push each other out of the cache.
const PREFETCHED_PAIRS: usize = 96;

/// The living clusters under one metric.
pub(super) trait LiveClusters {
    /// `nearest` of every cluster, in any order.
    fn first_pairs(&mut self, progress: &Progress) -> Result<Vec<Pair>>;

    fn is_alive(&self, id: Id) -> bool;

    /// The first pair of `id` and an older cluster that it may join.
    fn nearest(&mut self, id: Id) -> Option<Pair>;

    fn merge(&mut self, pair: Pair, merged: Id);

    /// Reads the memory that these pairs will need. Merges jump all over a large trace; made in one loop, their cache
    /// misses overlap instead of following each other.
    fn prefetch(&self, pairs: &[Pair]);
}

/// Calls `record` with each merge in turn. The first gets the id `first_id`.
pub(super) fn agglomerate(
    mut clusters: impl LiveClusters,
    first_id: usize,
    progress: &Progress,
    mut record: impl FnMut(Pair),
) -> Result<()> {
    let pairs = clusters.first_pairs(progress)?;
    progress.begin("Clustering", pairs.len() as u64);
    let mut queue = Queue { front: Vec::new(), partitions: vec![Partition { least: Pair::FIRST, pairs }] };
    let mut merges = 0;
    while let Some(pair) = queue.pop(&clusters) {
        let mut owner = pair.newer();
        if !clusters.is_alive(owner) {
            continue;
        }
        if clusters.is_alive(pair.older()) {
            owner = (first_id + merges) as Id;
            clusters.merge(pair, owner);
            record(pair);
            merges += 1;
            if merges % MERGES_PER_REPORT == 0 {
                progress.advance(MERGES_PER_REPORT as u64)?;
            }
        }
        if let Some(pair) = clusters.nearest(owner) {
            queue.push(pair);
        }
    }
    Ok(())
}

/// A quicksort that is carried only as far as the next pairs need. A binary heap would miss the cache at every level.
struct Queue {
    /// The front of the queue in order, with the next pair last.
    front: Vec<Pair>,
    /// The last is the earliest.
    partitions: Vec<Partition>,
}

/// Pairs in no order, from `least` up to the `least` of the partition before.
struct Partition {
    least: Pair,
    pairs: Vec<Pair>,
}

impl Queue {
    fn push(&mut self, pair: Pair) {
        match self.partitions.iter_mut().find(|partition| partition.least <= pair) {
            Some(partition) => partition.pairs.push(pair),
            None => self.front.insert(self.front.partition_point(|&front| front > pair), pair),
        }
    }

    fn pop(&mut self, clusters: &impl LiveClusters) -> Option<Pair> {
        while self.front.is_empty() {
            let Partition { least, mut pairs } = self.partitions.pop()?;
            if pairs.len() <= PREFETCHED_PAIRS {
                pairs.sort_unstable_by(|a, b| b.cmp(a));
                clusters.prefetch(&pairs);
                self.front = pairs;
            } else {
                let later = pairs.len() / 2;
                let middle = *pairs.select_nth_unstable_by(later - 1, |a, b| b.cmp(a)).1;
                let earlier = Partition { least, pairs: pairs.split_off(later) };
                self.partitions.extend([Partition { least: middle, pairs }, earlier]);
            }
        }
        self.front.pop()
    }
}
