//! The types that importers fill and views read.
//!
//! A `GraphFile` is what a file lists, before any setting is applied. A `Graph` is its bare structure, with the links
//! of each vertex. A `DependencyGraph` adds the level, the role and the place in the program of each vertex.

mod code;
mod dependencies;
mod file;
mod graph;
mod options;

pub(crate) use code::{Assignment, Code, LoopReport, ScalarLayout, StructMember, Variable, Verdict};
pub(crate) use dependencies::{
    Block, DependencyGraph, Form, Kind, Kinds, ListedVertices, Role, Seconds, Site, Summary, VertexInfo,
};
pub(crate) use file::{
    Attribute, GraphFile, GraphFiles, Log, LoggedAction, LoggedStep, STEP_LIMIT, Scope, VertexDetails, Vertices,
};
pub(crate) use graph::{Graph, HalfEdge, Vertex};
pub(crate) use options::{BuildOptions, Fold, Parameter, Presentation};
