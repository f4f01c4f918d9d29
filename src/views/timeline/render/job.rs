//! One exact picture, made in steps of bounded cost, so that it can be paused, resumed or dropped.

use super::band::Band;
use super::passes::BandPass;
use super::pipelines::Quads;
use super::plan::{Plan, Route};
use super::tint::Weights;
use super::worker::{Summing, Worker};
use super::{Renderer, Scene};
use crate::canvas::Raster;
use crate::error::Result;
use crate::gpu::Texture;
use crate::views::timeline::camera::Camera;
use glam::UVec2;
use rayon::prelude::*;
use std::sync::Mutex;

/// Leaves of the index in one step. Fewer would spend the time on submitting; more would make a slice overrun.
const LEAVES_PER_STEP: usize = 1024;
/// The same where thin elements are summed up, which is quicker. As blocks, they must still fit in one binding.
const SUMMED_LEAVES_PER_STEP: usize = 4096;
/// Smaller bands leave cores idle in the passes that take one thread a row; larger ones only take more memory.
const PIXELS_PER_BAND: u32 = 1 << 19;

/// What a picture shows.
#[derive(Clone, PartialEq)]
pub(crate) struct Frame {
    pub scene: Scene,
    pub camera: Camera,
    pub raster: Raster,
}

#[derive(Clone)]
pub(crate) struct RenderedFrame {
    pub frame: Frame,
    pub texture: Texture,
}

pub(crate) struct Job {
    pub shot: RenderedFrame,
    /// How many rows from the top are finished.
    pub rows_done: u32,
    route: Route,
    band: Option<BandWork>,
}

struct BandWork {
    band: Band,
    pass: BandPass,
    plan: Plan,
}

impl Frame {
    fn band(&self, top: u32, size: UVec2) -> Band {
        let corner = (self.raster.offset + UVec2::new(0, top)).as_dvec2();
        Band::new(self.camera.viewport(self.raster.whole.as_dvec2()).shifted(-corner), UVec2::ZERO, size)
    }
}

impl Job {
    pub fn new(renderer: &mut Renderer, frame: Frame) -> Self {
        let texture = renderer.picture(frame.raster.size);
        let route = Route::quickest(&frame.scene, frame.band(0, frame.raster.size), &renderer.gpu);
        Self { shot: RenderedFrame { frame, texture }, rows_done: 0, route, band: None }
    }

    #[allow(dead_code, reason = "tests and benchmarks compare the routes")]
    pub fn by(self, route: Route) -> Self {
        Self { route, ..self }
    }

    pub fn is_done(&self) -> bool {
        self.rows_done >= self.shot.frame.raster.size.y
    }

    pub fn finish(mut self, renderer: &mut Renderer) -> Result<RenderedFrame> {
        while !self.is_done() {
            self.step(renderer)?;
        }

        Ok(self.shot)
    }

    /// A renderer serves one job at a time: a job that it has left for another must not be resumed.
    pub fn step(&mut self, renderer: &mut Renderer) -> Result<()> {
        let mut work = match self.band.take() {
            Some(work) => work,
            None => self.next_band(renderer)?,
        };
        let scene = &self.shot.frame.scene;
        let is_drained = work.advance(scene, renderer);

        renderer.add_batch(&mut work.pass)?;
        if !is_drained {
            self.band = Some(work);
            return Ok(());
        }
        renderer.add_quads(&mut work.pass, Quads::Backdrop, [&work.band.backdrops(scene)[..]].into_iter())?;
        self.rows_done = self.shot.frame.raster.size.y.min(self.rows_done + work.band.size.y);
        renderer.resolve(work.pass, scene.style.colormap, &self.shot.texture)
    }

    fn next_band(&self, renderer: &mut Renderer) -> Result<BandWork> {
        let Frame { scene, raster, .. } = &self.shot.frame;
        let bands = raster.size.y.div_ceil(PIXELS_PER_BAND / raster.size.x);
        let size = raster.size.with_y(raster.size.y.div_ceil(bands));
        // All bands have one size, so the last may draw a few rows again.
        let top = self.rows_done.min(raster.size.y - size.y);
        let band = self.shot.frame.band(top, size);
        renderer.workers.iter_mut().for_each(Worker::reset);
        Ok(BandWork { band, pass: renderer.begin(scene, size, top), plan: Plan::new(scene, band, self.route)? })
    }
}

impl BandWork {
    /// Gives each worker a share of the leaves. Returns whether they were the last.
    fn advance(&mut self, scene: &Scene, renderer: &mut Renderer) -> bool {
        let Renderer { gpu, workers, weights, .. } = renderer;
        let cores = workers.len();
        match &mut self.plan {
            Plan::Slivers { leaves, thinnest_block } => {
                let taken = leaves.split_off(leaves.len().saturating_sub(LEAVES_PER_STEP));
                workers.par_iter_mut().enumerate().for_each(|(core, worker)| {
                    let share = &taken[core * taken.len() / cores..(core + 1) * taken.len() / cores];
                    worker.cut(scene, &self.band, share, *thinnest_block);
                });
                leaves.is_empty()
            }
            Plan::Sums { stripes } => {
                weights.take_if(|weights| weights.bias != scene.style.bias);
                let weights = weights.get_or_insert_with(|| Weights::new(scene.style.bias));
                let (sums, waiting) = (self.pass.sums(), Mutex::new(std::mem::take(stripes)));
                let deliver = |stripe: &Band, texels: &[_]| gpu.write(sums, stripe.corner, stripe.size, texels);
                let summing = Summing { scene, weights, waiting: &waiting, deliver: &deliver };
                workers
                    .par_iter_mut()
                    .for_each(|worker| worker.sum_up(&summing, SUMMED_LEAVES_PER_STEP.div_ceil(cores)));
                *stripes = waiting.into_inner().unwrap_or_default();
                stripes.is_empty() && !workers.iter().any(Worker::has_stripe)
            }
        }
    }
}
