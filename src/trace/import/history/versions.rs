//! From commits to file versions. A version runs from the file's previous commit to its own.

use super::dates::{CommitDates, CommitTimes};
use super::log::{Change, ChangeKind, Commit};
use crate::error::{Error, Result};
use crate::input::Strings;
use crate::jobs::Progress;
use crate::sort;
use crate::trace::build::{AttributeColumn, Record, trace_of};
use crate::trace::model::{
    Bounds, Clock, Mark, MarkKind, Offsets, Role, Trace, TraceInfo, TraceKind, Track, TrackKind, Unit,
};
use rustc_hash::FxHashMap;

const SECOND: i64 = 1_000_000_000;
/// Nothing says when work on a new file began, so its first version lasts this share of the whole history.
const FIRST_VERSION_SHARE: i64 = 200;

#[derive(Default)]
pub(super) struct History {
    versions: Vec<Version>,
    /// The latest path of each file.
    paths: Vec<Vec<u8>>,
    /// A path stays here after a rename, since another branch may still change the file under it.
    files: FxHashMap<Vec<u8>, u32>,
    authors: Strings,
    titles: Strings,
    commits: Vec<CommitDates>,
}

pub(super) struct Tag {
    pub name: String,
    pub dates: CommitDates,
}

struct Version {
    /// Known only once all commits are.
    time: i64,
    commit: u32,
    file: u32,
    author: u32,
    title: u32,
    kind: ChangeKind,
    /// NaN in a binary file.
    lines: f64,
}

impl History {
    /// A commit comes after its parents.
    pub fn add(&mut self, commit: Commit) {
        let author = self.authors.intern(&commit.author);
        let title = self.titles.intern(&commit.title);
        let number = self.commits.len() as u32;
        self.commits.push(commit.dates);
        for change in commit.changes {
            let kind = change.kind;
            let lines = change.lines.map_or(f64::NAN, |lines| lines as f64);
            let file = self.follow(change);
            self.versions.push(Version { time: 0, commit: number, file, author, title, kind, lines });
        }
    }

    fn follow(&mut self, Change { kind, path, renamed_from, .. }: Change) -> u32 {
        let known = self.files.get(renamed_from.as_ref().unwrap_or(&path)).copied();
        // A new file may take the name of one that has moved away.
        let known = known.filter(|&file| kind != ChangeKind::Added || self.paths[file as usize] == path);
        let file = known.unwrap_or(self.paths.len() as u32);
        match known {
            None => self.paths.push(path.clone()),
            Some(_) if kind == ChangeKind::Renamed => self.paths[file as usize].clone_from(&path),
            Some(_) => {}
        }
        self.files.insert(path, file);
        file
    }

    pub fn into_trace(mut self, tags: Vec<Tag>, progress: &Progress) -> Result<Trace> {
        let placed = CommitTimes::of(&self.commits);
        self.versions.iter_mut().for_each(|version| version.time = placed.times[version.commit as usize]);
        let times = || self.versions.iter().map(|version| version.time);
        let Some((first, last)) = times().min().zip(times().max()) else {
            return Err(Error::new("no commit changes a file here").remedy("Commit some files first."));
        };
        let first_length = ((last - first) / FIRST_VERSION_SHARE / SECOND).max(1) * SECOND;
        // Branches and wrong clocks put a file's commits out of the order of their dates.
        sort::by(&mut self.versions, |a, b| (a.file, a.time).cmp(&(b.file, b.time)));
        let paths: Vec<String> = self.paths.iter().map(|path| String::from_utf8_lossy(path).into_owned()).collect();
        let (rows, tracks) = lay_out(&paths);

        let mut elements = Vec::with_capacity(self.versions.len());
        let mut local = Vec::new();
        for versions in self.versions.chunk_by(|one, next| one.file == next.file) {
            let low = rows[versions[0].file as usize];
            let mut previous = i64::MIN;
            let mut exists = false;
            for version in versions {
                let is_new = previous == i64::MIN || (!exists && version.kind == ChangeKind::Added);
                let start = if is_new { previous.max(version.time - first_length) } else { previous };
                let bounds = Bounds { start, end: version.time.max(start + 1), low, high: low + 1 };
                elements.push(Record { bounds, row: elements.len() as u64 });
                (previous, exists) = (bounds.end, version.kind != ChangeKind::Deleted);
            }
            local.extend(levels_of_change(versions));
        }

        let mut info = TraceInfo::new(TraceKind::History, Clock::Dates, Offsets::Rows, "author");
        info.tracks = tracks.into();
        info.label = Some("commit".to_owned());
        info.count("commits", self.commits.len() as u64);
        info.count("versions", self.versions.len() as u64);
        info.count("authors", self.authors.len() as u64);
        info.count("files", paths.len() as u64);
        info.warn_of(placed.rebased, "commits made in one go, as by a rebase, and so placed at their author dates");
        info.marks = self.marks(tags, &placed.times);
        info.warn_of(placed.undated, "commits with an impossible date, given that of the one before");
        trace_of(elements, self.attributes(&paths, local), info, progress)
    }

