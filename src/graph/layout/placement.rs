//! Where each vertex stands. Three loop indices run along x, y and z, one unit a step, and blocks follow one
//! another along z, so that edges between like indices stay parallel.
//!
//! Further indices are projected: they run along short slanted lines inside the cell of the first three.

use super::Bounds;
use crate::graph::{DependencyGraph, Role, Site};
use glam::{Vec3, vec3};
use std::ops::RangeInclusive;

/// Of a vertex in a layered graph. It has more room around it than one in a lattice.
pub(super) const LAYERED_SIZE: f32 = 1.7;
/// Between blocks, in steps.
const BLOCK_GAP: f32 = 2.0;
/// Takes a vertex out of the way of one made at the same point.
const TWIN_STEP: Vec3 = vec3(0.3, 0.3, 0.0);
/// From the first to the last value of each projected index.
const SLANTS: [Vec3; 3] = [vec3(0.44, -0.3, 0.24), vec3(0.12, 0.42, 0.3), vec3(-0.3, 0.0, 0.34)];

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct VertexPosition {
    /// Within the macro vertex that holds it, if one does.
    pub position: Vec3,
    /// The distance to its usual neighbour.
    pub size: f32,
}

/// What counts as long.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reach {
    /// More than a couple of steps, which are this long on each axis.
    Lattice(Vec3),
    /// Past the next of the layers that lie this far apart along x.
    Layers(f32),
}

pub(crate) struct Placement {
    pub vertices: Vec<VertexPosition>,
    pub macros: Vec<VertexPosition>,
    /// Around all that is outside macros.
    pub bounds: Bounds,
    pub axes: [Axis; 3],
    /// Which edges count as long.
    pub reach: Reach,
    /// Whether all vertices lie in one plane.
    pub is_flat: bool,
}

impl Placement {
    /// `axes` name the indices to put on x, y and z. Those left out go in loop order.
    pub fn new(graph: &DependencyGraph, axes: &[String]) -> Self {
        let spacing = graph.presentation.spacing.unwrap_or(Vec3::ONE);
        if graph.presentation.is_layered {
            return Self::layered(graph);
        }
        let mut sites: Vec<_> = graph.sites().enumerate().collect();
        if !graph.macros.is_empty() {
            crate::sort::by_key(&mut sites, |(_, site)| site.owner.map_or(-1, i64::from));
        }
        let mut spots = vec![VertexPosition::default(); sites.len()];
        let mut bounds = Bounds::EMPTY;
        let mut outer_axes = Default::default();
        for scope in sites.chunk_by(|a, b| a.1.owner == b.1.owner) {
            let is_outer = scope[0].1.owner.is_none();
            let frames = frames(graph, scope, if is_outer { axes } else { &[] });
            for &(at, site) in scope {
                let frame = &frames[frames.partition_point(|frame| frame.block < site.block)];
                spots[at] = frame.spot(graph.indices(site), site.twin, if is_outer { spacing } else { Vec3::ONE });
                if is_outer {
                    bounds.include(spots[at].position);
                }
            }
            if is_outer {
                outer_axes = [0, 1, 2].map(|axis| describe_axis(graph, &frames, axis, spacing[axis]));
            }
        }
        let macros = spots.split_off(graph.vertices.len());
        let bounds = bounds.or_origin();
        let is_flat = bounds.size().z == 0.0;
        Self { vertices: spots, macros, bounds, is_flat, axes: outer_axes, reach: Reach::Lattice(spacing) }
    }

