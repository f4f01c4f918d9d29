//! AlgoView's Algolang: XML that says, for each point of some loop nests, which vertex stands there and what it reads.
//!
//! The XML is read once into a `Program`, with its names resolved and its expressions parsed. Running that visits each
//! point in order, and every rule that holds there makes a vertex whose sources are looked up at once.

mod build;
mod elements;
mod expression;
mod points;
#[cfg(test)]
mod tests;
mod xml;

pub(super) use build::run;
pub(super) use elements::read;

use crate::graph::{Block, Kind, Presentation};
use crate::input::Strings;
use expression::Expression;
use std::sync::Arc;

pub(super) fn recognises(text: &str) -> bool {
    let after_tag = text.split("<algo").nth(1).and_then(|rest| rest.chars().next());
    text.starts_with('<') && after_tag.is_some_and(|next| next == '>' || next.is_whitespace())
}

const LOOP_LIMIT: usize = 8;

/// One `<param>`.
#[derive(Debug)]
struct Declaration {
    pub name: String,
    pub value: Option<i64>,
    pub line: u64,
}

pub(crate) struct Program {
    pub presentation: Presentation,
    main: Body,
    macros: Vec<Body>,
    pub blocks: Vec<Block>,
    pub kinds: Vec<Kind>,
    /// The sources as the file writes them, each once. They are the kinds of the edges.
    pub read_names: Strings,
    pub warnings: Vec<String>,
}

/// The algorithm or one macro. Its variables are the outer parameters, a macro's own, and then the loop indices.
struct Body {
    pub parameters: Vec<Declaration>,
    /// In file order.
    pub leaves: Vec<Leaf>,
    /// Whether some rule makes input data.
    pub has_inputs: bool,
}

/// A block that holds no others.
struct Leaf {
    pub block: u32,
    pub line: u64,
    /// From the outermost, with those that it inherits.
    pub loops: Vec<Arc<Loop>>,
    /// Inside this many of those loops it takes turns with its neighbours.
    pub shared_loops: usize,
    pub rules: Vec<Rule>,
}

struct Loop {
    pub name: String,
    pub first: Expression,
    pub last: Expression,
    pub text: String,
    pub line: u64,
}

struct Rule {
    pub condition: Expression,
    pub kind: u16,
    pub is_data: bool,
    pub call: Option<Call>,
    pub reads: Vec<SourceRead>,
}

/// Makes a rule's vertex stand for a macro's whole graph.
struct Call {
    pub body: usize,
    /// For each of the macro's parameters.
    pub arguments: Vec<Expression>,
    pub line: u64,
}

/// One `<in>`.
struct SourceRead {
    pub condition: Expression,
    /// Those of the body with the id that it names, the latest first.
    pub leaves: Arc<[usize]>,
    pub indices: Vec<Expression>,
    /// Which input of this macro vertex it feeds, from 0.
    pub input: Option<usize>,
    /// Which output of a macro vertex it takes, from 0.
    pub output: Option<usize>,
    /// Its place among the `read_names`.
    pub edge_kind: u32,
    pub text: String,
    pub line: u64,
}

impl Leaf {
    /// The steps that one point takes at most.
    pub fn cost(&self) -> u64 {
        let of_read = |read: &SourceRead| {
            read.condition.cost() + read.leaves.len() as u64 + read.indices.iter().map(Expression::cost).sum::<u64>()
        };
        let of_call = |call: &Call| call.arguments.iter().map(Expression::cost).sum::<u64>();
        let of_rule = |rule: &Rule| {
            rule.condition.cost() + rule.call.as_ref().map_or(0, of_call) + rule.reads.iter().map(of_read).sum::<u64>()
        };
        let of_loops: u64 = self.loops.iter().map(|each| each.first.cost() + each.last.cost()).sum();
        of_loops + self.rules.iter().map(of_rule).sum::<u64>()
    }
}
