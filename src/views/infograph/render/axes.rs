//! The floor, and the three axes with their ticks and names. Each axis runs along an edge on the outline of the
//! graph's box, so that its labels stay clear of the graph.

use super::graph_scene::{GraphScene, padded};
use super::regions::Regions;
use crate::canvas::{Canvas, Labels, TextStyle, ThemeColors, ticks};
use crate::format;
use crate::graph::layout::{Axis, Stretch};
use crate::scene::{Bounds, GuideLine};
use egui::{Align2, Color32, Rect};
use glam::{Vec2, Vec3};

/// In points.
const SHORTEST_AXIS: f32 = 36.0;
const TICK_SPACING: f32 = 30.0;
const LABEL_GAP: f32 = 5.0;

#[derive(Default)]
pub(super) struct Axes {
    pub guides: Vec<GuideLine>,
    labels: Vec<Label>,
}

struct Label {
    text: String,
    at: Vec3,
    /// Away from the graph, in the picture.
    outward: Vec2,
    /// Titles stand beyond the numbers.
    is_title: bool,
    style: TextStyle,
}

impl Axes {
    pub fn new(shown: &GraphScene, regions: &Regions, colors: ThemeColors) -> Self {
        let morph = if shown.level_axes.is_some() { shown.scene.morph } else { 0.0 };
        let described = shown.level_axes.as_ref().filter(|_| morph > 0.5).unwrap_or(&shown.axes);
        // Between two layouts neither's axes are true, so they fade out and in.
        let strength = (8.0 * (morph - 0.5).abs() - 3.0).max(0.0);
        let fade = |color: Color32| color.gamma_multiply(strength);
        let [text, faint, line, grid] = [colors.text, colors.faint, colors.line, colors.grid].map(fade);
        let colors = ThemeColors { text, faint, line, grid, ..colors };
        let mut axes = Self::default();
        if strength > 0.0 && !shown.members.is_empty() {
            (0..3).for_each(|axis| axes.add(axis, &described[axis], padded(shown.scene.bounds()), regions, colors));
        }
        for start in &shown.row_starts {
            let side = if start.runs_right { -1.0 } else { 1.0 };
            let text = format!("level {}", format::count(start.level.into()));
            let at = start.position + Vec3::X * 0.6 * side;
            axes.labels.push(Label { text, at, outward: Vec2::X * side, is_title: false, style: colors.note() });
        }
        crate::sort::by_key(&mut axes.labels, |label| (!label.is_title).into());
        axes
    }

