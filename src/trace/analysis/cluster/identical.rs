//! The first merges of an independent metric: those of identical intervals, at distance zero.
//!
//! They need no search. Left to the spatial index, the thousands that one commit makes would slow all searches near them.

use super::distance::{Id, Pair, Point};
use rayon::prelude::*;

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
