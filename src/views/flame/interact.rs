//! How the flame graph and its table answer the pointer and the keys.

use super::placement::Placement;
use super::rows::Row;
use super::view::FlameView;
use super::{Camera, DEEPEST_ZOOM, Flame};
use crate::format;
use crate::store::Selection;
use crate::trace::analysis::call_tree::{CallNode, NameId};
use crate::views::{Animation, Gesture, PanZoom, keys, plot, widgets};
use egui::{Key, Pos2, Response, Ui};

const GLIDE_SECONDS: f64 = 0.35;
/// A zoom of the rows scrolls them instead, by so many for each doubling.
const ROWS_PER_DOUBLING: f64 = 9.0;
const ROWS_PER_KEY: f64 = 3.0;
/// In points. A narrow node can be pointed at from this far away.
const REACH: f32 = 2.0;

impl FlameView {
    /// Selects `name`, and zooms to the node where it has the most self weight.
    pub(super) fn go_to(&mut self, name: NameId, selection: &mut Selection) {
        let flame = &self.merged.flame;
        selection.select_name(Some(flame.tree.name(name).to_owned()));
        if let Some((row, node)) = flame.largest_node(name) {
            self.animate_to(flame.camera_on(row, node));
        }
    }

    /// Shows the callers and callees of a name, or with None the whole tree again.
    pub(super) fn focus(&mut self, name: Option<String>, selection: &mut Selection) {
        if name.is_some() {
            selection.select_name(name.clone());
        }
        self.settings.focus = name;
        self.settings.look_at(Camera::default());
    }

    /// Moves the camera to `target`, and lets the picture follow smoothly.
    fn animate_to(&mut self, target: Camera) {
        let most_scroll = self.screen.shown.as_ref().map_or(f64::INFINITY, |(_, placement)| placement.scroll_limits[1]);
        self.screen.animation = Some(Animation::new(self.settings.camera(), GLIDE_SECONDS));
        self.settings.look_at(Camera { scroll: target.scroll.min(most_scroll), ..target });
    }

    /// Acts on what was drawn last.
    pub(super) fn follow_pointer(&mut self, ui: &Ui, canvas: &Response, selection: &mut Selection) {
        let Some((flame, placement)) = self.screen.shown.clone() else { return };
        self.steer(ui, canvas, &placement);
        self.screen.hovered = None;
        let pointer = canvas.hover_pos();
        if let Some(at) = pointer.filter(|&at| placement.plot.contains(at) && !canvas.dragged()) {
            let found = node_at(&flame, &placement, at);
            self.screen.hovered = found.map(|(_, node)| node.name);
            if let Some((row, node)) = found {
                widgets::tooltip(canvas, |ui| describe_node(ui, &flame, flame.row(row), node));
            }
            if canvas.clicked() {
                found.inspect(|&(row, node)| self.animate_to(flame.camera_on(row, node)));
                selection.select_name(self.hovered_name(&flame));
            }
        } else if let Some(&name) = pointer.and_then(|at| plot::key_at(ui, &self.screen.table_lines, at)) {
            self.screen.hovered = Some(name);
            if canvas.clicked() {
                self.go_to(name, selection);
            }
        }
        if canvas.secondary_clicked()
            && let Some(name) = self.hovered_name(&flame)
        {
            self.focus(Some(name), selection);
        }
        self.screen.animation.take_if(|animation| animation.advance(ui));
    }

    /// The root has none.
    fn hovered_name(&self, flame: &Flame) -> Option<String> {
        self.screen.hovered.filter(|&name| name != NameId::ALL).map(|name| flame.tree.name(name).to_owned())
    }

    fn steer(&mut self, ui: &Ui, response: &Response, placement: &Placement) {
        let mut rows = 0.0;
        match Gesture::read(ui, response, placement.plot, placement.plot) {
            Some(Gesture::Fit) => self.animate_to(Camera::default()),
            Some(Gesture::Move { x, y }) => {
                self.screen.animation = None;
                self.settings.zoom = self.settings.zoom.after_pan_zoom(x, plot::WHOLE, DEEPEST_ZOOM);
                if y.scale == 1.0 {
                    rows -= y.shift * f64::from(placement.plot.height() / placement.row_height);
                } else if x == PanZoom::NONE {
                    rows += y.scale.log2() * ROWS_PER_DOUBLING;
                }
            }
            None => {}
        }
        for key in keys::plain_presses(ui) {
            rows += ROWS_PER_KEY * (f64::from(key == Key::ArrowDown) - f64::from(key == Key::ArrowUp));
        }
        if rows != 0.0 {
            let [least, most] = placement.scroll_limits;
            self.settings.scroll = (self.settings.scroll.clamp(least, most) + rows).clamp(least, most);
        }
    }

    pub(super) fn follow_keys(&mut self, ui: &Ui, selection: &mut Selection) {
        for key in keys::plain_presses(ui) {
            match key {
                Key::B => {
                    self.settings.bottom_up ^= true;
                    self.focus(None, selection);
                }
                Key::Escape if self.settings.focus.is_some() => self.focus(None, selection),
                Key::Escape => *selection = Selection::default(),
                _ => {}
            }
        }
    }
}

fn node_at<'a>(flame: &'a Flame, placement: &Placement, pointer: Pos2) -> Option<(usize, &'a CallNode)> {
    let row = placement.row_at(pointer.y).filter(|&row| row < flame.row_count())?;
    let nodes = flame.row(row).nodes;
    let weight = placement.weight_at(pointer.x);
    let next = nodes.partition_point(|node| node.start <= weight);
    let distance =
        |node: &CallNode| (placement.x(node.start) - pointer.x).max(pointer.x - placement.x(node.end())).max(0.0);
    let neighbours = nodes[next.saturating_sub(1)..].iter().take(2).map(|node| (node, distance(node)));
    crate::canvas::geometry::nearest(neighbours, REACH).map(|node| (row, node))
}

fn describe_node(ui: &mut Ui, flame: &Flame, row: Row, node: &CallNode) {
    widgets::name(ui, flame.tree.name(node.name));
    let mut lines = vec![("total", flame.describe(&node.total))];
    let meaning = &flame.tree.meaning;
    if row.has_self_weights {
        lines.push(("self", flame.describe(&node.own)));
    }
    let count = if row.has_self_weights { meaning.counted.count(&node.own, &node.total) } else { node.total.count };
    lines.extend((count > 0).then(|| ("count", format::counted(count, meaning.counted.noun()))));
    if let Some(parent) = row.tree.ancestry(node).nth(1) {
        let relation = if row.has_self_weights { "called by" } else { "calls" };
        lines.push((relation, flame.tree.name(parent.name).to_owned()));
    }
    widgets::details(ui, "flame hover", lines);
}
