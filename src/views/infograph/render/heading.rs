//! The title, the figures of parallelism, and the legend.

use super::focus::Focus;
use super::graph_scene::{GraphScene, shape_of};
use super::paint::Palette;
use super::prepared::Prepared;
use crate::canvas::legend::{self, LegendEntry};
use crate::canvas::{Canvas, Symbol, heading};
use crate::format::{count, counted, duration, number};
use crate::graph::layout::Member;
use crate::graph::{Fold, Form};
use crate::scene::Shape;
use crate::views::infograph::model::Model;
use crate::views::infograph::settings::{Coloring, Settings};
use egui::Color32;

pub(super) const HEIGHT: f32 = heading::MARGIN.y + heading::HEIGHT + legend::ROW_HEIGHT;

pub(super) fn draw(canvas: &mut Canvas, prepared: &Prepared, settings: &Settings, has_listing: bool) {
    let Prepared { shown, palette, focus, .. } = prepared;
    let area = canvas.area.shrink2(heading::MARGIN).with_max_y(canvas.area.top() + HEIGHT);
    let (title, legend) = area.split_top_bottom_at_y(area.top() + heading::HEIGHT);
    heading::title(canvas, title, &shown.model.graph.presentation.title, &facts(&shown.model, settings));
    let entries = match settings.level {
        _ if focus.selected.is_some() || focus.matches.is_some() || settings.critical_path => {
            lit_entries(settings, palette, focus)
        }
        Some(level) => {
            let current = ball(format!("level {}", count(level.into())), palette.current);
            vec![ball("past", palette.past), current, ball("coming", palette.coming)]
        }
        None if palette.coloring == Coloring::Block => {
            let graph = &shown.model.graph;
            let of_block = |&block: &u32| ball(graph.blocks[block as usize].title(), palette.of_block(block));
            graph.summary.outer_blocks.iter().map(of_block).collect()
        }
        // The listing has the statements' colours.
        None if has_listing && palette.coloring == Coloring::Type => Vec::new(),
        None => kind_entries(shown, palette),
    };
    legend::rows(canvas, legend, &entries, entries.len());
}

fn facts(model: &Model, settings: &Settings) -> Vec<String> {
    let graph = &model.graph;
    let summary = &graph.summary;
    let values = graph.parameters.iter().map(|parameter| format!("{} = {}", parameter.name, parameter.value));
    let mut facts = vec![values.collect::<Vec<_>>().join(", ")];
    facts.extend(settings.slice.iter().map(|slice| format!("slice {slice}")));
    facts.extend(settings.edges.iter().map(|kind| format!("edges {kind} only")));
    let [work, span] = match summary.seconds {
        Some(seconds) => [seconds.work, seconds.span].map(|seconds| format!(" in {}", duration(seconds * 1e9))),
        None => Default::default(),
    };

    facts.extend([
        format!("work {}{work}", count(summary.work)),
        format!("span {}{span}", count(summary.span.into())),
        format!("work / span {}", number(summary.greatest_speedup())),
        format!("width {}", count(summary.width().into())),
    ]);
    facts.extend((!graph.cycles.is_empty()).then(|| counted(graph.cycles.len() as u64, "cycle")));
    facts
}

fn ball(name: impl Into<String>, color: Color32) -> LegendEntry<'static> {
    LegendEntry::new(name.into(), color).shaped(Symbol::Disc)
}

fn lit_entries(settings: &Settings, palette: &Palette, focus: &Focus) -> Vec<LegendEntry<'static>> {
    let mut entries = Vec::new();
    if focus.selected.is_some() {
        entries.push(ball("selected", palette.selected));
        entries.push(ball(format!("depends on {}", count(focus.earlier)), palette.earlier));
        entries.push(ball(format!("needed by {}", count(focus.later)), palette.later));
    }
    if let Some(matches) = &focus.matches {
        let what = settings.line.map_or_else(|| "the search".to_owned(), |line| format!("line {line}"));
        entries.push(ball(format!("{what}: {}", counted(matches.len() as u64, "operation")), palette.colors.faint));
    }
    entries.extend(settings.critical_path.then(|| ball("critical path", palette.critical)));
    entries
}

fn kind_entries(shown: &GraphScene, palette: &Palette) -> Vec<LegendEntry<'static>> {
    let graph = &shown.model.graph;
    let fold = &shown.model.groups.fold;
    let mut entries = Vec::new();
    let may_have_groups = *fold != Fold::None || !graph.cycles.is_empty();
    if may_have_groups && shown.members.iter().any(|member| matches!(member, Member::Group(_))) {
        let name = if *fold == Fold::None { "cycle".to_owned() } else { format!("folded by {fold}") };
        let entry = LegendEntry::new(name, palette.colors.faint).shaped(outline(Shape::BevelledCube));
        entries.push(LegendEntry { note: "a double click opens it", ..entry });
    }
    // A fold of loops has the colour of something in it, so then every kind needs its entry.
    let lists_all = *fold != Fold::None && graph.named.is_none();
    let shown = graph.summary.kinds.iter().filter(|&&id| shown.shown_kinds[usize::from(id)] || lists_all);
    let mut kinds = shown.map(|&id| (id, &graph.kinds[usize::from(id)]));
    for (id, kind) in kinds.clone().filter(|(_, kind)| !kind.is_data()) {
        let (color, note) = match palette.coloring {
            Coloring::Type if kind.form == Form::Macro => (palette.of_kind(id), "a double click opens it"),
            Coloring::Type => (palette.of_kind(id), ""),
            _ => (palette.of_level(graph.summary.levels().div_ceil(2)), "coloured by level"),
        };
        entries.push(LegendEntry {
            note,
            ..LegendEntry::new(kind.name.clone(), color).shaped(outline(shape_of(id, kind.form)))
        });
    }
    if kinds.any(|(_, kind)| kind.form == Form::Data) {
        entries.push(LegendEntry::new("data", palette.data).shaped(outline(Shape::Octahedron)));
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
        Shape::BevelledCube => Symbol::Octagon,
    }
}
