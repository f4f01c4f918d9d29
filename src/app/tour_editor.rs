//! The strip under the picture in which a tour is made and previewed.

use super::command::Command;
use super::preview::TourPreview;
use super::shell::App;
use super::style;
use super::thumbnails::Thumbnails;
use crate::export::{Figure, PictureSettings, Tour};
use crate::views::{Easing, Keyframe, Stopwatch, widgets};
use clap::ValueEnum;
use egui::{Align, Button, DragValue, Layout, RichText, Ui};

const CARD_WIDTH: f32 = 226.0;
const CAPTION_HEIGHT: f32 = 38.0;
const SCRUBBER_ROOM: f32 = 150.0;
const LONGEST_DRAGGED_SECONDS: f64 = 600.0;

#[derive(Clone, Copy)]
enum Edit {
    Show,
    Replace,
    SwapWith(usize),
    Remove,
    Changed,
}

impl App {
    /// Takes what is on screen, also in the middle of a preview.
    pub fn add_keyframe(&mut self) {
        let Some(figure) = &mut self.figure else { return };
        let keyframe = Keyframe::usual(figure.picture_settings());
        self.tour_history.add_undo(&figure.document.scene.keyframes);
        figure.document.scene.keyframes.push(keyframe);
        figure.document.unsaved = true;
        self.tour_shown = true;
        self.reveal_last_keyframe = true;
        self.preview = None;
    }

    pub fn play_or_pause(&mut self) {
        if let Some(preview) = self.previewed() {
            preview.played = preview.played.is_none().then(Stopwatch::start);
        }
    }

    fn previewed(&mut self) -> Option<&mut TourPreview> {
        let figure = self.figure.as_ref()?;
        Some(self.preview.get_or_insert_with(|| TourPreview::of(figure)))
    }

    pub fn stop_preview(&mut self) {
        if let Some(preview) = self.preview.take() {
            self.go_to(&preview.before);
        }
    }

    pub fn go_to(&mut self, picture: &PictureSettings) {
        self.preview = None;
        if let Some(Err(error)) = self.figure.as_mut().map(|figure| figure.go_to(picture)) {
            self.notices.fail(error);
        }
        self.context.request_repaint();
    }

    pub fn advance_preview(&mut self) {
        let Some(TourPreview { tour, seconds, played: Some(played), .. }) = &mut self.preview else { return };
        let now = *seconds + played.lap();
        if now > tour.seconds() { self.stop_preview() } else { self.seek(now) }
    }

    fn seek(&mut self, seconds: f64) {
        self.previewed();
        let (Some(preview), Some(figure)) = (&mut self.preview, &mut self.figure) else { return };
        if let Err(error) = preview.seek(figure, seconds) {
            self.notices.fail(error);
            self.stop_preview();
        }
        self.context.request_repaint();
    }

