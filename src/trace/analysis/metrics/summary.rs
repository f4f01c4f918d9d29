//! Sums up a range of time or a cluster: how much it holds, and whose that is.

use super::memory::Sizes;
use super::scan::Scan;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Attribute, Bounds, Element, Fate, MISSING, Role, Trace, TraceKind, Unit};
use rustc_hash::FxHashMap;
use serde::Serialize;

const MOST_LISTED: usize = 20;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub all: Tally,
    /// Of the amounts: bytes for blocks, lines for file versions, and otherwise time.
    pub unit: Unit,
    /// The attribute whose values `top` lists.
    pub by: Option<String>,
    /// Largest amount first.
    pub top: Vec<Share>,
    /// Largest surviving amount first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub top_surviving: Vec<Share>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Share {
    pub name: String,
    #[serde(flatten)]
    pub tally: Tally,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub(crate) struct Tally {
    pub elements: u64,
    pub amount: f64,
    /// Blocks that are still live when the range ends.
    pub surviving: u64,
    pub surviving_amount: f64,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.elements += other.elements;
        self.amount += other.amount;
        self.surviving += other.surviving;
        self.surviving_amount += other.surviving_amount;
    }
}

impl Summary {
    /// The blocks allocated in `window`, the versions committed in it, or the part of other elements that lies in it.
    pub fn of_range(trace: &Trace, window: Bounds, progress: &Progress) -> Result<Self> {
        let counts = |element: &Element| match trace.info.kind {
            TraceKind::Memory => element.bounds.start >= window.start,
            TraceKind::History => (window.start + 1..=window.end).contains(&element.bounds.end),
            TraceKind::Spans | TraceKind::Intervals => true,
        };
        Self::of(trace, window, counts, progress)
    }

    /// The elements in `window` that `counts` accepts.
    pub fn of(
        trace: &Trace,
        window: Bounds,
        counts: impl Fn(&Element) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        type Tallies = FxHashMap<u32, Tally>;
        let by = owner(trace);
        let (unit, tally) = tally(trace, window);

        let add = |tallies: &mut Tallies, element: &Element| {
            if counts(element) {
                let id = by.map_or(MISSING, |by| by.category(element));
                tallies.entry(id).or_default().add(tally(element));
            }
        };
        let join = |mut tallies: Tallies, more: Tallies| {
            more.into_iter().for_each(|(id, tally)| tallies.entry(id).or_default().add(tally));
            tallies
        };
        let tallies = Scan::new(trace, window, progress).fold(Tallies::default, add, join)?;
        let mut tallies: Vec<_> = tallies.into_iter().collect();
        tallies.sort_unstable_by_key(|&(id, _)| id);
        let mut all = Tally::default();
        tallies.iter().for_each(|&(_, tally)| all.add(tally));
        tallies.retain(|&(id, _)| id != MISSING);
        let mut largest = |key: fn(&Tally) -> (f64, u64)| {
            tallies.sort_by(|a, b| key(&b.1).0.total_cmp(&key(&a.1).0).then(key(&b.1).1.cmp(&key(&a.1).1)));
            let listed = tallies.iter().filter(|(_, tally)| key(tally).1 > 0).take(MOST_LISTED);
            listed.filter_map(|&(id, tally)| Some(Share { name: by?.names()?.get(id).into_owned(), tally })).collect()
        };
        let (top, top_surviving) =
            (largest(|t| (t.amount, t.elements)), largest(|t| (t.surviving_amount, t.surviving)));
        Ok(Self { all, unit, by: by.map(|by| by.name.clone()), top, top_surviving })
    }
}

/// The attribute that says whose an element is.
fn owner(trace: &Trace) -> Option<&Attribute> {
    let usual = match trace.info.kind {
        TraceKind::Memory => trace.attribute_for(Role::Site),
        TraceKind::History => trace.attribute_for(Role::Author),
        TraceKind::Spans => trace.attribute_for(Role::Name),
        TraceKind::Intervals => trace.attribute(&trace.info.default_color),
    };
    usual.into_iter().chain(&trace.attributes).find(|attribute| attribute.names().is_some())
}

/// What one element adds to a summary of `window`, and in what unit.
fn tally(trace: &Trace, window: Bounds) -> (Unit, impl Fn(&Element) -> Tally + Sync) {
    let kind = trace.info.kind;
    let sizes = Sizes::of(trace);
    let lines = trace.attribute_for(Role::Lines);
    let fate = trace.attribute_for(Role::Fate);
    let per_unit = 10f64.powi(trace.info.clock.places() as i32);
    let unit = match kind {
        TraceKind::Memory => Unit::Bytes,
        TraceKind::History => Unit::Plain,
        TraceKind::Spans | TraceKind::Intervals => Unit::Time,
    };
    let one = move |element: &Element| {
        let Bounds { start, end, .. } = element.bounds;
        let amount = match kind {
            TraceKind::Memory => sizes.requested(element),
            TraceKind::History => lines.map_or(0.0, |lines| lines.number(element).max(0.0)),
            TraceKind::Spans | TraceKind::Intervals => {
                (end.min(window.end) - start.max(window.start)) as f64 / per_unit
            }
        };
        let is_never_freed = || fate.is_some_and(|fate| fate.category(element) == Fate::NeverFreed as u32);
        let survives = kind == TraceKind::Memory && (end > window.end || is_never_freed());
        Tally { elements: 1, amount, surviving: survives.into(), surviving_amount: if survives { amount } else { 0.0 } }
    };
    (unit, one)
}
