//! What the renderers need to know about clusters.

use crate::trace::model::Bounds;

pub(crate) trait ClusterOutlines: Send + Sync {
    /// The outline, as drawn, of the cluster that holds the element at `position`.
    fn outline(&self, position: usize) -> Bounds;
}
