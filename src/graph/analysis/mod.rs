//! What follows from a dependency graph's edges: cycles, levels, longest chains, and what depends on what.

mod chains;
mod levels;
mod relations;
pub(crate) mod slice;
mod summary;

pub(crate) use chains::critical_path;
pub(super) use levels::assign_levels;
pub(crate) use relations::{Relation, relations};
pub(super) use summary::summarise;
