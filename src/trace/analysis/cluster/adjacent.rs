//! Clusters that may join only their neighbours.
//!
//! Measuring all neighbours again after each merge is quadratic on real heaps, where a block that is never freed
//! swallows thousands of short ones in turn. Here the newer cluster of each pair holds their link. A merge takes over
//! only the links that its parts did not hold, and a cluster that holds many keeps them in spatial indexes.

use super::agglomerate::LiveClusters;
use super::distance::{Id, Pair, Point, Shape};
use super::nearest::{NearestTree, Split};
use crate::error::Result;
use crate::jobs::Progress;
use rustc_hash::FxHashMap;

/// Up to this many neighbours are quicker to measure one by one than to index.
const MOST_UNINDEXED: usize = 48;
const END: u32 = u32::MAX;

/// Most clusters have so few older neighbours that they need no allocation.
type Ids = smallvec::SmallVec<[Id; 4]>;

pub(super) struct Adjacent {
    /// By id.
    clusters: Vec<LinkedCluster>,
    /// By id: a cluster that it became part of, or itself while it lives.
    merged_into: Vec<Id>,
    backlinks: Vec<Backlink>,
    /// The older neighbours of clusters that have many, in trees that at least halve in size.
    neighbour_trees: FxHashMap<Id, Vec<NearestTree>>,
    scratch: Vec<(Id, u32)>,
}

/// One cache line.
#[repr(align(64))]
struct LinkedCluster {
    shape: Shape,
    /// Older neighbours that are in no tree. Some may be dead: the clusters that they joined hold those links now.
    older: Ids,
    /// The head of its list of `backlinks`.
    first_backlink: u32,
}

/// Names a newer neighbour, or a part of one.
#[derive(Clone, Copy)]
struct Backlink {
    id: Id,
    next: u32,
}

impl Adjacent {
    pub fn new(shapes: impl ExactSizeIterator<Item = Shape>, neighbours: &[[Id; 2]]) -> Self {
        let mut clusters = Vec::with_capacity(2 * shapes.len());
        let merged_into = (0..2 * shapes.len() as Id).collect();
        clusters.extend(shapes.map(|shape| LinkedCluster { shape, older: Ids::new(), first_backlink: END }));
        let mut backlinks = Vec::with_capacity(neighbours.len());
        for &[a, b] in neighbours {
            let older = a.min(b);
            let newer = a.max(b);
            clusters[newer as usize].older.push(older);
            let next = std::mem::replace(&mut clusters[older as usize].first_backlink, backlinks.len() as u32);
            backlinks.push(Backlink { id: newer, next });
        }
        Self { clusters, merged_into, backlinks, neighbour_trees: FxHashMap::default(), scratch: Vec::new() }
    }

    fn point(&self, id: Id) -> Point {
        Point { shape: self.clusters[id as usize].shape, id }
    }

    fn live_ancestor(&mut self, mut id: Id) -> Id {
        while !self.is_alive(id) {
            let further = self.merged_into[self.merged_into[id as usize] as usize];
            self.merged_into[id as usize] = further;
            id = further;
        }
        id
    }

    /// Makes `merged` hold the links that others held to its parts, and adds those others to `older`.
    fn take_links(&mut self, parts: [Id; 2], merged: Id, older: &mut Ids) {
        let mut links = std::mem::take(&mut self.scratch);
        for part in parts {
            let mut at = self.clusters[part as usize].first_backlink;
            while at != END {
                let Backlink { id, next } = self.backlinks[at as usize];
                links.push((self.live_ancestor(id), at));
                at = next;
            }
        }
        links.sort_unstable();
        links.dedup_by_key(|link| link.0);
        for (neighbour, at) in links.drain(..).filter(|link| link.0 != merged) {
            let next = std::mem::replace(&mut self.clusters[neighbour as usize].first_backlink, at);
            self.backlinks[at as usize] = Backlink { id: merged, next };
            older.push(neighbour);
        }
        self.scratch = links;
    }

