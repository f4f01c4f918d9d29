//! The title, the figures of parallelism, and the legend.

use super::focus::Focus;
use super::paint::Palette;
use super::stage::{Stage, shape_of};
use crate::canvas::format::{count, number};
use crate::canvas::{Canvas, TextStyle};
use crate::infograph::model::{Fold, Form};
use crate::infograph::settings::{Coloring, Settings};

use crate::scene::Shape;
use egui::{Align2, Color32, Pos2, Stroke, Vec2, pos2, vec2};
use std::f32::consts::TAU;

pub(super) const HEIGHT: f32 = 58.0;
const MARGIN: f32 = 18.0;
const ICON_ROOM: f32 = 17.0;
const ENTRY_GAP: f32 = 14.0;

struct Entry {
    name: String,
    color: Color32,
    shape: Shape,
}

pub(super) fn draw(canvas: &mut Canvas, stage: &Stage, settings: &Settings, palette: &Palette, focus: &Focus) {
    let subject = &stage.subject;
    let (area, ink, summary) = (canvas.area.shrink2(vec2(MARGIN, 0.0)), canvas.ink, &subject.graph.summary);
    let rows = [area.top() + 21.0, area.top() + 44.0];
    let title = TextStyle::new(18.0, ink.text).within(area.width());
    let title =
        canvas.text(pos2(area.left(), rows[0]), Align2::LEFT_CENTER, &subject.document.presentation.title, title);
    let values = subject.document.parameters().iter().zip(&subject.recipe.values);
    let values: Vec<_> = values.map(|(parameter, value)| format!("{} = {value}", parameter.name)).collect();
    let style = TextStyle::new(14.0, ink.faint).within(area.right() - title.right() - 14.0);
    let values = canvas.text(pos2(title.right() + 14.0, rows[0] + 1.0), Align2::LEFT_CENTER, &values.join(", "), style);

    let figures = [
        ("work", count(summary.work)),
        ("span", count(summary.span.into())),
        ("work / span", number(summary.parallelism())),
        ("width", count(summary.width().into())),
    ];
    let mut x = area.left();
    for (name, value) in figures {
        x = canvas.text(pos2(x, rows[1]), Align2::LEFT_CENTER, name, ink.note()).right() + 5.0;
        x = canvas.text(pos2(x, rows[1]), Align2::LEFT_CENTER, &value, TextStyle::new(13.5, ink.text)).right() + 16.0;
    }
    let starts = [pos2(values.right() + 24.0, rows[0]), pos2(x + 8.0, rows[1])];
    legend(canvas, &entries(stage, settings, palette, focus), starts, area.right());
}

fn entries(stage: &Stage, settings: &Settings, palette: &Palette, focus: &Focus) -> Vec<Entry> {
    let (graph, summary) = (&stage.subject.graph, &stage.subject.graph.summary);
    let ball = |name: &str, color| Entry { name: name.to_owned(), color, shape: Shape::Sphere };
    let mut entries = Vec::new();
    if focus.selected.is_some() {
        entries.push(ball("selected", palette.selected));
        entries.push(ball(&format!("depends on {}", count(focus.reach[0])), palette.earlier));
        entries.push(ball(&format!("needed by {}", count(focus.reach[1])), palette.later));
    }
    entries.extend(settings.critical_path.then(|| ball("critical path", palette.critical)));
    if focus.is_active() {
        return entries;
    }
    if let Some(level) = settings.level {
        return vec![
            ball("past", palette.past),
            ball(&format!("level {level}"), palette.current),
            ball("coming", palette.coming),
        ];
    }
    if palette.coloring == Coloring::Block {
        let of_block = |&block: &u32| ball(&graph.blocks[block as usize].title(), palette.of_block(block));
        return summary.outer_blocks.iter().map(of_block).collect();
    }
    let fold = &stage.subject.groups.fold;
    if *fold != Fold::None {
        entries.push(Entry { name: format!("folded by {fold}"), color: palette.ink.faint, shape: Shape::Crate });
    }
    // A fold has the colour of something in it, so then every kind needs its entry.
    let shown = summary.kinds.iter().filter(|&&id| stage.shown_kinds[usize::from(id)] || *fold != Fold::None);
    let kinds = shown.map(|&id| (id, &graph.kinds[usize::from(id)]));
    for (id, kind) in kinds.clone().filter(|(_, kind)| !kind.is_data()) {
        let by_type = palette.coloring == Coloring::Type;
        let color = if by_type { palette.of_kind(id) } else { palette.of_level(summary.levels().div_ceil(2)) };
        let name = if by_type { kind.name.clone() } else { format!("{}, coloured by level", kind.name) };
        entries.push(Entry { name, color, shape: shape_of(id, kind.form) });
    }
    if kinds.into_iter().any(|(_, kind)| kind.form == Form::Data) {
        entries.push(Entry { name: "data".to_owned(), color: palette.data, shape: Shape::Octahedron });
    }
    entries
}

