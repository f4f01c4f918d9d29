//! Clusters that may join only their neighbours.
//!
//! Measuring all neighbours again after each merge is quadratic on real heaps, where a block that is never freed
//! swallows thousands of short ones in turn. Here the newer cluster of each pair holds their link. A merge takes over
//! only the links that its parts did not hold, and a cluster that holds many keeps them in spatial indexes.

use super::agglomerate::Pool;
use super::distance::{Id, Pair, Point, Shape};
use super::nearest::{NearestTree, Split};
use crate::error::Result;
use crate::jobs::Progress;
use rustc_hash::FxHashMap;

/// Up to this many neighbours are quicker to measure one by one than to index.
const FEW: usize = 48;
const END: u32 = u32::MAX;

/// Most clusters have so few older neighbours that they need no allocation.
type Ids = smallvec::SmallVec<[Id; 4]>;

pub(super) struct Adjacent {
    /// By id.
    clusters: Vec<Linked>,
    /// By id: a cluster that it became part of, or itself while it lives.
    heirs: Vec<Id>,
    holders: Vec<Holder>,
    /// The older neighbours of clusters that have many, in trees that at least halve in size.
    crowds: FxHashMap<Id, Vec<NearestTree>>,
    spare: Vec<(Id, u32)>,
}

/// One cache line.
#[repr(align(64))]
struct Linked {
    shape: Shape,
    /// Older neighbours that are in no crowd. Some may be dead: their heirs hold those links now.
    older: Ids,
    /// The head of its list of `holders`.
    first_holder: u32,
}

/// Names a newer neighbour, or a part of one.
#[derive(Clone, Copy)]
struct Holder {
    id: Id,
    next: u32,
}

impl Adjacent {
    pub fn new(shapes: impl ExactSizeIterator<Item = Shape>, neighbours: &[[Id; 2]]) -> Self {
        let mut clusters = Vec::with_capacity(2 * shapes.len());
        let heirs = (0..2 * shapes.len() as Id).collect();
        clusters.extend(shapes.map(|shape| Linked { shape, older: Ids::new(), first_holder: END }));
        let mut holders = Vec::with_capacity(neighbours.len());
        for &[a, b] in neighbours {
            let (older, newer) = (a.min(b), a.max(b));
            clusters[newer as usize].older.push(older);
            let next = std::mem::replace(&mut clusters[older as usize].first_holder, holders.len() as u32);
            holders.push(Holder { id: newer, next });
        }
        Self { clusters, heirs, holders, crowds: FxHashMap::default(), spare: Vec::new() }
    }

    fn point(&self, id: Id) -> Point {
        Point { shape: self.clusters[id as usize].shape, id }
    }

    fn living_heir(&mut self, mut id: Id) -> Id {
        while !self.is_alive(id) {
            let further = self.heirs[self.heirs[id as usize] as usize];
            self.heirs[id as usize] = further;
            id = further;
        }
        id
    }

    /// Makes `merged` hold the links that others held to its parts, and adds those others to `older`.
    fn take_links(&mut self, parts: [Id; 2], merged: Id, older: &mut Ids) {
        let mut links = std::mem::take(&mut self.spare);
        for part in parts {
            let mut at = self.clusters[part as usize].first_holder;
            while at != END {
                let Holder { id, next } = self.holders[at as usize];
                links.push((self.living_heir(id), at));
                at = next;
            }
        }
        links.sort_unstable();
        links.dedup_by_key(|link| link.0);
        for (neighbour, at) in links.drain(..).filter(|link| link.0 != merged) {
            let next = std::mem::replace(&mut self.clusters[neighbour as usize].first_holder, at);
            self.holders[at as usize] = Holder { id: merged, next };
            older.push(neighbour);
        }
        self.spare = links;
    }

