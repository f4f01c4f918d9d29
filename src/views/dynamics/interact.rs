//! The pointer and the keys over the picture.

use super::render::{Network, Overview, Palette, RunRegions, RunScene};
use super::settings::{Place, Point, ZOOMS};
use super::{Drag, Dynamics};
use crate::format;
use crate::graph::Vertex;
use crate::runs::model::{Edit, Phase};
use crate::views::{Direction, Gesture, Interval, PlaybackCommand, keys, widgets};
use egui::{CursorIcon, Key, Modifiers, PointerButton, Pos2, Response, Ui};
use glam::DVec2;

/// The part of the picture under the pointer.
#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Overview,
    /// The charts and the axis under an overview.
    Ruler,
    Network,
}

/// What the pointer is on.
#[derive(Default)]
struct Target {
    /// One vertex, or the two ends of an edge.
    vertices: Vec<Vertex>,
    /// How many steps are done just after the one pointed at.
    step: Option<usize>,
    heading: String,
    details: Vec<(&'static str, String)>,
}

impl Dynamics {
    /// What was last drawn.
    fn scene(&self) -> Option<RunScene<'_>> {
        let Self { settings, run_set, picks, arrangement, .. } = self;
        let palette = Palette::new(self.renderer.colors?, settings.colormap);
        arrangement.is_ready().then_some(RunScene { settings, run_set, picks, arrangement, hovered: None, palette })
    }

    fn zone_at(&self, at: Pos2) -> Option<(usize, RunRegions, Zone)> {
        self.renderer.regions.iter().take(self.run_set.runs.len()).enumerate().find_map(|(run, regions)| {
            let zone = match () {
                _ if regions.network.contains(at) => Zone::Network,
                _ if !regions.reach.contains(at) => return None,
                _ if at.y > regions.overview.bottom() => Zone::Ruler,
                _ => Zone::Overview,
            };
            Some((run, regions.clone(), zone))
        })
    }

    pub(super) fn handle_pointer(&mut self, ui: &Ui, canvas: &Response, selected: &mut Vec<String>) {
        let pressed = ui.input(|input| input.pointer.press_origin()).filter(|_| canvas.dragged());
        let released = self.pointer.origin.filter(|_| canvas.drag_stopped());
        self.pointer.origin = pressed;
        let hovered = self.pointer.hovered.take();
        let under = pressed.or(released).or(canvas.hover_pos()).and_then(|at| Some((at, self.zone_at(at)?)));
        let Some((at, (run, regions, zone))) = under else {
            // The keys that zoom and pan work wherever the pointer is.
            if let Some(regions) = self.renderer.regions.first().cloned() {
                let zone = if regions.overview.is_positive() { Zone::Overview } else { Zone::Network };
                self.navigate(ui, canvas, 0, &regions, zone);
            }
            return;
        };
        if canvas.drag_started_by(PointerButton::Primary) {
            self.pointer.drag = self.begin_drag(at, ui.input(|input| input.modifiers), run, &regions, zone);
        }
        match (self.pointer.drag.take().filter(|_| canvas.dragged()), canvas.interact_pointer_pos()) {
            (Some(drag), Some(now)) => self.drag(drag, now, run, &regions),
            _ => self.navigate(ui, canvas, run, &regions, zone),
        }
        if !canvas.dragged()
            && !canvas.drag_stopped()
            && let Some(target) = self.target(at, run, &regions, zone, canvas.clicked())
        {
            self.point_at(ui, canvas, target, zone, selected);
        }
        if hovered != self.pointer.hovered {
            ui.ctx().request_repaint();
        }
    }

    fn begin_drag(&self, at: Pos2, keys: Modifiers, run: usize, regions: &RunRegions, zone: Zone) -> Option<Drag> {
        let scene = self.scene()?;
        match zone {
            _ if keys.command => None,
            Zone::Network => Network::new(&scene, run, regions.network)?.vertex_at(at).map(Drag::Vertex),
            _ if keys.shift => Some(Drag::Steps(Overview::new(&scene, run, regions.overview).step_at(at.x))),
            Zone::Ruler => Some(Drag::Scrub),
            Zone::Overview => None,
        }
    }

