//! Hierarchical clustering of a trace's elements, and the sections that cut its tree into groups. No GPU and no UI.
//!
//! A cluster's id is its position for a single element, and the element count plus the merge's index otherwise.
//! The nearest pair is merged first. Of equally near pairs, the one whose newer id is lowest goes first, and then the
//! one whose older id is.

mod adjacent;
mod agglomerate;
mod contacts;
mod distance;
mod independent;
mod nearest;
mod section;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use contacts::{Contacts, Rectangles};
pub(crate) use distance::Metric;
pub(crate) use section::{CLUSTER_COLORS, Cluster, Cut, Measure, Section};
pub(crate) use tree::{Merge, Tree};
