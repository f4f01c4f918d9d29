//! Findings about time: what takes most of it, what is slow once, when least is running, and what runs most often.

use super::finding::{Finding, FindingKind, Group, greatest, group_by, name_of, shortened};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, NameTotal, Query, naming_attribute};
use crate::trace::analysis::metrics::{Quantity, Step};
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Attribute, Bounds, Element, ElementKind, MISSING, Trace, TraceKind, Track, TrackKind};

/// A call tree needs memory for each span, so that of a larger trace is made of its beginning.
const MOST_IN_CALL_TREE: usize = 12_000_000;
/// A span is no outlier unless it takes this many times as long as its namesakes.
const LEAST_SLOWDOWN: f64 = 1.2;

/// A name or a process with fewer spans is not worth a finding for their number.
const FEWEST_REPEATS: u64 = 10;

/// A lone span that lasts this share of the trace only wraps the rest.
const WRAPPER_SHARE: f64 = 0.9;
/// A lull shorter than this share of the trace is slight.
const LEAST_LULL_SHARE: f64 = 0.005;

pub(super) fn find(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    let naming = naming_attribute(trace);
    let tracks = &trace.info.tracks;
    let has_both = tracks.iter().any(|track| track.kind.is_beside_threads());
    let durations = |skips_some: bool| {
        let is_beside =
            |span: &Element| tracks.at(span.bounds.low).is_some_and(|id| tracks[id.index()].kind.is_beside_threads());
        group_by(trace, naming, trace.extent(), progress, |span| {
            let counts = span.kind() == ElementKind::Interval && !(skips_some && is_beside(span));
            counts.then(|| span.bounds.duration() as f64)
        })
    };
    let mut groups = durations(has_both)?;
    if groups.is_empty() && has_both {
        groups = durations(false)?;
    }
    let mut findings = most_self(trace, None, &groups, progress)?;
    let heaviest = findings.last().cloned();
    findings.extend(outlier(trace, naming, &groups));
    if let Some(heaviest) = &heaviest {
        findings.extend(most_self_elsewhere(trace, heaviest, progress)?);
    }
    findings.extend(lull(trace, progress)?);
    findings.extend(most_called(trace, naming, &groups, heaviest.as_ref(), progress)?);
    Ok(findings)
}

/// `sums` are those of the name with the most self weight in `tree`.
pub(crate) fn most_self_text(tree: &CallTree, sums: &NameTotal) -> String {
    let meaning = &tree.meaning;
    let name = shortened(&tree.short_name(sums.name));
    let weight = meaning.unit.format(sums.own.weight);
    let share = format::percent(sums.own.width / tree.total().width);
    let count = format::counted(sums.own.count, meaning.counted.noun());
    format!("{name} takes the most by itself: {weight} in {count}, {share} of all")
}

/// The heaviest name is often one span around the whole recording. The heaviest that recurs then follows it.
///
/// The names are those of the whole trace, or of one process. There are no findings if the spans have no names.
fn most_self(trace: &Trace, process: Option<&Track>, groups: &[Group], progress: &Progress) -> Result<Vec<Finding>> {
    let naming = naming_attribute(trace);
    let Some(names) = naming.and_then(Attribute::names) else { return Ok(Vec::new()) };
    let extent = trace.extent();
    // The tree is made of the first of so many equal parts of the time.
    let parts = trace.len().div_ceil(MOST_IN_CALL_TREE) as i64;
    let time = (parts > 1).then(|| extent.start..extent.start + extent.duration() / parts + 1);
    let offsets = process.map(|process| std::iter::once(process.low..process.high).collect());
    let tree = CallTree::of(trace, &Query { time, offsets, ..Query::default() }, progress)?;
    let finding = |kind: FindingKind, opening: &str, sums: &NameTotal| {
        let mut text = opening.to_owned() + &most_self_text(&tree, sums);
        if parts > 1 {
            text += &format!(", in the first {} of the trace", format::percent(1.0 / parts as f64));
        }
        let mut named = groups.iter().filter(|group| group.category != MISSING);
        match named.find(|group| names.get(group.category) == tree.name(sums.name)) {
            Some(group) => Finding::at_element(kind, text, group.largest).about(naming, group.category),
            None => Finding::new(kind, text, extent),
        }
    };

    let mut heaviest = tree.name_totals().into_iter().filter(|sums| sums.own.weight > 0.0);
    let Some(first) = heaviest.next() else { return Ok(Vec::new()) };
    if let Some(process) = process {
        let opening = format!("Within {}, ", shortened(process.short_names().last().unwrap_or(&process.name)));
        return Ok(vec![finding(FindingKind::MostSelfElsewhere, &opening, &first)]);
    }
    let most = finding(FindingKind::MostSelf, "", &first);
    let is_wrapper = first.own.count == 1 && most.place.duration() as f64 >= WRAPPER_SHARE * extent.duration() as f64;
    Ok(match heaviest.find(|sums| sums.own.count > 1).filter(|_| is_wrapper) {
        Some(next) => vec![most.slight_if(true), finding(FindingKind::MostSelfRepeated, "Of what recurs, ", &next)],
        None => vec![most],
    })
}

