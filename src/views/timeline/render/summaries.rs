//! Stored sums over runs of elements, so that a picture need not visit each element.
//!
//! An element within one pixel has the weight `(its area in pixels) ^ bias`. That is `(its share of a box) ^ bias`
//! times `(the box's area in pixels) ^ bias`, and the first factor does not depend on the camera. So the sum of the
//! first factors over all elements in a box is exact at every zoom at which the box lies within one pixel. The same
//! holds for a run of spans in one row that lies within one column of pixels, however tall the row is.
//!
//! There is a summary for each group of 32 elements, for each chunk, and for each node of the index above those.

use super::powers::Powers;
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Bounds, CHUNK, Chunk, FAN_OUT, Node, Trace};
use crate::trace::storage::{BlobWriter, Blobs, PodSlice};
use crate::views::timeline::coloring::{Base, Coloring};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::settings::{Sampling, Settings};
use bytemuck::{Pod, Zeroable};
use glam::Vec3A;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The elements in one group. A chunk has as many groups as a node has children.
pub(super) const GROUP: usize = CHUNK / FAN_OUT;
/// A smaller trace is drawn element by element in about a millisecond.
const FEWEST_ELEMENTS: usize = 1 << 16;
/// The groups of a billion elements take 1 GB. More than this goes to a temporary file.
const MEMORY_LIMIT: usize = 3 << 29;
const CHUNKS_AT_ONCE: usize = 1024;
/// Begins the name of the annex in which a pack keeps summaries. A new layout needs a new name.
const ANNEX: &str = "summaries-1/";

/// What the elements in a box add to a pixel, if the box covers all of it. Mirrors the columns in project.wgsl.
///
/// For `maximum` sampling, only `coverage` and `paint` are used, and they are the largest element's.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Sums {
    /// The share of the box that is covered.
    pub coverage: f32,
    /// The sum of `share ^ bias` over the elements that have a colour or a number and are not muted.
    pub weight: f32,
    /// Their mean, by those weights.
    pub paint: Paint,
    /// The same sum over the elements that lack a number.
    pub blank_weight: f32,
    /// The share that muted elements cover. They get no boost from the bias.
    pub muted_coverage: f32,
    pub muted_paint: Paint,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Group {
    /// A box around its elements as start, end, low and high, in the steps of its chunk's `Grid`.
    pub edges: [u16; 4],
    pub sums: Sums,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct NodeSummary {
    /// Of a chunk, the duration of its longest group. It often spares a look at the groups.
    pub longest_group: i64,
    pub sums: Sums,
}

/// Divides a chunk's box into at most 65,535 steps each way. A step is a power of two, so rows stay whole.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    chunk: Bounds,
    time_shift: u32,
    offset_shift: u32,
}

impl Grid {
    #[inline]
    pub fn of(chunk: Bounds) -> Self {
        let shift = |length: i64| ((length as u64 - 1) / u64::from(u16::MAX) + 1).next_power_of_two().ilog2();
        Self { chunk, time_shift: shift(chunk.duration()), offset_shift: shift(chunk.height()) }
    }

    pub fn time_step(&self) -> i64 {
        1 << self.time_shift
    }

    fn edges_around(&self, bounds: Bounds) -> [u16; 4] {
        let Self { chunk, time_shift, offset_shift } = *self;
        let before = |distance: i64, shift: u32| (distance >> shift) as u16;
        let after = |distance: i64, shift: u32| before(distance - 1, shift) + 1;
        [
            before(bounds.start - chunk.start, time_shift),
            after(bounds.end - chunk.start, time_shift),
            before(bounds.low - chunk.low, offset_shift),
            after(bounds.high - chunk.low, offset_shift),
        ]
    }

    /// It lies within the chunk and has an area, whatever the edges are.
    #[inline]
    pub fn bounds(&self, [start, end, low, high]: [u16; 4]) -> Bounds {
        let Self { chunk, time_shift, offset_shift } = *self;
        let time = |edge: u16| chunk.start + (u64::from(edge) << time_shift).min(chunk.duration() as u64) as i64;
        let offset = |edge: u16| chunk.low + (u64::from(edge) << offset_shift).min(chunk.height() as u64) as i64;
        let start = time(start).min(chunk.end - 1);
        let low = offset(low).min(chunk.high - 1);
        Bounds { start, end: time(end), low, high: offset(high) }.drawn()
    }
}

/// All that summaries depend on besides the trace.
#[derive(Clone, PartialEq)]
pub(crate) struct SummaryInput {
    coloring: Arc<Coloring>,
    bias: f64,
    keeps_largest: bool,
}

