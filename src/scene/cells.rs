//! Cuts a scene into cubic cells. A cell that is out of sight is skipped, and while the camera moves over a large scene,
//! one solid stands in for each cell's, joined to the cells that its links come from.

use super::{Bounds, Link, Placed, Scene};
use crate::jobs::parallel;
use glam::{UVec3, Vec3};
use rustc_hash::FxHashMap;

/// With their links, the stand-ins of this many cells are what a software adapter draws in a moving frame.
const MOST_CELLS: usize = 3700;
const MOST_STAND_IN_LINKS: usize = 3 * MOST_CELLS;

#[derive(Default)]
pub(super) struct Cell {
    pub solids: Vec<u32>,
    /// The scene's links that end here.
    pub links: Vec<u32>,
    pub stand_in: Option<StandIn>,
}

pub(super) struct StandIn {
    /// Being a real solid, it has a material.
    pub solid: u32,
    /// How much larger it is drawn.
    pub boost: f32,
    /// From other cells' stand-ins.
    pub links: Vec<Link>,
}

/// One cell with all that is visible, and no stand-in.
pub(super) fn whole(scene: &Scene) -> Cell {
    let solids = (0..scene.solids.len() as u32).filter(|&id| scene.place(id).is_some()).collect();
    Cell { solids, links: (0..scene.links.len() as u32).collect(), stand_in: None }
}

/// Returns the cells and their side.
pub(super) fn cut(scene: &Scene) -> (Vec<Cell>, f32) {
    let placed: Vec<_> = (0..scene.solids.len() as u32).filter_map(|id| Some((id, scene.place(id)?.centre))).collect();
    let (mut cells, side) = gather(&placed);
    let mut cell_of = vec![u32::MAX; scene.solids.len()];
    for (number, cell) in (0..).zip(&cells) {
        cell.solids.iter().for_each(|&id| cell_of[id as usize] = number);
    }
    for (id, link) in (0..).zip(&scene.links) {
        if let Some(cell) = cells.get_mut(cell_of[link.to as usize] as usize) {
            cell.links.push(id);
        }
    }
    let middles = parallel::map(cells.len(), |cell| cells[cell].middle_solid(scene));
    let most_links = MOST_STAND_IN_LINKS / cells.len().max(1);
    parallel::for_each(&mut cells, 1, |number, cell| {
        let (solid, placed) = middles[number];
        let mut links = Vec::<Link>::new();
        let sources =
            cell.links.iter().filter_map(|&id| middles.get(cell_of[scene.links[id as usize].from as usize] as usize));
        for &(from, _) in sources.filter(|(from, _)| *from != solid) {
            if links.len() < most_links && links.iter().all(|known| known.from != from) {
                links.push(Link::straight(from, solid));
            }
        }
        let boost = (cell.solids.len() as f32).sqrt().min(side / placed.size).max(1.0);
        cell.stand_in = Some(StandIn { solid, boost, links });
    });
    (cells, side)
}

/// The side is the least whole number that gives few enough cells, so that they cut a lattice evenly.
fn gather(placed: &[(u32, Vec3)]) -> (Vec<Cell>, f32) {
    let corner = Bounds::around(placed.iter().map(|&(_, centre)| centre)).min - 0.5;
    let mut side = (placed.len() as f32 / MOST_CELLS as f32).cbrt().floor().max(1.0);
    loop {
        let mut cells = FxHashMap::<UVec3, Cell>::default();
        let fits = placed.iter().all(|&(id, centre)| {
            cells.entry(((centre - corner) / side).as_uvec3()).or_default().solids.push(id);
            cells.len() <= MOST_CELLS
        });
        if fits {
            let mut cells: Vec<_> = cells.into_values().collect();
            crate::sort::by_key(&mut cells, |cell| cell.solids[0].into());
            return (cells, side);
        }
        side = (side + 1.0).max((side * 1.2).floor());
    }
}

impl Cell {
    fn middle_solid(&self, scene: &Scene) -> (u32, Placed) {
        let placed = self.solids.iter().filter_map(|&id| Some((id, scene.place(id)?)));
        let middle = placed.clone().map(|(_, placed)| placed.centre).sum::<Vec3>() / self.solids.len() as f32;
        let distance = |placed: &Placed| placed.centre.distance_squared(middle - 0.01);
        placed.min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))).expect("a cell has a visible solid")
    }
}