    fn drag(&mut self, drag: Drag, at: Pos2, run: usize, regions: &RunRegions) {
        self.pointer.drag = Some(drag);
        let Some(scene) = self.scene() else { return };
        let step =
            || Overview::new(&scene, run, regions.overview).step_at(at.x).clamp(0.0, scene.run_set.steps() as f64);
        match drag {
            Drag::Scrub => self.seek(step().ceil() as usize),
            Drag::Steps(first) => {
                let (from, to) = (first.min(step()).floor().max(0.0), first.max(step()).ceil());
                self.settings.select_steps = (from < to).then_some(Interval { from, to });
            }
            Drag::Vertex(vertex) => {
                let Some(network) = Network::new(&scene, run, regions.network) else { return };
                let at = (network.projection.unproject(regions.network.clamp(at)) * 1e6).round() / 1e6;
                let place = Place { vertex: self.run_set.vertices.name(vertex).to_owned(), at: Point::bounded(at) };
                self.pointer.hovered = Some(vertex);
                self.change(|settings| {
                    settings.place.retain(|other| other.vertex != place.vertex);
                    settings.place.push(place);
                });
            }
        }
    }

    fn navigate(&mut self, ui: &Ui, canvas: &Response, run: usize, regions: &RunRegions, zone: Zone) {
        let (plot, reach) =
            if zone == Zone::Network { (regions.network, regions.network) } else { (regions.overview, regions.reach) };
        let Some(gesture) = Gesture::read(ui, canvas, plot, reach) else { return };
        let (Gesture::Move { x, y }, Some(scene)) = (gesture, self.scene()) else {
            self.settings.steps = None;
            self.settings.rows = None;
            self.settings.zoom = 1.0;
            self.settings.center = Point(DVec2::ZERO);
            return;
        };
        if zone != Zone::Network {
            (self.settings.steps, self.settings.rows) = Overview::new(&scene, run, plot).after_pan_zoom(x, y.flipped());
        } else if let Some(network) = Network::new(&scene, run, plot) {
            let scale = if x.scale == 1.0 || y.scale == 1.0 { x.scale * y.scale } else { x.scale.max(y.scale) };
            let zoom = (self.settings.zoom / scale).clamp(*ZOOMS.start(), *ZOOMS.end());
            if scale == 1.0 || zoom != self.settings.zoom {
                let [right, up] = [x, y].map(|axis| (axis.shift + axis.scale / 2.0) as f32);
                let middle = plot.lerp_inside([right, 1.0 - up]);
                self.settings.center = Point::bounded(network.projection.unproject(middle));
                self.settings.zoom = zoom;
            }
        }
    }

    /// Looking for an edge in the diagram reads them all, so that is done only for a click.
    fn target(&self, at: Pos2, index: usize, regions: &RunRegions, zone: Zone, clicked: bool) -> Option<Target> {
        let scene = self.scene()?;
        let run = &self.run_set.runs[index];
        if zone == Zone::Network {
            let network = Network::new(&scene, index, regions.network)?;
            let edge = || network.edge_at(at).map(|ends| Target { vertices: ends.to_vec(), ..Default::default() });
            let vertex = network.vertex_at(at).map(|vertex| vertex_target(&scene, index, vertex));
            return vertex.or_else(|| clicked.then(|| edge().unwrap_or_default()));
        }
        let overview = Overview::new(&scene, index, regions.overview);
        let step = match zone {
            Zone::Ruler => Some(overview.step_at(at.x).max(0.0) as usize).filter(|&step| step < run.steps.len()),
            _ => overview.line_at(at),
        };
        let Some(step) = step else {
            let vertex = overview.vertex_at(at.y).filter(|&vertex| zone == Zone::Overview && run.graph.has(vertex));
            return Some(vertex.map(|vertex| vertex_target(&scene, index, vertex)).unwrap_or_default());
        };
        Some(Target {
            vertices: run.steps.half_edge(step).iter().flat_map(|&half_edge| run.graph.walk(half_edge)).collect(),
            step: Some(step + 1),
            heading: run.describe(step, &self.run_set.vertices),
            details: vec![
                ("step", format::count(step as u64 + 1)),
                ("operations", format::number(run.steps.operations.at(step).into())),
                ("memory", format::bytes(run.steps.bytes_held.at(step).into())),
                ("time", format::duration(run.steps.nanoseconds.at(step).into())),
            ],
        })
    }

