//! What both versions of a pack say about a trace as a whole, in JSON.
//!
//! These keys and spellings are fixed. The small types that are shared with the model keep theirs through the fixtures.

use crate::error::Result;
use crate::trace::model::{Bounds, Clock, Counter, Mark, Offsets, Role, TraceInfo, TraceKind, Track, TrackKind};
use crate::trace::storage::damaged;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(super) const MAGIC: [u8; 8] = *b"TSCAPE\r\n";

#[derive(Serialize, Deserialize)]
pub(super) struct StoredInfo {
    subject: TraceKind,
    clock: Clock,
    /// Version 1 has none.
    #[serde(default)]
    clock_base: i64,
    offsets: StoredAxis,
    default_color: String,
    label: Option<String>,
    counts: BTreeMap<String, u64>,
    marks: Vec<Mark>,
    counters: Vec<Counter>,
    backdrops: Vec<Bounds>,
    touching_gap: i64,
    overlaps: u64,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredAxis {
    offsets: Offsets,
    groups: Vec<StoredTrack>,
}

#[derive(Serialize, Deserialize)]
struct StoredTrack {
    name: String,
    low: i64,
    high: i64,
    depth: u32,
    /// Version 1 has none.
    kind: Option<TrackKind>,
}

impl StoredInfo {
    pub fn of(info: &TraceInfo) -> Self {
        let info = info.clone();
        let stored = |Track { name, kind, low, high, depth }| StoredTrack { name, low, high, depth, kind: Some(kind) };
        let groups = info.tracks.iter().cloned().map(stored).collect();
        Self {
            subject: info.kind,
            clock: info.clock,
            clock_base: info.clock_base,
            offsets: StoredAxis { offsets: info.offsets, groups },
            default_color: info.default_color,
            label: info.label,
            counts: info.counts,
            marks: info.marks,
            counters: info.counters,
            backdrops: info.backdrops,
            touching_gap: info.touching_gap,
            overlaps: info.overlaps,
            warnings: info.warnings,
        }
    }

    pub fn into_info(self) -> Result<TraceInfo> {
        let stored = &self.offsets.groups;
        let track = |(index, track): (usize, &StoredTrack)| {
            let is_parent = stored.get(index + 1).is_some_and(|next| next.depth > track.depth);
            let kind = track.kind.unwrap_or_else(|| likely_kind(self.subject, &track.name, is_parent));
            Track { name: track.name.clone(), kind, low: track.low, high: track.high, depth: track.depth }
        };
        let info = TraceInfo {
            tracks: stored.iter().enumerate().map(track).collect::<Vec<_>>().into(),
            has_instants: self.counts.get("instants").is_some_and(|&count| count > 0),
            peak_bytes: self.counts.get("peak_bytes").copied(),
            kind: self.subject,
            clock: self.clock,
            clock_base: self.clock_base,
            offsets: self.offsets.offsets,
            default_color: self.default_color,
            label: self.label,
            counts: self.counts,
            marks: self.marks,
            counters: self.counters,
            backdrops: self.backdrops,
            touching_gap: self.touching_gap,
            overlaps: self.overlaps,
            warnings: self.warnings,
        };
        if info.is_sound() { Ok(info) } else { Err(damaged("it refers to what it does not hold")) }
    }
}

/// The kind of track that the importers of version 1 gave this name and place.
fn likely_kind(trace: TraceKind, name: &str, is_parent: bool) -> TrackKind {
    match trace {
        TraceKind::Spans if is_parent => TrackKind::Process,
        TraceKind::Spans if name == "async" || name.starts_with("async ") => TrackKind::Async,
        TraceKind::Spans => TrackKind::Thread,
        TraceKind::History if is_parent => TrackKind::Folder,
        TraceKind::History => TrackKind::File,
        TraceKind::Memory => TrackKind::Region,
        TraceKind::Intervals => TrackKind::Lane,
    }
}

/// The role of the attribute that the importers of version 1 gave this name.
pub(super) fn role_in_version_1(trace: TraceKind, name: &str) -> Option<Role> {
    Some(match (trace, name) {
        (TraceKind::Spans | TraceKind::Intervals, "name") => Role::Name,
        (TraceKind::Spans, "args") => Role::Arguments,
        (TraceKind::Memory, "site") => Role::Site,
        (TraceKind::Memory, "stack") => Role::Stack,
        (TraceKind::Memory, "size") => Role::Size,
        (TraceKind::Memory, "waste") => Role::Waste,
        (TraceKind::Memory, "fate") => Role::Lifetime,
        (TraceKind::History, "author") => Role::Author,
        (TraceKind::History, "commit") => Role::Commit,
        (TraceKind::History, "lines") => Role::Lines,
        _ => return None,
    })
}