/// The heaviest name in the process with the most spans, apart from that of `heaviest`. This is often a GPU's kernel.
fn most_self_elsewhere(trace: &Trace, heaviest: &Finding, progress: &Progress) -> Result<Option<Finding>> {
    let rows_of = |track: &Track| Bounds { low: track.low, high: track.high, ..trace.extent() };
    let processes = trace.info.tracks.iter().filter(|track| track.kind == TrackKind::Process);
    let others: Vec<_> = processes.filter(|process| !rows_of(process).overlaps(heaviest.place)).collect();
    let Some(all_rows) = others.iter().map(|process| rows_of(process)).reduce(Bounds::union) else { return Ok(None) };
    let mut counts = vec![0u64; others.len()];
    Scan::new(trace, all_rows, progress).for_each(|span| {
        let index = others.partition_point(|process| process.high <= span.bounds.low);
        if span.kind() == ElementKind::Interval && others.get(index).is_some_and(|own| own.low <= span.bounds.low) {
            counts[index] += 1;
        }
    })?;
    let busiest = greatest(others.iter().zip(counts), |&(_, count)| count as f64);
    let Some((process, _)) = busiest.filter(|&(_, count)| count >= FEWEST_REPEATS) else { return Ok(None) };

    let naming = naming_attribute(trace);
    let groups = group_by(trace, naming, rows_of(process), progress, |span| Some(span.bounds.duration() as f64))?;
    Ok(most_self(trace, Some(process), &groups, progress)?.pop().map(|finding| {
        let is_same_name = finding.category == heaviest.category;
        Finding { category: None, ..finding.slight_if(is_same_name) }
    }))
}

/// At a span of usual length. None if that name is the `heaviest` too.
fn most_called(
    trace: &Trace,
    naming: Option<&Attribute>,
    groups: &[Group],
    heaviest: Option<&Finding>,
    progress: &Progress,
) -> Result<Option<Finding>> {
    let repeated = groups.iter().filter(|group| group.category != MISSING && group.count >= FEWEST_REPEATS);
    let Some(group) = greatest(repeated, |group| group.count as f64) else { return Ok(None) };
    if heaviest.is_some_and(|heaviest| heaviest.element == Some(group.largest.id)) {
        return Ok(None);
    }
    let mean = group.sum / group.count as f64;
    let row = Bounds { low: group.largest.bounds.low, high: group.largest.bounds.high, ..trace.extent() };
    let closeness = |span: &Element| Some(-(span.bounds.duration() as f64 - mean).abs());
    let in_row = group_by(trace, naming, row.drawn(), progress, closeness)?;
    let usual = in_row.iter().find(|other| other.category == group.category).unwrap_or(group).largest;
    let name = name_of(naming, group.category, "");
    let length = trace.info.clock.length(mean);
    let text = format!("{name} runs most often: {} times, for {length} on average", format::count(group.count));
    Ok(Some(Finding::at_element(FindingKind::MostCalled, text, usual)))
}

