//! From a log of events to a trace.

use super::flows;
use super::log::{EventLog, Labels};
use super::pairing::{self, ScopeKind};
use super::text_column::{TEXT_LIMIT, TextColumn};
use super::tracks::{NO_PLACE, TrackTree};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::build::{AttributeColumn, Span, SpanBuilder};
use crate::trace::model::{
    Clock, Counter, ElementKind, MISSING, Offsets, Role, Trace, TraceInfo, TraceKind, TrackId, TrackKind, Unit,
};

impl EventLog {
    /// `warnings` come first among the trace's.
    pub fn into_trace(mut self, warnings: Vec<String>, progress: &Progress) -> Result<Trace> {
        progress.begin("Nesting spans", 0);
        let mut info = TraceInfo::new(TraceKind::Spans, Clock::Nanoseconds, Offsets::Rows, "name");
        info.label = Some("name".to_owned());
        info.warnings = warnings;
        self.close_spans(&mut info);
        self.count(&mut info);
        self.omissions.sort_kinds();
        info.warnings.extend(self.omissions.warnings());
        let locations = self.add_spans_of_samples()?;
        self.counters.values_mut().for_each(|series| sort::by_key(&mut series.samples, |sample| sample.time));
        let values = if self.spans.is_empty() { self.add_spans_of_counters(&mut info) } else { None };
        if self.spans.is_empty() {
            return Err(nothing_to_draw(&info.warnings));
        }

        let tree = self.arrange_tracks();
        info.counters = self.take_counters(&tree);
        self.move_to_tracks(&tree.places);
        let mut columns = vec![
            AttributeColumn::categories("name", self.names.ids, self.names.strings).with_role(Role::Name),
            AttributeColumn::duration("duration"),
        ];
        columns.extend(text_attribute("category", self.categories));
        columns.extend(track_names(&tree, &self.spans));
        columns.extend(text_attribute("args", self.args).map(|args| args.with_role(Role::Arguments)));
        columns.extend(text_attribute("location", locations));
        columns.extend(values);
        let (attributes, cells) = AttributeColumn::split(columns);

        let links = flows::link(self.flow_events);
        let arrow_count = links.arrows.len();
        let mut builder = SpanBuilder::new(tree.specs, self.spans.len(), progress)?;
        builder.add_flows(links.arrows);
        builder.add(self.spans, Vec::new(), cells)?;
        let mut trace = builder.finish(attributes, info)?;
        trace.profile = self.samples.into_profile();
        trace.info.count("flows", trace.flows.len() as u64);
        trace.info.warn_of(links.loose_events, "flow events without another end, left out");
        let unbound = (arrow_count - trace.flows.len()) as u64;
        trace.info.warn_of(unbound, "flows that start or end where no span is, left out");
        Ok(trace)
    }

    fn track_kinds(&self) -> Vec<TrackKind> {
        (0..self.tracks.len() as u32).map(|track| self.tracks.key(track).kind).collect()
    }

    fn close_spans(&mut self, info: &mut TraceInfo) {
        let stray_ends = pairing::pair(&mut self.track_edges, ScopeKind::Track, &mut self.spans, &mut self.args)
            + pairing::pair(&mut self.async_edges, ScopeKind::AsyncId, &mut self.spans, &mut self.args);
        let unfinished = pairing::close_open_spans(&mut self.spans);
        let lost_times = pairing::move_lost_times(&mut self.spans);
        let kinds = self.track_kinds();
        let is_async = |span: &Span| kinds[span.track as usize] == TrackKind::Async;
        pairing::nest_within_scopes(&std::mem::take(&mut self.track_edges), &mut self.spans, is_async);
        pairing::nest_within_scopes(&self.async_edges, &mut self.spans, is_async);
        info.warn_of(unfinished, "spans that never end, drawn to the end of the trace");
        info.warn_of(stray_ends, "end events without a beginning, left out");
        info.warn_of(lost_times, "events with a time stamp of 0, far before the rest, moved to the start of the trace");
        let too_many_args = format!("events whose args are past the limit of {} MiB and not kept", TEXT_LIMIT >> 20);
        info.warn_of(self.args.dropped, &too_many_args);
    }

    fn count(&self, info: &mut TraceInfo) {
        let kinds = self.track_kinds();
        let recorded = || self.spans.iter().filter(|span| kinds[span.track as usize] != TrackKind::Cpu);
        let intervals = recorded().filter(|span| span.kind == ElementKind::Interval).count();
        let async_spans = self.async_edges.count_begins();
        info.count("spans", (intervals - async_spans) as u64);
        info.count("async_spans", async_spans as u64);
        info.count("instants", (recorded().count() - intervals) as u64);
        info.count("counters", self.counters.len() as u64);
        let has_samples = !self.samples.timed.is_empty();
        if has_samples {
            info.count("samples", self.samples.timed.len() as u64);
        }
        if intervals == async_spans && !has_samples && !self.spans.is_empty() && recorded().count() == self.spans.len()
        {
            info.warnings.push("the trace holds no spans, only async events and instants".to_owned());
        }
    }

