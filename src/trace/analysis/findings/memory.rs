//! Findings about memory: a failure, the peak, what is never freed, fragmentation, and who allocates most.

use super::finding::{Finding, FindingKind, Group, greatest, group_by, name_of};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{Query, bytes_of, peak};
use crate::trace::analysis::metrics::{Quantity, Step, Steps};
use crate::trace::model::{Bounds, Element, Lifetime, MISSING, MarkKind, Role, Trace};

/// Sorting needs memory for each block. In a larger trace, only the highest step of the occupancy is searched.
const MOST_SORTED: usize = 12_000_000;
/// A heap that is nearly empty is always fragmented, so only times with this share of the peak in use count.
const LEAST_OCCUPANCY: f64 = 0.25;
/// Less than this is slight.
const LEAST_FRAGMENTATION: f64 = 0.05;

pub(super) fn find(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    let occupancy = Quantity::Occupancy.steps(trace, trace.extent(), progress)?;
    let highest = greatest(occupancy.within(occupancy.span()), |step| step.value);
    let time = highest.filter(|_| trace.len() > MOST_SORTED).map(|step| step.from..step.to);
    let peak = peak(trace, &Query { time, ..Query::default() }, progress)?;
    let findings = [
        failure(trace, progress)?,
        peak_owner(trace, peak.time, progress)?,
        never_freed(trace, progress)?,
        fragmentation(trace, &occupancy, peak.bytes, progress)?,
    ];
    let mut findings: Vec<_> = findings.into_iter().flatten().collect();
    for finding in largest_and_most_blocks(trace, progress)? {
        let is_shown_already = findings.iter().any(|earlier| earlier.element == finding.element);
        findings.push(finding.slight_if(is_shown_already));
    }
    Ok(findings)
}

/// The bytes that are live at one moment.
struct LiveMemory {
    bytes: f64,
    largest_owner: Group,
    owner_name: String,
    /// If the largest owner has no stack, the largest that has one.
    runner_up: Option<Group>,
}

fn moment(trace: &Trace, time: i64) -> Bounds {
    Bounds { start: time, end: time + 1, ..trace.extent() }
}

fn bytes_by_site(trace: &Trace, window: Bounds, progress: &Progress) -> Result<Vec<Group>> {
    let bytes = bytes_of(trace);
    group_by(trace, trace.attribute_for(Role::Site), window, progress, |block| Some(bytes(block)))
}

fn live_memory_at(trace: &Trace, time: i64, progress: &Progress) -> Result<Option<LiveMemory>> {
    Ok(LiveMemory::of(trace, &bytes_by_site(trace, moment(trace, time), progress)?))
}

fn site_name(trace: &Trace, group: &Group) -> String {
    name_of(trace.attribute_for(Role::Site), group.category, "code without a stack")
}

pub(crate) fn live_bytes(trace: &Trace, time: i64) -> Result<f64> {
    Ok(live_memory_at(trace, time, &Progress::default())?.map_or(0.0, |live_memory| live_memory.bytes))
}

impl LiveMemory {
    fn of(trace: &Trace, sites: &[Group]) -> Option<Self> {
        let &largest_owner = greatest(sites, |site| site.sum).filter(|owner| owner.sum > 0.0)?;
        let named = sites.iter().copied().filter(|site| site.category != MISSING);
        let runner_up = greatest(named, |site| site.sum).filter(|_| largest_owner.category == MISSING);
        let bytes = sites.iter().map(|site| site.sum).sum();
        Some(Self { bytes, largest_owner, owner_name: site_name(trace, &largest_owner), runner_up })
    }

    fn owners_share(&self) -> String {
        format!("{} ({})", format::bytes(self.largest_owner.sum), format::percent(self.largest_owner.sum / self.bytes))
    }
}

fn failure(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let Some(mark) = trace.info.marks.iter().find(|mark| mark.kind == MarkKind::OutOfMemory) else { return Ok(None) };
    // A failure is often the last event, at which every block ends.
    let time = mark.time.min(trace.extent().end - 1);
    let mut text = format!("An allocation fails ({})", mark.label.trim_start_matches("out of memory: "));
    if let Some(held) = live_memory_at(trace, time, progress)? {
        text += &format!(" while {} holds {}", held.owner_name, held.owners_share());
    }
    Ok(Some(Finding::new(FindingKind::FailedAllocation, text, moment(trace, time))))
}

