//! Decides what a picture draws: every cell in sight for the full picture, and no more than a budget for a draft.

use super::geometry::{CellParts, PAGE, Part};
use super::{Bounds, SceneView};
use glam::{Vec2, Vec3Swizzles};
use std::ops::Range;

/// In heights of the picture. In a draft, a cell that looks larger is worth drawing in full.
const LARGE_CELL: f32 = 0.09;
const MOST_CURVE_PIECES: u32 = 32;
/// Curves are cut less finely where all their pieces would be more than this.
const MOST_PIECES_IN_ALL: usize = 400_000;
/// In pixels. Mirrors `SMALLEST_SHAPE` in solids.wgsl.
const SMALLEST_SHAPE: f32 = 2.0;

/// A way to draw records, which has a pipeline of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Solids { translucent: bool, only_spheres: bool },
    Strokes { curved: bool, hairlines: bool },
}

/// Records that lie in one page.
#[derive(Debug, Clone)]
pub(super) struct Draw {
    pub pass: Pass,
    pub records: Range<u32>,
}

pub(super) struct Plan {
    parts: Vec<Part>,
    pub curve_pieces: u32,
    only_spheres: bool,
    hairlines: bool,
    pub is_exact: bool,
}

fn primitives<'a>(parts: impl IntoIterator<Item = &'a Part>, curve_pieces: u32) -> usize {
    let of_part = |part: &Part| part.solids.len() + part.straight.len() + part.curved.len() * curve_pieces as usize;
    parts.into_iter().map(of_part).sum()
}

/// The least and the greatest corner of the pixels that `bounds` may touch. None if it reaches behind the eye.
pub(super) fn extent(view: &SceneView, bounds: Bounds) -> Option<(Vec2, Vec2)> {
    /// In points, for arrowheads and halos.
    const MARGIN: f32 = 12.0;
    let mut seen = Bounds::EMPTY;
    for corner in bounds.corners() {
        seen.include(view.camera.project(corner)?.at.extend(0.0));
    }
    let margin = MARGIN * view.pixels_per_point;
    Some((seen.min.xy() - margin, seen.max.xy() + margin))
}

fn is_in_sight(view: &SceneView, cell: &CellParts) -> bool {
    let piece_start = view.raster.offset.as_vec2();
    let piece_end = piece_start + view.raster.size.as_vec2();
    match extent(view, cell.bounds) {
        Some((low, high)) => low.cmplt(piece_end).all() && high.cmpgt(piece_start).all(),
        None => cell.bounds.corners().into_iter().any(|corner| view.camera.project(corner).is_some()),
    }
}

impl Plan {
    /// Only `parts` depend on the piece being drawn, so that the tiles of a poster agree.
    fn of(view: &SceneView, parts: Vec<Part>) -> Self {
        let geometry = view.geometry;
        let camera = &view.camera;
        let curves: usize = geometry.cells.iter().map(|cell| cell.full.curved.len()).sum();
        let for_smoothness = (2.0 * (geometry.statistics.highest_lift * camera.scale).sqrt()) as u32 + 2;
        let affordable = (MOST_PIECES_IN_ALL / curves.max(1)).max(4) as u32;
        let magnification = 1.0 / (1.0 - camera.depth_range(geometry.bounds).1 * camera.convergence);
        let is_faint_and_thin = view.link_opacity() < 0.25 && view.link_width() * magnification < 0.7;
        Self {
            parts,
            curve_pieces: for_smoothness.min(affordable).min(MOST_CURVE_PIECES),
            only_spheres: geometry.statistics.largest_shape * camera.scale * magnification < SMALLEST_SHAPE,
            // Lines cannot be cut off near the eye, so none may come near it.
            hairlines: is_faint_and_thin && magnification < 4.0 && !view.materials.has_bold_strokes,
            is_exact: true,
        }
    }

    pub fn full(view: &SceneView) -> Self {
        let cells = view.geometry.cells.iter().filter(|cell| is_in_sight(view, cell));
        Self::of(view, cells.map(|cell| cell.full.clone()).collect())
    }

