//! A DOT digraph as an information graph. Its clusters are the blocks, and its one index is the level.

use crate::error::{Error, Result, quoted};
use crate::input::dot::{self, plain_label};
use crate::views::infograph::model::{Block, Graph, Kind, Kinds, Named, Role, Vertex, VertexId};
use petgraph::Direction::Incoming;
use petgraph::visit::{Topo, Walker};

const ROOT: u32 = 0;

/// The graph's title, which may be empty, and the graph.
pub(super) fn read(text: &str) -> Result<(String, Graph)> {
    let mut source = dot::parse(text)?;
    if !source.directed {
        let remedy = "Write it as a digraph, or open it with `tracescape dynamics`.";
        return Err(Error::new("the graph is undirected, so its edges are not dependencies").remedy(remedy));
    }
    let (mut graph, mut kinds) = (Graph::new(blocks(&source), Vec::new()), Kinds::default());
    for node in &source.nodes {
        let attribute = |key| source.attribute(&node.attributes, key);
        let kind = Kind::of_type(attribute("type").or(attribute("shape")).unwrap_or_default(), "");
        let role = if kind.is_data() { Role::Data } else { Role::Operation };
        let site = graph.site(node.cluster.map_or(ROOT, |cluster| cluster + 1), &[0], None, kinds.intern(kind)?);
        graph.dag.add_node(Vertex::new(site, role));
    }
    for edge in &source.edges {
        graph.dag.add_edge(edge.from.into(), edge.to.into(), ());
    }
    let order: Vec<_> = Topo::new(&graph.dag).iter(&graph.dag).collect();
    if order.len() < graph.dag.node_count() {
        return Err(cycle(&source, &graph, &order));
    }
    for id in order {
        let highest = graph.dag.neighbors_directed(id, Incoming).map(|source| graph.dag[source].level).max();
        graph.dag[id].follow(highest);
        graph.set_first_index(id, graph.dag[id].level as i32);
    }
    let title = source.attribute(&source.attributes, "label").map(|label| plain_label(label, &source.name));
    let label = |(node, name): (&dot::Node, &str)| {
        source.attribute(&node.attributes, "label").map_or_else(|| name.to_owned(), |label| plain_label(label, name))
    };
    let labels = source.nodes.iter().zip(source.names.iter()).map(label).collect();
    graph.named = Some(Named { names: std::mem::take(&mut source.names), labels });
    (graph.kinds, graph.warnings) = (kinds.into_list(), source.warnings);
    Ok((title.unwrap_or_default(), graph.finished()))
}

/// The root, then one block for each subgraph.
fn blocks(source: &dot::Graph) -> Vec<Block> {
    let block = |path: &str, label: &str, parent| Block {
        path: path.to_owned(),
        label: plain_label(label, path),
        parent,
        index_names: vec!["level".to_owned()],
    };
    let of_subgraph = |subgraph: &dot::Subgraph| {
        let label = source.attribute(&subgraph.attributes, "label").unwrap_or_default();
        block(&subgraph.name, label, subgraph.cluster.map(|cluster| cluster + 1))
    };
    std::iter::once(block("", "", None)).chain(source.subgraphs.iter().map(of_subgraph)).collect()
}

/// Every vertex that could not be ordered has a source that could not, so walking back must come round.
fn cycle(source: &dot::Graph, graph: &Graph, ordered: &[VertexId]) -> Error {
    const LONGEST_SHOWN: usize = 12;
    let mut stuck = vec![true; graph.dag.node_count()];
    for id in ordered {
        stuck[id.index()] = false;
    }
    let (mut walk, mut visited) = (Vec::new(), vec![false; stuck.len()]);
    let mut next = graph.dag.node_indices().find(|id| stuck[id.index()]);
    while let Some(id) = next {
        walk.push(id.index() as u32);
        let is_new = !std::mem::replace(&mut visited[id.index()], true);
        next = graph.dag.neighbors_directed(id, Incoming).find(|source| is_new && stuck[source.index()]);
    }
    walk.reverse();
    walk.truncate(walk.iter().rposition(|&id| id == walk[0]).map_or(0, |again| again + 1));
    let mut names: Vec<_> = walk.iter().take(LONGEST_SHOWN).map(|&id| quoted(source.names.get(id))).collect();
    if walk.len() > LONGEST_SHOWN {
        names.push(format!("… ({} edges in all)", walk.len() - 1));
    }
    let closing = source.edges.iter().find(|edge| walk.ends_with(&[edge.from, edge.to]));
    Error::new(format!("the graph has a cycle: {}", names.join(" -> ")))
        .at_line(closing.map_or(1, |edge| edge.line))
        .remedy("Remove one of these edges, or open the graph with `tracescape dynamics`, which allows cycles.")
}
