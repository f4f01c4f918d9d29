//! Operations, memory and time, aligned with the overview's steps. All runs share each scale.

use super::Overview;
use crate::canvas::Canvas;
use crate::format;
use crate::runs::model::{Run, SeriesSummary, StepSeries};
use crate::views::dynamics::settings::Measure;
use egui::epaint::BandPoint;
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};

/// Steps are pooled until a pool is this wide, in points.
const NARROWEST_POOL: f64 = 2.5;
/// Wider pools are drawn as the plateaus that they are.
const PLATEAU: f32 = 5.5;
/// A lower chart has no line to spare for its name.
const TALL: f32 = 40.0;

pub(super) fn draw(canvas: &mut Canvas, overview: &Overview, charts: &[(Measure, Rect)]) {
    for &(measure, plot) in charts.iter().filter(|(_, plot)| plot.is_positive()) {
        let in_view = overview.steps.from as usize..overview.steps.to.ceil() as usize;
        let summaries = overview.scene.run_set.runs.iter().map(|run| series(run, measure).over(in_view.clone()));
        let Some(all) = summaries.reduce(|all, next| all.and(&next)) else { continue };
        let pool = ((NARROWEST_POOL / overview.projection.scale.x).ceil() as usize).max(1);
        let pool = pool.next_multiple_of(overview.scene.settings.sampling as usize);
        let chart = Chart { overview, measure, plot, pool, scale: Scale::new(measure, all) };
        canvas.clipped(plot, |canvas| chart.draw_curves(canvas));
        chart.draw_labels(canvas);
    }
}

fn series(run: &Run, measure: Measure) -> &StepSeries {
    match measure {
        Measure::Memory => &run.steps.bytes_held,
        Measure::Time => &run.steps.nanoseconds,
        Measure::Operations | Measure::None => &run.steps.operations,
    }
}

struct Scale {
    bottom: f32,
    top: f32,
    /// If set, the scale is logarithmic above about this value, so that a spike does not flatten the rest.
    knee: Option<f32>,
}

impl Scale {
    /// Memory is mostly tables that never change, so its scale begins at the least that is held.
    fn new(measure: Measure, all: SeriesSummary) -> Self {
        let top = all.peak;
        let mean = all.mean() as f32;
        match measure {
            Measure::Memory => Self { bottom: if all.least < top { all.least } else { 0.0 }, top, knee: None },
            _ => Self { bottom: 0.0, top, knee: (top > 16.0 * mean).then_some(all.least.max(1.0)) },
        }
    }

    fn share(&self, value: f32) -> f32 {
        let warp = |value: f32| self.knee.map_or(value - self.bottom, |knee| (value / knee).ln_1p());
        (warp(value) / warp(self.top).max(1e-9)).clamp(0.0, 1.0)
    }
}

struct Chart<'a> {
    overview: &'a Overview<'a>,
    measure: Measure,
    plot: Rect,
    /// How many steps share a point.
    pool: usize,
    scale: Scale,
}

impl Chart<'_> {
    fn y(&self, value: f32) -> f32 {
        let height = self.plot.height() - if self.plot.height() > TALL { 16.0 } else { 6.0 };
        self.plot.bottom() - height * self.scale.share(value)
    }

    fn draw_curves(&self, canvas: &mut Canvas) {
        let Self { overview, pool, .. } = *self;
        let mut means = Vec::new();
        let mut peaks = Vec::new();
        let length = overview.run.steps.len();
        for start in (overview.in_view.start / pool * pool..overview.in_view.end).step_by(pool) {
            let summary = series(overview.run, self.measure).over(start..start + pool);
            let [left, right] = [start, (start + pool).min(length)].map(|step| overview.x(step as f64));
            let places = if right - left < PLATEAU { &[(left + right) / 2.0][..] } else { &[left, right - 0.01] };
            means.extend(places.iter().map(|&x| pos2(x, self.y(summary.mean() as f32))));
            peaks.extend(places.iter().map(|&x| pos2(x, self.y(summary.peak))));
        }
        let palette = &overview.scene.palette;
        let floor = self.plot.bottom();
        let under = |line: &[Pos2]| line.iter().map(|at| BandPoint { x: at.x, y: (at.y..=floor).into() }).collect();
        canvas.band(under(&peaks), palette.colors.faded(palette.visited, 0.25));
        match self.measure {
            Measure::Memory => canvas.polyline(peaks, Stroke::new(1.2, palette.visited)),
            _ => canvas.band(under(&means), palette.colors.faded(palette.visited, 0.7)),
        }
    }

    fn draw_labels(&self, canvas: &mut Canvas) {
        let Self { plot, scale: Scale { bottom, top, knee }, .. } = *self;
        let (name, spell): (_, fn(f64) -> String) = match self.measure {
            Measure::Memory => ("memory", format::bytes),
            Measure::Time => ("time per step", format::duration),
            Measure::Operations | Measure::None => ("operations per step", format::compact),
        };
        let remarks = [
            (top == 0.0, " · not recorded"),
            (top > 0.0 && plot.height() > TALL && self.pool > 1 && self.measure != Measure::Memory, " · mean and peak"),
            (knee.is_some(), " · log scale"),
        ];
        let title: String = [name].into_iter().chain(remarks.iter().filter(|(holds, _)| *holds).map(|r| r.1)).collect();
        let style = canvas.colors.note();
        let corner = pos2(plot.left(), self.y(top));
        canvas.polyline(vec![corner, plot.left_bottom(), plot.right_bottom()], Stroke::new(1.0, canvas.colors.line));
        let lift = if plot.height() > TALL { 1.0 } else { 8.0 };
        canvas.text(plot.left_top() + vec2(3.0, -lift), Align2::LEFT_TOP, &title, style);
        if top > 0.0 {
            canvas.text(corner + vec2(-7.0, 4.0), Align2::RIGHT_CENTER, &spell(top.into()), style);
        }
        if bottom > 0.0 && plot.bottom() - corner.y > 22.0 {
            canvas.text(plot.left_bottom() - vec2(7.0, 5.0), Align2::RIGHT_CENTER, &spell(bottom.into()), style);
        }
    }
}
