//! Names and orders processes and their tracks.

use crate::input::clipped;
use crate::sort;
use crate::trace::build::{Placement, TrackSpec};
use crate::trace::model::TrackKind;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Stands in `TrackTree::places` for a track that is not shown.
pub(super) const NO_PLACE: u32 = u32::MAX;

/// How the input identifies a process, a track or a counter.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct TrackKey {
    /// None for a track that stands at the top level.
    pub process: Option<Arc<str>>,
    pub kind: TrackKind,
    pub id: String,
}

impl TrackKey {
    pub fn new(process: Option<&str>, kind: TrackKind, id: &str) -> Self {
        Self { process: process.map(|process| clipped(process).into()), kind, id: clipped(id).to_owned() }
    }

    pub fn process(process: &str) -> Self {
        Self::new(Some(process), TrackKind::Process, "")
    }

    pub fn thread(process: &str, thread: &str) -> Self {
        Self::new(Some(process), TrackKind::Thread, thread)
    }

    /// A counter has a lane's key. It gets that lane only in a trace that has nothing else to show.
    pub fn counter(process: Option<&str>, name: &str) -> Self {
        // The name is not cut, since series may differ only at its end.
        Self { id: name.to_owned(), ..Self::new(process, TrackKind::Lane, "") }
    }

    /// Another track of the same process.
    pub fn sibling(&self, kind: TrackKind, id: &str) -> Self {
        Self { process: self.process.clone(), kind, id: clipped(id).to_owned() }
    }
}

/// What the input says about a process or a track. What it says later overrides what it said before.
#[derive(Debug, Clone, Default)]
pub(crate) struct Naming {
    pub name: Option<String>,
    /// What tells processes of one name apart, such as `GPU 1` or a page's title.
    pub labels: Option<String>,
    pub sort_index: Option<i64>,
}

impl Naming {
    pub fn name(name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..Self::default() }
    }
}

struct NamedTrack {
    key: TrackKey,
    naming: Naming,
}

/// A track is known by its index here, until `arrange` gives it its place.
#[derive(Default)]
pub(crate) struct TrackTable {
    entries: Vec<NamedTrack>,
    indices: FxHashMap<TrackKey, u32>,
}

/// The tracks that are shown, from top to bottom.
pub(super) struct TrackTree {
    pub specs: Vec<TrackSpec>,
    /// For each index in the table, its index in `specs` or `NO_PLACE`.
    pub places: Vec<u32>,
}

impl TrackTable {
    /// The index of the track with this key. Its process gets an entry too.
    pub fn intern(&mut self, key: TrackKey) -> u32 {
        if let Some(&index) = self.indices.get(&key) {
            return index;
        }
        if key.process.is_some() && key.kind != TrackKind::Process {
            self.intern(key.sibling(TrackKind::Process, ""));
        }
        let index = self.entries.len() as u32;
        self.indices.insert(key.clone(), index);
        self.entries.push(NamedTrack { key, naming: Naming::default() });
        index
    }

    /// The same, and takes note of its `naming`. Blank texts say nothing.
    pub fn describe(&mut self, key: TrackKey, naming: Naming) -> u32 {
        let index = self.intern(key);
        let known = &mut self.entries[index as usize].naming;
        let usable = |text: Option<String>| Some(clipped(text?.trim()).to_owned()).filter(|text| !text.is_empty());
        known.name = usable(naming.name).or(known.name.take());
        known.labels = usable(naming.labels).or(known.labels.take());
        known.sort_index = naming.sort_index.or(known.sort_index);
        index
    }

    /// For a name that any other one beats, whether that comes earlier or later.
    pub fn name_if_unnamed(&mut self, track: u32, name: &str) {
        let known = &mut self.entries[track as usize].naming.name;
        *known = known.take().or((!name.is_empty()).then(|| name.to_owned()));
    }

    pub fn key(&self, track: u32) -> &TrackKey {
        &self.entries[track as usize].key
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn process_of(&self, track: u32) -> Option<u32> {
        self.indices.get(&self.key(track).sibling(TrackKind::Process, "")).copied()
    }

    /// Takes in the tracks of later events, and returns the index here of each.
    pub(super) fn absorb(&mut self, later: Self) -> Vec<u32> {
        later.entries.into_iter().map(|entry| self.describe(entry.key, entry.naming)).collect()
    }

    pub fn title(&self, track: u32) -> String {
        let NamedTrack { key, naming } = &self.entries[track as usize];
        let numbered = |noun: &str, id: &str| {
            if id.is_empty() || id.parse::<i64>().is_ok() { format!("{noun} {id}") } else { id.to_owned() }
        };
        let name = naming.name.clone().unwrap_or_else(|| match key.kind {
            TrackKind::Process => numbered("process", key.process.as_deref().unwrap_or_default()),
            TrackKind::Thread | TrackKind::Samples => numbered("thread", &key.id),
            TrackKind::Cpu => numbered("CPU", &key.id),
            TrackKind::Async => format!("async {}", key.id),
            _ => key.id.clone(),
        });
        match &naming.labels {
            Some(labels) => format!("{} ({labels})", name.trim()),
            None => name.trim().to_owned(),
        }
    }

    /// By the input's own sort indices, then by id. Async tracks come last, in a process and in the whole trace.
    fn order(&self, track: u32) -> impl Ord + use<'_> {
        fn by_number(id: &str) -> (i64, &str) {
            (id.parse().unwrap_or(i64::MAX), id)
        }
        let sort_index = |track: u32| self.entries[track as usize].naming.sort_index.unwrap_or(0);
        let key = self.key(track);
        let rank = match key.kind {
            TrackKind::Process => 0,
            TrackKind::Thread => 1,
            TrackKind::Async => 3,
            _ => 2,
        };
        let process = (self.process_of(track).map_or(0, sort_index), key.process.as_deref().map(by_number));
        let is_global_async = key.process.is_none() && key.kind == TrackKind::Async;
        (is_global_async, process, rank, sort_index(track), by_number(&key.id))
    }

    /// Places the tracks that are `shown`, along with their processes.
    pub(super) fn arrange(&self, mut shown: Vec<bool>) -> TrackTree {
        for track in 0..self.len() {
            if let Some(process) = self.process_of(track as u32).filter(|_| shown[track]) {
                shown[process as usize] = true;
            }
        }
        let shown = (0..self.len() as u32).filter(|&track| shown[track as usize]);
        let mut tracks: Vec<_> = shown.map(|track| (self.order(track), track)).collect();
        sort::by(&mut tracks, Ord::cmp);

        let mut tree = TrackTree { specs: Vec::new(), places: vec![NO_PLACE; self.len()] };
        for (_, track) in tracks {
            let TrackKey { process, kind, .. } = self.key(track);
            let placement = match kind {
                TrackKind::Thread | TrackKind::Samples => Placement::Nested,
                TrackKind::Service => Placement::BelowParents,
                _ => Placement::Packed,
            };
            let depth = u32::from(process.is_some() && *kind != TrackKind::Process);
            tree.places[track as usize] = tree.specs.len() as u32;
            tree.specs.push(TrackSpec { name: self.title(track), kind: *kind, depth, placement });
        }
        tree
    }
}
