//! ONNX models. The operations are the nodes that a graph input feeds; the others only prepare weights and constants.

mod message;

use super::builder::Builder;
use crate::error::{Error, Result};
use crate::graph::{Fold, GraphFile, Scope, Vertex, VertexDetails};
use crate::input::{Sample, Source, clipped};
use crate::jobs::Progress;
use message::Node;
use rustc_hash::{FxHashMap, FxHashSet};

/// No magic number starts the file. It is told by a version followed by a few short texts, and then the graph.
pub(super) fn recognises(source: &Source, sample: &Sample) -> bool {
    let starts_with_version = matches!(sample.bytes[..], [8, 1..=30, ..]);
    let has_extension = source.name().extension().is_some_and(|extension| extension == "onnx");
    has_extension || (starts_with_version && message::leads_to_graph(&sample.bytes))
}

pub(super) fn read(source: &Source, builder: &mut Builder, progress: &Progress) -> Result<()> {
    let bytes = source.mapped(progress)?;
    let graph = message::main_graph(&bytes)?;
    let is_operation = fed_by_inputs(&graph);
    let operations: Vec<_> = graph.nodes.iter().zip(is_operation).filter_map(|(node, is)| is.then_some(node)).collect();
    if operations.is_empty() {
        return Err(Error::new("no node of the model reads any of its inputs").remedy("Export the model again."));
    }
    let constant = graph.nodes.len() - operations.len();
    builder.warn(crate::input::warning_of(constant as u64, "nodes left out, since no input of the model reaches them"));
    builder.file.directed = true;

    let names: Vec<_> = operations.iter().map(|node| clipped(node.name)).collect();
    let scope_of = scopes_from_names(&names, &mut builder.file);
    let mut vertices = Vec::new();
    let mut taken = FxHashSet::default();
    let mut producers = FxHashMap::<&str, Vertex>::default();
    for (place, node) in operations.iter().enumerate() {
        let operator = clipped(node.operator);
        let has_own_name = !names[place].is_empty() && taken.insert(names[place]);
        let name = if has_own_name { names[place].to_owned() } else { format!("{operator} #{}", place + 1) };
        let vertex = builder.vertex(&name)?;
        builder.vertex_text(vertex, "label", operator);
        let details = VertexDetails { type_name: operator.to_owned(), scope: scope_of[place], ..Default::default() };
        builder.describe(vertex, details);
        producers.extend(node.outputs.iter().map(|&tensor| (tensor, vertex)));
        vertices.push(vertex);
    }
    for (node, &vertex) in operations.iter().zip(&vertices) {
        let mut sources: Vec<_> = node.inputs.iter().filter_map(|tensor| producers.get(tensor).copied()).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.into_iter().try_for_each(|source| builder.edge(source, vertex))?;
    }
    Ok(())
}

/// For each node, whether an input of the graph reaches it. Not every exporter writes the nodes in order.
fn fed_by_inputs(graph: &message::Graph) -> Vec<bool> {
    let mut readers = FxHashMap::<&str, Vec<usize>>::default();
    for (place, Node { inputs, .. }) in graph.nodes.iter().enumerate() {
        inputs.iter().for_each(|&tensor| readers.entry(tensor).or_default().push(place));
    }
    // Old files list their weights among the inputs.
    let mut waiting: Vec<_> = graph.inputs.iter().copied().filter(|name| !graph.weights.contains(name)).collect();
    let mut is_fed = vec![false; graph.nodes.len()];
    while let Some(tensor) = waiting.pop() {
        for reader in readers.remove(tensor).unwrap_or_default() {
            if !std::mem::replace(&mut is_fed[reader], true) {
                waiting.extend(&graph.nodes[reader].outputs);
            }
        }
    }
    is_fed
}

/// Deeper parts of a name make no further scopes.
const DEEPEST: usize = 16;
/// A scope with more than this share of all operations starts open, or the first picture would be one vertex.
const OPEN_SHARE: f64 = 0.6;

