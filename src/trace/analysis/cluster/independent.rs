//! Clusters of which any two may join: one spatial index over all of them.

use super::agglomerate::LiveClusters;
use super::distance::{Id, Pair, Point};
use super::nearest::{NearestTree, Split};
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use rayon::prelude::*;

const DEAD: u32 = u32::MAX;

pub(super) struct Independent {
    tree: NearestTree,
    /// By id.
    slots: Vec<u32>,
    alive: usize,
}

impl Independent {
    /// All ids, those still to come too, are below `ids`.
    pub fn new(points: Vec<Point>, ids: usize) -> Self {
        Self::indexing(points, vec![DEAD; ids])
    }

    fn indexing(points: Vec<Point>, mut slots: Vec<u32>) -> Self {
        let tree = NearestTree::new(points, Split::ByInterval);
        tree.slots().iter().zip(0..).for_each(|(point, slot)| slots[point.id as usize] = slot);
        Self { alive: tree.slots().len(), tree, slots }
    }
}

impl LiveClusters for Independent {
    fn first_pairs(&mut self, progress: &Progress) -> Result<Vec<Pair>> {
        const RUN: usize = 4096;
        progress.begin("Measuring distances", self.alive as u64);
        let mut pairs = vec![Pair::NEVER; self.alive];
        parallel::try_for_each(&mut pairs, RUN, |slot, pair| {
            *pair = self.tree.nearest_to_slot(slot).unwrap_or(Pair::NEVER);
            if slot % RUN == 0 { progress.advance(RUN.min(self.alive - slot) as u64) } else { Ok(()) }
        })?;
        pairs.retain(|&pair| pair != Pair::NEVER);
        Ok(pairs)
    }

    fn is_alive(&self, id: Id) -> bool {
        self.slots[id as usize] != DEAD
    }

    fn nearest(&mut self, id: Id) -> Option<Pair> {
        self.tree.nearest_to_slot(self.slots[id as usize] as usize)
    }

    fn prefetch(&self, pairs: &[Pair]) {
        let slots = pairs.iter().map(|pair| [pair.newer(), pair.older()].map(|id| self.slots[id as usize]));
        let wanted = slots.collect::<Vec<_>>().into_iter().filter(|[newer, _]| *newer != DEAD).flatten();
        wanted.filter(|&slot| slot != DEAD).for_each(|slot| self.tree.prefetch(slot as usize));
    }

    fn merge(&mut self, pair: Pair, merged: Id) {
        let slots = [pair.older(), pair.newer()].map(|id| std::mem::replace(&mut self.slots[id as usize], DEAD));
        let [older, newer] = slots.map(|slot| self.tree.slots()[slot as usize].shape);
        // The longer part lies nearer to the merged outline, so its box stretches less.
        let kept = usize::from(newer.length > older.length);
        self.tree.remove(slots[1 - kept] as usize);
        self.tree.replace(slots[kept] as usize, Point { shape: older.merged(newer), id: merged });
        self.slots[merged as usize] = slots[kept];
        self.alive -= 1;
        if self.alive <= self.tree.slots().len() / 2 {
            // A new tree tightens the boxes, which merges have stretched.
            let stretched = std::mem::replace(&mut self.tree, NearestTree::new(Vec::new(), Split::ByInterval));
            *self = Self::indexing(stretched.into_points(), std::mem::take(&mut self.slots));
        }
    }
}

/// Makes the first merges: those of identical intervals, at distance zero. They need no search. Left to the spatial
/// index, the thousands that one commit makes would slow all searches near them.
///
/// Calls `record` with each merge in turn, and returns the clusters that are left. `points` are all the elements.
pub(super) fn merge_identical(mut points: Vec<Point>, mut record: impl FnMut(Pair)) -> Vec<Point> {
    let elements = points.len();
    points.par_sort_unstable_by_key(|point| (point.shape.sum, point.shape.length));
    let mut remaining = Vec::new();
    let mut group_of = vec![None; elements];
    let mut groups = Vec::new();
    for identical in points.chunk_by(|a, b| a.shape.fair_distance(b.shape) == 0) {
        let shape = identical[1..].iter().fold(identical[0].shape, |shape, point| shape.merged(point.shape));
        if identical.len() > 1 {
            identical.iter().for_each(|point| group_of[point.id as usize] = Some(groups.len() as u32));
            groups.push(IdenticalGroup { at: remaining.len() as u32, waiting: None });
        }
        remaining.push(Point { shape, id: identical[0].id });
    }
    // Of equally near pairs the lowest newer id goes first, so each cluster in turn joins the one that waits in its group.
    let mut id = 0;
    while let Some(&group) = group_of.get(id as usize) {
        if let Some(IdenticalGroup { at, waiting }) = group.map(|group| &mut groups[group as usize]) {
            remaining[*at as usize].id = id;
            match waiting.take() {
                Some(older) => {
                    record(Pair::identical(id, older));
                    group_of.push(group);
                }
                None => *waiting = Some(id),
            }
        }
        id += 1;
    }
    remaining
}

/// Clusters with one interval.
struct IdenticalGroup {
    /// Where their union stands among those that are left.
    at: u32,
    waiting: Option<Id>,
}
