//! Sums up a range of time or a cluster: how much it holds, and whose that is.

use super::memory::Sizes;
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::scan::Scan;
use crate::trace::model::{Attribute, Bounds, Element, Lifetime, MISSING, Role, Trace, TraceKind, Unit};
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
    /// Of the elements that belong to the range `window` and are `wanted`.
    pub fn of_selection(
        trace: &Trace,
        window: Bounds,
        wanted: impl Fn(&Element) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        Self::of(trace, window, |element| belongs_to_range(trace, window, element) && wanted(element), progress)
    }

    /// The elements in `window` that `counts` accepts.
    pub fn of(
        trace: &Trace,
        window: Bounds,
        counts: impl Fn(&Element) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        let by = owner(trace);
        let amounts = Amounts::of(trace);
        let unit = amounts.unit();
        let per_unit = if unit == Unit::Time { 10f64.powi(trace.info.clock.places() as i32) } else { 1.0 };
        let tally = |element: &Element| {
            let amount = amounts.within(window, element) / per_unit;
            let survives = amounts.survives(window, element);
            let surviving_amount = if survives { amount } else { 0.0 };
            let category = by.map_or(MISSING, |by| by.category(element));
            (category.into(), Tally { elements: 1, amount, surviving: survives.into(), surviving_amount })
        };
        let pick = |element: &Element| counts(element).then(|| tally(element));
        let mut tallies = Scan::new(trace, window, progress).sum_by_key(pick, Tally::add)?;

        let mut all = Tally::default();
        tallies.iter().for_each(|&(_, tally)| all.add(tally));
        tallies.retain(|&(id, _)| id != i64::from(MISSING));
        let mut largest = |key: fn(&Tally) -> (f64, u64)| {
            crate::sort::by(&mut tallies, |a, b| {
                key(&b.1).0.total_cmp(&key(&a.1).0).then(key(&b.1).1.cmp(&key(&a.1).1))
            });
            let listed = tallies.iter().filter(|(_, tally)| key(tally).1 > 0).take(MOST_LISTED);
            listed.filter_map(|&(id, tally)| Some(Share { name: by?.names()?.get(id as u32).into(), tally })).collect()
        };
        let top = largest(|tally| (tally.amount, tally.elements));
        let top_surviving = largest(|tally| (tally.surviving_amount, tally.surviving));
        Ok(Self { all, unit, by: by.map(|by| by.name.clone()), top, top_surviving })
    }
}

/// The attribute that says whose an element is.
pub(crate) fn owner(trace: &Trace) -> Option<&Attribute> {
    let usual = match trace.info.kind {
        TraceKind::Memory => trace.attribute_for(Role::Site),
        TraceKind::History => trace.attribute_for(Role::Author),
        TraceKind::Spans => trace.attribute_for(Role::Name),
        TraceKind::Intervals => trace.attribute(&trace.info.default_color),
    };
    usual.into_iter().chain(&trace.attributes).find(|attribute| attribute.names().is_some())
}

/// A range holds the blocks allocated in it, the versions committed in it, and any other element that reaches into it.
pub(super) fn belongs_to_range(trace: &Trace, window: Bounds, element: &Element) -> bool {
    match trace.info.kind {
        TraceKind::Memory => element.bounds.start >= window.start,
        TraceKind::History => (window.start + 1..=window.end).contains(&element.bounds.end),
        TraceKind::Spans | TraceKind::Intervals => true,
    }
}

/// Measures elements: blocks in bytes, file versions in lines, and the rest in the clock's stored units.
pub(super) struct Amounts<'a> {
    kind: TraceKind,
    sizes: Sizes<'a>,
    lines: Option<&'a Attribute>,
    lifetimes: Option<&'a Attribute>,
}

impl<'a> Amounts<'a> {
    pub fn of(trace: &'a Trace) -> Self {
        Self {
            kind: trace.info.kind,
            sizes: Sizes::of(trace),
            lines: trace.attribute_for(Role::Lines),
            lifetimes: trace.attribute_for(Role::Lifetime),
        }
    }

    pub fn unit(&self) -> Unit {
        match self.kind {
            TraceKind::Memory => Unit::Bytes,
            TraceKind::History => Unit::Plain,
            TraceKind::Spans | TraceKind::Intervals => Unit::Time,
        }
    }

    pub fn whole(&self, element: &Element) -> f64 {
        self.within(element.bounds, element)
    }

    /// Of a time, only the part that lies in `window`.
    pub fn within(&self, window: Bounds, element: &Element) -> f64 {
        match self.kind {
            TraceKind::Memory => self.sizes.requested(element),
            TraceKind::History => self.lines.map_or(0.0, |lines| lines.number(element).max(0.0)),
            TraceKind::Spans | TraceKind::Intervals => element.bounds.intersection(window).duration() as f64,
        }
    }

    /// Whether it is a block that is still live when `window` ends.
    pub fn survives(&self, window: Bounds, element: &Element) -> bool {
        let is_never_freed =
            || self.lifetimes.is_some_and(|lifetimes| lifetimes.category(element) == Lifetime::NeverFreed as u32);
        self.kind == TraceKind::Memory && (element.bounds.end > window.end || is_never_freed())
    }
}
