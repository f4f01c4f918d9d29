//! The CPU profiles that DevTools writes into a trace, piece by piece.

use crate::trace::import::events::{EventLog, Naming, TrackKey};
use crate::trace::import::v8::{CpuProfile, ProfilePiece};
use crate::trace::model::TrackKind;
use serde::Deserialize;
use std::collections::BTreeMap;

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
pub(super) fn add_to(log: &mut EventLog, events: Vec<ProfileEvent>) {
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
