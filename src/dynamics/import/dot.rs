//! Graphviz DOT.

use super::builder::{Builder, WEIGHT_KEYS};
use super::finite;
use crate::error::Result;
use crate::input::dot;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let graph = dot::parse(text)?;
    builder.file.directed = graph.directed;
    for (name, node) in graph.names.iter().zip(&graph.nodes) {
        let vertex = builder.vertex(name)?;
        for (key, value) in graph.attributes(&node.attributes) {
            // Tables and records are drawings in themselves, and make poor names.
            if !value.contains(['<', '|']) {
                builder.vertex_text(vertex, key, &value.replace("\\N", name).replace("\\n", " "));
            }
        }
    }
    for edge in &graph.edges {
        builder.named_edge(graph.names.get(edge.from), graph.names.get(edge.to))?;
        graph.attributes(&edge.attributes).for_each(|(key, value)| builder.edge_text(key, value, || edge.line));
    }
    // Drawings for lectures show the weight as the label.
    let is_labelled = |edge: &dot::Edge| graph.attribute(&edge.attributes, "label").and_then(finite).is_some();
    let has_weights = builder.file.attributes.iter().any(|attribute| WEIGHT_KEYS.contains(&attribute.name.as_str()));
    if !has_weights && graph.edges.iter().all(is_labelled) {
        builder.weigh_by("label");
    }
    builder.warn(graph.warnings);
    Ok(())
}
