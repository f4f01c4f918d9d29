//! The colouring itself: what it holds, and how it paints the elements of a chunk.

use super::choice::{ColorChoice, unknown_attribute};
use super::{Category, Filter, Key, NumberKey, Term, legend};
use crate::error::Result;
use crate::jobs::{Progress, parallel};
use crate::trace::model::{Attribute, Bounds, CHUNK, Chunk, Field, MISSING, Trace, Values};
use crate::views::timeline::clusters::Grouping;
use crate::views::timeline::paint::Paint;
use crate::views::timeline::tracks::TrackLayout;
use egui::Color32;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A view with more chunks is judged by a sample of so many.
const MOST_CHUNKS: usize = 512;
/// Categories that cover this share of what is drawn are listed first.
const PROMINENT_SHARE: f64 = 0.01;

pub(crate) struct Coloring {
    pub choice: ColorChoice,
    pub key: Key,
    pub base: Base,
    pub filter: Filter,
}

/// Where an element's paint comes from, before it is muted or hidden.
pub(crate) enum Base {
    /// `paints` has one for each category, and last one for elements without.
    Palette {
        field: Field,
        paints: Vec<Paint>,
    },
    Numbers {
        field: Field,
        key: NumberKey,
    },
    Clusters(Arc<Grouping>),
}

impl Coloring {
    pub fn new(trace: &Trace, choice: ColorChoice) -> Result<Self> {
        let attribute = trace.attribute(&choice.attribute).filter(|_| choice.clusters.is_none());
        let (base, key) = match (&choice.clusters, attribute.map(|attribute| (attribute, &attribute.values))) {
            (Some(grouping), _) => (Base::Clusters(grouping.clone()), Key::Categories { listed: Vec::new(), total: 0 }),
            (None, Some((attribute, Values::Categories(names)))) => {
                let (paints, key) = legend::palette(trace, attribute, names)?;
                (Base::Palette { field: attribute.field, paints }, key)
            }
            (None, Some((attribute, &Values::Numbers { unit, extremes }))) => {
                let key = NumberKey::new(extremes, unit, choice.range, choice.scale);
                (Base::Numbers { field: attribute.field, key }, Key::Numbers(key))
            }
            (None, None) => return Err(unknown_attribute(trace, &choice.attribute)),
        };
        Ok(Self { filter: Filter::new(trace, attribute, &choice), choice, key, base })
    }

    /// Whether some elements stand out from the rest.
    pub fn highlights(&self) -> bool {
        !self.filter.terms.is_empty()
    }

    pub fn hides_unclustered(&self) -> bool {
        self.choice.only_in.is_some()
    }

    /// The paint of the element at `position`, which lies in `chunk`.
    pub fn paint(&self, chunk: &Chunk, position: usize) -> Paint {
        let mut paint = [Paint::HIDDEN];
        self.paint_slots(chunk, position - chunk.first, &mut paint);
        paint[0]
    }

    /// The paint of each of a chunk's elements.
    pub fn paint_chunk(&self, chunk: &Chunk) -> Vec<Paint> {
        let mut paints = vec![Paint::HIDDEN; chunk.len];
        self.paint_slots(chunk, 0, &mut paints);
        paints
    }

    /// Fills `paints` for the slots from `first` on.
    #[inline]
    pub fn paint_slots(&self, chunk: &Chunk, first: usize, paints: &mut [Paint]) {
        self.paint_slots_by(chunk, first, paints, |_| true);
    }

