//! The shape of one edge: straight, bowed out beside its parallels, or a loop, with an arrowhead if it has a direction.

use super::Network;
use crate::canvas::Canvas;
use crate::canvas::geometry::clip;
use crate::graph::{Graph, HalfEdge};
use crate::runs::layout::GraphLayout;
use egui::{Pos2, Stroke, Vec2};
use rustc_hash::FxHashMap;
use std::f32::consts::TAU;

const PIECES: usize = 16;
/// Beside smaller vertices, arrowheads would be specks.
pub(super) const ARROW_RADIUS: f32 = 4.5;

impl Network<'_> {
    /// For the edges that would hide each other or a vertex if they were straight: how many gaps each bows to its left.
    /// Loops count outward.
    pub(super) fn bends(graph: &Graph, layout: &GraphLayout) -> FxHashMap<usize, f32> {
        let mut parallels = FxHashMap::<_, Vec<usize>>::default();
        for (edge, &[from, to]) in graph.ends.iter().enumerate() {
            parallels.entry([from.min(to), from.max(to)]).or_default().push(edge);
        }
        let mut bends = FxHashMap::default();
        for (ends, edges) in parallels {
            let [a, b] = ends.map(|end| layout.positions[end as usize]);
            let middle = match edges.len() {
                _ if ends[0] == ends[1] => 0.0,
                // A straight edge within a layer would hide behind the vertices between its ends.
                _ if layout.stretches && a.y == b.y && a.x < b.x => 1.2 + (edges.len() - 1) as f32,
                _ if layout.stretches && a.y == b.y => -1.2,
                1 => continue,
                count => (count - 1) as f32 / 2.0,
            };
            let side = |edge: usize| if graph.ends[edge] == ends { 1.0 } else { -1.0 };
            bends.extend(edges.iter().enumerate().map(|(index, &edge)| (edge, side(edge) * (index as f32 - middle))));
        }
        bends
    }

    /// The point at `t` of the way along an edge, from the rim of its start to the rim of its end.
    pub(super) fn along(&self, edge: usize, t: f32) -> Pos2 {
        let [from, to] = self.segment(HalfEdge::along(edge));
        let bend = self.bends.get(&edge).copied().unwrap_or(0.0);
        if self.is_loop(edge) {
            let outward = Vec2::angled(TAU / 8.0);
            let radius = self.radius.max(4.0) * (1.0 + 0.35 * bend);
            let centre = from + outward * (self.radius + radius) * 0.82;
            return centre + Vec2::angled(TAU * (5.0 / 8.0 + 0.1 + 0.8 * t)) * radius;
        }
        let bow = (to - from).normalized().rot90() * bend * (from.distance(to) * 0.35).min(48.0);
        let control = from.lerp(to, 0.5) + bow;
        let rim = |end: Pos2| end + (control - end).normalized() * self.radius.min(end.distance(control));
        rim(from).lerp(control, t).lerp(control.lerp(rim(to), t), t)
    }

    fn is_loop(&self, edge: usize) -> bool {
        self.run.graph.ends[edge][0] == self.run.graph.ends[edge][1]
    }

    /// In the edge's own direction.
    pub(super) fn curve(&self, half_edge: HalfEdge) -> Vec<Pos2> {
        let pieces =
            if self.is_loop(half_edge.edge()) || self.bends.contains_key(&half_edge.edge()) { PIECES } else { 1 };
        (0..=pieces).map(|piece| self.along(half_edge.edge(), piece as f32 / pieces as f32)).collect()
    }

    pub(super) fn draw_edge(&self, canvas: &mut Canvas, half_edge: HalfEdge, stroke: Stroke) {
        let mut points = self.curve(half_edge);
        // A flow through an undirected edge still has a direction.
        let flows = stroke.color == self.scene.palette.flow;
        if flows && half_edge.is_reversed() {
            points.reverse();
        }
        if (self.run.directed || flows) && self.radius >= ARROW_RADIUS {
            let base = self.draw_arrowhead(canvas, &points, stroke);
            let tip = points[points.len() - 1];
            let hidden = points[1..].iter().rev().take_while(|at| at.distance(tip) < base.distance(tip)).count();
            points.truncate(points.len() - hidden);
            points.push(base);
        }
        match points[..] {
            [from, to] => {
                clip([from, to], self.plot.expand(8.0)).into_iter().for_each(|[a, b]| canvas.line(a, b, stroke))
            }
            _ => canvas.polyline(points, stroke),
        }
    }

    /// At the end of `points`. Returns where the line should meet it.
    pub(super) fn draw_arrowhead(&self, canvas: &mut Canvas, points: &[Pos2], stroke: Stroke) -> Pos2 {
        let tip = points[points.len() - 1];
        let length = (self.radius * 0.4 + 2.5 + stroke.width * 1.3).min(points[0].distance(tip).max(5.0));
        let back = points.iter().rev().find(|at| at.distance(tip) >= length).unwrap_or(&points[0]);
        let shaft = (*back - tip).normalized() * length;
        let wing = shaft.rot90() * 0.4;
        canvas.convex(vec![tip, tip + shaft - wing, tip + shaft + wing], stroke.color, Stroke::NONE);
        tip + shaft * 0.9
    }
}
