//! From events to a trace: closes spans, and names and orders the processes and threads.

use super::events::{ARGS_LIMIT, CounterKey, Events, Named, Naming, OPEN, Texts, Track};
use super::{flows, pairing};
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::build::{AttributeColumn, FlowEnd, Placement, Span, SpanBuilder, TrackSpec};
use crate::trace::model::{
    Clock, Counter, CounterSample, ElementKind, Offsets, Role, Trace, TraceInfo, TraceKind, TrackId, TrackKind, Unit,
};
use std::collections::BTreeMap;

pub(super) fn into_trace(mut events: Events, warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
    progress.begin("Nesting spans", 0);
    let mut info = TraceInfo::new(TraceKind::Spans, Clock::Nanoseconds, Offsets::Rows, "name");
    info.label = Some("name".to_owned());
    info.warnings = warnings;
    close_spans(&mut events, &mut info);
    count(&events, &mut info)?;

    let Events { elements: mut spans, names, categories, args, tracks, namings, counters, flow_events, .. } = events;
    let namings = Namings(namings);
    let tree = TrackTree::new(&tracks, &spans, &namings);
    info.counters = name_counters(counters, &namings, &tree);
    spans.iter_mut().for_each(|span| span.track = tree.index_of_key[span.track as usize]);

    let mut columns = vec![
        AttributeColumn::categories("name", names.ids, names.strings).with_role(Role::Name),
        AttributeColumn::duration("duration"),
    ];
    let optional = [
        ("category", categories, None),
        ("thread", tree.thread_names(&spans), None),
        ("args", args, Some(Role::Arguments)),
    ];
    for (name, texts, role) in optional.into_iter().filter(|(_, texts, _)| texts.strings.len() > 0) {
        columns.push(AttributeColumn::categories(name, texts.ids, texts.strings).with_role(role));
    }
    let (attributes, cells) = AttributeColumn::split(columns);

    let (mut arrows, unlinked) = flows::link(flow_events);
    let arrow_count = arrows.len();
    for end in arrows.as_flattened_mut() {
        if let FlowEnd::Moment { track, .. } = end {
            *track = tree.index_of_key[*track as usize];
        }
    }
    let mut builder = SpanBuilder::new(tree.specs, spans.len(), progress)?;
    builder.add_flows(arrows);
    builder.add(spans, Vec::new(), cells)?;
    let mut trace = builder.finish(attributes, info)?;
    trace.info.count("flows", trace.flows.len() as u64);
    trace.info.warn_of(unlinked, "flow events without another end, left out");
    trace.info.warn_of((arrow_count - trace.flows.len()) as u64, "flows that start or end where no span is, left out");
    Ok(trace)
}

fn close_spans(events: &mut Events, info: &mut TraceInfo) {
    let mut async_edges = std::mem::take(&mut events.async_edges);
    let strays = pairing::pair(&mut std::mem::take(&mut events.thread_edges), &mut events.elements, false)
        + pairing::pair(&mut async_edges, &mut events.elements, true);
    let known_end = |span: &Span| if span.end == OPEN { span.start } else { span.end };
    let last = events.elements.iter().map(known_end).max().unwrap_or_default();
    let mut unfinished = 0;
    for span in events.elements.iter_mut().filter(|span| span.end == OPEN) {
        span.end = last;
        unfinished += 1;
    }
    pairing::nest_within_scopes(&async_edges, &mut events.elements);
    info.warn_of(unfinished, "spans that never end, drawn to the end of the trace");
    info.warn_of(strays, "end events without a beginning, left out");
}

fn count(events: &Events, info: &mut TraceInfo) -> Result<()> {
    let is_async: Vec<bool> = events.tracks.iter().map(|key| Track::from_key(key).is_async).collect();
    let intervals = || events.elements.iter().filter(|span| span.kind == ElementKind::Interval);
    let async_spans = intervals().filter(|span| is_async[span.track as usize]).count();
    let spans = intervals().count() - async_spans;
    info.count("spans", spans as u64);
    info.count("async_spans", async_spans as u64);
    info.count("instants", (events.elements.len() - spans - async_spans) as u64);
    info.count("counters", events.counters.len() as u64);
    info.warn_of(events.without_time, "events without a usable \"ts\", left out");
    info.warn_of(events.other_phases, "object, sample and other events, which are not drawn");
    let too_many_args = format!("events whose args are past the limit of {} MiB and not kept", ARGS_LIMIT >> 20);
    info.warn_of(events.args_dropped, &too_many_args);
    if events.elements.is_empty() {
        let error = Error::new("the trace is valid, but holds no spans and nothing else to draw");
        return Err(error.remedy("Record again with categories that write X, B or b events."));
    }
    if spans == 0 {
        info.warnings.push("the trace holds no spans, only async events and instants".to_owned());
    }
    Ok(())
}

