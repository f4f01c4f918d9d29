//! The legend of what is in view, clicks on it, and the whole list that "+188 more" opens.

use crate::canvas::legend::{self, LegendEntry, Sign};
use crate::canvas::{CATEGORY_HUES, Canvas, category_color};
use crate::format;
use crate::input::unit_text;
use crate::store::{Analysis, Same, Store};
use crate::trace::model::{Unit, Values};
use crate::views::timeline::clusters::{CLUSTER, SPECK_COLOR};
use crate::views::timeline::coloring::{Category, Coloring, Key};
use crate::views::timeline::navigation;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::state::State;
use crate::views::widgets;
use egui::{
    Align2, Button, Color32, CursorIcon, Popup, PopupCloseBehavior, Pos2, Rect, RectAlign, Response, TextEdit, Ui, vec2,
};
use std::sync::Arc;

/// Of the words that count the entries without room, and the gap before them.
const COUNT_WIDTH: f32 = 86.0;
const LIST_WIDTH: f32 = 400.0;
const IN_VIEW: Analysis = Analysis::new("legend");
/// More categories than any row has room for.
const MOST_LISTED: usize = 64;

#[derive(Default)]
pub(super) struct Legend {
    /// None if everything is in view.
    in_view: Option<Arc<InView>>,
    /// Where the first categories lie.
    places: Vec<Rect>,
    list: Option<LegendList>,
}

struct InView {
    attribute: String,
    categories: Vec<Category>,
}

/// The state of the open list.
#[derive(Default)]
struct LegendList {
    filter: String,
    is_whole: bool,
}

impl Legend {
    /// No job starts unless the camera rests.
    pub fn update(&mut self, state: &State, store: &Store, is_resting: bool) {
        let camera = state.camera();
        let shows_part = camera != state.whole || state.settings.leaves_out_tracks();
        if !shows_part || !matches!(state.coloring.key, Key::Categories { total: 1.., .. }) {
            return self.in_view = None;
        }
        let trace = state.trace.clone();
        let coloring = state.coloring.clone();
        let layout = state.layout.clone();
        let question = (coloring.choice.attribute.clone(), Same(layout.clone()), camera);
        let answer = store.analyses.ask(IN_VIEW.only_if(is_resting), question, move |progress| {
            let categories = coloring.categories_in(&trace, &layout, camera.bounds(), progress)?;
            Ok(InView { attribute: coloring.choice.attribute.clone(), categories })
        });
        self.in_view = answer.current().or(self.in_view.take());
    }

    /// The first of the categories in view, and how many there are.
    fn categories<'a>(&'a self, coloring: &'a Coloring) -> (&'a [Category], usize) {
        match (self.in_view.as_ref().filter(|shown| shown.attribute == coloring.choice.attribute), &coloring.key) {
            (Some(in_view), _) => (&in_view.categories, in_view.categories.len()),
            (None, Key::Categories { listed, total }) => (listed, *total),
            (None, Key::Numbers(_)) => (&[], 0),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, state: &State) {
        let (listed, total) = self.categories(&state.coloring);
        self.places = draw_key(canvas, state, listed, total);
    }

    pub fn has_open_list(&self) -> bool {
        self.list.is_some()
    }

    pub fn interact(&mut self, ui: &Ui, canvas: &Response, state: &mut State) {
        let (categories, total) = self.categories(&state.coloring);
        let row = state.chart.legend;
        let count_from = self.places.last().map_or(row.left(), Rect::right);
        let count = row.with_min_x(count_from).with_max_x(count_from + COUNT_WIDTH);
        let is_on = |rect: &Rect| canvas.hover_pos().is_some_and(|at| rect.contains(at));
        let mut settings = state.settings.clone();
        if let Some((_, category)) = self.places.iter().zip(categories).find(|(place, _)| is_on(place)) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            widgets::tooltip(canvas, |ui| _ = ui.label(&category.name));
            if canvas.clicked() {
                settings.toggle_highlight(&category.name);
            }
        } else if self.places.len() < total && is_on(&count) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            if canvas.clicked() && self.list.is_none() {
                self.list = Some(LegendList::default());
                return ui.ctx().request_repaint();
            }
        }
        self.show_list(canvas, count.right_bottom() + vec2(0.0, 2.0), &state.coloring, &mut settings);
        navigation::change(state, settings);
    }

    fn show_list(&mut self, canvas: &Response, corner: Pos2, coloring: &Coloring, settings: &mut Settings) {
        let Some(mut list) = self.list.take() else { return };
        let Key::Categories { listed, total } = &coloring.key else { return };
        let in_view = self.categories(coloring);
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
                let count = format::count(categories.len() as u64);
                ui.weak(format!("These are the {count} largest. The search finds the rest."));
            }
        });
        self.list = is_open.then_some(list);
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

/// `listed` are the first of `total` categories. Returns where those that have room lie.
fn draw_key(canvas: &mut Canvas, state: &State, listed: &[Category], total: usize) -> Vec<Rect> {
    let State { trace, coloring, settings: Settings { colormap, highlight, .. }, .. } = state;
    let area = state.chart.legend;
    let is_log = matches!(coloring.key, Key::Numbers(key) if key.logarithmic);
    let name = format!("{}{}", coloring.choice.attribute, if is_log { " (log)" } else { "" });
    let name =
        canvas.text(area.left_center(), Align2::LEFT_CENTER, &name, canvas.colors.note().within(area.width() / 4.0));
    let area = area.with_min_x(name.right() + 10.0);
    match &coloring.key {
        // Clusters have colours, but no names.
        Key::Categories { total: 0, .. } if coloring.choice.attribute == CLUSTER => {
            let hues = Sign::Ramp((0..CATEGORY_HUES).map(category_color).collect());
            let entries = [
                LegendEntry { sign: hues, ..LegendEntry::new("neighbours differ, and colours repeat", Color32::GRAY) },
                LegendEntry::new("specks that joined none", SPECK_COLOR),
            ];
            legend::rows(canvas, area, &entries, entries.len());
            Vec::new()
        }
        Key::Categories { .. } => {
            let entries = listed.iter().take(MOST_LISTED).map(|category| LegendEntry {
                dimmed: !highlight.is_empty() && !highlight.contains(&category.name),
                ..LegendEntry::new(category.name.lines().next().unwrap_or_default(), category.color)
            });
            legend::rows(canvas, area, &entries.collect::<Vec<_>>(), total)
        }
        Key::Numbers(key) => {
            let written_unit = unit_text(&coloring.choice.attribute).filter(|_| key.unit == Unit::Plain);
            let suffix = written_unit.map(|unit| format!(" {unit}")).unwrap_or_default();
            let [low, high] =
                [key.range.from, key.range.to].map(|end| key.unit.format(end, trace.info.clock) + &suffix);
            let all = match trace.attribute(&coloring.choice.attribute).map(|attribute| &attribute.values) {
                Some(Values::Numbers { extremes, .. }) => *extremes,
                _ => None,
            };
            let is_cut_below = all.is_some_and(|all| all.least < key.range.from);
            let is_cut_above = all.is_some_and(|all| all.greatest > key.range.to);
            let low = if is_cut_below { format!("≤ {low}") } else { low };
            let high = if is_cut_above { format!("≥ {high}") } else { high };
            legend::ramp(canvas, area, *colormap, &low, &high);
            Vec::new()
        }
    }
}
