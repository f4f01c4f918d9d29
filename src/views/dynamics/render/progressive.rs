//! A picture that is too much work for one frame: splatted lines, with glyphs painted over them.
//!
//! While the camera moves, the last picture is stretched into place. While only the glyphs change, as when a run
//! plays, those that differ are painted over. Once all is still, the exact picture is made in bounded steps.

use super::glyphs::{Glyph, GlyphPainter};
use super::regions::Projection;
use super::splat::{Line, Pixels, Splatter, ToneMap};
use crate::canvas::geometry::clip;
use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{DrawMode, Drawn, FrameBudget, Gpu, PICTURE_FORMAT, Refinement, Remaining, Texture};
use egui::Rect;
use std::hash::{BuildHasher, Hash};

/// The work of one step, counted in what it takes to splat one pixel of a line.
const SOFTWARE_STEP_WORK: f32 = 6.5e5;
/// More would make a submission's buffers large, and could wake the driver's watchdog.
const HARDWARE_STEP_WORK: f32 = 1.6e7;
const CULLED_WORK: f32 = 1.0;
const LINE_WORK: f32 = 8.0;
const GLYPH_WORK: f32 = 40.0;
const GLYPH_PIXEL_WORK: f32 = 0.7;
/// Lines are splatted in this many interleaved passes, so that any first part of them is a fair sample.
const PASSES: usize = 31;

/// What a progressive picture shows.
pub(super) trait LinesAndGlyphs {
    fn line_count(&self) -> usize;

    fn line(&self, index: usize) -> Option<Line>;

    /// `usual_density` is how many lines cross a pixel on average.
    fn tone_map(&self, usual_density: f32) -> ToneMap;

    /// Differs whenever the glyphs in one viewport do.
    fn glyph_key(&self) -> u64;

    /// In layers, the lowest first.
    fn glyphs(&self) -> Vec<Vec<Glyph>>;
}

pub(super) fn fingerprint(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

/// Which lines are shown, and from where.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Viewport {
    /// Differs whenever the lines or their tone map do.
    pub content: u64,
    pub plot: Rect,
    pub projection: Projection,
    pub shows_all: bool,
}

/// What all pictures of one frame share.
pub(super) struct FrameContext<'a> {
    gpu: &'a Gpu,
    splatter: &'a Splatter,
    painter: &'a GlyphPainter,
    budget: FrameBudget,
    step_work: f32,
    /// Whether every picture so far is exact.
    pub drawn: Drawn,
}

impl<'a> FrameContext<'a> {
    pub fn new(gpu: &'a Gpu, splatter: &'a Splatter, painter: &'a GlyphPainter, draw_mode: DrawMode) -> Self {
        let is_slow = draw_mode == DrawMode::Live && gpu.is_software();
        let step_work = if is_slow { SOFTWARE_STEP_WORK } else { HARDWARE_STEP_WORK };
        Self { gpu, splatter, painter, budget: FrameBudget::start(draw_mode), step_work, drawn: Drawn::Exact }
    }
}

#[derive(Clone)]
struct FinishedPicture {
    texture: Texture,
    viewport: Viewport,
    rect: Rect,
}

/// The splatted lines as a picture.
struct LinePicture {
    texture: Texture,
    /// How far through the passes the splatting had come when the picture was made.
    splatted: usize,
}

/// Glyphs, and a copy of the line picture that they are painted on.
struct GlyphPicture {
    texture: Texture,
    layers: Vec<Vec<Glyph>>,
    /// None once it has been patched.
    key: Option<u64>,
    /// How many glyphs are painted.
    painted: usize,
}

/// The work on one viewport.
struct Job {
    pixels: Pixels,
    /// How far through the passes the splatting has come.
    splatted: usize,
    splat_steps: u32,
    lines: Option<LinePicture>,
    being_painted: Option<GlyphPicture>,
    painted: Option<GlyphPicture>,
    /// What painting all glyphs cost the last time.
    glyph_work: f32,
}

#[derive(Default)]
pub(super) struct ProgressivePicture {
    refinement: Refinement<(Viewport, Pixels)>,
    job: Option<Job>,
    sums: Option<wgpu::Buffer>,
    latest: Option<FinishedPicture>,
    /// It fills in around the latest when the camera draws back.
    widest: Option<FinishedPicture>,
    last_glyph_key: u64,
}

