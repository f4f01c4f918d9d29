//! Between a graph that a file lists and a dependency graph. The file's scopes are the blocks, and the one index is the
//! level.

use super::builder::Builder;
use crate::error::{Error, Result, quoted, suggest};
use crate::graph::analysis::assign_levels;
use crate::graph::{
    Block, BuildOptions, DependencyGraph, GraphFile, GraphFiles, Kind, Kinds, ListedVertices, Presentation, Role,
    Scope, VertexDetails, VertexInfo, Vertices,
};
use rustc_hash::FxHashMap;

const ROOT_BLOCK: u32 = 0;

/// `graphs` holds one file.
pub(super) fn dependencies(graphs: &GraphFiles, options: &BuildOptions) -> Result<DependencyGraph> {
    if let Some((name, _)) = options.parameters.first() {
        let error = Error::new(format!("there is no parameter {}", quoted(name)));
        return Err(error.remedy("This file lists one fixed graph. Leave out --param."));
    }
    let file = &graphs.files[0];
    let mut graph = DependencyGraph::default();
    graph.blocks = blocks(file);
    graph.presentation = Presentation { is_layered: true, ..file.presentation.clone() };
    graph.warnings.clone_from(&graphs.warnings);
    graph.named = Some(names(&graphs.vertices, file));
    add_vertices(&mut graph, file, &options.data_shapes)?;
    add_edges(&mut graph, file, options.reverse);
    assign_levels(&mut graph);
    for vertex in graph.ids() {
        graph.set_first_index(vertex, graph[vertex].level as i32);
    }
    Ok(graph)
}

/// The root, then one block for each scope.
fn blocks(file: &GraphFile) -> Vec<Block> {
    let block = |scope: &Scope| Block {
        path: scope.name.clone(),
        label: scope.label.clone(),
        parent: scope.parent.map(|parent| parent + 1),
        index_names: vec!["level".to_owned()],
    };
    std::iter::once(&Scope::default()).chain(&file.scopes).map(block).collect()
}

fn names(vertices: &Vertices, file: &GraphFile) -> ListedVertices {
    let mut uses = FxHashMap::<&str, u32>::default();
    file.vertices.iter().for_each(|&vertex| *uses.entry(vertices.label(vertex)).or_default() += 1);
    let mut named = ListedVertices { ids: vertices.names.clone(), ..ListedVertices::default() };
    for &vertex in &file.vertices {
        let label = vertices.label(vertex);
        let id = vertices.name(vertex);
        let mut name = match uses[label] {
            1 => label.to_owned(),
            _ if id.contains(label) => id.to_owned(),
            _ => format!("{label} ({id})"),
        };
        while named.names.find(&name).is_some() {
            name.push('\'');
        }
        named.names.intern(&name);
        named.labels.push(label.to_owned());
    }
    if file.details.values().any(|details| details.seconds.is_some()) {
        let seconds = |vertex| file.details.get(vertex).and_then(|details| details.seconds).unwrap_or(0.0);
        named.seconds = file.vertices.iter().map(seconds).collect();
    }
    named
}

/// Graphviz has three names for a box, and draws an ellipse unless told otherwise.
fn canonical_shape(shape: &str) -> &str {
    match shape {
        "rect" | "rectangle" => "box",
        "" | "oval" => "ellipse",
        other => other,
    }
}

fn add_vertices(graph: &mut DependencyGraph, file: &GraphFile, data_shapes: &[String]) -> Result<()> {
    let has_shape = |details: &VertexDetails, shape: &String| {
        canonical_shape(&details.shape) == canonical_shape(shape) || details.type_name == *shape
    };
    let no_details = VertexDetails::default();
    let all_details = || file.vertices.iter().map(|vertex| file.details.get(vertex).unwrap_or(&no_details));
    for shape in data_shapes.iter().filter(|shape| !all_details().any(|details| has_shape(details, shape))) {
        let mut known: Vec<_> = all_details().map(|details| canonical_shape(&details.shape)).collect();
        known.sort_unstable();
        known.dedup();
        let remedy = suggest(shape, known);
        graph.warnings.push(format!("--data-shape: no vertex has the shape {}. {remedy}", quoted(shape)));
    }
    let mut kinds = Kinds::default();
    for details in all_details() {
        let is_data = data_shapes.iter().any(|shape| has_shape(details, shape));
        let kind = Kind::of_type(if is_data { "0" } else { &details.type_name }, "");
        let role = if kind.is_data() { Role::Data } else { Role::Operation };
        let block = details.scope.map_or(ROOT_BLOCK, |scope| scope + 1);
        let site = graph.site(block, &[0], None, kinds.intern(kind)?);
        graph.add_vertex(VertexInfo::new(site, role));
    }
    graph.kinds = kinds.into_list();
    Ok(())
}

