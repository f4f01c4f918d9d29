//! Time to space. Each sample of steps is a bipartite graph, whose edges run from left to right between the rows
//! of their ends. Where samples are too narrow for that, they keep a least width and overlap: they are interleaved.

use super::glyphs::Glyph;
use super::progressive::{FrameContext, LinesAndGlyphs, ProgressivePicture, Viewport, fingerprint};
use super::regions::Projection;
use super::splat::{Line, ToneMap};
use super::{RunScene, whole_steps};
use crate::canvas::Canvas;
use crate::canvas::geometry::{distance_to_segment, nearest};
use crate::error::Result;
use crate::graph::{HalfEdge, Vertex};
use crate::runs::model::{Action, Change, Run};
use crate::views::dynamics::settings::{Coloring, Edges, window};
use crate::views::{Interval, PanZoom};
use egui::{Color32, Pos2, Rect, Stroke, pos2};
use glam::dvec2;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Bipartite graphs are interleaved once they are narrower than this, in points.
const LEAST_WIDTH: f32 = 8.0;
/// They then widen, up to this, so that the slopes of their edges can still be told apart.
const INTERLEAVED_WIDTH: f32 = 20.0;
/// Up to this many edges are drawn one by one, as vectors.
const FEW_LINES: usize = 600;
/// More of a selection's edges than this are thinned out evenly.
const MOST_HIGHLIGHTS: usize = 4000;

pub(in crate::views::dynamics) struct Overview<'a> {
    pub scene: &'a RunScene<'a>,
    pub run: &'a Run,
    pub plot: Rect,
    pub steps: Interval,
    pub rows: Interval,
    /// From steps and rows.
    pub projection: Projection,
    /// The width of one bipartite graph.
    stripe: f32,
    /// The run's length as a share of the longest run's, if it is stretched to the same width. Otherwise 1.
    share: f64,
    pub in_view: Range<usize>,
    changes: &'a [Change],
}

impl<'a> Overview<'a> {
    pub fn new(scene: &'a RunScene, index: usize, plot: Rect) -> Self {
        let settings = scene.settings;
        let run = &scene.run_set.runs[index];
        let (all_steps, all_rows) = Self::extents(scene);
        let share = if settings.stretch { settings.all_steps(run.steps.len()).to / all_steps.to } else { 1.0 };
        let steps = scaled(window(settings.steps, all_steps), share);
        let rows = window(settings.rows, all_rows);
        // The last steps' edges reach beyond the end of the axis, and the outer rows' markers beyond the rows.
        let overhang = INTERLEAVED_WIDTH.min(plot.width() * 0.05);
        let margin = 3f32.min(plot.height() / 4.0);
        let size = dvec2((plot.width() - overhang - margin).into(), (plot.height() - 2.0 * margin).into());
        let scale = size / dvec2(steps.length(), rows.length());
        let projection = Projection::new(dvec2(steps.from, rows.from), plot.min + egui::Vec2::splat(margin), scale);
        let sampling = settings.sampling as usize;
        let length = run.steps.len();
        let own = (sampling as f64 * scale.x) as f32;
        let stripe = if own >= LEAST_WIDTH { own } else { egui::lerp(overhang..=LEAST_WIDTH, own / LEAST_WIDTH) };
        let [from, to] = [plot.left() - stripe, plot.right()].map(|x| projection.unproject(pos2(x, 0.0)).x);
        let touched = whole_steps(Interval { from, to }, length);
        let in_view = touched.start..touched.end.next_multiple_of(sampling).min(length);
        let changes = run.steps.changes_in(in_view.clone());
        Self { scene, run, plot, steps, rows, projection, stripe, share, changes, in_view }
    }

    fn extents(scene: &RunScene) -> (Interval, Interval) {
        let rows = Interval { from: 0.0, to: scene.arrangement.ranking.vertices.len() as f64 };
        (scene.settings.all_steps(scene.run_set.steps()), rows)
    }

    /// The steps and rows in view after a gesture; `None` for all of them.
    pub fn after_pan_zoom(&self, x: PanZoom, y: PanZoom) -> (Option<Interval>, Option<Interval>) {
        let (all_steps, all_rows) = Self::extents(self.scene);
        // A gesture is measured against the whole plot, of which the steps leave the overhang free.
        let stretch = f64::from(self.plot.width()) / (self.steps.length() * self.projection.scale.x);
        let x = PanZoom { shift: x.shift * stretch, ..x };
        let steps = scaled(self.steps, self.share.recip()).after_pan_zoom(x, all_steps, 4.0);
        let rows = self.rows.after_pan_zoom(y, all_rows, 4.0);
        (Some(steps).filter(|&steps| steps != all_steps), Some(rows).filter(|&rows| rows != all_rows))
    }

