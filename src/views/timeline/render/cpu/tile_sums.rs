//! The sums of each pixel of one tile, and the ways in which things are added to them.

use super::cover::{Axis, PixelCoverage};
use super::line::Line;
use super::shading::{Block, Cushion, Shading, encode};
use super::specks::Specks;
use crate::error::Result;
use crate::trace::model::{Bounds, Chunk};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::render::plan::{Items, PlanEntry, RUN};
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::settings::Sampling;
use glam::{I64Vec2, Vec4};
use std::ops::Range;

/// A run of more pixels than this is added as two differences, which cost a pass over the whole tile in the end.
const LONGEST_DIRECT_RUN: usize = 12;

/// So many pixels of a row are compared with those above them, and copied if their sums are the same.
const STRETCH: usize = 32;

/// One core's memory. Between two tiles, all its sums are zero.
#[derive(Default)]
pub(super) struct TileMemory {
    tints: Vec<Vec4>,
    /// In `f32`, a million specks in one pixel would lose so much that the background showed through.
    coverage: Vec<f64>,
    /// Along the rows, and along the columns.
    differences: [Differences; 2],
    /// How much of each pixel has a backdrop.
    backdrops: Vec<f32>,
    /// For each column of a block, its covered fraction and its cushion's depth.
    columns: Vec<[f32; 2]>,
    specks: Option<Box<Specks>>,
    pixels: Vec<[u8; 4]>,
}

/// How the tints and the coverage change from one pixel to the next. A long run is two entries, which must cancel, so
/// they are `f64`.
#[derive(Default)]
struct Differences {
    changes: Vec<[f64; 5]>,
    is_used: bool,
}

/// Some indices into a run.
struct RunIndices {
    indices: [u8; RUN],
    count: usize,
}

impl RunIndices {
    const NONE: Self = Self { indices: [0; RUN], count: 0 };

    #[inline]
    fn push_if(&mut self, is_chosen: bool, index: usize) {
        const { assert!(RUN <= 1 << u8::BITS) };
        self.indices[self.count % RUN] = index as u8;
        self.count += usize::from(is_chosen);
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.indices[..self.count].iter().map(|&index| usize::from(index))
    }
}

pub(super) struct TileSums<'a> {
    scene: &'a Scene,
    shading: &'a Shading,
    tile: &'a Tile,
    x: Axis,
    y: Axis,
    width: usize,
    least_block: I64Vec2,
    memory: &'a mut TileMemory,
}

impl<'a> TileSums<'a> {
    pub fn new(scene: &'a Scene, shading: &'a Shading, tile: &'a Tile, memory: &'a mut TileMemory) -> Self {
        let by_centre = scene.style.sampling == Sampling::Replace;
        let pixels = tile.size.element_product() as usize;
        memory.tints.resize(pixels, Vec4::ZERO);
        memory.coverage.resize(pixels, 0.0);
        let x = Axis::new(tile.viewport.x, tile.size.x, by_centre);
        let y = Axis::new(tile.viewport.y, tile.size.y, by_centre);
        Self { scene, shading, tile, x, y, width: tile.size.x as usize, least_block: tile.least_block(), memory }
    }

    #[inline(always)]
    fn covers(&self, placed: Bounds) -> Option<[PixelCoverage; 2]> {
        if !placed.overlaps(self.tile.window) {
            return None;
        }
        Some([self.x.cover(placed.start, placed.end)?, self.y.cover(placed.low, placed.high)?])
    }

    /// With `snaps`, a summary goes wholly to one pixel.
    pub fn add_entry(&mut self, entry: &PlanEntry, snaps: bool) -> Result<()> {
        let Self { scene, shading, .. } = *self;
        if entry.items == Items::Elements {
            let mut specks = self.memory.specks.take().unwrap_or_else(bytemuck::zeroed_box);
            let added =
                entry.for_each_run(scene, |chunk, first, paints| self.add_run(&mut specks, chunk, first, paints));
            self.memory.specks = Some(specks);
            return added;
        }
        entry.for_each_summary(scene, |bounds, sums| {
            let Some([x, y]) = scene.layout.place(bounds).and_then(|placed| self.covers(placed)) else { return };
            let covers =
                [if snaps { x.snapped() } else { x }, if snaps && bounds.height() > 1 { y.snapped() } else { y }];
            let whole = shading.of_summary(sums);
            self.add_thin(covers, |fraction| {
                (whole.boosted * shading.boost(fraction) + whole.muted * fraction, whole.coverage * fraction)
            });
        })
    }

