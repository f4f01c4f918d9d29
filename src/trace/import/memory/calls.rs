//! Call stacks as a tree, from which each allocation's site and stack are named.

use super::frames::{FrameRelevance, NamedFrame};
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::trace::model::{MISSING, Names, StackId, StackTable};
use std::sync::Arc;

pub(super) struct CallStacks {
    /// A caller comes before its callees.
    nodes: Vec<Node>,
    /// The frames at each code address, innermost first. There are several where calls were inlined.
    places: Vec<Vec<NamedFrame>>,
}

#[derive(Clone, Copy)]
struct Node {
    place: u32,
    caller: u32,
}

/// A name for each node that was asked for, and `MISSING` for the others.
pub(super) struct NodeNames<T> {
    pub ids: Vec<u32>,
    pub names: T,
}

impl Default for CallStacks {
    fn default() -> Self {
        Self { nodes: vec![Node { place: 0, caller: Self::ROOT }], places: vec![Vec::new()] }
    }
}

impl CallStacks {
    /// The empty stack. Nodes and places count from 1.
    pub const ROOT: u32 = 0;

    pub fn add_place(&mut self, frames: Vec<NamedFrame>) -> u32 {
        self.places.push(frames);
        self.places.len() as u32 - 1
    }

    pub fn set_place(&mut self, place: u32, frames: Vec<NamedFrame>) {
        self.places[place as usize] = frames;
    }

    pub fn add_node(&mut self, place: u64, caller: u64) -> Result<u32> {
        if place >= self.places.len() as u64 {
            return Err(undefined("code address", place));
        }
        self.nodes.push(Node { place: place as u32, caller: self.node(caller)? });
        u32::try_from(self.nodes.len() - 1).map_err(|_| Error::new("there are more calls than the limit of 2^32"))
    }

    /// A stack of one frame.
    pub fn add_lone(&mut self, frames: Vec<NamedFrame>) -> Result<u32> {
        let place = self.add_place(frames);
        self.add_node(place.into(), Self::ROOT.into())
    }

    /// Checks a node's number as a file gave it.
    #[inline]
    pub fn node(&self, number: u64) -> Result<u32> {
        if number < self.nodes.len() as u64 { Ok(number as u32) } else { Err(undefined("stack", number)) }
    }

    /// The distinct ones among `nodes`, in order of first use.
    pub fn used(&self, nodes: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut seen = vec![false; self.nodes.len()];
        nodes.filter(|&node| !std::mem::replace(&mut seen[node as usize], true)).collect()
    }

    /// A stack's site is the innermost of its most relevant frames.
    pub fn sites(&self, used: &[u32]) -> NodeNames<Strings> {
        let of_place: Vec<Option<&NamedFrame>> =
            self.places.iter().map(|frames| frames.iter().rev().max_by_key(|frame| frame.relevance)).collect();
        let mut best: Vec<Option<&NamedFrame>> = vec![None];
        for node in &self.nodes[1..] {
            let frames = [best[node.caller as usize], of_place[node.place as usize]];
            best.push(frames.into_iter().flatten().max_by_key(|frame| frame.relevance));
        }
        let mut named = NodeNames { ids: vec![MISSING; self.nodes.len()], names: Strings::default() };
        for &node in used {
            named.ids[node as usize] = best[node as usize].map_or(MISSING, |frame| named.names.intern(&frame.site));
        }
        named
    }

    /// The stacks at full depth, without the allocator's own frames. None if they say no more than the sites.
    pub fn stacks(&self, used: &[u32]) -> Option<NodeNames<Names>> {
        if self.nodes.iter().all(|node| node.caller == Self::ROOT)
            && self.places.iter().flatten().all(|frame| frame.line == frame.site)
        {
            return None;
        }
        let mut is_needed = vec![false; self.nodes.len()];
        used.iter().for_each(|&node| is_needed[node as usize] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            is_needed[node.caller as usize] |= is_needed[id];
        }
        let mut table = StackTable::default();
        let mut stacks: Vec<Option<StackId>> = vec![None; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().skip(1).filter(|&(id, _)| is_needed[id]) {
            let outermost_first = self.places[node.place as usize].iter().rev();
            let shown = outermost_first.filter(|frame| frame.relevance > FrameRelevance::Allocator);
            stacks[id] = shown.fold(stacks[node.caller as usize], |caller, frame| {
                Some(table.intern(caller, &frame.site, &frame.line))
            });
        }
        let ids = stacks.into_iter().map(|stack| stack.map_or(MISSING, |stack| stack.0)).collect();
        Some(NodeNames { ids, names: Names::Stacks(Arc::new(table)) })
    }
}

pub(super) fn undefined(what: &str, number: u64) -> Error {
    Error::new(format!("{what} {number:x} is used before it is defined"))
        .remedy("Lines are missing from the trace: record it again.")
}
