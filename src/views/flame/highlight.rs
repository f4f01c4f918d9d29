//! The nodes that a search finds.

use super::Flame;
use crate::trace::analysis::call_tree::NameId;

/// What stands out in a flame graph.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Emphasis<'a> {
    /// Names that hold this text, in any case, keep their colours while the others fade.
    pub search: &'a str,
    /// The nodes of this name are outlined.
    pub selected: Option<&'a str>,
}

pub(super) struct Matches {
    pub search: String,
    by_name: Vec<bool>,
    /// For each row, the places of the nodes that match. A narrow one among thousands is found through it.
    by_row: Vec<Vec<u32>>,
    /// Of the stacks that hold a match, as a share of the whole tree.
    pub share: f64,
}

impl Matches {
    pub fn new(flame: &Flame, search: &str) -> Self {
        let tree = &flame.tree;
        let wanted = search.to_lowercase();
        let by_name: Vec<bool> = tree.names.iter().map(|name| name.to_lowercase().contains(&wanted)).collect();
        let is_match = |name: NameId| by_name.get(name.index()) == Some(&true);
        let in_row = |row: usize| {
            let nodes = (0..).zip(flame.row(row).nodes);
            nodes.filter(|(_, node)| is_match(node.name)).map(|(place, _)| place).collect()
        };
        let by_row = (0..flame.row_count()).map(in_row).collect();
        let outermost = tree.nodes.iter().zip(tree.outermost(is_match)).filter(|(_, is_outermost)| *is_outermost);
        let width = outermost.fold(0.0, |sum, (node, _)| sum + node.total.width);
        let share = width / tree.total().width.max(f64::MIN_POSITIVE);
        Self { search: search.to_owned(), by_name, by_row, share }
    }

    pub fn holds(&self, name: NameId) -> bool {
        self.by_name.get(name.index()) == Some(&true)
    }

    /// The place of the first match among some `places` of a row.
    pub fn first_among(&self, row: usize, places: &std::ops::Range<usize>) -> Option<usize> {
        let matches = &self.by_row[row];
        let first = matches.get(matches.partition_point(|&place| (place as usize) < places.start))?;
        Some(*first as usize).filter(|first| places.contains(first))
    }
}
