//! Adds up one row along the time alone. Its thin elements look the same in every pixel row, so this is done once.

use super::cover::{Axis, PixelCoverage};
use super::shading::{Block, Shading};
use crate::error::Result;
use crate::trace::model::{Bounds, Field};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::render::plan::{Items, PlanEntry};
use crate::views::timeline::render::tile::Tile;
use crate::views::timeline::settings::Sampling;
use glam::Vec4;

/// A row that is at least a pixel tall, or a part of one.
pub(super) struct Line {
    /// Its offsets are the row's as it is placed.
    pub bounds: Bounds,
    /// For each column of the picture. Both are empty if the row has no thin element.
    pub boosted: Vec<Vec4>,
    pub coverage: Vec<f64>,
    /// Empty also if no element is muted.
    pub muted: Vec<Vec4>,
    pub blocks: Vec<Block>,
}

/// Its `entries` all lie in the row that is placed at the offsets of `bounds`.
pub(super) struct LineWork {
    pub bounds: Bounds,
    pub entries: Vec<PlanEntry>,
    pub cost: usize,
}

impl Line {
    pub fn new(scene: &Scene, shading: &Shading, picture: &Tile, work: &LineWork, snaps: bool) -> Result<Self> {
        let bounds = work.bounds;
        let width = picture.size.x as usize;
        let mut line = Self {
            bounds,
            boosted: vec![Vec4::ZERO; width],
            coverage: vec![0.0; width],
            muted: vec![Vec4::ZERO; if scene.coloring.highlights() { width } else { 0 }],
            blocks: Vec::new(),
        };
        let axis = Axis::new(picture.viewport.x, picture.size.x, scene.style.sampling == Sampling::Replace);
        let shortest_block = picture.least_block().x;
        for entry in &work.entries {
            if entry.items == Items::Elements {
                entry.for_each_run(scene, |chunk, first, paints| {
                    let starts = chunk.column(Field::START);
                    let durations = chunk.column(Field::DURATION);
                    for (slot, &paint) in (first..).zip(paints).filter(|&(_, &paint)| paint != Paint::HIDDEN) {
                        let start = starts.integer(slot);
                        let duration = durations.integer(slot).max(1);
                        if duration >= shortest_block {
                            let Bounds { start, end, .. } = chunk.element(chunk.first + slot).bounds.drawn();
                            line.blocks.push(Block { bounds: Bounds { start, end, ..bounds }, paint });
                        } else if let Some(cover) = axis.cover(start, start.wrapping_add(duration)) {
                            line.add_element(shading, cover, paint);
                        }
                    }
                })?;
            }
            entry.for_each_summary(scene, |bounds, sums| {
                let Some(cover) = axis.cover(bounds.start, bounds.end) else { return };
                let contribution = shading.of_summary(sums);
                for_each_pixel(if snaps { cover.snapped() } else { cover }, |column, fraction| {
                    line.boosted[column] += contribution.boosted * shading.boost(fraction);
                    line.coverage[column] += f64::from(contribution.coverage * fraction);
                    if let Some(muted) = line.muted.get_mut(column) {
                        *muted += contribution.muted * fraction;
                    }
                });
            })?;
        }
        if line.coverage.iter().all(|&coverage| coverage == 0.0) {
            (line.boosted, line.coverage, line.muted) = Default::default();
        }
        Ok(line)
    }

    #[inline(always)]
    fn add_element(&mut self, shading: &Shading, cover: PixelCoverage, paint: Paint) {
        let tint = shading.tint(paint, 1.0);
        for_each_pixel(cover, |column, fraction| {
            self.coverage[column] += f64::from(fraction);
            if paint.is_muted() {
                self.muted[column] += tint * fraction;
            } else {
                self.boosted[column] += tint * shading.boost(fraction);
            }
        });
    }
}

/// Something thin touches two pixels at most.
#[inline(always)]
fn for_each_pixel(cover: PixelCoverage, mut add: impl FnMut(usize, f32)) {
    add(cover.first, cover.head);
    if cover.last > cover.first {
        add(cover.last, cover.tail);
    }
}
