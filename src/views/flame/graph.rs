//! A flame graph on screen: what it keeps from frame to frame, and how it answers the pointer and the keys.

use super::draw::Drawing;
use super::highlight::{Emphasis, Matches};
use super::placement::Placement;
use super::{Camera, DEEPEST_ZOOM, Flame};
use crate::canvas::Canvas;
use crate::trace::analysis::call_tree::{CallNode, NameId};
use crate::views::{Animation, Gesture, KeyHelp, PanZoom, keys, plot, widgets};
use egui::{Key, Pos2, Rect, Response, Ui};
use std::sync::Arc;

pub(crate) const FLAME_KEYS: &[KeyHelp] = &[
    KeyHelp { keys: "Click", action: "Zoom to a node, and select its name" },
    KeyHelp { keys: "Right click", action: "Show the callers and callees of a name" },
    KeyHelp { keys: "Wheel, W  S", action: "Zoom in and out" },
    KeyHelp { keys: "Drag, A  D", action: "Pan" },
    KeyHelp { keys: "Shift + wheel, Up  Down", action: "Scroll through deep stacks" },
    KeyHelp { keys: "Right drag, Ctrl + drag", action: "Zoom to a range" },
    KeyHelp { keys: "F", action: "Show everything" },
];

const GLIDE_SECONDS: f64 = 0.35;
/// A zoom of the rows scrolls them instead, by so many for each doubling.
const ROWS_PER_DOUBLING: f64 = 9.0;
const ROWS_PER_KEY: f64 = 3.0;
/// In points. A narrow node can be pointed at from this far away.
const REACH: f32 = 2.0;

/// What the user did to a node.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Click {
    /// The graph zooms to it by itself. The root has no name.
    Select(Option<String>),
    /// The user wants the callers and callees of this name.
    Focus(String),
}

#[derive(Default)]
pub(crate) struct FlameGraph {
    /// What was drawn last, and where.
    shown: Option<(Arc<Flame>, Placement)>,
    matches: Option<Matches>,
    /// Its nodes are outlined. `interact` sets it, and a list of names beside the graph may do so after that.
    pub hovered: Option<NameId>,
    animation: Option<Animation<Camera>>,
}

impl FlameGraph {
    /// Forgets the pointer and any move under way, as an export must.
    pub fn rest(&mut self) {
        self.hovered = None;
        self.animation = None;
    }

    /// The share of the whole that lies in or under the names that `search` finds. None without a search.
    pub fn matching_share(&mut self, flame: &Arc<Flame>, search: &str) -> Option<f64> {
        if self.shown.take_if(|(shown, _)| !Arc::ptr_eq(shown, flame)).is_some() {
            *self = Self::default();
        }
        self.matches.take_if(|matches| matches.search != search);
        (!search.is_empty()).then(|| self.matches.get_or_insert_with(|| Matches::new(flame, search)).share)
    }

    /// Whether the last frame's search, if there was one, finds `name`.
    pub fn is_found(&self, name: NameId) -> bool {
        self.matches.as_ref().is_none_or(|matches| matches.holds(name))
    }

    pub fn draw(&mut self, canvas: &mut Canvas, plot: Rect, flame: &Arc<Flame>, camera: Camera, emphasis: Emphasis) {
        self.matching_share(flame, emphasis.search);
        let camera =
            self.animation.as_ref().map_or(camera, |animation| animation.from.toward(camera, animation.progress()));
        let placement = Placement::new(flame, canvas.snap(plot), camera, canvas.bare);
        let selected = emphasis.selected.and_then(|name| flame.tree.find(name));
        if placement.plot.is_positive() {
            Drawing { flame, placement, matches: self.matches.as_ref(), selected, hovered: self.hovered }.draw(canvas);
        }
        self.shown = Some((flame.clone(), placement));
    }

    /// Where the last frame drew the largest node of `name`, also out of sight. This goes over all nodes.
    pub fn place_of(&self, name: &str) -> Option<Rect> {
        let (flame, placement) = self.shown.as_ref()?;
        let (row, node) = flame.largest_node(flame.tree.find(name)?)?;
        Some(Rect::from_x_y_ranges(placement.x(node.start)..=placement.x(node.end()), placement.y_range(row)))
    }

    /// Moves `camera` to `target`, and lets the picture follow smoothly.
    pub fn animate_to(&mut self, camera: &mut Camera, target: Camera) {
        let most_scroll = self.shown.as_ref().map_or(f64::INFINITY, |(_, placement)| placement.scroll_limits[1]);
        let target = Camera { scroll: target.scroll.min(most_scroll), ..target };
        self.animation = Some(Animation::new(std::mem::replace(camera, target), GLIDE_SECONDS));
    }

    /// Acts on the graph that was drawn last, which lies within `response`.
    pub fn interact(&mut self, ui: &Ui, response: &Response, camera: &mut Camera) -> Option<Click> {
        let (flame, placement) = self.shown.clone()?;
        self.steer(ui, response, &placement, camera);
        let click = self.point(response, &flame, &placement, camera);
        self.animation.take_if(|animation| animation.advance(ui));
        click
    }

    fn steer(&mut self, ui: &Ui, response: &Response, placement: &Placement, camera: &mut Camera) {
        let mut rows = 0.0;
        match Gesture::read(ui, response, placement.plot, placement.plot) {
            Some(Gesture::Fit) => self.animate_to(camera, Camera::default()),
            Some(Gesture::Move { x, y }) => {
                self.animation = None;
                camera.zoom = camera.zoom.after_pan_zoom(x, plot::WHOLE, DEEPEST_ZOOM);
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
            camera.scroll = (camera.scroll.clamp(least, most) + rows).clamp(least, most);
        }
    }

    fn point(
        &mut self,
        response: &Response,
        flame: &Flame,
        placement: &Placement,
        camera: &mut Camera,
    ) -> Option<Click> {
        self.hovered = None;
        let pointer = response.hover_pos().filter(|&at| placement.plot.contains(at) && !response.dragged())?;
        let Some((row, node)) = node_at(flame, placement, pointer) else {
            return response.clicked().then_some(Click::Select(None));
        };
        self.hovered = Some(node.name);
        widgets::tooltip(response, |ui| flame.describe_node(ui, flame.row(row), node));
        let name = (node.name != NameId::ALL).then(|| flame.tree.name(node.name).to_owned());
        if response.clicked() {
            self.animate_to(camera, flame.camera_on(row, node));
            return Some(Click::Select(name));
        }
        name.filter(|_| response.secondary_clicked()).map(Click::Focus)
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
