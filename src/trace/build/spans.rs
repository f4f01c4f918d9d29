//! The one builder of traces whose elements are spans on tracks.
//!
//! An importer lists its tracks and hands over its spans. The builder sorts, nests and places them, binds flows, and
//! writes the chunks.

use super::placement::TrackPlacer;
use super::{Batch, Cells, Placement, Record, Span, TraceWriter};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{
    Attribute, Bounds, ElementId, ElementKind, Flow, Offsets, Trace, TraceInfo, Track, TrackKind,
};
use rayon::prelude::*;
use std::cmp::Reverse;

/// A track as an importer describes it.
#[derive(Debug, Clone)]
pub(crate) struct TrackSpec {
    pub name: String,
    pub kind: TrackKind,
    /// How many tracks it lies in. Its parent is the last one before it that lies in one fewer.
    pub depth: u32,
    pub placement: Placement,
}

pub(crate) struct SpanBuilder<'a> {
    specs: Vec<TrackSpec>,
    /// Those that have been begun. The last may still grow.
    tracks: Vec<Track>,
    /// Of the last track that has spans.
    current: Option<CurrentTrack>,
    next_row: i64,
    overlaps: u64,
    has_instants: bool,
    unbound_flows: Vec<[FlowEnd; 2]>,
    flows: Vec<Flow>,
    writer: TraceWriter<'a>,
}

struct CurrentTrack {
    index: u32,
    placer: TrackPlacer,
    has_one_span: bool,
}

impl<'a> SpanBuilder<'a> {
    /// `tracks` stand from top to bottom, each parent before its children, and a track's `TrackId` is its index. One
    /// without spans, and without children that have any, takes no rows. `len` spans will follow.
    pub fn new(tracks: Vec<TrackSpec>, len: usize, progress: &'a Progress) -> Result<Self> {
        Ok(Self {
            specs: tracks,
            tracks: Vec::new(),
            current: None,
            next_row: 0,
            overlaps: 0,
            has_instants: false,
            unbound_flows: Vec::new(),
            flows: Vec::new(),
            writer: TraceWriter::new(len, progress)?,
        })
    }

    /// Each is a cause and its effect. They are bound to the spans of the next call of `add`.
    pub fn add_flows(&mut self, flows: Vec<[FlowEnd; 2]>) {
        self.unbound_flows.extend(flows);
    }

    /// Most importers call this once, with all spans in any order and no `ids`, so that a span's row is its id.
    ///
    /// A trace that outgrows memory may come in parts that fill whole chunks, in order of track and start. Only a packed
    /// track without instants may go on from one part to the next.
    pub fn add(&mut self, mut spans: Vec<Span>, ids: Vec<ElementId>, cells: Vec<Cells>) -> Result<()> {
        let id = |span: &Span| ids.get(span.row as usize).copied().unwrap_or(ElementId(span.row));
        spans.par_sort_unstable_by_key(|span| (span.track, span.start, Reverse(span.end), span.kind, span.row));
        for run in spans.chunk_by_mut(|a, b| a.track == b.track) {
            self.place(run, id);
        }
        self.flows.extend(bind_flows(&std::mem::take(&mut self.unbound_flows), &spans, id));

        // The writer wants each row in order of time. A stable sort by a few depths gets there far sooner than its own.
        spans.par_chunk_by_mut(|a, b| a.track == b.track).for_each(|track| track.par_sort_by_key(|span| span.depth));

        let parents = by_row(&spans, None, |span| span.parent);
        let kinds = by_row(&spans, ElementKind::Interval, |span| span.kind);
        self.has_instants |= !kinds.is_empty();
        let record = |span: Span| {
            let low = self.tracks[span.track as usize].low + i64::from(span.depth);
            Record { bounds: Bounds { start: span.start, end: span.end, low, high: low + 1 }, row: span.row.into() }
        };
        let records = spans.into_iter().map(record).collect();
        self.writer.add(Batch { records, ids, parents, kinds, cells }, &Offsets::Rows)
    }

