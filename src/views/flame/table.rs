//! The table under the graph: the names with the most self weight, or those that grew and shrank most.

use super::placement::TALLEST_ROW;
use super::{Flame, change_color};
use crate::canvas::Canvas;
use crate::format;
use crate::trace::analysis::call_tree::{NameId, NameTotal};
use egui::{Align2, Rect, Stroke, pos2, vec2};

const ROW_HEIGHT: f32 = 19.0;
const MOST_ROWS: usize = 12;
/// It may take this share of the picture, and whatever the graph leaves empty.
const USUAL_SHARE: f32 = 0.24;
const GAP: f32 = 12.0;
const COLUMN_GAP: f32 = 32.0;
const BAR_SHARE: f32 = 0.16;
const NUMBER_WIDTH: f32 = 74.0;
const NARROWEST_COLUMN: f32 = 330.0;

struct Column<'a> {
    heading: &'static str,
    names: Vec<&'a NameTotal>,
}

/// Takes its room from the bottom of `body`. Returns where the line of each name lies.
pub(super) fn draw(canvas: &mut Canvas, body: &mut Rect, flame: &Flame) -> Vec<(Rect, NameId)> {
    let graph_height = flame.row_count() as f32 * TALLEST_ROW;
    let room = (body.height() * USUAL_SHARE).max(body.height() - graph_height - GAP);
    let most_rows = ((room / ROW_HEIGHT) as usize).saturating_sub(1).min(MOST_ROWS);
    let columns = columns(flame, most_rows, body.width() >= 2.0 * NARROWEST_COLUMN + COLUMN_GAP);
    let rows = columns.iter().map(|column| column.names.len()).max().unwrap_or(0);
    if rows == 0 || most_rows < 2 || body.width() < NARROWEST_COLUMN {
        return Vec::new();
    }
    let top = (body.bottom() - (rows + 1) as f32 * ROW_HEIGHT).min(body.top() + graph_height + GAP);
    let width = (body.width() + COLUMN_GAP) / columns.len() as f32 - COLUMN_GAP;
    let mut lines = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let left = body.left() + index as f32 * (width + COLUMN_GAP);
        let row = |row: usize| Rect::from_min_size(pos2(left, top + row as f32 * ROW_HEIGHT), vec2(width, ROW_HEIGHT));
        draw_heading(canvas, row(0), flame, column.heading);
        for (place, sums) in column.names.iter().enumerate() {
            draw_line(canvas, row(place + 1), flame, sums);
            lines.push((row(place + 1), sums.name));
        }
    }
    body.max.y = top - GAP;
    lines
}

fn columns(flame: &Flame, rows: usize, has_room_for_two: bool) -> Vec<Column<'_>> {
    let column = |heading, is_listed: fn(f64) -> bool, skipped: usize| {
        let listed = flame.names.iter().take_while(|sums| sums.own.change() != 0.0);
        Column { heading, names: listed.filter(|sums| is_listed(sums.own.change())).skip(skipped).take(rows).collect() }
    };
    match (flame.tree.meaning.is_comparison, has_room_for_two) {
        (true, true) => vec![column("Grew", |change| change > 0.0, 0), column("Shrank", |change| change < 0.0, 0)],
        (true, false) => vec![column("Changed", |_| true, 0)],
        (false, true) if flame.names.get(rows).is_some_and(|sums| sums.own.weight != 0.0) => {
            vec![column("Largest by self", |_| true, 0), column("", |_| true, rows)]
        }
        (false, _) => vec![column("Largest by self", |_| true, 0)],
    }
}

/// From right to left.
fn write_numbers(canvas: &mut Canvas, row: Rect, numbers: [&str; 3], is_heading: bool) {
    for (index, text) in numbers.into_iter().rev().enumerate() {
        let style = if index == 2 && !is_heading { canvas.colors.label() } else { canvas.colors.note() };
        let at = row.right_center() - vec2(index as f32 * NUMBER_WIDTH, 0.0);
        canvas.text(at, Align2::RIGHT_CENTER, text, style.within(NUMBER_WIDTH));
    }
}

fn draw_heading(canvas: &mut Canvas, row: Rect, flame: &Flame, heading: &str) {
    canvas.text(row.left_center(), Align2::LEFT_CENTER, heading, canvas.colors.note());
    let titles = if flame.tree.meaning.is_comparison { ["self", "before", "now"] } else { ["self", "share", "total"] };
    write_numbers(canvas, row, titles, true);
    canvas.line(row.left_bottom(), row.right_bottom(), Stroke::new(1.0, canvas.colors.line));
}

fn draw_line(canvas: &mut Canvas, row: Rect, flame: &Flame, sums: &NameTotal) {
    let tree = &flame.tree;
    let unit = &tree.meaning.unit;
    let own = &sums.own;
    let (color, numbers) = if tree.meaning.is_comparison {
        let numbers = [unit.format_change(own.change()), unit.format(own.before), unit.format(own.weight)];
        (change_color(own.change().signum(), &canvas.colors), numbers)
    } else {
        let share = format::percent(own.width / tree.total().width);
        let numbers = [unit.format(own.weight), share, unit.format(sums.total.weight)];
        (flame.color(sums.name, own, &canvas.colors), numbers)
    };
    write_numbers(canvas, row, numbers.each_ref().map(String::as_str), false);

    let longest_bar = (BAR_SHARE * row.width()).min(120.0);
    let length = (longest_bar * (own.change() / flame.names[0].own.change()).abs() as f32).max(2.0);
    let bar_end = row.left_center() + vec2(longest_bar, 0.0);
    canvas.rect(Align2::RIGHT_CENTER.anchor_size(bar_end, vec2(length, 10.0)), 1.5, color, Stroke::NONE);
    let at = bar_end + vec2(8.0, 0.0);
    let style = canvas.colors.label().within(row.right() - 3.0 * NUMBER_WIDTH - at.x);
    canvas.text(at, Align2::LEFT_CENTER, &canvas.shortened(&tree.short_name(sums.name), style), style);
}
