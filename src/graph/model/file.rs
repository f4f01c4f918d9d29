//! What files that list a graph hold, before any setting is applied.

use super::{Graph, HalfEdge, Presentation, Vertex};
use crate::error::{Error, Result, quoted, suggest};
use crate::format;
use crate::input::{Strings, header_key};
use glam::DVec2;
use rustc_hash::FxHashMap;

/// The most steps that a run may have, whether it is logged or recorded.
pub(crate) const STEP_LIMIT: usize = 60_000_000;

#[derive(Clone, Default)]
pub(crate) struct GraphFiles {
    pub vertices: Vertices,
    /// Never empty.
    pub files: Vec<GraphFile>,
    pub warnings: Vec<String>,
}

/// The vertices of all inputs. The same name in two files is the same vertex.
#[derive(Debug, Clone, Default)]
pub(crate) struct Vertices {
    pub names: Strings,
    pub labels: FxHashMap<Vertex, String>,
    /// Given positions, with y growing upward.
    pub places: FxHashMap<Vertex, DVec2>,
    /// Whether those are longitudes and latitudes.
    pub geographic: bool,
}

impl Vertices {
    pub fn name(&self, vertex: Vertex) -> &str {
        self.names.get(vertex)
    }

    /// What pictures call a vertex.
    pub fn label(&self, vertex: Vertex) -> &str {
        self.labels.get(&vertex).map_or_else(|| self.name(vertex), String::as_str)
    }

    /// The vertex with this name, or else the first with this label.
    pub fn find(&self, name: &str) -> Result<Vertex> {
        let labelled = || self.labels.iter().filter(|(_, label)| *label == name).map(|(&vertex, _)| vertex).min();
        self.names.find(name).or_else(labelled).ok_or_else(|| {
            let labels = (0..self.names.len() as Vertex).filter_map(|vertex| self.labels.get(&vertex));
            let known = self.names.iter().chain(labels.map(String::as_str));
            Error::new(format!("there is no vertex {}", quoted(name))).remedy(suggest(name, known))
        })
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct GraphFile {
    /// For messages.
    pub path: String,
    pub title: String,
    /// In the order of the file.
    pub vertices: Vec<Vertex>,
    pub ends: Vec<[Vertex; 2]>,
    pub directed: bool,
    pub attributes: Vec<Attribute>,
    /// The attribute that is the weight unless the user names another.
    pub weight: Option<usize>,
    pub source: Option<Vertex>,
    pub target: Option<Vertex>,
    pub log: Option<Log>,
    /// For the vertices about which the file says more than their names.
    pub details: FxHashMap<Vertex, VertexDetails>,
    /// Each comes after its parent.
    pub scopes: Vec<Scope>,
    pub presentation: Presentation,
    /// The tool that wrote the file, if its edges are known to point from a user to its dependency.
    pub reversed_by: Option<&'static str>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct VertexDetails {
    pub type_name: String,
    /// Graphviz's.
    pub shape: String,
    /// The innermost scope around it.
    pub scope: Option<u32>,
    /// How long it ran.
    pub seconds: Option<f64>,
}

/// A named part of a graph, such as a cluster in DOT or a module of a neural network.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scope {
    pub name: String,
    pub label: String,
    pub parent: Option<u32>,
}

/// A number for each edge. Missing ones are NaN or lie past the end.
#[derive(Debug, Clone, Default)]
pub(crate) struct Attribute {
    pub name: String,
    pub values: Vec<f64>,
    /// The first value that is no number. It matters only if this becomes the weight.
    pub fault: Option<Error>,
}

/// The run that another program wrote down.
#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    pub algorithm: String,
    pub steps: Vec<LoggedStep>,
    /// Each with the number of steps done by then.
    pub notes: Vec<(usize, String)>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LoggedStep {
    pub action: LoggedAction,
    /// NaN if there is none.
    pub value: f64,
    pub operations: u32,
    pub bytes: f32,
    pub nanoseconds: f32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum LoggedAction {
    Visit(Vertex),
    Examine(HalfEdge),
    Reach(HalfEdge),
    Keep(HalfEdge),
    Drop(HalfEdge),
    Flow(HalfEdge),
    Restart,
}

impl GraphFile {
    pub fn present(&self, slots: usize) -> Vec<bool> {
        let mut present = vec![false; slots];
        self.vertices.iter().for_each(|&vertex| present[vertex as usize] = true);
        present
    }

    pub fn numeric_attributes(&self) -> impl Iterator<Item = &str> {
        self.attributes.iter().filter(|attribute| attribute.fault.is_none()).map(|attribute| attribute.name.as_str())
    }

    /// The attribute called `wanted`, or else the file's own weight. `none` asks for no weights.
    pub fn weight_attribute(&self, wanted: Option<&str>) -> Result<Option<&Attribute>> {
        let Some(wanted) = wanted else { return Ok(self.weight.map(|index| &self.attributes[index])) };
        let exact = self.attributes.iter().find(|attribute| attribute.name == wanted);
        match exact.or_else(|| self.attributes.iter().find(|other| header_key(&other.name) == header_key(wanted))) {
            None if wanted != "none" => Err(Error::new(format!("the edges have no attribute {}", quoted(wanted)))
                .remedy(suggest(wanted, self.numeric_attributes().chain(["none"])))),
            found => Ok(found),
        }
    }

    /// An edge without a weight weighs 1.
    pub fn graph(&self, slots: usize, weight: Option<&Attribute>, warnings: &mut Vec<String>) -> Result<Graph> {
        let mut weights = vec![1.0; self.ends.len()];
        if let Some(attribute) = weight {
            if let Some(fault) = &attribute.fault {
                return Err(fault.clone());
            }
            let given = weights.iter_mut().zip(&attribute.values).filter(|(_, value)| !value.is_nan());
            let missing = self.ends.len() - given.map(|(weight, &value)| *weight = value).count();
            if missing > 0 {
                let name = quoted(&attribute.name);
                let count = format::count(missing as u64);
                warnings.push(format!("{}: edges without {name}, taken to weigh 1: {count}", self.title));
            }
        }
        Ok(Graph::new(self.present(slots), self.ends.clone(), weights, self.directed))
    }
}

impl GraphFiles {
    /// All files' graphs as one, without the user's edits.
    pub fn union(&self) -> Graph {
        let slots = self.vertices.names.len();
        let present: Vec<_> = self.files.iter().map(|file| file.present(slots)).collect();
        Graph::union(slots, present.iter().zip(&self.files).map(|(has, file)| (&has[..], &file.ends[..])))
    }
}
