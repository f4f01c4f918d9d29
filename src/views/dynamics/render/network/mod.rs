//! Time to time: the node-link diagram at one step. A small graph is all vectors. A large one is a splat of its
//! edges with its state painted on top, and only what needs reading is drawn over that as vectors.

mod curves;
mod overlay;

use super::RunScene;
use super::glyphs::Glyph;
use super::progressive::{FrameContext, LinesAndGlyphs, ProgressivePicture, Viewport, fingerprint};
use super::regions::Projection;
use super::splat::{Line, ToneMap};
use crate::canvas::Canvas;
use crate::canvas::geometry::{distance_to_segment, nearest};
use crate::error::Result;
use crate::graph::{HalfEdge, Vertex};
use crate::runs::model::{Action, Answer, Change, Phase, Run, State};
use crate::views::dynamics::arrangement::Diagram;
use egui::{Color32, Pos2, Rect, Stroke};
use glam::{DVec2, dvec2};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// The most vertices, and the most edges, of a graph that is drawn as vectors.
const SMALL: usize = 300;
const LARGEST_RADIUS: f32 = 15.0;
/// Smaller dots would only blot out the edges, so then only the vertices at work get one.
const LEAST_RADIUS: f32 = 1.3;
/// How much is left of what lies outside the selected steps.
const DIMMED: f32 = 0.3;

pub(in crate::views::dynamics) struct Network<'a> {
    scene: &'a RunScene<'a>,
    run: &'a Run,
    state: &'a State,
    diagram: &'a Diagram,
    plot: Rect,
    /// From the layout.
    pub projection: Projection,
    radius: f32,
    /// How far each of a small graph's parallel edges bows out.
    bends: FxHashMap<usize, f32>,
    /// Which vertices the selected steps change.
    touched: OnceCell<Option<Vec<bool>>>,
    /// The least and the greatest distance, which the colour map spans.
    distance_range: OnceCell<(f64, f64)>,
}

impl<'a> Network<'a> {
    /// None until the graph is laid out.
    pub fn new(scene: &'a RunScene, index: usize, plot: Rect) -> Option<Self> {
        let diagram = scene.arrangement.diagram.as_ref()?;
        let run = &scene.run_set.runs[index];
        let layout = &diagram.layout;
        let half = dvec2(plot.width().into(), plot.height().into()) / 2.0;
        let scale = |margin: f64| {
            let fitted = (half - margin).max(half / 2.0) / layout.extent.as_dvec2();
            if layout.stretches { fitted } else { DVec2::splat(fitted.min_element()) }
        };
        let radius_share = if is_small(run) { 0.3 } else { 0.24 };
        let radius = |scale: DVec2| (radius_share * layout.spacing * scale.min_element() as f32).min(LARGEST_RADIUS);
        let scale = scale(2.0 * f64::from(radius(scale(0.0))) + 6.0) * scene.settings.zoom;
        // Where a layout crowds some vertices, the rest should still show.
        let least = (0.16 * plot.size().min_elem() / (run.vertex_count as f32).sqrt()).min(2.0);
        Some(Self {
            scene,
            run,
            state: &scene.arrangement.states[index],
            diagram,
            plot,
            projection: Projection::new(scene.settings.center.0, plot.center(), scale * dvec2(1.0, -1.0)),
            radius: radius(scale).max(least),
            bends: if is_small(run) { Self::bends(&run.graph, layout) } else { FxHashMap::default() },
            touched: OnceCell::new(),
            distance_range: OnceCell::new(),
        })
    }

    #[inline]
    fn at(&self, vertex: Vertex) -> Pos2 {
        self.projection.project(self.diagram.layout.positions[vertex as usize].as_dvec2())
    }

    #[inline]
    fn segment(&self, half_edge: HalfEdge) -> [Pos2; 2] {
        self.run.graph.walk(half_edge).map(|end| self.at(end))
    }

    pub fn vertex_at(&self, point: Pos2) -> Option<Vertex> {
        // Among tiny vertices the reach stays short, or there would be no spot left to pan from.
        let reach = self.radius + self.radius.min(3.0);
        nearest(self.run.graph.vertices().map(|vertex| (vertex, self.at(vertex).distance(point))), reach)
    }

    pub fn edge_at(&self, point: Pos2) -> Option<[Vertex; 2]> {
        let to_piece = |piece: [Pos2; 2]| distance_to_segment(point, piece);
        let distance = |half_edge: HalfEdge| match is_small(self.run) {
            true => self.curve(half_edge).array_windows().copied().map(to_piece).fold(f32::MAX, f32::min),
            false => to_piece(self.segment(half_edge)),
        };
        let edges = self.run.graph.ends.iter().enumerate();
        nearest(edges.map(|(edge, &ends)| (ends, distance(HalfEdge::along(edge)))), 5.0)
    }

