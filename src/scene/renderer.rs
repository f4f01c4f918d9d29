//! Decides how much of a scene each frame draws: a bounded draft while things move, then the full picture in slices.

use super::coarse::Coarse;
use super::marks::{Fog, Mark, Sketcher};
use super::pipeline::{Batch, Pipelines};
use super::{Camera, Guide, Paint, Scene};
use crate::canvas::{Canvas, Picture, Raster};
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT, Texture};
use glam::Vec2;
use rayon::prelude::*;
use std::ops::Range;

/// Marks in a draft. A software adapter draws this many about twenty times a second.
const SOFTWARE_BUDGET: usize = 33_000;
/// Here the processor, which projects and sorts them, sets the pace.
const HARDWARE_BUDGET: usize = 200_000;
/// In budgets: the `Mark::cost` of a draft of the whole scene, of a coarse one, and of one slice of the full picture.
const DRAFT_COST: f32 = 2.4;
const COARSE_COST: f32 = 0.85;
const SLICE_COST: f32 = 4.0;
/// In budgets: how many marks one frame sorts into layers.
const SLICE_MARKS: usize = 10;
/// A scene of fewer marks is always drawn whole: a slow frame is better than parts that come and go.
const FEW_MARKS: usize = 5000;
const LAYERS: usize = 1024;
/// Elements that one thread sketches at a time.
const RUN: usize = 2048;

/// One picture of a scene.
pub(crate) struct SceneView<'a> {
    pub scene: &'a Scene,
    pub paint: &'a dyn Paint,
    pub guides: &'a [Guide],
    /// In points.
    pub camera: Camera,
    pub raster: Raster,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The view differs from the last one. Draw what fits in a frame.
    Draft,
    /// The view is the same. Go on toward its full picture.
    Refine,
    /// The full picture, afresh.
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Full,
    RoughCurves,
    Coarse,
}

#[derive(Default)]
pub(crate) struct Renderer {
    pipelines: Pipelines,
    coarse: Option<Coarse>,
    shown: Option<Sheet>,
    /// The texture that is not being shown.
    spare: Option<Texture>,
    refining: Option<Refining>,
}

/// A texture, and the corners of the part that has marks on it.
struct Sheet {
    texture: Texture,
    inked: (Vec2, Vec2),
    is_started: bool,
    is_exact: bool,
}

/// The full picture in the making. Marks are first sorted into layers by depth, then drawn from the back.
struct Refining {
    sheet: Sheet,
    sketched: usize,
    /// The nearest comes first.
    layers: Vec<Vec<Mark>>,
    /// Sorted, and waiting to be drawn.
    due: std::vec::IntoIter<Mark>,
}

impl Renderer {
    /// Call this when solids or links are replaced, or have moved far.
    pub fn forget_scene(&mut self) {
        self.coarse = None;
    }

