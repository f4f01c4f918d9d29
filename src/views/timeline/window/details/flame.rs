//! The selected range as a flame graph, linked with the picture both ways.

use crate::error::Result;
use crate::jobs::{Effort, Progress};
use crate::trace::analysis::call_tree::{CallTree, Query};
use crate::trace::analysis::metrics::owner;
use crate::trace::model::{CHUNK, Role, Trace, Value};
use crate::views::flame_graph::{Click, Emphasis, Flame, Shape};
use crate::views::timeline::coloring::{Coloring, Key, Search};
use crate::views::timeline::details_state::FlameShape;
use crate::views::timeline::selection::Selection;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::timeline::window::input::POLL;
use egui::Ui;
use rustc_hash::FxHashMap;

/// Merging stacks takes some 50 bytes an element, and the timeline must not run out of memory for one click.
const MOST_ELEMENTS: usize = 50_000_000;

impl Timeline {
    /// In a layout that runs from right to left.
    pub(super) fn flame_shapes(&mut self, ui: &mut Ui) {
        let shape = &mut self.screen.details.flame_shape;
        ui.selectable_value(shape, FlameShape::BottomUp, "Bottom up");
        ui.selectable_value(shape, FlameShape::TopDown, "Top down");
    }

    pub(super) fn show_flame(&mut self, ui: &mut Ui) {
        let selection = Selection { highlighted_by: None, ..self.selection() };
        if self.trace.index.chunks_in(selection.window).nth(MOST_ELEMENTS / CHUNK).is_some() {
            return drop(ui.weak("There is too much for a flame graph here. Shift + drag to select less."));
        }
        let pointed_at = self.screen.pointing.hovered.or(self.selected_element()).and_then(|at| self.owner_at(at));
        let trace = self.trace.clone();
        let coloring = self.coloring.clone();
        let details = &mut self.screen.details;
        let shape = details.flame_shape.clone();
        let key = (selection.clone(), shape.clone());
        details.flame.cancel_if(|running| *running != key);
        let work = move |progress: &_| flame_of(&trace, &selection, &shape, &coloring, progress);
        match details.flame.poll_or_start(key, Effort::Background, work) {
            Ok(true) => {}
            Ok(false) => ui.ctx().request_repaint_after_secs(POLL),
            Err(error) => return drop(ui.colored_label(ui.visuals().error_fg_color, error.to_string())),
        }
        let Some((flame, colors)) = details.flame.value().zip(self.screen.colors) else {
            return drop(ui.weak("Merging stacks…"));
        };
        details.is_on_flame = ui.rect_contains_pointer(ui.available_rect_before_wrap());
        match details.flame_panel.show(ui, flame, colors, Emphasis { search: "", selected: pointed_at.as_deref() }) {
            Some(Click::Select(name)) => self.highlight_name(name),
            Some(Click::Focus(name)) => details.flame_shape = FlameShape::Around(name),
            None => {}
        }
    }

    fn owner_at(&self, position: usize) -> Option<String> {
        let owner = owner(&self.trace)?;
        match self.trace.with_element(position, |element| owner.value(element)) {
            Ok(Value::Text(name)) => Some(name.into_owned()),
            _ => None,
        }
    }

    /// Spans have the name themselves, and blocks have it somewhere in their stacks.
    fn highlight_name(&mut self, name: Option<String>) {
        let search = match (name, self.trace.attribute_for(Role::Name)) {
            (Some(name), Some(attribute)) => Search::for_value(attribute, &name),
            (name, _) => name.unwrap_or_default(),
        };
        self.change(Settings { search, ..self.settings.clone() });
    }
}

/// Names keep the colours that they have in the picture.
fn flame_of(
    trace: &Trace,
    selection: &Selection,
    shape: &FlameShape,
    coloring: &Coloring,
    progress: &Progress,
) -> Result<Flame> {
    let window = selection.window;
    let is_all_time = window.start <= trace.extent().start && window.end >= trace.extent().end;
    let time = (!is_all_time).then_some(window.start..window.end);
    let query = Query { time, offsets: Some(selection.offsets(&trace.info.tracks)), ..Query::default() };
    let tree = CallTree::of(trace, &query, progress)?;
    let shape = match shape {
        FlameShape::TopDown => Shape::TopDown,
        FlameShape::BottomUp => Shape::BottomUp,
        FlameShape::Around(name) => tree.find(name).map_or(Shape::TopDown, Shape::Around),
    };
    let mut flame = Flame::new(tree.into(), shape, progress)?;
    if let Key::Categories { listed, .. } = &coloring.key {
        let colors: FxHashMap<&str, _> =
            listed.iter().map(|category| (category.name.as_str(), category.color)).collect();
        flame.recolor(|name| colors.get(name).copied());
    }
    Ok(flame)
}
