//! The picture: a heading, the graph with its axes, and the chart of widths.

mod axes;
mod chart;
mod focus;
mod heading;
mod labels;
mod paint;
mod stage;

pub(super) use chart::level_text;
pub(super) use focus::Reach;

use super::model::Member;
use super::settings::Settings;
use super::subject::Subject;
use crate::canvas::{Canvas, Labels, Raster, ThemeColors};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::scene::{Aim, Bounds, Camera, Effort, Renderer, Shot};
use crate::views::{Drawn, Pace};
use chart::Chart;
use egui::{Align2, Color32, Pos2, Rect, Stroke};
use focus::Focus;
use glam::{Vec2, Vec3, vec2};
use paint::{Painter, Palette};
use stage::Stage;

/// Kept free around the graph for the axes' labels, in points.
const MARGIN: Vec2 = vec2(76.0, 43.0);
/// In points: how far beside a small vertex the pointer may be.
const PICK_SLACK: f32 = 6.0;

/// What is kept from frame to frame.
#[derive(Default)]
pub(super) struct Display {
    stage: Option<Stage>,
    focus: Focus,
    renderer: Renderer,
    /// The settings that the stage and the focus are set for.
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
        subject: &Subject,
        settings: &Settings,
        pace: Pace,
    ) -> Result<Drawn> {
        let is_restaged = self.restage(subject, settings);
        let Some(stage) = &self.stage else { return Ok(Drawn::Exact) };
        let palette = Palette::new(stage, settings, canvas.colors);
        let layout = self.layout.insert(lay_out(canvas, subject, stage, &subject.aim(settings)));
        let axes =
            if canvas.bare { Default::default() } else { axes::Axes::new(subject, stage, layout, canvas.colors) };

        let mut is_exact = true;
        if let Some(raster) = canvas.raster(layout.plot) {
            let sheet = Some((raster, canvas.colors, canvas.bare));
            self.has_just_changed = std::mem::replace(&mut self.last_sheet, sheet) != sheet || is_restaged;
            let effort = match pace {
                Pace::Exact => Effort::Whole,
                Pace::Live if self.has_just_changed => Effort::Draft,
                Pace::Live => Effort::Refine,
            };
            let paint = Painter { subject, stage, focus: &self.focus, palette: &palette, level: settings.level };
            let shot = Shot { scene: &stage.scene, paint: &paint, guides: &axes.guides, camera: layout.camera, raster };
            is_exact = self.renderer.draw(canvas, gpu, &shot, effort)?;
        }
        if !canvas.bare {
            canvas.clipped(layout.plot, |canvas| {
                let mut labels = Labels::new(layout.plot);
                labels::draw(canvas, &mut labels, stage, &self.focus, layout);
                axes.label(canvas, &mut labels, layout);
            });
            heading::draw(canvas, stage, settings, &palette, &self.focus);
            layout.chart.inspect(|chart| chart.draw(canvas, &subject.graph.summary, &palette, settings.level));
        }
        if subject.graph.dag.node_count() == 0 && !canvas.bare {
            let style = canvas.colors.label();
            canvas.text(layout.plot.center(), Align2::CENTER_CENTER, "The graph has no vertices.", style);
        }
        Ok(if is_exact { Drawn::Exact } else { Drawn::Refining })
    }

    /// Redoes what the settings outdate, and returns whether anything has changed.
    fn restage(&mut self, subject: &Subject, settings: &Settings) -> bool {
        let earlier = self.stage.take().filter(|stage| stage.subject.is(subject));
        let before = self.staged.replace(settings.clone()).filter(|_| earlier.is_some());
        let differs = |differ: fn(&Settings, &Settings) -> bool| before.as_ref().is_none_or(|it| differ(it, settings));
        let (mut stage, mut is_new) = (earlier, false);
        if differs(|a, b| (a.depth, &a.open, &a.hide) != (b.depth, &b.open, &b.hide)) {
            let openness = subject.openness(settings);
            stage = stage.filter(|stage| stage.suits(&openness));
            is_new = stage.is_none();
            stage.get_or_insert_with(|| Stage::new(subject, &openness)).open(&openness, &settings.hide);
            if is_new || openness.iter().all(|amount| amount.fract() == 0.0) {
                self.renderer.forget_scene();
            }
        }
        if let Some(stage) = &mut stage {
            if stage.morph(settings.by_level as f32) {
                self.renderer.forget_scene();
            }
            if is_new || differs(|a, b| (&a.select, a.critical_path) != (&b.select, b.critical_path)) {
                self.focus = Focus::new(stage, settings);
            }
        }
        self.stage = stage;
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
        self.stage.as_ref()?.scene.pick(&layout.camera, vec2(within.x, within.y), PICK_SLACK)
    }

    /// The stage, unless it still shows an earlier subject.
    fn stage_of(&self, subject: &Subject) -> Option<&Stage> {
        self.stage.as_ref().filter(|stage| stage.subject.is(subject))
    }

    pub fn member(&self, subject: &Subject, solid: u32) -> Option<Member> {
        self.stage_of(subject)?.members.get(solid as usize).copied()
    }

    pub fn selection(&self, subject: &Subject) -> Option<(Member, Reach)> {
        self.stage_of(subject).and(self.focus.selected).map(|member| (member, self.focus.reach))
    }

    /// Marks the solid under the pointer.
    pub fn ring(&self, canvas: &mut Canvas, solid: u32) {
        let (Some(stage), Some(layout)) = (&self.stage, &self.layout) else { return };
        let placed = ((solid as usize) < stage.members.len()).then(|| stage.scene.place(solid)).flatten();
        let Some((placed, seen)) = placed.and_then(|it| Some((it, layout.camera.project(it.centre)?))) else { return };
        let (radius, stroke) = (placed.radius * seen.scale + 3.0, Stroke::new(1.5, canvas.colors.text));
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
    pub fn aim_at(&self, subject: &Subject, member: Member, aim: Aim) -> Aim {
        let (Some(stage), Some(layout)) = (self.stage_of(subject), &self.layout) else { return aim };
        let Some((centre, height)) = stage.surroundings(member) else { return aim };
        let loose = Aim { fit: 0.0, zoom: 1.0, pan: (centre - layout.bounds.centre()).as_dvec3(), ..aim };
        let wanted = (layout.camera.size.min_element() / height).max(1.3 * layout.camera.scale);
        Aim { zoom: f64::from(wanted / layout.camera_for(&loose).scale), ..loose }
    }
}

