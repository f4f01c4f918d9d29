//! Gives rows to spans that name their parents, as those of distributed traces do.
//!
//! Such a child may start before its parent, outlive it, or overlap its siblings, so time says nothing about depth.
//! Each tree of spans is laid out alone, one generation below the other. Trees that overlap in time then go to
//! different bands, so that a request stays together in the picture.

use super::placement::{RowPacker, Span};
use crate::sort;
use crate::trace::model::ElementId;
use rustc_hash::FxHashMap;

struct Tree {
    start: i64,
    end: i64,
    rows: u32,
    /// Indices of its spans.
    members: Vec<usize>,
}

/// Places the whole of one track, and returns how many rows it takes. `spans` are in order of their start.
pub(super) fn place(spans: &mut [Span], id: impl Fn(&Span) -> ElementId) -> u32 {
    let index_of: FxHashMap<ElementId, usize> = spans.iter().map(&id).zip(0..).collect();
    let mut children = vec![Vec::new(); spans.len()];
    let mut roots = Vec::new();
    for (index, span) in spans.iter().enumerate() {
        match span.parent.and_then(|parent| index_of.get(&parent)) {
            Some(&parent) => children[parent].push(index),
            None => roots.push(index),
        }
    }
    let mut trees: Vec<Tree> = roots.into_iter().map(|root| lay_out(root, &children, spans)).collect();
    sort::by_key(&mut trees, |tree| tree.start);

    let mut packer = RowPacker::default();
    let bands: Vec<usize> = trees.iter().map(|tree| packer.place(tree.start, tree.end) as usize).collect();
    let mut heights = vec![0; packer.rows() as usize];
    trees.iter().zip(&bands).for_each(|(tree, &band)| heights[band] = tree.rows.max(heights[band]));
    let mut first_rows = Vec::new();
    let mut rows = 0;
    for height in heights {
        first_rows.push(rows);
        rows += height;
    }
    for (tree, band) in trees.iter().zip(bands) {
        tree.members.iter().for_each(|&member| spans[member].depth += first_rows[band]);
    }
    rows
}

/// Gives the spans of one tree their rows, counted from its root.
fn lay_out(root: usize, children: &[Vec<usize>], spans: &mut [Span]) -> Tree {
    let mut tree = Tree { start: i64::MAX, end: i64::MIN, rows: 0, members: Vec::new() };
    let mut generation = vec![root];
    while !generation.is_empty() {
        let mut packer = RowPacker::default();
        for &member in &generation {
            let span = &mut spans[member];
            span.depth = tree.rows + packer.place(span.start, span.drawn_end()) as u32;
            tree.start = tree.start.min(span.start);
            tree.end = tree.end.max(span.drawn_end());
        }
        tree.rows += packer.rows() as u32;
        tree.members.extend(&generation);
        generation = generation.iter().flat_map(|&member| &children[member]).copied().collect();
        generation.sort_unstable();
    }
    tree
}