    /// Returns where in the source each span's function lies.
    fn add_spans_of_samples(&mut self) -> Result<TextColumn> {
        let mut locations = <TextColumn>::default();
        let runs = self.samples.frame_runs()?;
        if !runs.is_empty() {
            locations.ids = vec![MISSING; self.spans.len()];
        }
        let stacks = std::mem::take(&mut self.samples.stacks);
        for run in runs {
            self.span(run.track, run.start, Some(run.end), Labels::name(stacks.function(run.stack)));
            locations.push(stacks.location(run.stack));
        }
        self.samples.stacks = stacks;
        Ok(locations)
    }

    /// Shows each counter as a lane, with a span for each of its values. Returns those.
    fn add_spans_of_counters(&mut self, info: &mut TraceInfo) -> Option<AttributeColumn> {
        let counters = std::mem::take(&mut self.counters);
        let last_time = counters.values().filter_map(|series| series.samples.last()).map(|last| last.time).max()?;
        let mut values = Vec::new();
        for (&counter, series) in &counters {
            let name = self.tracks.title(counter);
            let ends = series.samples.iter().skip(1).map(|next| next.time).chain([last_time]);
            for (sample, end) in series.samples.iter().zip(ends) {
                self.span(counter, sample.time, Some(end), Labels::name(&name));
                values.push(sample.value);
            }
        }
        self.counters = counters;
        info.default_color = "value".to_owned();
        info.warnings.push("the trace holds no spans, so each counter is drawn as a row of its values".to_owned());
        Some(AttributeColumn::numbers("value", values, Unit::Plain))
    }

    /// A track is shown if it has spans, and a process also if it has counters.
    fn arrange_tracks(&self) -> TrackTree {
        let mut shown = vec![false; self.tracks.len()];
        self.spans.iter().for_each(|span| shown[span.track as usize] = true);
        for process in self.counters.keys().filter_map(|&counter| self.tracks.process_of(counter)) {
            shown[process as usize] = true;
        }
        self.tracks.arrange(shown)
    }

    /// A counter's name says which process it is of only if several processes have counters.
    fn take_counters(&mut self, tree: &TrackTree) -> Vec<Counter> {
        let mut counters: Vec<_> = std::mem::take(&mut self.counters).into_iter().collect();
        let tracks = &self.tracks;
        let place = |counter: u32| (&tracks.key(counter).process, &tracks.key(counter).id);
        sort::by(&mut counters, |a, b| place(a.0).cmp(&place(b.0)));
        let has_one_process =
            counters.windows(2).all(|pair| tracks.process_of(pair[0].0) == tracks.process_of(pair[1].0));
        let mut named = Vec::new();
        for (counter, series) in counters {
            let process = tracks.process_of(counter);
            let name = match process.filter(|_| !has_one_process) {
                Some(process) => format!("{} ({})", tracks.title(counter), tracks.title(process)),
                None => tracks.title(counter),
            };
            let place = process.map(|process| tree.places[process as usize]).filter(|&place| place != NO_PLACE);
            named.push(Counter { name, unit: series.unit, track: place.map(TrackId), samples: series.samples });
        }
        named
    }
}

fn nothing_to_draw(warnings: &[String]) -> Error {
    let causes: String = warnings.iter().map(|warning| format!("\n{warning}")).collect();
    Error::new(format!("the trace is valid, but holds no spans and nothing else to draw{causes}"))
        .remedy("Record again, for longer or with more categories.")
}

/// None if no span has a text.
fn text_attribute<const MOST_BYTES: usize>(name: &str, texts: TextColumn<MOST_BYTES>) -> Option<AttributeColumn> {
    (texts.strings.len() > 0).then(|| AttributeColumn::categories(name, texts.ids, texts.strings))
}

/// The attribute that names each span's thread or service. Lanes have none.
fn track_names(tree: &TrackTree, spans: &[Span]) -> Option<AttributeColumn> {
    let mut names = <TextColumn>::default();
    let is_named = |kind| !matches!(kind, TrackKind::Process | TrackKind::Lane);
    let id_of_track: Vec<u32> =
        tree.specs.iter().map(|spec| if is_named(spec.kind) { names.intern(&spec.name) } else { MISSING }).collect();
    names.ids = spans.iter().map(|span| id_of_track[span.track as usize]).collect();
    let has_services = tree.specs.iter().any(|spec| spec.kind == TrackKind::Service);
    text_attribute(if has_services { "service" } else { "thread" }, names)
}
