//! Collects the events of an input, or of one block of it.

use super::flows::{Chain, FlowEvent, FlowPhase};
use super::pairing::{EdgeKind, OPEN, SpanEdge, SpanEdges};
use super::samples::Samples;
use super::text_column::{LimitedColumn, TextColumn};
use super::tracks::TrackTable;
use crate::input::{Strings, Tally};
use crate::trace::build::{FlowEnd, Span};
use crate::trace::model::{CounterSample, ElementId, ElementKind, Unit};
use std::collections::BTreeMap;

/// What is written on a span or an instant. An empty text stands for none.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Labels<'a> {
    pub name: &'a str,
    pub category: &'a str,
    /// A JSON object.
    pub args: &'a str,
}

impl<'a> Labels<'a> {
    pub fn name(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }
}

pub(super) struct Series {
    pub unit: Unit,
    pub samples: Vec<CounterSample>,
}

/// Every `track` is an index into `tracks`, and every time lies within `COORDINATE_LIMIT`.
#[derive(Default)]
pub(crate) struct EventLog {
    pub tracks: TrackTable,
    pub samples: Samples,
    pub omissions: Tally,
    /// A span's row is its index here, and its id.
    pub(super) spans: Vec<Span>,
    pub(super) names: TextColumn,
    pub(super) categories: TextColumn,
    pub(super) args: LimitedColumn,
    /// Their scopes are tracks.
    pub(super) track_edges: SpanEdges,
    /// Their scopes are ids in `scopes`.
    pub(super) async_edges: SpanEdges,
    pub(super) flow_events: Vec<FlowEvent>,
    /// The texts that tie async events, and flow events, to each other.
    pub(super) scopes: Strings,
    pub(super) counters: BTreeMap<u32, Series>,
}

