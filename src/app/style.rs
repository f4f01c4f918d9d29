//! How the controls look. They are flat and without shadows, since every blended pixel costs a software adapter time.

use crate::canvas::{Theme, ThemeColors};
use egui::{Color32, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Visuals, vec2};

pub(super) fn install(context: &egui::Context) {
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme.into(), |style| {
            set_sizes(style);
            set_colors(&mut style.visuals, ThemeColors::new(theme, None));
        });
    }
}

fn set_sizes(style: &mut Style) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(11.0)),
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Button, FontId::proportional(13.0)),
        (TextStyle::Heading, FontId::proportional(17.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]);
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(7.0, 3.0);
    spacing.interact_size = vec2(40.0, 22.0);
    spacing.slider_rail_height = 4.0;
    spacing.menu_margin = Margin::same(8);
    spacing.window_margin = Margin::same(16);
    spacing.indent = 16.0;
    // A faint handle shows that there is more, also while the pointer is elsewhere.
    let scroll = &mut spacing.scroll;
    scroll.bar_width = 7.0;
    scroll.floating_width = 3.0;
    scroll.dormant_handle_opacity = 0.25;
    scroll.active_handle_opacity = 0.35;
    scroll.interact_handle_opacity = 0.55;
    style.interaction.tooltip_delay = 0.35;
    // Each animated frame also draws the view.
    style.animation_time = 0.0;
}

fn set_colors(visuals: &mut Visuals, colors: ThemeColors) {
    let dark = colors.theme == Theme::Dark;
    let tint = colors.theme.pick(0xc4d0ea, 0x1c2b4a);
    let raised = |share: f32| colors.faded(tint, if dark { share } else { share * 0.72 });
    let blue = colors.theme.pick(0x62a8ff, 0x1a66d6);
    let body = colors.faded(colors.text, 0.9);

    visuals.panel_fill = colors.background;
    visuals.window_fill = if dark { raised(0.05) } else { colors.background };
    visuals.window_stroke = Stroke::new(1.0, raised(0.26));
    visuals.window_shadow = Shadow::NONE;
    visuals.popup_shadow = Shadow::NONE;
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.faint_bg_color = raised(0.04);
    visuals.extreme_bg_color = raised(0.08);
    visuals.weak_text_color = Some(colors.faded(colors.text, if dark { 0.6 } else { 0.68 }));
    visuals.hyperlink_color = blue;
    visuals.warn_fg_color = colors.accent;
    visuals.error_fg_color = colors.alarm;
    visuals.selection.bg_fill = colors.faded(blue, if dark { 0.45 } else { 0.3 });
    visuals.selection.stroke = Stroke::new(1.0, colors.text);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.6 };

    let widgets = &mut visuals.widgets;
    for (state, fill, edge, text) in [
        (&mut widgets.noninteractive, 0.0, Stroke::new(1.0, raised(0.14)), body),
        (&mut widgets.inactive, 0.11, Stroke::NONE, body),
        (&mut widgets.hovered, 0.18, Stroke::NONE, colors.text),
        (&mut widgets.active, 0.24, Stroke::new(1.0, blue), colors.text),
        (&mut widgets.open, 0.18, Stroke::NONE, colors.text),
    ] {
        state.weak_bg_fill = raised(fill);
        state.bg_fill = raised(fill * 1.4);
        state.bg_stroke = edge;
        state.fg_stroke = Stroke::new(1.2, text);
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
}

/// The frame of a bar or panel. It is left to the clear colour unless the user chose a background.
pub(super) fn chrome(colors: ThemeColors, margin: Margin) -> egui::Frame {
    let usual = ThemeColors::new(colors.theme, None).background;
    egui::Frame::new().inner_margin(margin).fill(if colors.background == usual { Color32::TRANSPARENT } else { usual })
}

/// A box that must be answered. Returns what `content` does, and whether the user dismissed the box.
pub(super) fn dialog<T>(ui: &egui::Ui, title: &str, width: f32, content: impl FnOnce(&mut egui::Ui) -> T) -> (T, bool) {
    let room = ui.ctx().content_rect().size() - vec2(64.0, 110.0);
    let modal = egui::Modal::new(egui::Id::unique(title)).frame(egui::Frame::window(ui.style()));
    let shown = modal.backdrop_color(Color32::from_black_alpha(70)).show(ui.ctx(), |ui| {
        ui.set_width(width.min(room.x));
        ui.label(egui::RichText::new(title).heading().strong());
        ui.add_space(8.0);
        egui::ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, content).inner
    });
    let dismissed = shown.should_close();
    (shown.inner, dismissed)
}

/// A row of buttons at the foot of a dialog, from the right.
pub(super) fn answers<T>(ui: &mut egui::Ui, buttons: impl FnOnce(&mut egui::Ui) -> T) -> T {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), buttons).inner).inner
}

/// The button that a dialog expects.
pub(super) fn main_button(ui: &egui::Ui, text: &str) -> egui::Button<'static> {
    let text = egui::RichText::new(text).color(Color32::WHITE);
    egui::Button::new(text).fill(Color32::from_rgb(0x1f, 0x6f, 0xe0)).min_size(vec2(76.0, ui.spacing().interact_size.y))
}