    /// Each tag at the time of its commit. That of a merge, or of a commit outside the folder, is its commit date.
    fn marks(&self, tags: Vec<Tag>, times: &[i64]) -> Vec<Mark> {
        let time_of: FxHashMap<_, _> = self.commits.iter().zip(times).collect();
        let mark = |Tag { name, dates }| {
            let time = time_of.get(&dates).map(|&&time| time).or(dates.commit_time())?;
            Some(Mark { time, label: name, kind: MarkKind::Tag })
        };
        let mut marks: Vec<_> = tags.into_iter().filter_map(mark).collect();
        sort::by_key(&mut marks, |mark| mark.time);
        marks
    }

    fn attributes(self, paths: &[String], local: Vec<f64>) -> Vec<AttributeColumn> {
        let versions = &self.versions;
        let ids = |id: fn(&Version) -> u32| versions.iter().map(id).collect();
        let by_path = |name: &str, part: fn(&str) -> &str| {
            let mut names = Strings::default();
            let of_file: Vec<u32> = paths.iter().map(|path| names.intern(part(path))).collect();
            let ids = versions.iter().map(|version| of_file[version.file as usize]).collect();
            AttributeColumn::categories(name, ids, names)
        };
        let kinds = Strings::from_iter(ChangeKind::NAMES);
        vec![
            AttributeColumn::categories("author", ids(|version| version.author), self.authors).with_role(Role::Author),
            by_path("file", |path| path),
            AttributeColumn::categories("commit", ids(|version| version.title), self.titles).with_role(Role::Commit),
            AttributeColumn::categories("change", ids(|version| version.kind as u32), kinds),
            AttributeColumn::numbers("lines", versions.iter().map(|version| version.lines).collect(), Unit::Plain)
                .with_role(Role::Lines),
            AttributeColumn::numbers("local-change", local, Unit::Fraction),
            AttributeColumn::numbers("global-change", levels_of_change(versions).collect(), Unit::Fraction),
            by_path("folder", |path| path.rsplit_once('/').map_or(".", |(folder, _)| folder)),
            by_path("extension", extension),
        ]
    }
}

fn extension(path: &str) -> &str {
    let name = split(path).1;
    name.rfind('.').map_or("none", |dot| &name[dot..])
}

/// Lines changed as a share of the largest change. One that lies further above the mean than the smallest lies below
/// it is an outlier: it counts as 1, and does not set the scale.
fn levels_of_change(versions: &[Version]) -> impl Iterator<Item = f64> {
    let known = || versions.iter().map(|version| version.lines).filter(|lines| !lines.is_nan());
    let mean = known().sum::<f64>() / known().count() as f64;
    let highest_usual = 2.0 * mean - known().fold(f64::INFINITY, f64::min);
    let scale = known().filter(|&lines| lines <= highest_usual).fold(1.0, f64::max);
    versions.iter().map(move |version| (version.lines / scale).clamp(0.0, 1.0))
}

/// The row of each path, and the tracks of all folders and files. Rows are in directory order, with an empty one
/// between folders.
fn lay_out(paths: &[String]) -> (Vec<i64>, Vec<Track>) {
    let parts: Vec<(Vec<&str>, &str)> = paths.iter().map(|path| split(path)).collect();
    let mut order: Vec<usize> = (0..paths.len()).collect();
    sort::by(&mut order, |&a, &b| parts[a].cmp(&parts[b]));

    let (mut rows, mut tracks) = (vec![0; paths.len()], Vec::<Track>::new());
    let (mut open, mut row) = (Vec::<usize>::new(), 0);
    for file in order {
        let (folders, name) = &parts[file];
        let shared = open.iter().zip(folders).take_while(|&(&track, &folder)| tracks[track].name == folder).count();
        if row > 0 && (shared < open.len() || shared < folders.len()) {
            row += 1;
        }
        open.truncate(shared);
        let track = |name: &str, kind, depth: usize| Track {
            name: name.into(),
            kind,
            low: row,
            high: row + 1,
            depth: depth as u32,
        };
        for folder in &folders[shared..] {
            tracks.push(track(folder, TrackKind::Folder, open.len()));
            open.push(tracks.len() - 1);
        }
        tracks.push(track(name, TrackKind::File, open.len()));
        open.iter().for_each(|&folder| tracks[folder].high = row + 1);
        rows[file] = row;
        row += 1;
    }
    (rows, tracks)
}

/// The folders and the name.
fn split(path: &str) -> (Vec<&str>, &str) {
    match path.rsplit_once('/') {
        Some((folders, name)) => (folders.split('/').collect(), name),
        None => (Vec::new(), path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_nest_and_are_kept_apart() {
        let (rows, tracks) = lay_out(&["a/b/x", "z", "a/y", "c/w", "a/v"].map(String::from));
        assert_eq!(rows, [5, 0, 3, 7, 2]);
        let tracks: Vec<_> = tracks.iter().map(|g| format!("{}{} {}..{}", g.depth, g.name, g.low, g.high)).collect();
        assert_eq!(tracks.join(", "), "0z 0..1, 0a 2..6, 1v 2..3, 1y 3..4, 1b 5..6, 2x 5..6, 0c 7..8, 1w 7..8");
    }
}
