//! What a graph is, apart from any picture of it: the model, the importers, the analysis and the layouts.
//!
//! [`Graph`] holds vertices and edges for both views. A file that lists a graph is read into a [`GraphFile`], which adds
//! names and attributes. A [`DependencyGraph`] adds levels, types and loops; it is built from such a list, or by running a
//! program.

pub(crate) mod analysis;
pub(crate) mod import;
pub(crate) mod layout;
mod model;

pub(crate) use model::*;
