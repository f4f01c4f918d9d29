//! All call stacks of a trace, at full depth, as one tree in which stacks share their callers.

use super::StackId;
use crate::input::Strings;
use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

/// A stack's text is cut here, which is about what a spreadsheet's cell holds. The table itself is never cut.
const LONGEST_TEXT_BYTES: usize = 32_000;
const NO_CALLER: u32 = u32::MAX;

/// A stack is its innermost frame and the stack of its caller.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Pod, Zeroable)]
pub(crate) struct StackEntry {
    /// The text that names the function. Call trees merge frames by it.
    function: u32,
    /// The text that describes the frame: the function, and its place in the source if that is known.
    description: u32,
    caller: u32,
}

/// A caller's id is below its callees'.
#[derive(Debug, Clone, Default)]
pub(crate) struct StackTable {
    texts: Strings,
    entries: Vec<StackEntry>,
    ids: FxHashMap<StackEntry, StackId>,
}

impl StackTable {
    /// The stack in which `caller` has called `function`.
    pub fn intern(&mut self, caller: Option<StackId>, function: &str, description: &str) -> StackId {
        let entry = StackEntry {
            function: self.texts.intern(function),
            description: self.texts.intern(description),
            caller: caller.map_or(NO_CALLER, |caller| caller.0),
        };
        *self.ids.entry(entry).or_insert_with(|| {
            self.entries.push(entry);
            StackId(self.entries.len() as u32 - 1)
        })
    }

    /// Takes in another table, and returns the id here of each of its stacks.
    pub fn absorb(&mut self, other: &Self) -> Vec<StackId> {
        let mut ids: Vec<StackId> = Vec::with_capacity(other.len());
        for stack in other.ids() {
            let caller = other.caller(stack).map(|caller| ids[caller.index()]);
            ids.push(self.intern(caller, other.function(stack), other.description(stack)));
        }
        ids
    }

    /// Like `intern`, for a function whose `location` in the source or in a binary is known or else empty.
    pub fn intern_at(&mut self, caller: Option<StackId>, function: &str, location: &str) -> StackId {
        match location {
            "" => self.intern(caller, function, function),
            _ => self.intern(caller, function, &format!("{function} ({location})")),
        }
    }

    /// From what `texts` and `entries` gave. None unless that is a tree whose texts all exist.
    pub fn from_parts(texts: Strings, entries: Vec<StackEntry>) -> Option<Self> {
        let is_sound = |(id, entry): (u32, &StackEntry)| {
            (entry.caller == NO_CALLER || entry.caller < id)
                && (entry.function.max(entry.description) as usize) < texts.len()
        };
        (0..).zip(&entries).all(is_sound).then(|| Self { texts, entries, ids: FxHashMap::default() })
    }

    pub fn texts(&self) -> &Strings {
        &self.texts
    }

    pub fn entries(&self) -> &[StackEntry] {
        &self.entries
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn caller(&self, stack: StackId) -> Option<StackId> {
        Some(self.entries[stack.index()].caller).filter(|&caller| caller != NO_CALLER).map(StackId)
    }

    /// Every stack, each after its callers.
    pub fn ids(&self) -> impl Iterator<Item = StackId> + use<> {
        (0..self.len() as u32).map(StackId)
    }

    /// `stack` and the stacks of its callers, innermost first.
    pub fn ancestry(&self, stack: StackId) -> impl Iterator<Item = StackId> {
        std::iter::successors(Some(stack), |&stack| self.caller(stack))
    }

    /// What `intern_at` was given for the innermost frame.
    pub fn location(&self, stack: StackId) -> &str {
        let rest = self.description(stack).strip_prefix(self.function(stack));
        rest.and_then(|rest| rest.strip_prefix(" (")?.strip_suffix(')')).unwrap_or_default()
    }

    /// The name of the innermost frame's function.
    pub fn function(&self, stack: StackId) -> &str {
        self.texts.get(self.entries[stack.index()].function)
    }

    /// Of the innermost frame.
    pub fn description(&self, stack: StackId) -> &str {
        self.texts.get(self.entries[stack.index()].description)
    }

    /// One frame a line, innermost first.
    pub fn text(&self, stack: StackId) -> String {
        let mut text = self.description(stack).to_owned();
        for caller in self.ancestry(stack).skip(1) {
            text.push('\n');
            if text.len() > LONGEST_TEXT_BYTES {
                text.push('…');
                break;
            }
            text.push_str(self.description(caller));
        }
        text
    }

    /// For each stack, whether the description of any of its frames is `wanted`.
    pub fn containing(&self, wanted: impl Fn(&str) -> bool) -> Vec<bool> {
        let is_wanted: Vec<bool> = self.texts.iter().map(wanted).collect();
        let mut found: Vec<bool> = Vec::with_capacity(self.len());
        for entry in &self.entries {
            found.push(is_wanted[entry.description as usize] || found.get(entry.caller as usize) == Some(&true));
        }
        found
    }
}
