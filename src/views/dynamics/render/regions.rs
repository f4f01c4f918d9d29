//! Where things fall on the canvas. A part that is hidden, or has no room, gets a rectangle that is not positive.

use super::RunScene;
use crate::canvas::{Canvas, TextStyle, axis, heading, legend};
use crate::views::dynamics::settings::{Measure, ShownParts};
use egui::{Pos2, Rangef, Rect, pos2};
use glam::{DVec2, dvec2};

/// Of the gutter, what the axis' title and ticks take.
pub(super) const BESIDE_NAMES: f32 = 26.0;
pub(super) const NAME_SIZE: f32 = 11.0;
const GAP: f32 = 8.0;

pub(super) struct Regions {
    pub title: Rect,
    pub runs: Vec<RunRegions>,
    pub legends: Rect,
}

#[derive(Clone)]
pub(in crate::views::dynamics) struct RunRegions {
    pub heading: Rect,
    pub overview: Rect,
    pub charts: Vec<(Measure, Rect)>,
    /// The overview with its names, charts and axis.
    pub reach: Rect,
    pub network: Rect,
}

impl RunRegions {
    /// The overview and its charts, which share the step axis.
    pub fn aligned(&self) -> Rect {
        self.charts.iter().fold(self.overview, |all, &(_, chart)| all.union(chart))
    }
}

impl Regions {
    pub fn new(canvas: &Canvas, scene: &RunScene, legend_rows: u8) -> Self {
        let count = scene.run_set.runs.len();
        let decoration = f32::from(!canvas.bare);
        let area = canvas.area.shrink2(decoration * heading::MARGIN);
        let (left, right) = columns(area, scene.settings.panes, count, decoration);

        let (title, rest) = area.split_top_bottom_at_y(area.top() + decoration * heading::HEIGHT);
        let (body, legends) =
            rest.split_top_bottom_at_y(rest.bottom() - decoration * f32::from(legend_rows) * legend::ROW_HEIGHT);
        let axis_height = if left.span() > 0.0 { decoration * axis::HEIGHT } else { 0.0 };
        let gutter = gutter(canvas, scene, left.span());
        // Stretched runs have different scales, so each needs an axis. Otherwise the last run's serves all.
        let own_axis_height = if scene.settings.stretch { axis_height } else { 0.0 };
        let height = (body.height() - axis_height + own_axis_height) / count as f32;

        let run = |index: usize| {
            let top = body.top() + height * index as f32;
            let inside =
                Rangef::new(top + decoration * heading::HEIGHT, top + height - own_axis_height - decoration * 4.0);
            let below =
                Rangef::new(inside.min, inside.max + if index + 1 == count { axis_height } else { own_axis_height });
            let plots = Rangef::new(left.min + decoration * gutter, left.max);
            let measures: Vec<_> = scene.settings.charts().filter(|_| !canvas.bare && inside.span() > 70.0).collect();
            let share = |charts: usize| inside.span() * 0.5 / charts.max(1) as f32;
            let chart_height = share(measures.len() + 2).clamp(32.0, 84.0).min(share(measures.len()));
            let charts_top = inside.max - chart_height * measures.len() as f32;
            let chart = |(row, measure)| {
                let top = charts_top + chart_height * row as f32;
                (measure, canvas.snap(Rect::from_x_y_ranges(plots, top + GAP..=top + chart_height)))
            };
            RunRegions {
                heading: Rect::from_x_y_ranges(area.x_range(), top..=inside.min),
                overview: canvas.snap(Rect::from_x_y_ranges(plots, inside.min..=charts_top)),
                charts: measures.into_iter().enumerate().map(chart).collect(),
                reach: Rect::from_x_y_ranges(left, below),
                network: canvas.snap(Rect::from_x_y_ranges(right, if count == 1 { below } else { inside })),
            }
        };
        Self { title, runs: (0..count).map(run).collect(), legends }
    }
}

/// The overviews' column and the diagrams'. Lower diagrams need less width.
fn columns(area: Rect, panes: ShownParts, runs: usize, decoration: f32) -> (Rangef, Rangef) {
    let nothing = Rangef::new(area.left(), area.left() - 1.0);
    let split = area.right() - area.width() * (0.5 - 0.06 * runs as f32).max(0.3);
    match panes {
        ShownParts::Both => (Rangef::new(area.left(), split), Rangef::new(split + decoration * 16.0, area.right())),
        ShownParts::Overview => (area.x_range(), nothing),
        ShownParts::Graph => (nothing, area.x_range()),
    }
}

/// The room left of the overviews, for the vertices' names and the charts' scales.
fn gutter(canvas: &Canvas, scene: &RunScene, column: f32) -> f32 {
    const SAMPLE: usize = 16;
    const FOR_SCALES: f32 = 62.0;
    let all = &scene.arrangement.ranking.vertices;
    let style = TextStyle::new(NAME_SIZE, canvas.colors.faint);
    let names = all.iter().step_by(all.len() / SAMPLE + 1).map(|&vertex| scene.run_set.vertices.label(vertex));
    let widest = names.map(|name| canvas.measure(name, style).x).fold(0.0, f32::max);
    (BESIDE_NAMES + widest + 4.0).min(0.2 * column).max(FOR_SCALES).round()
}

/// The camera of the overview and of the diagram.
///
/// It maps data to points on the canvas. It has 64 bits, since a view of a few steps may lie millions of steps in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::views::dynamics) struct Projection {
    pub scale: DVec2,
    offset: DVec2,
}

impl Projection {
    /// The one that puts `data` at `point`.
    pub fn new(data: DVec2, point: Pos2, scale: DVec2) -> Self {
        Self { scale, offset: dvec2(point.x.into(), point.y.into()) - data * scale }
    }

    #[inline]
    pub fn project(&self, data: DVec2) -> Pos2 {
        let point = data * self.scale + self.offset;
        pos2(point.x as f32, point.y as f32)
    }

    pub fn unproject(&self, point: Pos2) -> DVec2 {
        (dvec2(point.x.into(), point.y.into()) - self.offset) / self.scale
    }

    /// Where `rect`, as `earlier` saw it, is now.
    pub fn reproject(&self, rect: Rect, earlier: &Self) -> Rect {
        Rect::from_two_pos(self.project(earlier.unproject(rect.min)), self.project(earlier.unproject(rect.max)))
    }
}
