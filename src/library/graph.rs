//! Lists a graph for the builder that the importers of graphs use.

use super::Data;
use super::owner::{OwnedIndex, Owner};
use crate::catalog::{MemoryContent, MemoryInput};
use crate::error::{Error, Result, quoted};
use crate::graph::import::{GraphList, ListedEdge};
use crate::input::Source;
use std::fmt;
use std::sync::Arc;

/// Collects vertices and edges, for the `infograph` and `dynamics` views.
///
/// The `infograph` takes an edge to lead from a vertex to one that depends on it. `dynamics` runs an algorithm on the
/// graph, with the edges' weights. A call that fails adds nothing, and the builder can still be used.
///
/// ```
/// use tracescape::{Figure, GraphBuilder};
///
/// let mut graph = GraphBuilder::directed("Build");
/// let [parser, printer, program] = ["parser.o", "printer.o", "program"].map(|name| graph.vertex(name));
/// graph.edge(parser, program)?;
/// graph.edge(printer, program)?;
///
/// let figure = Figure::from_data("infograph", &graph.finish()?, &[])?;
/// assert_eq!(figure.fact::<u64>("width")?, 2);
/// # Ok::<(), tracescape::Error>(())
/// ```
pub struct GraphBuilder {
    title: String,
    owner: Owner,
    list: GraphList,
}

/// A vertex of one [`GraphBuilder`], which any other refuses.
///
/// ```
/// let mut graph = tracescape::GraphBuilder::directed("Build");
/// let vertex: tracescape::VertexId = graph.vertex("parser.o");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct VertexId(OwnedIndex);

impl GraphBuilder {
    /// An empty graph whose edges lead one way. `title` heads its pictures, and names it in errors.
    ///
    /// ```
    /// let graph = tracescape::GraphBuilder::directed("Build");
    /// ```
    pub fn directed(title: &str) -> Self {
        let mut graph = Self::undirected(title);
        graph.list.directed = true;
        graph
    }

    /// An empty graph whose edges lead both ways. `title` heads its pictures, and names it in errors.
    ///
    /// ```
    /// let graph = tracescape::GraphBuilder::undirected("Roads");
    /// ```
    pub fn undirected(title: &str) -> Self {
        Self { title: title.to_owned(), owner: Owner::new(), list: GraphList::default() }
    }

    /// The vertex of this name, which is added if it is new. Settings and facts call it by that name.
    ///
    /// ```
    /// # let mut graph = tracescape::GraphBuilder::undirected("Roads");
    /// let bern = graph.vertex("Bern");
    /// assert_eq!(graph.vertex("Bern"), bern);
    /// ```
    pub fn vertex(&mut self, name: &str) -> VertexId {
        VertexId(self.owner.issue(self.list.names.intern(name)))
    }

    /// Gives a vertex a type, by which the `infograph` colours it.
    ///
    /// ```
    /// # let mut graph = tracescape::GraphBuilder::directed("Build");
    /// let program = graph.vertex("program");
    /// graph.set_type(program, "link")?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn set_type(&mut self, vertex: VertexId, type_name: &str) -> Result<()> {
        self.list.types.push((self.index(vertex)?, type_name.to_owned()));
        Ok(())
    }

    /// Adds an edge without a weight. Where weights count, it weighs 1.
    ///
    /// ```
    /// # let mut graph = tracescape::GraphBuilder::directed("Build");
    /// let [parser, program] = ["parser.o", "program"].map(|name| graph.vertex(name));
    /// graph.edge(parser, program)?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn edge(&mut self, from: VertexId, to: VertexId) -> Result<()> {
        self.add_edge(from, to, None)
    }

    /// Adds an edge with a length, a cost or a capacity. It fails if that is NaN or infinite.
    ///
    /// ```
    /// # let mut graph = tracescape::GraphBuilder::undirected("Roads");
    /// let [bern, basel] = ["Bern", "Basel"].map(|name| graph.vertex(name));
    /// graph.weighted_edge(bern, basel, 98.0)?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn weighted_edge(&mut self, from: VertexId, to: VertexId, weight: f64) -> Result<()> {
        self.add_edge(from, to, Some(weight))
    }

    fn add_edge(&mut self, from: VertexId, to: VertexId, weight: Option<f64>) -> Result<()> {
        let edge = ListedEdge { from: self.index(from)?, to: self.index(to)?, weight };
        if let Some(weight) = weight.filter(|weight| !weight.is_finite()) {
            let [from, to] = [edge.from, edge.to].map(|vertex| quoted(self.list.names.get(vertex)));
            let error = Error::usage(format!("the edge from {from} to {to} weighs {weight}"));
            return Err(error.in_file(&self.title).remedy("Give a finite number."));
        }
        self.list.edges.push(edge);
        Ok(())
    }

    fn index(&self, vertex: VertexId) -> Result<u32> {
        self.owner.accept(vertex.0, "vertex").map_err(|error| error.in_file(&self.title))
    }

    /// Ends the graph. It fails if there is no vertex, or more than 10 million vertices or 25 million edges.
    ///
    /// ```
    /// assert!(tracescape::GraphBuilder::directed("Nothing yet").finish().is_err());
    /// ```
    pub fn finish(self) -> Result<Data> {
        if self.list.names.len() == 0 {
            return Err(Error::usage("the graph is empty").in_file(self.title).remedy("Add a vertex."));
        }
        let source = Source::titled(&self.title);
        let graphs = self.list.build(&source).map_err(|error| error.in_file(&source))?;
        Ok(Data(MemoryInput { title: self.title, content: MemoryContent::Graph(Arc::new(graphs)) }))
    }
}

impl fmt::Debug for GraphBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GraphBuilder").field("title", &self.title).finish_non_exhaustive()
    }
}