/// `h.1` and `h.1/mlp` for `/h.1/mlp/Add`.
fn paths(name: &str) -> impl Iterator<Item = &str> {
    let name = name.trim_start_matches('/');
    name.match_indices('/').map(|(end, _)| &name[..end]).take(DEEPEST)
}

/// Adds the scopes to `file`, and returns the innermost of each name. A scope is left out if it would hold a single
/// operation, or just what the scope around it holds.
fn scopes_from_names(names: &[&str], file: &mut GraphFile) -> Vec<Option<u32>> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    names.iter().flat_map(|name| paths(name)).for_each(|path| *sizes.entry(path).or_default() += 1);
    let mut ids = FxHashMap::<&str, u32>::default();
    let mut innermost = Vec::new();
    for name in names {
        let mut parent = None;
        let mut parent_size = names.len();
        for path in paths(name) {
            let size = sizes[path];
            if size == 1 || size == parent_size {
                continue;
            }
            let id = *ids.entry(path).or_insert_with(|| {
                let label = path.rsplit('/').next().unwrap_or(path).to_owned();
                file.scopes.push(Scope { name: path.to_owned(), label, parent });
                if size as f64 > OPEN_SHARE * names.len() as f64 {
                    file.presentation.open.push(path.to_owned());
                }
                file.scopes.len() as u32 - 1
            });
            parent = Some(id);
            parent_size = size;
        }
        innermost.push(parent);
    }
    if !file.scopes.is_empty() {
        file.presentation.fold = Fold::Block;
    }
    innermost
}

#[cfg(test)]
mod tests {
    use crate::graph::import::built;
    use crate::graph::{BuildOptions, Fold};

    fn bytes_field(number: u8, content: impl AsRef<[u8]>) -> Vec<u8> {
        let content = content.as_ref();
        [&[number << 3 | 2, content.len() as u8 | 0x80, (content.len() >> 7) as u8], content].concat()
    }

    fn node(name: &str, operator: &str, inputs: &[&str], output: &str, body: &[u8]) -> Vec<u8> {
        let mut fields: Vec<_> = inputs.iter().map(|input| bytes_field(1, input)).collect();
        fields.extend([bytes_field(2, output), bytes_field(3, name), bytes_field(4, operator)]);
        fields.push(bytes_field(5, bytes_field(6, body)));
        bytes_field(1, fields.concat())
    }

    fn model() -> Vec<u8> {
        let graph = [
            node("", "Transpose", &["weight"], "turned", &[]),
            node("/net/block/Mul", "Mul", &["x", "turned", ""], "a", &[]),
            node("/net/block/Add", "Add", &["a", "a"], "b", &[]),
            node("/net/Relu", "Relu", &["x"], "", &[]),
            node("", "If", &["turned", ""], "c", &node("", "Neg", &["b"], "inner", &[])),
            bytes_field(5, bytes_field(8, "weight")),
            bytes_field(11, bytes_field(1, "x")),
            bytes_field(11, bytes_field(1, "weight")),
        ];
        [vec![8, 7], bytes_field(2, "exporter"), bytes_field(7, graph.concat())].concat()
    }

    #[test]
    fn operations_are_what_the_inputs_feed_also_through_a_body() {
        let graph = built(model(), &BuildOptions::default()).unwrap();
        let edges: Vec<_> =
            graph.edges().iter().map(|ends| ends.map(|end| graph.vertex_name(end)).join(" > ")).collect();
        assert_eq!(edges, ["Mul > Add", "Add > If"]);
        let scopes: Vec<_> = graph.vertices.iter().map(|vertex| graph.block(&vertex.site).path.as_str()).collect();
        assert_eq!(scopes, ["net/block", "net/block", "net", ""]);
        assert_eq!((&graph.presentation.fold, &graph.presentation.open[..]), (&Fold::Block, &["net".to_owned()][..]));
    }

    #[test]
    fn a_model_that_is_cut_short_is_refused() {
        let message = built(&model()[..60], &BuildOptions::default()).err().unwrap().to_string();
        assert!(message.contains("cut short"), "{message}");
    }
}
