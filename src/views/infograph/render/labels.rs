//! Names beside the solids: those that a file gives, those of folds, and a macro's inputs and outputs.
//!
//! A name is written only where it covers no vertex, so more appear as the camera comes near. The few that matter most
//! are written anyway.

use super::axes::Axes;
use super::graph_scene::GraphScene;
use super::prepared::Prepared;
use super::regions::{Regions, VisibleSolid};
use crate::canvas::{Canvas, Labels};
use crate::format::count;
use crate::graph::layout::Member;
use crate::views::infograph::model::Model;
use egui::{Align2, Pos2, Rect, Vec2, vec2};

const MOST_LABELS: usize = 200;
/// Among many vertices that lie behind each other, more would hide the edges.
const MOST_LABELS_IN_A_CROWD: usize = 36;
/// Those with most edges, or first among the lit ones, may cover other vertices.
const PRIVILEGED: usize = 10;
/// With more solids in sight, only the privileged ones are named.
const MOST_IN_SIGHT: usize = 700;
/// Looking through more solids than this would slow a moving frame.
const MOST_SOLIDS_WHILE_MOVING: usize = 50_000;
/// In a lattice, more labels than this would bury the structure, and the axes say the same.
const MOST_LATTICE_LABELS: usize = 24;
/// In points.
const SMALLEST_LABELLED_RADIUS: f32 = 2.0;
const LONGEST_LABEL: f32 = 170.0;

pub(super) fn draw(canvas: &mut Canvas, axes: &Axes, prepared: &Prepared, regions: &Regions, is_moving: bool) {
    let Prepared { shown, focus, .. } = prepared;
    let labels = &mut Labels::new(regions.plot);
    axes.label(canvas, labels, regions);
    let in_sight = |solid: u32| regions.project(shown, solid).filter(|seen| regions.plot.contains(seen.at));
    let style = canvas.colors.label().within(LONGEST_LABEL);
    let selected = focus.selected.and_then(|member| shown.solid_of(member));
    if let Some(VisibleSolid { solid, at, radius }) = selected.and_then(in_sight) {
        let text = selection_text(shown, shown.members[solid as usize]);
        labels.above(canvas, at, 1.35 * radius + 4.0, &text, style.within(2.0 * LONGEST_LABEL));
    }
    name_open_groups(canvas, labels, shown, regions);
    if is_moving && shown.labelled.len() > MOST_SOLIDS_WHILE_MOVING {
        return;
    }
    let candidates = shown.labelled.iter().copied().filter(|&solid| Some(solid) != selected);
    let lit = candidates.filter(|&solid| !focus.is_active() || focus.is_lit(solid)).filter_map(in_sight);
    let large_enough = lit.filter(|seen| seen.radius >= SMALLEST_LABELLED_RADIUS || focus.matches.is_some());
    let mut visible: Vec<_> = large_enough.take(MOST_IN_SIGHT + 1).collect();
    let is_layered = shown.model.graph.presentation.is_layered;
    if visible.len() > if is_layered { MOST_IN_SIGHT } else { MOST_LATTICE_LABELS } {
        visible.truncate(if is_layered { PRIVILEGED } else { 0 });
    }
    let is_in_depth = regions.bounds.size().z > 0.0;
    let privileged = if is_layered && visible.len() > 6 * PRIVILEGED && is_in_depth { PRIVILEGED } else { 0 };
    let mut written = 0;
    for (rank, &VisibleSolid { solid, at, radius }) in visible.iter().enumerate() {
        if rank == privileged {
            let covered = |seen: &VisibleSolid| Rect::from_center_size(seen.at, Vec2::splat(1.6 * seen.radius));
            visible.iter().for_each(|seen| labels.keep_clear(covered(seen)));
        }
        if written < if privileged > 0 { MOST_LABELS_IN_A_CROWD } else { MOST_LABELS } {
            let text = canvas.shortened(&text(shown, shown.members[solid as usize]), style);
            written += usize::from(labels.place(canvas, spots(at, radius), &text, style));
        }
    }
}

/// In a layered graph, an open macro vertex has its name at the top left corner of its frame.
fn name_open_groups(canvas: &mut Canvas, labels: &mut Labels, shown: &GraphScene, regions: &Regions) {
    let Model { graph, groups, .. } = &shown.model;
    let nodes = (0..).zip(&shown.group_of_node).filter(|_| graph.presentation.is_layered);
    let frames = nodes.filter_map(|(node, &group)| shown.scene.frame(node).zip(group));
    for (frame, group) in frames.take(MOST_LABELS) {
        let Some(corner) = regions.camera.project(frame.max.with_x(frame.min.x)) else { continue };
        let at = regions.on_canvas(corner.at);
        let title = groups.title(graph, Member::Group(group));
        let style = canvas.colors.note().within(LONGEST_LABEL);
        labels.place(canvas, [(Align2::LEFT_BOTTOM, at), (Align2::LEFT_TOP, at)], &title, style);
    }
}

/// Above or below a solid, since edges mostly leave it sideways.
fn spots(at: Pos2, radius: f32) -> [(Align2, Pos2); 4] {
    [
        (Align2::CENTER_BOTTOM, at - vec2(0.0, radius + 1.0)),
        (Align2::CENTER_TOP, at + vec2(0.0, radius + 1.0)),
        (Align2::RIGHT_CENTER, at - vec2(radius + 1.0, 0.0)),
        (Align2::LEFT_CENTER, at + vec2(radius + 1.0, 0.0)),
    ]
}

fn text(shown: &GraphScene, member: Member) -> String {
    let title = shown.model.groups.title(&shown.model.graph, member);
    match member {
        Member::Group(group) if shown.model.graph.named.is_some() => {
            format!("{title} ({})", count(shown.model.groups.get(group).operations))
        }
        _ => title,
    }
}

fn selection_text(shown: &GraphScene, member: Member) -> String {
    let graph = &*shown.model.graph;
    match (member, &graph.code) {
        (Member::Vertex(vertex), Some(code)) => {
            format!("{}   {}", code.element(vertex), graph.vertex_indices_text(vertex))
        }
        _ => {
            let site = shown.model.groups.site(graph, member).filter(|_| graph.named.is_none());
            site.map_or_else(|| text(shown, member), |site| graph.indices_text(site))
        }
    }
}
