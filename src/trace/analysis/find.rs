//! Finds single elements without a table of all of them.

use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Bounds, Element, ElementId, Node, Trace};
use std::cell::Cell;
use std::sync::OnceLock;

/// Orders elements by their start. Of those that start together, outer ones come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TimeOrder {
    start: i64,
    low: i64,
    position: usize,
}

impl TimeOrder {
    pub fn of(element: &Element) -> Self {
        Self { start: element.bounds.start, low: element.bounds.low, position: element.position }
    }

    /// Before all elements that start at `time`.
    pub fn at(time: i64) -> Self {
        Self { start: time, low: i64::MIN, position: 0 }
    }
}

/// The position of the element with this id. It may go over all elements.
pub(crate) fn position_of(trace: &Trace, id: ElementId, progress: &Progress) -> Result<Option<usize>> {
    let found = OnceLock::new();
    parallel::try_map(trace.index.chunks().len(), |index| {
        if found.get().is_none()
            && let Some(element) = trace.chunk(index)?.elements().find(|one| one.id() == id)
        {
            _ = found.set(element.position);
        }
        progress.check()
    })?;
    Ok(found.into_inner())
}

/// The position of the `wanted` element that is next after `from`, or last before it. At the end of the trace the
/// search goes on from the other end.
pub(crate) fn neighbour(
    trace: &Trace,
    from: TimeOrder,
    is_forward: bool,
    wanted: impl Fn(&Element) -> bool,
    progress: &Progress,
) -> Result<Option<usize>> {
    let beyond = |from: TimeOrder| -> Result<Option<usize>> {
        let comes_before = |a: TimeOrder, b: TimeOrder| if is_forward { a < b } else { b < a };
        let nearest: Cell<Option<TimeOrder>> = Cell::new(None);
        let may_hold_nearer = |node: &Node| {
            let limit = nearest.get().map(|nearest| nearest.start);
            match is_forward {
                true => node.bounds.end > from.start && limit.is_none_or(|limit| node.bounds.start <= limit),
                false => node.bounds.start <= from.start && limit.is_none_or(|limit| node.bounds.end > limit),
            }
        };
        // The nearest chunks are read first, which rules out most others.
        let nodes = trace.index.chunks();
        let mut chunks: Vec<usize> = trace.index.chunks_where(may_hold_nearer).collect();
        let distance = |bounds: Bounds| if is_forward { bounds.start } else { -bounds.end };
        crate::sort::by_key(&mut chunks, |&chunk| distance(nodes[chunk].bounds));
        for index in chunks.into_iter().filter(|&chunk| may_hold_nearer(&nodes[chunk])) {
            progress.check()?;
            for element in trace.chunk(index)?.elements() {
                let order = TimeOrder::of(&element);
                let is_nearer = nearest.get().is_none_or(|nearest| comes_before(order, nearest));
                if comes_before(from, order) && is_nearer && wanted(&element) {
                    nearest.set(Some(order));
                }
            }
        }
        Ok(nearest.get().map(|nearest| nearest.position))
    };
    match beyond(from)? {
        None => beyond(TimeOrder::at(if is_forward { i64::MIN } else { i64::MAX })),
        found => Ok(found),
    }
}

/// How many `wanted` elements come no later than `last`. It goes over all that start by then.
pub(crate) fn count_up_to(
    trace: &Trace,
    last: TimeOrder,
    wanted: impl Fn(&Element) -> bool + Sync,
    progress: &Progress,
) -> Result<u64> {
    let chunks: Vec<usize> = trace.index.chunks_where(|node| node.bounds.start <= last.start).collect();
    let counts = parallel::try_map(chunks.len(), |index| {
        progress.check()?;
        Ok(trace.chunk(chunks[index])?.elements().filter(|one| TimeOrder::of(one) <= last && wanted(one)).count())
    })?;
    Ok(counts.into_iter().sum::<usize>() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn stepping_visits_every_hit_in_order_and_wraps_around() {
        let rows: String = (0..5000).map(|row| format!("{},{},{}\n", row / 4, row / 4 + 1, row % 4)).collect();
        let trace = read(format!("start,end,lane\n{rows}")).unwrap();
        let progress = Progress::default();
        let is_hit = |element: &Element| element.id().0 % 2000 < 2;
        for (is_forward, expected) in [(true, [2000, 2001, 4000, 4001, 0, 1]), (false, [1, 0, 4001, 4000, 2001, 2000])]
        {
            let mut from = TimeOrder::at(100);
            let ids = expected.map(|_| {
                let position = neighbour(&trace, from, is_forward, is_hit, &progress).unwrap().unwrap();
                from = trace.with_element(position, TimeOrder::of).unwrap();
                trace.with_element(position, |element| element.id().0).unwrap()
            });
            assert_eq!(ids, expected);
        }
        let third = position_of(&trace, ElementId(2000), &progress).unwrap().unwrap();
        assert_eq!(
            count_up_to(&trace, trace.with_element(third, TimeOrder::of).unwrap(), is_hit, &progress).unwrap(),
            3
        );
    }
}
