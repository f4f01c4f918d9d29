//! Findings about time: what takes most of it, what is slow once, and when least is running.

use super::finding::{Finding, FindingKind, Group, greatest, group_by, name_of, shortened};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{CallTree, NameTotal, Query, naming_attribute};
use crate::trace::analysis::metrics::{Quantity, Step};
use crate::trace::model::{Attribute, Bounds, Element, ElementKind, MISSING, Trace, TraceKind};

/// A call tree needs memory for each span, so that of a larger trace is made of its beginning.
const MOST_IN_CALL_TREE: usize = 12_000_000;
/// A span is no outlier unless it takes this many times as long as its namesakes.
const LEAST_SLOWDOWN: f64 = 1.2;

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
    let mut findings = most_self(trace, naming, &groups, progress)?;
    findings.extend(outlier(trace, naming, &groups));
    findings.extend(lull(trace, progress)?);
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
fn most_self(trace: &Trace, naming: Option<&Attribute>, groups: &[Group], progress: &Progress) -> Result<Vec<Finding>> {
    let Some(names) = naming.and_then(Attribute::names) else { return Ok(Vec::new()) };
    let extent = trace.extent();
    let parts = trace.len().div_ceil(MOST_IN_CALL_TREE) as i64;
    let time = (parts > 1).then(|| extent.start..extent.start + extent.duration() / parts + 1);
    let tree = CallTree::of(trace, &Query { time, ..Query::default() }, progress)?;
    let finding = |kind, opening: &str, sums: &NameTotal| {
        let mut text = opening.to_owned() + &most_self_text(&tree, sums);
        if parts > 1 {
            text += &format!(", in the first {} of the trace", format::percent(1.0 / parts as f64));
        }
        let is_named = |group: &&Group| group.category != MISSING && names.get(group.category) == tree.name(sums.name);
        match groups.iter().find(is_named) {
            Some(group) => Finding::at_element(kind, text, group.largest).about(naming, group.category),
            None => Finding::new(kind, text, extent),
        }
    };
    let mut heaviest = tree.name_totals().into_iter().filter(|sums| sums.own.weight > 0.0);
    let Some(first) = heaviest.next() else { return Ok(Vec::new()) };
    let most = finding(FindingKind::MostSelf, "", &first);
    let is_wrapper = first.own.count == 1 && most.place.duration() as f64 >= WRAPPER_SHARE * extent.duration() as f64;
    Ok(match heaviest.find(|sums| sums.own.count > 1).filter(|_| is_wrapper) {
        Some(repeated) => {
            vec![
                Finding { is_slight: true, ..most },
                finding(FindingKind::MostSelfRepeated, "Of what recurs, ", &repeated),
            ]
        }
        None => vec![most],
    })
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
    let quantity = if has_threads { Quantity::Busy } else { Quantity::Live };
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
    let running = match (least as u64, has_threads) {
        (0, _) => "Nothing runs".to_owned(),
        (count, true) => format!("Work goes on in only {} of up to {most}", format::counted(count, "track")),
        (count, false) => format!("Work goes on in only {} of up to {most}", format::counted(count, "interval")),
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
    Ok(Some(Finding { is_slight, ..Finding::new(FindingKind::Lull, text, place) }))
}
