//! Chooses the flows that a frame shows, and draws each as a curved arrow from its cause to its effect.

use crate::canvas::Canvas;
use crate::store::Store;
use crate::trace::analysis::flows::{Arrow, End};
use crate::trace::model::Bounds;
use crate::views::Drawn;
use crate::views::timeline::relations;
use crate::views::timeline::settings::Flows;
use crate::views::timeline::state::State;
use crate::views::timeline::subplots::Subplots;
use egui::{Color32, Pos2, Stroke, Vec2, vec2};
use std::task::Poll;

/// More arrows would hide the picture, so a fair sample stands for them.
const MOST_AT_REST: usize = 1100;
/// More would slow a moving frame on a software adapter.
const MOST_WHILE_MOVING: usize = 64;
const MOST_OF_SELECTED: usize = 200;
/// In points.
const HEAD_LENGTH: f32 = 7.0;
/// Of a curve. A short one gets fewer.
const MOST_SEGMENTS: f32 = 20.0;

pub(in crate::views::timeline) struct DrawnFlows {
    /// Of the arrows that were wanted.
    pub share: f64,
    pub drawn: Drawn,
}

pub(super) fn draw(canvas: &mut Canvas, state: &State, store: &Store, is_moving: bool) -> DrawnFlows {
    let wants_arrows = match state.settings.flows {
        Flows::None => false,
        Flows::Selected => store.selection.element.is_some() || state.settings.waited_for.is_some(),
        Flows::All => true,
    };
    let Some(Poll::Ready(Some(index))) = wants_arrows.then(|| relations::flow_index(state, store)) else {
        return DrawnFlows { share: 1.0, drawn: Drawn::Exact };
    };
    let subplots = state.subplots();
    let windows: Vec<Bounds> = subplots.iter().map(|subplot| subplot.window()).collect();
    let is_in_sight = |bounds| windows.iter().any(|&window| state.layout.reaches(bounds, window));
    let causes = state.causes.as_ref().map(|causes| &causes.flows);
    let crowd = if state.settings.flows == Flows::All { Some(&*index) } else { causes };
    let sample = crowd.map(|crowd| crowd.sample(is_in_sight, if is_moving { MOST_WHILE_MOVING } else { MOST_AT_REST }));
    canvas.clipped(subplots.main.plot, |canvas| {
        if let Some(sample) = &sample {
            draw_plain_arrows(canvas, &subplots, &sample.arrows, sample.share);
        }
        if let Some(position) = store.selected_position() {
            let own: Vec<_> = index.incoming(position).chain(index.outgoing(position)).take(MOST_OF_SELECTED).collect();
            if sample.is_none() {
                let mut inner = relations::arrows_within(state, &index, position, MOST_OF_SELECTED);
                inner.retain(|arrow| !own.contains(arrow));
                draw_plain_arrows(canvas, &subplots, &inner, 1.0);
            }
            draw_strong_arrows(canvas, &subplots, &own, canvas.colors.accent);
        }
    });
    let share = sample.map_or(1.0, |sample| sample.share);
    DrawnFlows { share, drawn: if is_moving && share < 1.0 { Drawn::Refining } else { Drawn::Exact } }
}

/// Arrows that stand out, with a rim that sets them off from the picture.
fn draw_strong_arrows(canvas: &mut Canvas, subplots: &Subplots, arrows: &[Arrow], color: Color32) {
    let curves: Vec<_> = arrows.iter().filter_map(|arrow| curve(subplots, arrow)).collect();
    let rim = canvas.colors.background.gamma_multiply(0.8);
    curves.iter().for_each(|points| canvas.polyline(points.clone(), Stroke::new(3.5, rim)));
    for points in curves {
        canvas.circle(points[0], 2.5, color, Stroke::new(1.0, rim));
        draw_head(canvas, &points, HEAD_LENGTH + 1.0, color, Stroke::new(1.0, rim));
        canvas.polyline(points, Stroke::new(1.5, color));
    }
}

/// The more there are, the fainter each is, so that the picture shows through them.
fn draw_plain_arrows(canvas: &mut Canvas, subplots: &Subplots, arrows: &[Arrow], share_drawn: f64) {
    let crowd = (arrows.len() as f64 / share_drawn).max(1.0);
    let color = canvas.colors.text.gamma_multiply((5.0 / crowd.sqrt()).clamp(0.15, 0.85) as f32);
    for points in arrows.iter().filter_map(|arrow| curve(subplots, arrow)) {
        draw_head(canvas, &points, HEAD_LENGTH, color, Stroke::NONE);
        canvas.polyline(points, Stroke::new(1.0, color));
    }
}

/// None if one end is on a hidden track. It leaves and arrives level, unless it is steep.
fn curve(subplots: &Subplots, arrow: &Arrow) -> Option<Vec<Pos2>> {
    // A far end is brought to just outside the plot, so that the arrow still shows which row it comes from.
    let near = subplots.main.plot.expand(40.0);
    let rect = |end: End| subplots.of(end.bounds()).rect(end.bounds());
    let from = near.clamp(rect(arrow.cause)?.center());
    let to = near.clamp(rect(arrow.effect)?.left_center());
    let way = to - from;
    // Within one row, a straight arrow would be lost on the elements that it crosses.
    let lift = if way.y.abs() < 2.0 { (way.x.abs() / 4.0).min(18.0) } else { 0.0 };
    let first = from + vec2(way.x / 2.0, -lift);
    let second = to - vec2(way.x / 2.0, lift);
    let segments = (way.length() / 12.0).clamp(4.0, MOST_SEGMENTS) as u8;
    let point = |step: u8| {
        let t = f32::from(step) / f32::from(segments);
        let middle = first.lerp(second, t);
        from.lerp(first, t).lerp(middle, t).lerp(middle.lerp(second.lerp(to, t), t), t)
    };
    Some((0..=segments).map(point).collect())
}

fn draw_head(canvas: &mut Canvas, points: &[Pos2], length: f32, color: Color32, edge: Stroke) {
    let tip = points[points.len() - 1];
    let Some(&before) = points.iter().rev().find(|point| point.distance(tip) >= length) else { return };
    let back: Vec2 = (before - tip).normalized() * length;
    canvas.convex(vec![tip, tip + back + 0.4 * back.rot90(), tip + back - 0.4 * back.rot90()], color, edge);
}
