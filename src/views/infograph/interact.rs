//! The pointer and the keys over the picture.

use super::Infograph;
use super::settings::{Pan, Projection, Settings, ZOOMS};
use crate::graph::layout::Member;

use crate::store::Selection;
use crate::views::{PlaybackCommand, keys, wheel_doublings, widgets};
use egui::{Key, PointerButton, Pos2, Response, Ui};

const DEGREES_PER_POINT: f64 = 0.35;

impl Infograph {
    pub(super) fn react(&mut self, ui: &Ui, canvas: &Response, selection: &mut Selection) {
        self.keys(ui, selection);
        let (pressed_at, shift) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        if let Some(at) = canvas.interact_pointer_pos()
            && let Some(origin) = pressed_at.or(canvas.clicked().then_some(at))
            && self.display.level_at(origin).is_some()
        {
            // A drag that began in the chart goes on choosing levels, wherever the pointer strays.
            return self.go_to_level(self.display.level_at(egui::pos2(at.x, origin.y)).or(self.settings.level));
        }
        self.controls.hovered_line = None;
        if let Some(at) = canvas.hover_pos().filter(|&at| self.display.is_in_listing(at) && !canvas.dragged()) {
            return self.point_at_listing(ui, canvas, at);
        }
        let drag = canvas.drag_delta();
        if drag != egui::Vec2::ZERO && canvas.dragged_by(PointerButton::Primary) && !shift {
            self.controls.spin = None;
            self.orbit_by(-DEGREES_PER_POINT * f64::from(drag.x), DEGREES_PER_POINT * f64::from(drag.y));
        } else if drag != egui::Vec2::ZERO {
            self.pan_and_zoom(-drag, 1.0);
        }
        let doublings = wheel_doublings(ui);
        let is_moving = self.controls.animation.is_some() || self.controls.spin.is_some();
        let is_still = !canvas.dragged() && !is_moving && doublings == 0.0;
        let Some(at) = canvas.hover_pos() else { return self.probe(None) };
        if doublings != 0.0 {
            self.zoom(doublings, self.display.offset_from_middle(at));
        }
        self.probe(Some(at).filter(|_| is_still));
        self.clicks(canvas, at, selection);
        self.describe(canvas, at);
    }

    fn point_at_listing(&mut self, ui: &Ui, canvas: &Response, at: Pos2) {
        self.probe(None);
        self.display.scroll -= ui.input(|input| input.smooth_scroll_delta().y);
        self.controls.hovered_line = self.display.line_at(&self.model, at);
        if canvas.clicked() {
            self.settings.line = self.controls.hovered_line.filter(|&line| self.settings.line != Some(line));
        }
    }

    fn keys(&mut self, ui: &Ui, selection: &mut Selection) {
        const DEGREES_PER_PRESS: f64 = 6.0;
        for key in keys::plain_presses(ui) {
            match key {
                Key::A => self.orbit_by(-DEGREES_PER_PRESS, 0.0),
                Key::D => self.orbit_by(DEGREES_PER_PRESS, 0.0),
                Key::W => self.orbit_by(0.0, DEGREES_PER_PRESS),
                Key::S => self.orbit_by(0.0, -DEGREES_PER_PRESS),
                Key::Q => self.zoom(-0.25, egui::Vec2::ZERO),
                Key::E => self.zoom(0.25, egui::Vec2::ZERO),
                Key::F => self.fit(),
                Key::H | Key::Home => self.animate(Settings::go_home),
                Key::Num1 => self.project(Projection::Xy),
                Key::Num2 => self.project(Projection::Xz),
                Key::Num3 => self.project(Projection::Yz),
                Key::P => self.toggle_perspective(),
                Key::R => self.toggle_spin(),
                Key::L => self.toggle_by_level(),
                Key::C => self.settings.critical_path ^= true,
                Key::Escape => {
                    selection.select_name(None);
                    self.settings.line = None;
                    self.settings.search = None;
                    self.go_to_level(None);
                }
                _ => PlaybackCommand::of_key(key).into_iter().for_each(|command| self.control_playback(command)),
            }
        }
    }

    /// Keeps what lies `anchor` from the middle where it is.
    fn zoom(&mut self, doublings: f32, anchor: egui::Vec2) {
        let zoom = self.orbit().zoom;
        let factor = (zoom * f64::from(doublings).exp2()).clamp(*ZOOMS.start(), *ZOOMS.end()) / zoom;
        self.pan_and_zoom(anchor * (1.0 - factor.recip()) as f32, factor);
    }

    /// A projection stays one.
    fn pan_and_zoom(&mut self, step: egui::Vec2, factor: f64) {
        let orbit = self.orbit();
        if self.settings.viewpoint.is_some() {
            self.settings.set_orbit(orbit);
        }
        self.settings.pan = Pan(orbit.pan + self.display.world_step(orbit, step).as_dvec3());
        self.settings.zoom = (orbit.zoom * factor).clamp(*ZOOMS.start(), *ZOOMS.end());
    }

    /// Looks for the solid under the pointer, unless that is known.
    fn probe(&mut self, at: Option<Pos2>) {
        if std::mem::replace(&mut self.controls.probed_at, at) != at || self.display.has_just_changed {
            self.controls.hovered = at.and_then(|at| self.display.solid_at(at));
        }
    }

    fn clicks(&mut self, canvas: &Response, at: Pos2, selection: &mut Selection) {
        if !canvas.clicked() && !canvas.secondary_clicked() {
            return;
        }
        let member = self.display.solid_at(at).and_then(|solid| self.display.member(&self.model, solid));
        match member {
            Some(member) if canvas.double_clicked() => self.focus(member, selection),
            None if canvas.double_clicked() => self.fit(),
            _ if canvas.clicked() => selection.select_name(member.map(|member| self.name_of(member))),
            _ => member.and_then(|member| self.macro_at(member)).into_iter().for_each(|group| self.toggle_open(group)),
        }
    }

    /// Flies to a vertex, or opens a macro vertex and flies to that.
    pub(super) fn focus(&mut self, member: Member, selection: &mut Selection) {
        let orbit = self.display.aim_at(&self.model, member, self.orbit());
        if let Member::Group(group) = member
            && !self.is_open(group)
        {
            self.toggle_open(group);
            selection.select_name(None);
            // A layered graph makes room for it, so it will not stay where the camera would fly.
            if self.model.graph.presentation.is_layered {
                return;
            }
        }
        let projection = self.settings.projection;
        self.animate(|settings| {
            settings.set_orbit(orbit);
            settings.projection = projection;
        });
    }

    fn describe(&self, canvas: &Response, at: Pos2) {
        if let Some(level) = self.display.level_at(at).filter(|_| !canvas.dragged()) {
            let width = self.model.graph.summary.width_at(level);
            widgets::tooltip(canvas, |ui| _ = ui.label(super::render::level_text(level, width)));
        } else if let Some(member) = self.controls.hovered.and_then(|solid| self.display.member(&self.model, solid)) {
            widgets::tooltip(canvas, |ui| {
                self.show_member(ui, member, "hovered");
                match member {
                    Member::Group(_) => _ = ui.weak("Double-click or right-click to open it."),
                    _ if self.macro_at(member).is_some() => _ = ui.weak("Right-click to close its macro vertex."),
                    Member::Vertex(_) => {}
                }
            });
        }
    }
}
