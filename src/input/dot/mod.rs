//! Graphviz's DOT language, read into named nodes and edges with their attributes.
//!
//! The parser reads one token ahead, and gives each node and edge the defaults that hold where it stands.

mod graph;
mod parser;
mod tokens;

pub(crate) use graph::{Attributes, Edge, Graph, Node, Subgraph};

use super::clipped;
use crate::error::Result;
use parser::Parser;

/// A label on one line, without Graphviz's escapes or HTML tags. `name` is that of its node or graph.
pub(crate) fn plain_label(label: &str, name: &str) -> String {
    let mut text = label.to_owned();
    for own_name in ["\\N", "\\G"] {
        text = text.replacen(own_name, clipped(name), 4);
    }
    for line_break in ["\\n", "\\l", "\\r"] {
        text = text.replace(line_break, " ");
    }
    if text.contains("</") || text.contains("/>") {
        let after_tag = |piece: &str| piece.split_once('>').map_or(piece, |(_, rest)| rest).to_owned();
        text = text.split('<').map(after_tag).collect::<Vec<_>>().join(" ");
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Reads the first graph in `text`. Errors give the line; the caller adds the file.
pub(crate) fn parse(text: &str) -> Result<Graph> {
    Parser::open(text)?.finish()
}

/// Whether `text`, which may be only the start of a file, opens a DOT graph.
pub(crate) fn recognises(text: &str) -> bool {
    Parser::open(text).is_ok()
}

/// Whether `text`, which may be only the start of a file, opens a `digraph`.
pub(crate) fn recognises_digraph(text: &str) -> bool {
    Parser::open(text).is_ok_and(|parser| parser.graph.directed)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edges(text: &str) -> String {
        let graph = parse(text).unwrap();
        let name = |edge: &Edge| format!("{}>{}", graph.names.get(edge.from), graph.names.get(edge.to));
        graph.edges.iter().map(name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn chains_groups_and_ports_become_edges() {
        assert_eq!(edges("digraph { a:p:ne -> {b c b} -> d; e, f -> -1.5 }"), "a>b a>c b>d c>d e>-1.5 f>-1.5");
        assert_eq!(edges("/* c */ GRAPH x { # c\n subgraph s {a--b} -- c // c\n }"), "a>b a>c b>c");
        assert_eq!(edges("strict graph { a -- b; b -- a }"), "a>b");
    }

    #[test]
    fn strings_are_unquoted_and_joined() {
        assert_eq!(
            edges(r#"digraph { "a \"b\"" + "c" -> <<b>d</b>> -> "" -> "x\\" }"#),
            r#"a "b"c><b>d</b> <b>d</b>> >x\\"#
        );
    }

    #[test]
    fn defaults_apply_within_their_braces() {
        let graph = parse("digraph { edge [w=1] a->b { edge [w=2] b->c } c->d d->e [w=1e-3][x] }").unwrap();
        let weights: Vec<_> = graph.edges.iter().map(|edge| graph.attribute(&edge.attributes, "w").unwrap()).collect();
        assert_eq!(weights, ["1", "2", "1", "1e-3"]);
    }

    #[test]
    fn a_node_belongs_to_its_innermost_cluster() {
        let graph = parse("digraph { a subgraph cluster_o { a b subgraph cluster_i { label=I {b} } } b c }").unwrap();
        assert_eq!(graph.nodes.iter().map(|node| node.cluster).collect::<Vec<_>>(), [Some(0), Some(1), None]);
        assert_eq!(graph.attribute(&graph.subgraphs[1].attributes, "label"), Some("I"));
    }

    #[test]
    fn faults_name_their_line_or_limit() {
        let message = |text: &str| parse(text).unwrap_err().to_string();
        assert!(message("digraph {\n a ->\n ; }").starts_with("line 3: expected a node"));
        assert!(message("digraph {\n \"a }").starts_with("line 2: the string"));
        assert!(message("graph { a -> b }").contains("undirected"));
        assert!(message(&format!("digraph {}", "{".repeat(100_000))).contains("limit of 100"));
        let many: String = (0..4000).map(|node| format!("n{node} ")).collect();
        assert!(message(&format!("digraph {{ {{{many}}} -> {{{many}}} }}")).contains("limit of 5,000,000"));
    }

    #[test]
    fn only_an_opening_is_recognised() {
        assert!(recognises("// note\nstrict graph \"g\" { a -- \"cut"));
        assert!(!recognises("graph,weight\n1,2") && !recognises("graph [\n node [ id 1 ] ]"));
        assert!(recognises_digraph("digraph{") && !recognises_digraph("graph{"));
    }
}
