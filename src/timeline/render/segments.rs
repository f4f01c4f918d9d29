//! Projects elements onto one band of pixels, and sorts them into slivers and blocks.
//!
//! This is done on the CPU for each picture, in 64 bits. Elements kept on the GPU would spare the upload, but they
//! would need 64-bit arithmetic in shaders, a second copy of the trace, and a GPU that can hold it.

use super::Scene;
use super::layout::{Block, Cushion, Sliver};
use crate::timeline::camera::Viewport;
use crate::timeline::model::Bounds;
use crate::timeline::paint::Paint;
use crate::timeline::settings::{CushionShape, Sampling};
use bytemuck::Zeroable;
use glam::{DVec2, UVec2, Vec2Swizzles, dvec2};
use std::ops::Range;

/// An edge this near a pixel border lies on it. At a low bias, rounding noise would otherwise show as a line.
const SNAP: f64 = 1e-9;
/// A cushion is gone at the first size, in pixels, and whole at the second.
const CUSHION_FADE: Range<f64> = 1.5..3.0;
/// Smaller blocks cannot hold a name.
const LABELLED: DVec2 = dvec2(20.0, 6.0);

#[derive(Default)]
pub(super) struct Segments {
    /// Within one pixel. Kept apart from longer slivers, so that neighbouring threads finish together.
    pub dots: Slivers,
    pub rows: Slivers,
    pub columns: Slivers,
    pub blocks: Vec<Block>,
    /// The positions of elements that may be large enough for a name.
    pub roomy: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Slivers {
    pub slivers: Vec<Sliver>,
    /// One for each sliver when clustered, and none otherwise.
    pub cushions: Vec<Cushion>,
}

/// Rows of a picture that are drawn together.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// Onto the band's own pixels.
    pub viewport: Viewport,
    pub size: UVec2,
    pub window: Bounds,
}

/// A segment on one axis, in pixels. `length` is exact even where the ends are too close to tell apart.
#[derive(Clone, Copy)]
struct Extent {
    from: f64,
    to: f64,
    length: f64,
}

/// The pixels that an extent touches, and how much of the first and the last.
#[derive(Clone, Copy)]
struct Cover {
    first: u32,
    count: u32,
    head: f32,
    tail: f32,
}

impl Extent {
    /// Just the pixels whose centres it holds.
    fn snapped(self) -> Self {
        let [from, to] = [self.from, self.to].map(|end| (end - 0.5 - SNAP).ceil());
        Self { from, to, length: to - from }
    }

    #[inline(always)]
    fn cover(self, pixels: u32) -> Option<Cover> {
        let limit = f64::from(pixels);
        let (from, to) = (if self.from > 0.0 { self.from } else { 0.0 }, if self.to < limit { self.to } else { limit });
        let is_dust = self.length < 4.0 * SNAP;
        if to - from < if is_dust { -SNAP } else { SNAP } {
            return None;
        }
        let (first, last) = (((from + SNAP) as u32).min(pixels - 1), (to - SNAP) as u32);
        if last <= first {
            let covered = if is_dust { self.length } else { to - from } as f32;
            return Some(Cover { first, count: 1, head: covered, tail: covered });
        }
        let (head, tail) = ((f64::from(first + 1) - from) as f32, (to - f64::from(last)) as f32);
        Some(Cover { first, count: last - first + 1, head, tail })
    }
}

