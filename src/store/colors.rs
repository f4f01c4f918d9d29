//! Gives a name one colour in all panes.
//!
//! A trace's categories get their colours in the order of how much of a timeline they cover, which depends on no
//! camera and no selection. Any other name keeps the colour that the first pane to show it has chosen.

use crate::canvas::{Rgb, category_color};
use crate::error::Result;
use crate::trace::model::{Attribute, CHUNK, Names, Trace, TraceKind};
use egui::Color32;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A sample of so many elements ranks the categories well enough, and keeps this quick on the largest traces.
const SAMPLE: usize = 1 << 21;
/// Spelling out more names would hold up a frame.
const MOST_NAMED: usize = 50_000;

/// One attribute's categories, by how much of the picture they take.
pub(crate) struct CategoryRanking {
    /// For each category, and last for elements without one.
    pub prominence: Vec<f64>,
    /// The most prominent category first.
    pub order: Vec<u32>,
    /// For each category.
    pub colors: Vec<Color32>,
}

impl CategoryRanking {
    pub fn of(trace: &Trace, attribute: &Attribute, names: &Names) -> Result<Self> {
        let mut prominence = vec![0.0; names.len() + 1];
        for index in (0..trace.len().div_ceil(CHUNK)).step_by(trace.len().div_ceil(SAMPLE)) {
            let chunk = trace.chunk(index)?;
            let ids = chunk.column(attribute.field);
            for element in chunk.elements() {
                let area = if trace.info.kind == TraceKind::History { 1.0 } else { element.bounds.drawn().area() };
                prominence[names.len().min(ids.integer(element.slot()) as usize)] += area;
            }
        }
        let mut order: Vec<u32> = (0..names.len() as u32).collect();
        order.sort_by(|&a, &b| prominence[b as usize].total_cmp(&prominence[a as usize]));

        // Where every name spells a colour, those are the colours.
        let spelled = (0..names.len() as u32).map(|id| names.get(id).parse().ok().map(|Rgb(color)| color));
        let colors = spelled.collect::<Option<_>>().unwrap_or_else(|| {
            let mut colors = vec![Color32::GRAY; names.len()];
            order.iter().enumerate().for_each(|(rank, &id)| colors[id as usize] = category_color(rank));
            colors
        });
        Ok(Self { prominence, order, colors })
    }
}

type ColorByName = FxHashMap<String, Color32>;

/// By default it leaves every name the colour that its view has chosen.
#[derive(Clone, Default)]
pub(crate) struct NameColors {
    of_categories: Option<Arc<ColorByName>>,
    first_chosen: Option<Arc<Mutex<ColorByName>>>,
}

impl NameColors {
    pub(super) fn shared() -> Self {
        Self { of_categories: None, first_chosen: Some(Arc::default()) }
    }

    pub(super) fn with_categories(self, trace: &Trace, attribute: &Attribute) -> Result<Self> {
        let Some(names) = attribute.names() else { return Ok(self) };
        let CategoryRanking { order, colors, .. } = CategoryRanking::of(trace, attribute, names)?;
        let named = order.iter().take(MOST_NAMED).map(|&id| (names.on_one_line(id), colors[id as usize]));
        Ok(Self { of_categories: Some(Arc::new(named.collect())), ..self })
    }

    /// `chosen` is the colour that the view would give `name` by itself.
    pub fn of(&self, name: &str, chosen: Color32) -> Color32 {
        let Some(first_chosen) = &self.first_chosen else { return chosen };
        let of_category = self.of_categories.as_ref().and_then(|colors| colors.get(name).copied());
        of_category.unwrap_or_else(|| {
            *first_chosen.lock().unwrap_or_else(PoisonError::into_inner).entry(name.to_owned()).or_insert(chosen)
        })
    }
}

/// Within one store, a view asks for another attribute only when its own settings change. So it is enough to compare
/// which tables there are.
impl PartialEq for NameColors {
    fn eq(&self, other: &Self) -> bool {
        self.first_chosen.is_some() == other.first_chosen.is_some()
            && self.of_categories.is_some() == other.of_categories.is_some()
    }
}
