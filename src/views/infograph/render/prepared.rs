//! All that a picture needs besides the camera. It is worked out in the background, and each step is redone only when a
//! setting outdates it.

use super::focus::{Focus, Highlights};
use super::graph_scene::{Filter, GraphScene};
use super::paint::{GraphPaint, Palette};
use crate::canvas::ThemeColors;
use crate::gpu::Gpu;
use crate::scene::{Geometry, Materials};
use crate::views::infograph::model::Model;
use crate::views::infograph::settings::{Coloring, MacroOpenness, Settings};
use std::sync::Arc;

/// The settings that move solids.
#[derive(Clone, PartialEq)]
struct Arrangement {
    depth: f64,
    open: Vec<MacroOpenness>,
    hide: Vec<String>,
    by_level: f64,
}

#[derive(Clone, PartialEq)]
pub(super) struct PictureKey {
    model: Model,
    filter: Filter,
    arrangement: Arrangement,
    highlights: Highlights,
    level: Option<u32>,
    coloring: Option<Coloring>,
    colors: ThemeColors,
}

impl PictureKey {
    pub fn new(model: &Model, settings: &Settings, selected: Option<&str>, colors: ThemeColors) -> Self {
        let Settings { depth, open, hide, by_level, slice, edges, level, color, critical_path, line, search, .. } =
            settings.clone();
        let opened = open.iter().filter(|opening| opening.amount >= 0.5).map(|opening| opening.name.clone()).collect();
        Self {
            model: model.clone(),
            filter: Filter { slices: slice, edge_kind: edges },
            arrangement: Arrangement { depth, open, hide, by_level },
            highlights: Highlights { select: selected.map(str::to_owned), critical_path, line, search, opened },
            level,
            coloring: color,
            colors,
        }
    }
}

pub(super) struct Prepared {
    key: PictureKey,
    pub shown: Arc<GraphScene>,
    pub geometry: Arc<Geometry>,
    pub focus: Arc<Focus>,
    pub palette: Palette,
    pub materials: Materials,
}

impl Prepared {
    pub fn new(gpu: &Gpu, key: PictureKey, earlier: Option<&Self>) -> Self {
        let PictureKey { model, filter, arrangement, highlights, .. } = &key;
        let earlier = earlier.filter(|earlier| earlier.key.model == *model && earlier.key.filter == *filter);
        let unmoved = earlier.filter(|earlier| earlier.key.arrangement == *arrangement);
        let shown = unmoved.map(|unmoved| unmoved.shown.clone()).unwrap_or_else(|| {
            let openness = model.openness(arrangement.depth, &arrangement.open);
            let same_solids = earlier.map(|earlier| &*earlier.shown).filter(|shown| shown.suits(&openness));
            let mut shown = same_solids.cloned().unwrap_or_else(|| GraphScene::new(model, &openness, filter));
            shown.open(&openness, &arrangement.hide);
            shown.morph(arrangement.by_level as f32);
            Arc::new(shown)
        });
        let geometry = unmoved.map_or_else(|| Arc::new(Geometry::new(gpu, &shown.scene)), |it| it.geometry.clone());
        let same_focus = unmoved.filter(|unmoved| unmoved.key.highlights == *highlights);
        let focus = same_focus.map_or_else(|| Arc::new(Focus::new(&shown, highlights)), |it| it.focus.clone());
        let palette = Palette::new(&shown, key.coloring, key.colors);
        let painter = GraphPaint { model, shown: &shown, focus: &focus, palette: &palette, level: key.level };
        let materials = Materials::new(gpu, &geometry, &painter);
        Self { key, shown, geometry, focus, palette, materials }
    }
}
