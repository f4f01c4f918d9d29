//! Draws a bounded draft while things move, and then the full picture in steps.

use super::geometry::PAGE;
use super::plan::{self, Draw, Pass, Plan};
use super::strokes::Stroke;
use super::{Bounds, Camera, GuideLine, Material, SceneView};
use crate::canvas::{Canvas, Picture, Raster};
use crate::error::Result;
use crate::gpu::{
    DEPTH_FORMAT, DrawMode, Drawn, FrameBudget, Gpu, PICTURE_FORMAT, Refinement, Remaining, RenderSpec, Shader,
    Texture, render_pass, wgsl,
};
use egui::Color32;
use glam::Vec2;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Primitives in a draft. A software adapter draws this many about twenty times a second.
const SOFTWARE_BUDGET: usize = 33_000;
const HARDWARE_BUDGET: usize = 2_000_000;
/// In budgets: the primitives in one step toward the full picture.
const STEP_BUDGETS: usize = 3;
const SOLIDS: Shader = wgsl!("scene/solids", "scene/frame", "scene/surfaces");
const STROKES: Shader = wgsl!("scene/strokes", "scene/frame");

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
        spare.unwrap_or_else(|| Target {
            color: gpu.target("scene", view.raster.size, PICTURE_FORMAT),
            depth: gpu.texture("scene depth", view.raster.size, DEPTH_FORMAT, wgpu::TextureUsages::RENDER_ATTACHMENT),
        })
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

struct Target {
    color: Texture,
    depth: Texture,
}

/// Each is compiled when it is first needed.
#[derive(Default)]
struct Pipelines(FxHashMap<Pass, wgpu::RenderPipeline>);

impl Pipelines {
    /// The first draws of a picture clear the target, and are preceded by the guides.
    fn draw(&mut self, gpu: &Gpu, target: &Target, view: &SceneView, plan: &Plan, draws: &[Draw], are_first: bool) {
        let frame = gpu.uniform(&view.frame(plan.curve_pieces, view.hairline_stride()));
        let [r, g, b, a] = view.background.to_normalized_gamma_f32().map(f64::from);
        let clear = are_first.then_some(wgpu::Color { r, g, b, a });
        gpu.submit(|encoder| {
            let mut recording = render_pass(encoder, &target.color.view, Some(&target.depth), clear);
            let mut record = |pass: Pass, buffers: [&wgpu::Buffer; 2], draws: &mut dyn Iterator<Item = Range<u32>>| {
                let pipeline = self.0.entry(pass).or_insert_with(|| pipeline(gpu, pass));
                let resources = [&frame, buffers[0], buffers[1]].map(wgpu::Buffer::as_entire_binding);
                let is_hairline = matches!(pass, Pass::Strokes { hairlines: true, .. });
                let vertices = plan.pieces(pass) * if is_hairline { 2 } else { 3 };
                let stride = if is_hairline { view.hairline_stride() } else { 1 };
                let vertex_of = |record: u32| record / stride * vertices;
                recording.set_pipeline(pipeline);
                recording.set_bind_group(0, &gpu.bind(&pipeline.get_bind_group_layout(0), &resources), &[]);
                draws.for_each(|records| recording.draw(vertex_of(records.start)..vertex_of(records.end), 0..1));
            };
            let guides = view.guides.iter().filter_map(|guide| guide_stroke(view, guide));
            let (strokes, materials): (Vec<_>, Vec<_>) = guides.filter(|_| are_first).unzip();
            if !strokes.is_empty() {
                let count = strokes.len() as u32;
                let strokes = gpu.buffer_of("guides", &strokes, wgpu::BufferUsages::STORAGE);
                let materials = gpu.buffer_of("guide materials", &materials, wgpu::BufferUsages::STORAGE);
                let pass = Pass::Strokes { curved: false, hairlines: false };
                record(pass, [&strokes, &materials], &mut std::iter::once(0..count));
            }
            let page_of = |draw: &Draw| draw.records.start as usize / PAGE;
            for alike in draws.chunk_by(|a, b| a.pass == b.pass && page_of(a) == page_of(b)) {
                let page = page_of(&alike[0]);
                let buffers = match alike[0].pass {
                    Pass::Solids { .. } => [&view.geometry.solid_pages[page], &view.materials.solid_pages[page]],
                    Pass::Strokes { .. } => [&view.geometry.stroke_pages[page], &view.materials.stroke_pages[page]],
                };
                let first = (page * PAGE) as u32;
                let mut ranges = alike.iter().map(|draw| draw.records.start - first..draw.records.end - first);
                record(alike[0].pass, buffers, &mut ranges);
            }
        });
    }
}

/// The part of a guide that lies in front of the eye.
fn guide_stroke(view: &SceneView, guide: &GuideLine) -> Option<(Stroke, super::material::PackedMaterial)> {
    let [red, green, blue, alpha] = guide.color.to_srgba_unmultiplied();
    let color = Color32::from_rgb(red, green, blue);
    let material = Material { opacity: f32::from(alpha) / 255.0, haze: 0.0, ..Material::plain(color) };
    let stroke = Stroke::line(view.camera.visible_part(guide.ends)?, -guide.width * view.pixels_per_point / 2.0);
    (stroke.length() > 0.0).then(|| (stroke, material.packed(0, 0)))
}

fn pipeline(gpu: &Gpu, pass: Pass) -> wgpu::RenderPipeline {
    let is_opaque = matches!(pass, Pass::Solids { translucent: false, .. });

    let blend = (!is_opaque).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    // Nearer is greater.
    let spec = RenderSpec { blend, depth_test: Some(wgpu::CompareFunction::GreaterEqual), ..Default::default() };
    match pass {
        Pass::Solids { translucent, only_spheres } => {
            let constants = &[("TRANSLUCENT", translucent.into()), ("ONLY_SPHERES", only_spheres.into())];
            gpu.render_pipeline(SOLIDS, RenderSpec { constants, ..spec })
        }
        Pass::Strokes { curved, hairlines } => {
            let spec = RenderSpec { constants: &[("CURVED", curved.into())], ..spec };
            if !hairlines {
                return gpu.render_pipeline(STROKES, spec);
            }
            let primitive = wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::LineList, ..Default::default() };
            let spec = RenderSpec { vertex: "hairline_vertex", fragment: "hairline_fragment", primitive, ..spec };
            gpu.render_pipeline(STROKES, spec)
        }
    }
}
