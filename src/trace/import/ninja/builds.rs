//! Tells apart the builds of a log, which nothing separates.
//!
//! ninja appends a line when a step ends, so a new build mostly shows by an end time that goes back. That fails where
//! a build's first step is slow, and where ninja has rewritten the log in the order of a hash table. Both are settled by
//! each line's *origin*: the moment when its build began, as the line's modification time implies it.

use std::collections::{HashMap, HashSet};

/// The origins of one build's lines scatter by up to this many milliseconds.
const ORIGIN_TOLERANCE: i64 = 100;
/// The same, where the file system keeps only whole seconds.
const COARSE_ORIGIN_TOLERANCE: i64 = 2000;

/// One line of the log. Times are in milliseconds.
pub(super) struct StepRecord {
    /// Since the build began.
    pub start: i64,
    pub end: i64,
    /// On the file system's clock. None for a step that leaves no file.
    pub modified: Option<i64>,
    pub output: String,
    pub command_hash: String,
}

/// Which moment of a step its modification time stands for.
#[derive(Clone, Copy)]
pub(super) enum TimestampKind {
    /// From version 6 of the log on.
    Start,
    /// Before that, and after `ninja -t restat`.
    End,
}

impl StepRecord {
    fn origin(&self, stamp: TimestampKind) -> Option<i64> {
        let since_origin = match stamp {
            TimestampKind::Start => self.start,
            TimestampKind::End => self.end,
        };
        Some(self.modified? - since_origin)
    }
}

/// The entries of each build, from the oldest build on.
pub(super) fn split(entries: &[StepRecord], stamp: TimestampKind) -> Vec<Vec<&StepRecord>> {
    let is_coarse = entries.iter().filter_map(|entry| entry.modified).all(|modified| modified % 1000 == 0);
    let tolerance = if is_coarse { COARSE_ORIGIN_TOLERANCE } else { ORIGIN_TOLERANCE };
    let (mut builds, rewritten) = split_rewritten(entries, tolerance);
    builds.extend(split_appended(&entries[rewritten..], stamp, tolerance));
    builds
}

/// The builds in the part of the log that ninja has rewritten, and the length of that part.
fn split_rewritten(entries: &[StepRecord], tolerance: i64) -> (Vec<Vec<&StepRecord>>, usize) {
    // A rewritten part has only the latest line of each output.
    let mut outputs = HashSet::new();
    let candidates = &entries[..entries.iter().take_while(|entry| outputs.insert(&entry.output)).count()];
    let [by_start, by_end] =
        [TimestampKind::Start, TimestampKind::End].map(|stamp| group_by_origin(candidates, stamp, tolerance));
    let group_count = |groups: &[Option<usize>]| groups.iter().max().copied().flatten().map_or(0, |last| last + 1);
    let groups = if group_count(&by_end) < group_count(&by_start) { by_end } else { by_start };

    // It shows by the lines of one build being out of order, and takes in all lines of the builds that it touches.
    let mut latest_ends = HashMap::new();
    let mut length = 0;
    for (index, (entry, group)) in candidates.iter().zip(&groups).enumerate() {
        if group.is_some_and(|group| latest_ends.insert(group, entry.end).is_some_and(|latest| entry.end < latest)) {
            length = index + 1;
        }
    }
    let last_index: HashMap<_, _> =
        groups.iter().zip(0..).filter_map(|(group, index)| Some(((*group)?, index))).collect();
    let mut index = 0;
    while index < length {
        length = length.max(groups[index].map_or(0, |group| last_index[&group] + 1));
        index += 1;
    }

    let mut builds = vec![Vec::new(); group_count(&groups)];
    let mut without_origin = Vec::new();
    for (entry, group) in candidates[..length].iter().zip(groups) {
        group.map_or(&mut without_origin, |group| &mut builds[group]).push(entry);
    }
    if let Some(largest) = builds.iter_mut().max_by_key(|build| build.len()) {
        largest.extend(without_origin);
    }
    builds.retain(|build| !build.is_empty());
    (builds, length)
}

/// For each entry, the number of its group of origins that lie close together. Earlier groups have lower numbers.
fn group_by_origin(entries: &[StepRecord], stamp: TimestampKind, tolerance: i64) -> Vec<Option<usize>> {
    let mut origins: Vec<i64> = entries.iter().filter_map(|entry| entry.origin(stamp)).collect();
    origins.sort_unstable();
    let group_starts: Vec<i64> =
        origins.windows(2).filter(|pair| pair[1] - pair[0] > tolerance).map(|pair| pair[1]).collect();
    let group = |origin: i64| group_starts.partition_point(|&start| start <= origin);
    entries.iter().map(|entry| entry.origin(stamp).map(group)).collect()
}

fn split_appended(entries: &[StepRecord], stamp: TimestampKind, tolerance: i64) -> Vec<Vec<&StepRecord>> {
    let mut builds: Vec<Vec<&StepRecord>> = Vec::new();
    // A `restat` step that leaves its output alone keeps an old time, so the latest origin is the one to trust.
    let mut origin: Option<i64> = None;
    let mut last_end = i64::MAX;
    let mut previous_build_end = i64::MIN;
    for entry in entries {
        let own_origin = entry.origin(stamp);
        let begins_after_build =
            own_origin.zip(origin).is_some_and(|(own, origin)| own - origin > last_end.max(tolerance));
        if entry.end < last_end || begins_after_build {
            previous_build_end = origin.take().map_or(previous_build_end, |origin| origin + last_end);
            builds.push(Vec::new());
        }
        origin = origin.max(own_origin.filter(|&own| own > previous_build_end));
        last_end = entry.end;
        builds.last_mut().expect("the first entry begins a build").push(entry);
    }
    builds
}
