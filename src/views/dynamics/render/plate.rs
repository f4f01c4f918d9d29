//! A picture that is too much work for one frame: a splat of lines, with glyphs painted over it.
//!
//! While the camera moves, the last picture is stretched into place. While only the glyphs change, as when a run
//! plays, those that differ are painted over. Once all is still, the exact picture is made in bounded slices.

use super::glyphs::{Glyph, GlyphPainter};
use super::projection::Projection;
use super::splat::{Line, Pixels, Splatter, Tone};
use crate::canvas::geometry::clip;
use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT, Texture};
use crate::views::{Drawn, Pace};
use egui::{Color32, Rect};
use std::hash::{BuildHasher, Hash};

/// Work is counted in what it takes to splat one pixel of a line.
const SOFTWARE_FRAME_WORK: f32 = 6.5e5;
/// Also the most in one submission, which keeps its buffers small and the driver's watchdog quiet.
const HARDWARE_FRAME_WORK: f32 = 1.6e7;
const CULLED_WORK: f32 = 1.0;
const LINE_WORK: f32 = 8.0;
const GLYPH_WORK: f32 = 40.0;
const GLYPH_PIXEL_WORK: f32 = 0.7;
const DEVELOPED_PIXEL_WORK: f32 = 0.5;
/// Lines are splatted in this many interleaved passes, so that any first part of them is a fair sample.
const PASSES: usize = 31;

pub(super) trait Subject {
    fn line_count(&self) -> usize;

    fn line(&self, index: usize) -> Option<Line>;

    /// `usual_density` is how many lines cross a pixel on average.
    fn tone(&self, usual_density: f32) -> Tone;

    /// Differs whenever the glyphs of one shot do.
    fn glyph_key(&self) -> u64;

    /// In layers, the lowest first.
    fn glyphs(&self) -> Vec<Vec<Glyph>>;
}

pub(super) fn fingerprint(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

/// Which lines are shown, and from where.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shot {
    /// Differs whenever the lines or their tone do.
    pub content: u64,
    pub plot: Rect,
    pub projection: Projection,
    pub shows_all: bool,
}

pub(super) struct Press {
    splatter: Splatter,
    painter: GlyphPainter,
}

impl Press {
    pub fn new(gpu: &Gpu) -> Self {
        Self { splatter: Splatter::new(gpu), painter: GlyphPainter::new(gpu) }
    }
}

/// One frame's work, which all plates share.
pub(super) struct Shift<'a> {
    gpu: &'a Gpu,
    press: &'a Press,
    pace: Pace,
    /// What the plate at hand may still spend.
    allowed: f32,
    /// What is kept for the plates after it.
    reserved: f32,
    pub drawn: Drawn,
}

impl<'a> Shift<'a> {
    pub fn new(gpu: &'a Gpu, press: &'a Press, pace: Pace) -> Self {
        let allowed = match pace {
            Pace::Exact => f32::MAX,
            Pace::Live if gpu.is_software() => SOFTWARE_FRAME_WORK,
            Pace::Live => HARDWARE_FRAME_WORK,
        };
        Self { gpu, press, pace, allowed, reserved: 0.0, drawn: Drawn::Exact }
    }

    /// Gives the next plate an even share of what is left.
    pub fn share_among(&mut self, plates: usize) {
        let left = (self.allowed + self.reserved).min(f32::MAX);
        self.allowed = left / plates as f32;
        self.reserved = left - self.allowed;
    }

    fn slice(&self) -> f32 {
        self.allowed.min(HARDWARE_FRAME_WORK)
    }
}

#[derive(Clone)]
struct Print {
    texture: Texture,
    shot: Shot,
    rect: Rect,
}

/// Glyphs, and the texture that they are on or on their way to.
struct Coat {
    texture: Texture,
    layers: Vec<Vec<Glyph>>,
    /// None once it has been patched.
    key: Option<u64>,
    /// How many glyphs are painted.
    painted: usize,
}

/// The work on one shot.
struct Job {
    shot: Shot,
    pixels: Pixels,
    background: Color32,
    /// How far through the passes the splat has come.
    splatted: usize,
    /// The splat as a picture, and how far it had come by then.
    ground: Option<(Texture, usize)>,
    wet: Option<Coat>,
    dry: Option<Coat>,
    /// What the picture would cost from scratch, as far as is known.
    splat_work: f32,
    glyph_work: f32,
}

#[derive(Default)]
pub(super) struct Plate {
    job: Option<Job>,
    sums: Option<wgpu::Buffer>,
    latest: Option<Print>,
    /// It fills in around the latest when the camera draws back.
    widest: Option<Print>,
    last_key: u64,
    /// The cost of the last shot that was worked on, which is the best guess at the next one's.
    expected_work: f32,
}

impl Plate {
    pub fn start_over(&mut self) {
        self.job = None;
    }