impl EventLog {
    /// Whether it has no spans, instants, samples or counters.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty() && self.samples.timed.is_empty() && self.counters.is_empty()
    }

    #[inline]
    fn push(&mut self, track: u32, kind: ElementKind, start: i64, end: i64, labels: Labels) -> ElementId {
        let row = self.spans.len() as u32;
        self.spans.push(Span { kind, ..Span::new(track, row, start, end) });
        self.names.push(labels.name);
        self.categories.push(labels.category);
        self.args.push(labels.args);
        ElementId(row)
    }

    /// A span without an `end` lasts as long as the trace.
    #[inline]
    pub fn span(&mut self, track: u32, start: i64, end: Option<i64>, labels: Labels) -> ElementId {
        self.push(track, ElementKind::Interval, start, end.unwrap_or(OPEN), labels)
    }

    pub fn instant(&mut self, track: u32, kind: ElementKind, time: i64, labels: Labels) -> ElementId {
        self.push(track, kind, time, time, labels)
    }

    /// Opens a span that an `end` on the same track closes.
    #[inline]
    pub fn begin(&mut self, track: u32, time: i64, labels: Labels) -> ElementId {
        let span = self.span(track, time, None, labels);
        let name = self.names.ids[span.index()];
        self.track_edges.of_scope(track).push(SpanEdge { time, name, kind: EdgeKind::Begin(span) });
        span
    }

    /// Closes the open span of that name, or else the innermost. Its arguments join the span's.
    #[inline]
    pub fn end(&mut self, track: u32, time: i64, labels: Labels) {
        let edge = self.end_edge(time, labels);
        self.track_edges.of_scope(track).push(edge);
    }

    /// Opens a span that an `end_async` with the same `scope` closes.
    pub(super) fn begin_async(&mut self, track: u32, scope: &str, time: i64, labels: Labels) -> ElementId {
        let span = self.span(track, time, None, labels);
        let name = self.names.ids[span.index()];
        self.async_edges.of_scope(self.scopes.intern(scope)).push(SpanEdge { time, name, kind: EdgeKind::Begin(span) });
        span
    }

    pub(super) fn end_async(&mut self, scope: &str, time: i64, labels: Labels) {
        let edge = self.end_edge(time, labels);
        self.async_edges.of_scope(self.scopes.intern(scope)).push(edge);
    }

    #[inline]
    fn end_edge(&mut self, time: i64, labels: Labels) -> SpanEdge {
        let kind = EdgeKind::End { args: self.args.intern(labels.args) };
        SpanEdge { time, name: self.names.intern(labels.name), kind }
    }

    /// For formats that name each span's parent. No span may become its own ancestor.
    pub fn set_parent(&mut self, span: ElementId, parent: ElementId) {
        self.spans[span.index()].parent = Some(parent);
    }

    /// The chain of the flow events whose id is this text.
    pub fn named_chain(&mut self, id: &str) -> Chain {
        Chain::Named(self.scopes.intern(id))
    }

    pub fn flow_event(&mut self, chain: Chain, phase: FlowPhase, time: i64, end: FlowEnd) {
        self.flow_events.push(FlowEvent { chain, time, phase, end });
    }

    /// `counter` is the index of a `TrackKey::counter`.
    pub fn counter_sample(&mut self, counter: u32, unit: Unit, time: i64, value: f64) {
        self.samples_of(counter, unit).push(CounterSample { time, value });
    }

    /// Moves all that lies on a track to `new_tracks[track]`. Begins and ends still pair up as they were given.
    pub fn move_to_tracks(&mut self, new_tracks: &[u32]) {
        self.spans.iter_mut().for_each(|span| span.track = new_tracks[span.track as usize]);
        self.samples.timed.iter_mut().for_each(|sample| sample.track = new_tracks[sample.track as usize]);
        for event in &mut self.flow_events {
            if let FlowEnd::Moment { track, .. } = &mut event.end {
                *track = new_tracks[*track as usize];
            }
        }
        for (counter, series) in std::mem::take(&mut self.counters) {
            self.samples_of(new_tracks[counter as usize], series.unit).extend(series.samples);
        }
    }

    fn samples_of(&mut self, counter: u32, unit: Unit) -> &mut Vec<CounterSample> {
        &mut self.counters.entry(counter).or_insert_with(|| Series { unit, samples: Vec::new() }).samples
    }

    /// Replaces every time. `change` must keep their order.
    pub fn change_times(&mut self, change: impl Fn(i64) -> i64) {
        let apply = |time: &mut i64| *time = change(*time);
        for span in &mut self.spans {
            apply(&mut span.start);
            if span.end != OPEN {
                apply(&mut span.end);
            }
        }
        self.track_edges.iter_mut().chain(self.async_edges.iter_mut()).for_each(|edge| apply(&mut edge.time));
        for event in &mut self.flow_events {
            apply(&mut event.time);
            if let FlowEnd::Moment { time, .. } = &mut event.end {
                apply(time);
            }
        }
        self.counters.values_mut().flat_map(|series| &mut series.samples).for_each(|sample| apply(&mut sample.time));
        for sample in &mut self.samples.timed {
            apply(&mut sample.start);
            apply(&mut sample.end);
        }
    }

    /// Takes in the events that follow these in the input.
    pub fn append(&mut self, mut later: Self) {
        let rows_before = self.spans.len() as u32;
        let moved = |span: ElementId| ElementId(span.0 + rows_before);
        let tracks = self.tracks.absorb(std::mem::take(&mut later.tracks));
        later.move_to_tracks(&tracks);
        let moved_span = |span: &Span| Span { row: span.row + rows_before, parent: span.parent.map(moved), ..*span };
        self.spans.extend(later.spans.iter().map(moved_span));
        let name_here = self.names.append(&later.names);
        let args_here = self.args.append(&later.args);
        _ = self.categories.append(&later.categories);

        let scopes = self.scopes.absorb(&later.scopes);
        let moved_edge = |edge: SpanEdge| SpanEdge {
            time: edge.time,
            name: name_here(edge.name),
            kind: match edge.kind {
                EdgeKind::Begin(span) => EdgeKind::Begin(moved(span)),
                EdgeKind::End { args } => EdgeKind::End { args: args_here(args) },
            },
        };
        self.track_edges.append(later.track_edges, &tracks, moved_edge);
        self.async_edges.append(later.async_edges, &scopes, moved_edge);
        for mut event in later.flow_events {
            if let Chain::Named(scope) = &mut event.chain {
                *scope = scopes[*scope as usize];
            }
            if let FlowEnd::Element(span) = &mut event.end {
                *span = moved(*span);
            }
            self.flow_events.push(event);
        }
        later.counters.into_iter().for_each(|(id, series)| self.samples_of(id, series.unit).extend(series.samples));
        self.samples.append(later.samples);
        self.omissions.append(later.omissions);
    }
}