/// The lost time and the slowdown both count: the first alone would pick the usual scatter of long spans, and the
/// second a speck.
fn outlier(trace: &Trace, naming: Option<&Attribute>, groups: &[Group]) -> Option<Finding> {
    let mean_of_others = |group: &Group| (group.sum - group.largest.size) / (group.count - 1) as f64;
    let slowdown = |group: &Group| group.largest.size / mean_of_others(group).max(1.0);
    let candidates = groups.iter().filter(|group| group.count > 1 && slowdown(group) >= LEAST_SLOWDOWN);
    let group = greatest(candidates, |group| {
        // Two or three namesakes say little about what is usual.
        let confidence = 1.0 - 1.0 / (group.count as f64).sqrt();
        (group.largest.size - mean_of_others(group)) * slowdown(group).ln() * confidence
    })?;
    let clock = trace.info.clock;
    let others = match group.count {
        2 => "the other takes".to_owned(),
        count => format!("the other {} average", format::count(count - 1)),
    };
    let name = name_of(naming, group.category, trace.info.kind.noun());
    let [slow, usual] = [group.largest.size, mean_of_others(group)].map(|length| clock.length(length));
    let text = format!("One {name} takes {slow}, where {others} {usual}");
    Some(Finding::at_element(FindingKind::Outlier, text, group.largest))
}

fn lull(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let extent = trace.index.extent();
    let has_threads = trace.info.kind == TraceKind::Spans;
    let (quantity, noun) = if has_threads { (Quantity::Busy, "track") } else { (Quantity::Live, "interval") };
    let steps = quantity.steps(trace, extent, progress)?;
    // Steps may be means, which rounding turns back into counts.
    let rounded = |step: Step| Step { value: step.value.round(), ..step };
    let steps: Vec<Step> = steps.within(extent.start..extent.end).map(rounded).collect();
    let most = steps.iter().map(|step| step.value).fold(0.0, f64::max);
    // Every recording starts up and winds down, which is a lull only if there is no other.
    let rise = steps.array_windows().take_while(|[step, next]| step.value <= next.value).count();
    let fall = steps.array_windows().rev().take_while(|[step, next]| step.value >= next.value).count();
    let steps = steps.get(rise..steps.len() - fall).filter(|middle| middle.len() > 1).unwrap_or(&steps);
    let least = steps.iter().map(|step| step.value).fold(f64::INFINITY, f64::min);
    let runs = steps.chunk_by(|a, b| a.value == b.value).filter(|run| run[0].value == least && least < most);
    let places = runs.map(|run| Bounds { start: run[0].from, end: run[run.len() - 1].to, ..extent });
    let Some(place) = greatest(places, |place| place.duration() as f64) else { return Ok(None) };

    let clock = trace.info.clock;
    let running = match least as u64 {
        0 => "Nothing runs".to_owned(),
        count => format!("Work goes on in only {} of up to {most}", format::counted(count, noun)),
    };
    let mut text = format!("{running} for {}", clock.length(place.duration() as f64));
    // A mean places the end of a lull no better than to one step.
    let margin = 1 + extent.duration() / 8192;
    let after = Bounds { start: place.end - 1, end: place.end + margin, ..extent };
    let naming = naming_attribute(trace);
    let begins_then = |span: &Element| (span.bounds.start >= place.end - margin).then(|| span.bounds.duration() as f64);
    let next = greatest(group_by(trace, naming, after, progress, begins_then)?, |group| group.largest.size);
    match next.filter(|group| group.category != MISSING && place.end < extent.end) {
        Some(group) => text += &format!(", until {} begins", name_of(naming, group.category, "")),
        None => text += &format!(", after the first {}", clock.length((place.start - extent.start) as f64)),
    }
    let is_slight = (place.duration() as f64) < LEAST_LULL_SHARE * extent.duration() as f64;
    Ok(Some(Finding::new(FindingKind::Lull, text, place).slight_if(is_slight)))
}
