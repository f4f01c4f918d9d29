//! Names beside the solids: those that a DOT file gives, those of folds, and a macro's inputs and outputs.

use super::Layout;
use super::focus::Focus;
use super::stage::Stage;
use crate::canvas::Canvas;
use crate::infograph::model::{GroupKind, Member, Relation};
use crate::infograph::subject::Subject;
use egui::{Align2, Rect, Stroke, vec2};

/// More would bury the graph, so they wait until the camera is closer.
const MOST_LABELS: usize = 120;
/// Looking through more solids than this would slow every frame.
const MOST_SOLIDS: usize = 50_000;
/// In points.
const SMALLEST_LABELLED_RADIUS: f32 = 3.5;

/// The room that text already fills.
#[derive(Default)]
pub(super) struct Taken(Vec<Rect>);

impl Taken {
    pub fn claim(&mut self, room: Rect) -> bool {
        let is_free = !self.0.iter().any(|taken| taken.intersects(room));
        self.0.extend(is_free.then_some(room));
        is_free
    }
}

pub(super) fn draw(canvas: &mut Canvas, subject: &Subject, stage: &Stage, focus: &Focus, layout: &Layout) -> Taken {
    let (graph, groups) = (&*subject.graph, &*subject.groups);
    let selected = focus.selected.and_then(|member| stage.solid_of(member));
    let has_label = |&solid: &u32| match stage.members[solid as usize] {
        Member::Vertex(id) => graph.named.is_some() || (stage.is_port(solid) && graph.dag[id].site.kind != 0),
        Member::Group(group) => matches!(groups.get(group).kind, GroupKind::Block(_) | GroupKind::Iteration { .. }),
    };
    let is_lit =
        |&solid: &u32| !focus.is_active() || focus.is_on_path(solid) || focus.relation(solid) != Relation::Unrelated;
    let in_sight = |solid: u32| {
        let placed = stage.scene.place(solid)?;
        let seen = layout.camera.project(placed.centre)?;
        let (at, radius) = (layout.on_canvas(seen.at), placed.radius * seen.scale);
        let is_large = radius >= SMALLEST_LABELLED_RADIUS || Some(solid) == selected;
        (is_large && layout.plot.contains(at)).then_some((solid, at, radius, seen.nearness))
    };
    let solids = 0..if stage.members.len() <= MOST_SOLIDS { stage.members.len() as u32 } else { 0 };
    let others = solids.filter(has_label).filter(is_lit).filter(|&solid| Some(solid) != selected);
    let mut places: Vec<_> = others.filter_map(in_sight).take(MOST_LABELS + 1).collect();
    if places.len() > if graph.named.is_some() { MOST_LABELS } else { MOST_LABELS / 5 } {
        places.clear();
    }
    places.sort_by(|a, b| b.3.total_cmp(&a.3));

    let (mut taken, ink) = (Taken::default(), canvas.ink);
    for (solid, at, radius, _) in selected.and_then(in_sight).into_iter().chain(places) {
        let member = stage.members[solid as usize];
        let site = groups.site(graph, member).filter(|_| Some(solid) == selected && graph.named.is_none());
        let text = site.map_or_else(|| groups.title(graph, member), |site| graph.indices_text(site));
        let style = ink.label().within(180.0);
        let lift = if Some(solid) == selected { 1.35 * radius + 4.0 } else { radius + 1.0 };
        let room = Align2::CENTER_BOTTOM.anchor_size(at - vec2(0.0, lift), canvas.measure(&text, style));
        if !text.is_empty() && taken.claim(room) {
            canvas.rect(room.expand2(vec2(3.0, 0.0)), 3.0, ink.background.gamma_multiply(0.7), Stroke::NONE);
            canvas.text(room.center(), Align2::CENTER_CENTER, &text, style);
        }
    }
    taken
}
