//! Findings about a repository: its largest commit, its most changed file and its busiest period.

use super::finding::{Finding, FindingKind, greatest, name_of, shortened};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::trace::analysis::metrics::Period;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Attribute, Bounds, Element, MISSING, Role, Trace};
use rustc_hash::FxHashMap;

/// A period is about this share of the history, and four weeks at most.
const PERIODS: f64 = 60.0;
const DAY: i64 = 86_400_000_000_000;

struct Commit {
    time: i64,
    title: u32,
    author: u32,
    files: u64,
    /// Its moment, over the rows of its files.
    place: Bounds,
}

pub(super) fn find(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    let commits = commits_in(trace, trace.extent(), progress)?;
    let findings =
        [largest_commit(trace, &commits), most_changed_file(trace, progress)?, busiest_period(trace, &commits)];
    Ok(findings.into_iter().flatten().collect())
}

/// In order of time. A version ends at its commit.
fn commits_in(trace: &Trace, window: Bounds, progress: &Progress) -> Result<Vec<Commit>> {
    let [titles, authors] = [Role::Commit, Role::Author].map(|role| trace.attribute_for(role));
    let mut commits = FxHashMap::default();
    Scan::new(trace, window, progress).for_each(|version| {
        let time = version.bounds.end;
        if time > window.end {
            return;
        }
        let [title, author] = [titles, authors].map(|known| known.map_or(MISSING, |known| known.category(version)));
        let place = Bounds { start: time - 1, ..version.bounds };
        let commit = commits.entry((time, title)).or_insert(Commit { time, title, author, files: 0, place });
        commit.files += 1;
        commit.place = commit.place.union(place);
    })?;
    let mut commits = Vec::from_iter(commits.into_values());
    crate::sort::by(&mut commits, |a, b| (a.time, a.title).cmp(&(b.time, b.title)));
    Ok(commits)
}

fn author_name(authors: Option<&Attribute>, author: u32) -> String {
    name_of(authors, author, "an unknown author")
}

fn largest_commit(trace: &Trace, commits: &[Commit]) -> Option<Finding> {
    let commit = greatest(commits, |commit| commit.files as f64)?;
    let titles = trace.attribute_for(Role::Commit);
    let title = name_of(titles, commit.title, "");
    let author = author_name(trace.attribute_for(Role::Author), commit.author);
    let files = format::counted(commit.files, "file");
    let text = format!("“{title}” by {author} changes {files} on {}", format::day(commit.time));
    Some(Finding::new(FindingKind::LargestCommit, text, commit.place).about(titles, commit.title))
}

fn most_changed_file(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let one = |version: &Element| Some((version.bounds.low, (1, version.bounds)));
    let add = |sum: &mut (u64, Bounds), (count, place)| *sum = (sum.0 + count, sum.1.union(place));
    let by_row = Scan::new(trace, trace.extent(), progress).sum_by_key(one, add)?;
    Ok(greatest(by_row, |&(_, (count, _))| count as f64).map(|(_, (count, place))| {
        let path: Vec<_> = trace.info.tracks.around(place.low).iter().map(|track| track.name.as_str()).collect();
        let text = format!("{} is changed by {}", shortened(&path.join("/")), format::counted(count, "commit"));
        Finding::new(FindingKind::MostChangedFile, text, place)
    }))
}

fn usual_period(trace: &Trace) -> Period {
    Period::at_least((trace.extent().duration() as f64 / PERIODS).min(28.0 * DAY as f64))
}

/// Each author with their number of commits, the most active first.
fn by_activity(commits: &[Commit]) -> Vec<(u32, u64)> {
    let mut authors: Vec<u32> = commits.iter().map(|commit| commit.author).collect();
    authors.sort_unstable();
    let mut counts: Vec<_> = authors.chunk_by(u32::eq).map(|run| (run[0], run.len() as u64)).collect();
    crate::sort::by_key(&mut counts, |&(_, count)| -(count as i64));
    counts
}

fn busiest_period(trace: &Trace, commits: &[Commit]) -> Option<Finding> {
    let period = usual_period(trace);
    let beginning_with = |first: usize| {
        let later = &commits[first..];
        &later[..later.partition_point(|commit| commit.time - later[0].time < period.length)]
    };
    let busiest = greatest((0..commits.len()).map(beginning_with), |commits| commits.len() as f64)?;
    let &(author, count) = by_activity(busiest).first()?;
    let authors = trace.attribute_for(Role::Author);
    let commits = format::counted(busiest.len() as u64, "commit");
    let start = if period.length < DAY { format::date(busiest[0].time) } else { format::day(busiest[0].time) };
    let share = format!("{} of them by {}", format::count(count), author_name(authors, author));
    let text = format!("{commits} in the {} from {start} on, {share}", period.name);
    let place = Bounds { start: busiest[0].time - 1, end: busiest[busiest.len() - 1].time, ..trace.extent() };
    Some(Finding::new(FindingKind::BusiestPeriod, text, place).about(authors, author))
}

/// Those who committed shortly before `time`, the most active first.
pub(crate) fn recent_authors(trace: &Trace, time: i64) -> Result<Vec<String>> {
    let window = Bounds { start: time.saturating_sub(usual_period(trace).length), end: time, ..trace.extent() };
    let commits = commits_in(trace, window, &Progress::default())?;
    let authors = trace.attribute_for(Role::Author);
    Ok(by_activity(&commits).into_iter().map(|(author, _)| author_name(authors, author)).collect())
}