/// Fills rows that begin at `starts` and end at `right`, flush right, and counts what does not fit.
fn legend(canvas: &mut Canvas, entries: &[Entry], starts: [Pos2; 2], right: f32) {
    const ROOM_FOR_COUNT: f32 = 64.0;
    let style = canvas.ink.label().within(260.0);
    let mut rest = entries;
    let width = |canvas: &Canvas, entry: &Entry| ICON_ROOM + canvas.measure(&entry.name, style).x + ENTRY_GAP;
    let fitting = |canvas: &Canvas, entries: &[Entry], room: f32| {
        let ends = entries.iter().scan(-ENTRY_GAP, |end, entry| {
            *end += width(canvas, entry);
            Some(*end)
        });
        ends.take_while(|&end| end <= room).enumerate().last().map_or((0, 0.0), |(last, end)| (last + 1, end))
    };
    let fits_lower_row = fitting(canvas, entries, right - starts[1].x).0 == entries.len();
    for (row, start) in starts.into_iter().enumerate().skip(usize::from(fits_lower_row)) {
        let is_cut = row == 1 && fitting(canvas, rest, right - start.x).0 < rest.len();
        let end = if is_cut { right - ROOM_FOR_COUNT } else { right };
        let (shown, length) = fitting(canvas, rest, end - start.x);
        let mut x = end - length;
        for entry in &rest[..shown] {
            icon(canvas, pos2(x + 6.0, start.y), entry);
            canvas.text(pos2(x + ICON_ROOM, start.y), Align2::LEFT_CENTER, &entry.name, style);
            x += width(canvas, entry);
        }
        rest = &rest[shown..];
        if is_cut && end > start.x {
            let note = canvas.ink.note();
            canvas.text(pos2(right, start.y), Align2::RIGHT_CENTER, &format!("+{} more", rest.len()), note);
        }
    }
}

/// The shape's outline.
fn icon(canvas: &mut Canvas, centre: Pos2, entry: &Entry) {
    let (corners, turn, radii): (u8, f32, Vec2) = match entry.shape {
        Shape::Sphere => return canvas.circle(centre, 5.5, entry.color, Stroke::NONE),
        Shape::Ring => return canvas.circle(centre, 4.2, Color32::TRANSPARENT, Stroke::new(2.8, entry.color)),
        Shape::Octahedron => (4, 0.0, vec2(6.5, 6.5)),
        Shape::Dodecahedron => (5, -0.25, vec2(6.5, 6.5)),
        Shape::Cylinder => (4, 0.125, vec2(5.5, 8.0)),
        Shape::Cube => (4, 0.125, vec2(7.0, 7.0)),
        Shape::Tetrahedron => (3, -0.25, vec2(7.0, 7.0)),
        Shape::Prism => (3, 0.25, vec2(7.0, 7.0)),
        Shape::Crate => (8, 0.0625, vec2(7.0, 7.0)),
    };
    let corner = |corner: u8| centre + radii * Vec2::angled(TAU * (turn + f32::from(corner) / f32::from(corners)));
    canvas.convex((0..corners).map(corner).collect(), entry.color, Stroke::NONE);
}