    /// Adds the elements that have these `paints`, from the slot `first` on.
    fn add_run(&mut self, specks: &mut Specks, chunk: &Chunk, first: usize, paints: &[Paint]) {
        let Self { scene, shading, .. } = *self;
        let weight = |paint: Paint, fraction| if paint.is_muted() { fraction } else { shading.boost(fraction) };
        specks.find(self.tile, &scene.layout, chunk, first, paints.len());
        // Going over two lists is quicker than a branch that cannot be predicted.
        let mut small = RunIndices::NONE;
        let mut others = RunIndices::NONE;
        let is_by_centre = scene.style.sampling == Sampling::Replace;
        for (index, (&paint, &class)) in paints.iter().zip(&specks.classes).enumerate() {
            let is_shown = paint != Paint::HIDDEN;
            small.push_if(is_shown & (class == Specks::SPECK) & !is_by_centre, index);
            others.push_if(is_shown & ((class == Specks::OTHER) | ((class == Specks::SPECK) & is_by_centre)), index);
        }

        let TileMemory { tints, coverage, .. } = self.memory;
        for index in small.iter() {
            let tint = shading.tint(paints[index], 1.0);
            let pixel = specks.pixels[index] as usize;
            let pair = tints[pixel..pixel + 2].iter_mut().zip(&mut coverage[pixel..pixel + 2]);
            for ((tints, coverage), fraction) in pair.zip([specks.heads[index], specks.tails[index]]) {
                *tints += tint * weight(paints[index], fraction);
                *coverage += f64::from(fraction);
            }
        }

        let element = chunk.reader();
        for index in others.iter() {
            let paint = paints[index];
            let Some(bounds) = scene.layout.place(element(first + index).bounds.drawn()) else { continue };
            // One test for both sides: that of either alone cannot be predicted.
            if (bounds.duration() - self.least_block.x) | (bounds.height() - self.least_block.y) >= 0 {
                self.add_block(&Block { bounds, paint });
            } else if let Some(covers) = self.covers(bounds) {
                let tint = shading.tint(paint, 1.0);
                self.add_thin(covers, |fraction| (tint * weight(paint, fraction), fraction));
            }
        }
    }

    /// `share` gives the tints and the coverage that are added to a pixel of which a fraction is covered.
    #[inline(always)]
    fn add_thin(&mut self, [x, y]: [PixelCoverage; 2], share: impl Fn(f32) -> (Vec4, f32)) {
        let corner = y.first * self.width + x.first;
        if y.last - y.first <= 1 {
            self.add_sliver(corner, 0, x, |fraction| share(fraction * y.head));
            if y.last > y.first {
                self.add_sliver(corner + self.width, 0, x, |fraction| share(fraction * y.tail));
            }
        } else {
            self.add_sliver(corner, 1, y, |fraction| share(fraction * x.head));
            if x.last > x.first {
                self.add_sliver(corner + 1, 1, y, |fraction| share(fraction * x.tail));
            }
        }
    }

    /// Adds the part of something thin that lies in one row (`axis` 0) or one column (`axis` 1), from pixel `first` on.
    #[inline(always)]
    fn add_sliver(&mut self, first: usize, axis: usize, along: PixelCoverage, share: impl Fn(f32) -> (Vec4, f32)) {
        self.add(first, share(along.head));
        let steps = along.last - along.first;
        if steps == 0 {
            return;
        }
        let stride = [1, self.width][axis];
        self.add(first + steps * stride, share(along.tail));
        if steps > LONGEST_DIRECT_RUN {
            self.add_long_run([first + stride, first + steps * stride], axis, share(1.0));
        } else if steps > 1 {
            let inner = share(1.0);
            (1..steps).for_each(|step| self.add(first + step * stride, inner));
        }
    }

    #[inline(always)]
    fn add(&mut self, pixel: usize, (tints, coverage): (Vec4, f32)) {
        self.memory.tints[pixel] += tints;
        self.memory.coverage[pixel] += f64::from(coverage);
    }

    fn add_long_run(&mut self, [first, end]: [usize; 2], axis: usize, (tints, coverage): (Vec4, f32)) {
        let Differences { changes, is_used } = &mut self.memory.differences[axis];
        if !std::mem::replace(is_used, true) {
            changes.resize(self.memory.tints.len(), [0.0; 5]);
        }
        for (word, amount) in [tints.x, tints.y, tints.z, tints.w, coverage].into_iter().enumerate() {
            changes[first][word] += f64::from(amount);
            changes[end][word] -= f64::from(amount);
        }
    }

    pub fn add_line(&mut self, line: &Line) {
        let Some(y) = self.y.cover(line.bounds.low, line.bounds.high) else { return };
        let columns = self.tile.corner.x as usize..self.tile.corner.x as usize + self.width;
        if let Some((boosted, coverage)) = line.boosted.get(columns.clone()).zip(line.coverage.get(columns.clone())) {
            for row in y.first..=y.last {
                let fraction = y.fraction(row);
                let boost = self.shading.boost(fraction);
                let tints = &mut self.memory.tints[row * self.width..][..self.width];
                tints.iter_mut().zip(boosted).for_each(|(sum, &tint)| *sum += tint * boost);
                let muted = line.muted.get(columns.clone()).unwrap_or_default();
                tints.iter_mut().zip(muted).for_each(|(sum, &tint)| *sum += tint * fraction);
                let sums = self.memory.coverage[row * self.width..].iter_mut();
                sums.zip(coverage).for_each(|(sum, &coverage)| *sum += coverage * f64::from(fraction));
            }
        }
        line.blocks.iter().for_each(|block| self.add_block(block));
    }

