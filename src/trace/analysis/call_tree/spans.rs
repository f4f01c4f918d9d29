//! The stack of a span is itself and its callers, and its weight is its self time.

use super::builder::{Builder, ROOT};
use super::query::{Query, Weight};
use super::tree::{Counted, NameId};
use crate::error::Result;
use crate::input::warning_of;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::analysis::self_time::{Call, self_times};
use crate::trace::model::{
    Attribute, Bounds, Clock, Element, ElementKind, MISSING, Role, Trace, Track, TrackKind, WeightUnit,
};
use std::sync::atomic::{AtomicU64, Ordering};

const NO_NODE: u32 = u32::MAX;

pub(super) fn collect(trace: &Trace, query: &Query, progress: &Progress) -> Result<Builder> {
    let mut builder = new_builder(trace.info.clock, query);
    let mut calls = gather_calls(trace, query, &mut builder.warnings, progress)?;
    let self_times = self_times(&mut calls, trace.len());

    let tracks = &trace.info.tracks;
    let track_nodes = if query.by_track { builder.track_nodes(tracks) } else { Vec::new() };
    let track_of = |call: &Call| query.by_track.then(|| tracks.at(call.row.into())).flatten();
    let top_of = |call: &Call| track_of(call).map_or(ROOT, |track| track_nodes[track.index()]);
    let names = naming_attribute(trace).and_then(Attribute::names);
    let mut name_ids: Vec<Option<NameId>> = vec![None; names.map_or(0, |names| names.len()) + 1];
    let mut name_of = |builder: &mut Builder, category: u32| {
        let slot = (category as usize).min(name_ids.len() - 1);
        *name_ids[slot].get_or_insert_with(|| match names.filter(|_| category != MISSING) {
            Some(names) => builder.intern(&names.get(category)),
            None => builder.intern("(unnamed)"),
        })
    };

    let time_unit = 10f64.powi(trace.info.clock.places() as i32);
    let mut nodes = vec![NO_NODE; calls.len()];
    let mut pending = Vec::new();
    for first in 0..calls.len() {
        if first % (1 << 20) == 0 {
            progress.check()?;
        }
        // Callers get their nodes first. Marking each on the way up ends the walk where parents form a circle.
        let mut index = first;
        while nodes.get(index) == Some(&NO_NODE) {
            nodes[index] = ROOT;
            pending.push(index);
            index = calls[index].parent as usize;
        }
        while let Some(index) = pending.pop() {
            let parent = calls[index].parent as usize;
            let above = nodes.get(parent).copied().unwrap_or_else(|| top_of(&calls[index]));
            let name = name_of(&mut builder, calls[index].category);
            nodes[index] = builder.child(above, name);
            // A span in the query's rows brings along its callees.
            calls[index].is_selected |= calls.get(parent).is_some_and(|parent| parent.is_selected);
            if calls[index].is_selected {
                let is_count = query.weight == Some(Weight::Count);
                builder.count(nodes[index], if is_count { 1.0 } else { self_times[index] as f64 / time_unit });
            }
        }
    }
    Ok(builder)
}

/// The attribute whose values name the calls.
pub(crate) fn naming_attribute(trace: &Trace) -> Option<&Attribute> {
    let label = trace.info.label.as_ref().and_then(|label| trace.attribute(label));
    let candidates = [trace.attribute_for(Role::Name), label, trace.attribute(&trace.info.default_color)];
    candidates.into_iter().flatten().find(|attribute| attribute.names().is_some())
}

fn new_builder(clock: Clock, query: &Query) -> Builder {
    let (unit, caption) = match clock {
        _ if query.weight == Some(Weight::Count) => (WeightUnit::Other("calls".to_owned()), "calls"),
        Clock::Nanoseconds | Clock::Dates => (WeightUnit::Nanoseconds, "in spans"),
        Clock::Events => (WeightUnit::Other("events".to_owned()), "events"),
        Clock::Numbers { .. } => (WeightUnit::Other("units".to_owned()), "units of time"),
    };
    Builder::new(unit, caption, Counted::Calls)
}

fn gather_calls(trace: &Trace, query: &Query, warnings: &mut Vec<String>, progress: &Progress) -> Result<Vec<Call>> {
    let naming = naming_attribute(trace);
    let tracks = &trace.info.tracks;
    let mut window = query.window(trace);
    // Callers and callees may lie outside the query's rows. Only services call across their outermost tracks.
    let outermost = |offset: i64| tracks.around(offset).first().copied();
    window.low = outermost(window.low).map_or(window.low, |track| track.low);
    window.high = outermost(window.high - 1).map_or(window.high, |track| track.high);
    if tracks.iter().any(|track| track.kind == TrackKind::Service) {
        window = Bounds { start: window.start, end: window.end, ..trace.extent() };
    }

    let is_aside =
        |track: &Track| track.kind == TrackKind::Samples || (track.kind.is_beside_threads() && !query.with_async);
    let track_of = |span: &Element| tracks.at(span.bounds.low).map(|track| &tracks[track.index()]);
    let left_out = AtomicU64::new(0);
    let calls_in = |skips_some: bool| {
        Scan::new(trace, window, progress).gather(|span| {
            if span.kind() != ElementKind::Interval {
                return None;
            }
            let is_selected = query.takes_offsets_of(span.bounds);
            if skips_some && let Some(track) = track_of(span).filter(|track| is_aside(track)) {
                left_out.fetch_add((is_selected && track.kind != TrackKind::Samples).into(), Ordering::Relaxed);
                return None;
            }
            Some(Call::of(span, window, naming.map_or(MISSING, |naming| naming.category(span)), is_selected))
        })
    };
    let skips_some = tracks.iter().any(is_aside);
    let calls = calls_in(skips_some)?;
    if skips_some && !calls.iter().any(|call| call.is_selected) {
        // Where there is nothing else, they are what the user wants to see.
        return calls_in(false);
    }
    let left_out = left_out.load(Ordering::Relaxed);
    warnings.extend(warning_of(left_out, "async spans and CPU scheduling, left out unless --async is given"));
    Ok(calls)
}
