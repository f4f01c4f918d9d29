//! A call tree summed up by name.

use super::tree::{Amount, CallTree, NameId};
use std::borrow::Cow;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NameTotal {
    pub name: NameId,
    /// Of the stacks that end in this name.
    pub own: Amount,
    /// Of the stacks that hold this name, each counted once however often it recurs.
    pub total: Amount,
}

impl CallTree {
    pub fn short_name(&self, name: NameId) -> Cow<'_, str> {
        without_folders(self.name(name))
    }

    /// Every name in the tree. Those with the most self weight come first, or in a comparison those whose self weight
    /// changed most.
    pub fn name_totals(&self) -> Vec<NameTotal> {
        let blank = |id| NameTotal { name: NameId(id), own: Amount::default(), total: Amount::default() };
        let mut totals: Vec<NameTotal> = (0..self.names.len() as u32).map(blank).collect();
        // A walk in depth keeps count of the names on its path, to know which nodes are recursive calls.
        let mut on_path = vec![0u32; totals.len()];
        let mut path = vec![(0, self.nodes[0].children.clone())];
        while let Some((index, unvisited)) = path.last_mut() {
            let Some(child) = unvisited.next() else {
                if let Some(count) = on_path.get_mut(self.nodes[*index as usize].name.index()) {
                    *count -= 1;
                }
                path.pop();
                continue;
            };
            let node = &self.nodes[child as usize];
            let name = node.name.index();
            totals[name].own += node.own;
            if on_path[name] == 0 {
                totals[name].total += node.total;
            }
            on_path[name] += 1;
            path.push((child, node.children.clone()));
        }
        totals.retain(|sums| sums.total != Amount::default());
        crate::sort::by(&mut totals, |a, b| {
            let by_own = b.own.change().abs().total_cmp(&a.own.change().abs());
            by_own.then(b.total.width.total_cmp(&a.total.width)).then_with(|| self.name(a.name).cmp(self.name(b.name)))
        });
        totals
    }
}

/// A name such as `parse (/app/io.py:12)`.
pub(super) struct LocatedName<'a> {
    pub function: &'a str,
    /// Without its folders.
    pub file: &'a str,
    pub line: u32,
}

impl<'a> LocatedName<'a> {
    pub fn parse(name: &'a str) -> Option<Self> {
        let (function, place) = name.strip_suffix(')')?.split_once(" (")?;
        let (path, line) = place.rsplit_once(':')?;
        Some(Self { function, file: path.rsplit(['/', '\\']).next()?, line: line.parse().ok()? })
    }
}

/// `name` without the folders of its source file, for where room is short.
pub(crate) fn without_folders(name: &str) -> Cow<'_, str> {
    let short = |LocatedName { function, file, line }| format!("{function} ({file}:{line})").into();
    LocatedName::parse(name).map_or(name.into(), short)
}
