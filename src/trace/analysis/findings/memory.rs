//! Findings about memory: a failure, the peak, what is never freed, and fragmentation.

use super::finding::{Finding, FindingKind, Group, greatest, group_by, name_of};
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::trace::analysis::call_tree::{Query, bytes_of, peak};
use crate::trace::analysis::metrics::{Quantity, Step, Steps};
use crate::trace::model::{Bounds, Element, Lifetime, MarkKind, Role, Trace};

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
    Ok(findings.into_iter().flatten().collect())
}

/// The bytes that are live at one moment.
struct LiveMemory {
    bytes: f64,
    largest_owner: Group,
    owner_name: String,
}

fn moment(trace: &Trace, time: i64) -> Bounds {
    Bounds { start: time, end: time + 1, ..trace.extent() }
}

fn holdings_at(trace: &Trace, time: i64, progress: &Progress) -> Result<Option<LiveMemory>> {
    let bytes = bytes_of(trace);
    holdings(trace, moment(trace, time), progress, |block| Some(bytes(block)))
}

fn holdings(
    trace: &Trace,
    window: Bounds,
    progress: &Progress,
    bytes: impl Fn(&Element) -> Option<f64>,
) -> Result<Option<LiveMemory>> {
    let sites = trace.attribute_for(Role::Site);
    let groups = group_by(trace, sites, window, progress, bytes)?;
    Ok(greatest(&groups, |group| group.sum).filter(|owner| owner.sum > 0.0).map(|&largest_owner| LiveMemory {
        bytes: groups.iter().map(|group| group.sum).sum(),
        largest_owner,
        owner_name: name_of(sites, largest_owner.category, "code without a stack"),
    }))
}

pub(crate) fn live_bytes(trace: &Trace, time: i64) -> Result<f64> {
    Ok(holdings_at(trace, time, &Progress::default())?.map_or(0.0, |holdings| holdings.bytes))
}

impl LiveMemory {
    fn owners_share(&self) -> String {
        format!("{} ({})", format::bytes(self.largest_owner.sum), format::percent(self.largest_owner.sum / self.bytes))
    }
}

fn failure(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let Some(mark) = trace.info.marks.iter().find(|mark| mark.kind == MarkKind::OutOfMemory) else { return Ok(None) };
    let mut text = format!("An allocation fails, {}", mark.label);
    if let Some(held) = holdings_at(trace, mark.time, progress)? {
        text += &format!(", while {} holds {}", held.owner_name, held.owners_share());
    }
    Ok(Some(Finding::new(FindingKind::FailedAllocation, text, moment(trace, mark.time))))
}

fn peak_owner(trace: &Trace, time: i64, progress: &Progress) -> Result<Option<Finding>> {
    Ok(holdings_at(trace, time, progress)?.map(|held| {
        let peak = format::bytes(held.bytes);
        let text = format!("The peak is {peak}, of which {} holds {}", held.owner_name, held.owners_share());
        let sites = trace.attribute_for(Role::Site);
        Finding::new(FindingKind::Peak, text, moment(trace, time)).about(sites, held.largest_owner.category)
    }))
}

fn never_freed(trace: &Trace, progress: &Progress) -> Result<Option<Finding>> {
    let Some(fates) = trace.attribute_for(Role::Lifetime) else { return Ok(None) };
    let bytes = bytes_of(trace);
    let left = |block: &Element| (fates.category(block) == Lifetime::NeverFreed as u32).then(|| bytes(block));
    Ok(holdings(trace, trace.extent(), progress, left)?.map(|held| {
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
    Ok(holdings_at(trace, worst.from, progress)?.map(|held| {
        let text = format!(
            "{} of the heap lies unused around {} of blocks, of which {} holds the most",
            format::percent(worst.value),
            format::bytes(held.bytes),
            held.owner_name
        );
        let place = Bounds { start: worst.from, end: worst.to, ..trace.extent() };
        Finding {
            is_slight: worst.value < LEAST_FRAGMENTATION,
            ..Finding::new(FindingKind::Fragmentation, text, place)
        }
    }))
}
