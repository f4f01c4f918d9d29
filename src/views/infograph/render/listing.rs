//! The source code beside the graph. Each statement has the colour of its vertices, and each loop its verdict.

use super::paint::Palette;
use crate::canvas::{Canvas, TextStyle, heading};
use crate::graph::{Code, DependencyGraph, LoopReport, Verdict};
use egui::{Align2, Color32, Pos2, Rect, Stroke, pos2, vec2};
use std::ops::RangeInclusive;

/// In points. The text shrinks within this range before the listing scrolls or lines are cut.
const TEXT_SIZES: RangeInclusive<f32> = 9.5..=12.5;
const LINE_SPACING: f32 = 1.45;
/// Of the picture's width.
const WIDEST_SHARE: f32 = 0.42;
const LEAST_PICTURE_WIDTH: f32 = 560.0;
/// In characters, for the line's number and its colour.
const GUTTER: usize = 7;

pub(super) struct Listing {
    pub area: Rect,
    /// The line that each row shows. An empty row parts two functions.
    rows: Vec<Option<u32>>,
    style: TextStyle,
    character_width: f32,
    first_row: usize,
}

/// The lines that stand out.
#[derive(Clone, Copy)]
pub(super) struct LitLines {
    /// That of the setting or of the selected vertex.
    pub chosen: Option<u32>,
    /// That of the vertex under the pointer.
    pub hovered: Option<u32>,
}

fn text_of(code: &Code, line: u32) -> &str {
    code.lines.get(line as usize - 1).map_or("", |text| text.trim_end())
}

fn loops_on(code: &Code, line: u32) -> &[LoopReport] {
    let before = |line: u32| code.loops.partition_point(|report| report.line < line);
    &code.loops[before(line)..before(line + 1)]
}

/// Several loops on one line are told apart by their indices.
fn verdict_text(reports: &[LoopReport]) -> String {
    let text = |report: &LoopReport| match &report.index {
        Some(index) if reports.len() > 1 => format!("{index}: {}", report.verdict),
        _ => report.verdict.to_string(),
    };
    reports.iter().map(text).collect::<Vec<_>>().join(", ")
}

impl Listing {
    /// It takes the left of `room`. None if that is too narrow to share.
    pub fn new(canvas: &Canvas, code: &Code, room: Rect) -> Option<Self> {
        let functions = code.functions.iter().map(|lines| lines.clone().map(Some).chain([None]));
        let mut rows: Vec<_> = functions.flatten().collect();
        rows.pop().filter(|_| room.width() >= LEAST_PICTURE_WIDTH)?;
        // The first line is the function's head, whose long list of parameters may be cut.
        let characters = |&line: &u32| {
            let is_head = code.functions.iter().any(|lines| *lines.start() == line);
            let length = text_of(code, line).chars().count().min(if is_head { 48 } else { usize::MAX });
            GUTTER + length + 2 + verdict_text(loops_on(code, line)).len()
        };
        let widest = rows.iter().flatten().map(characters).max()? as f32;
        let style = TextStyle { monospace: true, ..TextStyle::new(*TEXT_SIZES.end(), canvas.colors.text) };
        let width_per_size = canvas.measure("0000000000", style).x / 10.0 / style.size;
        let room = room.with_min_x(room.left() + heading::MARGIN.x).shrink2(vec2(0.0, 8.0));
        let fitting_width = WIDEST_SHARE * room.width() / (widest * width_per_size);
        let fitting_height = room.height() / (rows.len() as f32 * LINE_SPACING);
        let size = fitting_width.min(fitting_height).clamp(*TEXT_SIZES.start(), *TEXT_SIZES.end());
        let width = (widest * width_per_size * size).min(WIDEST_SHARE * room.width());
        let area = room.with_max_x(room.left() + width);
        let style = TextStyle { size, ..style };
        Some(Self { area, rows, style, character_width: width_per_size * size, first_row: 0 })
    }

    fn row_height(&self) -> f32 {
        LINE_SPACING * self.style.size
    }

    fn rows_in_sight(&self) -> usize {
        ((self.area.height() / self.row_height() + 0.01) as usize).max(1)
    }

