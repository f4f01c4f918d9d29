//! What the settings say about each track.

use super::tree::TrackTree;
use crate::error::Result;
use crate::views::timeline::settings::Settings;
use rustc_hash::FxHashSet;

/// Stands for all outermost tracks, where a setting takes a name.
pub(crate) const EVERY_TRACK: &str = "*";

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