    /// Where the vertices of such a graph stand depends on which groups are open, so only their sizes are set here. A
    /// vertex that ran longer is larger. Without run times, in a large graph, one with more edges is.
    fn layered(graph: &DependencyGraph) -> Self {
        const WIDEST_FLAT_LEVEL: u32 = 3;
        const MANY_VERTICES: usize = 100;
        let inputs = graph.vertices.iter().filter(|vertex| vertex.level == 0).count() as u32;
        let is_flat = graph.summary.width().max(inputs) <= WIDEST_FLAT_LEVEL;
        let longest = graph.ids().filter_map(|id| graph.seconds(id)).fold(f64::MIN_POSITIVE, f64::max);
        let shows_degrees = graph.vertices.len() >= MANY_VERTICES && !is_flat;
        let spot = |id| {
            let by_degree = if shows_degrees { 0.9 + 0.3 * (graph.structure.degree(id) as f32).ln_1p() } else { 1.0 };
            let scale =
                graph.seconds(id).map_or(by_degree.min(2.2), |seconds| 0.8 + 0.8 * (seconds / longest).sqrt() as f32);
            VertexPosition { position: Vec3::ZERO, size: LAYERED_SIZE * scale }
        };
        Self {
            vertices: graph.ids().map(spot).collect(),
            macros: Vec::new(),
            bounds: Bounds::EMPTY.or_origin(),
            axes: Default::default(),
            reach: Reach::Layers(1.0),
            is_flat,
        }
    }
}

/// How one block's indices become positions.
struct BlockFrame {
    block: u32,
    /// The least and greatest value of each index.
    ranges: Vec<(i32, i32)>,
    /// The same among real vertices. A stand-in is kept within a step of these, however wild its indices.
    real_ranges: Vec<(i32, i32)>,
    /// Which index runs along each axis, then which are projected.
    on_axis: [Option<usize>; 3],
    projected: Vec<usize>,
    /// Where the least values lie.
    corner: Vec3,
}

const NO_RANGE: (i32, i32) = (i32::MAX, i32::MIN);

fn widen(range: &mut (i32, i32), value: i32) {
    *range = (range.0.min(value), range.1.max(value));
}

/// A frame for each block that has sites, in order. Each site comes with its number in `graph.sites()`.
fn frames(graph: &DependencyGraph, sites: &[(usize, &Site)], axes: &[String]) -> Vec<BlockFrame> {
    let mut frames = Vec::<BlockFrame>::new();
    for &(number, site) in sites {
        let is_real = graph.vertices.get(number).is_none_or(|vertex| vertex.role != Role::StandIn);
        let place = frames.partition_point(|frame| frame.block < site.block);
        if frames.get(place).is_none_or(|frame| frame.block != site.block) {
            frames.insert(place, BlockFrame::new(site.block, &graph.block(site).index_names, axes));
        }
        let frame = &mut frames[place];
        for (index, &value) in graph.indices(site).iter().enumerate() {
            widen(&mut frame.ranges[index], value);
            if is_real {
                widen(&mut frame.real_ranges[index], value);
            }
        }
    }
    frames.iter_mut().for_each(BlockFrame::rein_in_stand_ins);
    for axis in 0..2 {
        let Some(start) = shared_start(&frames, axis) else { continue };
        for frame in &mut frames {
            frame.corner[axis] = frame.range_on(axis).map_or(0.0, |(low, _)| low.abs_diff(start) as f32);
        }
    }
    let mut z = 0.0;
    for frame in &mut frames {
        frame.corner.z = z;
        z += frame.range_on(2).map_or(0.0, |(low, high)| high.abs_diff(low) as f32) + BLOCK_GAP;
    }
    frames
}

/// The lowest value on `axis`, if all blocks can share one scale there without leaving it mostly empty.
fn shared_start(frames: &[BlockFrame], axis: usize) -> Option<i32> {
    let ranges = || frames.iter().filter_map(|frame| frame.range_on(axis));
    let (low, high) = (ranges().map(|range| range.0).min()?, ranges().map(|range| range.1).max()?);
    let longest = ranges().map(|(low, high)| high.abs_diff(low)).max()?;
    (u64::from(high.abs_diff(low)) <= 2 * u64::from(longest) + 8).then_some(low)
}

impl BlockFrame {
    fn new(block: u32, names: &[String], axes: &[String]) -> Self {
        let mut on_axis = [None; 3];
        for (axis, wanted) in axes.iter().take(3).enumerate() {
            on_axis[axis] = names.iter().position(|name| name == wanted).filter(|&at| !on_axis.contains(&Some(at)));
        }
        let chosen = on_axis;
        let mut projected = Vec::new();
        for index in (0..names.len()).filter(|&index| !chosen.contains(&Some(index))) {
            match on_axis.iter_mut().find(|slot| slot.is_none()) {
                Some(slot) => *slot = Some(index),
                None => projected.push(index),
            }
        }
        let ranges = vec![NO_RANGE; names.len()];
        Self { block, real_ranges: ranges.clone(), ranges, on_axis, projected, corner: Vec3::ZERO }
    }

