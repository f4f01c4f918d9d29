//! One exact picture, made in steps of bounded cost, so that it can be paused, resumed or dropped.

use super::passes::BandPass;
use super::pipelines::Quads;
use super::segments::{Band, Segments};
use super::{Renderer, Scene};
use crate::canvas::Raster;
use crate::error::Result;
use crate::gpu::Texture;
use crate::timeline::camera::Camera;
use glam::UVec2;
use rayon::prelude::*;
use std::ops::Range;

/// Leaves of the index in one step. Fewer would spend the time on submitting; more would make a slice overrun.
const LEAVES_PER_STEP: usize = 1024;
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
pub(crate) struct Shot {
    pub frame: Frame,
    pub texture: Texture,
    /// The positions of elements that may be large enough for a name.
    pub roomy: Vec<u32>,
}

pub(crate) struct Job {
    pub shot: Shot,
    /// How many rows from the top are finished.
    pub rows_done: u32,
    /// In pixels. Anything thinner takes the compute path.
    thinnest_block: f64,
    band: Option<BandWork>,
}

struct BandWork {
    band: Band,
    pass: BandPass,
    leaves: Vec<Range<usize>>,
}

impl Job {
    pub fn new(renderer: &mut Renderer, frame: Frame) -> Self {
        let texture = renderer.picture(frame.raster.size);
        Self { shot: Shot { frame, texture, roomy: Vec::new() }, rows_done: 0, thinnest_block: 1.0, band: None }
    }

    /// Draws thin segments as blended quads too. It is what the compute path is measured against.
    #[allow(dead_code, reason = "only benchmarks use it")]
    pub fn with_quads_only(self) -> Self {
        Self { thinnest_block: 0.0, ..self }
    }

    pub fn is_done(&self) -> bool {
        self.rows_done >= self.shot.frame.raster.size.y
    }

    pub fn finish(mut self, renderer: &mut Renderer) -> Result<Shot> {
        while !self.is_done() {
            self.step(renderer)?;
        }
        self.shot.roomy.sort_unstable();
        self.shot.roomy.dedup();
        Ok(self.shot)
    }

    /// A renderer serves one job at a time: a job that it has left for another must not be resumed.
    pub fn step(&mut self, renderer: &mut Renderer) -> Result<()> {
        let mut work = self.band.take().unwrap_or_else(|| self.next_band(renderer));
        let scene = &self.shot.frame.scene;
        let leaves = work.leaves.split_off(work.leaves.len().saturating_sub(LEAVES_PER_STEP));
        let parts = rayon::current_num_threads();
        renderer.batch.resize_with(parts, Segments::default);
        renderer.batch.par_iter_mut().enumerate().for_each(|(part, segments)| {
            segments.clear();
            for leaf in &leaves[part * leaves.len() / parts..(part + 1) * leaves.len() / parts] {
                segments.add(scene, &work.band, leaf.clone(), self.thinnest_block);
            }
        });
        self.shot.roomy.extend(renderer.batch.iter().flat_map(|segments| &segments.roomy));
        renderer.add_batch(&mut work.pass)?;
        if !work.leaves.is_empty() {
            self.band = Some(work);
            return Ok(());
        }
        renderer.add_quads(&mut work.pass, Quads::Backdrop, [&work.band.backdrops(scene)[..]].into_iter())?;
        self.rows_done = self.shot.frame.raster.size.y.min(self.rows_done + work.band.size.y);
        renderer.resolve(work.pass, scene.style.colormap, &self.shot.texture)
    }

    fn next_band(&self, renderer: &mut Renderer) -> BandWork {
        let Frame { scene, camera, raster } = &self.shot.frame;
        let bands = raster.size.y.div_ceil(PIXELS_PER_BAND / raster.size.x);
        let size = raster.size.with_y(raster.size.y.div_ceil(bands));
        // All bands have one size, so the last may draw a few rows again.
        let top = self.rows_done.min(raster.size.y - size.y);
        let corner = (raster.offset + UVec2::new(0, top)).as_dvec2();
        let band = Band::new(camera.viewport(raster.whole.as_dvec2()).shifted(-corner), size);
        let mut leaves = Vec::new();
        scene.trace.index.for_each_leaf(|node| node.bounds.overlaps(band.window), |leaf, _| leaves.push(leaf));
        BandWork { band, pass: renderer.begin(scene, size, top), leaves }
    }
}
