//! What the readers of tables and of traces both make.

use crate::series::Layers;
use std::sync::Arc;

pub(crate) struct Loaded {
    pub layers: Arc<Layers>,
    /// What names the layers, and what else could.
    pub by: Option<String>,
    pub attributes: Vec<String>,
    /// For a heap: the true peak of the whole recording. The layers hold only the mean of each step.
    pub peak_bytes: Option<u64>,
    pub warnings: Vec<String>,
}
