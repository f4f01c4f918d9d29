//! From events to rows: by process, thread and depth, with spill rows for spans that overlap without nesting.

use super::super::rows::RowPacker;
use super::events::{ARGS_LIMIT, CounterKey, Events, Kind, Named, Naming, OPEN, Texts, Track};
use super::pairing;
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::jobs::Progress;
use crate::trace::model::{
    Attribute, Clock, Counter, CounterSample, Element, Group, OffsetAxis, Offsets, Trace, TraceInfo, TraceKind, Unit,
};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(super) fn lay_out(mut events: Events, warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
    progress.begin("Nesting spans", 0);
    let axis = OffsetAxis { offsets: Offsets::Rows, groups: Vec::new() };
    let mut info = TraceInfo {
        label: Some("name".to_owned()),
        warnings,
        ..TraceInfo::new(TraceKind::Spans, Clock::Nanoseconds, axis, "name")
    };
    close_spans(&mut events, &mut info);
    count(&events, &mut info)?;

    let Events { mut elements, names, categories, args, tracks, namings, counters, .. } = events;
    elements.par_sort_unstable_by_key(|&Element { bounds, record }| {
        (bounds.low, bounds.start, Reverse(bounds.end), bounds.high, record)
    });
    progress.check()?;
    let namings = Namings(namings);
    let threads = place_tracks(&mut elements, &tracks, &namings, &mut info);
    info.counters = name_counters(counters, &namings);

    let texts = [("name", names), ("category", categories), ("thread", threads), ("args", args)];
    let kept = texts.into_iter().filter(|(name, texts)| *name == "name" || texts.strings.len() > 0);
    let mut attributes: Vec<_> =
        kept.map(|(name, texts)| Attribute::categories(name, texts.ids, texts.strings)).collect();
    attributes.insert(1, Attribute::duration("duration"));
    Trace::new(elements, attributes, info, progress)
}

fn close_spans(events: &mut Events, info: &mut TraceInfo) {
    let strays = pairing::pair(std::mem::take(&mut events.thread_edges), &mut events.elements, false)
        + pairing::pair(std::mem::take(&mut events.async_edges), &mut events.elements, true);
    let known_end =
        |element: &Element| if element.bounds.end == OPEN { element.bounds.start } else { element.bounds.end };
    let last = events.elements.iter().map(known_end).max().unwrap_or_default();
    let unfinished = events
        .elements
        .iter_mut()
        .filter(|element| element.bounds.end == OPEN)
        .map(|element| element.bounds.end = last);
    info.warn_of(unfinished.count() as u64, "spans that never end, drawn to the end of the trace");
    info.warn_of(strays, "end events without a beginning, left out");
}

fn count(events: &Events, info: &mut TraceInfo) -> Result<()> {
    for (name, kind) in [("spans", Kind::Span), ("async_spans", Kind::AsyncSpan), ("instants", Kind::Instant)] {
        info.count(name, events.elements.iter().filter(|element| element.bounds.high == kind as i64).count() as u64);
    }
    info.count("counters", events.counters.len() as u64);
    info.warn_of(events.without_time, "events without a usable \"ts\", left out");
    info.warn_of(events.other_phases, "flow, object, sample and other events, which are not drawn");
    info.warn_of(
        events.args_dropped,
        &format!("events whose args are past the limit of {} MiB and not kept", ARGS_LIMIT >> 20),
    );
    if events.elements.is_empty() {
        let error = Error::new("the trace is valid, but holds no spans and nothing else to draw");
        return Err(error.remedy("Record again with categories that write X, B or b events."));
    }
    if info.counts["spans"] == 0 {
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

/// `elements` are sorted by track and then by start. Returns each record's thread.
fn place_tracks(elements: &mut [Element], tracks: &Strings, namings: &Namings, info: &mut TraceInfo) -> Texts {
    let mut threads = Texts { ids: vec![0; elements.len()], strings: Strings::default() };
    let runs = elements.chunk_by_mut(|a, b| a.bounds.low == b.bounds.low);
    let mut runs: Vec<_> = runs.map(|run| (Track::from_key(tracks.get(run[0].bounds.low as u32)), run)).collect();
    runs.sort_by_cached_key(|&(track, _)| namings.order(track));
    let (mut row, groups) = (0, &mut info.offsets.groups);
    for process in runs.chunk_by_mut(|a, b| a.0.process == b.0.process) {
        let (parent, mut follows_lone_span) = (groups.len(), false);
        groups.push(Group { name: namings.title(process[0].0.process, None), low: row, high: row, depth: 0 });
        for (track, run) in process {
            let name = namings.track_title(*track);
            let thread = threads.strings.intern(&name);
            run.iter().for_each(|element| threads.ids[element.record as usize] = thread);
            // Tracks of one span, such as the hundred totals that Clang writes, need no empty row between them.
            row -= i64::from(std::mem::replace(&mut follows_lone_span, run.len() == 1) && run.len() == 1);
            let rows = place_rows(run, row, !track.is_async, &mut info.overlaps);
            groups.push(Group { name, low: row, high: row + rows, depth: 1 });
            groups[parent].high = row + rows;
            row += rows + 1;
        }
    }
    threads
}

/// Lays out one track from row `first` on, and returns how many rows it takes.
fn place_rows(run: &mut [Element], first: i64, nested: bool, overlaps: &mut u64) -> i64 {
    let (mut open_ends, mut nested_rows) = (Vec::<i64>::new(), 0);
    let (mut spill, mut spilled, mut last_instant) = (RowPacker::default(), Vec::new(), None);
    for (at, Element { bounds, .. }) in run.iter_mut().enumerate() {
        let (drawn, is_instant) = (bounds.drawn(), bounds.high == Kind::Instant as i64);
        while open_ends.pop_if(|end| *end <= drawn.start).is_some() {}
        // Instants at one time share a place: thousands of them would otherwise take as many rows.
        if is_instant && last_instant.replace(drawn.start) == Some(drawn.start) {
            *overlaps += 1;
        }
        let row = if (nested && open_ends.last().is_none_or(|&end| drawn.end <= end)) || is_instant {
            let depth = open_ends.len() as i64;
            open_ends.extend((!is_instant).then_some(drawn.end));
            nested_rows = nested_rows.max(depth + 1);
            depth
        } else {
            spilled.push(at);
            spill.place(drawn.start, drawn.end)
        };
        (bounds.low, bounds.high) = (first + row, first + row + 1);
    }
    for at in spilled {
        run[at].bounds.low += nested_rows;
        run[at].bounds.high += nested_rows;
    }
    nested_rows + spill.rows()
}

/// A counter carries its process's name only if several processes have counters.
fn name_counters(counters: BTreeMap<CounterKey, Vec<CounterSample>>, namings: &Namings) -> Vec<Counter> {
    let one_process = counters.keys().next().zip(counters.keys().last()).is_some_and(|(a, b)| a.process == b.process);
    let counter = |(CounterKey { process, name }, mut samples): (_, Vec<CounterSample>)| {
        samples.sort_by_key(|sample| sample.time);
        let name = if one_process { name } else { format!("{name} ({})", namings.title(&process, None)) };
        Counter { name, unit: Unit::Plain, samples }
    };
    counters.into_iter().map(counter).collect()
}