    /// The same with only the terms that are `wanted`.
    #[inline]
    pub fn paint_slots_by(&self, chunk: &Chunk, first: usize, paints: &mut [Paint], wanted: impl Fn(&Term) -> bool) {
        match &self.base {
            Base::Palette { field, paints: palette } => {
                let ids = chunk.column(*field);
                fill(first, paints, |slot, _| palette[(palette.len() - 1).min(ids.integer(slot) as usize)]);
            }
            Base::Numbers { field, key } => {
                let numbers = chunk.column(*field);
                fill(first, paints, |slot, _| key.paint(numbers.float(slot)));
            }
            Base::Clusters(grouping) => fill(first, paints, |slot, _| grouping.paint(chunk.first + slot)),
        }
        for term in self.filter.terms.iter().filter(|term| wanted(term)) {
            let passes = term.on(chunk);
            let failed = |paint: Paint| if self.filter.hides_rest { Paint::HIDDEN } else { paint.muted() };
            fill(first, paints, |slot, paint| if passes(slot) { paint } else { failed(paint) });
        }
        if let Some(grouping) = &self.choice.only_in {
            let is_alone = |slot| grouping.cluster_at(chunk.first + slot).members == 1;
            fill(first, paints, |slot, paint| if is_alone(slot) { Paint::HIDDEN } else { paint });
        }
    }

    /// None unless `attribute` gives the colours.
    pub fn category_color(&self, attribute: &Attribute, category: u32) -> Option<Color32> {
        let Base::Palette { field, paints, .. } = &self.base else { return None };
        (*field == attribute.field).then(|| paints[(paints.len() - 1).min(category as usize)].as_color())
    }

    /// Those with an element in `window`, which is in heights. Apart from putting the prominent ones first, they keep
    /// the order of the whole legend, so that it does not flicker in a video.
    pub fn categories_in(
        &self,
        trace: &Trace,
        layout: &TrackLayout,
        window: Bounds,
        progress: &Progress,
    ) -> Result<Vec<Category>> {
        let Key::Categories { listed, .. } = &self.key else { return Ok(Vec::new()) };
        let Some(attribute) = trace.attribute(&self.choice.attribute) else { return Ok(Vec::new()) };
        let Some(names) = attribute.names() else { return Ok(Vec::new()) };
        let chunks: Vec<_> = trace.index.chunks_where(|node| layout.reaches(node.bounds, window)).collect();
        let mut areas: FxHashMap<u32, f64> = FxHashMap::default();
        for &index in chunks.iter().step_by(chunks.len().div_ceil(MOST_CHUNKS).max(1)) {
            progress.check()?;
            for element in trace.chunk(index)?.elements() {
                if let Some(placed) = layout.place(element.bounds.drawn()).filter(|placed| placed.overlaps(window)) {
                    *areas.entry(attribute.category(&element)).or_default() += placed.intersection(window).area();
                }
            }
        }
        let least_prominent = PROMINENT_SHARE * areas.values().sum::<f64>();
        let ranks: FxHashMap<u32, usize> = listed.iter().map(|category| category.id).zip(0..).collect();
        let mut ids: Vec<u32> = areas.keys().copied().collect();
        let order = |id: &u32| (areas[id] < least_prominent, ranks.get(id).copied().unwrap_or(usize::MAX), *id);
        crate::sort::by(&mut ids, |a, b| order(a).cmp(&order(b)));
        let category = |id: u32| match ranks.get(&id) {
            Some(&rank) => listed[rank].clone(),
            None => Category {
                id,
                name: if id == MISSING { legend::NONE.to_owned() } else { names.get(id).into_owned() },
                color: self.category_color(attribute, id).unwrap_or_default(),
            },
        };
        Ok(ids.into_iter().map(category).collect())
    }

    /// How many elements are highlighted. This goes over all of them.
    pub fn count_matches(&self, trace: &Trace, progress: &Progress) -> Result<u64> {
        let in_chunk = |index| {
            progress.check()?;
            Ok(self.paint_chunk(&trace.chunk(index)?).iter().filter(|paint| !paint.is_muted()).count() as u64)
        };
        Ok(parallel::try_map(trace.len().div_ceil(CHUNK), in_chunk)?.into_iter().sum())
    }
}

#[inline]
fn fill(first_slot: usize, paints: &mut [Paint], new_paint: impl Fn(usize, Paint) -> Paint) {
    for (index, paint) in paints.iter_mut().enumerate() {
        *paint = new_paint(first_slot + index, *paint);
    }
}

/// Two are equal only if they are one, which spares comparing their tables.
impl PartialEq for Coloring {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