    /// The whole scene if that takes no more than `budget` primitives, with rougher curves and shapes if that helps.
    /// Otherwise the stand-ins, and close up the cells around the target in full.
    pub fn draft(view: &SceneView, budget: usize) -> Self {
        const FEWEST_PIECES: u32 = 3;
        /// Tracing a polyhedron costs about as much as this many spheres.
        const SHAPE_COST: usize = 4;
        let mut plan = Self::full(view);
        let has_stand_ins = view.geometry.cell_side > 0.0;
        if has_stand_ins && primitives(&plan.parts, FEWEST_PIECES) > budget {
            let parts = stand_ins(view, budget);
            return Self { parts, curve_pieces: FEWEST_PIECES, only_spheres: true, hairlines: false, is_exact: false };
        }
        while plan.curve_pieces > FEWEST_PIECES && primitives(&plan.parts, plan.curve_pieces) > budget {
            plan.curve_pieces -= 1;
            plan.is_exact = false;
        }
        if !plan.only_spheres && SHAPE_COST * primitives(&plan.parts, 1) > budget {
            plan.only_spheres = true;
            plan.is_exact = false;
        }
        plan
    }

    /// In the order in which they must be drawn, and each of at most `most` primitives.
    pub fn draws(&self, view: &SceneView, most: usize) -> Vec<Draw> {
        let Self { only_spheres, hairlines, .. } = *self;
        let mut draws = Vec::new();
        let mut add = |pass: Pass, range_of: fn(&Part) -> &Range<u32>| {
            let longest = (most / self.pieces(pass) as usize).clamp(1, PAGE) as u32;
            for mut range in joined(self.parts.iter().map(range_of)) {
                while !range.is_empty() {
                    let end = range.end.min(range.start + longest).min((range.start + 1).next_multiple_of(PAGE as u32));
                    draws.push(Draw { pass, records: range.start..end });
                    range.start = end;
                }
            }
        };
        if view.materials.has_opaque_solids {
            add(Pass::Solids { translucent: false, only_spheres }, |part| &part.solids);
        }
        // What recedes comes before the links, so that highlighted links show through it.
        if view.materials.has_translucent_solids {
            add(Pass::Solids { translucent: true, only_spheres }, |part| &part.solids);
        }
        add(Pass::Strokes { curved: true, hairlines }, |part| &part.curved);
        add(Pass::Strokes { curved: false, hairlines }, |part| &part.straight);
        draws
    }

    /// The primitives of each record.
    pub fn pieces(&self, pass: Pass) -> u32 {
        if matches!(pass, Pass::Strokes { curved: true, .. }) { self.curve_pieces } else { 1 }
    }
}

/// The ranges in order, with those that touch made one.
fn joined<'a>(ranges: impl Iterator<Item = &'a Range<u32>>) -> Vec<Range<u32>> {
    let mut ranges: Vec<_> = ranges.filter(|range| !range.is_empty()).cloned().collect();
    crate::sort::by_key(&mut ranges, |range| range.start.into());
    ranges.dedup_by(|next, last| {
        let touches = last.end == next.start;
        if touches {
            last.end = next.end;
        }
        touches
    });
    ranges
}

fn stand_ins(view: &SceneView, budget: usize) -> Vec<Part> {
    let camera = &view.camera;
    let cells = &view.geometry.cells;
    let mut parts: Vec<_> = cells.iter().map(|cell| cell.stand_in.as_ref().unwrap_or(&cell.full).clone()).collect();
    let looks_large = |cell: &CellParts| {
        let seen = camera.project(cell.middle);
        seen.is_some_and(|seen| view.geometry.cell_side * seen.scale > LARGE_CELL * camera.size.y)
    };
    let mut large: Vec<_> = (0..cells.len()).filter(|&cell| looks_large(&cells[cell])).collect();
    crate::sort::by_float(&mut large, |&cell| cells[cell].middle.distance(camera.target).into());
    let mut spare = budget / 4;
    for cell in large {
        let Some(left) = spare.checked_sub(primitives([&cells[cell].full], 3)) else { break };
        parts[cell] = cells[cell].full.clone();
        spare = left;
    }
    parts
}
