//! The categories that a part of the picture shows.

use super::legend::{Category, Key, NONE};
use super::paints::{Base, Coloring};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::model::{Attribute, Bounds, MISSING, Trace};
use crate::views::timeline::tracks::TrackLayout;
use egui::Color32;
use rustc_hash::FxHashMap;

/// A view with more chunks is judged by a sample of so many.
const MOST_CHUNKS: usize = 512;
/// Categories that cover this share of what is drawn are listed first.
const PROMINENT_SHARE: f64 = 0.01;

impl Coloring {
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
        let attribute = trace.attribute(&self.choice.attribute);
        let Some((attribute, names)) = attribute.zip(attribute.and_then(Attribute::names)) else {
            return Ok(Vec::new());
        };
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
        ids.sort_unstable_by_key(|id| (areas[id] < least_prominent, ranks.get(id).copied().unwrap_or(usize::MAX), *id));
        let category = |id: u32| match ranks.get(&id) {
            Some(&rank) => listed[rank].clone(),
            None => Category {
                id,
                name: if id == MISSING { NONE.to_owned() } else { names.get(id).into_owned() },
                color: self.category_color(attribute, id).unwrap_or_default(),
            },
        };
        Ok(ids.into_iter().map(category).collect())
    }
}
