//! Graphviz DOT.

use super::builder::{Builder, WEIGHT_KEYS};
use super::finite;
use crate::error::Result;
use crate::input::dot;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let graph = dot::parse(text)?;
    builder.file.directed = graph.directed;
    let vertices = graph.names.iter().map(|name| builder.vertex(name)).collect::<Result<Vec<_>>>()?;
    for ((name, node), &vertex) in graph.names.iter().zip(&graph.nodes).zip(&vertices) {
        for (key, value) in graph.attributes(&node.attributes) {
            match key {
                // Tables and records are drawings in themselves, and make poor names.
                "label" if value.contains(['<', '|']) => {}
                "label" => builder.vertex_text(vertex, key, &dot::plain_label(value, name)),
                _ => builder.vertex_text(vertex, key, value),
            }
        }
    }
    for edge in &graph.edges {
        builder.edge(vertices[edge.from as usize], vertices[edge.to as usize])?;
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
