//! V8's CPU profiles: a `.cpuprofile` file, or the same data in pieces inside a DevTools trace.

use super::events::{EventLog, Naming, TimedSample, TrackKey};
use super::frames::{UNKNOWN, source_location};
use super::json_documents::{self, Numeral, WholeNumber, or_default};
use crate::error::Result;
use crate::input::{Sample, Source, clipped};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::model::{COORDINATE_LIMIT, StackId, StackTable, Trace, TrackKind};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use std::collections::BTreeMap;

type NodeId = WholeNumber;

/// Times are in microseconds.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct CpuProfile {
    nodes: Vec<Node>,
    start_time: f64,
    /// Ids of nodes. A node's `hitCount` does not agree with these.
    samples: Vec<NodeId>,
    /// The time before each sample. It may be negative.
    time_deltas: Vec<f64>,
}

/// A file lists each node's children, and a trace names each node's parent.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct Node {
    id: NodeId,
    call_frame: CallFrame,
    children: Vec<NodeId>,
    parent: Option<NodeId>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct CallFrame {
    function_name: String,
    #[serde(deserialize_with = "or_default")]
    url: String,
    /// Counted from 0.
    line_number: Numeral,
}

/// The `args.data` of a `Profile`, `ProfileChunk` or `CpuProfile` event.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct ProfilePiece {
    start_time: f64,
    cpu_profile: CpuProfile,
    time_deltas: Vec<f64>,
}

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.has_key("nodes") && sample.has_key("callFrame") && !sample.has_key("ph")
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut log = EventLog::default();
    let mut profiles = 0;
    let warnings = json_documents::for_each(source, &["nodes"], progress, |profile: CpuProfile| {
        profiles += 1;
        let key = TrackKey::new(None, TrackKind::Samples, &profiles.to_string());
        let track = log.tracks.describe(key, Naming::name("JavaScript"));
        profile.add_to(&mut log, track);
    })?;
    log.into_trace(warnings, progress)
}

impl CpuProfile {
    fn extend(&mut self, piece: ProfilePiece) {
        let ProfilePiece { start_time, cpu_profile: more, time_deltas } = piece;
        self.start_time = self.start_time.max(start_time).max(more.start_time);
        self.nodes.extend(more.nodes);
        self.samples.extend(more.samples);
        self.time_deltas.extend(time_deltas.into_iter().chain(more.time_deltas));
    }

    /// A sample weighs the time until the next one, so the last has no weight.
    fn add_to(self, log: &mut EventLog, track: u32) {
        let stack_of_node = intern_stacks(&self.nodes, &mut log.samples.stacks);
        let mut microseconds = self.start_time;
        let mut samples = Vec::new();
        for (node, delta) in self.samples.iter().zip(&self.time_deltas) {
            microseconds += delta;
            let time = nanoseconds(microseconds);
            let stack = stack_of_node.get(node).copied().unwrap_or_else(|| {
                log.omissions.add("samples of a node that the profile lacks, shown as [unknown]");
                log.samples.stacks.intern_at(None, UNKNOWN, "")
            });
            samples.push(TimedSample { track, start: time, end: time, stack, weight: 0.0 });
        }
        let untimed = self.samples.len().saturating_sub(self.time_deltas.len());
        log.omissions.add_named("samples without a time, left out", "", untimed as u64);
        sort::by_key(&mut samples, |sample| sample.start);
        for next in 1..samples.len() {
            let end = samples[next].start;
            let sample = &mut samples[next - 1];
            sample.end = end;
            sample.weight = (end - sample.start) as f64;
        }
        log.samples.timed.extend(samples);
    }
}

/// Whole microseconds stay exact, even where a thousand times as many would not fit in an `f64`.
fn nanoseconds(microseconds: f64) -> i64 {
    let fraction = (microseconds.fract() * 1000.0).round() as i64;
    (microseconds as i64).saturating_mul(1000).saturating_add(fraction).clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT)
}