    pub fn draw(&mut self, canvas: &mut Canvas, shift: &mut Shift, shot: Shot, subject: &impl Subject) -> Result<()> {
        let Some(raster) = canvas.raster(shot.plot) else { return Ok(()) };
        let pixels = Pixels { plot: shot.plot, per_point: canvas.pixels_per_point(), raster };
        let kept = self.job.take().filter(|job| job.shot == shot && job.pixels == pixels);
        let is_still = kept.is_some();
        let mut job = kept.unwrap_or_else(|| Job::new(shot, pixels, canvas.colors.background));
        let glyphs_are_still = std::mem::replace(&mut self.last_key, subject.glyph_key()) == subject.glyph_key();
        if is_still || self.expected_work <= shift.allowed {
            self.work(&mut job, shift, subject, glyphs_are_still)?;
            let work = job.splat_work + job.glyph_work;
            self.expected_work = if job.is_exact(subject) { work } else { work.max(self.expected_work) };
        }
        if let Some(coat) = &job.dry {
            self.latest = Some(Print { texture: coat.texture.clone(), shot, rect: raster.rect });
            self.widest = self.latest.clone().filter(|_| shot.shows_all).or(self.widest.take());
        }
        if !job.is_exact(subject) {
            shift.drawn = Drawn::Refining;
        }
        self.job = Some(job);
        self.present(canvas, shot);
        Ok(())
    }

    fn present(&self, canvas: &mut Canvas, shot: Shot) {
        let picture = |print: &Print| {
            let rect = if print.shot == shot {
                print.rect
            } else {
                shot.projection.reproject(print.rect, &print.shot.projection)
            };
            Picture { texture: print.texture.clone(), rect, opaque: true }
        };
        let Some(latest) = &self.latest else { return };
        let is_needed = !latest.shot.shows_all && latest.shot != shot && !picture(latest).rect.contains_rect(shot.plot);
        let backdrop = self.widest.as_ref().filter(|widest| is_needed && widest.shot.content == latest.shot.content);
        if let Some(backdrop) = backdrop {
            // Only around the latest, since placing pictures is most of what a moving frame costs.
            let hole = picture(latest).rect.shrink(1.0);
            let beside = Rect::from_x_y_ranges(shot.plot.x_range(), hole.y_range());
            let above_and_below = [shot.plot.with_max_y(hole.top()), shot.plot.with_min_y(hole.bottom())];
            for strip in
                [beside.with_max_x(hole.left()), beside.with_min_x(hole.right())].into_iter().chain(above_and_below)
            {
                canvas.clipped(strip, |canvas| canvas.picture(picture(backdrop)));
            }
        }
        canvas.picture(picture(latest));
    }

    fn work(&mut self, job: &mut Job, shift: &mut Shift, subject: &impl Subject, glyphs_are_still: bool) -> Result<()> {
        if !glyphs_are_still && job.dry.is_some() && job.is_developed(subject) {
            job.wet = None;
        }
        while shift.allowed > 0.0 && !job.is_exact(subject) {
            if job.wet.is_some() {
                job.paint(shift);
            } else if job.splatted < turns(subject) || job.ground.is_none() {
                let sums = match self.sums.take() {
                    Some(sums) if job.splatted > 0 => sums,
                    old => Splatter::sums(shift.gpu, job.pixels.raster.size, old)?,
                };
                job.splat(shift, self.sums.insert(sums), subject);
            } else if glyphs_are_still || job.glyph_work <= shift.allowed {
                job.begin_coat(shift, subject);
            } else {
                job.patch(shift, subject);
                break;
            }
            // An export would otherwise queue all its slices' buffers at once.
            if shift.pace == Pace::Exact {
                shift.gpu.wait()?;
            }
        }
        Ok(())
    }
}

/// The lines, padded to whole passes.
fn turns(subject: &impl Subject) -> usize {
    subject.line_count().next_multiple_of(PASSES)
}

impl Job {
    fn new(shot: Shot, pixels: Pixels, background: Color32) -> Self {
        let (ground, wet, dry) = (None, None, None);
        Self { shot, pixels, background, splatted: 0, ground, wet, dry, splat_work: 0.0, glyph_work: 0.0 }
    }

    fn is_developed(&self, subject: &impl Subject) -> bool {
        self.ground.as_ref().is_some_and(|&(_, splatted)| splatted == turns(subject))
    }

    fn is_exact(&self, subject: &impl Subject) -> bool {
        let is_current = self.dry.as_ref().is_some_and(|coat| coat.key == Some(subject.glyph_key()));
        is_current && self.wet.is_none() && self.is_developed(subject)
    }

