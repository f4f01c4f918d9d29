//! Cuts an interval to the pixels of one axis.

use crate::views::axis_range::Projection;
use crate::views::timeline::render::tile::{SNAP, next_centre};

/// The pixels that something touches on one axis. Those between the first and the last are covered wholly.
#[derive(Clone, Copy)]
pub(super) struct PixelCoverage {
    pub first: usize,
    pub last: usize,
    /// How much of the first pixel is covered.
    pub head: f32,
    /// How much of the last pixel is covered, if that is another.
    pub tail: f32,
}

/// One axis of a tile.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    projection: Projection,
    pixels: f64,
    /// Whether an element takes exactly the pixels whose centres it holds.
    by_centre: bool,
}

impl Axis {
    pub fn new(projection: Projection, pixels: u32, by_centre: bool) -> Self {
        Self { projection, pixels: pixels.into(), by_centre }
    }

    /// None if the coordinates `low..high` touch no pixel.
    #[inline(always)]
    pub fn cover(&self, low: i64, high: i64) -> Option<PixelCoverage> {
        let length = high.wrapping_sub(low) as f64 * self.projection.scale.abs();
        let from = self.projection.place(if self.projection.scale < 0.0 { high } else { low });
        let to = from + length;
        if self.by_centre || !(from >= 0.0 && to < self.pixels - 2.0 * SNAP) {
            return self.cover_near_edge(low, high, length);
        }
        // The length, and not the difference of the ends, keeps the size of the smallest elements.
        Some(Self::inside(from, to, length))
    }

    #[inline(always)]
    fn inside(from: f64, to: f64, length: f64) -> PixelCoverage {
        let first = floor(from + SNAP);
        let last = floor(to - SNAP);
        let head = if last > first { f64::from(first + 1) - from } else { length };
        let tail = to - f64::from(last);
        PixelCoverage { first: first as usize, last: last.max(first) as usize, head: head as f32, tail: tail as f32 }
    }

    #[cold]
    fn cover_near_edge(&self, low: i64, high: i64, length: f64) -> Option<PixelCoverage> {
        let mut ends = self.projection.stretch(low, high);
        if self.by_centre {
            ends = ends.map(next_centre);
        }
        let [from, to] = ends.map(|end| end.clamp(0.0, self.pixels));
        let is_dust = length < 4.0 * SNAP && !self.by_centre && ends[0] >= 0.0 && ends[0] < self.pixels - 2.0 * SNAP;
        (is_dust || to - from > 2.0 * SNAP).then(|| Self::inside(from, to, if is_dust { length } else { to - from }))
    }
}

/// Of a place that is not far from a tile. It is one addition, where a cast would check its range first.
#[inline(always)]
fn floor(place: f64) -> i32 {
    const FRACTION_BITS: u32 = 32;
    // The sum's last bits are the place in fixed point. Its rounding is far finer than `SNAP`.
    let fixed = (place + f64::from(3u32 << (51 - FRACTION_BITS))).to_bits();
    ((fixed >> FRACTION_BITS) as i32 & 0xf_ffff) - (1 << (51 - FRACTION_BITS))
}

impl PixelCoverage {
    /// All of something that is shorter than a pixel, in the pixel that has more of it.
    #[inline]
    pub fn snapped(self) -> Self {
        let is_split = self.last > self.first;
        let pixel = if is_split && self.tail > self.head { self.last } else { self.first };
        Self { first: pixel, last: pixel, head: self.head + if is_split { self.tail } else { 0.0 }, tail: 0.0 }
    }

    /// The share of `pixel`, which it must touch, that is covered.
    #[inline]
    pub fn fraction(&self, pixel: usize) -> f32 {
        match pixel {
            _ if pixel == self.first => self.head,
            _ if pixel == self.last => self.tail,
            _ => 1.0,
        }
    }
}
