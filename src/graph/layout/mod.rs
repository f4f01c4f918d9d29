//! How a dependency graph is arranged in 3D: the groups that can close into macro vertices, and where each vertex stands.
//!
//! A graph with loop indices is a lattice, in which each index runs along an axis. One without them is layered by
//! level, with forces that keep the edges short. Either can also be laid out as one small grid for each level.

mod bounds;
mod groups;
pub(crate) mod layered;
mod placement;

pub(crate) use bounds::Bounds;
pub(crate) use groups::{Group, GroupKind, Groups, Member, require_indices};
pub(crate) use placement::{Axis, Placement, Reach, Stretch, VertexPosition};
