//! The paints of categories, and the key that lists them from the most prominent down.

use super::numbers::NumberKey;
use crate::error::Result;
use crate::store::CategoryRanking;
use crate::trace::model::{Attribute, MISSING, Names, Trace};
use crate::views::timeline::paint::Paint;
use egui::Color32;

const MOST_LISTED: usize = 5000;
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
    let CategoryRanking { prominence, order, colors } = CategoryRanking::of(trace, attribute, names)?;
    let paints = colors.iter().copied().chain([NO_CATEGORY]).map(Paint::color).collect();
    let category = |&id: &u32| Category { id, name: names.get(id).into_owned(), color: colors[id as usize] };
    // A stack that only calls others is in the table, but no element's.
    let is_used = |&&id: &&u32| matches!(names, Names::Texts(_)) || prominence[id as usize] > 0.0;
    let used = order.iter().take_while(is_used);
    let total = used.clone().count() + usize::from(attribute.has_missing);
    let mut listed: Vec<_> = used.take(MOST_LISTED).map(category).collect();
    if attribute.has_missing {
        let rank = order.partition_point(|&id| prominence[id as usize] > prominence[names.len()]).min(listed.len());
        listed.insert(rank, Category { id: MISSING, name: NONE.to_owned(), color: NO_CATEGORY });
    }
    Ok((paints, Key::Categories { listed, total }))
}
