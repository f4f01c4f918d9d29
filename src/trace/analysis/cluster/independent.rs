//! Clusters of which any two may join: one spatial index over all of them.

use super::agglomerate::LiveClusters;
use super::distance::{Id, Pair, Point};
use super::nearest::{NearestTree, Split};
use crate::error::Result;
use crate::jobs::Progress;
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
        let slots = vec![DEAD; ids];
        let alive = points.len();
        let mut clusters = Self { tree: NearestTree::new(points, Split::ByInterval), slots, alive };
        clusters.note_slots();
        clusters
    }

    fn note_slots(&mut self) {
        for (slot, point) in self.tree.slots().iter().enumerate() {
            self.slots[point.id as usize] = slot as u32;
        }
    }

    /// Tightens the boxes, which merges have stretched.
    fn rebuild(&mut self) {
        let stretched = std::mem::replace(&mut self.tree, NearestTree::new(Vec::new(), Split::ByInterval));
        self.tree = NearestTree::new(stretched.into_points(), Split::ByInterval);
        self.note_slots();
    }
}

impl LiveClusters for Independent {
    fn first_pairs(&mut self, progress: &Progress) -> Result<Vec<Pair>> {
        const RUN: usize = 4096;
        progress.begin("Measuring distances", self.alive as u64);
        let mut pairs = vec![Pair::NEVER; self.alive];
        pairs.par_chunks_mut(RUN).enumerate().try_for_each(|(run, pairs)| {
            for (slot, pair) in (run * RUN..).zip(pairs.iter_mut()) {
                *pair = self.tree.nearest_to_slot(slot).unwrap_or(Pair::NEVER);
            }
            progress.advance(pairs.len() as u64)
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
            self.rebuild();
        }
    }
}
