//! Operations, memory and time, aligned with the overview's steps. All runs share each scale.

use super::Overview;
use crate::canvas::{Canvas, format};
use crate::dynamics::model::{Run, Series};
use crate::dynamics::settings::Measure;
use egui::epaint::BandPoint;
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};

/// Steps are pooled until a pool is this wide, in points.
const NARROWEST_POOL: f64 = 2.0;
/// Wider pools are drawn as the plateaus that they are.
const PLATEAU: f32 = 5.0;

pub(super) fn draw(canvas: &mut Canvas, overview: &Overview, charts: &[(Measure, Rect)]) {
    for &(measure, plot) in charts.iter().filter(|(_, plot)| plot.is_positive()) {
        chart(canvas, overview, measure, plot);
    }
}

fn series(run: &Run, measure: Measure) -> &Series {
    match measure {
        Measure::Memory => &run.steps.bytes_held,
        Measure::Time => &run.steps.nanoseconds,
        Measure::Operations | Measure::None => &run.steps.operations,
    }
}

fn chart(canvas: &mut Canvas, overview: &Overview, measure: Measure, plot: Rect) {
    let (scene, ink) = (overview.scene, canvas.ink);
    let (name, spell): (_, fn(f64) -> String) = match measure {
        Measure::Memory => ("Memory", format::bytes),
        Measure::Time => ("Time per step", format::duration),
        Measure::Operations | Measure::None => ("Operations per step", format::compact),
    };
    let in_view = overview.steps.from as usize..overview.steps.to.ceil() as usize;
    let top = scene.study.runs.iter().map(|run| series(run, measure).over(in_view.clone()).peak).fold(0.0, f32::max);
    // The name has a line to itself where there is room.
    let height = plot.height() - if plot.height() > 40.0 { 15.0 } else { 0.0 };
    let y = |value: f32| plot.bottom() - height * (value / top.max(1e-9)).min(1.0);

    let pool = ((NARROWEST_POOL / overview.projection.scale.x).ceil() as usize).max(1);
    let pool = pool.next_multiple_of(scene.settings.sampling as usize);
    let (mut means, mut peaks, length) = (Vec::new(), Vec::new(), overview.run.steps.len());
    for start in (in_view.start / pool * pool..overview.steps_in_view().end).step_by(pool) {
        let summary = series(overview.run, measure).over(start..start + pool);
        let [left, right] = [start, (start + pool).min(length)].map(|step| overview.x(step as f64));
        let places = if right - left < PLATEAU { &[(left + right) / 2.0][..] } else { &[left, right - 0.01] };
        means.extend(places.iter().map(|&x| pos2(x, y(summary.mean() as f32))));
        peaks.extend(places.iter().map(|&x| pos2(x, y(summary.peak))));
    }
    let color = scene.palette.visited;
    canvas.clipped(plot, |canvas| {
        let under =
            |line: &[Pos2]| line.iter().map(|at| BandPoint { x: at.x, y: (at.y..=plot.bottom()).into() }).collect();
        if pool > 1 && measure != Measure::Memory {
            canvas.band(under(&peaks), scene.palette.faded(color, 0.22));
        }
        canvas.band(under(&means), scene.palette.faded(color, 0.7));
    });

    canvas.line(plot.left_bottom(), plot.right_bottom(), Stroke::new(1.0, ink.line));
    canvas.line(pos2(plot.left(), y(top)), plot.left_bottom(), Stroke::new(1.0, ink.line));
    let note = match () {
        _ if top == 0.0 => format!("{name}: not recorded"),
        _ if pool > 1 && measure != Measure::Memory => format!("{name}, mean and peak"),
        _ => name.to_owned(),
    };
    if plot.height() > 40.0 {
        canvas.text(plot.left_top() - vec2(0.0, 2.0), Align2::LEFT_TOP, &note, ink.note());
    } else {
        canvas.text(plot.right_top() - vec2(0.0, 2.0), Align2::RIGHT_TOP, name, ink.note());
    }
    if top > 0.0 {
        canvas.text(pos2(plot.left() - 7.0, y(top) + 3.0), Align2::RIGHT_CENTER, &spell(top.into()), ink.note());
    }
}
