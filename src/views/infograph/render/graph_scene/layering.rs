//! Places the scene of a graph that has no loop indices. It is laid out anew for the macro vertices that are open, so one
//! that opens pushes its neighbours aside.

use super::GraphScene;
use crate::graph::layout::Member;
use crate::graph::layout::layered::{self, LayeredLayout};
use crate::graph::{Graph, Vertex};
use crate::scene::Bounds;
use crate::views::infograph::model::Model;
use glam::Vec3;
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl GraphScene {
    /// While groups open, moves the solids from the layout in which they are closed to that in which they are open.
    pub(super) fn push_aside(&mut self, openness: &[f32]) {
        let under_way = openness.iter().copied().filter(|&amount| amount < 1.0).fold(0.0, f32::max);
        if under_way > 0.0 || self.layouts.len() > 1 {
            let after = self.layouts[0].1.clone();
            let before = self.layout(openness.iter().map(|&amount| amount >= 1.0).collect());
            self.scene.nodes.iter_mut().for_each(|node| node.growth = 1.0);
            self.move_solids(|vertex| {
                before.positions[vertex as usize].lerp(after.positions[vertex as usize], under_way)
            });
        }
    }

    /// The layered layout in which these groups are open.
    pub(super) fn layout(&mut self, is_open: Vec<bool>) -> Arc<LayeredLayout> {
        if let Some((_, known)) = self.layouts.iter().find(|(known, _)| *known == is_open) {
            return known.clone();
        }
        let layout = Arc::new(arrange(&self.model, &is_open));
        self.layouts.truncate(1);
        self.layouts.push((is_open, layout.clone()));
        layout
    }

    /// Puts each vertex at its `position`, and each group around its members.
    pub(super) fn move_solids(&mut self, position: impl Fn(Vertex) -> Vec3) {
        const FRAME_MARGIN: f32 = 0.75;
        let groups = &self.model.groups;
        let mut boxes = vec![Bounds::EMPTY; groups.list.len()];
        for vertex in self.model.graph.ids() {
            groups.around(Member::Vertex(vertex)).for_each(|group| boxes[group as usize].include(position(vertex)));
        }
        for (solid, member) in self.scene.solids.iter_mut().zip(&self.members) {
            solid.position = match *member {
                Member::Vertex(vertex) => position(vertex),
                Member::Group(group) => boxes[group as usize].centre(),
            };
        }
        for (node, group) in self.scene.nodes.iter_mut().zip(&self.group_of_node) {
            let Some(group) = *group else { continue };
            let margin = FRAME_MARGIN * 0.82f32.powi(groups.get(group).nesting.unwrap_or(0) as i32);
            let depth = if self.model.placement.is_flat { 0.0 } else { margin };
            node.position = boxes[group as usize].centre();
            node.pivot = node.position;
            node.frame = node.frame.map(|_| boxes[group as usize].padded(Vec3::new(margin, margin, depth)));
        }
        self.scene.update();
        self.frame_solids();
    }
}

/// A layout for one choice of open groups. Its positions are those of the vertices; all that lie in one closed group
/// share a position.
fn arrange(model: &Model, is_open: &[bool]) -> LayeredLayout {
    let Model { graph, groups, .. } = model;
    let mut unit_of_group = FxHashMap::<u32, u32>::default();
    let mut levels = Vec::new();
    let mut clusters = Vec::new();
    let mut unit_of = |vertex: Vertex| {
        let closed = groups.around(Member::Vertex(vertex)).filter(|&group| !is_open[group as usize]).last();
        let fresh = levels.len() as u32;
        let unit = closed.map_or(fresh, |group| *unit_of_group.entry(group).or_insert(fresh));
        if unit == fresh {
            // A group stands where it ends. Parts of it that need little, such as the shapes of tensors, start far earlier.
            levels.push(closed.map_or(graph[vertex].level, |group| groups.get(group).levels.1));
            let parent = groups.around(closed.map_or(Member::Vertex(vertex), Member::Group)).next();
            clusters.push(parent.map_or(0, |parent| parent + 1));
        }
        unit
    };
    let units: Vec<_> = graph.ids().map(&mut unit_of).collect();
    let ends = graph.edges().iter().map(|ends| ends.map(|end| units[end as usize])).filter(|[from, to]| from != to);
    let of_units = Graph::new(vec![true; levels.len()], ends.collect(), Vec::new(), true);
    let layout = layered::arrange(&of_units, &levels, &clusters, model.placement.is_flat);
    LayeredLayout { positions: units.iter().map(|&unit| layout.positions[unit as usize]).collect(), ..layout }
}