fn peak_owner(trace: &Trace, time: i64, progress: &Progress) -> Result<Option<Finding>> {
    Ok(live_memory_at(trace, time, progress)?.map(|held| {
        let peak = format::bytes(held.bytes);
        let mut text = format!("The peak is {peak}, of which {} holds {}", held.owner_name, held.owners_share());
        if let Some(next) = &held.runner_up {
            text += &format!(", and {} holds {}", site_name(trace, next), format::bytes(next.sum));
        }
        let sites = trace.attribute_for(Role::Site);

        Finding::new(FindingKind::Peak, text, moment(trace, time)).about(sites, held.largest_owner.category)
    }))
}

fn never_freed(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let Some(lifetimes) = trace.attribute_for(Role::Lifetime) else { return Ok(None) };
    let bytes = bytes_of(trace);
    let left = |block: &Element| (lifetimes.category(block) == Lifetime::NeverFreed as u32).then(|| bytes(block));
    let sites = group_by(trace, trace.attribute_for(Role::Site), trace.extent(), progress, left)?;
    Ok(LiveMemory::of(trace, &sites).map(|held| {
        let [owned, all] = [held.largest_owner.sum, held.bytes].map(format::bytes);
        let blocks = format::counted(held.largest_owner.count, "block");
        let text = format!("{} never frees {owned} in {blocks}, of {all} left at the end", held.owner_name);
        Finding::at_element(FindingKind::NeverFreed, text, held.largest_owner.largest)
    }))
}

fn fragmentation(trace: &Trace, occupancy: &Steps, peak_bytes: f64, progress: &Progress) -> Result<Option<Finding>> {
    let steps = Quantity::Fragmentation.steps(trace, trace.extent(), progress)?;
    let is_in_use =
        |step: &Step| occupancy.within(step.from..step.to).all(|used| used.value >= LEAST_OCCUPANCY * peak_bytes);
    let candidates = steps.within(steps.span()).filter(|step| step.value > 0.0 && is_in_use(step));
    let Some(worst) = greatest(candidates, |step| step.value) else { return Ok(None) };
    Ok(live_memory_at(trace, worst.from, progress)?.map(|held| {
        let [unused, bytes] = [format::percent(worst.value), format::bytes(held.bytes)];
        let owner = held.owner_name;
        let text = format!("{unused} of the heap lies unused around {bytes} of blocks, whose main owner is {owner}");
        let place = Bounds { start: worst.from, end: worst.to, ..trace.extent() };
        Finding::new(FindingKind::Fragmentation, text, place).slight_if(worst.value < LEAST_FRAGMENTATION)
    }))
}

fn largest_and_most_blocks(trace: &Trace, progress: &Progress) -> Result<Vec<Finding>> {
    let sites = trace.attribute_for(Role::Site);
    let groups = bytes_by_site(trace, trace.extent(), progress)?;
    let largest = greatest(&groups, |group| group.largest.size).map(|group| {
        let size = format::bytes(group.largest.size);
        let text = format!("The largest block has {size}, and comes from {}", site_name(trace, group));
        Finding::at_element(FindingKind::LargestBlock, text, group.largest)
    });
    let repeating = groups.iter().filter(|group| group.category != MISSING && group.count > 1);
    let Some(most) = greatest(repeating, |group| group.count as f64) else { return Ok(largest.into_iter().collect()) };
    let blocks = format::counted(most.count, "block");
    let text = format!("{} allocates most often: {blocks}, {} in all", site_name(trace, most), format::bytes(most.sum));
    // The block that takes most of the picture shows best where the others are.
    let by_area = group_by(trace, sites, trace.extent(), progress, |block| Some(block.bounds.drawn().area()))?;
    let example = by_area.iter().find(|group| group.category == most.category).unwrap_or(most).largest;
    Ok(largest.into_iter().chain([Finding::at_element(FindingKind::MostAllocations, text, example)]).collect())
}
