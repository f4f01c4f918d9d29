//! The title, the figures of parallelism, and the legend.

use super::focus::Focus;
use super::graph_scene::{GraphScene, shape_of};
use super::paint::Palette;
use crate::canvas::legend::{self, Entry};
use crate::canvas::{Canvas, Symbol, heading};
use crate::format::{count, number};
use crate::graph::{Fold, Form};
use crate::scene::Shape;
use crate::views::infograph::model::Model;
use crate::views::infograph::settings::{Coloring, Settings};
use egui::Color32;

pub(super) const HEIGHT: f32 = heading::MARGIN.y + heading::HEIGHT + legend::ROW_HEIGHT;

pub(super) fn draw(canvas: &mut Canvas, shown: &GraphScene, settings: &Settings, palette: &Palette, focus: &Focus) {
    let area = canvas.area.shrink2(heading::MARGIN).with_max_y(canvas.area.top() + HEIGHT);
    let (title, legend) = area.split_top_bottom_at_y(area.top() + heading::HEIGHT);
    heading::title(canvas, title, &shown.model.graph.presentation.title, &facts(&shown.model));
    let entries = match settings.level {
        _ if focus.is_active() => lit_entries(settings, palette, focus),
        Some(level) => {
            let current = ball(format!("level {}", count(level.into())), palette.current);
            vec![ball("past", palette.past), current, ball("coming", palette.coming)]
        }
        None if palette.coloring == Coloring::Block => {
            let graph = &shown.model.graph;
            let of_block = |&block: &u32| ball(graph.blocks[block as usize].title(), palette.of_block(block));
            graph.summary.outer_blocks.iter().map(of_block).collect()
        }
        None => kind_entries(shown, palette),
    };
    legend::rows(canvas, legend, &entries, entries.len());
}

fn facts(model: &Model) -> [String; 5] {
    let values = model.graph.parameters.iter();
    let values: Vec<_> = values.map(|parameter| format!("{} = {}", parameter.name, parameter.value)).collect();
    let summary = &model.graph.summary;
    [
        values.join(", "),
        format!("work {}", count(summary.work)),
        format!("span {}", count(summary.span.into())),
        format!("work / span {}", number(summary.parallelism())),
        format!("width {}", count(summary.width().into())),
    ]
}

fn ball(name: impl Into<String>, color: Color32) -> Entry<'static> {
    Entry::new(name.into(), color).shaped(Symbol::Disc)
}

fn lit_entries(settings: &Settings, palette: &Palette, focus: &Focus) -> Vec<Entry<'static>> {
    let mut entries = Vec::new();
    if focus.selected.is_some() {
        entries.push(ball("selected", palette.selected));
        entries.push(ball(format!("depends on {}", count(focus.reach.earlier)), palette.earlier));
        entries.push(ball(format!("needed by {}", count(focus.reach.later)), palette.later));
    }
    entries.extend(settings.critical_path.then(|| ball("critical path", palette.critical)));
    entries
}

fn kind_entries(shown: &GraphScene, palette: &Palette) -> Vec<Entry<'static>> {
    let graph = &shown.model.graph;
    let fold = &shown.model.groups.fold;
    let mut entries = Vec::new();
    if *fold != Fold::None {
        entries.push(Entry::new(format!("folded by {fold}"), palette.colors.faint).shaped(outline(Shape::Crate)));
    }
    // A fold has the colour of something in it, so then every kind needs its entry.
    let shown = graph.summary.kinds.iter().filter(|&&id| shown.shown_kinds[usize::from(id)] || *fold != Fold::None);
    let mut kinds = shown.map(|&id| (id, &graph.kinds[usize::from(id)]));
    for (id, kind) in kinds.clone().filter(|(_, kind)| !kind.is_data()) {
        let (color, note) = match palette.coloring {
            Coloring::Type => (palette.of_kind(id), ""),
            _ => (palette.of_level(graph.summary.levels().div_ceil(2)), "coloured by level"),
        };
        entries.push(Entry { note, ..Entry::new(kind.name.clone(), color).shaped(outline(shape_of(id, kind.form))) });
    }
    if kinds.any(|(_, kind)| kind.form == Form::Data) {
        entries.push(Entry::new("data", palette.data).shaped(outline(Shape::Octahedron)));
    }
    entries
}

fn outline(shape: Shape) -> Symbol {
    match shape {
        Shape::Sphere => Symbol::Disc,
        Shape::Ring => Symbol::Ring,
        Shape::Octahedron => Symbol::Diamond,
        Shape::Dodecahedron => Symbol::Pentagon,
        Shape::Cylinder => Symbol::Bar,
        Shape::Cube => Symbol::Square,
        Shape::Tetrahedron => Symbol::TriangleUp,
        Shape::Prism => Symbol::TriangleDown,
        Shape::Crate => Symbol::Octagon,
    }
}
