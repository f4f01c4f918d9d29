//! Follows the DOT grammar and fills a graph.

use super::tokens::{Token, Tokens};
use super::{Attributes, Edge, Graph, Node, Subgraph};
use crate::error::{Error, Result};
use crate::input::{Limit, clipped};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

const SIMPLIFY: &str = "Simplify the graph.";
const NESTING: Limit = Limit::new(100, "subgraphs inside each other", SIMPLIFY);
const ATTRIBUTES: Limit = Limit::new(200, "attributes on one item", SIMPLIFY);
/// `{a b} -> {c d}` makes an edge for every pair, so a small file could ask for billions.
const PAIRS: Limit = Limit::new(5_000_000, "edges and their attributes between whole subgraphs", SIMPLIFY);

/// What a pair of braces hands down to the statements in it.
#[derive(Clone, Default)]
struct Scope {
    node: Attributes,
    edge: Attributes,
    subgraph: Option<u32>,
    cluster: Option<u32>,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Parser<'a> {
    tokens: Tokens<'a>,
    pub graph: Graph,
    /// Where the edge between two nodes is, in a strict graph.
    unique_edges: Option<FxHashMap<(u32, u32), usize>>,
    named_subgraphs: FxHashMap<(Option<u32>, Cow<'a, str>), u32>,
    /// Every node named since the current outermost statement began.
    mentioned: Vec<u32>,
    pairs: usize,
}

impl<'a> Parser<'a> {
    /// Reads up to the opening brace.
    pub fn open(text: &'a str) -> Result<Self> {
        let mut parser = Self { tokens: Tokens::new(text)?, ..Self::default() };
        parser.unique_edges = parser.tokens.eat_keyword("strict")?.then(FxHashMap::default);
        parser.graph.directed = parser.tokens.eat_keyword("digraph")?;
        if !parser.graph.directed && !parser.tokens.eat_keyword("graph")? {
            return Err(parser.expected("\"graph\" or \"digraph\""));
        }
        if parser.tokens.current != Token::Mark('{') {
            parser.graph.name = parser.name("\"{\"")?.into_owned();
        }
        if parser.tokens.current == Token::Mark('{') { Ok(parser) } else { Err(parser.expected("\"{\"")) }
    }

    pub fn finish(mut self) -> Result<Graph> {
        self.body(Scope::default())?;
        self.tokens.eat(';')?;
        if self.tokens.current != Token::End {
            let line = self.tokens.line;
            self.graph.warnings.push(format!("only the first graph is read; the text from line {line} on is skipped"));
        }
        Ok(self.graph)
    }

    fn expected(&self, what: &str) -> Error {
        let remedy = match self.tokens.current {
            Token::End => "The file may be cut short, or a bracket is not closed.",
            _ => "Names with spaces or punctuation need double quotes.",
        };
        let cause = format!("expected {what} but found {}", self.tokens.current.describe());
        Error::new(cause).at_line(self.tokens.line).remedy(remedy)
    }

    fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let mut name = self.name_piece(what)?;
        while self.tokens.eat('+')? {
            name.to_mut().push_str(&self.name_piece("a string")?);
        }
        Ok(name)
    }

    fn name_piece(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let piece = match &mut self.tokens.current {
            Token::Word(word) => Cow::Borrowed(*word),
            Token::Text(text) => std::mem::take(text),
            _ => return Err(self.expected(what)),
        };
        self.tokens.advance()?;
        Ok(piece)
    }