    fn point_at(&mut self, ui: &Ui, canvas: &Response, target: Target, zone: Zone, selected: &mut Vec<String>) {
        self.pointer.hovered = target.vertices.first().copied();
        if !target.heading.is_empty() {
            let icon = if zone == Zone::Ruler { CursorIcon::ResizeColumn } else { CursorIcon::PointingHand };
            ui.ctx().set_cursor_icon(icon);
            widgets::tooltip(canvas, |ui| {
                widgets::name(ui, &target.heading);
                widgets::details(ui, "dynamics tooltip", target.details);
            });
        }
        if !canvas.clicked() {
            return;
        }
        if let Some(step) = target.step {
            self.seek(step.next_multiple_of(self.settings.sampling as usize));
        }
        let mut names: Vec<_> =
            target.vertices.iter().map(|&vertex| self.run_set.vertices.name(vertex).to_owned()).collect();
        names.dedup();
        let adds = ui.input(|input| input.modifiers.shift);
        self.change(|settings| match &names[..] {
            _ if zone == Zone::Ruler => {}
            [name] if canvas.double_clicked() && zone == Zone::Network => settings.source = Some(name.clone()),
            [name] if adds && selected.contains(name) => selected.retain(|other| other != name),
            _ => {
                selected.retain(|name| adds && !names.contains(name));
                selected.extend(names);
            }
        });
    }

    pub(super) fn handle_keys(&mut self, ui: &Ui, selected: &mut Vec<String>) {
        for (key, Modifiers { command, shift, .. }) in keys::presses(ui) {
            match key {
                Key::Z if command && shift => self.redo(),
                Key::Z if command => self.undo(),
                _ if command => {}
                Key::ArrowLeft if shift => self.skip_to_change(Direction::Back),
                Key::ArrowRight if shift => self.skip_to_change(Direction::Forward),
                Key::M | Key::B => self.mark_step(),
                // The key that a Mac labels "delete" is Backspace.
                Key::Delete | Key::Backspace => match &selected[..] {
                    [name] => self.edit(Edit::RemoveVertex(name.clone())),
                    [from, to] => self.edit(Edit::RemoveEdge { from: from.clone(), to: to.clone() }),
                    _ => {}
                },
                Key::Escape => (*selected, self.settings.select_steps) = (Vec::new(), None),
                _ => PlaybackCommand::of_key(key).into_iter().for_each(|command| self.control_playback(command)),
            }
        }
    }
}

fn vertex_target(scene: &RunScene, index: usize, vertex: Vertex) -> Target {
    let run = &scene.run_set.runs[index];
    let vertices = &scene.run_set.vertices;
    let vertex_state = scene.arrangement.states[index].vertices[vertex as usize];
    let phase = match vertex_state.phase {
        Phase::Unseen => "not reached",
        Phase::Waiting => "waiting",
        Phase::Considered => "considered",
        Phase::Current => "current",
        Phase::Visited => "visited",
    };
    let name = vertices.name(vertex);
    let parent = vertex_state.parent.map(|half_edge| run.graph.walk(half_edge)[0]);
    let rows = [
        (name != vertices.label(vertex)).then(|| ("name", name.into())),
        Some(("state", phase.to_owned())),
        vertex_state.value.is_finite().then(|| (run.value_name(), run.exact(vertex_state.value))),
        parent.map(|parent| ("reached from", vertices.label(parent).to_owned())),
        run.steps_of(vertex).next().map(|step| ("first step", format::count(step as u64 + 1))),
        Some(("edges", format::count(run.graph.degree(vertex) as u64))),
    ];
    let details = rows.into_iter().flatten().collect();
    Target { vertices: vec![vertex], step: None, heading: vertices.label(vertex).to_owned(), details }
}
