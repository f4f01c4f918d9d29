//! A spatial index: a box around each chunk, a box around each run of those boxes, and so on up to one.
//!
//! It needs no pointers, because elements that lie near each other are stored near each other.

use super::{Bounds, COORDINATE_LIMIT};
use crate::trace::storage::PodSlice;
use bytemuck::{Pod, Zeroable};

/// The children of each node.
pub(crate) const FAN_OUT: usize = 32;

pub(crate) struct Index {
    levels: Vec<PodSlice<Node>>,
}

/// Sums up a run of elements as they are drawn.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub(crate) struct Node {
    pub bounds: Bounds,
    pub longest: i64,
    pub tallest: i64,
}

impl Node {
    const NOTHING: Self = Self { bounds: Bounds::NOTHING, longest: 0, tallest: 0 };

    /// Around elements whose bounds are valid.
    pub fn around(elements: impl Iterator<Item = Bounds>) -> Self {
        let of_one = |bounds: Bounds| Self { bounds, longest: bounds.duration(), tallest: bounds.height() };
        elements.map(Bounds::drawn).map(of_one).fold(Self::NOTHING, Self::union)
    }

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            longest: self.longest.max(other.longest),
            tallest: self.tallest.max(other.tallest),
        }
    }

    /// Whether it has an area, and lies where elements can be drawn.
    pub fn is_sound(&self) -> bool {
        let fits = |from: i64, to: i64| -COORDINATE_LIMIT <= from && from < to && to <= COORDINATE_LIMIT + 1;
        fits(self.bounds.start, self.bounds.end) && fits(self.bounds.low, self.bounds.high)
    }
}

impl Index {
    /// There must be at least one chunk.
    pub fn over(chunks: PodSlice<Node>) -> Self {
        let mut levels = vec![chunks];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            let parent = |children: &[Node]| children.iter().copied().fold(Node::NOTHING, Node::union);
            levels.push(level.chunks(FAN_OUT).map(parent).collect::<Vec<_>>().into());
        }
        Self { levels }
    }

    /// The node of each chunk.
    pub fn chunks(&self) -> &[Node] {
        &self.levels[0]
    }

    /// The chunks' nodes come first, and the last level is the root alone.
    pub fn levels(&self) -> &[PodSlice<Node>] {
        &self.levels
    }

    pub fn extent(&self) -> Bounds {
        self.levels[self.levels.len() - 1][0].bounds
    }

    /// In order, the chunks that `wanted` accepts along with all nodes above them. It is asked as the walk goes on.
    pub fn chunks_where(&self, wanted: impl Fn(&Node) -> bool) -> impl Iterator<Item = usize> {
        let mut pending = vec![(self.levels.len() - 1, 0)];
        std::iter::from_fn(move || {
            loop {
                let (level, index) = pending.pop()?;
                if !self.levels[level].get(index).is_some_and(&wanted) {
                    continue;
                }
                let Some(below) = level.checked_sub(1) else { return Some(index) };
                pending.extend((index * FAN_OUT..(index + 1) * FAN_OUT).rev().map(|child| (below, child)));
            }
        })
    }

    /// In order, the chunks whose boxes reach into `window`.
    pub fn chunks_in(&self, window: Bounds) -> impl Iterator<Item = usize> {
        self.chunks_where(move |node| node.bounds.overlaps(window))
    }
}
