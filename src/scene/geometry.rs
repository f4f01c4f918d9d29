//! A scene flattened into world space, and kept on the GPU. What belongs to one cell lies together, so that any choice of
//! cells is drawn as a few ranges.

use super::cells::{self, Cell};
use super::occlusion::AmbientLight;
use super::strokes::{self, Stroke, StrokeOwner};
use super::{Bounds, Scene, Shape};
use crate::gpu::Gpu;
use crate::jobs::parallel;
use glam::{Vec3, Vec4};
use std::ops::Range;

/// Records in one buffer. A storage binding may hold no more than 128 MiB.
pub(super) const PAGE: usize = 1 << 21;
/// A scene of no more solids and links is one cell, and is always drawn whole.
const MOST_IN_ONE_CELL: usize = 12_000;

/// Ranges of the geometry's solids and strokes.
#[derive(Debug, Clone, Default)]
pub(super) struct Part {
    pub solids: Range<u32>,
    pub straight: Range<u32>,
    pub curved: Range<u32>,
}

pub(super) struct CellParts {
    /// Around all that is drawn of it.
    pub bounds: Bounds,
    /// Where its stand-in is.
    pub middle: Vec3,
    pub full: Part,
    /// None for what is always drawn in full.
    pub stand_in: Option<Part>,
}

/// What a solid's material needs to know of it.
#[derive(Clone, Copy)]
pub(super) struct SolidInfo {
    pub id: u32,
    pub shape: Shape,
    /// The ambient light, in 255ths.
    pub light: u8,
}

/// What decides how much links must fade, and how finely curves must be cut.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Statistics {
    pub links: usize,
    pub total_length: f32,
    /// The sum of each link's length times its size.
    pub total_area: f32,
    pub highest_lift: f32,
    /// The largest radius among the solids that are not spheres.
    pub largest_shape: f32,
}

pub(crate) struct Geometry {
    pub(super) solid_pages: Vec<wgpu::Buffer>,
    pub(super) stroke_pages: Vec<wgpu::Buffer>,
    pub(super) solids: Vec<SolidInfo>,
    pub(super) owners: Vec<StrokeOwner>,
    pub(super) cells: Vec<CellParts>,
    pub(super) cell_side: f32,
    /// Around all that is drawn.
    pub(super) bounds: Bounds,
    pub(super) statistics: Statistics,
    /// How much of the frames shows. They vanish on the way to the second pose.
    pub(super) frame_opacity: f32,
}

/// The records of one cell, or of one cell's stand-in.
#[derive(Default)]
struct Records {
    solids: Vec<(Vec4, SolidInfo)>,
    straight: Vec<(Stroke, StrokeOwner)>,
    curved: Vec<(Stroke, StrokeOwner)>,
}

impl Records {
    fn add_solid(&mut self, scene: &Scene, light: &AmbientLight, id: u32, boost: f32) {
        let Some(placed) = scene.place(id) else { return };
        let info =
            SolidInfo { id, shape: scene.solids[id as usize].shape, light: (255.0 * light.at(placed.centre)) as u8 };
        self.solids.push((placed.centre.extend(boost * placed.radius), info));
    }

    fn add_link(&mut self, scene: &Scene, link: &super::Link, boost: f32) {
        strokes::of_link(scene, link, boost, |stroke| {
            let list = if stroke.is_curved() { &mut self.curved } else { &mut self.straight };
            list.push((stroke, StrokeOwner::Link { from: link.from, to: link.to }));
        });
    }

    fn of_cell(scene: &Scene, light: &AmbientLight, cell: &Cell) -> Self {
        let mut records = Self::default();
        cell.solids.iter().for_each(|&id| records.add_solid(scene, light, id, 1.0));
        cell.links.iter().for_each(|&id| records.add_link(scene, &scene.links[id as usize], 1.0));
        records
    }

    fn of_stand_in(scene: &Scene, light: &AmbientLight, stand_in: &cells::StandIn) -> Self {
        let mut records = Self::default();
        records.add_solid(scene, light, stand_in.solid, stand_in.boost);
        stand_in.links.iter().for_each(|link| records.add_link(scene, link, stand_in.boost));
        records
    }

    fn of_frames(scene: &Scene) -> Self {
        let frames = (0..scene.nodes.len() as u32).filter_map(|node| Some((node, scene.frame(node)?)));
        let edges = frames
            .flat_map(|(node, frame)| strokes::of_frame(frame).map(move |edge| (edge, StrokeOwner::Frame { node })));
        Self { straight: edges.filter(|(edge, _)| edge.length() > 0.0).collect(), ..Self::default() }
    }