struct Namings(BTreeMap<Named, Naming>);

impl Namings {
    fn get(&self, process: &str, thread: Option<&str>) -> Naming {
        self.0
            .get(&Named { process: process.to_owned(), thread: thread.map(str::to_owned) })
            .cloned()
            .unwrap_or_default()
    }

    fn title(&self, process: &str, thread: Option<&str>) -> String {
        let (noun, id) = thread.map_or(("process", process), |thread| ("thread", thread));
        let given = self.get(process, thread).name.filter(|name| !name.trim().is_empty());
        given
            .unwrap_or_else(|| {
                if id.is_empty() || id.parse::<i64>().is_ok() { format!("{noun} {id}") } else { id.to_owned() }
            })
            .trim()
            .to_owned()
    }

    fn track_title(&self, track: Track) -> String {
        if track.is_async {
            format!("async {}", track.name).trim().to_owned()
        } else {
            self.title(track.process, Some(track.name))
        }
    }

    /// By the trace's own sort indices, then by id; a process's async tracks follow its threads.
    fn order<'a>(&self, track: Track<'a>) -> impl Ord + use<'a> {
        let by_id = |id: &'a str| (id.parse::<i64>().unwrap_or(i64::MAX), id);
        let index = |thread| self.get(track.process, thread).sort_index.unwrap_or(0);
        (index(None), by_id(track.process), track.is_async, index(Some(track.name)), by_id(track.name))
    }
}

/// The processes and their tracks, from top to bottom.
struct TrackTree<'a> {
    specs: Vec<TrackSpec>,
    /// For each of the events' track keys, its index in `specs`. One without spans has an index that no spec has.
    index_of_key: Vec<u32>,
    processes: BTreeMap<&'a str, TrackId>,
}

impl<'a> TrackTree<'a> {
    fn new(keys: &'a Strings, spans: &[Span], namings: &Namings) -> Self {
        let mut has_spans = vec![false; keys.len()];
        spans.iter().for_each(|span| has_spans[span.track as usize] = true);
        let mut tracks: Vec<_> =
            keys.iter().map(Track::from_key).enumerate().filter(|&(key, _)| has_spans[key]).collect();
        tracks.sort_by_cached_key(|&(_, track)| namings.order(track));

        let mut tree = Self { specs: Vec::new(), index_of_key: vec![u32::MAX; keys.len()], processes: BTreeMap::new() };
        for (key, track) in tracks {
            tree.processes.entry(track.process).or_insert_with(|| {
                let name = namings.title(track.process, None);
                tree.specs.push(TrackSpec { name, kind: TrackKind::Process, depth: 0, placement: Placement::Packed });
                TrackId(tree.specs.len() as u32 - 1)
            });
            let (kind, placement) = if track.is_async {
                (TrackKind::Async, Placement::Packed)
            } else {
                (TrackKind::Thread, Placement::Nested)
            };
            tree.index_of_key[key] = tree.specs.len() as u32;
            tree.specs.push(TrackSpec { name: namings.track_title(track), kind, depth: 1, placement });
        }
        tree
    }

    /// The name of each span's track.
    fn thread_names(&self, spans: &[Span]) -> Texts {
        let mut strings = Strings::default();
        let intern = |spec: &TrackSpec| if spec.kind == TrackKind::Process { 0 } else { strings.intern(&spec.name) };
        let id_of_track: Vec<u32> = self.specs.iter().map(intern).collect();
        Texts { ids: spans.iter().map(|span| id_of_track[span.track as usize]).collect(), strings }
    }
}

/// A counter carries its process's name only if several processes have counters.
fn name_counters(
    counters: BTreeMap<CounterKey, Vec<CounterSample>>,
    namings: &Namings,
    tree: &TrackTree,
) -> Vec<Counter> {
    let one_process = counters.keys().next().zip(counters.keys().last()).is_some_and(|(a, b)| a.process == b.process);
    let counter = |(CounterKey { process, name }, mut samples): (_, Vec<CounterSample>)| {
        samples.sort_by_key(|sample| sample.time);
        let name = if one_process { name } else { format!("{name} ({})", namings.title(&process, None)) };
        Counter { name, unit: Unit::Plain, track: tree.processes.get(process.as_str()).copied(), samples }
    };
    counters.into_iter().map(counter).collect()
}
