//! The pointer and the keys over the timeline.

use super::camera::{Camera, Viewport};
use super::coloring::Key;
use super::settings::Settings;
use super::view::Timeline;
use super::{details, picking};
use crate::canvas::Canvas;
use crate::trace::model::{Bounds, Trace};
use crate::views::{Gesture, KeyHelp, Reframe, keys, widgets};
use egui::{CursorIcon, Rect, Response, Stroke, Ui, Vec2};

pub(super) const KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Z", action: "Squeeze: fit what is in view, or what is highlighted" },
    KeyHelp { keys: "Click", action: "Pin an element; in the legend, highlight an entry" },
    KeyHelp { keys: "Double click", action: "Zoom to an element" },
    KeyHelp { keys: "Drag in the overview", action: "Move through time" },
    KeyHelp { keys: "Shift + drag", action: "Select a range of time, and sum it up" },
    KeyHelp { keys: "/", action: "Search" },
    KeyHelp { keys: "Esc", action: "Unpin, and end the highlight and the selection" },
];

/// Positions of elements.
#[derive(Default)]
pub(super) struct Pointing {
    pub hovered: Option<usize>,
    pub pinned: Option<usize>,
}

fn bounds_at(trace: &Trace, position: usize) -> Option<Bounds> {
    trace.with_element(position, |element| element.bounds).ok()
}

impl Pointing {
    pub fn draw(&self, canvas: &mut Canvas, trace: &Trace, viewport: &Viewport) {
        for (position, color) in [(self.hovered, canvas.colors.text), (self.pinned, canvas.colors.accent)] {
            let Some(bounds) = position.and_then(|position| bounds_at(trace, position)) else { continue };
            let rect = viewport.rect(bounds.drawn()).intersect(canvas.area.expand(8.0));
            if rect.is_negative() {
                continue;
            }
            let rect = Rect::from_center_size(rect.center(), rect.size().max(Vec2::splat(5.0)));
            canvas.outline(rect.expand(1.5), Stroke::new(1.5, canvas.colors.background));
            canvas.outline(rect, Stroke::new(1.5, color));
        }
    }
}

impl Timeline {
    /// Takes settings that the user made from the choices offered, which cannot be refused.
    pub(super) fn change(&mut self, settings: Settings) {
        if settings != self.settings {
            let applied = self.adopt(settings);
            debug_assert!(applied.is_ok(), "{applied:?}");
        }
    }

    pub(super) fn show_everything(&mut self) {
        self.change(Settings { time: None, range: None, region: None, ..self.settings.clone() });
    }

    pub(super) fn squeeze(&mut self) {
        let window = if self.coloring.highlights() { self.whole } else { self.camera() }.bounds();
        if let Some(bounds) = picking::squeeze(&self.trace, &self.coloring, window) {
            self.look_at(Camera::on(&self.trace, bounds));
        }
    }

    /// Fills the width with the element, and leaves room for its neighbours above and below.
    pub(super) fn zoom_to(&mut self, bounds: Bounds) {
        let close = Camera::on(&self.trace, bounds);
        let (x, y) = (Reframe::around(0.5, 1.4), Reframe::around(0.5, 24.0));
        self.look_at(close.moved(x, y, self.whole));
    }

    pub(super) fn handle_input(&mut self, ui: &mut Ui, canvas: &Response) {
        let layout = self.screen.layout;
        let reach = layout.plot.union(layout.offset_axis).union(layout.time_axis);
        match Gesture::read(ui, canvas, layout.plot, reach) {
            Some(Gesture::Move { x, y }) => self.look_at(self.camera().moved(x, self.with_low_rows(y), self.whole)),
            Some(Gesture::Fit) => self.show_everything(),
            None => {}
        }
        self.handle_keys(ui);
        self.handle_selection(ui, canvas, reach);
        self.follow_analysis(ui);
        self.handle_bars(canvas);
        self.handle_overview(ui, canvas);
        self.handle_legend(ui, canvas);
        self.handle_pointer(canvas);
    }

    /// Rows gain nothing from growing taller than a name, so a zoom goes on in time alone.
    fn with_low_rows(&self, zoom: Reframe) -> Reframe {
        const TALLEST_ROW: f64 = 28.0;
        let row = self.camera().onto(self.screen.layout.plot).y.scale;
        if self.trace.info.offsets.runs_downward() { zoom.no_shorter_than(row / TALLEST_ROW) } else { zoom }
    }

    fn handle_keys(&mut self, ui: &Ui) {
        for key in keys::plain_presses(ui) {
            match key {
                egui::Key::Z => self.squeeze(),
                egui::Key::Escape => {
                    self.screen.pointing.pinned = None;
                    let (search, highlight, select) = Default::default();
                    self.change(Settings { search, highlight, select, ..self.settings.clone() });
                }
                _ => {}
            }
        }
    }

    fn handle_overview(&mut self, ui: &Ui, canvas: &Response) {
        let bar = self.screen.layout.overview;
        let pressed_at = ui.input(|input| input.pointer.press_origin());
        let Some(pointer) = canvas.interact_pointer_pos().filter(|&at| bar.contains(pressed_at.unwrap_or(at))) else {
            return;
        };
        if canvas.drag_stopped() {
            return;
        }
        let shown = self.whole.time.reframe_to(self.camera().time);
        let centre = f64::from((pointer.x - bar.left()) / bar.width());
        let shift = (centre - shown.scale / 2.0).min(1.0 - shown.scale).max(0.0);
        self.look_at(self.camera().with(Some(self.whole.time.reframed(Reframe { shift, ..shown })), None));
    }

    fn handle_legend(&mut self, ui: &Ui, canvas: &Response) {
        let Key::Categories { listed, .. } = &self.coloring.key else { return };
        let under = |at| self.screen.legend.iter().zip(listed).find(|(place, _)| place.contains(at));
        let Some((_, category)) = canvas.hover_pos().and_then(under) else { return };
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        widgets::tooltip(canvas, |ui| _ = ui.label(&category.name));
        if canvas.clicked() {
            let mut settings = self.settings.clone();
            settings.toggle_highlight(&category.name);
            self.change(settings);
        }
    }

    fn handle_pointer(&mut self, canvas: &Response) {
        let plot = self.screen.layout.plot;
        let pointer = canvas.hover_pos().filter(|&at| plot.contains(at) && !canvas.dragged());
        let hovered = pointer.and_then(|at| picking::pick(&self.trace, &self.coloring, &self.camera().onto(plot), at));
        self.screen.pointing.hovered = hovered;
        if pointer.is_some() && canvas.clicked() {
            self.screen.pointing.pinned = hovered;
        }
        let Some(position) = hovered else { return };
        if canvas.double_clicked()
            && let Some(bounds) = bounds_at(&self.trace, position)
        {
            self.zoom_to(bounds);
        }
        widgets::tooltip(canvas, |ui| {
            ui.set_max_width(440.0);
            details::show(ui, &self.trace, position, 8);
            self.describe_cluster(ui, position);
        });
    }
}