    fn add_block(&mut self, block: &Block) {
        let Some([x, y]) = self.covers(block.bounds) else { return };
        let cushion = Cushion::new(self.tile, &self.scene.style, block.bounds);
        let lit = self.shading.tint(block.paint, 1.0);
        let darkening = self.shading.tint(block.paint, 1.0 - cushion.strength) - lit;
        let TileMemory { tints, coverage, columns, .. } = self.memory;
        columns.clear();
        columns.extend((x.first..x.last + 1).map(|column| [x.fraction(column), cushion.slopes[0].depth(column)]));
        for row in y.first..y.last + 1 {
            let row_fraction = y.fraction(row);
            let row_depth = cushion.slopes[1].depth(row);
            let pixels = row * self.width + x.first..row * self.width + x.last + 1;
            let sums = tints[pixels.clone()].iter_mut().zip(&mut coverage[pixels]);
            for ((tints, coverage), &[column_fraction, column_depth]) in sums.zip(&*columns) {
                let fraction = column_fraction * row_fraction;
                *tints += (lit + darkening * cushion.depth(column_depth, row_depth)) * fraction;
                *coverage += f64::from(fraction);
            }
        }
    }

    /// The finished pixels, row by row. It leaves all sums zero.
    pub fn resolve(mut self) -> &'a [[u8; 4]] {
        self.add_differences();
        self.cover_backdrops();
        let Self { shading, width, .. } = self;
        let TileMemory { tints, coverage, backdrops, pixels, .. } = self.memory;
        pixels.resize(tints.len(), [0; 4]);
        for row_start in (0..tints.len()).step_by(width) {
            for start in (row_start..row_start + width).step_by(STRETCH) {
                let stretch = start..(start + STRETCH).min(row_start + width);
                let above = start.checked_sub(width).map(|above| above..above + stretch.len());
                let is_same = |above: &Range<usize>| {
                    is_repeated(tints, above, &stretch)
                        && is_repeated(coverage, above, &stretch)
                        && (backdrops.is_empty() || is_repeated(backdrops, above, &stretch))
                };
                if let Some(above) = above.filter(is_same) {
                    pixels.copy_within(above, start);
                    continue;
                }
                let mut lights = [Vec4::ZERO; STRETCH];
                let sums = tints[stretch.clone()].iter().zip(&coverage[stretch.clone()]);
                for (index, (light, (&tints, &coverage))) in lights.iter_mut().zip(sums).enumerate() {
                    let background = backdrops
                        .get(start + index)
                        .map_or(shading.background, |share| shading.background.lerp(shading.backdrop, share.min(1.0)));
                    *light = shading.light(tints, coverage as f32, background);
                }
                pixels[stretch].iter_mut().zip(&lights).for_each(|(pixel, &light)| *pixel = encode(light));
            }
        }
        tints.fill(Vec4::ZERO);
        coverage.fill(0.0);
        pixels
    }

    fn add_differences(&mut self) {
        let TileMemory { tints, coverage, differences, .. } = self.memory;
        for (axis, Differences { changes, is_used }) in differences.iter_mut().enumerate() {
            if !std::mem::take(is_used) {
                continue;
            }
            // One running sum goes along a row, and one for each column goes down.
            let mut running = vec![[0.0; 5]; [1, self.width][axis]];
            let rows =
                changes.chunks_mut(self.width).zip(tints.chunks_mut(self.width)).zip(coverage.chunks_mut(self.width));
            for ((changes, tints), coverage) in rows {
                if axis == 0 {
                    running[0] = [0.0; 5];
                }
                for (column, ((change, tints), coverage)) in changes.iter_mut().zip(tints).zip(coverage).enumerate() {
                    let sum = &mut running[column * axis];
                    sum.iter_mut().zip(std::mem::take(change)).for_each(|(sum, change)| *sum += change);
                    *tints += Vec4::from_array(std::array::from_fn(|word| sum[word] as f32));
                    *coverage += sum[4];
                }
            }
        }
    }

    fn cover_backdrops(&mut self) {
        self.memory.backdrops.clear();
        let x = Axis::new(self.tile.viewport.x, self.tile.size.x, false);
        let y = Axis::new(self.tile.viewport.y, self.tile.size.y, false);
        for bounds in self.tile.backdrops(self.scene) {
            let Some((x, y)) = x.cover(bounds.start, bounds.end).zip(y.cover(bounds.low, bounds.high)) else {
                continue;
            };
            self.memory.backdrops.resize(self.memory.tints.len(), 0.0);
            for row in y.first..=y.last {
                for column in x.first..=x.last {
                    self.memory.backdrops[row * self.width + column] += x.fraction(column) * y.fraction(row);
                }
            }
        }
    }
}

fn is_repeated<T: bytemuck::Pod>(values: &[T], first: &Range<usize>, second: &Range<usize>) -> bool {
    bytemuck::cast_slice::<T, u8>(&values[first.clone()]) == bytemuck::cast_slice::<T, u8>(&values[second.clone()])
}
