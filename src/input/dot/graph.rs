//! What a DOT file says: named nodes and edges with their attributes.

use crate::input::Strings;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(crate) struct Graph {
    /// Empty if the file gives none.
    pub name: String,
    pub directed: bool,
    pub attributes: Attributes,
    /// The nodes' names. A name's id is its node's index, in order of first mention.
    pub names: Strings,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Outer ones come before those inside them.
    pub subgraphs: Vec<Subgraph>,
    pub warnings: Vec<String>,
    pub(super) keys: Strings,
    pub(super) values: Strings,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub attributes: Attributes,
    /// The innermost subgraph named `cluster…` that holds it.
    pub cluster: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub line: u64,
    pub attributes: Attributes,
}

#[derive(Debug)]
pub(crate) struct Subgraph {
    pub name: String,
    /// The innermost subgraph named `cluster…` around it.
    pub cluster: Option<u32>,
    pub attributes: Attributes,
}

/// Keys and values, defaults included. Read them through the graph.
#[derive(Debug, Clone, Default)]
pub(crate) struct Attributes(pub(super) Arc<[(u32, u32)]>);

impl Graph {
    pub fn attribute(&self, of: &Attributes, key: &str) -> Option<&str> {
        self.attributes(of).find(|&(known, _)| known == key).map(|(_, value)| value)
    }

    /// Keys with their values, in the order written.
    pub fn attributes(&self, of: &Attributes) -> impl Iterator<Item = (&str, &str)> {
        of.0.iter().map(|&(key, value)| (self.keys.get(key), self.values.get(value)))
    }
}
