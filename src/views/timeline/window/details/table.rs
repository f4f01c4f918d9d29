//! The selected range by name, as a table that sorts.

use crate::format;
use crate::jobs::Effort;
use crate::trace::analysis::metrics::{NameStatistics, Statistics, owner};
use crate::trace::model::{MISSING, TraceKind, Unit};
use crate::views::text_cell;
use crate::views::timeline::details_state::Column;
use crate::views::timeline::state::Timeline;
use crate::views::timeline::window::input::POLL;
use egui::{Align2, Color32, CursorIcon, Rect, ScrollArea, Sense, TextStyle, TextWrapMode, Ui, Vec2, WidgetText, vec2};
use std::sync::Arc;

/// In points.
const ROW_HEIGHT: f32 = 19.0;
const NUMBER_WIDTH: f32 = 80.0;
const PADDING: f32 = 6.0;
/// Seconds. While a range is dragged, quicker sums are let finish, so that the table follows.
const LONGEST_OUTDATED_JOB: f32 = 0.2;

impl Column {
    /// The name comes first, and then the column that the table is sorted by at first.
    fn of(kind: TraceKind) -> &'static [Self] {
        match kind {
            TraceKind::Spans => &[Self::Name, Self::Own, Self::Total, Self::Count, Self::Mean, Self::Maximum],
            TraceKind::Memory => &[Self::Name, Self::Total, Self::Surviving, Self::Count, Self::Mean, Self::Maximum],
            _ => &[Self::Name, Self::Total, Self::Count, Self::Mean, Self::Maximum],
        }
    }

    fn value(self, name: &NameStatistics) -> f64 {
        match self {
            Self::Name => 0.0,
            Self::Count => name.count as f64,
            Self::Own => name.own,
            Self::Total => name.total,
            Self::Surviving => name.surviving,
            Self::Mean => name.mean(),
            Self::Maximum => name.largest.amount,
        }
    }
}

impl Timeline {
    fn column_title(&self, column: Column) -> &str {
        match (column, self.trace.info.kind) {
            (Column::Name, _) => owner(&self.trace).map_or("name", |owner| &owner.name),
            (Column::Count, _) => "count",
            (Column::Own, _) => "self",
            (Column::Total, TraceKind::Memory) => "allocated",
            (Column::Total, TraceKind::History) => "lines",
            (Column::Total, _) => "total",
            (Column::Surviving, _) => "surviving",
            (Column::Mean, _) => "mean",
            (Column::Maximum, _) => "max",
        }
    }

    fn category_name(&self, category: u32) -> String {
        let names = owner(&self.trace).and_then(|owner| owner.names()).filter(|_| category != MISSING);
        names.map_or("(none)".to_owned(), |names| names.get(category).lines().next().unwrap_or_default().to_owned())
    }

    pub(super) fn category_color(&self, category: u32) -> Option<Color32> {
        self.coloring.category_color(owner(&self.trace)?, category)
    }

    /// The last that were summed up, and whether they are those of the present selection.
    fn statistics(&mut self, ui: &mut Ui) -> Option<(Arc<Statistics>, bool)> {
        let selection = self.selection();
        let trace = self.trace.clone();
        let statistics = &mut self.screen.details.statistics;
        let is_slow = statistics.task().is_some_and(|task| task.elapsed().as_secs_f32() > LONGEST_OUTDATED_JOB);
        statistics.cancel_if(|running| is_slow && *running != selection);
        let outcome = statistics.poll_or_start(selection.clone(), Effort::Background, move |progress| {
            Statistics::of(&trace, selection.window, |element| selection.contains(element), progress)
        });
        match &outcome {
            Ok(true) => {}
            Ok(false) => ui.ctx().request_repaint_after_secs(if is_slow { 0.25 } else { POLL }),
            Err(error) => _ = ui.colored_label(ui.visuals().error_fg_color, error.to_string()),
        }
        statistics.value().cloned().zip(outcome.ok())
    }

    fn sorted_by(&self) -> Column {
        self.screen.details.table.sorted_by.unwrap_or(Column::of(self.trace.info.kind)[1])
    }

    /// Numbers run from the largest down, and names from A on.
    fn sort(&self, statistics: &Statistics) -> Vec<usize> {
        let names = &statistics.names;
        let mut order: Vec<usize> = (0..names.len()).collect();
        match self.sorted_by() {
            Column::Name => order.sort_by_cached_key(|&row| self.category_name(names[row].category).to_lowercase()),
            column => order.sort_by(|&a, &b| column.value(&names[b]).total_cmp(&column.value(&names[a]))),
        }
        if self.screen.details.table.is_reversed {
            order.reverse();
        }
        order
    }