/// The stack of each node that a root leads to. The made-up `(root)` is no part of the others' stacks.
fn intern_stacks(nodes: &[Node], stacks: &mut StackTable) -> FxHashMap<NodeId, StackId> {
    let mut parents: FxHashMap<NodeId, NodeId> =
        nodes.iter().filter_map(|node| Some((node.id, node.parent?))).collect();
    parents.extend(nodes.iter().flat_map(|node| node.children.iter().map(|&child| (child, node.id))));
    // A trace may have lost the piece that holds a node's parent. The node then counts as a root.
    let ids: FxHashSet<NodeId> = nodes.iter().map(|node| node.id).collect();
    parents.retain(|_, parent| ids.contains(parent));
    let mut children: FxHashMap<Option<NodeId>, Vec<&Node>> = FxHashMap::default();
    nodes.iter().for_each(|node| children.entry(parents.get(&node.id).copied()).or_default().push(node));

    let mut stack_of_node = FxHashMap::default();
    let mut pending = vec![(None, None)];
    while let Some((parent, caller)) = pending.pop() {
        for node in children.remove(&parent).unwrap_or_default() {
            let stack = node.call_frame.intern(caller, stacks);
            stack_of_node.insert(node.id, stack);
            let is_root = parent.is_none() && node.call_frame.function_name == "(root)";
            pending.push((Some(node.id), (!is_root).then_some(stack)));
        }
    }
    stack_of_node
}

impl CallFrame {
    fn intern(&self, caller: Option<StackId>, stacks: &mut StackTable) -> StackId {
        let file = self.url.split('?').next().unwrap_or_default();
        let location = source_location(file, self.line_number.scaled(0).map(|line| line.saturating_add(1)));
        if !self.function_name.is_empty() {
            return stacks.intern_at(caller, clipped(&self.function_name), &location);
        }
        // Call trees merge by name, and unrelated functions without one must stay apart.
        let short_location = location.rsplit(['/', '\\']).next().unwrap_or_default();
        stacks.intern_at(caller, format!("(anonymous) {short_location}").trim_end(), &location)
    }
}

/// An event that holds a piece of a profile.
pub(super) struct ProfileEvent {
    pub thread: TrackKey,
    /// With the process, it says which profile the piece is of.
    pub id: String,
    /// The event that starts a profile is on the profiled thread. Later pieces come from the profiler's own.
    pub is_start: bool,
    pub piece: ProfilePiece,
}

#[derive(Deserialize)]
struct Args {
    #[serde(default)]
    data: ProfilePiece,
}

pub(super) fn piece_in(args: &str) -> Option<ProfilePiece> {
    serde_json::from_str::<Args>(args).ok().map(|args| args.data)
}

/// Gives each profile a track below the threads of its process.
pub(super) fn add_profiles(log: &mut EventLog, events: Vec<ProfileEvent>) {
    let mut profiles: BTreeMap<_, (TrackKey, CpuProfile)> = BTreeMap::new();
    for event in events {
        let key = (event.thread.process.clone(), event.id);
        let (thread, profile) = profiles.entry(key).or_insert_with(|| (event.thread.clone(), CpuProfile::default()));
        if event.is_start {
            *thread = event.thread;
        }
        profile.extend(event.piece);
    }
    for ((_, id), (thread, profile)) in profiles {
        let key = thread.sibling(TrackKind::Samples, &format!("{} {id}", thread.id));
        let thread = log.tracks.intern(thread);
        let track = log.tracks.describe(key, Naming::name(&format!("{} samples", log.tracks.title(thread))));
        profile.add_to(log, track);
    }
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, read, times, weighted_stacks};

    #[test]
    fn a_sample_lasts_until_the_next_in_time_and_one_function_may_be_many_nodes() {
        let trace = read(
            r#"{"nodes":[{"id":1,"callFrame":{"functionName":"(root)"},"children":[2,3]},
                {"id":2,"callFrame":{"functionName":"run","url":"file:///a/b.js","lineNumber":0},"hitCount":50},
                {"id":3,"callFrame":{"functionName":"run","url":"file:///a/b.js","lineNumber":7}},
                {"id":4,"parent":"77","callFrame":{"functionName":"","url":"file:///a/b.js","lineNumber":3.0}}],
                "startTime":100,"samples":[2,4.0,"3",2],"timeDeltas":[1,5,-3,7]}"#,
        )
        .unwrap();
        assert_eq!(column(&trace, "name"), ["run", "(anonymous) b.js:4"]);
        assert_eq!(times(&trace), [[101_000, 106_000], [106_000, 110_000]]);
        assert_eq!(
            weighted_stacks(&trace.profile.unwrap()),
            ["run 2000", "run 3000", "(anonymous) b.js:4 4000", "run 0"]
        );
    }
}
