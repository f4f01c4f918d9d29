//! Turns a profiler's samples into spans: a frame that neighbouring samples share is one span.

use crate::error::Result;
use crate::input::Limit;
use crate::trace::model::{Profile, StackId, StackSample, StackTable, TrackId, WeightUnit};
use std::sync::Arc;

/// Deep stacks that change at every sample make many spans of few bytes.
const SPANS: Limit =
    Limit::new(50_000_000, "spans made of samples", "Record for less long, or at a lower rate.").lower_for_fuzzing();

/// A sample, and the stretch of its track that it stands for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TimedSample {
    pub track: u32,
    pub start: i64,
    /// Not after the start of the track's next sample. If it is earlier, a gap shows.
    pub end: i64,
    pub stack: StackId,
    pub weight: f64,
}

impl TimedSample {
    /// By track, and then by start.
    pub fn sort(samples: &mut [Self]) {
        samples.sort_by_key(|sample| (sample.track, sample.start));
    }
}

#[derive(Default)]
pub(crate) struct Samples {
    pub stacks: StackTable,
    pub timed: Vec<TimedSample>,
    pub unit: WeightUnit,
}

/// The time for which one frame stays on a track's stack.
pub(super) struct FrameRun {
    pub track: u32,
    pub start: i64,
    pub end: i64,
    /// The first stack that ends in this frame's function and has the same functions as callers.
    pub stack: StackId,
}

impl Samples {
    pub(super) fn append(&mut self, later: Self) {
        let stacks_here = self.stacks.absorb(&later.stacks);
        let moved = |sample: TimedSample| TimedSample { stack: stacks_here[sample.stack.index()], ..sample };
        self.timed.extend(later.timed.into_iter().map(moved));
    }

    /// A caller comes before its callees, so that spans of equal length nest the right way round.
    pub(super) fn frame_runs(&mut self) -> Result<Vec<FrameRun>> {
        TimedSample::sort(&mut self.timed);
        let merged = MergedStacks::of(&self.stacks);
        let mut runs: Vec<FrameRun> = Vec::new();
        // The runs of the last sample's frames, outermost first.
        let mut open: Vec<usize> = Vec::new();
        let mut new_frames = Vec::new();
        for of_track in self.timed.chunk_by(|a, b| a.track == b.track) {
            let mut reached = i64::MIN;
            // A sample of no length shows nothing, but a track must not stay empty.
            let is_all_empty = of_track.iter().all(|sample| sample.end == sample.start);
            let shown = if is_all_empty { &of_track[..1] } else { of_track };
            for sample in shown.iter().filter(|sample| is_all_empty || sample.end > sample.start) {
                let shared_at_most = if sample.start == reached { open.len() } else { 0 };
                let mut shared = 0;
                for stack in self.stacks.ancestry(sample.stack) {
                    let depth = merged.depths[stack.index()] as usize;
                    let frame = merged.first_alike[stack.index()];
                    if depth < shared_at_most && runs[open[depth]].stack == frame {
                        shared = depth + 1;
                        break;
                    }
                    new_frames.push(frame);
                }
                open.drain(shared..).for_each(|run| runs[run].end = reached);
                SPANS.check(runs.len() + new_frames.len())?;
                for stack in new_frames.drain(..).rev() {
                    open.push(runs.len());
                    runs.push(FrameRun { track: sample.track, start: sample.start, end: sample.end, stack });
                }
                reached = sample.end;
            }
            open.drain(..).for_each(|run| runs[run].end = reached);
        }
        Ok(runs)
    }

    /// None without samples. Each sample's track must be its place in the trace by now.
    pub(super) fn into_profile(self) -> Option<Profile> {
        let stored = |sample: TimedSample| {
            StackSample::new(sample.stack, sample.weight).taken_at(sample.start, TrackId(sample.track))
        };
        let samples: Vec<StackSample> = self.timed.into_iter().map(stored).collect();
        let stacks = Arc::new(self.stacks);
        (!samples.is_empty()).then(|| Profile { stacks, samples: samples.into(), unit: self.unit })
    }
}

/// Some profilers have a frame for each line of a function. On a timeline they are one.
struct MergedStacks {
    /// For each stack, the first one with the same functions.
    first_alike: Vec<StackId>,
    depths: Vec<u32>,
}

impl MergedStacks {
    fn of(stacks: &StackTable) -> Self {
        let mut merged = Self { first_alike: Vec::new(), depths: Vec::new() };
        let mut known = rustc_hash::FxHashMap::default();
        for stack in stacks.ids() {
            let caller = stacks.caller(stack);
            let key = (caller.map(|caller| merged.first_alike[caller.index()]), stacks.function(stack));
            merged.first_alike.push(*known.entry(key).or_insert(stack));
            merged.depths.push(caller.map_or(0, |caller| merged.depths[caller.index()] + 1));
        }
        merged
    }
}
