//! A k-d tree of clusters that finds the nearest older one, and lets points leave or move.

use super::distance::{Id, Pair, Point, Shape};

/// Smaller leaves cost memory and depth; larger ones cost distances.
const LEAF: usize = 8;
/// Fewer points than this are not worth another thread.
const PARALLEL_FROM: usize = 1 << 13;
const VACANT: Point = Point { shape: Shape { sum: 0, length: 0, area: 0 }, id: Id::MAX };

/// What sets points apart for those who will search among them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Split {
    ByInterval,
    /// For the neighbours of one long cluster. They lie within its interval, and it does not matter where.
    BySize,
}

pub(super) struct NearestTree {
    points: Vec<Point>,
    /// The root is 1, and the children of `n` are `2n` and `2n + 1`. The upper half are the leaves.
    nodes: Vec<Node>,
}

/// One cache line.
#[repr(align(64))]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Node {
    least: Shape,
    greatest_sum: i64,
    greatest_length: i64,
    /// Settles ties without a visit to each of thousands of identical intervals.
    oldest: Id,
}

impl Node {
    const EMPTY: Self = Self {
        least: Shape { sum: i64::MAX, length: i64::MAX, area: u128::MAX },
        greatest_sum: i64::MIN,
        greatest_length: i64::MIN,
        oldest: VACANT.id,
    };

    fn around(points: &[Point]) -> Self {
        points.iter().filter(|point| point.id != VACANT.id).fold(Self::EMPTY, |node, &Point { shape, id }| {
            node.union(&Self { least: shape, greatest_sum: shape.sum, greatest_length: shape.length, oldest: id })
        })
    }

    #[inline]
    fn union(&self, other: &Self) -> Self {
        let ours = self.least;
        let theirs = other.least;
        Self {
            least: Shape {
                sum: ours.sum.min(theirs.sum),
                length: ours.length.min(theirs.length),
                area: ours.area.min(theirs.area),
            },
            greatest_sum: self.greatest_sum.max(other.greatest_sum),
            greatest_length: self.greatest_length.max(other.greatest_length),
            oldest: self.oldest.min(other.oldest),
        }
    }

    /// No point in the node makes an earlier pair with `from`.
    #[inline]
    fn bound(&self, from: &Point) -> Pair {
        if self.oldest >= from.id {
            return Pair::NEVER;
        }
        let sum = from.shape.sum.max(self.least.sum).min(self.greatest_sum);
        let length = from.shape.length.max(self.least.length).min(self.greatest_length);
        Pair::of(from, &Point { shape: Shape { sum, length, area: self.least.area }, id: self.oldest })
    }
}

/// The best pair so far, and the slot of its older cluster.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found {
    pub pair: Pair,
    pub slot: usize,
}

