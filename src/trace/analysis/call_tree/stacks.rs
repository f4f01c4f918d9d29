//! Things that bring their whole stack along: samples and file versions.

use super::builder::{Builder, ROOT};
use super::query::{Query, Weight};
use super::tree::Counted;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Profile, StackSample, Trace, Tracks, WeightUnit};

/// A sample comes with its stack and its weight.
pub(super) fn of_samples(profile: &Profile, tracks: &Tracks, query: &Query, progress: &Progress) -> Result<Builder> {
    let is_count = query.weight == Some(Weight::Count);
    let unit = if is_count { WeightUnit::Other("samples".to_owned()) } else { profile.unit.clone() };
    let caption = if let WeightUnit::Other(word) = &unit { word.clone() } else { "sampled".to_owned() };
    // A record without a time, such as a line of folded stacks, may sum up any number of samples.
    let has_times = profile.samples.first().is_some_and(|sample| sample.time().is_some());
    let mut builder = Builder::new(unit, &caption, Counted::Stacks(if has_times { "sample" } else { "stack" }));
    let track_nodes = if query.by_track { builder.track_nodes(tracks) } else { Vec::new() };
    let is_taken = |sample: &&StackSample| {
        let track = sample.track().and_then(|track| tracks.get(track.index()));
        let is_in_time = query.time.as_ref().zip(sample.time()).is_none_or(|(range, time)| range.contains(&time));
        is_in_time && track.is_none_or(|track| query.takes_offsets(track.low..track.high))
    };
    for samples in profile.samples.chunks(1 << 16) {
        progress.check()?;
        for sample in samples.iter().filter(is_taken) {
            let top = sample.track().and_then(|track| track_nodes.get(track.index())).copied().unwrap_or(ROOT);
            let node = builder.stack_node(&profile.stacks, top, sample.stack);
            builder.count(node, if is_count { 1.0 } else { sample.weight });
        }
    }
    Ok(builder)
}

/// The stack of a file version is its path, and each version counts once.
pub(super) fn of_history(trace: &Trace, query: &Query, progress: &Progress) -> Result<Builder> {
    let window = query.window(trace);
    let tracks = &trace.info.tracks;
    let files = Scan::new(trace, window, progress).gather(|version| {
        // A version is drawn up to the commit that made it.
        let counts = version.bounds.end <= window.end && query.takes_offsets_of(version.bounds);
        tracks.at(version.bounds.low).filter(|_| counts)
    })?;
    let unit = WeightUnit::Other("changes".to_owned());
    let mut builder = Builder::new(unit, "changes of files", Counted::Stacks("file version"));
    let nodes = builder.track_nodes(tracks);
    files.into_iter().for_each(|file| builder.count(nodes[file.index()], 1.0));
    Ok(builder)
}