    /// Indexes `ids`, together with every tree of the crowd that is not at least twice as large.
    fn add_to_crowd(&mut self, owner: Id, mut ids: Ids) {
        let mut crowd = self.crowds.remove(&owner).unwrap_or_default();
        while let Some(tree) = crowd.pop_if(|tree| tree.slots().len() < 2 * ids.len()) {
            ids.extend(tree.into_points().iter().map(|point| point.id));
        }
        self.tidy(&mut ids);
        crowd.push(NearestTree::new(ids.into_iter().map(|id| self.point(id)).collect(), Split::BySize));
        self.crowds.insert(owner, crowd);
    }

    fn tidy(&self, ids: &mut Ids) {
        ids.retain(|&mut id| self.is_alive(id));
        ids.sort_unstable();
        ids.dedup();
    }
}

impl Pool for Adjacent {
    fn first_pairs(&mut self, progress: &Progress) -> Result<Vec<Pair>> {
        const RUN: usize = 4096;
        let elements = self.clusters.len();
        progress.begin("Measuring distances", elements as u64);
        let mut pairs = Vec::with_capacity(elements);
        for first in (0..elements).step_by(RUN) {
            pairs.extend((first..elements.min(first + RUN)).filter_map(|id| self.nearest(id as Id)));
            progress.advance(RUN as u64)?;
        }
        Ok(pairs)
    }

    fn is_alive(&self, id: Id) -> bool {
        self.heirs[id as usize] == id
    }

    fn nearest(&mut self, id: Id) -> Option<Pair> {
        let from = self.point(id);
        let mut older = std::mem::take(&mut self.clusters[id as usize].older);
        self.tidy(&mut older);
        if older.len() > FEW {
            self.add_to_crowd(id, std::mem::take(&mut older));
        }
        let mut best = older.iter().map(|&other| Pair::of(&from, &self.point(other))).min().unwrap_or(Pair::NEVER);
        self.clusters[id as usize].older = older;
        for tree in self.crowds.get_mut(&id).into_iter().flatten() {
            while let Some(found) = tree.nearest(&from, best) {
                if self.heirs[found.pair.older() as usize] == found.pair.older() {
                    best = found.pair;
                    break;
                }
                tree.remove(found.slot);
            }
        }
        (best < Pair::NEVER).then_some(best)
    }

    fn warm(&self, pairs: &[Pair]) {
        // Each round follows one more reference.
        let mut read = 0;
        for round in 0..3 {
            for pair in pairs.iter().filter(|pair| round == 0 || self.is_alive(pair.newer())) {
                for id in [pair.newer(), pair.older()] {
                    let part = &self.clusters[id as usize];
                    let touch = |id: Id| self.heirs[id as usize] ^ self.clusters[id as usize].first_holder;
                    let holder = || self.holders.get(part.first_holder as usize).map_or(id, |holder| holder.id);
                    read ^= match round {
                        0 => touch(id),
                        1 => part.older.iter().fold(holder(), |read, &older| read ^ touch(older)),
                        _ => touch(holder()),
                    };
                }
            }
        }
        std::hint::black_box(read);
    }

    fn merge(&mut self, pair: Pair, merged: Id) {
        let parts = [pair.older(), pair.newer()];
        let [mut older, more] = parts.map(|part| {
            self.heirs[part as usize] = merged;
            std::mem::take(&mut self.clusters[part as usize].older)
        });
        older.extend(more);
        self.take_links(parts, merged, &mut older);
        // The larger crowd stays as it is, so a neighbour is indexed anew only when its crowd doubles.
        let mut crowds = parts.map(|part| self.crowds.remove(&part).unwrap_or_default());
        crowds.sort_by_key(|crowd| crowd.first().map(|tree| tree.slots().len()));
        let [smaller, larger] = crowds;
        older.extend(smaller.into_iter().flat_map(NearestTree::into_points).map(|point| point.id));
        if !larger.is_empty() {
            self.crowds.insert(merged, larger);
        }
        let shape = self.point(parts[0]).shape.merged(self.point(parts[1]).shape);
        self.clusters.push(Linked { shape, older, first_holder: END });
    }
}
