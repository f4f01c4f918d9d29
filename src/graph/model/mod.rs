//! The types that importers fill and views read.

mod code;
mod dependencies;
mod file;
mod fold;
mod graph;
mod kind;
mod options;

pub(crate) use code::{Assignment, Code, LoopReport, ScalarLayout, StructMember, Variable, Verdict};
pub(crate) use dependencies::{Block, DependencyGraph, ListedVertices, Role, Seconds, Site, Summary, VertexInfo};
pub(crate) use file::{
    Attribute, GraphFile, GraphFiles, Log, LoggedAction, LoggedStep, STEP_LIMIT, Scope, VertexDetails, Vertices,
};
pub(crate) use fold::Fold;
pub(crate) use graph::{Graph, HalfEdge, Vertex};
pub(crate) use kind::{Form, Kind, Kinds};
pub(crate) use options::{BuildOptions, Parameter, Presentation};
