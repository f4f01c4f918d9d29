//! The picture: a heading, the graph with its axes, and the chart of widths.

mod axes;
mod chart;
mod focus;
mod graph_scene;
mod heading;
mod labels;
mod paint;

pub(super) use chart::level_text;
pub(super) use focus::Reach;

use super::layout::Member;
use super::model::Model;
use super::settings::Settings;
use crate::canvas::{Canvas, Labels, Raster, ThemeColors};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::scene::{Aim, Bounds, Camera, Effort, Renderer, SceneView};
use crate::views::{Drawn, Pace};
use chart::Chart;
use egui::{Align2, Color32, Pos2, Rect, Stroke};
use focus::Focus;
use glam::{Vec2, Vec3, vec2};
use graph_scene::GraphScene;
use paint::{Painter, Palette};

/// Kept free around the graph for the axes' labels, in points.
const MARGIN: Vec2 = vec2(76.0, 43.0);
/// In points: how far beside a small vertex the pointer may be.
const PICK_SLACK: f32 = 6.0;

/// What is kept from frame to frame.
#[derive(Default)]
pub(super) struct Display {
    shown: Option<GraphScene>,
    focus: Focus,
    renderer: Renderer,
    /// The settings that the shown and the focus are set for.
    staged: Option<Settings>,
    last_sheet: Option<(Raster, ThemeColors, bool)>,
    layout: Option<Layout>,
    has_just_changed: bool,
}

/// Where things were in the last frame.
struct Layout {
    plot: Rect,
    margin: Vec2,
    /// What the camera frames.
    bounds: Bounds,
    camera: Camera,
    chart: Option<Chart>,
}

impl Layout {
    fn camera_for(&self, aim: &Aim) -> Camera {
        Camera::new(aim, self.bounds, self.camera.size, self.margin)
    }

    fn on_canvas(&self, at: Vec2) -> Pos2 {
        self.plot.min + egui::vec2(at.x, at.y)
    }
}

