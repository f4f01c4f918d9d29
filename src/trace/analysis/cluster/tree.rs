//! The merges of one metric, in order.

use super::adjacent::Adjacent;
use super::agglomerate::agglomerate;
use super::distance::{Id, Pair, Point, Shape, area};
use super::independent::{Independent, merge_identical};
use super::{Contacts, Metric, Rectangles};
use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::storage::PodSlice;
use bytemuck::{Pod, Zeroable};

/// Elements and merges together must have ids.
const ELEMENT_LIMIT: usize = Id::MAX as usize / 2;

/// Lengths and areas are in the user's units, as `--level` is.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub(crate) struct Merge {
    /// The ids of the two clusters, older first.
    pub parts: [u32; 2],
    pub members: u64,
    /// The largest distance merged so far.
    pub height: f64,
    pub area: f64,
}

/// A forest, if the metric keeps some elements apart for good.
pub(crate) struct Tree {
    elements: usize,
    merges: PodSlice<Merge>,
}

impl Tree {
    pub fn build(rectangles: &Rectangles, metric: Metric, contacts: &Contacts, progress: &Progress) -> Result<Self> {
        let elements = &rectangles.bounds;
        if elements.len() > ELEMENT_LIMIT {
            return Err(Error::new(format!("there are more elements than the {ELEMENT_LIMIT} that can be clustered")));
        }
        let shapes = elements.iter().map(|&bounds| Shape::of(bounds, metric.is_biased()));
        let bias = if metric.is_biased() { 2.0 * area(rectangles.extent) as f64 } else { 1.0 };
        let distance_unit = bias * rectangles.time_unit;
        let mut merges: Vec<Merge> = Vec::with_capacity(elements.len());
        let mut record = |pair: Pair| {
            let height = merges.last().map_or(0.0, |last| last.height).max(pair.distance() / distance_unit);
            merges.push(Merge { parts: [pair.older(), pair.newer()], members: 0, height, area: 0.0 });
        };
        if metric.is_adjacent() {
            agglomerate(Adjacent::new(shapes, contacts.neighbours()?), elements.len(), progress, record)?;
        } else {
            let points = (0..).zip(shapes).map(|(id, shape)| Point { shape, id }).collect();
            let points = merge_identical(points, &mut record);
            let ids = 2 * elements.len();
            let first_id = ids - points.len();
            agglomerate(Independent::new(points, ids), first_id, progress, record)?;
        }
        sum_up(rectangles, &mut merges);
        Ok(Self { elements: elements.len(), merges: merges.into() })
    }

    /// From stored merges. None unless they are a forest over `elements`, with measures that grow toward its roots.
    pub fn over(elements: usize, merges: PodSlice<Merge>) -> Option<Self> {
        if elements > ELEMENT_LIMIT || merges.len() >= elements {
            return None;
        }
        let mut used = vec![false; elements + merges.len()];
        let mut height = 0.0;
        for (index, merge) in merges.iter().enumerate() {
            let mut members = 0;
            for part in merge.parts.map(|part| part as usize) {
                let fresh = !std::mem::replace(used[..elements + index].get_mut(part)?, true);
                let below = part.checked_sub(elements).map(|below| &merges[below]);
                (fresh && below.map_or(0.0, |below| below.area) <= merge.area).then_some(())?;
                members += below.map_or(1, |below| below.members);
            }
            let finite = merge.height.is_finite() && merge.area.is_finite();
            (finite && members == merge.members && height <= merge.height).then_some(())?;
            height = merge.height;
        }
        Some(Self { elements, merges })
    }

    pub fn merges(&self) -> &[Merge] {
        &self.merges
    }

    pub fn elements(&self) -> usize {
        self.elements
    }
}

/// Fills in members and areas.
fn sum_up(rectangles: &Rectangles, merges: &mut [Merge]) {
    let elements = &rectangles.bounds;
    for index in 0..merges.len() {
        for part in merges[index].parts.map(|part| part as usize) {
            let (members, area) = match part.checked_sub(elements.len()) {
                Some(below) => (merges[below].members, merges[below].area),
                None => (1, area(elements[part]) as f64),
            };
            merges[index].members += members;
            merges[index].area += area;
        }
    }
    // Dividing last keeps a sum equal to the decimal that the user would type for it.
    let unit = rectangles.area_unit;
    merges.iter_mut().for_each(|merge| merge.area /= unit);
}
