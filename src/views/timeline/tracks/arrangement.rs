//! What the settings say about each track, and the lines that each gets by that.

use super::tree::TrackTree;
use crate::error::Result;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::tracks::{Shape, Slot, TrackLayout};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Stands for all outermost tracks, where a setting takes a name.
pub(crate) const EVERY_TRACK: &str = "*";
const COUNTER_LINES: i64 = 2;
/// Collapsing and filtering leave room for this many lines, or the few that remain would grow to fill the picture.
const FEWEST_LINES: i64 = 28;

/// Each node is a place in the `TrackTree`.
#[derive(Default)]
pub(crate) struct Arrangement {
    pub hidden: FxHashSet<usize>,
    pub collapsed: FxHashSet<usize>,
    pub pinned: Vec<usize>,
    /// These come first among their siblings.
    pub first: Vec<usize>,
    /// In lower case.
    pub filter: String,
}

impl Arrangement {
    pub fn new(tree: &TrackTree, settings: &Settings) -> Result<Self> {
        Ok(Self {
            hidden: Self::nodes(tree, &settings.hide)?.into_iter().collect(),
            collapsed: Self::nodes(tree, &settings.collapse)?.into_iter().collect(),
            pinned: Self::nodes(tree, &settings.pin)?,
            first: Self::nodes(tree, &settings.order)?,
            filter: settings.tracks.trim().to_lowercase(),
        })
    }

    pub fn differs(a: &Settings, b: &Settings) -> bool {
        (&a.hide, &a.collapse, &a.pin, &a.order, &a.tracks) != (&b.hide, &b.collapse, &b.pin, &b.order, &b.tracks)
    }

    /// In the order of their names, each once. The root that has no place of its own stands for its children.
    fn nodes(tree: &TrackTree, names: &[String]) -> Result<Vec<usize>> {
        let mut nodes = Vec::new();
        for name in names {
            for &node in if name == EVERY_TRACK { &tree.outermost } else { tree.named(name)? } {
                if Some(node) == tree.sole_root { nodes.extend(&tree.outermost) } else { nodes.push(node) }
            }
        }
        let mut seen = FxHashSet::default();
        nodes.retain(|&node| seen.insert(node));
        Ok(nodes)
    }

    /// Puts `node` into a setting's list of names, or takes it out. A name that also stood for other tracks gives way to
    /// theirs.
    pub fn toggle(tree: &TrackTree, names: &mut Vec<String>, node: usize) {
        let mut is_listed = false;
        for name in std::mem::take(names) {
            let nodes = Self::nodes(tree, std::slice::from_ref(&name)).unwrap_or_default();
            if nodes.contains(&node) {
                is_listed = true;
                names.extend(nodes.into_iter().filter(|&other| other != node).map(|other| tree.unique_name(other)));
            } else {
                names.push(name);
            }
        }
        names.extend((!is_listed).then(|| tree.unique_name(node)));
    }

    /// `siblings` in the order in which they are shown.
    pub fn ordered(&self, siblings: &[usize]) -> Vec<usize> {
        let mut ordered: Vec<_> = self.first.iter().copied().filter(|n| siblings.binary_search(n).is_ok()).collect();
        let moved: FxHashSet<_> = ordered.iter().copied().collect();
        ordered.extend(siblings.iter().filter(|node| !moved.contains(node)));
        ordered
    }

    /// Changes the settings so that `node` takes the place of `target`, which is a sibling or pinned as it is.
    pub fn move_to(&self, tree: &TrackTree, settings: &mut Settings, node: usize, target: usize) {
        let is_pinned = self.pinned.contains(&node);
        let siblings = tree.siblings(node);
        let mut order = if is_pinned { self.pinned.clone() } else { self.ordered(siblings) };
        let [Some(from), Some(to)] = [node, target].map(|node| order.iter().position(|&other| other == node)) else {
            return;
        };
        order.remove(from);
        order.insert(to, node);
        if is_pinned {
            settings.pin = order.into_iter().map(|node| tree.unique_name(node)).collect();
            return;
        }
        // Those at the end that are still in their natural order need no mention.
        order.truncate(order.windows(2).rposition(|pair| pair[0] > pair[1]).map_or(0, |last| last + 1));
        let elsewhere = self.first.iter().copied().filter(|node| siblings.binary_search(node).is_err());
        settings.order = elsewhere.chain(order).map(|node| tree.unique_name(node)).collect();
    }
}