impl Band {
    pub fn new(viewport: Viewport, size: UVec2) -> Self {
        let rect = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(size.x as f32, size.y as f32));
        Self { viewport, size, window: viewport.covering(rect.expand(0.01)) }
    }

    #[inline(always)]
    fn extents(&self, bounds: Bounds) -> [Extent; 2] {
        let Viewport { x, y } = &self.viewport;
        let ([left, right], [top, bottom]) = (x.stretch(bounds.start, bounds.end), y.stretch(bounds.low, bounds.high));
        [
            Extent { from: left, to: right, length: bounds.duration() as f64 * x.scale },
            Extent { from: top, to: bottom, length: bounds.height() as f64 * y.scale.abs() },
        ]
    }

    fn block(&self, [x, y]: [Extent; 2], cushion: Cushion, paint: Paint) -> Block {
        let [low, high] =
            [dvec2(x.from, y.from), dvec2(x.to, y.to)].map(|at| at.clamp(DVec2::ZERO, self.size.as_dvec2()));
        Block { low: low.as_vec2(), high: high.as_vec2(), cushion, paint, padding: 0 }
    }

    fn cushion(&self, scene: &Scene, outline: Bounds) -> Cushion {
        let [x, y] = self.extents(outline);
        let half = dvec2(x.length, y.length) / 2.0;
        let ramp =
            if scene.style.cushion == CushionShape::Plateau { half.min(DVec2::splat(scene.style.width)) } else { half };
        let per_pixel = ramp.max(DVec2::splat(0.5)).recip();
        let fade = (2.0 * half.min_element() - CUSHION_FADE.start) / (CUSHION_FADE.end - CUSHION_FADE.start);
        Cushion {
            rise: (-dvec2(x.from, y.from) * per_pixel).as_vec2(),
            fall: (dvec2(x.to, y.to) * per_pixel).as_vec2(),
            per_pixel: per_pixel.as_vec2(),
            strength: (scene.style.strength * fade.clamp(0.0, 1.0)) as f32,
            padding: 0.0,
        }
    }

    pub fn backdrops(&self, scene: &Scene) -> Vec<Block> {
        let shown = scene.trace.outline.backdrops.iter().filter(|bounds| bounds.drawn().overlaps(self.window));
        shown.map(|bounds| self.block(self.extents(bounds.drawn()), Cushion::zeroed(), Paint::HIDDEN)).collect()
    }
}

impl Segments {
    pub fn clear(&mut self) {
        for lines in [&mut self.dots, &mut self.rows, &mut self.columns] {
            lines.slivers.clear();
            lines.cushions.clear();
        }
        self.blocks.clear();
        self.roomy.clear();
    }

    /// `thinnest_block` is in pixels, and 1 for a true picture.
    pub fn add(&mut self, scene: &Scene, band: &Band, positions: Range<usize>, thinnest_block: f64) {
        let (elements, paints) =
            (&scene.trace.elements()[positions.clone()], &scene.coloring.paints[positions.clone()]);
        let (by_centre, cushions_slivers) = (scene.style.sampling == Sampling::Replace, scene.cushions_slivers());
        for ((element, &paint), position) in elements.iter().zip(paints).zip(positions) {
            let bounds = element.bounds.drawn();
            if !bounds.overlaps(band.window) || paint == Paint::HIDDEN {
                continue;
            }
            let [mut x, mut y] = band.extents(bounds);
            let is_thin = x.length < thinnest_block - SNAP || y.length < thinnest_block - SNAP;
            if by_centre {
                [x, y] = [x.snapped(), y.snapped()];
                if x.length * y.length == 0.0 {
                    continue;
                }
            }
            let (Some(across), Some(down)) = (x.cover(band.size.x), y.cover(band.size.y)) else { continue };
            let cushion =
                || band.cushion(scene, scene.clusters.as_ref().map_or(bounds, |clusters| clusters.outline(position)));
            if !is_thin {
                self.blocks.push(band.block([x, y], cushion(), paint));
                if x.length >= LABELLED.x && y.length >= LABELLED.y {
                    self.roomy.push(position as u32);
                }
            } else if down.count <= 2 {
                let slivers = if across.count == 1 { &mut self.dots } else { &mut self.rows };
                slivers.push(across, down, paint, cushions_slivers.then(cushion));
            } else {
                self.columns.push(down, across, paint, cushions_slivers.then(|| transposed(cushion())));
            }
        }
    }
}

impl Slivers {
    /// `lines` covers one or two.
    #[inline(always)]
    fn push(&mut self, along: Cover, lines: Cover, paint: Paint, cushion: Option<Cushion>) {
        for (line, inner) in (lines.first..lines.first + lines.count).zip([lines.head, lines.tail]) {
            let (head, tail) = (along.head * inner, along.tail * inner);
            self.slivers.push(Sliver {
                place: line << 16 | along.first,
                length: along.count,
                head,
                inner,
                tail,
                paint,
            });
            if let Some(cushion) = cushion {
                self.cushions.push(cushion);
            }
        }
    }
}

fn transposed(cushion: Cushion) -> Cushion {
    Cushion { rise: cushion.rise.yx(), fall: cushion.fall.yx(), per_pixel: cushion.per_pixel.yx(), ..cushion }
}
