//! The tree of tracks: processes and their threads, folders and their files, lanes, devices.

use super::TrackId;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TrackKind {
    Process,
    Thread,
    /// Spans that belong to no thread, and may overlap freely.
    Async,
    /// Spans that are made of one thread's samples. The trace's profile has their weights.
    Samples,
    /// What the scheduler let run on one processor.
    Cpu,
    /// The spans of one service in a distributed trace. A span's parent may lie in another service.
    Service,
    /// The intervals of a table that name one worker or resource.
    Lane,
    Folder,
    File,
    /// An address space: a device, a process or a bin.
    Region,
    /// One of several files in a trace.
    Input,
}

impl TrackKind {
    /// Whether its spans tell again, from another side, of time that threads already account for.
    pub fn is_beside_threads(self) -> bool {
        matches!(self, Self::Async | Self::Cpu)
    }
}

/// It owns the offsets `low..high`, which take in those of its children.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Track {
    pub name: String,
    pub kind: TrackKind,
    pub low: i64,
    pub high: i64,
    /// How many tracks it lies in.
    pub depth: u32,
}

/// In the order of their offsets, each parent before its children.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Tracks {
    tracks: Vec<Track>,
    parents: Vec<Option<TrackId>>,
}

impl From<Vec<Track>> for Tracks {
    fn from(tracks: Vec<Track>) -> Self {
        let mut ancestors: Vec<TrackId> = Vec::new();
        let mut parents = Vec::with_capacity(tracks.len());
        for (id, track) in (0..).map(TrackId).zip(&tracks) {
            ancestors.truncate(track.depth as usize);
            parents.push(ancestors.last().copied());
            ancestors.push(id);
        }
        Self { tracks, parents }
    }
}

impl std::ops::Deref for Tracks {
    type Target = [Track];

    fn deref(&self) -> &[Track] {
        &self.tracks
    }
}

impl Track {
    /// What else the user may call it. The process `python (GPU 1)` is also `python` and `GPU 1`.
    pub fn short_names(&self) -> impl Iterator<Item = &str> {
        let has_labels = self.kind == TrackKind::Process;
        let parts = self.name.strip_suffix(')').and_then(|name| name.split_once(" (")).filter(|_| has_labels);
        parts.into_iter().flat_map(|(name, labels)| [name, labels])
    }
}

impl Tracks {
    pub fn parent(&self, track: TrackId) -> Option<TrackId> {
        self.parents[track.index()]
    }

    /// `track` and the tracks that it lies in, innermost first.
    pub fn ancestry(&self, track: TrackId) -> impl Iterator<Item = TrackId> {
        std::iter::successors(Some(track), |&track| self.parent(track))
    }

    /// The innermost track that owns `offset`. An element's track is the one at its `low`.
    pub fn at(&self, offset: i64) -> Option<TrackId> {
        let last_begun = self.partition_point(|track| track.low <= offset).checked_sub(1)?;
        self.ancestry(TrackId(last_begun as u32)).find(|track| offset < self[track.index()].high)
    }

    /// The tracks that own `offset`, outermost first.
    pub fn around(&self, offset: i64) -> Vec<&Track> {
        let innermost_first = self.at(offset).into_iter().flat_map(|track| self.ancestry(track));
        let mut tracks: Vec<_> = innermost_first.map(|track| &self[track.index()]).collect();
        tracks.reverse();
        tracks
    }
}