impl ProgressivePicture {
    pub fn start_over(&mut self) {
        self.job = None;
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        frame: &mut FrameContext,
        viewport: Viewport,
        content: &impl LinesAndGlyphs,
    ) -> Result<()> {
        let Some(raster) = canvas.raster(viewport.plot) else { return Ok(()) };
        let pixels = Pixels { plot: viewport.plot, per_point: canvas.pixels_per_point(), raster };
        if self.refinement.observe((viewport, pixels)) {
            self.job = None;
        }
        let job = self.job.get_or_insert_with(|| {
            self.refinement.restart();
            Job::new(pixels)
        });
        let glyph_key = content.glyph_key();
        let glyphs_are_still = std::mem::replace(&mut self.last_glyph_key, glyph_key) == glyph_key;
        if !glyphs_are_still && job.painted.is_some() && job.has_all_lines(content) {
            job.being_painted = None;
        }
        if !job.is_exact(content) {
            let step = || job.step(frame, &mut self.sums, content, glyphs_are_still);
            if self.refinement.run(frame.gpu, frame.budget, step)? == Drawn::Refining {
                frame.drawn = Drawn::Refining;
            }
        }
        if let Some(painted) = &job.painted {
            self.latest = Some(FinishedPicture { texture: painted.texture.clone(), viewport, rect: raster.rect });
            self.widest = self.latest.clone().filter(|_| viewport.shows_all).or(self.widest.take());
        }
        self.present(canvas, viewport);
        Ok(())
    }

    fn present(&self, canvas: &mut Canvas, viewport: Viewport) {
        let picture = |finished: &FinishedPicture| {
            let FinishedPicture { texture, viewport: then, rect } = finished.clone();
            let rect = if then == viewport { rect } else { viewport.projection.reproject(rect, &then.projection) };
            Picture { texture, rect, opaque: true }
        };
        let Some(latest) = &self.latest else { return };
        let backdrop = self.widest.iter().filter(|widest| widest.viewport.content == latest.viewport.content);
        canvas.cover(canvas.snap(viewport.plot), std::iter::once(latest).chain(backdrop).map(picture));
    }
}

/// The number of lines, rounded up to whole passes.
fn padded_line_count(content: &impl LinesAndGlyphs) -> usize {
    content.line_count().next_multiple_of(PASSES)
}

impl Job {
    fn new(pixels: Pixels) -> Self {
        Self { pixels, splatted: 0, splat_steps: 0, lines: None, being_painted: None, painted: None, glyph_work: 0.0 }
    }

    fn has_all_lines(&self, content: &impl LinesAndGlyphs) -> bool {
        self.lines.as_ref().is_some_and(|lines| lines.splatted == padded_line_count(content))
    }

    fn is_exact(&self, content: &impl LinesAndGlyphs) -> bool {
        let is_current = self.painted.as_ref().is_some_and(|painted| painted.key == Some(content.glyph_key()));
        is_current && self.being_painted.is_none() && self.has_all_lines(content)
    }

    fn step(
        &mut self,
        frame: &FrameContext,
        sums: &mut Option<wgpu::Buffer>,
        content: &impl LinesAndGlyphs,
        glyphs_are_still: bool,
    ) -> Result<Remaining> {
        if self.being_painted.is_some() {
            self.paint(frame);
        } else if !self.has_all_lines(content) {
            let buffer = match sums.take() {
                Some(buffer) if self.splatted > 0 => buffer,
                old => Splatter::sums(frame.gpu, self.pixels.raster.size, old)?,
            };
            self.splat(frame, sums.insert(buffer), content);
        } else if glyphs_are_still || frame.budget.draw_mode == DrawMode::Exact || self.glyph_work <= frame.step_work {
            self.begin_painting(frame, content);
            self.paint(frame);
        } else {
            self.patch(frame, content);
            return Ok(Remaining::NextFrame);
        }
        Ok(if self.is_exact(content) { Remaining::Nothing } else { Remaining::More })
    }

    fn splat(&mut self, frame: &FrameContext, sums: &wgpu::Buffer, content: &impl LinesAndGlyphs) {
        const STEPS_BEFORE_A_PREVIEW: u32 = 6;
        let count = content.line_count();
        let total = padded_line_count(content);
        let mut pieces = Vec::new();
        let mut work = 0.0;
        while self.splatted < total && work < frame.step_work {
            let index = self.splatted % (total / PASSES) * PASSES + self.splatted / (total / PASSES);
            let line = if index < count { content.line(index) } else { None };
            let length = line.map_or(0.0, |line| self.pixels.cut(line, &mut pieces));
            work += if length > 0.0 { LINE_WORK + length * self.pixels.per_point.max(1.0) } else { CULLED_WORK };
            self.splatted += 1;
        }
        frame.splatter.add(frame.gpu, sums, self.pixels.tile(), &pieces);
        self.splat_steps += 1;

        // A long splat shows how it will look after a few steps, and again each time it has come much farther.
        let shown = self.lines.as_ref().map_or(0, |lines| lines.splatted);
        let is_long = frame.budget.draw_mode == DrawMode::Live
            && self.splat_steps > STEPS_BEFORE_A_PREVIEW
            && self.splatted * 4 < total;
        if self.splatted == total || (is_long && self.splatted > 4 * shown) {
            let size = self.pixels.raster.size;
            let gain = total.max(1) as f32 / self.splatted.max(1) as f32;
            let tone_map = content.tone_map(self.usual_density(content));
            let texture = frame.splatter.tone_map(frame.gpu, sums, size, &tone_map, gain);
            self.lines = Some(LinePicture { texture, splatted: self.splatted });
            self.painted.iter_mut().for_each(|painted| painted.key = None);
            self.begin_painting(frame, content);
        }
    }

