//! The tracks and counters of a trace as one tree, and the names by which settings refer to them.

use crate::error::{Error, Result, quoted, suggest};
use crate::trace::model::{Trace, Track, TrackId, TrackKind};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Arranging recurses through the tree. No real folder lies this deep.
const DEEPEST: u32 = 200;

pub(crate) struct TrackTree {
    pub trace: Arc<Trace>,
    /// The tracks in the order of their ids, and then the counters. It is empty where the offsets are no rows.
    pub nodes: Vec<TreeNode>,
    /// The outermost nodes. A single process or folder around all others is left out, since it tells none apart.
    pub outermost: Vec<usize>,
    /// That single process or folder.
    pub sole_root: Option<usize>,
    by_name: OnceLock<FxHashMap<String, Vec<usize>>>,
}

#[derive(Default)]
pub(crate) struct TreeNode {
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// The rows that belong to none of its children.
    pub own_rows: Range<i64>,
    /// The empty rows that set it off from a sibling above.
    pub gap: i64,
}

impl TrackTree {
    pub fn of(trace: Arc<Trace>) -> Self {
        let mut nodes = Vec::new();
        let mut outermost = Vec::new();
        if has_rows_in_tracks(&trace) {
            let tracks = &trace.info.tracks;
            let of_tracks = (0..tracks.len() as u32).map(|track| tracks.parent(TrackId(track)));
            let of_counters = trace.info.counters.iter().map(|counter| counter.track);
            for (node, parent) in of_tracks.chain(of_counters).enumerate() {
                let parent = parent.map(|parent| parent.index());
                nodes.push(TreeNode { parent, ..TreeNode::default() });
                parent.map_or(&mut outermost, |parent| &mut nodes[parent].children).push(node);
            }
            measure(tracks, &outermost, &mut nodes);
        }
        let is_wrapper = |&root: &usize| outermost.len() == 1 && nodes[root].own_rows.is_empty();
        let sole_root = outermost.first().copied().filter(is_wrapper);
        let outermost = sole_root.map_or(outermost, |root| nodes[root].children.clone());
        Self { trace, nodes, outermost, sole_root, by_name: OnceLock::new() }
    }

    /// None for a counter.
    pub fn track(&self, node: usize) -> Option<&Track> {
        self.trace.info.tracks.get(node)
    }

    /// Its index among the trace's counters.
    pub fn counter(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.trace.info.tracks.len())
    }

    pub fn is_folder(&self, node: usize) -> bool {
        self.track(node).is_some_and(|track| track.kind == TrackKind::Folder)
    }

    pub fn name(&self, node: usize) -> &str {
        match self.counter(node) {
            Some(counter) => {
                // Among the bars, a counter carries the name of its process. Here that stands above it.
                let name = &self.trace.info.counters[counter].name;
                let without = |process| name.strip_suffix(')')?.strip_suffix(self.name(process))?.strip_suffix(" (");
                self.nodes[node].parent.and_then(without).unwrap_or(name)
            }
            None => &self.trace.info.tracks[node].name,
        }
    }

    /// Its name after those of the nodes that it lies in.
    pub fn path(&self, node: usize, separator: &str) -> String {
        let ancestry = std::iter::successors(Some(node), |&node| self.nodes[node].parent);
        let mut names: Vec<_> = ancestry.map(|node| self.name(node)).collect();
        names.reverse();
        names.join(separator)
    }

    pub fn siblings(&self, node: usize) -> &[usize] {
        self.nodes[node].parent.map_or(&self.outermost, |parent| &self.nodes[parent].children)
    }

    fn by_name(&self) -> &FxHashMap<String, Vec<usize>> {
        self.by_name.get_or_init(|| {
            let mut by_name: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for node in 0..self.nodes.len() {
                by_name.entry(self.name(node).to_owned()).or_default().push(node);
                for short_name in self.track(node).into_iter().flat_map(Track::short_names) {
                    by_name.entry(short_name.to_owned()).or_default().push(node);
                }
                if self.nodes[node].parent.is_some() {
                    by_name.entry(self.path(node, "/")).or_default().push(node);
                }
            }
            by_name
        })
    }

    /// The nodes with this name or path. `NAME #2` is the second of them alone.
    pub fn named(&self, name: &str) -> Result<&[usize]> {
        let all = |name: &str| self.by_name().get(name).map(Vec::as_slice);
        let numbered = || {
            let (name, number) = name.rsplit_once(" #")?;
            all(name)?.get(number.parse::<usize>().ok()?.checked_sub(1)?).map(std::slice::from_ref)
        };
        all(name).or_else(numbered).ok_or_else(|| {
            let error = Error::new(format!("there is no track {}", quoted(name)));
            if self.nodes.is_empty() {
                return error.remedy("Only processes, threads, lanes and folders can be arranged. Try --region.");
            }
            error.remedy(suggest(name, (0..self.nodes.len()).map(|node| self.name(node))))
        })
    }

    /// The shortest text for which `named` gives this node alone.
    pub fn unique_name(&self, node: usize) -> String {
        if self.by_name()[self.name(node)].len() == 1 {
            return self.name(node).to_owned();
        }
        let path = self.path(node, "/");
        match &self.by_name()[&path][..] {
            [_] => path,
            namesakes => format!("{path} #{}", namesakes.partition_point(|&other| other <= node)),
        }
    }
}

/// Whether the tracks divide a modest number of rows among themselves, as importers make them. A pack may say anything.
fn has_rows_in_tracks(trace: &Trace) -> bool {
    let tracks = &trace.info.tracks;
    let extent = trace.extent();
    let most_rows = 2 * (trace.len() + tracks.len()) as i64;
    let follows = |above: &Track, next: &Track| {
        if next.depth > above.depth { above.low <= next.low } else { above.high <= next.low }
    };
    trace.info.offsets.runs_downward()
        && !tracks.is_empty()
        && extent.low >= 0
        && extent.high <= most_rows
        && tracks.iter().all(|track| track.low >= 0 && track.high <= most_rows && track.depth <= DEEPEST)
        && tracks.is_sorted_by(follows)
}

/// Finds the gap and the own rows of each of `siblings`, and of all nodes below them.
fn measure(tracks: &[Track], siblings: &[usize], nodes: &mut [TreeNode]) {
    let siblings = &siblings[..siblings.partition_point(|&node| node < tracks.len())];
    for (rank, &node) in siblings.iter().enumerate() {
        let track = &tracks[node];
        // The first has no gap of its own. Once it is moved, it takes that of the second.
        nodes[node].gap = match siblings.get(rank.max(1) - 1..=rank.max(1)) {
            Some(&[above, below]) => (tracks[below].low - tracks[above].high).max(0),
            _ => i64::from(!matches!(track.kind, TrackKind::Lane | TrackKind::File)),
        };
        let children = nodes[node].children.clone();
        let first_child = children.first().and_then(|&child| tracks.get(child));
        nodes[node].own_rows = track.low..first_child.map_or(track.high, |child| child.low);
        measure(tracks, &children, nodes);
    }
}