/// An edge's kind is the type of the vertex that it comes from.
fn add_edges(graph: &mut DependencyGraph, file: &GraphFile, reverse: bool) {
    if !file.directed {
        let warning = "the graph is undirected, so each edge is taken to lead to the vertex that the file names later";
        graph.warnings.push(warning.to_owned());
    } else if let Some(producer) = file.reversed_by.filter(|_| !reverse) {
        graph.warnings.push(format!(
            "{producer} points each edge from a user to its dependency; --reverse puts the dependencies first"
        ));
    }
    for &[from, to] in &file.ends {
        let is_turned = reverse != (!file.directed && from > to);
        let [source, user] = if is_turned { [to, from] } else { [from, to] };
        let kind = graph.edge_kind_names.intern(&graph.kinds[usize::from(graph[source].site.kind)].name);
        graph.add_edge(source, user, kind);
    }
}

/// Lists the graph that a program has made.
pub(super) fn list(graph: &DependencyGraph, builder: &mut Builder) -> Result<()> {
    builder.file.directed = true;
    builder.warn(graph.warnings.iter().cloned());
    let vertices = graph.ids().map(|id| builder.vertex(&graph.vertex_name(id))).collect::<Result<Vec<_>>>()?;
    graph
        .edges()
        .iter()
        .try_for_each(|&[source, user]| builder.edge(vertices[source as usize], vertices[user as usize]))
}

#[cfg(test)]
mod tests {
    use crate::graph::BuildOptions;
    use crate::graph::analysis::{Relation, critical_path, relations};
    use crate::graph::import::built;

    fn levels(text: &str, options: &BuildOptions) -> String {
        let graph = built(text, options).unwrap();
        graph.ids().map(|id| format!("{}:{}", graph.vertex_name(id), graph[id].level)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn levels_do_not_depend_on_the_order_of_the_lines() {
        let text = "digraph { d -> e; b -> d; c -> d; a -> b; a -> c; x [type=0]; x -> a; lone }";
        assert_eq!(levels(text, &BuildOptions::default()), "d:3 e:4 b:2 c:2 a:1 x:0 lone:1");
        let graph = built(text, &BuildOptions::default()).unwrap();
        let path: Vec<_> = critical_path(&graph).into_iter().map(|id| graph.vertex_name(id)).collect();
        assert_eq!(path, ["x", "a", "b", "d", "e"]);
        use Relation::*;
        assert_eq!(relations(&graph, &[2]), [Later, Later, Selected, Unrelated, Earlier, Earlier, Unrelated]);
    }

    #[test]
    fn a_cycle_takes_one_level_and_a_self_loop_none() {
        let text = "digraph { in -> in -> b; a -> b -> c -> a; c -> z; in -> y }";
        assert_eq!(levels(text, &BuildOptions::default()), "in:1 b:2 a:2 c:2 z:3 y:2");
        let graph = built(text, &BuildOptions::default()).unwrap();
        let summary = &graph.summary;
        assert_eq!((graph.cycles.len(), summary.vertices, summary.span, summary.width()), (1, 6, 3, 2));
        assert_eq!(critical_path(&graph), [0, 1, 3, 4]);
    }

    #[test]
    fn edges_can_be_turned_and_shapes_be_data() {
        let text = r#"digraph { "//:app" [shape=rect]; "//:app" -> "//:lib" }"#;
        let reverse = BuildOptions { reverse: true, ..BuildOptions::default() };
        assert_eq!(levels(text, &reverse), "//:app:2 //:lib:1");
        assert!(built(text, &reverse).unwrap().warnings.is_empty());
        assert!(built(text, &BuildOptions::default()).unwrap().warnings[0].contains("Bazel"));
        let boxes = BuildOptions { data_shapes: vec!["box".into()], ..BuildOptions::default() };
        assert_eq!(levels(text, &boxes), "//:app:0 //:lib:1");
    }

    #[test]
    fn labels_name_the_vertices_and_decoration_is_left_out() {
        let text = r#"digraph { subgraph clusterLegend { k [label=Program, shape=egg] }
            n0 [label="{<p> main|<q> x}", shape=record]; n1 [label=sum, shape=egg]; n2 [label=sum]
            n0 -> n1; n1 -> n2 [style="bold,invis"] }"#;
        assert_eq!(levels(text, &BuildOptions::default()), "main:1 sum (n1):2 sum (n2):1");
        let graph = built(text, &BuildOptions::default()).unwrap();
        assert_eq!(graph.kind(&graph[1].site).name, "Program");
    }

    #[test]
    fn any_format_is_read_and_undirected_edges_follow_the_order_of_the_file() {
        assert_eq!(levels("from,to\na,b\nb,c\n", &BuildOptions::default()), "a:1 b:2 c:3");
        assert_eq!(levels("graph { a; b; b -- a }", &BuildOptions::default()), "a:1 b:2");
    }
}