struct Arranger<'a> {
    tree: &'a TrackTree,
    arrangement: &'a Arrangement,
    pinned: FxHashSet<usize>,
    is_shown: Vec<bool>,
    slots: Vec<Slot>,
    /// Rows that have a line each, and the first of those lines.
    whole_rows: Vec<(Range<i64>, i64)>,
    /// Rows that share one line, and that line.
    squeezed_rows: Vec<(Vec<i64>, i64)>,
    next_line: i64,
}

/// Left alone, every row keeps its own number: the name of a process or a folder goes into the empty row that the
/// importer left above it, or into line -1. Most traces therefore need no table.
pub(crate) fn arrange(tree: &TrackTree, arrangement: &Arrangement) -> TrackLayout {
    if tree.nodes.is_empty() {
        return TrackLayout::default();
    }
    let (arranger, pinned_end) = Arranger::run(tree, arrangement);
    let top = arranger.slots.first().map_or(0, |slot| slot.lines.start);
    let mut bottom = arranger.next_line.max(top + 1);
    if bottom - top < FEWEST_LINES && !(arrangement.collapsed.is_empty() && arrangement.filter.is_empty()) {
        let only_hidden = Arrangement { hidden: arrangement.hidden.clone(), ..Arrangement::default() };
        bottom = bottom.max(Arranger::run(tree, &only_hidden).0.next_line.min(top + FEWEST_LINES));
    }
    let mut layout = arranger.into_layout();
    layout.lines = Some(top..bottom);
    layout.pinned_end = pinned_end;
    layout
}

impl<'a> Arranger<'a> {
    /// Also gives the line below the pinned tracks.
    fn run(tree: &'a TrackTree, arrangement: &'a Arrangement) -> (Self, Option<i64>) {
        let pinned = arrangement.pinned.iter().copied().collect();
        let mut arranger = Self {
            tree,
            arrangement,
            is_shown: shown_nodes(tree, arrangement, &pinned),
            pinned,
            slots: Vec::new(),
            whole_rows: Vec::new(),
            squeezed_rows: Vec::new(),
            next_line: 0,
        };
        for &node in &arrangement.pinned {
            if arranger.is_shown[node] {
                arranger.place(node, None, arranger.slots.is_empty());
            }
        }
        let pinned_end = (!arranger.slots.is_empty()).then_some(arranger.next_line);
        for node in arranger.shown_among(&tree.outermost) {
            arranger.place(node, None, arranger.slots.is_empty());
        }
        (arranger, pinned_end)
    }

    fn shown_among(&self, siblings: &[usize]) -> Vec<usize> {
        let mut shown = self.arrangement.ordered(siblings);
        shown.retain(|node| self.is_shown[*node] && !self.pinned.contains(node));
        shown
    }

    fn place(&mut self, node: usize, parent: Option<usize>, is_first: bool) {
        let tree = self.tree;
        let children = &tree.nodes[node].children;
        let gap = if is_first { 0 } else { tree.nodes[node].gap };
        // A header takes the gap. A folder that has none goes without, since a history may have thousands of folders.
        let has_header = !children.is_empty() && (gap > 0 || !tree.is_folder(node));
        let takes_line_above = has_header && (gap > 0 || self.slots.is_empty());
        let top = self.next_line + gap - i64::from(takes_line_above);
        let is_single_line = children.is_empty() && tree.nodes[node].own_rows.clone().count() == 1;
        let shape = if self.arrangement.collapsed.contains(&node) && !is_single_line {
            Shape::Collapsed
        } else if has_header {
            Shape::GroupWithHeader
        } else if children.is_empty() {
            Shape::Leaf
        } else {
            Shape::Group
        };
        let slot = self.slots.len();
        let depth = parent.map_or(0, |parent| self.slots[parent].depth + 1);
        let is_pinned = self.pinned.contains(&node);
        let follows_gap = top > self.next_line;
        self.slots.push(Slot { node, lines: top..top, parent, depth, shape, is_pinned, follows_gap });

        if shape == Shape::Collapsed {
            let mut rows = Vec::new();
            self.collect_rows(node, &mut rows);
            self.squeezed_rows.push((rows, top));
            self.next_line = top + 1;
        } else if tree.counter(node).is_some() {
            self.next_line = top + COUNTER_LINES;
        } else {
            let rows = tree.nodes[node].own_rows.clone();
            let first_line = top + i64::from(has_header);
            self.next_line = first_line + rows.end - rows.start;
            self.whole_rows.push((rows, first_line));
            for (rank, child) in self.shown_among(children).into_iter().enumerate() {
                self.place(child, Some(slot), rank == 0);
            }
        }
        self.slots[slot].lines.end = self.next_line;
    }