    pub fn x(&self, step: f64) -> f32 {
        self.projection.project(dvec2(step, 0.0)).x
    }

    /// Where the playhead stands: in the middle of the sample that was done last, or at the start or the end.
    pub fn playhead_x(&self) -> f32 {
        let step = self.scene.step();
        let is_under_way = (1..self.scene.run_set.steps()).contains(&step);
        self.x(step as f64 - if is_under_way { f64::from(self.scene.settings.sampling) / 2.0 } else { 0.0 })
    }

    pub fn step_at(&self, x: f32) -> f64 {
        self.projection.unproject(pos2(x, 0.0)).x
    }

    pub fn vertex_at(&self, y: f32) -> Option<Vertex> {
        self.scene.arrangement.ranking.vertices.get(self.projection.unproject(pos2(0.0, y)).y as usize).copied()
    }

    /// Where a vertex stands on the left side of a step's bipartite graph.
    #[inline]
    pub fn at(&self, step: usize, vertex: Vertex) -> Pos2 {
        let sampling = self.scene.settings.sampling;
        let row = self.scene.arrangement.ranking.rows[vertex as usize];
        self.projection.project(dvec2((step as u32 / sampling * sampling).into(), f64::from(row) + 0.5))
    }

    #[inline]
    fn segment(&self, step: usize, half_edge: HalfEdge) -> [Pos2; 2] {
        let [from, to] = self.run.graph.walk(half_edge).map(|end| self.at(step, end));
        [from, pos2(to.x + self.stripe, to.y)]
    }

    /// The step and the half-edge of the overview's `index`th edge, unless that step walks none.
    #[inline]
    fn edge(&self, index: usize) -> Option<(usize, HalfEdge)> {
        let step = match self.scene.settings.edges {
            Edges::Changes => self.changes[index].step as usize,
            Edges::All => self.in_view.start + index,
        };
        Some((step, self.run.steps.half_edge(step)?))
    }