    fn splat(&mut self, shift: &mut Shift, sums: &wgpu::Buffer, subject: &impl Subject) {
        let (count, turns, mut pieces, mut work) = (subject.line_count(), turns(subject), Vec::new(), 0.0);
        while self.splatted < turns && work < shift.slice() {
            let index = self.splatted % (turns / PASSES) * PASSES + self.splatted / (turns / PASSES);
            let line = if index < count { subject.line(index) } else { None };
            let length = line.map_or(0.0, |line| self.pixels.cut(line, &mut pieces));
            work += if length > 0.0 { LINE_WORK + length * self.pixels.per_point.max(1.0) } else { CULLED_WORK };
            self.splatted += 1;
        }
        shift.press.splatter.add(shift.gpu, sums, self.pixels.tile(), &pieces);
        shift.allowed -= work;
        self.splat_work += work;

        // A long splat shows how it will look after a few frames, and again each time it has come much farther.
        let shown = self.ground.as_ref().map_or(0, |&(_, splatted)| splatted);
        let is_long = shift.pace == Pace::Live && self.splat_work > 6.0 * work && self.splatted * 4 < turns;
        if self.splatted == turns || (is_long && self.splatted > 4 * shown) {
            let (size, gain) = (self.pixels.raster.size, turns.max(1) as f32 / self.splatted.max(1) as f32);
            let tone = subject.tone(self.usual_density(subject));
            let ground = shift.press.splatter.develop(shift.gpu, sums, size, &tone, self.background, gain);
            self.ground = Some((ground, self.splatted));
            let work = size.as_vec2().element_product() * DEVELOPED_PIXEL_WORK;
            shift.allowed -= work;
            self.splat_work += work;
            self.dry.iter_mut().for_each(|coat| coat.key = None);
            self.begin_coat(shift, subject);
        }
    }

    /// From a sample of the lines over the whole plot, so that all tiles of a poster agree.
    fn usual_density(&self, subject: &impl Subject) -> f32 {
        const SAMPLE: usize = 1021;
        let (stride, plot) = (subject.line_count() / SAMPLE + 1, self.shot.plot);
        let lines = (0..subject.line_count()).step_by(stride).filter_map(|index| subject.line(index));
        let inked = lines.filter_map(|line| clip(line.ends, plot).map(|[from, to]| from.distance(to) * line.width));
        inked.sum::<f32>() * stride as f32 / plot.area()
    }

    fn glyph_work(&self, glyph: &Glyph) -> f32 {
        if glyph.shows() { GLYPH_WORK + GLYPH_PIXEL_WORK * glyph.area(self.pixels.per_point) } else { 0.0 }
    }

    fn begin_coat(&mut self, shift: &mut Shift, subject: &impl Subject) {
        let Some((ground, _)) = &self.ground else { return };
        let texture = shift.gpu.target("plate", ground.size(), PICTURE_FORMAT);
        let (from, to) = (ground.raw().as_image_copy(), texture.raw().as_image_copy());
        shift.gpu.submit(|encoder| encoder.copy_texture_to_texture(from, to, ground.raw().size()));
        let layers = subject.glyphs();
        self.glyph_work = layers.iter().flatten().map(|glyph| self.glyph_work(glyph)).sum();
        self.wet = Some(Coat { texture, layers, key: Some(subject.glyph_key()), painted: 0 });
    }

    fn paint(&mut self, shift: &mut Shift) {
        let Some(mut coat) = self.wet.take() else { return };
        let (mut glyphs, mut work) = (Vec::new(), 0.0);
        for glyph in coat.layers.iter().flatten().skip(coat.painted) {
            if work >= shift.slice() {
                break;
            }
            work += self.glyph_work(glyph);
            glyphs.extend(Some(*glyph).filter(Glyph::shows));
            coat.painted += 1;
        }
        shift.press.painter.paint(shift.gpu, &coat.texture, &self.pixels, &glyphs, None);
        shift.allowed -= work;
        let is_done = coat.painted == coat.layers.iter().map(Vec::len).sum::<usize>();
        *(if is_done { &mut self.dry } else { &mut self.wet }) = Some(coat);
    }

    /// Paints over what has changed, as far as the frame allows. Erasing one glyph nicks those that it crosses.
    fn patch(&mut self, shift: &mut Shift, subject: &impl Subject) {
        let Some(mut coat) = self.dry.take() else { return };
        let (mut erasers, mut glyphs) = (Vec::new(), Vec::new());
        for (shown, mut wanted) in coat.layers.iter_mut().zip(subject.glyphs()) {
            let length = shown.len().max(wanted.len());
            [&mut *shown, &mut wanted].into_iter().for_each(|layer| layer.resize(length, Glyph::NONE));
            for (old, new) in shown.iter_mut().zip(wanted).filter(|(old, new)| **old != *new) {
                if shift.allowed <= 0.0 {
                    break;
                }
                let eraser = old.eraser(&new);
                shift.allowed -= self.glyph_work(&new) + eraser.map_or(0.0, |eraser| self.glyph_work(&eraser));
                erasers.extend(eraser);
                glyphs.extend(Some(new).filter(Glyph::shows));
                *old = new;
            }
        }
        let ground = self.ground.as_ref().map(|(ground, _)| ground);
        shift.press.painter.paint(shift.gpu, &coat.texture, &self.pixels, &erasers, ground);
        shift.press.painter.paint(shift.gpu, &coat.texture, &self.pixels, &glyphs, None);
        self.dry = Some(Coat { key: None, ..coat });
    }
}
