//! A sample comes with its stack and its weight.

use super::builder::{Builder, ROOT};
use super::query::{Query, Weight};
use super::tree::Counted;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Profile, StackSample, Tracks, WeightUnit};
use rustc_hash::FxHashMap;

pub(super) fn collect(profile: &Profile, tracks: &Tracks, query: &Query, progress: &Progress) -> Result<Builder> {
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
    let mut known = FxHashMap::default();
    for samples in profile.samples.chunks(1 << 16) {
        progress.check()?;
        for sample in samples.iter().filter(is_taken) {
            let top = sample.track().and_then(|track| track_nodes.get(track.index())).copied().unwrap_or(ROOT);
            let node = builder.stack_node(&profile.stacks, top, sample.stack, &mut known);
            builder.count(node, if is_count { 1.0 } else { sample.weight });
        }
    }
    Ok(builder)
}
