//! Ranks categories by how much of the picture they take, and gives them their colours in that order.

use super::numbers::NumberKey;
use crate::canvas::{Rgb, category_color};
use crate::error::Result;
use crate::trace::model::{Attribute, CHUNK, MISSING, Names, Trace, TraceKind};
use crate::views::timeline::paint::Paint;
use egui::Color32;

const MOST_LISTED: usize = 5000;
/// A sample of so many elements orders the legend well enough, and keeps this quick on the largest traces.
const SAMPLE: usize = 1 << 21;
/// The legend's entry for elements without a category, and their colour.
pub(super) const NONE: &str = "(none)";
const NO_CATEGORY: Color32 = Color32::from_gray(128);

/// What the paints mean.
pub(crate) enum Key {
    /// `listed` are the most prominent of them, in that order.
    Categories {
        listed: Vec<Category>,
        total: usize,
    },
    Numbers(NumberKey),
}

#[derive(Clone)]
pub(crate) struct Category {
    /// `MISSING` stands for the elements without a category.
    pub id: u32,
    pub name: String,
    pub color: Color32,
}

/// The paint of each category and last of elements without one, and the key to them.
pub(super) fn palette(trace: &Trace, attribute: &Attribute, names: &Names) -> Result<(Vec<Paint>, Key)> {
    let prominence = prominence(trace, attribute, names.len())?;
    let mut order: Vec<u32> = (0..names.len() as u32).collect();
    order.sort_by(|&a, &b| prominence[b as usize].total_cmp(&prominence[a as usize]));

    let own_color = |id: usize| names.get(id as u32).parse().ok().map(|Rgb(color)| color);
    let own_colors: Option<Vec<Color32>> = (0..names.len()).map(own_color).collect();
    let color = |rank: usize, id: u32| own_colors.as_ref().map_or_else(|| category_color(rank), |own| own[id as usize]);
    let mut paints = vec![Paint::color(NO_CATEGORY); names.len() + 1];
    for (rank, &id) in order.iter().enumerate() {
        paints[id as usize] = Paint::color(color(rank, id));
    }

    let category = |(rank, &id)| Category { id, name: names.get(id).into_owned(), color: color(rank, id) };
    // A stack that only calls others is in the table, but no element's.
    let is_used = |&&id: &&u32| matches!(names, Names::Texts(_)) || prominence[id as usize] > 0.0;
    let used = order.iter().take_while(is_used);
    let total = used.clone().count() + usize::from(attribute.has_missing);
    let mut listed: Vec<_> = used.take(MOST_LISTED).enumerate().map(category).collect();
    if attribute.has_missing {
        let rank = order.partition_point(|&id| prominence[id as usize] > prominence[names.len()]).min(listed.len());
        listed.insert(rank, Category { id: MISSING, name: NONE.to_owned(), color: NO_CATEGORY });
    }
    Ok((paints, Key::Categories { listed, total }))
}

/// For each of the `count` categories, and last for elements without one.
pub(super) fn prominence(trace: &Trace, attribute: &Attribute, count: usize) -> Result<Vec<f64>> {
    let mut totals = vec![0.0; count + 1];
    for index in (0..trace.len().div_ceil(CHUNK)).step_by(trace.len().div_ceil(SAMPLE)) {
        let chunk = trace.chunk(index)?;
        let ids = chunk.column(attribute.field);
        for element in chunk.elements() {
            let drawn = element.bounds.drawn();
            let area = if trace.info.kind == TraceKind::History { 1.0 } else { drawn.area() };
            totals[count.min(ids.integer(element.slot()) as usize)] += area;
        }
    }
    Ok(totals)
}