impl NearestTree {
    pub fn new(mut points: Vec<Point>, split: Split) -> Self {
        arrange(&mut points, split, 0);
        let leaves = points.len().div_ceil(LEAF).next_power_of_two();
        let mut nodes = vec![Node::EMPTY; 2 * leaves];
        for (node, leaf) in nodes[leaves..].iter_mut().zip(points.chunks(LEAF)) {
            *node = Node::around(leaf);
        }
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].union(&nodes[2 * node + 1]);
        }
        Self { points, nodes }
    }

    /// By slot. Until a point is removed, none is vacant.
    pub fn slots(&self) -> &[Point] {
        &self.points
    }

    pub fn into_points(mut self) -> Vec<Point> {
        self.points.retain(|point| point.id != VACANT.id);
        self.points
    }

    pub fn remove(&mut self, slot: usize) {
        self.replace(slot, VACANT);
    }

    /// Boxes grow to fit, so searches slow down as points stray from where the tree was built.
    pub fn replace(&mut self, slot: usize, point: Point) {
        self.points[slot] = point;
        let mut node = self.nodes.len() / 2 + slot / LEAF;
        let mut fitted = Node::around(&self.points[self.leaf_slots(node)]);
        while node > 0 && self.nodes[node] != fitted {
            self.nodes[node] = fitted;
            fitted = fitted.union(&self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    /// The first pair of `from` and an older point, if it comes before `limit`.
    pub fn nearest(&self, from: &Point, limit: Pair) -> Option<Found> {
        let mut found = Found { pair: limit, slot: 0 };
        if self.nodes[1].bound(from) < limit {
            self.descend(1, from, &mut found);
        }
        (found.pair < limit).then_some(found)
    }

    /// The same for one of the tree's own points. Starting beside it halves the boxes to try.
    pub fn nearest_to_slot(&self, slot: usize) -> Option<Pair> {
        let from = &self.points[slot];
        let mut found = Found { pair: Pair::NEVER, slot };
        let mut node = self.nodes.len() / 2 + slot / LEAF;
        self.descend(node, from, &mut found);
        let mut beside = [(Pair::NEVER, 0); Id::BITS as usize];
        let mut count = 0;
        while node > 1 {
            beside[count] = (self.nodes[node ^ 1].bound(from), node ^ 1);
            count += usize::from(beside[count].0 < found.pair);
            node /= 2;
        }
        // Most promising first, so that its find rules out the others.
        beside[..count].sort_unstable_by_key(|&(bound, _)| bound);
        for &(bound, node) in &beside[..count] {
            if bound < found.pair {
                self.descend(node, from, &mut found);
            }
        }
        (found.pair < Pair::NEVER).then_some(found.pair)
    }

    /// Reads what a search or a change at `slot` reads first. The upper levels stay in the cache by themselves.
    pub fn prefetch(&self, slot: usize) {
        const LEVELS: usize = 6;
        let leaf = self.nodes.len() / 2 + slot / LEAF;
        let mut read = 0;
        for point in &self.points[self.leaf_slots(leaf)] {
            read ^= point.id;
        }
        for up in 0..LEVELS {
            read ^= self.nodes[leaf >> up].oldest ^ self.nodes[(leaf >> up) ^ 1].oldest;
        }
        std::hint::black_box(read);
    }

    fn descend(&self, node: usize, from: &Point, found: &mut Found) {
        if node >= self.nodes.len() / 2 {
            for slot in self.leaf_slots(node).filter(|&slot| self.points[slot].id < from.id) {
                let pair = Pair::of(from, &self.points[slot]);
                if pair < found.pair {
                    *found = Found { pair, slot };
                }
            }
            return;
        }
        let bounds = [self.nodes[2 * node].bound(from), self.nodes[2 * node + 1].bound(from)];
        let nearer = usize::from(bounds[1] < bounds[0]);
        for side in [nearer, 1 - nearer] {
            if bounds[side] < found.pair {
                self.descend(2 * node + side, from, found);
            }
        }
    }

    fn leaf_slots(&self, node: usize) -> std::ops::Range<usize> {
        let first = (node - self.nodes.len() / 2) * LEAF;
        first..self.points.len().min(first + LEAF)
    }
}

fn arrange(points: &mut [Point], split: Split, depth: u32) {
    if points.len() <= LEAF {
        return;
    }
    // Splitting at a power of two makes each node one subtree.
    let half = points.len().next_power_of_two() / 2;
    let is_parallel = points.len() >= PARALLEL_FROM;
    match split {
        Split::ByInterval if spread(points, |shape| shape.sum) >= spread(points, |shape| shape.length) => {
            points.select_nth_unstable_by_key(half, |point| (point.shape.sum, point.shape.length))
        }
        Split::BySize if depth % 2 == 1 => {
            points.select_nth_unstable_by_key(half, |point| (point.shape.area, point.shape.length))
        }
        Split::BySize => points.select_nth_unstable_by_key(half, |point| (point.shape.length, point.shape.area)),
        Split::ByInterval => points.select_nth_unstable_by_key(half, |point| (point.shape.length, point.shape.sum)),
    };
    let (first, second) = points.split_at_mut(half);
    if is_parallel {
        rayon::join(|| arrange(first, split, depth + 1), || arrange(second, split, depth + 1));
    } else {
        arrange(first, split, depth + 1);
        arrange(second, split, depth + 1);
    }
}

/// How far apart the middle half of a sample lies. A few long intervals must not decide how the short ones are split.
fn spread(points: &[Point], side: impl Fn(&Shape) -> i64) -> u64 {
    const SAMPLE: usize = 8;
    let mut sample: [i64; SAMPLE] = std::array::from_fn(|k| side(&points[k * points.len() / SAMPLE].shape));
    sample.sort_unstable();
    sample[SAMPLE - 2].abs_diff(sample[1])
}