    /// Places the picture on the canvas, and returns whether it is the full one.
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, view: &SceneView, effort: Effort) -> Result<bool> {
        let budget = if gpu.is_software() { SOFTWARE_BUDGET } else { HARDWARE_BUDGET };
        let sketcher = view.sketcher(canvas);
        if effort != Effort::Refine {
            self.spare = self.refining.take().map(|unfinished| unfinished.sheet.texture).or(self.spare.take());
        }
        match effort {
            Effort::Draft => self.draft(gpu, view, sketcher, budget),
            Effort::Refine if self.shown.as_ref().is_some_and(|sheet| sheet.is_exact) => {}
            Effort::Refine => _ = self.refine(gpu, view, &sketcher, budget),
            Effort::Whole => {
                let mut running = None;
                loop {
                    let submitted = self.refine(gpu, view, &sketcher, budget);
                    if self.refining.is_none() {
                        break;
                    }
                    // One slice is drawn while the next is made, and no more pile up.
                    if let Some(earlier) = std::mem::replace(&mut running, submitted) {
                        gpu.wait_for(Some(earlier))?;
                    }
                }
            }
        }
        Ok(self.shown.as_ref().inspect(|sheet| sheet.place(canvas, &view.raster)).is_some_and(|sheet| sheet.is_exact))
    }

    fn blank_sheet(&mut self, gpu: &Gpu, raster: &Raster) -> Sheet {
        let texture = self.spare.take().filter(|texture| texture.size() == raster.size);
        let texture = texture.unwrap_or_else(|| gpu.target("scene", raster.size, PICTURE_FORMAT));
        Sheet { texture, inked: (Vec2::INFINITY, Vec2::NEG_INFINITY), is_started: false, is_exact: false }
    }

    fn show(&mut self, sheet: Sheet) {
        self.spare = self.shown.replace(sheet).map(|earlier| earlier.texture);
    }

    fn draft(&mut self, gpu: &Gpu, view: &SceneView, full: Sketcher, budget: usize) {
        let (mut marks, detail) = self.draft_marks(full, budget);
        let mut is_exact = detail == Detail::Full;
        marks = back_to_front(&marks);
        let mut true_shapes = true;
        if marks.len() > FEW_MARKS || detail == Detail::Coarse {
            let allowed = if detail == Detail::Coarse { COARSE_COST } else { DRAFT_COST } * budget as f32;
            let fitting = |allowed: f32| within_cost(marks.iter().rev(), allowed);
            true_shapes = !marks.iter().any(Mark::is_intricate) || fitting(allowed / 3.0) == marks.len();
            let too_far = marks.len() - fitting(allowed);
            is_exact &= true_shapes && too_far == 0;
            marks.drain(..too_far);
        }
        marks.splice(..0, guide_marks(view, &full));
        let mut sheet = Sheet { is_exact, ..self.blank_sheet(gpu, &view.raster) };
        sheet.draw(gpu, &mut self.pipelines, &full, &marks, true_shapes);
        self.show(sheet);
    }

    /// All of the scene if it is small, with rougher curves if that helps, and otherwise its coarse form.
    fn draft_marks(&mut self, full: Sketcher, budget: usize) -> (Vec<Mark>, Detail) {
        let elements = full.elements();
        if elements <= budget {
            const SAMPLED: usize = 61;
            let mut sample = Vec::new();
            for most_pieces in [full.most_pieces, 8, 5, 3, 1] {
                let sketcher = Sketcher { most_pieces, ..full };
                sample.clear();
                (0..elements).step_by(SAMPLED).for_each(|element| sketcher.element(element, &mut sample));
                if sample.len() * SAMPLED <= budget {
                    let detail = if most_pieces == full.most_pieces { Detail::Full } else { Detail::RoughCurves };
                    return (sketch(&sketcher, 0..elements).concat(), detail);
                }
            }
        }
        // Coarse marks are larger, so fewer fit.
        let budget = budget * 9 / 20;
        let coarse = self.coarse.get_or_insert_with(|| Coarse::new(full.scene, budget));
        (coarse.sketch(&Sketcher { most_pieces: 1, ..full }, budget), Detail::Coarse)
    }

    /// One bounded step toward the full picture, which is shown once it is complete.
    fn refine(
        &mut self,
        gpu: &Gpu,
        view: &SceneView,
        sketcher: &Sketcher,
        budget: usize,
    ) -> Option<wgpu::SubmissionIndex> {
        let mut work = self.refining.take().unwrap_or_else(|| Refining {
            sheet: self.blank_sheet(gpu, &view.raster),
            sketched: 0,
            layers: vec![Vec::new(); LAYERS],
            due: guide_marks(view, sketcher).into_iter(),
        });
        let mut submitted = None;
        if work.sketch_more(sketcher, SLICE_MARKS * budget) {
            let marks = work.next_slice(SLICE_COST * budget as f32);
            submitted = Some(work.sheet.draw(gpu, &mut self.pipelines, sketcher, &marks, true));
        }
        if work.layers.is_empty() && work.due.as_slice().is_empty() {
            self.show(Sheet { is_exact: true, ..work.sheet });
        } else {
            self.refining = Some(work);
        }
        submitted
    }
}

impl SceneView<'_> {
    fn sketcher(&self, canvas: &Canvas) -> Sketcher<'_> {
        /// Keeps the marks of a huge scene with many curves within a few times its own memory.
        const MOST_MARKS: usize = 12_000_000;
        let pixels_per_point = canvas.pixels_per_point();
        let camera = self.camera.magnified(pixels_per_point);
        Sketcher {
            scene: self.scene,
            paint: self.paint,
            camera,
            pixels_per_point,
            background: canvas.colors.background,
            piece: (self.raster.offset.as_vec2(), (self.raster.offset + self.raster.size).as_vec2()),
            fog: Fog::new(self.scene, &camera),
            most_pieces: (MOST_MARKS / self.scene.links.len().max(1)).clamp(2, 48) as u32,
        }
    }
}

