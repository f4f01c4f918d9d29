//! The selected range by name, as a table that sorts.

use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::{NameStatistics, Statistics, owner};
use crate::trace::model::{MISSING, Trace, TraceKind, Unit};
use crate::views::text_cell;
use crate::views::timeline::navigation;
use crate::views::timeline::scope::Scope;
use crate::views::timeline::state::State;
use crate::{format, sort};
use egui::{Align2, Color32, CursorIcon, Rect, ScrollArea, Sense, TextStyle, TextWrapMode, Ui, Vec2, WidgetText, vec2};
use std::sync::Arc;

/// In points.
const ROW_HEIGHT: f32 = 19.0;
const NUMBER_WIDTH: f32 = 80.0;
const PADDING: f32 = 6.0;
const SUMS: Analysis = Analysis::new("table");

#[derive(Default)]
pub(super) struct NameTable {
    /// None for the usual one.
    sorted_by: Option<Column>,
    is_reversed: bool,
    /// The category whose histogram is shown.
    chosen: Option<u32>,
    /// The sums that were shown last, and the order of their names.
    shown: Option<(Arc<Sums>, Vec<usize>)>,
}

/// The statistics of the elements in a scope.
pub(super) struct Sums {
    pub scope: Scope,
    pub statistics: Statistics,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Column {
    Name,
    Count,
    Own,
    Total,
    Surviving,
    Mean,
    Maximum,
}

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

    fn title(self, trace: &Trace) -> &str {
        match (self, trace.info.kind) {
            (Self::Name, _) => owner(trace).map_or("name", |owner| &owner.name),
            (Self::Count, _) => "count",
            (Self::Own, _) => "self",
            (Self::Total, TraceKind::Memory) => "allocated",
            (Self::Total, TraceKind::History) => "lines",
            (Self::Total, _) => "total",
            (Self::Surviving, _) => "surviving",
            (Self::Mean, _) => "mean",
            (Self::Maximum, _) => "max",
        }
    }
}

impl NameTable {
    /// The sums that were shown last.
    pub fn sums(&self) -> Option<&Arc<Sums>> {
        self.shown.as_ref().map(|(sums, _)| sums)
    }

    /// The row that the user has clicked, if the sums still have it.
    pub fn chosen(&self) -> Option<NameStatistics> {
        self.sums()?.statistics.name(self.chosen?).copied()
    }

    fn sorted_by(&self, trace: &Trace) -> Column {
        self.sorted_by.unwrap_or(Column::of(trace.info.kind)[1])
    }

    /// Numbers run from the largest down, and names from A on.
    fn sort(&self, trace: &Trace, statistics: &Statistics) -> Vec<usize> {
        let names = &statistics.names;
        let mut order: Vec<usize> = (0..names.len()).collect();
        match self.sorted_by(trace) {
            Column::Name => {
                let texts = Vec::from_iter(names.iter().map(|name| category_name(trace, name.category).to_lowercase()));
                sort::by(&mut order, |&a, &b| texts[a].cmp(&texts[b]));
            }
            column => sort::by_float(&mut order, |&row| -column.value(&names[row])),
        }
        if self.is_reversed {
            order.reverse();
        }
        order
    }

    pub fn show(&mut self, ui: &mut Ui, state: &mut State, store: &mut Store) {
        let trace = &state.trace.clone();
        let answer = state.scope(&store.selection).ask(SUMS, (), trace, store, |trace, scope, progress| {
            let statistics = Statistics::of(trace, scope.window, |element| scope.contains(element), progress)?;
            Ok(Sums { scope: scope.clone(), statistics })
        });
        let Some(sums) = answer.latest else {
            return drop(ui.weak(if answer.has_failed { "" } else { "Summing up…" }));
        };
        if !answer.is_current {
            ui.multiply_opacity(0.6);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        self.show_column_titles(ui, trace);
        let statistics = &sums.statistics;
        let kept = self.shown.take().filter(|(sorted, _)| Arc::ptr_eq(sorted, &sums));
        let order = kept.map_or_else(|| self.sort(trace, statistics), |(_, order)| order);
        let ends = [order.first(), order.last()].into_iter().flatten();
        let greatest = ends.map(|&row| self.sorted_by(trace).value(&statistics.names[row])).fold(0.0, f64::max);
        let list = ScrollArea::vertical().id_salt("names").auto_shrink(false).min_scrolled_height(0.0);
        list.show_rows(ui, ROW_HEIGHT, order.len(), |ui, rows| {
            for name in order[rows].iter().map(|&row| &statistics.names[row]) {
                if self.show_row(ui, state, statistics.unit, name, greatest) {
                    self.chosen = Some(name.category);
                    navigation::go_to(state, store, name.largest.position);
                }
            }
        });
        self.shown = Some((sums, order));
    }

    fn show_column_titles(&mut self, ui: &mut Ui, trace: &Trace) {
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT + 2.0));
        for (column, cell) in cells(trace, row) {
            let id = ui.scope_id().with(column as u8);
            let response = ui.interact(cell, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
            let is_sorted = self.sorted_by(trace) == column;
            let sign = if self.is_reversed == (column == Column::Name) { "⏷ " } else { "⏶ " };
            let title = format!("{}{}", if is_sorted { sign } else { "" }, column.title(trace));
            let visuals = ui.visuals();
            let color =
                if is_sorted || response.hovered() { visuals.strong_text_color() } else { visuals.weak_text_color() };
            write(ui, cell, column, title, color);
            if response.clicked() {
                self.is_reversed = is_sorted && !self.is_reversed;
                self.sorted_by = Some(column);
                self.shown = None;
            }
        }
        ui.painter().hline(row.x_range(), row.bottom() - 0.5, ui.visuals().widgets.noninteractive.bg_stroke);
    }

