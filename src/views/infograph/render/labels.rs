//! Names beside the solids: those that a DOT file gives, those of folds, and a macro's inputs and outputs.

use super::Layout;
use super::focus::Focus;
use super::graph_scene::GraphScene;
use crate::canvas::{Canvas, Labels};
use crate::graph::analysis::Relation;
use crate::views::infograph::layout::{GroupKind, Member};
use egui::{Align2, Pos2, vec2};

/// More would bury the graph, so they wait until the camera is closer.
const MOST_LABELS: usize = 120;
/// Looking through more solids than this would slow every frame.
const MOST_SOLIDS: usize = 50_000;
/// In points.
const SMALLEST_LABELLED_RADIUS: f32 = 3.5;

/// A solid on the canvas.
struct Sighting {
    solid: u32,
    at: Pos2,
    radius: f32,
    nearness: f32,
}

pub(super) fn draw(canvas: &mut Canvas, labels: &mut Labels, shown: &GraphScene, focus: &Focus, layout: &Layout) {
    let graph = &*shown.model.graph;
    let groups = &*shown.model.groups;
    let selected = focus.selected.and_then(|member| shown.solid_of(member));
    let has_label = |&solid: &u32| match shown.members[solid as usize] {
        Member::Vertex(id) => graph.named.is_some() || (shown.is_port(solid) && graph[id].site.kind != 0),
        Member::Group(group) => matches!(groups.get(group).kind, GroupKind::Block(_) | GroupKind::Iteration { .. }),
    };
    let is_lit =
        |&solid: &u32| !focus.is_active() || focus.is_on_path(solid) || focus.relation(solid) != Relation::Unrelated;
    let in_sight = |solid: u32| {
        let placed = shown.scene.place(solid)?;
        let seen = layout.camera.project(placed.centre)?;
        let at = layout.on_canvas(seen.at);
        let radius = placed.radius * seen.scale;
        let is_large = radius >= SMALLEST_LABELLED_RADIUS || Some(solid) == selected;
        (is_large && layout.plot.contains(at)).then_some(Sighting { solid, at, radius, nearness: seen.nearness })
    };
    let solids = 0..if shown.members.len() <= MOST_SOLIDS { shown.members.len() as u32 } else { 0 };
    let others = solids.filter(has_label).filter(is_lit).filter(|&solid| Some(solid) != selected);
    let mut places: Vec<_> = others.filter_map(in_sight).take(MOST_LABELS + 1).collect();
    if places.len() > if graph.named.is_some() { MOST_LABELS } else { MOST_LABELS / 5 } {
        places.clear();
    }
    places.sort_by(|a, b| b.nearness.total_cmp(&a.nearness));

    for Sighting { solid, at, radius, .. } in selected.and_then(in_sight).into_iter().chain(places) {
        let member = shown.members[solid as usize];
        let site = groups.site(graph, member).filter(|_| Some(solid) == selected && graph.named.is_none());
        let text = site.map_or_else(|| groups.title(graph, member), |site| graph.indices_text(site));

        let lift = if Some(solid) == selected { 1.35 * radius + 4.0 } else { radius + 1.0 };
        labels.place(
            canvas,
            [(Align2::CENTER_BOTTOM, at - vec2(0.0, lift))],
            &text,
            canvas.colors.label().within(180.0),
        );
    }
}
