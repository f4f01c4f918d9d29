//! Draws a bounded draft while things move, and then the full picture in steps.

use super::pipelines::{Pipelines, Target};
use super::plan::{self, Draw, Plan};
use super::{Bounds, Camera, GuideLine, SceneView};
use crate::canvas::{Canvas, Picture, Raster};
use crate::error::Result;
use crate::gpu::{DrawMode, Drawn, FrameBudget, Gpu, Refinement, Remaining};
use egui::Color32;
use glam::Vec2;

/// Primitives in a draft. A software adapter draws this many about twenty times a second.
const SOFTWARE_BUDGET: usize = 33_000;
const HARDWARE_BUDGET: usize = 2_000_000;
/// In budgets: the primitives in one step toward the full picture.
const STEP_BUDGETS: usize = 3;

/// Two views with the same key give the same picture.
#[derive(Clone, PartialEq)]
struct Key {
    materials: u64,
    camera: Camera,
    raster: Raster,
    background: Color32,
    guides: Vec<GuideLine>,
}

/// The full picture in the making.
struct Job {
    target: Target,
    plan: Plan,
    draws: Vec<Draw>,
    done: usize,
}

#[derive(Default)]
pub(crate) struct Renderer {
    pipelines: Pipelines,
    refinement: Refinement<Key>,
    job: Option<Job>,
    /// The picture of the present key, and whether it is the full one.
    shown: Option<(Target, Drawn)>,
    /// A target that is not in use.
    spare: Option<Target>,
}

impl Renderer {
    /// Places the picture on the canvas.
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, view: &SceneView, draw_mode: DrawMode) -> Result<Drawn> {
        let budget = FrameBudget::start(draw_mode);
        let primitives = if gpu.is_software() { SOFTWARE_BUDGET } else { HARDWARE_BUDGET };
        let SceneView { camera, raster, background, .. } = *view;
        let key = Key { materials: view.materials.id, camera, raster, background, guides: view.guides.to_vec() };
        if self.refinement.observe(key) || draw_mode == DrawMode::Exact {
            self.spare = self.job.take().map(|job| job.target).or(self.spare.take());
            self.spare = self.shown.take().map(|(target, _)| target).or(self.spare.take());
        }
        let is_exact = self.shown.as_ref().is_some_and(|(_, drawn)| *drawn == Drawn::Exact);
        if !is_exact && self.refinement.may_run(budget) {
            self.refine(gpu, view, budget, STEP_BUDGETS * primitives)?;
        }
        let (target, drawn) = match self.shown.take() {
            Some(shown) => shown,
            None => self.draft(gpu, view, primitives),
        };
        place(canvas, &target, view);
        self.shown = Some((target, drawn));
        Ok(drawn)
    }

    fn target(&mut self, gpu: &Gpu, view: &SceneView) -> Target {
        let spare = self.spare.take().filter(|target| target.color.size() == view.raster.size);
        spare.unwrap_or_else(|| Target::new(gpu, view.raster.size))
    }

    fn draft(&mut self, gpu: &Gpu, view: &SceneView, primitives: usize) -> (Target, Drawn) {
        let plan = Plan::draft(view, primitives);
        let target = self.target(gpu, view);
        self.pipelines.draw(gpu, &target, view, &plan, &plan.draws(view, usize::MAX), true);
        (target, if plan.is_exact { Drawn::Exact } else { Drawn::Refining })
    }

    /// Goes on toward the full picture, which is shown once it is complete.
    fn refine(&mut self, gpu: &Gpu, view: &SceneView, budget: FrameBudget, step_primitives: usize) -> Result<()> {
        let mut job = self.job.take().unwrap_or_else(|| {
            self.refinement.restart();
            let plan = Plan::full(view);
            Job { target: self.target(gpu, view), draws: plan.draws(view, step_primitives), plan, done: 0 }
        });
        let drawn = self.refinement.run(gpu, budget, || {
            let mut primitives = 0;
            let fits = |draw: &&Draw| {
                primitives += draw.records.len() * job.plan.pieces(draw.pass) as usize;
                primitives <= step_primitives
            };
            let end = job.done + job.draws[job.done..].iter().take_while(fits).count();
            self.pipelines.draw(gpu, &job.target, view, &job.plan, &job.draws[job.done..end], job.done == 0);
            job.done = end;
            Ok(if end == job.draws.len() { Remaining::Nothing } else { Remaining::More })
        })?;
        match drawn {
            Drawn::Exact => self.spare = self.shown.replace((job.target, drawn)).map(|(draft, _)| draft),
            Drawn::Refining => self.job = Some(job),
        }
        Ok(())
    }
}

/// Only the part that may have been drawn on is copied, since the rest is the canvas's background.
fn place(canvas: &mut Canvas, target: &Target, view: &SceneView) {
    let raster = &view.raster;
    let corner = |pixel: Vec2| {
        let points = (pixel - raster.offset.as_vec2()) / view.pixels_per_point;
        raster.rect.min + egui::vec2(points.x, points.y)
    };
    let bounds = view.geometry.bounds.union(Bounds::around(view.guides.iter().flat_map(|guide| guide.ends)));
    let drawn_on = plan::extent(view, bounds)
        .map(|(low, high)| egui::Rect::from_min_max(corner(low.floor()), corner(high.ceil())));
    let picture = Picture { texture: target.color.clone(), rect: raster.rect, opaque: true };
    canvas.clipped(drawn_on.unwrap_or(raster.rect), |canvas| canvas.picture(picture));
}