impl SummaryInput {
    pub fn new(coloring: Arc<Coloring>, settings: &Settings) -> Self {
        Self { coloring, bias: settings.effective_bias(), keeps_largest: settings.sampling == Sampling::Maximum }
    }

    /// The name under which a pack keeps these summaries. None if they depend on a search or on clusters.
    fn annex_name(&self) -> Option<String> {
        let colors = match &self.coloring.base {
            _ if self.coloring.highlights() || self.coloring.hides_unclustered() => return None,
            Base::Palette { field, paints } => {
                format!("{field:?} {:08x}", crc32fast::hash(bytemuck::cast_slice(paints)))
            }
            Base::Numbers { field, key } => format!("{field:?} {:08x}", crc32fast::hash(format!("{key:?}").as_bytes())),
            Base::Clusters(_) => return None,
        };
        Some(format!("{ANNEX}{colors} {} {}", self.bias, self.keeps_largest))
    }
}

pub(crate) struct Summaries {
    input: SummaryInput,
    /// The groups of each chunk, and then each of `levels`.
    blobs: Blobs,
    /// One for each node of the index.
    pub(super) levels: Vec<PodSlice<NodeSummary>>,
}

impl Summaries {
    /// Whether a trace is large enough to need any.
    pub fn are_useful(trace: &Trace) -> bool {
        trace.len() >= FEWEST_ELEMENTS
    }

    /// Whether `get` will find them in the trace's pack, and so takes no time.
    pub fn are_stored(trace: &Trace, input: &SummaryInput) -> bool {
        input.annex_name().is_some_and(|name| trace.annexes.contains_key(&name))
    }

    /// From the trace's pack, or else by one pass over all elements.
    pub fn get(trace: &Trace, input: SummaryInput, progress: &Progress) -> Result<Self> {
        let stored = input.annex_name().and_then(|name| trace.annexes.get(&name)).cloned();
        let blobs = stored.map_or_else(|| compute(trace, &input, progress), Ok)?;
        let mut levels = Vec::new();
        for (level, nodes) in trace.index.levels().iter().enumerate() {
            let summaries = blobs.values::<NodeSummary>(trace.index.chunks().len() + level)?;
            if summaries.len() != nodes.len() {
                return Err(blobs.damaged("its summaries do not fit its index"));
            }
            levels.push(summaries);
        }
        Ok(Self { input, blobs, levels })
    }

    /// Puts these summaries among the annexes of a pack, in place of any others.
    pub fn store_in(&self, annexes: &mut BTreeMap<String, Blobs>) {
        annexes.retain(|name, _| !name.starts_with(ANNEX));
        annexes.extend(self.input.annex_name().map(|name| (name, self.blobs.clone())));
    }

    /// There are always `FAN_OUT` of them. Those past the end of the trace are empty.
    #[inline]
    pub(super) fn groups(&self, chunk: usize) -> Result<Cow<'_, [Group]>> {
        match self.blobs.get(chunk)? {
            bytes if bytes.len() != FAN_OUT * size_of::<Group>() => {
                Err(self.blobs.damaged("a summary has a wrong length"))
            }
            Cow::Borrowed(bytes) => Ok(Cow::Borrowed(bytemuck::cast_slice(bytes))),
            Cow::Owned(bytes) => Ok(Cow::Owned(bytemuck::pod_collect_to_vec(&bytes))),
        }
    }
}

fn compute(trace: &Trace, input: &SummaryInput, progress: &Progress) -> Result<Blobs> {
    let chunk_count = trace.index.chunks().len();
    progress.begin("Summing up", chunk_count as u64);
    let has_numbers = matches!(input.coloring.base, Base::Numbers { .. });
    let builder = SummaryBuilder { input, has_numbers, powers: Powers::new(input.bias) };
    let mut writer = BlobWriter::new(MEMORY_LIMIT);
    let mut level = Vec::with_capacity(chunk_count);
    for first in (0..chunk_count).step_by(CHUNKS_AT_ONCE) {
        let chunks = first..chunk_count.min(first + CHUNKS_AT_ONCE);
        progress.advance(chunks.len() as u64)?;
        let summarize = |index| Ok(builder.summarize_chunk(&trace.chunk(first + index)?));
        for (groups, summary) in parallel::try_map(chunks.len(), summarize)? {
            writer.push(bytemuck::cast_slice(&groups))?;
            level.push(summary);
        }
    }
    for pair in trace.index.levels().windows(2) {
        writer.push(bytemuck::cast_slice(&level))?;
        let parent = |((children, summaries), parent): ((&[Node], &[NodeSummary]), &Node)| {
            let parts = children.iter().zip(summaries).map(|(child, summary)| (child.bounds, summary.sums));
            NodeSummary { longest_group: 0, sums: builder.merge(parent.bounds, parts) }
        };
        level = pair[0].chunks(FAN_OUT).zip(level.chunks(FAN_OUT)).zip(pair[1].iter()).map(parent).collect();
    }
    writer.push(bytemuck::cast_slice(&level))?;
    writer.finish()
}

