//! Clicks on the legend, and the whole list that "+188 more" opens.

use crate::format;
use crate::views::timeline::coloring::{Category, Key};
use crate::views::timeline::legend_state::LegendList;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::Timeline;
use crate::views::widgets;
use egui::{Button, CursorIcon, Popup, PopupCloseBehavior, Pos2, Rect, RectAlign, Response, TextEdit, Ui, vec2};

/// Of the words that count the entries without room, and the gap before them.
const COUNT_WIDTH: f32 = 86.0;
const LIST_WIDTH: f32 = 400.0;

impl Timeline {
    pub(super) fn handle_legend(&mut self, ui: &Ui, canvas: &Response) {
        let legend = &self.screen.legend;
        let (categories, total) = legend.categories(&self.coloring);
        let row = self.screen.layout.legend;
        let count_from = legend.places.last().map_or(row.left(), Rect::right);
        let count = row.with_min_x(count_from).with_max_x(count_from + COUNT_WIDTH);
        let is_on = |rect: &Rect| canvas.hover_pos().is_some_and(|at| rect.contains(at));
        let mut settings = None;
        let mut is_opening = false;
        if let Some((_, category)) = legend.places.iter().zip(categories).find(|(place, _)| is_on(place)) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            widgets::tooltip(canvas, |ui| _ = ui.label(&category.name));
            if canvas.clicked() {
                settings.insert(self.settings.clone()).toggle_highlight(&category.name);
            }
        } else if legend.places.len() < total && is_on(&count) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            is_opening = canvas.clicked() && legend.list.is_none();
        }
        if is_opening {
            self.screen.legend.list = Some(LegendList::default());
            ui.ctx().request_repaint();
        } else if self.screen.legend.list.is_some() {
            self.show_legend_list(
                canvas,
                count.right_bottom() + vec2(0.0, 2.0),
                settings.get_or_insert(self.settings.clone()),
            );
        }
        settings.into_iter().for_each(|settings| self.change(settings));
    }

    fn show_legend_list(&mut self, canvas: &Response, corner: Pos2, settings: &mut Settings) {
        let Some(mut list) = self.screen.legend.list.take() else { return };
        let Key::Categories { listed, total } = &self.coloring.key else { return };
        let in_view = self.screen.legend.categories(&self.coloring);
        let mut is_open = true;
        let popup = Popup::new(canvas.id.with("legend"), canvas.ctx.clone(), corner, canvas.layer_id);
        let popup = popup.open_bool(&mut is_open).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        popup.align(RectAlign::BOTTOM_END).width(LIST_WIDTH).show(|ui| {
            ui.set_width(LIST_WIDTH);
            ui.horizontal(|ui| {
                ui.selectable_value(&mut list.is_whole, false, format!("In view: {}", format::count(in_view.1 as u64)));
                ui.selectable_value(&mut list.is_whole, true, format!("All: {}", format::count(*total as u64)));
                ui.add(TextEdit::singleline(&mut list.filter).hint_text("Filter").desired_width(f32::INFINITY));
            });
            let (categories, count) = if list.is_whole { (&listed[..], *total) } else { in_view };
            let filter = list.filter.to_lowercase();
            let passes = |category: &&Category| filter.is_empty() || category.name.to_lowercase().contains(&filter);
            let shown: Vec<_> = categories.iter().filter(passes).collect();
            widgets::long_list(ui, &shown, |ui, category| entry(ui, category, settings));
            if count > categories.len() {
                ui.weak(format!(
                    "These are the {} largest. The search finds the rest.",
                    format::count(categories.len() as u64)
                ));
            }
        });
        self.screen.legend.list = is_open.then_some(list);
    }
}

fn entry(ui: &mut Ui, Category { name, color, .. }: &Category, settings: &mut Settings) {
    ui.horizontal(|ui| {
        widgets::swatch(ui, *color);
        let first_line = widgets::listed_name(ui, name.lines().next().unwrap_or_default());
        if ui.add(Button::selectable(settings.highlight.contains(name), first_line).truncate()).clicked() {
            settings.toggle_highlight(name);
        }
    });
}
