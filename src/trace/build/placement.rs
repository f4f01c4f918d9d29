//! Gives each span of one track its row, and finds the parents of nested spans.

use crate::sort;
use crate::trace::model::{ElementId, ElementKind};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A span or an instant as an importer describes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: i64,
    pub end: i64,
    /// An index into the builder's tracks.
    pub track: u32,
    /// Its index in the cells that come with it.
    pub row: u32,
    pub kind: ElementKind,
    /// On a nested track, the builder finds it.
    pub parent: Option<ElementId>,
    /// Its row in its track, once it is placed.
    pub depth: u32,
}

impl Span {
    pub fn new(track: u32, row: u32, start: i64, end: i64) -> Self {
        Self { start, end, track, row, kind: ElementKind::Interval, parent: None, depth: 0 }
    }

    /// A span of no length is drawn one unit long, and needs that room.
    fn drawn_end(&self) -> i64 {
        self.end.max(self.start + 1)
    }
}

/// How the spans of a track get their rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    /// A span that lies within another is its child, one row further down. A span that overlaps another without lying
    /// in it goes to spill rows under the rest.
    Nested,
    /// Each span takes the first row that is free.
    Packed,
    /// Each span lies below the parent that the importer has given it, whatever their times.
    BelowParents,
}

/// Places one track. A packed track may come in several parts, and a nested one must come whole.
#[derive(Default)]
pub(super) struct TrackPlacer {
    nested_rows: u32,
    packer: RowPacker,
    /// How many instants share their place with another.
    pub overlaps: u64,
}

impl TrackPlacer {
    pub fn rows(&self) -> i64 {
        i64::from(self.nested_rows) + self.packer.rows()
    }

    /// `spans` are in order of their start, longer ones first. `id` gives a span's id.
    pub fn place(&mut self, spans: &mut [Span], placement: Placement, id: impl Fn(&Span) -> ElementId) {
        if placement == Placement::BelowParents {
            return self.nested_rows = place_trees(spans, id);
        }
        let mut open: Vec<Span> = Vec::new();
        let mut packed = Vec::new();
        let mut last_instant = None;
        for (index, span) in spans.iter_mut().enumerate() {
            while open.pop_if(|outer| outer.drawn_end() <= span.start).is_some() {}
            let is_instant = span.kind != ElementKind::Interval;
            // Instants at one time share a place: thousands of them would otherwise take as many rows.
            if is_instant && last_instant.replace(span.start) == Some(span.start) {
                self.overlaps += 1;
            }
            let fits = |outer: &Span| span.drawn_end() <= outer.drawn_end();
            if is_instant || (placement == Placement::Nested && open.last().is_none_or(fits)) {
                span.depth = open.len() as u32;
                span.parent = open.last().map(&id).or(span.parent);
                self.nested_rows = self.nested_rows.max(span.depth + 1);
                open.extend((!is_instant).then_some(*span));
            } else {
                // A span that sticks out of the innermost open one still belongs to any that holds it.
                let holders = open.partition_point(fits);
                span.parent = open[..holders].last().map(&id).or(span.parent);
                span.depth = self.packer.place(span.start, span.drawn_end()) as u32;
                packed.push(index as u32);
            }
        }
        if self.nested_rows > 0 {
            packed.into_iter().for_each(|index| spans[index as usize].depth += self.nested_rows);
        }
    }
}

/// Gives each interval the lowest free row, so that none overlaps another. Intervals must come in order of their start.
#[derive(Default)]
struct RowPacker {
    busy_until: BinaryHeap<Reverse<(i64, i64)>>,
    free: BinaryHeap<Reverse<i64>>,
}

impl RowPacker {
    pub fn place(&mut self, start: i64, end: i64) -> i64 {
        // Most tracks never need a second row, and this spares them the heaps' work.
        if self.rows() == 1
            && let Some(mut only) = self.busy_until.peek_mut().filter(|only| only.0.0 <= start)
        {
            *only = Reverse((end, 0));
            return 0;
        }
        while let Some(&Reverse((_, row))) = self.busy_until.peek().filter(|Reverse((until, _))| *until <= start) {
            self.busy_until.pop();
            self.free.push(Reverse(row));
        }
        let row = self.free.pop().map_or(self.busy_until.len() as i64, |Reverse(row)| row);
        self.busy_until.push(Reverse((end, row)));
        row
    }

    pub fn rows(&self) -> i64 {
        (self.busy_until.len() + self.free.len()) as i64
    }
}

struct Tree {
    start: i64,
    end: i64,
    rows: u32,
    /// Indices of its spans.
    members: Vec<usize>,
}

/// Places a whole track of spans that name their parents, as those of distributed traces do, and returns how many rows
/// it takes. `spans` are in order of their start.
///
/// Such a child may start before its parent, outlive it, or overlap its siblings, so time says nothing about depth.
/// Each tree of spans is laid out alone, one generation below the other. Trees that overlap in time then go to
/// different bands, so that a request stays together in the picture.
fn place_trees(spans: &mut [Span], id: impl Fn(&Span) -> ElementId) -> u32 {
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