    fn bounds(&self) -> Bounds {
        // A highlighted solid is drawn larger.
        let solids =
            self.solids.iter().map(|(solid, _)| Bounds::around([solid.truncate()]).padded(Vec3::splat(2.0 * solid.w)));
        let strokes = self.straight.iter().chain(&self.curved).map(|(stroke, _)| stroke.bounds());
        solids.chain(strokes).fold(Bounds::EMPTY, Bounds::union)
    }
}

impl Statistics {
    fn of(cells: &[Records]) -> Self {
        let mut statistics = Self::default();
        for records in cells {
            let strokes = || records.straight.iter().chain(&records.curved).map(|(stroke, _)| stroke);
            statistics.links += strokes().count();
            statistics.total_length += strokes().map(Stroke::length).sum::<f32>();
            statistics.total_area += strokes().map(|stroke| stroke.length() * stroke.size).sum::<f32>();
            let lifts = records.curved.iter().map(|(stroke, _)| stroke.lift().length());
            statistics.highest_lift = lifts.fold(statistics.highest_lift, f32::max);
            let shapes = records.solids.iter().filter(|(_, info)| info.shape != Shape::Sphere);
            statistics.largest_shape = shapes.map(|(solid, _)| solid.w).fold(statistics.largest_shape, f32::max);
        }
        statistics
    }
}

/// Appends records to the two lists that they consist of, and returns their range.
fn append<A, B>(lists: &mut (Vec<A>, Vec<B>), records: Vec<(A, B)>) -> Range<u32> {
    let start = lists.0.len() as u32;
    lists.extend(records);
    start..lists.0.len() as u32
}

pub(super) fn upload<T: bytemuck::Pod>(gpu: &Gpu, label: &str, records: &[T]) -> Vec<wgpu::Buffer> {
    records.chunks(PAGE).map(|page| gpu.buffer_of(label, page, wgpu::BufferUsages::STORAGE)).collect()
}

impl Geometry {
    /// It takes time in proportion to the scene, and may run on any thread.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Self {
        let is_small = scene.solids.len() + scene.links.len() <= MOST_IN_ONE_CELL;
        let (cells, cell_side) = if is_small { (vec![cells::whole(scene)], 0.0) } else { cells::cut(scene) };
        let light = AmbientLight::new((0..scene.solids.len() as u32).filter_map(|id| scene.place(id)));
        let mut all = parallel::map(cells.len(), |cell| Records::of_cell(scene, &light, &cells[cell]));
        let statistics = Statistics::of(&all);
        all.push(Records::of_frames(scene));
        let full_count = all.len();
        let stand_ins = cells.iter().filter_map(|cell| cell.stand_in.as_ref());
        all.extend(stand_ins.map(|stand_in| Records::of_stand_in(scene, &light, stand_in)));
        let bounds = parallel::map(all.len(), |cell| all[cell].bounds());

        let mut solids = (Vec::new(), Vec::new());
        let mut strokes = (Vec::new(), Vec::new());
        let mut parts = vec![Part::default(); all.len()];
        for (part, records) in parts.iter_mut().zip(&mut all) {
            part.solids = append(&mut solids, std::mem::take(&mut records.solids));
            part.straight = append(&mut strokes, std::mem::take(&mut records.straight));
        }
        for (part, records) in parts.iter_mut().zip(all) {
            part.curved = append(&mut strokes, records.curved);
        }
        let cell_parts = |cell: usize| {
            let stand_in = parts.get(full_count + cell).cloned();
            let middle = stand_in.as_ref().map_or(Vec3::ZERO, |part| solids.0[part.solids.start as usize].truncate());
            // Many frames are more than a moving frame can draw, and then nothing stands in for them.
            let is_optional = cell + 1 == full_count && parts[cell].straight.len() > MOST_IN_ONE_CELL / 2;
            let stand_in = stand_in.or(is_optional.then(Part::default));
            CellParts { bounds: bounds[cell], middle, full: parts[cell].clone(), stand_in }
        };
        Self {
            cells: (0..full_count).map(cell_parts).collect(),
            cell_side,
            bounds: bounds.iter().copied().fold(Bounds::EMPTY, Bounds::union).or_origin(),
            solid_pages: upload(gpu, "solids", &solids.0),
            stroke_pages: upload(gpu, "strokes", &strokes.0),
            solids: solids.1,
            owners: strokes.1,
            statistics,
            frame_opacity: (1.0 - 3.0 * scene.morph).max(0.0),
        }
    }
}