    /// Scrolls to `points` from the top, and then as far as it takes to show `line`. Returns where it has come.
    pub fn scroll(&mut self, points: f32, line: Option<u32>) -> f32 {
        let farthest = self.rows.len().saturating_sub(self.rows_in_sight());
        let mut row = (points / self.row_height()).clamp(0.0, farthest as f32);
        if let Some(wanted) = line.and_then(|line| self.rows.iter().position(|&shown| shown == Some(line))) {
            row = row.clamp((wanted + 1).saturating_sub(self.rows_in_sight()) as f32, wanted as f32);
        }
        self.first_row = row.round() as usize;
        row * self.row_height()
    }

    /// The line at a point, if it makes vertices.
    pub fn line_at(&self, code: &Code, at: Pos2) -> Option<u32> {
        let row = self.first_row + ((at.y - self.area.top()) / self.row_height()) as usize;
        self.rows.get(row)?.filter(|&line| self.area.contains(at) && code.line_of_kind.contains(&Some(line)))
    }

    pub fn draw(&self, canvas: &mut Canvas, graph: &DependencyGraph, palette: &Palette, lit: LitLines) {
        let Some(code) = &graph.code else { return };
        let colors = canvas.colors;
        let mut rows = self.rows.iter().skip(self.first_row);
        for (place, row) in rows.by_ref().take(self.rows_in_sight()).enumerate() {
            let Some(line) = *row else { continue };
            let top = self.area.top() + place as f32 * self.row_height();
            let rect = Rect::from_x_y_ranges(self.area.x_range(), top..=top + self.row_height());
            if Some(line) == lit.chosen || Some(line) == lit.hovered {
                canvas.rect(rect, 3.0, colors.faded(colors.accent, 0.24), Stroke::NONE);
            }
            let column = |characters: f32| pos2(rect.left() + characters * self.character_width, rect.center().y);
            let in_color = |color: Color32| TextStyle { color, ..self.style };
            let number_style = in_color(colors.faded(colors.faint, 0.6));
            canvas.text(column(3.5), Align2::RIGHT_CENTER, &line.to_string(), number_style);
            let kinds = graph.summary.kinds.iter().filter(|&&kind| code.line_of_kind[usize::from(kind)] == Some(line));
            let mut makes_vertices = false;
            for (number, &kind) in kinds.take(2).enumerate() {
                let centre = column(5.0 + number as f32);
                canvas.circle(centre, 0.3 * self.style.size, palette.of_statement(kind), Stroke::NONE);
                makes_vertices = true;
            }
            let reports = loops_on(code, line);
            let verdict_style = in_color(verdict_color(reports, palette)).within(0.5 * rect.width());
            let end = rect.right_center() - vec2(4.0, 0.0);
            let verdict = canvas.text(end, Align2::RIGHT_CENTER, &verdict_text(reports), verdict_style);
            // The indentation is measured out, since spaces at the start of a text would be lost in an SVG.
            let text = text_of(code, line);
            let start = column((GUTTER + text.len() - text.trim_start().len()) as f32);
            let style = in_color(if makes_vertices { colors.text } else { colors.faint });
            let room = (verdict.left() - start.x).max(1.0);
            canvas.text(start, Align2::LEFT_CENTER, text.trim_start(), style.within(room));
        }
        if self.rows.len() > self.rows_in_sight() {
            let y = |row: usize| self.area.top() + self.area.height() * row as f32 / self.rows.len() as f32;
            let x = self.area.left() - 4.0;
            let last = self.first_row + self.rows_in_sight();
            canvas.line(pos2(x, y(self.first_row)), pos2(x, y(last)), Stroke::new(3.0, colors.line));
        }
    }
}

fn verdict_color(reports: &[LoopReport], palette: &Palette) -> Color32 {
    match reports.first().map(|report| &report.verdict) {
        Some(Verdict::Parallel | Verdict::Reuses(_)) => palette.colors.theme.pick(0x5fd3a6, 0x117a55),
        Some(Verdict::Carries(_)) => palette.colors.alarm,
        Some(Verdict::SinglePass) | None => palette.colors.faint,
    }
}