    fn rein_in_stand_ins(&mut self) {
        const REACH: i32 = 4;
        const LONGEST_ALONE: i32 = 1000;
        for (range, &real) in self.ranges.iter_mut().zip(&self.real_ranges) {
            *range = match real {
                NO_RANGE => (range.0, range.1.min(range.0.saturating_add(LONGEST_ALONE))),
                _ => (range.0.max(real.0 - REACH), range.1.min(real.1 + REACH)),
            };
        }
    }

    fn range_on(&self, axis: usize) -> Option<(i32, i32)> {
        self.on_axis[axis].map(|index| self.ranges[index])
    }

    fn spot(&self, indices: &[i32], twin: u8, spacing: Vec3) -> VertexPosition {
        let steps = |index: usize| {
            let (low, high) = self.ranges[index];
            (indices[index].clamp(low, high).abs_diff(low) as f32, high.abs_diff(low) as f32)
        };
        let along = self.on_axis.map(|index| index.map_or(0.0, |index| steps(index).0));
        let mut position = (self.corner + Vec3::from(along)) * spacing;
        let mut size = 1.0f32;
        for three in self.projected.chunks(SLANTS.len()) {
            let cell = size;
            for (&index, slant) in three.iter().zip(SLANTS) {
                let (step, last) = steps(index);
                if last > 0.0 {
                    // Wider spacing leaves a longer line, and so room for larger vertices.
                    let stretched = slant * spacing.abs();
                    position += cell * stretched * (step / last - 0.5);
                    size = size.min(cell * stretched.length() / slant.length() * 1.7 / (last + 2.0));
                }
            }
        }
        VertexPosition { position: position + TWIN_STEP * size * f32::from(twin), size }
    }
}

fn describe_axis(graph: &DependencyGraph, frames: &[BlockFrame], axis: usize, step: f32) -> Axis {
    const MOST_NAMES: usize = 3;
    let block = |frame: &BlockFrame| &graph.blocks[frame.block as usize];
    let mut names = Vec::new();
    for name in frames.iter().filter_map(|frame| Some(block(frame).index_names[frame.on_axis[axis]?].as_str())) {
        if !names.contains(&name) && names.len() < MOST_NAMES {
            names.push(name);
        }
    }
    let values = |(low, high): (i32, i32)| i64::from(low)..=i64::from(high);
    let stretches = if axis == 2 {
        let of_frame = |frame: &BlockFrame| Stretch {
            start: frame.corner.z * step,
            step,
            values: frame.range_on(axis).map(values),
            label: if frames.len() > 1 { block(frame).title() } else { String::new() },
        };
        frames.iter().map(of_frame).collect()
    } else {
        let high = frames.iter().filter_map(|frame| frame.range_on(axis)).map(|range| range.1).max();
        let shared = shared_start(frames, axis).zip(high).map(values);
        Vec::from_iter(shared.map(|values| Stretch { start: 0.0, step, values: Some(values), label: String::new() }))
    };
    Axis { title: names.join(", "), stretches }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Axis {
    pub title: String,
    pub stretches: Vec<Stretch>,
}

/// A run of index values along an axis, or a block that has no index there.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub start: f32,
    pub step: f32,
    pub values: Option<RangeInclusive<i64>>,
    /// Of its block, where blocks lie side by side.
    pub label: String,
}

impl Stretch {
    /// The part of it that lies at `positions`, if any does.
    pub fn within(&self, positions: &RangeInclusive<f32>) -> Option<Self> {
        let Some(values) = &self.values else { return positions.contains(&self.start).then(|| self.clone()) };
        let steps = [positions.start(), positions.end()].map(|end| (end - self.start) / self.step);
        let first = (steps[0].min(steps[1]).ceil() as i64).max(0);
        let last = (steps[0].max(steps[1]).floor() as i64).min(values.end() - values.start());
        let values = Some(values.start() + first..=values.start() + last);
        (first <= last).then(|| Self { start: self.start + first as f32 * self.step, values, ..self.clone() })
    }
}