fn lay_out(canvas: &Canvas, subject: &Subject, stage: &Stage, aim: &Aim) -> Layout {
    const LEAST_HEIGHT_FOR_A_CHART: f32 = 360.0;
    let (mut plot, mut chart, mut margin) = (canvas.area, None, Vec2::splat(2.0));
    if !canvas.bare {
        (plot.min.y, margin) = ((plot.top() + heading::HEIGHT).min(plot.bottom()), MARGIN);
        let levels = subject.graph.summary.levels();
        if canvas.area.height() >= LEAST_HEIGHT_FOR_A_CHART && levels > 0 {
            plot.max.y -= chart::HEIGHT;
            chart = Some(Chart::new(canvas.area.with_min_y(plot.bottom()), levels));
        }
    }
    let plot = canvas.snap(plot);
    let bounds = stage.framed();
    let camera = Camera::new(aim, bounds, vec2(plot.width(), plot.height()).max(Vec2::ONE), margin);
    Layout { plot, margin, bounds, camera, chart }
}

#[cfg(test)]
mod tests {
    use crate::export::OffscreenRenderer;
    use crate::gpu::Gpu;
    use crate::input::Source;
    use crate::jobs::Progress;
    use crate::views::infograph::{Infograph, library};
    use crate::views::{Drawn, Look, Pace, ViewKind, settings};

    /// The frames that it takes to come to the exact picture.
    fn frames_to_settle(changes: toml::Table) -> usize {
        let source = Source::builtin(library::ALL.iter().find(|builtin| builtin.name == "wavefront").unwrap());
        let mut view = (ViewKind::of::<Infograph>().load)(&[source], &changes, &Progress::default()).unwrap();
        let look: Look = settings::from_flags(&["--size", "320x240"]);
        let mut offscreen = OffscreenRenderer::new(&Gpu::for_tests());
        let frames = std::iter::repeat_with(|| offscreen.frame(&mut *view, &look, Pace::Live).unwrap());
        let (number, (settled, _)) =
            frames.take(200).enumerate().find(|(_, (_, drawn))| *drawn == Drawn::Exact).unwrap();
        assert!(offscreen.gpu.read(&settled).unwrap() == offscreen.image(&mut *view, &look).unwrap());
        number + 1
    }

    #[test]
    fn the_live_picture_settles_on_the_exact_one() {
        assert_eq!(frames_to_settle(toml::toml! { level = 5 }), 1);
        assert!(frames_to_settle(toml::toml! { param = ["n=40"] }) > 2);
    }
}