    /// Indexes `ids`, together with every one of the owner's trees that is not at least twice as large.
    fn index_neighbours(&mut self, owner: Id, mut ids: Ids) {
        let mut trees = self.neighbour_trees.remove(&owner).unwrap_or_default();
        while let Some(tree) = trees.pop_if(|tree| tree.slots().len() < 2 * ids.len()) {
            ids.extend(tree.into_points().iter().map(|point| point.id));
        }
        self.drop_dead_and_repeated(&mut ids);
        trees.push(NearestTree::new(ids.into_iter().map(|id| self.point(id)).collect(), Split::BySize));
        self.neighbour_trees.insert(owner, trees);
    }

    fn drop_dead_and_repeated(&self, ids: &mut Ids) {
        ids.retain(|&mut id| self.is_alive(id));
        ids.sort_unstable();
        ids.dedup();
    }
}

impl LiveClusters for Adjacent {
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
        self.merged_into[id as usize] == id
    }

    fn nearest(&mut self, id: Id) -> Option<Pair> {
        let from = self.point(id);
        let mut older = std::mem::take(&mut self.clusters[id as usize].older);
        self.drop_dead_and_repeated(&mut older);
        if older.len() > MOST_UNINDEXED {
            self.index_neighbours(id, std::mem::take(&mut older));
        }
        let mut best = older.iter().map(|&other| Pair::of(&from, &self.point(other))).min().unwrap_or(Pair::NEVER);
        self.clusters[id as usize].older = older;
        for tree in self.neighbour_trees.get_mut(&id).into_iter().flatten() {
            while let Some(found) = tree.nearest(&from, best) {
                if self.merged_into[found.pair.older() as usize] == found.pair.older() {
                    best = found.pair;
                    break;
                }
                tree.remove(found.slot);
            }
        }
        (best < Pair::NEVER).then_some(best)
    }

    fn prefetch(&self, pairs: &[Pair]) {
        // Each round follows one more reference.
        let mut read = 0;
        for round in 0..3 {
            for pair in pairs.iter().filter(|pair| round == 0 || self.is_alive(pair.newer())) {
                for id in [pair.newer(), pair.older()] {
                    let part = &self.clusters[id as usize];
                    let touch = |id: Id| self.merged_into[id as usize] ^ self.clusters[id as usize].first_backlink;
                    let backlink =
                        || self.backlinks.get(part.first_backlink as usize).map_or(id, |backlink| backlink.id);
                    read ^= match round {
                        0 => touch(id),
                        1 => part.older.iter().fold(backlink(), |read, &older| read ^ touch(older)),
                        _ => touch(backlink()),
                    };
                }
            }
        }
        std::hint::black_box(read);
    }

    fn merge(&mut self, pair: Pair, merged: Id) {
        let parts = [pair.older(), pair.newer()];
        let [mut older, more] = parts.map(|part| {
            self.merged_into[part as usize] = merged;
            std::mem::take(&mut self.clusters[part as usize].older)
        });
        older.extend(more);
        self.take_links(parts, merged, &mut older);
        // The larger part keeps its trees, so a neighbour is indexed anew only when its tree doubles.
        let [one, other] = parts.map(|part| self.neighbour_trees.remove(&part).unwrap_or_default());
        let size = |trees: &[NearestTree]| trees.first().map(|tree| tree.slots().len());
        let [smaller, larger] = if size(&one) <= size(&other) { [one, other] } else { [other, one] };
        older.extend(smaller.into_iter().flat_map(NearestTree::into_points).map(|point| point.id));
        if !larger.is_empty() {
            self.neighbour_trees.insert(merged, larger);
        }
        let shape = self.point(parts[0]).shape.merged(self.point(parts[1]).shape);
        self.clusters.push(LinkedCluster { shape, older, first_backlink: END });
    }
}