    /// Returns whether it was clicked. `greatest` fills the bar behind the column that the table is sorted by.
    fn show_row(&self, ui: &mut Ui, state: &State, unit: Unit, name: &NameStatistics, greatest: f64) -> bool {
        let trace = &*state.trace;
        let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
        let visuals = ui.visuals();
        if self.chosen == Some(name.category) {
            ui.painter().rect_filled(row, 3.0, visuals.widgets.hovered.weak_bg_fill);
        } else if response.hovered() {
            ui.painter().rect_filled(row, 3.0, visuals.widgets.inactive.weak_bg_fill);
        }
        for (column, mut cell) in cells(trace, row) {
            let value = column.value(name);
            if column == self.sorted_by(trace) && greatest > 0.0 {
                let room = cell.shrink(2.0);
                let bar = room.with_min_x(room.right() - room.width() * (value / greatest) as f32);
                ui.painter().rect_filled(bar, 2.0, visuals.selection.bg_fill.gamma_multiply(0.6));
            }
            if let Some(color) = category_color(state, name.category).filter(|_| column == Column::Name) {
                let swatch = Rect::from_center_size(cell.left_center() + vec2(PADDING + 5.0, 0.0), Vec2::splat(10.0));
                ui.painter().rect_filled(swatch, 2.0, color);
                cell.min.x = swatch.right();
            }
            let text = match column {
                Column::Name => category_name(trace, name.category),
                Column::Count => format::count(name.count),
                _ => unit.format(value, trace.info.clock),
            };
            write(ui, cell, column, text, visuals.text_color());
        }
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
            ui.label(category_name(trace, name.category));
            ui.weak("Click to go to its maximum");
        });
        response.clicked()
    }

    /// With tabs between its cells and plain numbers, for a spreadsheet. Times are in the units of `--time`.
    pub fn text(&self, trace: &Trace) -> String {
        let Some((sums, order)) = &self.shown else { return String::new() };
        let statistics = &sums.statistics;
        let columns = Column::of(trace.info.kind);
        let is_time = statistics.unit == Unit::Time;
        let per_unit = if is_time { 10f64.powi(trace.info.clock.places() as i32) } else { 1.0 };
        let cell = |name: &NameStatistics, column: Column| match column {
            Column::Name => text_cell(&category_name(trace, name.category)).replace('\t', " "),
            Column::Count => name.count.to_string(),
            _ => (column.value(name) / per_unit).to_string(),
        };
        let titles: Vec<_> = columns.iter().map(|&column| text_cell(column.title(trace)).into_owned()).collect();
        let rows =
            order.iter().map(|&row| columns.iter().map(|&column| cell(&statistics.names[row], column)).collect());
        std::iter::once(titles).chain(rows).map(|cells: Vec<String>| cells.join("\t") + "\n").collect()
    }
}

fn category_name(trace: &Trace, category: u32) -> String {
    let names = owner(trace).and_then(|owner| owner.names()).filter(|_| category != MISSING);
    names.map_or("(none)".to_owned(), |names| names.get(category).lines().next().unwrap_or_default().to_owned())
}

pub(super) fn category_color(state: &State, category: u32) -> Option<Color32> {
    state.coloring.category_color(owner(&state.trace)?, category)
}

/// The place of each column in `row`.
fn cells(trace: &Trace, row: Rect) -> impl Iterator<Item = (Column, Rect)> + use<> {
    let columns = Column::of(trace.info.kind);
    // The scroll bar floats over the end of the rows.
    let right = row.right() - PADDING;
    let width = NUMBER_WIDTH.min(0.7 * row.width() / (columns.len() - 1) as f32);
    let end = move |index: usize| right - width * (columns.len() - 1 - index) as f32;
    let cell = move |index: usize| row.with_min_x(index.checked_sub(1).map_or(row.left(), end)).with_max_x(end(index));
    columns.iter().enumerate().map(move |(index, &column)| (column, cell(index)))
}

/// Names stand at the left of their cell, and numbers at the right.
fn write(ui: &Ui, cell: Rect, column: Column, text: String, color: Color32) {
    let room = cell.shrink2(vec2(PADDING, 0.0));
    let galley = WidgetText::from(text).into_galley(ui, Some(TextWrapMode::Truncate), room.width(), TextStyle::Body);
    let align = if column == Column::Name { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
    ui.painter().galley(align.align_size_within_rect(galley.size(), room).min, galley, color);
}
