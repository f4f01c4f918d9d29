//! How a dependency graph is arranged: the groups that can close into macro vertices, and where each vertex stands.

mod axis;
pub(super) mod by_level;
mod groups;
pub(super) mod layered;
mod names;
mod placement;

pub(super) use axis::{Axis, Stretch};
pub(super) use groups::{Group, GroupKind, Groups, Member, require_indices};
pub(super) use placement::{Placement, VertexPosition};
