//! The callers and the children of one span. Only the elements around it are read.

use super::find::position_of;
use super::scan::Scan;
use super::self_time::self_time;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, Element, Trace};
use rustc_hash::{FxHashMap, FxHashSet};

/// Elements are given by their positions.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Relatives {
    /// From the parent outward.
    pub ancestors: Vec<usize>,
    pub children: usize,
    pub first_child: Option<usize>,
    pub self_time: i64,
}

impl Relatives {
    pub fn of(trace: &Trace, position: usize, progress: &Progress) -> Result<Self> {
        let span = trace.with_element(position, |span| span.bounds)?;
        let id = trace.with_element(position, |span| span.id())?;
        let mut children = Vec::new();
        let mut open_at_start = FxHashMap::default();
        let window = Bounds { start: span.start - 1, end: span.end + 1, ..trace.extent() };
        Scan::new(trace, window, progress).for_each(|other| {
            let Bounds { start, end, .. } = other.bounds;
            if other.parent() == Some(id) {
                children.push((start, end, other.position));
            } else if (start..=end).contains(&span.start) {
                open_at_start.insert(other.id(), other.position);
            }
        })?;
        crate::sort::by(&mut children, Ord::cmp);
        let self_time = self_time(span.start..span.end, children.iter().map(|&(start, end, _)| start..end));

        let mut ancestors = Vec::new();
        let mut seen = FxHashSet::from_iter([id]);
        let mut current = position;
        while let Some(parent) =
            trace.with_element(current, |span: &Element| span.parent())?.filter(|&id| seen.insert(id))
        {
            // In a distributed trace, a parent may have ended before its child begins.
            let nearby = open_at_start.get(&parent).copied();
            let Some(found) = nearby.map_or_else(|| position_of(trace, parent, progress), |found| Ok(Some(found)))?
            else {
                break;
            };
            ancestors.push(found);
            current = found;
        }
        let first_child = children.first().map(|&(.., position)| position);
        Ok(Self { ancestors, children: children.len(), first_child, self_time })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn children_that_overlap_cover_their_parent_once() {
        let span = |ts, dur| format!(r#"{{"ph":"X","pid":1,"tid":1,"name":"a","ts":{ts},"dur":{dur}}}"#);
        let spans = [span(0, 200), span(10, 100), span(20, 30), span(40, 30), span(21, 2)];
        let trace = read(format!("[{}]", spans.join(","))).unwrap();
        let at = |id: usize| trace.positions().unwrap()[id] as usize;
        let of = |id| Relatives::of(&trace, at(id), &Progress::default()).unwrap();
        assert_eq!(
            of(1),
            Relatives { ancestors: vec![at(0)], children: 2, first_child: Some(at(2)), self_time: 50_000 }
        );
        assert_eq!(of(4).ancestors, [2, 1, 0].map(at));
    }
}
