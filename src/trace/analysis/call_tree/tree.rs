//! A finished call tree. Its nodes are stored level by level, each level from left to right.

use crate::format;
use crate::input::Strings;
use crate::trace::model::WeightUnit;
use std::ops::{AddAssign, Range};
use std::sync::Arc;

/// A name's place in its tree's `names`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(pub u32);

impl NameId {
    /// Of the root, which stands for all stacks together.
    pub const ALL: Self = Self(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Amount {
    pub weight: f64,
    /// In a comparison, the weight in the earlier run.
    pub before: f64,
    /// The room that it takes in a flame graph. In a comparison, each stack takes the greater of its two weights, so
    /// that a stack which is gone can still be seen.
    pub width: f64,
    /// Of spans, samples or blocks.
    pub count: u64,
}

impl Amount {
    pub fn change(&self) -> f64 {
        self.weight - self.before
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, more: Self) {
        self.weight += more.weight;
        self.before += more.before;
        self.width += more.width;
        self.count += more.count;
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CallNode {
    pub name: NameId,
    /// The root is its own parent.
    pub parent: u32,
    /// The widest comes first.
    pub children: Range<u32>,
    /// The width of everything to its left.
    pub start: f64,
    /// Of the stacks that end here.
    pub own: Amount,
    /// Of those, and of the stacks that go on from here.
    pub total: Amount,
}

impl CallNode {
    pub fn end(&self) -> f64 {
        self.start + self.total.width
    }
}

impl WeightUnit {
    pub fn format(&self, weight: f64) -> String {
        match self {
            Self::Nanoseconds => format::duration(weight),
            Self::Bytes => format::bytes(weight),
            Self::Other(_) => format::number(weight),
        }
    }

    /// With its sign.
    pub fn format_change(&self, change: f64) -> String {
        match change {
            0.0 => "no change".to_owned(),
            ..0.0 => format!("−{}", self.format(-change)),
            _ => format!("+{}", self.format(change)),
        }
    }
}

/// What the numbers of a tree mean.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WeightInfo {
    pub unit: WeightUnit,
    /// The words that follow the total, such as "live at the peak".
    pub caption: String,
    pub counted: Counted,
    pub is_comparison: bool,
}

/// What `Amount::count` counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counted {
    /// The count of a node is how often it was called.
    Calls,
    /// Things that have a stack, by their noun. The count of a node is how many of them pass through it.
    Stacks(&'static str),
}

impl Counted {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Calls => "call",
            Self::Stacks(noun) => noun,
        }
    }

    pub fn count(self, own: &Amount, total: &Amount) -> u64 {
        if self == Self::Calls { own.count } else { total.count }
    }
}

pub(crate) struct CallTree {
    pub names: Arc<Strings>,
    pub meaning: WeightInfo,
    /// The root comes first.
    pub nodes: Vec<CallNode>,
    /// Where each level begins in `nodes`, and last where they all end.
    pub(super) level_starts: Vec<usize>,
    /// What was left out.
    pub warnings: Vec<String>,
}

impl CallTree {
    pub fn total(&self) -> Amount {
        self.nodes[0].total
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.len() == 1
    }

    pub fn name(&self, name: NameId) -> &str {
        if name == NameId::ALL { "all" } else { self.names.get(name.0) }
    }

    pub fn find(&self, name: &str) -> Option<NameId> {
        self.names.find(name).map(NameId)
    }

    /// With the root's.
    pub fn level_count(&self) -> usize {
        self.level_starts.len() - 1
    }

    /// The nodes at `depth`, from left to right.
    pub fn level(&self, depth: usize) -> &[CallNode] {
        &self.nodes[self.level_starts[depth]..self.level_starts[depth + 1]]
    }

    /// `node` and those above it, without the root.
    pub fn ancestry<'a>(&'a self, node: &'a CallNode) -> impl Iterator<Item = &'a CallNode> {
        let upward = std::iter::successors(Some(node), |node| Some(&self.nodes[node.parent as usize]));
        upward.take_while(|node| node.name != NameId::ALL)
    }

    /// For each node, whether it is `wanted` while no node above it is.
    pub fn outermost(&self, wanted: impl Fn(NameId) -> bool) -> Vec<bool> {
        let mut is_inside = vec![false; self.nodes.len()];
        let mut is_outermost = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let is_parent_inside = is_inside[node.parent as usize];
            is_outermost[index] = !is_parent_inside && wanted(node.name);
            is_inside[index] = is_parent_inside || is_outermost[index];
        }
        is_outermost
    }
}