    /// From a sample of the lines over the whole plot, so that all tiles of a poster agree.
    fn usual_density(&self, content: &impl LinesAndGlyphs) -> f32 {
        const SAMPLE: usize = 1021;
        let stride = content.line_count() / SAMPLE + 1;
        let plot = self.pixels.plot;
        let lines = (0..content.line_count()).step_by(stride).filter_map(|index| content.line(index));
        let areas = lines.filter_map(|line| clip(line.ends, plot).map(|[from, to]| from.distance(to) * line.width));
        areas.sum::<f32>() * stride as f32 / plot.area()
    }

    fn glyph_work(&self, glyph: &Glyph) -> f32 {
        if glyph.shows() { GLYPH_WORK + GLYPH_PIXEL_WORK * glyph.area(self.pixels.per_point) } else { 0.0 }
    }

    fn begin_painting(&mut self, frame: &FrameContext, content: &impl LinesAndGlyphs) {
        let Some(LinePicture { texture: lines, .. }) = &self.lines else { return };
        let texture = frame.gpu.target("glyphs", lines.size(), PICTURE_FORMAT);
        let [from, to] = [lines, &texture].map(|texture| texture.raw().as_image_copy());
        frame.gpu.submit(|encoder| encoder.copy_texture_to_texture(from, to, lines.raw().size()));
        let layers = content.glyphs();
        self.glyph_work = layers.iter().flatten().map(|glyph| self.glyph_work(glyph)).sum();
        self.being_painted = Some(GlyphPicture { texture, layers, key: Some(content.glyph_key()), painted: 0 });
    }

    fn paint(&mut self, frame: &FrameContext) {
        let Some(mut picture) = self.being_painted.take() else { return };
        let mut glyphs = Vec::new();
        let mut work = 0.0;
        for glyph in picture.layers.iter().flatten().skip(picture.painted) {
            if work >= frame.step_work {
                break;
            }
            work += self.glyph_work(glyph);
            glyphs.extend(Some(*glyph).filter(Glyph::shows));
            picture.painted += 1;
        }
        frame.painter.paint(frame.gpu, &picture.texture, &self.pixels, &glyphs, None);
        if picture.painted == picture.layers.iter().map(Vec::len).sum::<usize>() {
            self.painted = Some(picture);
        } else {
            self.being_painted = Some(picture);
        }
    }

    /// Paints over what has changed, as far as one step allows. Erasing one glyph damages those that it crosses, so
    /// the result is not exact.
    fn patch(&mut self, frame: &FrameContext, content: &impl LinesAndGlyphs) {
        let Some(mut picture) = self.painted.take() else { return };
        let mut erasers = Vec::new();
        let mut glyphs = Vec::new();
        let mut work = 0.0;
        for (shown, mut wanted) in picture.layers.iter_mut().zip(content.glyphs()) {
            let length = shown.len().max(wanted.len());
            [&mut *shown, &mut wanted].into_iter().for_each(|layer| layer.resize(length, Glyph::NONE));
            for (old, new) in shown.iter_mut().zip(wanted).filter(|(old, new)| **old != *new) {
                if work >= frame.step_work {
                    break;
                }
                let eraser = old.eraser(&new);
                work += self.glyph_work(&new) + eraser.map_or(0.0, |eraser| self.glyph_work(&eraser));
                erasers.extend(eraser);
                glyphs.extend(Some(new).filter(Glyph::shows));
                *old = new;
            }
        }
        let lines = self.lines.as_ref().map(|lines| &lines.texture);
        frame.painter.paint(frame.gpu, &picture.texture, &self.pixels, &erasers, lines);
        frame.painter.paint(frame.gpu, &picture.texture, &self.pixels, &glyphs, None);
        self.painted = Some(GlyphPicture { key: None, ..picture });
    }
}