struct SummaryBuilder<'a> {
    input: &'a SummaryInput,
    has_numbers: bool,
    powers: Powers,
}

/// A weighted mean of paints.
#[derive(Default)]
struct Mean {
    weight: f32,
    /// Linear light, or a number in `x`.
    sum: Vec3A,
}

impl SummaryBuilder<'_> {
    fn summarize_chunk(&self, chunk: &Chunk) -> ([Group; FAN_OUT], NodeSummary) {
        let grid = Grid::of(chunk.bounds);
        let drawn: Vec<Bounds> = chunk.elements().map(|element| element.bounds.drawn()).collect();
        let paints = self.input.coloring.paint_chunk(chunk);
        let mut groups = [Group::zeroed(); FAN_OUT];
        for ((group, drawn), paints) in groups.iter_mut().zip(drawn.chunks(GROUP)).zip(paints.chunks(GROUP)) {
            group.edges = grid.edges_around(drawn.iter().copied().fold(Bounds::NOTHING, Bounds::union));
            let shown = drawn.iter().zip(paints).filter(|&(_, &paint)| paint != Paint::HIDDEN);
            group.sums =
                self.merge(grid.bounds(group.edges), shown.map(|(&bounds, &paint)| (bounds, self.of_element(paint))));
        }
        let parts = groups.iter().map(|group| (grid.bounds(group.edges), group.sums));
        let longest_group = parts.clone().map(|(bounds, _)| bounds.duration()).max().unwrap_or_default();
        (groups, NodeSummary { longest_group, sums: self.merge(chunk.bounds, parts) })
    }

    #[inline]
    fn of_element(&self, paint: Paint) -> Sums {
        let nothing = Sums { coverage: 1.0, paint, muted_paint: paint, ..Sums::zeroed() };
        if paint.is_muted() {
            Sums { muted_coverage: 1.0, ..nothing }
        } else if paint.is_neutral() {
            Sums { blank_weight: 1.0, ..nothing }
        } else {
            Sums { weight: 1.0, ..nothing }
        }
    }

    /// The sums of the box `whole`, from those of the boxes in it.
    #[inline]
    fn merge(&self, whole: Bounds, parts: impl Iterator<Item = (Bounds, Sums)>) -> Sums {
        let per_area = whole.area().recip();
        let parts = parts.map(|(bounds, sums)| ((bounds.area() * per_area) as f32, sums));
        if self.input.keeps_largest {
            let largest = parts.map(|(share, sums)| Sums { coverage: share * sums.coverage, ..sums });
            return largest.max_by(|a, b| a.coverage.total_cmp(&b.coverage)).unwrap_or(Sums::zeroed());
        }
        let mut coverage = 0.0;
        let mut blank_weight = 0.0;
        let mut boosted = Mean::default();
        let mut muted = Mean::default();
        for (share, sums) in parts {
            let boost = self.powers.of(share);
            coverage += share * sums.coverage;
            blank_weight += boost * sums.blank_weight;
            self.add(&mut boosted, boost * sums.weight, sums.paint);
            if sums.muted_coverage > 0.0 {
                self.add(&mut muted, share * sums.muted_coverage, sums.muted_paint);
            }
        }
        Sums {
            coverage,
            weight: boosted.weight,
            paint: self.paint(&boosted),
            blank_weight,
            muted_coverage: muted.weight,
            muted_paint: self.paint(&muted).muted(),
        }
    }

    #[inline]
    fn add(&self, mean: &mut Mean, weight: f32, paint: Paint) {
        mean.weight += weight;
        mean.sum += weight * if self.has_numbers { Vec3A::splat(paint.share()) } else { paint.light() };
    }

    fn paint(&self, mean: &Mean) -> Paint {
        let value = mean.sum / mean.weight.max(f32::MIN_POSITIVE);
        if self.has_numbers { Paint::number(value.x.into()) } else { Paint::of_light(value) }
    }
}