    pub(in crate::views::dynamics::render) fn draw(
        &self,
        canvas: &mut Canvas,
        picture: &mut ProgressivePicture,
        frame: &mut FrameContext,
    ) -> Result<()> {
        if is_small(self.run) {
            self.draw_edges(canvas);
        } else {
            let RunScene { arrangement, settings, .. } = self.scene;
            let content = fingerprint((arrangement.generation, arrangement.moves, canvas.colors.background));
            let shows_all = settings.zoom == 1.0 && settings.center.0 == DVec2::ZERO;
            let viewport = Viewport { content, plot: self.plot, projection: self.projection, shows_all };
            canvas.clipped(self.bounds(), |canvas| picture.draw(canvas, frame, viewport, self))?;
        }
        self.draw_overlay(canvas);
        Ok(())
    }

    /// Where the graph can be. Placing the empty rest of its picture would only cost time.
    fn bounds(&self) -> Rect {
        let extent = self.diagram.layout.extent;
        let placed = self.scene.picks.placed.iter().map(|&(_, at)| at);
        let corners: Vec<_> =
            placed.chain([extent, -extent]).map(|at| self.projection.project(at.as_dvec2())).collect();
        Rect::from_points(&corners).expand(self.radius + 4.0)
    }

    /// Each edge once, in the last look that applies to it, and the plain ones first.
    fn draw_edges(&self, canvas: &mut Canvas) {
        let parents = self.run.graph.vertices().filter_map(|vertex| self.parent_edge(vertex));
        let marked = self.state.marks.iter().filter_map(|mark| self.marked_edge(mark));
        let styled: Vec<_> = marked.chain(parents).chain(self.selected_edges()).collect();
        let plain = Stroke::new(self.thin(), self.scene.palette.colors.faded(self.scene.palette.edge, 0.6));
        let is_plain = |&edge: &usize| styled.iter().all(|(half_edge, _)| half_edge.edge() != edge);
        for edge in (0..self.run.graph.ends.len()).filter(is_plain) {
            self.draw_edge(canvas, HalfEdge::along(edge), plain);
        }
        styled.into_iter().for_each(|(half_edge, stroke)| self.draw_edge(canvas, half_edge, stroke));
    }

    fn thin(&self) -> f32 {
        (self.radius * 0.13).clamp(0.8, 1.4)
    }

    fn thick(&self) -> f32 {
        (self.radius * 0.3 + 0.5).clamp(0.9, 3.6)
    }

