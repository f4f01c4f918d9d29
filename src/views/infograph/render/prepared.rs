//! All that a picture needs besides the camera. It is worked out in the background, and each step is redone only when a
//! setting outdates it.

use super::focus::{Focus, Highlights};
use super::graph_scene::{Filter, GraphScene};
use super::paint::{Painter, Palette};
use crate::canvas::ThemeColors;
use crate::gpu::Gpu;
use crate::scene::{Geometry, Materials};
use crate::views::infograph::model::Model;
use crate::views::infograph::settings::{Coloring, OpenMacroVertex, Settings};
use std::sync::Arc;

/// The settings that move solids.
#[derive(Clone, PartialEq)]
struct Arrangement {
    depth: f64,
    open: Vec<OpenMacroVertex>,
    hide: Vec<String>,
    by_level: f64,
}

#[derive(Clone, PartialEq)]
pub(super) struct Request {
    model: Model,
    filter: Filter,
    arrangement: Arrangement,
    highlights: Highlights,
    level: Option<u32>,
    coloring: Option<Coloring>,
    colors: ThemeColors,
}

impl Request {
    pub fn new(model: &Model, settings: &Settings, colors: ThemeColors) -> Self {
        let Settings { depth, open, hide, by_level, slice, edges, level, color, .. } = settings.clone();
        Self {
            model: model.clone(),
            filter: Filter { slices: slice, edge_kind: edges },
            arrangement: Arrangement { depth, open, hide, by_level },
            highlights: Highlights::new(settings),
            level,
            coloring: color,
            colors,
        }
    }
}

pub(super) struct Prepared {
    request: Request,
    pub shown: Arc<GraphScene>,
    pub geometry: Arc<Geometry>,
    pub focus: Arc<Focus>,
    pub palette: Palette,
    pub materials: Materials,
}

impl Prepared {
    pub fn new(gpu: &Gpu, request: Request, earlier: Option<&Self>) -> Self {
        let Request { model, filter, arrangement, highlights, .. } = &request;
        let earlier = earlier.filter(|earlier| earlier.request.model == *model && earlier.request.filter == *filter);
        let unmoved = earlier.filter(|earlier| earlier.request.arrangement == *arrangement);
        let shown = unmoved.map(|unmoved| unmoved.shown.clone()).unwrap_or_else(|| {
            let openness = model.openness(arrangement.depth, &arrangement.open);
            let same_solids = earlier.map(|earlier| &*earlier.shown).filter(|shown| shown.suits(&openness));
            let mut shown = same_solids.cloned().unwrap_or_else(|| GraphScene::new(model, &openness, filter));
            shown.open(&openness, &arrangement.hide);
            shown.morph(arrangement.by_level as f32);
            Arc::new(shown)
        });
        let geometry = unmoved.map_or_else(|| Arc::new(Geometry::new(gpu, &shown.scene)), |it| it.geometry.clone());
        let same_focus = unmoved.filter(|unmoved| unmoved.request.highlights == *highlights);
        let focus = same_focus.map_or_else(|| Arc::new(Focus::new(&shown, highlights)), |it| it.focus.clone());
        let palette = Palette::new(&shown, request.coloring, request.colors);
        let painter = Painter { model, shown: &shown, focus: &focus, palette: &palette, level: request.level };
        let materials = Materials::new(gpu, &geometry, &painter);
        Self { request, shown, geometry, focus, palette, materials }
    }
}