    pub fn tour_editor(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| self.transport(ui));
        let Some(figure) = &mut self.figure else { return };
        // Typing and dragging make one step of undo once they pause.
        self.tour_history.feed_state(ui.input(|input| input.time), &figure.document.scene.keyframes);
        self.thumbnails.follow(figure, ui.ctx());
        if figure.document.scene.keyframes.is_empty() {
            ui.horizontal(|ui| {
                if ui.button("Edit this view's tour").clicked() {
                    figure.document.scene.keyframes = Tour::of(figure).into_keyframes();
                }
                let hint = "Videos follow the view's own tour until you add keyframes.";
                ui.add(egui::Label::new(RichText::new(hint).weak()).truncate());
            });
            return;
        }
        let playing = self.preview.as_ref().map(|preview| preview.tour.locate(preview.seconds).0);
        let keyframes = &mut figure.document.scene.keyframes;
        let mut edited = None;
        let count = keyframes.len();
        egui::ScrollArea::horizontal().auto_shrink([false, true]).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, keyframe) in keyframes.iter_mut().enumerate() {
                    let thumbnail = self.thumbnails.of(&keyframe.settings);
                    let shown =
                        ui.push_id(index, |ui| card(ui, keyframe, thumbnail, index, count, playing == Some(index)));
                    edited = edited.or(shown.inner.map(|edit| (index, edit)));
                    if playing == Some(index) || (index + 1 == count && std::mem::take(&mut self.reveal_last_keyframe))
                    {
                        shown.response.scroll_to_me_animation(None, egui::style::ScrollAnimation::none());
                    }
                }
            });
            ui.add_space(4.0);
        });
        if let Some((index, edit)) = edited {
            self.edit(index, edit);
        }
    }

    fn transport(&mut self, ui: &mut Ui) {
        let playing = self.preview.as_ref().is_some_and(|preview| preview.played.is_some());
        let play = style::main_button(ui, if playing { "Pause" } else { "Play" });
        self.on_click(ui.add(play), Command::PlayTour);
        if ui.add_enabled(self.preview.is_some(), Button::new("Stop")).clicked() {
            self.stop_preview();
        }
        self.on_click(ui.button("Add keyframe"), Command::AddKeyframe);
        self.undo_buttons(ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.on_click(ui.button("Record…"), Command::Record);
            if ui.available_width() < SCRUBBER_ROOM {
                return;
            }
            // The view's own tour may take long to plan, so it is not asked for just to show its length.
            let own = self.figure.as_ref().filter(|figure| !figure.document.scene.keyframes.is_empty()).map(Tour::of);
            let length = self.preview.as_ref().map(|preview| &preview.tour).or(own.as_ref()).map(Tour::seconds);
            let now = self.preview.as_ref().map_or(0.0, |preview| preview.seconds);
            let time = length.map_or_else(String::new, |length| format!("{now:.1} / {length:.1} s"));
            ui.label(RichText::new(format!("{time:>13}")).monospace().weak());

            let mut share = now / length.unwrap_or(1.0).max(f64::MIN_POSITIVE);
            ui.spacing_mut().slider_width = ui.available_width() - 8.0;
            if ui.add(egui::Slider::new(&mut share, 0.0..=1.0).show_value(false).smart_aim(false)).changed()
                && let Some(preview) = self.previewed()
            {
                preview.played = None;
                let seconds = share * preview.tour.seconds();
                self.seek(seconds);
            }
        });
    }

    fn undo_buttons(&mut self, ui: &mut Ui) {
        let Some(Figure { document, .. }) = &mut self.figure else { return };
        let history = &mut self.tour_history;
        let undo = ui.add_enabled(history.has_undo(&document.scene.keyframes), Button::new("Undo"));
        let redo = ui.add_enabled(history.has_redo(&document.scene.keyframes), Button::new("Redo"));
        let restored = if undo.clicked() {
            history.undo(&document.scene.keyframes)
        } else if redo.clicked() {
            history.redo(&document.scene.keyframes)
        } else {
            None
        };
        if let Some(keyframes) = restored {
            document.scene.keyframes.clone_from(keyframes);
            document.unsaved = true;
            self.stop_preview();
        }
    }

    fn edit(&mut self, index: usize, edit: Edit) {
        let Some(figure) = &mut self.figure else { return };
        let on_screen = figure.picture_settings();
        let keyframes = &mut figure.document.scene.keyframes;
        if !matches!(edit, Edit::Show | Edit::Changed) {
            self.tour_history.add_undo(keyframes);
        }
        match edit {
            Edit::Show => {
                let picture = keyframes[index].settings.clone();
                return self.go_to(&picture);
            }
            Edit::Replace => keyframes[index].settings = on_screen,
            Edit::SwapWith(other) => swap(keyframes, index, other),
            Edit::Remove => drop(keyframes.remove(index)),
            Edit::Changed => {}
        }
        figure.document.unsaved = true;
        self.preview = None;
        self.context.request_repaint();
    }
}

/// Travel and easing belong to the gap between two keyframes and stay there, so that a former first keyframe does not
/// arrive with a jump.
fn swap<S>(keyframes: &mut [Keyframe<S>], one: usize, other: usize) {
    if let Ok([one, other]) = keyframes.get_disjoint_mut([one, other]) {
        std::mem::swap(&mut one.settings, &mut other.settings);
        std::mem::swap(&mut one.hold, &mut other.hold);
        std::mem::swap(&mut one.caption, &mut other.caption);
    }
}