    /// The step whose edge passes under `point`. In a dense splat there is no telling.
    pub fn line_at(&self, point: Pos2) -> Option<usize> {
        const MOST_CANDIDATES: usize = 30_000;
        let [from, to] = [point.x - self.stripe - 4.0, point.x + 4.0].map(|x| self.step_at(x));
        let near = whole_steps(Interval { from, to: to + f64::from(self.scene.settings.sampling) }, self.in_view.end);
        let index = |step: usize| match self.scene.settings.edges {
            Edges::Changes => self.changes.partition_point(|change| (change.step as usize) < step),
            Edges::All => step.saturating_sub(self.in_view.start),
        };
        let candidates = Some(index(near.start)..index(near.end)).filter(|range| range.len() <= MOST_CANDIDATES)?;
        let edges = candidates.filter_map(|index| self.edge(index));
        nearest(edges.map(|(step, half_edge)| (step, distance_to_segment(point, self.segment(step, half_edge)))), 4.0)
    }

    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        picture: &mut ProgressivePicture,
        frame: &mut FrameContext,
    ) -> Result<()> {
        let settings = self.scene.settings;
        let steps_fit = self.projection.scale.x * f64::from(canvas.pixels_per_point()) >= 1.0;
        if steps_fit && self.line_count() <= FEW_LINES && settings.color == Coloring::Vertex {
            self.draw_vectors(canvas);
            return Ok(());
        }
        let style =
            (self.scene.arrangement.order, settings.edges, settings.sampling, settings.color, settings.colormap as u8);
        let viewport = Viewport {
            content: fingerprint((self.scene.arrangement.generation, style, canvas.colors.background)),
            plot: self.plot,
            projection: self.projection,
            shows_all: settings.steps.is_none() && settings.rows.is_none(),
        };
        picture.draw(canvas, frame, viewport, self)
    }

    fn draw_vectors(&self, canvas: &mut Canvas) {
        let palette = &self.scene.palette;
        let grid = Stroke::new(1.0, canvas.colors.grid);
        let sampling = self.scene.settings.sampling as usize;
        if self.projection.scale.y >= 12.0 {
            for row in whole_steps(self.rows, usize::MAX) {
                let y = self.projection.project(dvec2(0.0, row as f64 + 0.5)).y;
                canvas.line(pos2(self.plot.left(), y), pos2(self.plot.right(), y), grid);
            }
        }
        if self.projection.scale.x * sampling as f64 >= 8.0 {
            for sample in self.in_view.start / sampling..=self.in_view.end / sampling {
                let x = self.x((sample * sampling) as f64);
                canvas.line(pos2(x, self.plot.top()), pos2(x, self.plot.bottom()), grid);
            }
        }
        for line in (0..self.line_count()).filter_map(|index| self.line(index)) {
            let color = palette.ramp(line.hue).gamma_multiply(line.width);
            Glyph::line(line.ends, 1.5 * line.width, color, self.plot).draw(canvas);
        }
        self.glyphs().iter().flatten().for_each(|glyph| glyph.draw(canvas));
    }

    /// Where there are more markers than room, each spot keeps the first of each colour.
    fn markers(&self) -> Vec<Glyph> {
        let palette = &self.scene.palette;
        let room = (self.plot.area() / self.line_count().clamp(1, 4 * self.changes.len() + 1) as f32).sqrt();
        let radius = (room * 0.085).clamp(0.55, 3.2);
        let mut markers = Vec::new();
        let mut taken = FxHashSet::default();
        let mut mark = |step: u32, vertex: Vertex, color: Color32| {
            let at = self.at(step as usize, vertex);
            if self.plot.expand(radius).contains(at)
                && taken.insert(((at.x / radius) as i32, (at.y / radius) as i32, color))
            {
                markers.push(Glyph::dot(at, radius, color, self.plot));
            }
        };
        for change in self.changes {
            let color = match change.action {
                Action::Discover => palette.discovered,
                Action::Replace => palette.replacing,
                Action::Keep => palette.selected,
                Action::Drop => palette.replaced,
                Action::Flow => palette.flow,
                Action::Visit | Action::Examine | Action::Restart => continue,
            };
            change.half_edge.inspect(|&half_edge| mark(change.step, self.run.graph.walk(half_edge)[0], color));
            change.replaced.inspect(|&old| mark(change.step, old, palette.replaced));
        }
        markers
    }

    /// The edge between two selected vertices if there is one, or else the edges that touch a selected vertex.
    fn highlights(&self) -> Vec<Glyph> {
        let mut selected = vec![false; self.run.graph.slots()];
        self.scene.picks.selected.iter().for_each(|&vertex| selected[vertex as usize] = true);
        let edges =
            (0..if self.scene.picks.selected.is_empty() { 0 } else { self.line_count() }).filter_map(|i| self.edge(i));
        let selected_edge = match self.scene.picks.selected[..] {
            [from, to] if self.run.graph.either().of(from).iter().any(|link| link.to == to) => Some([from, to]),
            _ => None,
        };
        let is_lit = |ends: [Vertex; 2]| match selected_edge {
            Some([from, to]) => ends == [from, to] || ends == [to, from],
            None => ends.iter().any(|&end| selected[end as usize]),
        };
        let touching = edges.filter(|&(_, half_edge)| is_lit(self.run.graph.walk(half_edge)));
        let count = touching.clone().count();
        let color = self.scene.palette.selected.gamma_multiply((8.0 / count as f32).sqrt().clamp(0.35, 1.0));
        let glyph = |(step, half_edge)| {
            Glyph::line(self.segment(step, half_edge), if count < 30 { 1.8 } else { 1.0 }, color, self.plot)
        };
        touching.step_by(count / MOST_HIGHLIGHTS + 1).map(glyph).collect()
    }
}

fn scaled(steps: Interval, factor: f64) -> Interval {
    Interval { from: steps.from * factor, to: steps.to * factor }
}

impl LinesAndGlyphs for Overview<'_> {
    fn line_count(&self) -> usize {
        match self.scene.settings.edges {
            Edges::Changes => self.changes.len(),
            Edges::All => self.in_view.len(),
        }
    }

    #[inline]
    fn line(&self, index: usize) -> Option<Line> {
        let (step, half_edge) = self.edge(index)?;
        let ranking = &self.scene.arrangement.ranking;
        let row = ranking.rows[self.run.graph.walk(half_edge)[0] as usize];
        let width = if self.run.steps.action(step) == Action::Examine { 0.5 } else { 1.0 };
        let hue = (row as f32 + 0.5) / ranking.vertices.len() as f32;
        Some(Line { ends: self.segment(step, half_edge), width, hue })
    }

    fn tone_map(&self, usual_density: f32) -> ToneMap {
        let by_density = self.scene.settings.color == Coloring::Density;
        ToneMap {
            ramp: std::array::from_fn(|index| self.scene.palette.ramp(index as f32 / (ToneMap::HUES - 1) as f32)),
            background: self.scene.palette.colors.background,
            by_density,
            lone: (0.75 / (1.0 + 3.0 * usual_density).sqrt()).max(if by_density { 0.5 } else { 0.15 }),
            densest: 1.0,
            full_density: 5.0 + 6.0 * usual_density,
        }
    }

    fn glyph_key(&self) -> u64 {
        fingerprint((self.scene.settings.markers, &self.scene.picks.selected))
    }

    fn glyphs(&self) -> Vec<Vec<Glyph>> {
        vec![self.highlights(), if self.scene.settings.markers { self.markers() } else { Vec::new() }]
    }
}
