//! A graph that a program has listed through the library.

use super::builder::Builder;
use crate::error::Result;
use crate::graph::{GraphFiles, Vertex, VertexDetails};
use crate::input::{Source, Strings};

#[derive(Debug, Default)]
pub(crate) struct GraphList {
    pub directed: bool,
    /// A vertex is the id of its name here.
    pub names: Strings,
    /// The last that is given for a vertex counts.
    pub types: Vec<(Vertex, String)>,
    pub edges: Vec<ListedEdge>,
}

#[derive(Debug)]
pub(crate) struct ListedEdge {
    pub from: Vertex,
    pub to: Vertex,
    pub weight: Option<f64>,
}

impl GraphList {
    /// `source` only lends its name.
    pub fn build(self, source: &Source) -> Result<GraphFiles> {
        let mut graphs = GraphFiles::default();
        let mut builder = Builder::new(&mut graphs.vertices, source);
        builder.file.directed = self.directed;
        // The builder numbers the names in the same order, so each vertex keeps its number.
        for name in self.names.iter() {
            builder.vertex(name)?;
        }
        for (vertex, type_name) in self.types {
            builder.describe(vertex, VertexDetails { type_name, ..VertexDetails::default() });
        }
        for ListedEdge { from, to, weight } in self.edges {
            builder.edge(from, to)?;
            if let Some(weight) = weight {
                builder.edge_number("weight", weight);
            }
        }
        let (file, warnings) = builder.finish()?;
        graphs.files.extend(file);
        graphs.warnings = warnings;
        Ok(graphs)
    }
}
