//! The level of detail for a moving camera. Space is cut into cells, and one solid stands in for each cell's,
//! joined to the cells that its links come from. Close up, the cells around the target are drawn in full.

use super::marks::{Mark, Sketcher};
use super::{Bounds, Link, Placed, Projected, Scene};
use glam::{UVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// In heights of the picture. A cell that looks larger is worth drawing in full, and its stand-in grows no further.
const LARGE: f32 = 0.09;

pub(super) struct Coarse {
    cells: Vec<Cell>,
    /// Of a cell, in the scene's units. 0 if each solid has a cell to itself.
    side: f32,
}

#[derive(Default)]
struct Cell {
    stand_in: u32,
    /// How much larger the stand-in is drawn.
    boost: f32,
    /// From other cells' stand-ins.
    links: Vec<Link>,
    solids: Vec<u32>,
    /// The scene's links that end here.
    own_links: Vec<u32>,
}

impl Coarse {
    /// `budget` is the number of marks that a frame may have.
    pub fn new(scene: &Scene, budget: usize) -> Self {
        let placed: Vec<_> =
            (0..scene.solids.len() as u32).filter_map(|id| Some((id, scene.place(id)?.centre))).collect();
        let (mut cells, side) = gather(&placed, budget / 4);
        let mut cell_of = vec![u32::MAX; scene.solids.len()];
        for (number, cell) in (0..).zip(&cells) {
            cell.solids.iter().for_each(|&id| cell_of[id as usize] = number);
        }
        for (id, link) in (0..).zip(&scene.links) {
            if let Some(cell) = cells.get_mut(cell_of[link.to as usize] as usize) {
                cell.own_links.push(id);
            }
        }
        cells.par_iter_mut().for_each(|cell| cell.choose_stand_in(scene, side));
        let stand_ins: Vec<_> = cells.iter().map(|cell| cell.stand_in).collect();
        let most_links = (budget / cells.len().max(1)).saturating_sub(1);
        cells.par_iter_mut().for_each(|cell| {
            cell.join(scene, |solid| stand_ins.get(cell_of[solid as usize] as usize).copied(), most_links);
        });
        Self { cells, side }
    }

    pub fn sketch(&self, sketcher: &Sketcher, budget: usize) -> Vec<Mark> {
        let camera = &sketcher.camera;
        let in_sight = |cell: &Cell| {
            let seen = camera.project(sketcher.scene.place(cell.stand_in)?.centre)?;
            let reach = self.side * seen.scale;
            let is_inside = (seen.at - camera.size / 2.0).abs().cmplt(camera.size / 2.0 + reach).all();
            (is_inside || self.side == 0.0).then_some(seen)
        };
        let mut cells: Vec<_> = self.cells.iter().filter_map(|cell| Some((cell, in_sight(cell)?))).collect();
        let off_target = |seen: &Projected| ((seen.at - camera.size / 2.0) / seen.scale).extend(seen.nearness).length();
        cells.sort_by_cached_key(|(_, seen)| off_target(seen).to_bits());
        let mut spare = budget.saturating_sub(cells.iter().map(|(cell, _)| 1 + cell.links.len()).sum()).max(budget / 3);
        let full = cells.iter().take_while(|(cell, seen)| {
            let left = spare.checked_sub(cell.solids.len() + cell.own_links.len());
            spare = left.unwrap_or(0);
            left.is_some() && self.side * seen.scale > LARGE * camera.size.y
        });
        let full = full.count();
        let pieces = cells.par_iter().enumerate().with_min_len(64).fold(Vec::new, |mut marks, (rank, (cell, seen))| {
            let shrink = (LARGE * camera.size.y / (self.side * seen.scale)).min(1.0);
            cell.sketch(sketcher, (rank >= full).then(|| (cell.boost * shrink).max(1.0)), &mut marks);
            marks
        });
        pieces.collect::<Vec<_>>().concat()
    }
}

/// At most `most` cells of the least whole side, so that they cut a lattice evenly.
fn gather(placed: &[(u32, Vec3)], most: usize) -> (Vec<Cell>, f32) {
    if placed.len() <= most {
        return (placed.iter().map(|&(id, _)| Cell { solids: vec![id], ..Cell::default() }).collect(), 0.0);
    }
    let corner = Bounds::around(placed.iter().map(|&(_, centre)| centre)).min - 0.5;
    let mut side = (placed.len() as f32 / most as f32).cbrt().floor();
    loop {
        let mut cells = FxHashMap::<UVec3, Cell>::default();
        let fits = placed.iter().all(|&(id, centre)| {
            cells.entry(((centre - corner) / side).as_uvec3()).or_default().solids.push(id);
            cells.len() <= most
        });
        if fits {
            let mut cells: Vec<_> = cells.into_values().collect();
            cells.sort_unstable_by_key(|cell| cell.solids[0]);
            return (cells, side);
        }
        side = (side + 1.0).max((side * 1.2).floor());
    }
}

impl Cell {
    /// The solid nearest to the middle. Being a real one, it has a colour and follows every move.
    fn choose_stand_in(&mut self, scene: &Scene, side: f32) {
        let centres = self.solids.iter().filter_map(|&id| Some((id, scene.place(id)?)));
        let middle = centres.clone().map(|(_, placed)| placed.centre).sum::<Vec3>() / self.solids.len() as f32;
        let distance = |placed: &Placed| placed.centre.distance_squared(middle - 0.01);
        if let Some((id, placed)) = centres.min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))) {
            self.stand_in = id;
            self.boost = (self.solids.len() as f32).sqrt().min(side / placed.size).max(1.0);
        }
    }

    fn join(&mut self, scene: &Scene, stand_in_for: impl Fn(u32) -> Option<u32>, most: usize) {
        for link in self.own_links.iter().map(|&id| &scene.links[id as usize]) {
            let Some(from) = stand_in_for(link.from).filter(|&from| from != self.stand_in) else { continue };
            if self.links.len() < most && self.links.iter().all(|known| known.from != from) {
                self.links.push(Link { from, to: self.stand_in, bends: link.bends });
            }
        }
    }

    /// The stand-in, enlarged by `boost`, or else all that the cell holds.
    fn sketch(&self, sketcher: &Sketcher, boost: Option<f32>, marks: &mut Vec<Mark>) {
        if let Some(boost) = boost {
            sketcher.solid(self.stand_in, boost, marks);
            self.links.iter().for_each(|link| sketcher.link(link, boost, marks));
        } else {
            self.solids.iter().for_each(|&id| sketcher.solid(id, 1.0, marks));
            self.own_links.iter().for_each(|&id| sketcher.link(&sketcher.scene.links[id as usize], 1.0, marks));
        }
    }
}
