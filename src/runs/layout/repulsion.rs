//! Barnes and Hut's approximation: a distant group of vertices pushes as one.

use super::bounds;
use glam::Vec2;

/// A group pushes as one from farther away than this many times its size.
const FAR: f32 = 1.1;

/// Groups in depth-first order, so that a walk needs no stack.
pub(super) struct Tree(Vec<Group>);

struct Group {
    centre: Vec2,
    count: f32,
    far_squared: f32,
    /// The first group that is not inside this one.
    next: u32,
}

impl Tree {
    pub fn new(positions: &[Vec2]) -> Self {
        let mut tree = Self(Vec::with_capacity(2 * positions.len()));
        tree.add(&mut positions.to_vec());
        tree
    }

    /// Halves at the median, which keeps the tree shallow wherever the vertices lie.
    fn add(&mut self, positions: &mut [Vec2]) {
        let (low, high) = bounds(positions.iter().copied());
        let count = positions.len();
        let index = self.0.len();
        let centre = positions.iter().sum::<Vec2>() / count as f32;
        let size = high - low;
        self.0.push(Group { centre, count: count as f32, far_squared: (FAR * size.max_element()).powi(2), next: 0 });
        if count > 1 {
            let axis = usize::from(size.y > size.x);
            positions.select_nth_unstable_by(count / 2, |a, b| a[axis].total_cmp(&b[axis]));
            let (first, second) = positions.split_at_mut(count / 2);
            self.add(first);
            self.add(second);
        }
        self.0[index].next = self.0.len() as u32;
    }

    /// The sum of pushes that each fall with the distance.
    pub fn push_on(&self, at: Vec2) -> Vec2 {
        let mut force = Vec2::ZERO;
        let mut index = 0;
        while let Some(group) = self.0.get(index) {
            let away = at - group.centre;
            let squared = away.length_squared();
            if squared >= group.far_squared {
                force += away * (group.count / (squared + 1e-6));
                index = group.next as usize;
            } else {
                index += 1;
            }
        }
        force
    }
}
