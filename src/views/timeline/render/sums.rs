//! Pre-aggregation: adds up thin elements for each pixel, so that the GPU gets one texel for a crowd of them.

use super::band::Band;
use super::thin::{LEAF, Thin};
use super::tint::{Tinting, Weights};

use crate::views::timeline::paint::Paint;
use glam::UVec2;

/// A pixel's sums, as summed.wgsl reads them.
pub(super) type Texel = [u32; 2];

/// Three planes with a cell for each pixel of a stripe. A cell holds the coverage, the weight and the weighted tints.
/// In `f32`, a million specks in one pixel would stall its sums.
#[derive(Default)]
pub(super) struct Sums {
    /// What the corners of elements add. Most thin elements are nothing else.
    corners: Plane,
    /// What lies between the corners, as differences from the cell before.
    rows: Plane,
    /// The same, from the cell above.
    columns: Plane,
    texels: Vec<Texel>,
}

#[derive(Default)]
struct Plane {
    words: Vec<f64>,
    /// Otherwise all words are zero.
    is_used: bool,
}

/// Some of a leaf's elements. Going over such a list is quicker than a branch that cannot be predicted.
struct Chosen {
    elements: [u8; LEAF],
    count: usize,
}

impl Sums {
    pub fn add(&mut self, stripe: &Band, thin: &Thin, tinting: &Tinting, weights: &Weights) {
        let weighed = |paint: Paint, fraction: f32| (f64::from(fraction), f64::from(weights.of(paint, fraction)));
        match tinting {
            Tinting::PlainNumbers(_) => self.add_shares(stripe, thin, |paint, fraction| {
                let (coverage, weight) = weighed(paint, fraction);
                [coverage, weight, weight * paint.payload()]
            }),
            Tinting::Numbers(_) => self.add_shares(stripe, thin, |paint, fraction| {
                let (coverage, weight) = weighed(paint, fraction);
                let valued = if paint.is_neutral() { 0.0 } else { weight };
                [coverage, weight, valued * paint.payload(), weight - valued]
            }),
            Tinting::Colors(colors) => self.add_shares(stripe, thin, |paint, fraction| {
                let (coverage, weight) = weighed(paint, fraction);
                let [r, g, b] = colors.of(paint).map(|light| weight * f64::from(light));
                [coverage, weight, r, g, b]
            }),
        }
    }

    /// Row by row. It leaves the planes empty.
    pub fn drain(&mut self, size: UVec2, tinting: &Tinting) -> &[Texel] {
        match tinting {
            Tinting::PlainNumbers(numbers) => self.drain_cells(size, |[_, weight, sum]| numbers.mean(weight, sum, 0.0)),
            Tinting::Numbers(numbers) => {
                self.drain_cells(size, |[_, weight, sum, neutral]| numbers.mean(weight, sum, neutral))
            }
            Tinting::Colors(colors) => self.drain_cells(size, |[_, weight, r, g, b]| colors.mean(weight, [r, g, b])),
        }
        &self.texels
    }

    /// After a stripe that was given up.
    pub fn clear(&mut self) {
        for plane in [&mut self.corners, &mut self.rows, &mut self.columns] {
            if std::mem::take(&mut plane.is_used) {
                plane.words.fill(0.0);
            }
        }
    }

