//! Trees that are made from trees: bottom up, around one name, and two runs in one.

use super::builder::{Builder, ROOT};
use super::names::LocatedName;
use super::tree::{Amount, CallNode, CallTree, NameId};
use crate::error::{Error, Result, quoted};
use crate::input::Strings;
use crate::jobs::Progress;
use rustc_hash::FxHashMap;

/// Turning stacks over shares none of their frames, so deep recursion would take time and memory by the square of its
/// depth. Stacks are cut where they would have more frames than this together.
const MOST_TURNED_FRAMES: usize = 8 << 20;

impl CallTree {
    /// Each stack from its innermost frame outward: the first level holds the names by their self weight.
    pub fn bottom_up(&self, progress: &Progress) -> Result<Self> {
        self.turned(|_, node| node.own, progress)
    }

    /// `name`, and under it its callers. A recursive name counts at its outermost call.
    pub fn callers_of(&self, name: NameId, progress: &Progress) -> Result<Self> {
        let is_outermost = self.outermost(|other| other == name);
        let amount = |index: usize, node: &CallNode| match is_outermost[index] {
            true => Amount { count: self.meaning.counted.count(&node.own, &node.total), ..node.total },
            false => Amount::default(),
        };
        self.turned(amount, progress)
    }

    /// `name`, and under it all that it calls.
    pub fn callees_of(&self, name: NameId) -> Self {
        let mut builder = Builder::with_names(self.names.clone(), self.meaning.clone());
        let mut copies = vec![ROOT; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let parent = copies[node.parent as usize];
            if parent != ROOT || node.name == name {
                copies[index] = builder.child(parent, node.name);
                builder.add(copies[index], node.own);
            }
        }
        builder.finish()
    }

    /// The stacks of both, matched by their names and added up.
    pub fn plus(&self, more: &Self) -> Result<Self> {
        let mut builder = self.joined(more, &FxHashMap::default(), |own| own)?;
        builder.warnings.extend_from_slice(&more.warnings);
        Ok(builder.finish())
    }

    /// The stacks of both runs, matched by their names.
    pub fn against(&self, before: &Self) -> Result<Self> {
        let moved = moved_functions(&before.names, &self.names);
        let mut builder = self.joined(before, &moved, |own| Amount { before: own.weight, ..Amount::default() })?;
        builder.meaning.is_comparison = true;
        builder.warnings.extend(before.warnings.iter().map(|warning| format!("in the earlier run, {warning}")));
        builder.widen_to_both_runs();
        Ok(builder.finish())
    }

    /// These stacks, and those of `other` under their `new_names`, with the amounts that `convert` makes of theirs.
    fn joined(
        &self,
        other: &Self,
        new_names: &FxHashMap<&str, &str>,
        convert: fn(Amount) -> Amount,
    ) -> Result<Builder> {
        let [unit, other_unit] = [self, other].map(|tree| tree.meaning.unit.word());
        if unit != other_unit {
            let error = Error::new(format!("one input is in {} and another in {}", quoted(unit), quoted(other_unit)));
            return Err(error.remedy("Record them in the same way."));
        }
        let mut builder = Builder::with_names(self.names.clone(), self.meaning.clone());
        builder.warnings.clone_from(&self.warnings);
        let mut add = |tree: &Self, convert: fn(Amount) -> Amount| {
            let mut copies = vec![ROOT];
            for node in &tree.nodes[1..] {
                let name = tree.name(node.name);
                let copy = builder.named_child(copies[node.parent as usize], new_names.get(name).unwrap_or(&name));
                builder.add(copy, convert(node.own));
                copies.push(copy);
            }
        };
        add(self, |own| own);
        add(other, convert);
        Ok(builder)
    }

    /// The stack of each node from that node outward, with the `amount` that is given for it.
    fn turned(&self, amount: impl Fn(usize, &CallNode) -> Amount, progress: &Progress) -> Result<Self> {
        let amounts = || {
            let all = self.nodes.iter().enumerate().map(|(index, node)| (index, amount(index, node)));
            all.filter(|(_, amount)| *amount != Amount::default())
        };
        let depth_of = |index: usize| self.level_starts.partition_point(|&start| start <= index) - 1;
        let depths: Vec<usize> = amounts().map(|(index, _)| depth_of(index)).collect();
        let fits = |deepest: usize| depths.iter().map(|depth| deepest.min(*depth)).sum::<usize>() <= MOST_TURNED_FRAMES;
        let mut builder = Builder::with_names(self.names.clone(), self.meaning.clone());
        let mut deepest = self.level_count();
        while deepest > 1 && !fits(deepest) {
            deepest /= 2;
        }
        if depths.iter().any(|&depth| depth > deepest) {
            builder.warnings.push(format!("there are too many callers to show all, so stacks end after {deepest}"));
        }
        for (index, amount) in amounts() {
            progress.check()?;
            let outward = self.ancestry(&self.nodes[index]).take(deepest);
            let last = outward.fold(ROOT, |parent, node| builder.child(parent, node.name));
            builder.add(last, amount);
        }
        Ok(builder.finish())
    }
}

/// The new names of functions whose names end in their place, as `parse (/app/io.py:12)` does, and that an edit or
/// another checkout has moved. Namesakes in one file are paired in the order of their lines, if there are as many.
fn moved_functions<'a>(before: &'a Strings, after: &'a Strings) -> FxHashMap<&'a str, &'a str> {
    let only_in = |names: &'a Strings, other: &Strings| {
        let mut by_function: FxHashMap<[&str; 2], Vec<(u32, &str)>> = FxHashMap::default();
        for name in names.iter().filter(|name| other.find(name).is_none()) {
            if let Some(LocatedName { function, file, line }) = LocatedName::parse(name) {
                by_function.entry([function, file]).or_default().push((line, name));
            }
        }
        by_function.values_mut().for_each(|namesakes| crate::sort::by(namesakes, Ord::cmp));
        by_function
    };
    let new = only_in(after, before);
    let mut moved = FxHashMap::default();
    for (function, old) in only_in(before, after) {
        let new = new.get(&function).filter(|new| new.len() == old.len()).into_iter().flatten();
        moved.extend(old.iter().zip(new).map(|(&(_, old), &(_, new))| (old, new)));
    }
    moved
}
