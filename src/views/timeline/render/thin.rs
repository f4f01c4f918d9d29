//! Cuts the thin elements of one leaf to pixels.
//!
//! A picture spends much of its time here. The loops go over arrays and do not branch, so the compiler vectorises them.

use super::Scene;
use super::band::{Band, ROUNDER, SNAP, next_centre};
use crate::trace::model::CHUNK;
use crate::views::axis_range::Projection;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::Sampling;
use bytemuck::Zeroable;
use std::ops::Range;

pub(super) const LEAF: usize = 256;

/// The first `count` of each array are in use.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Thin {
    pub count: usize,
    pub positions: [u32; LEAF],
    pub paints: [Paint; LEAF],
    pub x: Covers,
    pub y: Covers,
}

/// The pixels that each element touches on one axis.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Covers {
    /// In stored units, within the band's window and from its start.
    offset: [f64; LEAF],
    length: [f64; LEAF],
    pub first: [u32; LEAF],
    pub last: [u32; LEAF],
    /// How much of the first pixel is covered. It is 0 for an element that turns out to miss every pixel.
    pub head: [f32; LEAF],
    pub tail: [f32; LEAF],
}

impl Thin {
    /// Takes the elements of the first of `leaves` that are under `thinnest_block` pixels wide or high, and calls `block`
    /// with the positions of the rest.
    pub fn take(
        &mut self,
        scene: &Scene,
        band: &Band,
        leaf: Range<usize>,
        thinnest_block: f64,
        mut block: impl FnMut(super::layout::Block),
    ) {
        self.count = 0;
        let Ok(chunk) = scene.trace.chunk(leaf.start / CHUNK) else { return };
        let mut paints = [Paint::HIDDEN; LEAF];
        scene.coloring.paint_slots(&chunk, leaf.start % CHUNK, &mut paints[..leaf.len()]);
        let read = chunk.reader();
        let (least, window) =
            (((thinnest_block - SNAP).max(0.0) / band.pixels_per_unit()).ceil().as_i64vec2(), band.window);
        let mut count = 0;
        for (paint, position) in paints.into_iter().zip(leaf) {
            let Some(bounds) = scene.layout.place(read(position % CHUNK).bounds.drawn()) else { continue };
            let inside = bounds.intersection(window);
            if inside.start >= inside.end || inside.low >= inside.high || paint == Paint::HIDDEN {
                continue;
            }
            // One test for both sides: that of either alone cannot be predicted.
            if (bounds.duration() - least.x) | (bounds.height() - least.y) >= 0 {
                block(band.block(scene, position, bounds, paint));
                continue;
            }
            let at = count % LEAF;
            (self.positions[at], self.paints[at]) = (position as u32, paint);
            (self.x.offset[at], self.x.length[at]) = ((inside.start - window.start) as f64, inside.duration() as f64);
            (self.y.offset[at], self.y.length[at]) = ((inside.low - window.low) as f64, inside.height() as f64);
            count += 1;
        }
        self.count = count;
        let (by_centre, end) = (scene.style.sampling == Sampling::Replace, band.corner + band.size);
        self.x.cut(count, &band.viewport.x, window.start, band.corner.x..end.x, by_centre);
        self.y.cut(count, &band.viewport.y, window.low, band.corner.y..end.y, by_centre);
    }
}

impl Covers {
    fn cut(&mut self, count: usize, projection: &Projection, origin: i64, pixels: Range<u32>, by_centre: bool) {
        let (base, scale) = (projection.place(origin), projection.scale);
        let (lowest, highest) = (f64::from(pixels.start), f64::from(pixels.end));
        for at in 0..count.min(LEAF) {
            let mut length = self.length[at] * scale.abs();
            let mut from = base + self.offset[at] * scale + self.length[at] * min(scale, 0.0);
            if by_centre {
                (from, length) = (next_centre(from), next_centre(from + length) - next_centre(from));
            }
            let (from, to) = (max(from, lowest), min(from + length, highest));
            // Dust keeps its length, which its ends are too coarse to tell.
            let (whole, least) = if length < 4.0 * SNAP { (length, -SNAP) } else { (to - from, SNAP) };
            let whole = if to - from < least { 0.0 } else { whole };
            let first = min(from + (SNAP - 0.5), highest - 1.0) + ROUNDER;
            let last = max(to - (SNAP + 0.5) + ROUNDER, first);
            (self.first[at], self.last[at]) = (first.to_bits() as u32, last.to_bits() as u32);
            self.head[at] = if last > first { first - (ROUNDER - 1.0) - from } else { whole } as f32;
            self.tail[at] = if last > first { to - (last - ROUNDER) } else { whole } as f32;
        }
    }

    /// How many pixels follow the first.
    #[inline]
    pub fn reach(&self, at: usize) -> u32 {
        self.last[at] - self.first[at]
    }
}

/// One instruction, where `f64::min` takes several to look after NaN.
#[inline]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
