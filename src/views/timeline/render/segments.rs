//! What one core prepares for the GPU in one step: slivers for the compute pass, and blocks for the quads.

use super::Scene;
use super::band::Band;
use super::layout::{Block, Cushion, Sliver};
use super::thin::{Covers, Thin};
use crate::views::timeline::paint::Paint;
use bytemuck::Zeroable;
use glam::Vec2Swizzles;

#[derive(Default)]
pub(super) struct Segments {
    /// Within one pixel. Kept apart from longer slivers, so that neighbouring threads finish together.
    pub dots: Slivers,
    pub rows: Slivers,
    pub columns: Slivers,
    pub blocks: Vec<Block>,
}

#[derive(Default)]
pub(super) struct Slivers {
    pub slivers: Vec<Sliver>,
    /// One for each sliver when clustered, and none otherwise.
    pub cushions: Vec<Cushion>,
}

impl Segments {
    pub fn clear(&mut self) {
        for lines in [&mut self.dots, &mut self.rows, &mut self.columns] {
            lines.slivers.clear();
            lines.cushions.clear();
        }
        self.blocks.clear();
    }

    pub fn add_slivers(&mut self, scene: &Scene, band: &Band, thin: &Thin) {
        let (Thin { x, y, .. }, cushioned) = (thin, scene.cushions_slivers());
        for at in (0..thin.count).filter(|&at| x.head[at] > 0.0 && y.head[at] > 0.0) {
            let cushion = cushioned
                .then(|| band.cushion(scene, thin.positions[at] as usize, crate::trace::model::Bounds::zeroed()));
            if y.reach(at) <= 1 {
                let slivers = if x.reach(at) == 0 { &mut self.dots } else { &mut self.rows };
                slivers.push([x, y], at, thin.paints[at], cushion);
            } else {
                self.columns.push([y, x], at, thin.paints[at], cushion.map(transposed));
            }
        }
    }
}

impl Slivers {
    /// The element touches one or two `lines`.
    #[inline(always)]
    fn push(&mut self, [along, lines]: [&Covers; 2], at: usize, paint: Paint, cushion: Option<Cushion>) {
        for (line, inner) in (lines.first[at]..lines.last[at] + 1).zip([lines.head[at], lines.tail[at]]) {
            let (place, length) = (line << 16 | along.first[at], along.reach(at) + 1);
            let (head, tail) = (along.head[at] * inner, along.tail[at] * inner);
            self.slivers.push(Sliver { place, length, head, inner, tail, paint });
            self.cushions.extend(cushion);
        }
    }
}

fn transposed(cushion: Cushion) -> Cushion {
    Cushion { rise: cushion.rise.yx(), fall: cushion.fall.yx(), per_pixel: cushion.per_pixel.yx(), ..cushion }
}