    fn collect_rows(&self, node: usize, rows: &mut Vec<i64>) {
        rows.extend(self.tree.nodes[node].own_rows.clone());
        for child in self.shown_among(&self.tree.nodes[node].children) {
            self.collect_rows(child, rows);
        }
    }

    fn into_layout(self) -> TrackLayout {
        let is_anything_left_out = !self.arrangement.hidden.is_empty() || !self.arrangement.filter.is_empty();
        let is_unmoved = self.whole_rows.iter().all(|(rows, line)| rows.is_empty() || rows.start == *line);
        let mut layout = TrackLayout::default();
        if is_anything_left_out || !is_unmoved || !self.squeezed_rows.is_empty() {
            // With one more digit than the count of rows has, squeezed rows differ in height by at most a tenth.
            let most_squeezed = self.squeezed_rows.iter().map(|(rows, _)| rows.len()).max();
            let places = most_squeezed.and_then(usize::checked_ilog10).map_or(0, |digits| digits + 2);
            layout = TrackLayout::of_rows(self.table(10i64.pow(places)));
            layout.places = places;
        }
        layout.slots = self.slots;
        layout
    }

    fn table(&self, line_height: i64) -> Vec<[i64; 2]> {
        let mut table = vec![[0; 2]; self.tree.trace.extent().high as usize];
        let mut set = |row: i64, heights| table.get_mut(row as usize).map(|entry| *entry = heights);
        for (rows, first_line) in &self.whole_rows {
            for (row, line) in rows.clone().zip(*first_line..) {
                set(row, [line * line_height, (line + 1) * line_height]);
            }
        }
        for (rows, line) in &self.squeezed_rows {
            let edge = |rank: i64| line * line_height + rank * line_height / rows.len() as i64;
            for (&row, rank) in rows.iter().zip(0..) {
                set(row, [edge(rank), edge(rank + 1)]);
            }
        }
        table
    }
}

/// For each node, whether it has something to show. A pinned one is shown whatever becomes of its parent.
fn shown_nodes(tree: &TrackTree, arrangement: &Arrangement, pinned: &FxHashSet<usize>) -> Vec<bool> {
    let count = tree.nodes.len();
    let mut is_hidden = vec![false; count];
    let mut matches = vec![arrangement.filter.is_empty(); count];
    for node in 0..count {
        let is_pinned = pinned.contains(&node);
        let parent = tree.nodes[node].parent.filter(|&parent| !is_pinned && Some(parent) != tree.sole_root);
        is_hidden[node] = arrangement.hidden.contains(&node) || parent.is_some_and(|parent| is_hidden[parent]);
        matches[node] = matches[node]
            || is_pinned
            || parent.is_some_and(|parent| matches[parent])
            || tree.name(node).to_lowercase().contains(&arrangement.filter);
    }
    let mut is_shown = vec![false; count];
    for node in (0..count).rev() {
        let has_content = tree.counter(node).is_some() || !tree.nodes[node].own_rows.is_empty();
        is_shown[node] |= has_content && matches[node] && !is_hidden[node];
        if let Some(parent) = tree.nodes[node].parent.filter(|_| !pinned.contains(&node)) {
            is_shown[parent] |= is_shown[node];
        }
    }
    is_shown
}
