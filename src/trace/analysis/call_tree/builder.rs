//! Merges stacks by name, and lays the result out as a `CallTree`.

use super::tree::{Amount, CallNode, CallTree, Counted, NameId, WeightInfo};
use crate::buckets::Buckets;
use crate::input::Strings;
use crate::trace::model::{StackId, StackTable, TrackId, Tracks, WeightUnit};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) const ROOT: u32 = 0;

pub(super) struct Builder {
    pub meaning: WeightInfo,
    pub warnings: Vec<String>,
    names: Arc<Strings>,
    /// A parent comes before its children.
    nodes: Vec<Draft>,
    children: FxHashMap<(u32, NameId), u32>,
    /// The answers of `stack_node` so far.
    stack_nodes: FxHashMap<(u32, StackId), u32>,
}

struct Draft {
    name: NameId,
    parent: u32,
    own: Amount,
}

impl Builder {
    pub fn new(unit: WeightUnit, caption: &str, counted: Counted) -> Self {
        let meaning = WeightInfo { unit, caption: caption.to_owned(), counted, is_comparison: false };
        Self::with_names(Arc::default(), meaning)
    }

    pub fn with_names(names: Arc<Strings>, meaning: WeightInfo) -> Self {
        let root = Draft { name: NameId::ALL, parent: ROOT, own: Amount::default() };
        let children = FxHashMap::default();
        Self { meaning, warnings: Vec::new(), names, nodes: vec![root], children, stack_nodes: FxHashMap::default() }
    }

    pub fn intern(&mut self, name: &str) -> NameId {
        NameId(Arc::make_mut(&mut self.names).intern(name))
    }

    #[inline]
    pub fn child(&mut self, parent: u32, name: NameId) -> u32 {
        *self.children.entry((parent, name)).or_insert_with(|| {
            self.nodes.push(Draft { name, parent, own: Amount::default() });
            self.nodes.len() as u32 - 1
        })
    }

    pub fn named_child(&mut self, parent: u32, name: &str) -> u32 {
        let name = self.intern(name);
        self.child(parent, name)
    }

    /// The node that stands for each track, under those of the tracks that it lies in.
    pub fn track_nodes(&mut self, tracks: &Tracks) -> Vec<u32> {
        let mut nodes = Vec::with_capacity(tracks.len());
        for (id, track) in (0..).map(TrackId).zip(tracks.iter()) {
            let parent = tracks.parent(id).map_or(ROOT, |parent| nodes[parent.index()]);
            nodes.push(self.named_child(parent, &track.name));
        }
        nodes
    }

    /// The node of `stack` under `top`. All stacks of one tree must come from one table.
    pub fn stack_node(&mut self, table: &StackTable, top: u32, stack: StackId) -> u32 {
        let mut unknown = Vec::new();
        let mut node = top;
        for stack in std::iter::successors(Some(stack), |&stack| table.caller(stack)) {
            if let Some(&found) = self.stack_nodes.get(&(top, stack)) {
                node = found;
                break;
            }
            unknown.push(stack);
        }
        for &stack in unknown.iter().rev() {
            node = self.named_child(node, table.function(stack));
            self.stack_nodes.insert((top, stack), node);
        }
        node
    }

    /// Counts one span, sample or block whose stack ends at `node`.
    #[inline]
    pub fn count(&mut self, node: u32, weight: f64) {
        self.add(node, Amount { weight, before: 0.0, width: weight.abs(), count: 1 });
    }

    #[inline]
    pub fn add(&mut self, node: u32, amount: Amount) {
        self.nodes[node as usize].own += amount;
    }

    /// For a comparison, once both runs have been added.
    pub fn widen_to_both_runs(&mut self) {
        for Draft { own, .. } in &mut self.nodes {
            own.width = own.weight.abs().max(own.before.abs());
        }
    }

    /// Nodes that nothing passes through are left out.
    pub fn finish(self) -> CallTree {
        let Self { meaning, warnings, names, nodes: drafts, children, stack_nodes } = self;
        drop((children, stack_nodes));
        let mut totals: Vec<Amount> = drafts.iter().map(|draft| draft.own).collect();
        for (index, draft) in drafts.iter().enumerate().skip(1).rev() {
            let total = totals[index];
            totals[draft.parent as usize] += total;
        }
        let siblings = siblings(&drafts, &totals, &names);

        let node_of = |draft: usize, parent: usize, start: f64| CallNode {
            name: drafts[draft].name,
            parent: parent as u32,
            children: 0..0,
            start,
            own: drafts[draft].own,
            total: totals[draft],
        };
        let mut nodes = vec![node_of(0, 0, 0.0)];
        let mut draft_of_node = vec![0];
        let mut level_starts = vec![0];
        let mut next = 0;
        while next < nodes.len() {
            if level_starts.last() == Some(&next) {
                level_starts.push(nodes.len());
            }
            let first_child = nodes.len() as u32;
            let mut start = nodes[next].start;
            for &child in siblings.of(draft_of_node[next]) {
                nodes.push(node_of(child, next, start));
                draft_of_node.push(child);
                start += totals[child].width;
            }
            nodes[next].children = first_child..nodes.len() as u32;
            next += 1;
        }
        CallTree { names, meaning, nodes, level_starts, warnings }
    }
}

/// The children of each draft, the widest first.
fn siblings(drafts: &[Draft], totals: &[Amount], names: &Strings) -> Buckets<usize> {
    let used = (1..drafts.len()).filter(|&index| totals[index] != Amount::default());
    let mut siblings = Buckets::new(drafts.len(), used.map(|index| (drafts[index].parent as usize, index)));
    siblings.sort_each_by(|&a, &b| {
        let by_name = || names.get(drafts[a].name.0).cmp(names.get(drafts[b].name.0));
        totals[b].width.total_cmp(&totals[a].width).then_with(by_name)
    });
    siblings
}
