//! Which edges are drawn bowed, so that they hide neither each other nor a vertex.

use crate::graph::Graph;
use crate::runs::layout::GraphLayout;
use rustc_hash::FxHashMap;

/// For the edges that cannot be straight: how many gaps each bows to its left. Loops count outward.
pub(super) fn bends(graph: &Graph, layout: &GraphLayout) -> FxHashMap<usize, f32> {
    let mut parallels = FxHashMap::<_, Vec<usize>>::default();
    for (edge, &[from, to]) in graph.ends.iter().enumerate() {
        parallels.entry([from.min(to), from.max(to)]).or_default().push(edge);
    }
    let mut bends = FxHashMap::default();
    for (ends, edges) in parallels {
        let [a, b] = ends.map(|end| layout.positions[end as usize]);
        let middle = match edges.len() {
            _ if ends[0] == ends[1] => 0.0,
            // A straight edge within a layer would hide behind the vertices between its ends.
            _ if layout.stretches && a.y == b.y => {
                if a.x < b.x {
                    1.2 + (edges.len() - 1) as f32
                } else {
                    -1.2
                }
            }
            1 => continue,
            count => (count - 1) as f32 / 2.0,
        };
        let side = |edge: usize| if graph.ends[edge] == ends { 1.0 } else { -1.0 };
        bends.extend(edges.iter().enumerate().map(|(index, &edge)| (edge, side(edge) * (index as f32 - middle))));
    }
    bends
}
