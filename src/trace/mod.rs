//! What a trace is, how it is read, and what can be computed from it. Nothing here draws.

pub(crate) mod analysis;
pub(crate) mod build;
pub(crate) mod import;
pub(crate) mod model;
pub(crate) mod pack;
pub(crate) mod storage;