fn card(
    ui: &mut Ui,
    keyframe: &mut Keyframe<PictureSettings>,
    thumbnail: Option<&egui::TextureHandle>,
    index: usize,
    count: usize,
    playing: bool,
) -> Option<Edit> {
    let edge = if playing { ui.visuals().hyperlink_color } else { ui.visuals().widgets.noninteractive.bg_stroke.color };
    let frame = egui::Frame::new().stroke((1.0, edge)).corner_radius(8).inner_margin(7);
    let shown = frame.show(ui, |ui| {
        ui.vertical(|ui| {
            ui.set_width(CARD_WIDTH);
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
            let action = ui.horizontal(|ui| actions(ui, index, count)).inner;
            let action = action.or(picture(ui, thumbnail).clicked().then_some(Edit::Show));
            let caption = egui::TextEdit::multiline(&mut keyframe.caption).hint_text("Caption").desired_rows(2);
            let room = egui::ScrollArea::vertical().min_scrolled_height(0.0).max_height(CAPTION_HEIGHT);
            let captioned =
                room.auto_shrink(false).show(ui, |ui| ui.add(caption.desired_width(f32::INFINITY))).inner.changed();
            let timed = ui.horizontal(|ui| timing(ui, keyframe, index == 0)).inner;
            action.or((captioned || timed).then_some(Edit::Changed))
        })
    });
    shown.inner.inner
}

fn picture(ui: &mut Ui, thumbnail: Option<&egui::TextureHandle>) -> egui::Response {
    let size = egui::vec2(CARD_WIDTH, CARD_WIDTH / Thumbnails::ASPECT);
    let (rect, response) = ui.allocate_exact_size(size, egui::Sense::click());
    match thumbnail {
        Some(texture) => egui::Image::new(texture).corner_radius(4).paint_at(ui, rect),
        None => drop(ui.painter().rect_filled(rect, 4, ui.visuals().faint_bg_color)),
    }
    response.on_hover_text("Go to this keyframe")
}

fn actions(ui: &mut Ui, index: usize, count: usize) -> Option<Edit> {
    let mut chosen = None;
    let mut offer = |ui: &mut Ui, text: &str, hint: &str, enabled: bool, edit: Edit| {
        if ui.add_enabled(enabled, Button::new(text).frame_when_inactive(false)).on_hover_text(hint).clicked() {
            chosen = Some(edit);
        }
    };
    ui.spacing_mut().button_padding.x = 5.0;
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.label(RichText::new(format!(" {} ", index + 1)).color(ui.visuals().hyperlink_color));
    offer(ui, "Show", "Go to this keyframe", true, Edit::Show);
    offer(ui, "Update", "Replace it with what is on screen", true, Edit::Replace);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        offer(ui, "×", "Remove", true, Edit::Remove);
        offer(ui, "→", "Move later", index + 1 < count, Edit::SwapWith(index + 1));
        offer(ui, "←", "Move earlier", index > 0, Edit::SwapWith(index.saturating_sub(1)));
    });
    chosen
}

/// Returns whether anything changed.
fn timing(ui: &mut Ui, keyframe: &mut Keyframe<PictureSettings>, first: bool) -> bool {
    let before = (keyframe.travel, keyframe.easing, keyframe.hold);
    let seconds = |ui: &mut Ui, label: &str, value: &mut f64| {
        let field = DragValue::new(value).range(0.0..=LONGEST_DRAGGED_SECONDS).clamp_existing_to_range(false);
        ui.add(field.speed(0.05).fixed_decimals(1).prefix(label).suffix(" s"));
    };
    ui.spacing_mut().button_padding.x = 4.0;
    ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
    if !first {
        seconds(ui, "move ", &mut keyframe.travel);
        let easings = egui::ComboBox::from_id_salt("easing").width(70.0);
        easings.selected_text(widgets::value_name(&keyframe.easing)).show_ui(ui, |ui| {
            for easing in Easing::value_variants() {
                ui.selectable_value(&mut keyframe.easing, *easing, widgets::value_name(easing));
            }
        });
    }
    seconds(ui, "hold ", &mut keyframe.hold);
    before != (keyframe.travel, keyframe.easing, keyframe.hold)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_between_two_keyframes_keeps_its_pace_when_they_change_places() {
        let second = Keyframe { easing: Easing::Linear, ..Keyframe::new('b', 3.0, 2.0).captioned("B") };
        let mut tour = [Keyframe::new('a', 0.0, 1.0).captioned("A"), second];
        swap(&mut tour, 1, 0);
        let second = Keyframe { easing: Easing::Linear, ..Keyframe::new('a', 3.0, 1.0).captioned("A") };
        assert_eq!(tour, [Keyframe::new('b', 0.0, 2.0).captioned("B"), second]);
    }
}
