//! Call stacks as a tree, from which each allocation's site and stack are named.

use super::frames::{Frame, Relevance};
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::trace::model::MISSING;
use rustc_hash::FxHashMap;

const DEEPEST_STACK: usize = 32;
/// A large program has millions of different stacks. Shorter ones are fewer as well as smaller.
const STACK_TEXT_BYTES: usize = 64 << 20;

pub(super) struct CallTree {
    /// A caller comes before its callees.
    nodes: Vec<Node>,
    /// The frames at each code address, innermost first. There are several where calls were inlined.
    places: Vec<Vec<Frame>>,
}

#[derive(Clone, Copy)]
struct Node {
    place: u32,
    caller: u32,
}

/// A name for each node that was asked for, and `MISSING` for the others.
pub(super) struct Named {
    pub ids: Vec<u32>,
    pub names: Strings,
}

impl Default for CallTree {
    fn default() -> Self {
        Self { nodes: vec![Node { place: 0, caller: Self::ROOT }], places: vec![Vec::new()] }
    }
}

impl CallTree {
    /// The empty stack. Nodes and places count from 1.
    pub const ROOT: u32 = 0;

    pub fn add_place(&mut self, frames: Vec<Frame>) -> u32 {
        self.places.push(frames);
        self.places.len() as u32 - 1
    }

    pub fn set_place(&mut self, place: u32, frames: Vec<Frame>) {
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
    pub fn add_lone(&mut self, frames: Vec<Frame>) -> Result<u32> {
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
    pub fn sites(&self, used: &[u32]) -> Named {
        let of_place: Vec<Option<&Frame>> =
            self.places.iter().map(|frames| frames.iter().rev().max_by_key(|frame| frame.relevance)).collect();
        let mut best: Vec<Option<&Frame>> = vec![None];
        for node in &self.nodes[1..] {
            let frames = [best[node.caller as usize], of_place[node.place as usize]];
            best.push(frames.into_iter().flatten().max_by_key(|frame| frame.relevance));
        }
        let mut named = self.unnamed();
        for &node in used {
            named.ids[node as usize] = best[node as usize].map_or(MISSING, |frame| named.names.intern(&frame.site));
        }
        named
    }

    /// One frame a line, innermost first, without the allocator's own. None if that says no more than the sites.
    pub fn stacks(&self, used: &[u32]) -> Option<Named> {
        if self.nodes.iter().all(|node| node.caller == Self::ROOT)
            && self.places.iter().flatten().all(|frame| frame.line == frame.site)
        {
            return None;
        }
        let chain = Chain::new(self);
        let mut depths = std::iter::successors(Some(DEEPEST_STACK), |depth| Some(depth / 2));
        depths.find_map(|depth| self.stacks_to_depth(used, &chain, depth))
    }

    /// None if the text would be too long.
    fn stacks_to_depth(&self, used: &[u32], chain: &Chain, depth: usize) -> Option<Named> {
        let (mut named, mut bytes) = (self.unnamed(), 0);
        let (mut distinct, mut lines) = (FxHashMap::<Box<[u32]>, u32>::default(), Vec::new());
        for &node in used {
            lines.clear();
            lines.extend(chain.lines_from(node).take(depth + 1));
            if let Some(beyond) = lines.get_mut(depth) {
                *beyond = chain.ellipsis;
            }
            named.ids[node as usize] = match distinct.get(lines.as_slice()) {
                Some(&id) => id,
                None if lines.is_empty() => MISSING,
                None => {
                    bytes += lines.iter().map(|&line| chain.lines.get(line).len() + 1).sum::<usize>();
                    let id = distinct.len() as u32;
                    *distinct.entry(lines.as_slice().into()).or_insert(id)
                }
            };
            if bytes > STACK_TEXT_BYTES && depth > 1 {
                return None;
            }
        }
        let mut distinct: Vec<_> = distinct.into_iter().collect();
        distinct.sort_unstable_by_key(|&(_, id)| id);
        // A line holds no line break, so different stacks have different texts and keep their ids.
        let text = |lines: &[u32]| lines.iter().map(|&line| chain.lines.get(line)).collect::<Vec<_>>().join("\n");
        Some(Named { names: distinct.into_iter().map(|(lines, _)| text(&lines)).collect(), ..named })
    }

    fn unnamed(&self) -> Named {
        Named { ids: vec![MISSING; self.nodes.len()], names: Strings::default() }
    }
}

/// The tree with only the frames that a stack shows, so that a walk costs no more than it yields.
struct Chain<'a> {
    nodes: &'a [Node],
    lines: Strings,
    ellipsis: u32,
    lines_of_place: Vec<Vec<u32>>,
    /// For each node, itself or the nearest caller that has a line.
    shown: Vec<u32>,
}

impl<'a> Chain<'a> {
    fn new(tree: &'a CallTree) -> Self {
        let mut lines = Strings::default();
        let mut shown_lines = |frames: &Vec<Frame>| {
            let shown = frames.iter().filter(|frame| frame.relevance > Relevance::Allocator);
            shown.map(|frame| lines.intern(&frame.line)).collect::<Vec<_>>()
        };
        let lines_of_place: Vec<_> = tree.places.iter().map(&mut shown_lines).collect();
        let mut shown = vec![CallTree::ROOT];
        for (id, node) in tree.nodes.iter().enumerate().skip(1) {
            shown.push(if lines_of_place[node.place as usize].is_empty() {
                shown[node.caller as usize]
            } else {
                id as u32
            });
        }
        Self { nodes: &tree.nodes, ellipsis: lines.intern("…"), lines, lines_of_place, shown }
    }

    fn lines_from(&self, node: u32) -> impl Iterator<Item = u32> {
        let caller = |&node: &u32| Some(self.shown[self.nodes[node as usize].caller as usize]);
        std::iter::successors(Some(self.shown[node as usize]), caller)
            .take_while(|&node| node != CallTree::ROOT)
            .flat_map(|node| self.lines_of_place[self.nodes[node as usize].place as usize].iter().copied())
    }
}

pub(super) fn undefined(what: &str, number: u64) -> Error {
    Error::new(format!("{what} {number:x} is used before it is defined"))
        .remedy("Lines are missing from the trace: record it again.")
}
