//! What is drawn over the diagram's edges as vectors: the work of this step, the selection, names and numbers.
//! Each part has a bound, so that its cost does not grow with the graph.

use super::curves::ARROW_RADIUS;
use super::{Network, is_small};
use crate::canvas::{Canvas, Labels, TextStyle, text_color_on};
use crate::graph::{HalfEdge, Vertex};
use crate::runs::model::{Action, Phase};

use egui::{Align2, Color32, Rect, Stroke, Vec2};
use rustc_hash::FxHashSet;

const MOST_RECENT_EDGES: usize = 24;
const LONGEST_PATH: usize = 1500;
/// With no more vertices in view than this, each gets its name and its edges their details.
const FEW_VERTICES: usize = 120;
const MOST_DETAILED_EDGES: usize = 300;
const MOST_WEIGHTS: usize = 110;
/// A vertex of this radius has room for a short name inside, and for numbers around it.
const LABELLED_RADIUS: f32 = 7.5;

impl Network<'_> {
    pub(super) fn draw_overlay(&self, canvas: &mut Canvas) {
        let view = self.plot.expand(self.radius);
        let in_view = |&vertex: &Vertex| self.run.graph.has(vertex) && view.contains(self.at(vertex));
        let visible: Vec<_> = self.diagram.by_degree.iter().copied().filter(in_view).take(super::SMALL).collect();
        let detailed = self.detailed_edges(&visible);
        if !is_small(self.run) {
            self.draw_directions(canvas, &detailed);
        }
        self.draw_selected_edges(canvas);
        self.draw_recent_edges(canvas);

        let roles = [self.state.current, self.run.source, self.run.target].into_iter().flatten();
        let mut seen = FxHashSet::default();
        let special: Vec<_> = self.scene.highlighted().chain(roles).filter(|v| in_view(v) && seen.insert(*v)).collect();
        let plain = visible.iter().filter(|vertex| is_small(self.run) && !special.contains(vertex));
        plain.for_each(|&vertex| self.draw_vertex(canvas, vertex, false));
        special.iter().rev().for_each(|&vertex| self.draw_vertex(canvas, vertex, true));
        if !canvas.bare {
            let mut labels = Labels::new(self.plot);
            self.draw_names(canvas, &mut labels, &special, &visible);
            self.draw_weights(canvas, &mut labels, &detailed);
        }
    }

    /// The edges at the visible vertices, if there are few enough to read.
    fn detailed_edges(&self, visible: &[Vertex]) -> Vec<usize> {
        let links = visible.iter().flat_map(|&vertex| self.run.graph.either().of(vertex));
        let mut edges: Vec<_> = links.take(2 * MOST_DETAILED_EDGES).map(|link| link.half_edge.edge()).collect();
        if edges.len() == 2 * MOST_DETAILED_EDGES || visible.len() > FEW_VERTICES || self.radius < ARROW_RADIUS {
            return Vec::new();
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The loops and arrowheads that a splat lacks.
    fn draw_directions(&self, canvas: &mut Canvas, edges: &[usize]) {
        let stroke = Stroke::new(self.thin(), self.scene.palette.edge);
        for &edge in edges {
            match self.run.graph.ends[edge] {
                [from, to] if from == to => self.draw_edge(canvas, HalfEdge::along(edge), stroke),
                _ if self.run.directed => _ = self.draw_arrowhead(canvas, &self.curve(HalfEdge::along(edge)), stroke),
                _ => {}
            }
        }
    }

    fn draw_recent_edges(&self, canvas: &mut Canvas) {
        let steps = &self.run.steps;
        let palette = &self.scene.palette;
        let recent = self.state.recent.clone();
        for step in recent.clone().skip(recent.len().saturating_sub(MOST_RECENT_EDGES)) {
            let is_latest = step + 1 == recent.end;
            let width = if is_latest { self.thick().max(2.0) } else { self.thin() };
            let matters = |&half_edge: &HalfEdge| is_latest || !self.is_settled(self.run.graph.walk(half_edge)[1]);
            if let Some(half_edge) =
                steps.half_edge(step).filter(|_| steps.action(step) != Action::Flow).filter(matters)
            {
                self.draw_edge(canvas, half_edge, Stroke::new(width, palette.considered));
            }
        }
    }

    /// The edge between two selected vertices, or else the path to each highlighted one and to the target.
    fn draw_selected_edges(&self, canvas: &mut Canvas) {
        let stroke = Stroke::new(self.thick().max(1.6), self.scene.palette.selected);
        let between = match self.scene.picks.selected[..] {
            [from, to] => self.run.graph.forward().of(from).iter().filter(|link| link.to == to).take(8).collect(),
            _ => Vec::new(),
        };
        let target = self.run.target.filter(|_| self.run.finds_distances());
        let ends = self.scene.highlighted().filter(|_| between.is_empty()).chain(target);
        let paths = ends.flat_map(|vertex| self.state.path_to(vertex, self.run).take(self.run.vertex_count));
        for half_edge in between.iter().map(|link| link.half_edge).chain(paths).take(LONGEST_PATH) {
            match self.segment(half_edge) {
                [from, to] if self.radius < ARROW_RADIUS && self.plot.contains(from) => canvas.line(from, to, stroke),
                _ => self.draw_edge(canvas, half_edge, stroke),
            }
        }
    }

    fn special_radius(&self) -> f32 {
        self.radius.max(4.5)
    }

    fn draw_vertex(&self, canvas: &mut Canvas, vertex: Vertex, is_special: bool) {
        let palette = &self.scene.palette;
        let at = self.at(vertex);
        let radius = if is_special { self.special_radius() } else { self.radius };
        let square = Rect::from_center_size(at, Vec2::splat(1.9 * radius));
        let rim = Stroke::new(1.0, canvas.colors.background);
        if self.run.source == Some(vertex) {
            let rim = if self.state.current == Some(vertex) { Stroke::new(radius / 4.0, palette.current) } else { rim };
            canvas.rect(square, radius / 6.0, palette.source, rim);
        } else if self.run.target == Some(vertex) {
            canvas.rect(square, radius / 6.0, self.fill(vertex), Stroke::new(radius / 6.0 + 1.0, palette.source));
        } else {
            canvas.circle(at, radius, self.fill(vertex), rim);
        }
        if is_special && self.scene.highlighted().any(|other| other == vertex) {
            canvas.circle(at, radius * 1.15 + 2.5, Color32::TRANSPARENT, Stroke::new(1.8, palette.selected));
        }
    }

    /// All names if there is room, and otherwise those of the hubs.
    fn draw_names(&self, canvas: &mut Canvas, labels: &mut Labels, special: &[Vertex], visible: &[Vertex]) {
        let is_sparse =
            visible.len() <= FEW_VERTICES || (self.radius >= LABELLED_RADIUS && visible.len() < super::SMALL);
        let hub_degree = 6 * self.run.graph.ends.len() / self.run.vertex_count;
        let most_hubs = (self.plot.area() / 12_000.0) as usize;
        let hubs =
            visible.iter().take(most_hubs).take_while(|&&v| self.run.graph.degree(v) > hub_degree.max(6)).count();
        let others =
            |vertices: &[Vertex]| vertices.iter().copied().filter(|vertex| !special.contains(vertex)).collect();
        let (hubs, rest) = visible.split_at(hubs);
        let hubs: Vec<_> = others(hubs);
        let rest: Vec<_> = others(if is_sparse { rest } else { &[] });
        let keep_clear = |labels: &mut Labels, vertices: &[Vertex]| {
            let size = Vec2::splat(1.8 * self.special_radius());
            vertices.iter().for_each(|&vertex| labels.keep_clear(Rect::from_center_size(self.at(vertex), size)));
        };
        keep_clear(labels, special);
        // A hub is hemmed in by its neighbours, so its name may cover them.
        for group in [&[special, &hubs].concat(), &rest] {
            if self.radius >= ARROW_RADIUS {
                keep_clear(labels, group);
            }
            group.iter().for_each(|&vertex| self.draw_name(canvas, labels, vertex, visible.len() <= FEW_VERTICES));
        }
    }

    fn draw_name(&self, canvas: &mut Canvas, labels: &mut Labels, vertex: Vertex, with_value: bool) {
        let name = self.scene.run_set.vertices.label(vertex);
        let vertex_state = self.state.vertices[vertex as usize];
        let fill = if self.run.source == Some(vertex) { self.scene.palette.source } else { self.fill(vertex) };
        let inner = TextStyle::new((self.radius * 0.95).round().clamp(9.0, 14.0), text_color_on(fill));
        let fits = self.radius >= LABELLED_RADIUS && canvas.measure(name, inner).x <= 1.85 * self.radius;
        if fits {
            canvas.text(self.at(vertex), Align2::CENTER_CENTER, name, inner);
        }
        let shows_value = with_value && self.radius >= LABELLED_RADIUS && vertex_state.value.is_finite();
        let is_dull = vertex_state.phase == Phase::Unseen && !self.scene.picks.selected.contains(&vertex);
        let color = if is_dull { canvas.colors.faint } else { canvas.colors.text };
        let style = TextStyle::new(if fits { 13.0 } else { 11.0 }, color);
        let (text, style) = match (fits, shows_value.then(|| self.run.label(vertex_state.value))) {
            (true, value) => (value.unwrap_or_default(), style),
            // The name gives way, since a number that is cut short is another number.
            (false, Some(value)) => (format!("{}: {value}", canvas.shortened(name, style.within(110.0))), style),
            (false, None) => (name.to_owned(), style.within(130.0)),
        };
        labels.above(canvas, self.at(vertex), self.special_radius() + 1.5, &text, style);
    }

    fn draw_weights(&self, canvas: &mut Canvas, labels: &mut Labels, edges: &[usize]) {
        let is_weighted = self.run.weight.is_some() || edges.iter().any(|&edge| self.run.graph.weights[edge] != 1.0);
        if self.radius < LABELLED_RADIUS || edges.len() > MOST_WEIGHTS || !is_weighted {
            return;
        }
        let flows: Vec<_> = self.state.marks.iter().filter(|mark| mark.action == Action::Flow).collect();
        // In a splat, an edge and its opposite lie on one line, so each has its weight nearer its own end.
        let spots = if self.run.directed && !is_small(self.run) { [0.68, 0.8, 0.56] } else { [0.5, 0.35, 0.65] };
        for &edge in edges {
            let weight = self.run.label(self.run.graph.weights[edge]);
            let (text, color) =
                match flows.iter().find(|mark| mark.half_edge.is_some_and(|half_edge| half_edge.edge() == edge)) {
                    Some(flow) => (format!("{}/{weight}", self.run.label(flow.value)), canvas.colors.text),
                    None => (weight, canvas.colors.faint),
                };
            labels.on(canvas, spots.map(|t| self.along(edge, t)), &text, TextStyle::new(11.0, color));
        }
    }
}
