//! Runs of graph algorithms, apart from any picture of them.
//!
//! An algorithm reports each thing that it does to a recorder, or a user's own program logs the same. The result is a
//! run, which can give the state of every vertex and edge at any step. A set of runs over variants of one graph shares
//! one order of the vertices and one layout, so that the runs can be compared.

pub(crate) mod algorithms;
pub(crate) mod layout;
pub(crate) mod model;
pub(crate) mod order;
pub(crate) mod run_set;