    fn place(&mut self, spans: &mut [Span], id: impl Fn(&Span) -> ElementId) {
        let index = spans[0].track;
        let spec = &self.specs[index as usize];
        let placement = spec.placement;
        let mut current = match self.current.take() {
            Some(current) if current.index == index => current,
            previous => {
                let has_one_span = spans.len() == 1;
                if let Some(previous) = previous {
                    // Tracks of one span, such as the hundred totals that Clang writes, need no empty row between them.
                    let is_next_sibling = index == previous.index + 1;
                    let is_tight = matches!(spec.kind, TrackKind::Lane | TrackKind::Cpu)
                        || (previous.has_one_span && has_one_span);
                    self.next_row += i64::from(!(is_next_sibling && is_tight));
                    self.overlaps += previous.placer.overlaps;
                }
                self.begin_tracks(index as usize + 1);
                CurrentTrack { index, placer: TrackPlacer::default(), has_one_span }
            }
        };
        current.placer.place(spans, placement, id);
        let track = &mut self.tracks[index as usize];
        track.high = track.low + current.placer.rows();
        self.next_row = track.high;
        self.current = Some(current);
    }

    /// Lets all tracks before `end` that have not begun do so at the next row.
    fn begin_tracks(&mut self, end: usize) {
        for spec in &mut self.specs[self.tracks.len()..end] {
            let name = std::mem::take(&mut spec.name);
            let low = self.next_row;
            self.tracks.push(Track { name, kind: spec.kind, low, high: low, depth: spec.depth });
        }
    }

    /// Fills in what `info` says about tracks, instants and overlaps.
    pub fn finish(mut self, attributes: Vec<Attribute>, mut info: TraceInfo) -> Result<Trace> {
        self.begin_tracks(self.specs.len());
        // A parent ends where its last descendant does. Going backward, that is known for each depth when it is needed.
        let mut ends_by_depth: Vec<i64> = Vec::new();
        for track in self.tracks.iter_mut().rev() {
            let depth = track.depth as usize;
            ends_by_depth.resize(ends_by_depth.len().max(depth + 1), 0);
            track.high = ends_by_depth.drain(depth + 1..).fold(track.high, i64::max);
            ends_by_depth[depth] = ends_by_depth[depth].max(track.high);
        }
        info.tracks = self.tracks.into();
        info.has_instants = self.has_instants;
        info.overlaps = self.overlaps + self.current.map_or(0, |current| current.placer.overlaps);
        let mut trace = self.writer.finish(attributes, info)?;
        trace.flows = self.flows.into();
        Ok(trace)
    }
}

/// One field of the spans, by row. It is empty if all have the `usual` value.
fn by_row<T: Copy + PartialEq>(spans: &[Span], usual: T, field: impl Fn(&Span) -> T) -> Vec<T> {
    if spans.iter().all(|span| field(span) == usual) {
        return Vec::new();
    }
    let mut values = vec![usual; spans.len()];
    spans.iter().for_each(|span| values[span.row as usize] = field(span));
    values
}

/// Says which span a flow starts or ends at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FlowEnd {
    Element(ElementId),
    /// `track` is an index into the builder's tracks.
    Moment {
        track: u32,
        time: i64,
        binding: Binding,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binding {
    /// The innermost span around the moment.
    Enclosing,
    /// The first span that starts at the moment or later.
    Next,
}

/// The flows whose ends both find a span. `spans` are sorted by track and start, and `id` gives a span's id.
fn bind_flows(flows: &[[FlowEnd; 2]], spans: &[Span], id: impl Fn(&Span) -> ElementId) -> Vec<Flow> {
    let ends = flows.as_flattened();
    let mut bound = vec![None; ends.len()];
    let mut moments = Vec::new();
    for (index, &end) in ends.iter().enumerate() {
        match end {
            FlowEnd::Element(element) => bound[index] = Some(element),
            FlowEnd::Moment { track, time, binding: Binding::Enclosing } => moments.push((track, time, index)),
            FlowEnd::Moment { track, time, binding: Binding::Next } => {
                let next = spans.get(spans.partition_point(|span| (span.track, span.start) < (track, time)));
                bound[index] = next.filter(|span| span.track == track).map(&id);
            }
        }
    }
    // One sweep over the spans serves all moments. The spans that have begun stand on a stack, innermost on top.
    moments.sort_unstable();
    let mut later = spans.iter().peekable();
    let mut begun: Vec<&Span> = Vec::new();
    for (track, time, index) in moments {
        while let Some(span) = later.next_if(|span| (span.track, span.start) <= (track, time)) {
            while begun.pop_if(|outer| outer.track != span.track || outer.end < span.start).is_some() {}
            begun.push(span);
        }
        while begun.pop_if(|span| span.track != track || span.end < time).is_some() {}
        bound[index] = begun.last().map(|span| id(span));
    }
    bound.as_chunks().0.iter().filter_map(|&[from, to]| Some(Flow { from: from?, to: to? })).collect()
}
