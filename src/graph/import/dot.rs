//! Graphviz DOT, with what build tools and compilers put into it.

use super::builder::{Builder, finite};
use crate::error::Result;
use crate::graph::{Scope, Vertex, VertexDetails};
use crate::input::dot::{self, plain_label};
use crate::input::roles::WEIGHT_KEYS;
use rustc_hash::FxHashMap;

/// CMake explains its shapes in a cluster of this name.
const LEGEND: &str = "clusterLegend";

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let graph = dot::parse(text)?;
    builder.file.directed = graph.directed;
    builder.file.reversed_by = reversing_producer(&graph);
    let title = graph.attribute(&graph.attributes, "label").unwrap_or_default();
    builder.file.presentation.title = plain_label(title, &graph.name);
    let scope = |subgraph: &dot::Subgraph| Scope {
        name: subgraph.name.clone(),
        label: plain_label(graph.attribute(&subgraph.attributes, "label").unwrap_or_default(), &subgraph.name),
        parent: subgraph.cluster,
    };
    builder.file.scopes = graph.subgraphs.iter().map(scope).collect();

    let vertices = add_vertices(&graph, builder)?;
    let mut all_have_number_labels = true;
    for edge in &graph.edges {
        let (Some(from), Some(to)) = (vertices[edge.from as usize], vertices[edge.to as usize]) else { continue };
        if graph.attribute(&edge.attributes, "style").is_some_and(|style| style.contains("invis")) {
            builder.tally("invisible edges left out");
            continue;
        }
        builder.edge(from, to)?;
        graph.attributes(&edge.attributes).for_each(|(key, value)| builder.edge_text(key, value, || edge.line));
        all_have_number_labels &= graph.attribute(&edge.attributes, "label").and_then(finite).is_some();
    }
    // Drawings for lectures show the weight as the label.
    let has_weights = builder.file.attributes.iter().any(|attribute| WEIGHT_KEYS.contains(&attribute.name.as_str()));
    if !has_weights && all_have_number_labels {
        builder.weigh_by("label");
    }
    builder.warn(graph.warnings);
    Ok(())
}

/// Returns the vertex of each node. A node of the legend has none, but gives its label as a type to those of its shape.
fn add_vertices(graph: &dot::Graph, builder: &mut Builder) -> Result<Vec<Option<Vertex>>> {
    let in_legend = |node: &dot::Node| node.cluster.is_some_and(|id| graph.subgraphs[id as usize].name == LEGEND);
    let attribute = |node: &dot::Node, key| graph.attribute(&node.attributes, key);
    let legend = graph.nodes.iter().filter(|node| in_legend(node));
    let type_of_shape: FxHashMap<_, _> =
        legend.filter_map(|node| attribute(node, "shape").zip(attribute(node, "label"))).collect();
    let mut vertices = Vec::new();
    for (name, node) in graph.names.iter().zip(&graph.nodes) {
        if in_legend(node) {
            builder.tally("nodes of the legend left out");
            vertices.push(None);
            continue;
        }
        let vertex = builder.vertex(name)?;
        let shape = attribute(node, "shape").unwrap_or_default();
        if let Some(label) = attribute(node, "label") {
            let label = if shape.ends_with("record") { first_field(label) } else { label };
            builder.vertex_text(vertex, "label", &plain_label(label, name));
        }
        for (key, value) in graph.attributes(&node.attributes).filter(|&(key, _)| key != "label") {
            builder.vertex_text(vertex, key, value);
        }
        let type_name = attribute(node, "type").or_else(|| type_of_shape.get(shape).copied()).unwrap_or(shape);
        let type_name = type_name.to_owned();
        let details = VertexDetails { type_name, shape: shape.to_owned(), scope: node.cluster, seconds: None };
        builder.describe(vertex, details);
        vertices.push(Some(vertex));
    }
    Ok(vertices)
}

/// The first field with text in a record's label, such as `main` in `{<entry> main|<s0> call}`.
fn first_field(label: &str) -> &str {
    let fields = label.split(['{', '}', '|']).map(str::trim);
    let without_ports = fields
        .map(|field| field.strip_prefix('<').and_then(|rest| rest.split_once('>')).map_or(field, |(_, text)| text));
    without_ports.map(str::trim).find(|field| !field.is_empty()).unwrap_or_default()
}

/// The tool that wrote the file, if it is one whose edges point from a user to its dependency.
fn reversing_producer(graph: &dot::Graph) -> Option<&'static str> {
    let all_start_with = |starts: &[&str]| graph.names.iter().all(|name| starts.iter().any(|s| name.starts_with(s)));
    let is_new_terraform = graph.name == "G" && graph.attribute(&graph.attributes, "rankdir") == Some("RL");
    if graph.subgraphs.iter().any(|subgraph| subgraph.name == LEGEND) {
        Some("CMake")
    } else if all_start_with(&["//", "@"]) {
        Some("Bazel")
    } else if all_start_with(&["[root] "]) || (is_new_terraform && graph.names.iter().all(|name| name.contains('.'))) {
        Some("Terraform")
    } else {
        None
    }
}