fn guide_marks(view: &SceneView, sketcher: &Sketcher) -> Vec<Mark> {
    let mut marks = Vec::new();
    view.guides.iter().for_each(|guide| sketcher.guide(guide, &mut marks));
    marks
}

/// The marks of some elements, in runs that follow the elements' order.
fn sketch(sketcher: &Sketcher, elements: Range<usize>) -> Vec<Vec<Mark>> {
    let run = |first: usize| {
        let mut marks = Vec::with_capacity(RUN);
        (first..elements.end.min(first + RUN)).for_each(|element| sketcher.element(element, &mut marks));
        marks
    };
    elements.clone().into_par_iter().step_by(RUN).map(run).collect()
}

/// Marks at one depth keep their order, so that a draft and the full picture agree.
fn back_to_front(marks: &[Mark]) -> Vec<Mark> {
    let key = |(mark, place): (&Mark, u64)| {
        // The bits of a float, turned so that they sort as an integer.
        let bits = mark.nearness.to_bits();
        u64::from(if bits >> 31 == 1 { !bits } else { bits | 1 << 31 }) << 32 | place
    };
    let mut order: Vec<_> = marks.iter().zip(0..).map(key).collect();
    order.sort_unstable();
    order.into_iter().map(|key| marks[key as u32 as usize]).collect()
}

/// How many of `marks` can be drawn at the cost `allowed`.
fn within_cost<'a>(marks: impl Iterator<Item = &'a Mark>, mut allowed: f32) -> usize {
    let fits = |mark: &&Mark| {
        allowed -= mark.cost();
        allowed >= 0.0
    };
    marks.take_while(fits).count()
}

impl Refining {
    /// Returns whether every element is in its layer.
    fn sketch_more(&mut self, sketcher: &Sketcher, most_marks: usize) -> bool {
        const ELEMENTS_AT_ONCE: usize = 1 << 15;
        let (far, near) = sketcher.camera.depth_range(sketcher.scene.bounds());
        let (layers_per_unit, mut work) = (LAYERS as f32 / (near - far).max(1e-6), 0);
        while self.sketched < sketcher.elements() && work < most_marks {
            let elements = self.sketched..sketcher.elements().min(self.sketched + ELEMENTS_AT_ONCE);
            self.sketched = elements.end;
            for run in sketch(sketcher, elements) {
                work += run.len().max(RUN / 2);
                for mark in run {
                    self.layers[(((near - mark.nearness) * layers_per_unit) as usize).min(LAYERS - 1)].push(mark);
                }
            }
        }
        self.sketched == sketcher.elements()
    }

    fn next_slice(&mut self, mut allowed: f32) -> Vec<Mark> {
        let mut slice = Vec::new();
        while allowed > 0.0 {
            if let Some(mark) = self.due.next() {
                allowed -= mark.cost();
                slice.push(mark);
            } else if let Some(layer) = self.layers.pop() {
                self.due = back_to_front(&layer).into_iter();
            } else {
                break;
            }
        }
        slice
    }
}

impl Sheet {
    fn draw(
        &mut self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        sketcher: &Sketcher,
        marks: &[Mark],
        true_shapes: bool,
    ) -> wgpu::SubmissionIndex {
        for (low, high) in marks.iter().map(Mark::extent) {
            self.inked = (self.inked.0.min(low), self.inked.1.max(high));
        }
        let clear = !std::mem::replace(&mut self.is_started, true);
        pipelines.draw(gpu, &self.texture, sketcher, Batch { marks, true_shapes, clear })
    }

    /// Only the inked part is copied, since the rest is the canvas's background.
    fn place(&self, canvas: &mut Canvas, raster: &Raster) {
        let corner = |pixel: Vec2| {
            let points = (pixel - raster.offset.as_vec2()) / canvas.pixels_per_point();
            raster.rect.min + egui::vec2(points.x, points.y)
        };
        let inked = egui::Rect::from_min_max(corner(self.inked.0.floor()), corner(self.inked.1.ceil()));
        let picture = Picture { texture: self.texture.clone(), rect: raster.rect, opaque: true };
        canvas.clipped(inked, |canvas| canvas.picture(picture));
    }
}