impl Display {
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        model: &Model,
        settings: &Settings,
        pace: Pace,
    ) -> Result<Drawn> {
        let is_restaged = self.restage(model, settings);
        let Some(shown) = &self.shown else { return Ok(Drawn::Exact) };
        let palette = Palette::new(shown, settings, canvas.colors);
        let layout = self.layout.insert(lay_out(canvas, model, shown, &model.aim(settings)));
        let axes = if canvas.bare { Default::default() } else { axes::Axes::new(model, shown, layout, canvas.colors) };

        let mut is_exact = true;
        if let Some(raster) = canvas.raster(layout.plot) {
            let sheet = Some((raster, canvas.colors, canvas.bare));
            self.has_just_changed = std::mem::replace(&mut self.last_sheet, sheet) != sheet || is_restaged;
            let effort = match pace {
                Pace::Exact => Effort::Whole,
                Pace::Live if self.has_just_changed => Effort::Draft,
                Pace::Live => Effort::Refine,
            };
            let paint = Painter { model, shown, focus: &self.focus, palette: &palette, level: settings.level };
            let view =
                SceneView { scene: &shown.scene, paint: &paint, guides: &axes.guides, camera: layout.camera, raster };
            is_exact = self.renderer.draw(canvas, gpu, &view, effort)?;
        }
        if !canvas.bare {
            canvas.clipped(layout.plot, |canvas| {
                let mut labels = Labels::new(layout.plot);
                labels::draw(canvas, &mut labels, shown, &self.focus, layout);
                axes.label(canvas, &mut labels, layout);
            });
            heading::draw(canvas, shown, settings, &palette, &self.focus);
            layout.chart.inspect(|chart| chart.draw(canvas, &model.graph.summary, &palette, settings.level));
        }
        if model.graph.vertices.is_empty() && !canvas.bare {
            let style = canvas.colors.label();
            canvas.text(layout.plot.center(), Align2::CENTER_CENTER, "The graph has no vertices.", style);
        }
        Ok(if is_exact { Drawn::Exact } else { Drawn::Refining })
    }

    /// Redoes what the settings outdate, and returns whether anything has changed.
    fn restage(&mut self, model: &Model, settings: &Settings) -> bool {
        let earlier = self.shown.take().filter(|shown| shown.model.is(model));
        let before = self.staged.replace(settings.clone()).filter(|_| earlier.is_some());
        let differs = |differ: fn(&Settings, &Settings) -> bool| before.as_ref().is_none_or(|it| differ(it, settings));
        let mut shown = earlier;
        let mut is_new = false;
        if differs(|a, b| (a.depth, &a.open, &a.hide) != (b.depth, &b.open, &b.hide)) {
            let openness = model.openness(settings);
            shown = shown.filter(|shown| shown.suits(&openness));
            is_new = shown.is_none();
            shown.get_or_insert_with(|| GraphScene::new(model, &openness)).open(&openness, &settings.hide);
            if is_new || openness.iter().all(|amount| amount.fract() == 0.0) {
                self.renderer.forget_scene();
            }
        }
        if let Some(shown) = &mut shown {
            if shown.morph(settings.by_level as f32) {
                self.renderer.forget_scene();
            }
            if is_new || differs(|a, b| (&a.select, a.critical_path) != (&b.select, b.critical_path)) {
                self.focus = Focus::new(shown, settings);
            }
        }
        self.shown = shown;
        differs(|a, b| a != b)
    }

    pub fn has_just_changed(&self) -> bool {
        self.has_just_changed
    }

    pub fn level_at(&self, at: Pos2) -> Option<u32> {
        self.layout.as_ref()?.chart?.level_at(at)
    }

    pub fn solid_at(&self, at: Pos2) -> Option<u32> {
        let layout = self.layout.as_ref().filter(|layout| layout.plot.contains(at))?;
        let within = at - layout.plot.min;
        self.shown.as_ref()?.scene.pick(&layout.camera, vec2(within.x, within.y), PICK_SLACK)
    }

    /// The shown, unless it still shows an earlier model.
    fn stage_of(&self, model: &Model) -> Option<&GraphScene> {
        self.shown.as_ref().filter(|shown| shown.model.is(model))
    }

    pub fn member(&self, model: &Model, solid: u32) -> Option<Member> {
        self.stage_of(model)?.members.get(solid as usize).copied()
    }

    pub fn selection(&self, model: &Model) -> Option<(Member, Reach)> {
        self.stage_of(model).and(self.focus.selected).map(|member| (member, self.focus.reach))
    }

    /// Marks the solid under the pointer.
    pub fn ring(&self, canvas: &mut Canvas, solid: u32) {
        let (Some(shown), Some(layout)) = (&self.shown, &self.layout) else { return };
        let placed = ((solid as usize) < shown.members.len()).then(|| shown.scene.place(solid)).flatten();
        let Some((placed, seen)) = placed.and_then(|it| Some((it, layout.camera.project(it.centre)?))) else { return };
        let radius = placed.radius * seen.scale + 3.0;
        let stroke = Stroke::new(1.5, canvas.colors.text);
        canvas.clipped(layout.plot, |canvas| {
            canvas.circle(layout.on_canvas(seen.at), radius, Color32::TRANSPARENT, stroke)
        });
    }

    pub fn offset_from_middle(&self, at: Pos2) -> egui::Vec2 {
        self.layout.as_ref().map_or(egui::Vec2::ZERO, |layout| layout.plot.clamp(at) - layout.plot.center())
    }

    pub fn world_step(&self, aim: Aim, step: egui::Vec2) -> Vec3 {
        self.layout.as_ref().map_or(Vec3::ZERO, |layout| layout.camera_for(&aim).world_step(vec2(step.x, step.y)))
    }

    pub fn loosened(&self, aim: Aim) -> Aim {
        let layout = self.layout.as_ref().filter(|_| aim.fit > 0.0);
        layout.map_or(aim, |layout| Camera::loosened(&aim, layout.bounds, layout.camera.size, layout.margin))
    }

    /// `aim`, moved to look closely at `member`.
    pub fn aim_at(&self, model: &Model, member: Member, aim: Aim) -> Aim {
        let (Some(shown), Some(layout)) = (self.stage_of(model), &self.layout) else { return aim };
        let Some((centre, height)) = shown.surroundings(member) else { return aim };
        let loose = Aim { fit: 0.0, zoom: 1.0, pan: (centre - layout.bounds.centre()).as_dvec3(), ..aim };
        let wanted = (layout.camera.size.min_element() / height).max(1.3 * layout.camera.scale);
        Aim { zoom: f64::from(wanted / layout.camera_for(&loose).scale), ..loose }
    }
}

fn lay_out(canvas: &Canvas, model: &Model, shown: &GraphScene, aim: &Aim) -> Layout {
    const LEAST_HEIGHT_FOR_A_CHART: f32 = 360.0;
    let mut plot = canvas.area;
    let mut chart = None;
    let mut margin = Vec2::splat(2.0);
    if !canvas.bare {
        plot.min.y = (plot.top() + heading::HEIGHT).min(plot.bottom());
        margin = MARGIN;
        let levels = model.graph.summary.levels();
        if canvas.area.height() >= LEAST_HEIGHT_FOR_A_CHART && levels > 0 {
            plot.max.y -= chart::HEIGHT;
            chart = Some(Chart::new(canvas.area.with_min_y(plot.bottom()), levels));
        }
    }
    let plot = canvas.snap(plot);
    let bounds = shown.framed();
    let camera = Camera::new(aim, bounds, vec2(plot.width(), plot.height()).max(Vec2::ONE), margin);
    Layout { plot, margin, bounds, camera, chart }
}