    fn selected_changes(&self) -> Option<&'a [Change]> {
        Some(self.run.steps.changes_in(self.scene.selected_steps()?))
    }

    /// `color`, dimmed if steps are selected and none of them changes `vertex`.
    #[inline]
    fn shade(&self, color: Color32, vertex: Vertex) -> Color32 {
        let touched = self.touched.get_or_init(|| {
            let mut touched = vec![false; self.run.graph.slots()];
            for change in self.selected_changes()?.iter().filter(|change| change.action != Action::Restart) {
                touched[change.vertex as usize] = true;
                if let Some(half_edge) = change.half_edge {
                    touched[self.run.graph.walk(half_edge)[0] as usize] |= change.action != Action::Visit;
                }
            }
            Some(touched)
        });
        match touched {
            Some(touched) if !touched[vertex as usize] => self.scene.palette.colors.faded(color, DIMMED),
            _ => color,
        }
    }

    #[inline]
    fn fill(&self, vertex: Vertex) -> Color32 {
        let palette = &self.scene.palette;
        let color = match self.state.vertices[vertex as usize].phase {
            Phase::Unseen => palette.unseen,
            Phase::Waiting => palette.waiting,
            Phase::Considered => palette.considered,
            Phase::Current => palette.current,
            Phase::Visited => self.visited_color(vertex),
        };
        self.shade(color, vertex)
    }

    /// The scale is that of the finished run where that is known, so that a vertex keeps its colour while the run plays.
    #[inline]
    fn visited_color(&self, vertex: Vertex) -> Color32 {
        let distance = self.state.vertices[vertex as usize].value;
        if !self.scene.settings.color_by_distance || !distance.is_finite() {
            return self.scene.palette.visited;
        }
        let &(least, greatest) = self.distance_range.get_or_init(|| {
            let widen = |(least, greatest): (f64, f64), value: f64| {
                if value.is_finite() { (least.min(value), greatest.max(value)) } else { (least, greatest) }
            };
            match &self.run.answer {
                Answer::Distances(distances) => distances.iter().copied().fold((0.0, 0.0), widen),
                _ => self.state.vertices.iter().map(|state| state.value).fold((0.0, 0.0), widen),
            }
        });
        self.scene.palette.ramp(((distance - least) / (greatest - least).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0) as f32)
    }

    #[inline]
    fn is_settled(&self, vertex: Vertex) -> bool {
        matches!(self.state.vertices[vertex as usize].phase, Phase::Visited | Phase::Current)
    }

    /// The best way to a vertex so far: thick and blue once the vertex is visited.
    #[inline]
    fn parent_edge(&self, vertex: Vertex) -> Option<(HalfEdge, Stroke)> {
        let vertex_state = &self.state.vertices[vertex as usize];
        let palette = &self.scene.palette;
        let (width, color) = match vertex_state.phase {
            // A search for more flow runs over the flow so far, which must still show.
            Phase::Visited | Phase::Current if self.run.is_flow() => (self.thin() * 1.2, palette.visited),
            Phase::Visited | Phase::Current => (self.thick(), self.visited_color(vertex)),
            _ => (self.thin(), palette.colors.faded(palette.waiting, if is_small(self.run) { 1.0 } else { 0.62 })),
        };
        Some((vertex_state.parent?, Stroke::new(width, self.shade(color, vertex))))
    }

    fn marked_edge(&self, mark: &Change) -> Option<(HalfEdge, Stroke)> {
        let half_edge = mark.half_edge?;
        let palette = &self.scene.palette;
        let fullness = (mark.value / self.run.graph.weights[half_edge.edge()]).abs().min(1.0) as f32;
        let (width, color) = match mark.action {
            Action::Flow => (self.thick() * (0.9 + 0.5 * fullness) + 0.8, palette.flow),
            _ => (self.thick(), palette.visited),
        };
        Some((half_edge, Stroke::new(width, self.shade(color, mark.vertex))))
    }

    /// The edges that the selected steps change, thinned out evenly if they outnumber the graph's.
    fn selected_edges(&self) -> impl Iterator<Item = (HalfEdge, Stroke)> {
        let changes = self.selected_changes().unwrap_or_default();
        let graph = &self.run.graph;
        let stride = changes.len() / (2 * (graph.ends.len() + graph.slots())) + 1;
        let half_edges =
            changes.iter().filter(|change| change.action.walks_an_edge()).step_by(stride).filter_map(|c| c.half_edge);
        half_edges.map(|half_edge| (half_edge, Stroke::new(self.thin() * 1.2, self.scene.palette.selected)))
    }

    #[inline]
    fn dot(&self, vertex: Vertex) -> Glyph {
        let radius = match self.state.vertices[vertex as usize].phase {
            _ if !self.run.graph.has(vertex) => return Glyph::NONE,
            Phase::Unseen | Phase::Visited if self.radius >= LEAST_RADIUS => self.radius,
            Phase::Unseen | Phase::Visited if self.run.graph.degree(vertex) > 0 => return Glyph::NONE,
            Phase::Unseen | Phase::Visited => self.radius.max(0.6),
            Phase::Waiting => self.radius.max(LEAST_RADIUS),
            Phase::Considered | Phase::Current => self.radius.max(2.2),
        };
        Glyph::dot(self.at(vertex), radius, self.fill(vertex), self.plot)
    }
}

fn is_small(run: &Run) -> bool {
    run.vertex_count.max(run.graph.ends.len()) <= SMALL
}

impl LinesAndGlyphs for Network<'_> {
    fn line_count(&self) -> usize {
        self.run.graph.ends.len()
    }

    #[inline]
    fn line(&self, index: usize) -> Option<Line> {
        Some(Line { ends: self.segment(HalfEdge::along(index)), width: 0.8, hue: 0.0 })
    }

    fn tone_map(&self, usual_density: f32) -> ToneMap {
        ToneMap {
            ramp: [self.scene.palette.edge; ToneMap::HUES],
            background: self.scene.palette.colors.background,
            by_density: false,
            lone: (0.6 / (1.0 + 2.0 * usual_density)).max(0.1),
            densest: 0.6 - 0.2 * (usual_density / 4.0).min(1.0),
            full_density: 4.0 + 12.0 * usual_density,
        }
    }

    fn glyph_key(&self) -> u64 {
        let colormap = self.scene.settings.color_by_distance.then_some(self.scene.settings.colormap as u8);
        fingerprint((self.state.step, self.scene.selected_steps(), colormap))
    }

    /// Each vertex keeps its place in the lists, so that two steps can be compared.
    fn glyphs(&self) -> Vec<Vec<Glyph>> {
        let line = |(half_edge, stroke): (HalfEdge, Stroke)| {
            Glyph::line(self.segment(half_edge), stroke.width, stroke.color, self.plot)
        };
        let vertices = 0..self.run.graph.slots() as Vertex;
        let parents = |settled: bool| {
            let applies = |&vertex: &Vertex| self.is_settled(vertex) == settled;
            let edge = |vertex| Some(vertex).filter(applies).and_then(|vertex| self.parent_edge(vertex));
            vertices.clone().map(|vertex| edge(vertex).map_or(Glyph::NONE, line)).collect()
        };
        vec![
            self.state.marks.iter().filter_map(|mark| self.marked_edge(mark)).map(line).collect(),
            parents(false),
            parents(true),
            self.selected_edges().map(line).collect(),
            vertices.map(|vertex| self.dot(vertex)).collect(),
        ]
    }
}