    fn add(&mut self, axis: usize, described: &Axis, bounds: Bounds, regions: &Regions, colors: ThemeColors) {
        let camera = &regions.camera;
        let length = bounds.size()[axis];
        let seen = camera.view_from_world * Vec3::AXES[axis];
        let run = Vec2::new(seen.x, -seen.y) * camera.scale;
        let most_ticks = |stretch: &Stretch| {
            let steps = stretch.values.as_ref().map_or(0, |values| values.end() - values.start());
            ((steps as f32 * stretch.step.abs() * run.length() / TICK_SPACING) as usize).clamp(1, 40)
        };
        // A slice shows only a part of each axis.
        let within = bounds.min[axis]..=bounds.max[axis];
        let stretches: Vec<_> = described.stretches.iter().filter_map(|stretch| stretch.within(&within)).collect();
        let ticks: Vec<_> = stretches.iter().flat_map(|it| ticks_of(it, most_ticks(it))).collect();
        let on_axis = |mut point: Vec3, position: f32| {
            point[axis] = position;
            point
        };
        if axis != 1 && bounds.size().z > 0.0 {
            let far_side = bounds.max.with_y(bounds.min.y);
            let positions = ticks.iter().map(|(position, _)| *position).chain([bounds.min[axis], bounds.max[axis]]);
            let line = |position| [on_axis(bounds.min, position), on_axis(far_side, position)];
            self.guides.extend(positions.map(line).map(|ends| GuideLine { ends, color: colors.grid, width: 1.0 }));
        }
        let is_blank = ticks.iter().all(|(_, text)| text.is_empty()) && described.stretches.len() < 2;
        if length * run.length() < SHORTEST_AXIS || is_blank {
            return;
        }
        let across = run.perp().normalize();
        let outward = across * if axis == 1 || across.y.abs() < 0.2 { -across.x.signum() } else { across.y.signum() };
        let reach = |edge: &[Vec3; 2]| {
            camera.project(edge[0].midpoint(edge[1])).map_or(f32::MIN, |middle| middle.at.dot(outward))
        };
        let Some(ends) = bounds.edges_along(axis).max_by(|a, b| reach(a).total_cmp(&reach(b))) else { return };
        self.guides.push(GuideLine { ends, color: colors.line, width: 1.2 });
        let mut label = |text: String, position: f32, is_title: bool, style: TextStyle| {
            self.labels.push(Label { text, at: on_axis(ends[0], position), outward, is_title, style });
        };
        let tick_step = camera.world_step(4.0 * outward);
        for (position, text) in ticks {
            let at = on_axis(ends[0], position);
            self.guides.push(GuideLine { ends: [at, at + tick_step], color: colors.line, width: 1.2 });
            label(text, position, false, colors.note());
        }
        for stretch in stretches.iter().filter(|stretch| !stretch.label.is_empty()) {
            let steps = stretch.values.as_ref().map_or(0, |values| values.end() - values.start());
            let middle = stretch.start + stretch.step * steps as f32 / 2.0;
            match stretch.values {
                Some(_) => {
                    label(format!("{}: {}", stretch.label, described.title), middle, true, colors.label().within(220.0))
                }
                None => label(stretch.label.clone(), middle, false, colors.label().within(160.0)),
            }
        }
        if described.stretches.iter().all(|stretch| stretch.label.is_empty()) {
            let style = TextStyle::new(15.0, colors.text).within(160.0);
            label(described.title.clone(), bounds.centre()[axis], true, style);
        }
    }

    pub fn label(&self, canvas: &mut Canvas, labels: &mut Labels, regions: &Regions) {
        const ROOM_FOR_NUMBERS: Vec2 = Vec2::new(22.0, 14.0);
        for label in self.labels.iter().filter(|label| !label.text.is_empty()) {
            let Some(seen) = regions.camera.project(label.at) else { continue };
            let size = canvas.measure(&label.text, label.style);
            let half = Vec2::new(size.x, size.y) / 2.0;
            let beyond = if label.is_title { ROOM_FOR_NUMBERS.dot(label.outward.abs()) } else { 0.0 };
            // A long label hangs from its end, so that it stays next to its tick.
            let hang = (2.5 * label.outward).clamp(-Vec2::ONE, Vec2::ONE) * half;
            let centre = regions.on_canvas(seen.at + label.outward * (LABEL_GAP + beyond) + hang);
            let room = Rect::from_center_size(centre, size);
            let room = if label.is_title { nudged_into(room, regions.plot.shrink(2.0)) } else { room };
            if labels.claim(room.shrink2(egui::vec2(-2.0, 2.0))) {
                canvas.text(room.center(), Align2::CENTER_CENTER, &label.text, label.style);
            }
        }
    }
}

fn nudged_into(room: Rect, plot: Rect) -> Rect {
    const FARTHEST: f32 = 10.0;
    let nudge = (plot.min - room.min).max(egui::Vec2::ZERO) + (plot.max - room.max).min(egui::Vec2::ZERO);
    if nudge.length() <= FARTHEST { room.translate(nudge * 1.01) } else { room }
}

/// Positions along the axis, with their numbers. A block without an index there has one blank tick.
fn ticks_of(stretch: &Stretch, most: usize) -> Vec<(f32, String)> {
    let Some(values) = &stretch.values else { return vec![(stretch.start, String::new())] };
    let tick = |value: i64| {
        (stretch.start + stretch.step * (value - values.start()) as f32, format::with_groups(&value.to_string()))
    };
    ticks::multiples(values, ticks::whole_step(values, most)).map(tick).collect()
}