    fn body(&mut self, mut scope: Scope) -> Result<()> {
        if !self.tokens.eat('{')? {
            return Err(self.expected("\"{\""));
        }
        while !self.tokens.eat('}')? {
            if scope.depth == 0 {
                self.mentioned.clear();
            }
            if !self.tokens.eat(';')? {
                self.statement(&mut scope)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, scope: &mut Scope) -> Result<()> {
        if self.tokens.eat_keyword("node")? {
            scope.node = self.attributes_over(&scope.node)?;
        } else if self.tokens.eat_keyword("edge")? {
            scope.edge = self.attributes_over(&scope.edge)?;
        } else if self.tokens.eat_keyword("graph")? {
            let own = self.attribute_lists()?;
            self.set_graph_attributes(scope, &own)?;
        } else if self.at_subgraph() {
            let first = self.subgraph(scope)?;
            let nodes = if self.at_edge() { self.mentioned_since(first) } else { Vec::new() };
            self.edges_from(nodes, scope)?;
        } else {
            let name = self.name("a statement or \"}\"")?;
            if self.tokens.eat('=')? {
                let own = [self.attribute_value(&name)?];
                return self.set_graph_attributes(scope, &own);
            }
            let nodes = self.node_list(name, scope)?;
            if self.at_edge() {
                return self.edges_from(nodes, scope);
            }
            let own = self.attribute_lists()?;
            for node in nodes {
                self.graph.nodes[node as usize].attributes =
                    self.merged(&self.graph.nodes[node as usize].attributes, &own)?;
            }
        }
        Ok(())
    }

    fn at_subgraph(&self) -> bool {
        self.tokens.current.is_keyword("subgraph") || self.tokens.current == Token::Mark('{')
    }

    fn at_edge(&self) -> bool {
        matches!(self.tokens.current, Token::Arrow | Token::Dashes)
    }

    /// Reads a subgraph, and returns where its nodes begin in `mentioned`.
    fn subgraph(&mut self, outer: &Scope) -> Result<usize> {
        let first = self.mentioned.len();
        NESTING.check_at_line(outer.depth + 1, self.tokens.line)?;
        let named = self.tokens.eat_keyword("subgraph")? && self.tokens.current != Token::Mark('{');
        let name = if named { self.name("a name or \"{\"")? } else { Cow::default() };
        let fresh = self.graph.subgraphs.len() as u32;
        let id =
            if named { *self.named_subgraphs.entry((outer.subgraph, name.clone())).or_insert(fresh) } else { fresh };
        let is_cluster = name.get(.."cluster".len()).is_some_and(|start| start.eq_ignore_ascii_case("cluster"));
        if id == fresh {
            let attributes = Attributes::default();
            self.graph.subgraphs.push(Subgraph { name: name.into_owned(), cluster: outer.cluster, attributes });
        }
        let cluster = if is_cluster { Some(id) } else { outer.cluster };
        self.body(Scope { subgraph: Some(id), cluster, depth: outer.depth + 1, ..outer.clone() }).map(|()| first)
    }

    fn mentioned_since(&self, first: usize) -> Vec<u32> {
        let mut nodes = self.mentioned[first..].to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Reads `a:port, b`, whose first name has been taken. Ports only steer Graphviz's drawing.
    fn node_list(&mut self, mut name: Cow<'a, str>, scope: &Scope) -> Result<Vec<u32>> {
        let mut nodes = Vec::new();
        loop {
            nodes.push(self.mention(&name, scope));
            while self.tokens.eat(':')? {
                self.name("a port")?;
            }
            if !self.tokens.eat(',')? {
                return Ok(nodes);
            }
            name = self.name("a node")?;
        }
    }

    fn mention(&mut self, name: &str, scope: &Scope) -> u32 {
        let id = self.graph.names.intern(name);
        if id as usize == self.graph.nodes.len() {
            self.graph.nodes.push(Node { attributes: scope.node.clone(), cluster: None });
        }
        let node = &mut self.graph.nodes[id as usize];
        let mut around = std::iter::successors(scope.cluster, |&inner| self.graph.subgraphs[inner as usize].cluster);
        if node.cluster.is_none_or(|known| around.any(|cluster| cluster == known)) {
            node.cluster = scope.cluster;
        }
        self.mentioned.push(id);
        id
    }

    fn edges_from(&mut self, tails: Vec<u32>, scope: &Scope) -> Result<()> {
        let line = self.tokens.line;
        let mut stops = vec![tails];
        while self.at_edge() {
            self.edge_operator()?;
            stops.push(if self.at_subgraph() {
                let first = self.subgraph(scope)?;
                self.mentioned_since(first)
            } else {
                let name = self.name("a node")?;
                self.node_list(name, scope)?
            });
        }
        let own = self.attribute_lists()?;
        let attributes = self.merged(&scope.edge, &own)?;
        for hop in stops.windows(2) {
            let implied = (hop[0].len() * hop[1].len()).saturating_sub(hop[0].len() + hop[1].len());
            self.pairs += implied * (1 + attributes.0.len());
            PAIRS.lower_for_fuzzing().check_at_line(self.pairs, self.tokens.line)?;
            for (&from, &to) in hop[0].iter().flat_map(|from| hop[1].iter().map(move |to| (from, to))) {
                self.add_edge(Edge { from, to, line, attributes: attributes.clone() }, &own)?;
            }
        }
        Ok(())
    }

    fn edge_operator(&mut self) -> Result<()> {
        let line = self.tokens.line;
        if (self.tokens.advance()? == Token::Arrow) == self.graph.directed {
            return Ok(());
        }
        let cause = if self.graph.directed { "\"--\" in a digraph" } else { "\"->\" in an undirected graph" };
        Err(Error::new(cause).at_line(line).remedy("Edges are written \"->\" in a digraph and \"--\" in a graph."))
    }

    fn add_edge(&mut self, edge: Edge, own: &[(u32, u32)]) -> Result<()> {
        let fresh = self.graph.edges.len();
        let ends = if self.graph.directed || edge.from < edge.to { (edge.from, edge.to) } else { (edge.to, edge.from) };
        let index = self.unique_edges.as_mut().map_or(fresh, |known| *known.entry(ends).or_insert(fresh));
        if index == fresh {
            self.graph.edges.push(edge);
        } else {
            self.graph.edges[index].attributes = self.merged(&self.graph.edges[index].attributes, own)?;
        }
        Ok(())
    }

    fn attribute_lists(&mut self) -> Result<Vec<(u32, u32)>> {
        let mut own = Vec::new();
        while self.tokens.eat('[')? {
            while !self.tokens.eat(']')? {
                if self.tokens.eat(',')? || self.tokens.eat(';')? {
                    continue;
                }
                ATTRIBUTES.check_at_line(own.len() + 1, self.tokens.line)?;
                let key = self.name("an attribute or \"]\"")?;
                own.push(if self.tokens.eat('=')? {
                    self.attribute_value(&key)?
                } else {
                    (self.graph.keys.intern(clipped(&key)), self.graph.values.intern("true"))
                });
            }
        }
        Ok(own)
    }

    fn attribute_value(&mut self, key: &str) -> Result<(u32, u32)> {
        let value = self.name("a value")?;
        Ok((self.graph.keys.intern(clipped(key)), self.graph.values.intern(clipped(&value))))
    }

    fn attributes_over(&mut self, defaults: &Attributes) -> Result<Attributes> {
        let own = self.attribute_lists()?;
        self.merged(defaults, &own)
    }

    fn merged(&self, earlier: &Attributes, later: &[(u32, u32)]) -> Result<Attributes> {
        if later.is_empty() {
            return Ok(earlier.clone());
        }
        let mut all = earlier.0.to_vec();
        for &(key, value) in later {
            match all.iter_mut().find(|(known, _)| *known == key) {
                Some(entry) => entry.1 = value,
                None => all.push((key, value)),
            }
        }
        ATTRIBUTES.check_at_line(all.len(), self.tokens.line)?;
        Ok(Attributes(all.into()))
    }

    fn set_graph_attributes(&mut self, scope: &Scope, own: &[(u32, u32)]) -> Result<()> {
        match scope.subgraph.map(|id| id as usize) {
            Some(id) => self.graph.subgraphs[id].attributes = self.merged(&self.graph.subgraphs[id].attributes, own)?,
            None => self.graph.attributes = self.merged(&self.graph.attributes, own)?,
        }
        Ok(())
    }
}
