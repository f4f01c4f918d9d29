//! Says which of the trace's tracks each of Perfetto's is.
//!
//! A descriptor may come after the events of its track. So events go to a provisional track for each uuid, and are
//! moved when all descriptors are known.

use super::messages::{CounterDescriptor, ProcessDescriptor, ThreadDescriptor, TrackDescriptor};
use crate::input::lossy_text;
use crate::trace::import::events::{EventLog, Naming, TrackKey};
use crate::trace::model::TrackKind;
use rustc_hash::FxHashMap;

/// A track's parents are followed this far. They might form a circle.
const DEEPEST: usize = 16;

#[derive(Default)]
pub(super) struct UuidTracks {
    descriptors: FxHashMap<u64, TrackDescriptor>,
    /// The log's track for each uuid that events have used.
    used: FxHashMap<u64, UsedTrack>,
}

struct UsedTrack {
    track: u32,
    /// What a track without a name is called, so that Chrome's thousands of them fall into a few groups.
    first_category: String,
    is_counter: bool,
}

pub(super) fn describe_process(process: &ProcessDescriptor, log: &mut EventLog) {
    let name = Some(&process.process_name).filter(|name| !name.is_empty()).or(process.cmdline.first());
    let labels: Vec<_> = process.process_labels.iter().map(|label| lossy_text(label)).collect();
    let naming = Naming {
        name: name.map(|name| lossy_text(name).into()),
        labels: Some(labels.join(", ")),
        sort_index: process.legacy_sort_index.map(i64::from),
    };
    log.tracks.describe(TrackKey::process(&process.pid.to_string()), naming);
}

/// Returns the thread's track.
pub(super) fn describe_thread(thread: &ThreadDescriptor, log: &mut EventLog) -> u32 {
    let sort_index = thread.legacy_sort_index.map(i64::from);
    log.tracks.describe(
        thread_key(thread.pid, thread.tid),
        Naming { sort_index, ..Naming::name(&lossy_text(&thread.thread_name)) },
    )
}

pub(super) fn thread_key(pid: i64, tid: i64) -> TrackKey {
    TrackKey::thread(&pid.to_string(), &tid.to_string())
}

fn own_name(descriptor: &TrackDescriptor) -> Option<&[u8]> {
    [&descriptor.name, &descriptor.static_name, &descriptor.atrace_name]
        .into_iter()
        .map(Vec::as_slice)
        .find(|name| !name.is_empty())
}

impl UuidTracks {
    /// Descriptors repeat, and a later one may leave out what an earlier one said.
    pub fn describe(&mut self, mut descriptor: TrackDescriptor, log: &mut EventLog) {
        if let Some(process) = &descriptor.process {
            describe_process(process, log);
        }
        if let Some(thread) = &mut descriptor.thread {
            if thread.thread_name.is_empty() {
                thread.thread_name.clone_from(&descriptor.name);
            }
            describe_thread(thread, log);
        }
        if let Some(earlier) = self.descriptors.remove(&descriptor.uuid) {
            descriptor.name = own_name(&descriptor).or(own_name(&earlier)).unwrap_or_default().to_vec();
            descriptor.parent_uuid = descriptor.parent_uuid.or(earlier.parent_uuid);
            descriptor.process = descriptor.process.or(earlier.process);
            descriptor.thread = descriptor.thread.or(earlier.thread);
            descriptor.counter = descriptor.counter.or(earlier.counter);
        }
        self.descriptors.insert(descriptor.uuid, descriptor);
    }

    pub fn counter(&self, uuid: u64) -> Option<CounterDescriptor> {
        self.descriptors.get(&uuid)?.counter
    }

    /// The log's track for an event of this `category`.
    #[inline]
    pub fn track(&mut self, uuid: u64, category: &str, is_counter: bool, log: &mut EventLog) -> u32 {
        if let Some(used) = self.used.get(&uuid) {
            return used.track;
        }
        // Its process matters already, to legacy events with ids that are local to it.
        let provisional = || TrackKey::new(self.process(uuid).as_deref(), TrackKind::Async, &format!("\0{uuid}"));
        let key = self.thread(uuid).filter(|_| !is_counter).unwrap_or_else(provisional);
        let track = log.tracks.intern(key);
        self.used.insert(uuid, UsedTrack { track, first_category: category.to_owned(), is_counter });
        track
    }

    fn thread(&self, uuid: u64) -> Option<TrackKey> {
        self.descriptors.get(&uuid)?.thread.as_ref().map(|thread| thread_key(thread.pid, thread.tid))
    }

    fn ancestry(&self, uuid: u64) -> impl Iterator<Item = &TrackDescriptor> {
        let parent = |child: &&TrackDescriptor| self.descriptors.get(&child.parent_uuid?);
        std::iter::successors(self.descriptors.get(&uuid), parent).take(DEEPEST)
    }

    fn process(&self, uuid: u64) -> Option<String> {
        let pid = |descriptor: &TrackDescriptor| match &descriptor.process {
            Some(process) => Some(process.pid),
            None => descriptor.thread.as_ref().map(|thread| thread.pid),
        };
        self.ancestry(uuid).find_map(pid).map(|pid| pid.to_string())
    }

    /// Each provisional track with the one that it turns out to be. Tracks of one name in one process become one.
    pub fn resolve(&self, log: &mut EventLog) -> Vec<(u32, u32)> {
        let mut moves = Vec::new();
        for (&uuid, used) in &self.used {
            if let Some(thread) = self.thread(uuid).filter(|_| !used.is_counter) {
                moves.push((used.track, log.tracks.intern(thread)));
                continue;
            }
            // The trace has only two levels of tracks, so deeper ones take their parents' names into their own.
            let below_process = self.ancestry(uuid).take_while(|descriptor| descriptor.process.is_none());
            let name_of = |descriptor| own_name(descriptor).or_else(|| Some(&descriptor.thread.as_ref()?.thread_name));
            let mut names: Vec<_> =
                below_process.filter_map(name_of).filter(|name| !name.is_empty()).map(lossy_text).collect();
            names.reverse();
            let name = names.join(" / ");
            let process = self.process(uuid);
            let key = match (used.is_counter, name.as_str()) {
                (true, "") => TrackKey::counter(process.as_deref(), &format!("counter {uuid}")),
                (true, name) => TrackKey::counter(process.as_deref(), name),
                (false, "") => TrackKey::new(process.as_deref(), TrackKind::Async, &used.first_category),
                (false, name) => TrackKey::new(process.as_deref(), TrackKind::Async, name),
            };
            let sort_index = self.descriptors.get(&uuid).and_then(|own| own.sibling_order_rank).map(i64::from);
            moves.push((used.track, log.tracks.describe(key, Naming { sort_index, ..Naming::name(&name) })));
        }
        moves
    }
}