    pub(super) fn show_table(&mut self, ui: &mut Ui) {
        let Some((statistics, is_current)) = self.statistics(ui) else { return drop(ui.weak("Summing up…")) };
        if !is_current {
            ui.multiply_opacity(0.6);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        self.show_column_titles(ui);
        let kept = self.screen.details.table.order.take().filter(|(sorted, _)| Arc::ptr_eq(sorted, &statistics));
        let order = kept.map_or_else(|| self.sort(&statistics), |(_, order)| order);
        let ends = [order.first(), order.last()].into_iter().flatten();
        let greatest = ends.map(|&row| self.sorted_by().value(&statistics.names[row])).fold(0.0, f64::max);
        let list = ScrollArea::vertical().id_salt("names").auto_shrink(false).min_scrolled_height(0.0);
        list.show_rows(ui, ROW_HEIGHT, order.len(), |ui, rows| {
            for name in order[rows].iter().map(|&row| &statistics.names[row]) {
                if self.show_row(ui, &statistics, name, greatest) {
                    self.screen.details.table.chosen = Some(name.category);
                    self.go_to(name.largest.position);
                }
            }
        });
        self.screen.details.table.order = Some((statistics, order));
    }

    /// The place of each column in `row`.
    fn cells(&self, row: Rect) -> impl Iterator<Item = (Column, Rect)> + use<> {
        let columns = Column::of(self.trace.info.kind);
        // The scroll bar floats over the end of the rows.
        let right = row.right() - PADDING;
        let width = NUMBER_WIDTH.min(0.7 * row.width() / (columns.len() - 1) as f32);
        let end = move |index: usize| right - width * (columns.len() - 1 - index) as f32;
        let cell =
            move |index: usize| row.with_min_x(index.checked_sub(1).map_or(row.left(), end)).with_max_x(end(index));
        columns.iter().enumerate().map(move |(index, &column)| (column, cell(index)))
    }

    fn show_column_titles(&mut self, ui: &mut Ui) {
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT + 2.0));
        for (column, cell) in self.cells(row) {
            let response = ui
                .interact(cell, ui.scope_id().with(column as u8), Sense::click())
                .on_hover_cursor(CursorIcon::PointingHand);
            let is_sorted = self.sorted_by() == column;
            let table = &self.screen.details.table;
            let sign = if table.is_reversed == (column == Column::Name) { "⏷ " } else { "⏶ " };
            let title = format!("{}{}", if is_sorted { sign } else { "" }, self.column_title(column));
            let visuals = ui.visuals();
            let color =
                if is_sorted || response.hovered() { visuals.strong_text_color() } else { visuals.weak_text_color() };
            write(ui, cell, column, title, color);
            if response.clicked() {
                let table = &mut self.screen.details.table;
                table.is_reversed = is_sorted && !table.is_reversed;
                table.sorted_by = Some(column);
                table.order = None;
            }
        }
        ui.painter().hline(row.x_range(), row.bottom() - 0.5, ui.visuals().widgets.noninteractive.bg_stroke);
    }

    /// Returns whether it was clicked. `greatest` fills the bar behind the column that the table is sorted by.
    fn show_row(&self, ui: &mut Ui, statistics: &Statistics, name: &NameStatistics, greatest: f64) -> bool {
        let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
        let visuals = ui.visuals();
        if self.screen.details.table.chosen == Some(name.category) {
            ui.painter().rect_filled(row, 3.0, visuals.widgets.hovered.weak_bg_fill);
        } else if response.hovered() {
            ui.painter().rect_filled(row, 3.0, visuals.widgets.inactive.weak_bg_fill);
        }
        for (column, mut cell) in self.cells(row) {
            let value = column.value(name);
            if column == self.sorted_by() && greatest > 0.0 {
                let room = cell.shrink(2.0);
                let bar = room.with_min_x(room.right() - room.width() * (value / greatest) as f32);
                ui.painter().rect_filled(bar, 2.0, visuals.selection.bg_fill.gamma_multiply(0.6));
            }
            if let Some(color) = self.category_color(name.category).filter(|_| column == Column::Name) {
                let swatch = Rect::from_center_size(cell.left_center() + vec2(PADDING + 5.0, 0.0), Vec2::splat(10.0));
                ui.painter().rect_filled(swatch, 2.0, color);
                cell.min.x = swatch.right();
            }
            let text = match column {
                Column::Name => self.category_name(name.category),
                Column::Count => format::count(name.count),
                _ => statistics.unit.format(value, self.trace.info.clock),
            };
            write(ui, cell, column, text, visuals.text_color());
        }
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
            ui.label(self.category_name(name.category));
            ui.weak("Click to go to its maximum");
        });
        response.clicked()
    }

    /// With tabs between its cells and plain numbers, for a spreadsheet. Times are in the units of `--time`.
    pub(super) fn table_text(&self) -> String {
        let Some((statistics, order)) = &self.screen.details.table.order else { return String::new() };
        let columns = Column::of(self.trace.info.kind);
        let is_time = statistics.unit == Unit::Time;
        let per_unit = if is_time { 10f64.powi(self.trace.info.clock.places() as i32) } else { 1.0 };
        let cell = |name: &NameStatistics, column: Column| match column {
            Column::Name => text_cell(&self.category_name(name.category)).replace('\t', " "),
            Column::Count => name.count.to_string(),
            _ => (column.value(name) / per_unit).to_string(),
        };
        let titles: Vec<_> = columns.iter().map(|&column| text_cell(self.column_title(column)).into_owned()).collect();
        let rows =
            order.iter().map(|&row| columns.iter().map(|&column| cell(&statistics.names[row], column)).collect());
        std::iter::once(titles).chain(rows).map(|cells: Vec<String>| cells.join("\t") + "\n").collect()
    }
}

/// Names stand at the left of their cell, and numbers at the right.
fn write(ui: &Ui, cell: Rect, column: Column, text: String, color: Color32) {
    let room = cell.shrink2(vec2(PADDING, 0.0));
    let galley = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room.width(), TextStyle::Body);
    let align = if column == Column::Name { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
    ui.painter().galley(align.align_size_within_rect(galley.size(), room).min, galley, color);
}