    /// `share` is what an element adds to the cell of a pixel, given how much of it the element covers.
    #[inline(never)]
    fn add_shares<const WORDS: usize>(
        &mut self,
        stripe: &Band,
        thin: &Thin,
        share: impl Fn(Paint, f32) -> [f64; WORDS],
    ) {
        let Thin { x, y, paints, .. } = thin;
        let (width, pixels) = (stripe.size.x, stripe.size.element_product() as usize);
        let before = stripe.corner.y * width + stripe.corner.x;
        let cell = |column: u32, row: u32| (row * width + column - before) as usize;
        let (mut wide, mut tall, mut long) = (Chosen::NONE, Chosen::NONE, Chosen::NONE);

        let corners = self.corners.cells::<WORDS>(pixels);
        for at in 0..thin.count.min(LEAF) {
            add(&mut corners[cell(x.first[at], y.first[at])], share(paints[at], x.head[at] * y.head[at]));
            wide.push_if(x.reach(at) > 0, at);
            tall.push_if(y.reach(at) > 0, at);
        }
        for at in wide.iter() {
            add(&mut corners[cell(x.last[at], y.first[at])], share(paints[at], x.tail[at] * y.head[at]));
            long.push_if(x.reach(at) > 1, at);
        }
        let mut along_row = |at: usize, row: u32, fraction: f32| {
            let ends = [cell(x.first[at] + 1, row), cell(x.last[at], row)];
            add_run(self.rows.cells(pixels), ends, share(paints[at], fraction));
        };
        let mut along_column = |at: usize, column: u32, fraction: f32| {
            let ends = [cell(column, y.first[at] + 1), cell(column, y.last[at])];
            add_run(self.columns.cells(pixels), ends, share(paints[at], fraction));
        };
        long.iter().for_each(|at| along_row(at, y.first[at], y.head[at]));
        // A thin element has a run along one axis at most.
        for at in tall.iter() {
            add(&mut corners[cell(x.first[at], y.last[at])], share(paints[at], x.head[at] * y.tail[at]));
            if y.reach(at) > 1 {
                along_column(at, x.first[at], x.head[at]);
            }
            if x.reach(at) > 0 {
                add(&mut corners[cell(x.last[at], y.last[at])], share(paints[at], x.tail[at] * y.tail[at]));
                if x.reach(at) > 1 {
                    along_row(at, y.last[at], y.tail[at]);
                } else if y.reach(at) > 1 {
                    along_column(at, x.last[at], x.tail[at]);
                }
            }
        }
    }

    fn drain_cells<const WORDS: usize>(&mut self, size: UVec2, mean: impl Fn([f64; WORDS]) -> u32) {
        let (width, pixels) = (size.x as usize, size.element_product() as usize);
        let take = |cell: &mut [f64; WORDS]| std::mem::replace(cell, [0.0; WORDS]);
        let (mut rows, mut columns) = (self.rows.drained(pixels, width), self.columns.drained(pixels, width));
        let mut down_columns = vec![[0.0; WORDS]; width];
        self.texels.clear();
        for line in self.corners.drained::<WORDS>(pixels, width) {
            let mut along_row = [0.0; WORDS];
            for (cell, change) in line.iter_mut().zip(rows.next().unwrap_or_default()) {
                add(&mut along_row, take(change));
                add(cell, along_row);
            }
            for ((cell, change), down) in line.iter_mut().zip(columns.next().unwrap_or_default()).zip(&mut down_columns)
            {
                add(down, take(change));
                add(cell, *down);
            }
            self.texels.extend(line.iter_mut().map(take).map(|cell| [mean(cell), amounts(cell[0], cell[1])]));
        }
        self.texels.resize(pixels, [0; 2]);
    }
}

impl Plane {
    #[inline]
    fn cells<const WORDS: usize>(&mut self, pixels: usize) -> &mut [[f64; WORDS]] {
        if !std::mem::replace(&mut self.is_used, true) && self.words.len() < pixels * WORDS {
            self.words = vec![0.0; pixels * WORDS];
        }
        self.words.as_chunks_mut().0
    }

    /// Its lines, which the caller must zero. An unused plane has none.
    fn drained<const WORDS: usize>(
        &mut self,
        pixels: usize,
        width: usize,
    ) -> impl Iterator<Item = &mut [[f64; WORDS]]> {
        let pixels = if std::mem::take(&mut self.is_used) { pixels } else { 0 };
        self.words.as_chunks_mut().0[..pixels].chunks_exact_mut(width)
    }
}

impl Chosen {
    const NONE: Self = Self { elements: [0; LEAF], count: 0 };

    #[inline]
    fn push_if(&mut self, is_chosen: bool, at: usize) {
        const { assert!(LEAF <= 1 << u8::BITS) };
        self.elements[self.count % LEAF] = at as u8;
        self.count += usize::from(is_chosen);
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.elements[..self.count].iter().map(|&at| usize::from(at))
    }
}

#[inline]
fn add<const WORDS: usize>(cell: &mut [f64; WORDS], share: [f64; WORDS]) {
    cell.iter_mut().zip(share).for_each(|(sum, share)| *sum += share);
}

#[inline]
fn add_run<const WORDS: usize>(changes: &mut [[f64; WORDS]], [first, end]: [usize; 2], share: [f64; WORDS]) {
    add(&mut changes[first], share);
    add(&mut changes[end], share.map(|word| -word));
}

/// The weight's exponent and first eight bits, then the coverage in 16 bits.
#[inline]
fn amounts(coverage: f64, weight: f64) -> u32 {
    let weight = ((weight as f32).max(0.0).to_bits() + (1 << 14)) >> 15;
    weight << 16 | u32::from((coverage * f64::from(u16::MAX) + 0.5) as u16)
}
