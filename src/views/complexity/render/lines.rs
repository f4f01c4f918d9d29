//! The measurements as an ordinary or a log-log line chart.

use super::scale::Scale;
use super::{ComplexityPlot, Path};
use crate::canvas::Canvas;
use crate::canvas::axis::{self, Axis};
use crate::canvas::ticks::Tick;
use crate::format;
use crate::measurements::Unit;
use crate::views::complexity::settings::LineChart;
use crate::views::plot::{PlotArea, WHOLE};
use egui::{Pos2, Rect, Stroke, pos2};

pub(super) fn draw(
    content: &ComplexityPlot,
    canvas: &mut Canvas,
    area: Rect,
    paths: &mut Vec<Path>,
) -> Option<PlotArea> {
    let all = &content.analysis.loaded.series;
    let shown = content.series();
    let is_log = content.settings.line_chart == LineChart::LogLog;
    // Seconds and bytes can share an axis only as multiples of where each series starts.
    let unit =
        shown.first().map(|&first| all[first].unit).filter(|&unit| shown.iter().all(|&one| all[one].unit == unit));
    let points = |one: usize| {
        let start = if unit.is_some() { 1.0 } else { all[one].values[0] };
        all[one].sizes.iter().zip(&all[one].values).map(move |(&n, value)| (n, (value / start).clamp(1e-290, 1e290)))
    };
    let zoom = content.settings.zoom_y;
    let sizes = Scale::around(all.iter().flat_map(|one| &one.sizes).copied(), is_log).zoomed(zoom);
    let in_view = |&(n, _): &(f64, f64)| zoom == WHOLE || (0.0..=1.0).contains(&sizes.fraction(n));
    let values =
        Scale::around(shown.iter().flat_map(|&one| points(one)).filter(in_view).map(|(_, value)| value), is_log);

    let (title, steps) = units(unit);
    let size_ticks = |most| sizes.shares(sizes.ticks(1.0, most));
    let value_ticks = |most| values.shares(value_ticks(values, steps, is_log, most));
    let across = Axis { title: &content.analysis.loaded.size_name, spacing: 50.0, ticks: &size_ticks };
    let plot = axis::both(canvas, area, across, Axis { title, spacing: 45.0, ticks: &value_ticks })?;

    let x = |n: f64| plot.left() + plot.width() * sizes.fraction(n) as f32;
    let y = |value: f64| plot.bottom() - plot.height() * values.fraction(value).clamp(-1e4, 1e4) as f32;
    let width = (0.7 * content.line_width()).max(0.8);
    let right = x(content.grown_to().min(f64::MAX)).min(plot.right());
    let has_dots = shown.len() <= 24 && shown.iter().all(|&one| all[one].sizes.len() <= 30);
    canvas.clipped(plot.with_max_x(right), |canvas| {
        for &one in &shown {
            let mut points: Vec<Pos2> = points(one).map(|(n, value)| pos2(x(n), y(value))).collect();
            canvas.polyline(points.clone(), Stroke::new(width, content.color(one)));
            if has_dots {
                points.iter().for_each(|&point| canvas.circle(point, 1.2 * width, content.color(one), Stroke::NONE));
            }
            points.retain(|point| point.x <= right);
            paths.push(Path { series: one, curve: None, points });
        }
    });
    Some(PlotArea { data: plot, reach: area })
}

/// Multiples of a unit, each with its suffix. They go up in thousands, in which round numbers stay round.
type Steps = &'static [(f64, &'static str)];

/// The title of the axis of values, and its steps.
fn units(unit: Option<Unit>) -> (&'static str, Steps) {
    match unit {
        Some(Unit::Seconds) => ("time", &[(1e-9, " ns"), (1e-6, " µs"), (1e-3, " ms"), (1.0, " s")]),
        Some(Unit::Bytes) => ("memory", &[(1.0, " B"), (1e3, " kB"), (1e6, " MB"), (1e9, " GB")]),
        Some(Unit::Joules) => ("energy", &[(1e-6, " µJ"), (1e-3, " mJ"), (1.0, " J"), (1e3, " kJ")]),
        Some(Unit::Unknown) => ("value", &[(1.0, "")]),
        None => ("multiple of the first value", &[(1.0, "×")]),
    }
}

fn value_ticks(values: Scale, steps: Steps, is_log: bool, most: usize) -> Vec<Tick<f64>> {
    let step_for = |value: f64| *steps.iter().rfind(|(step, _)| value >= 0.999 * step).unwrap_or(&steps[0]);
    let (step, suffix) = step_for(values.at(1.0));
    let label = |tick: Tick<f64>| match step_for(tick.value) {
        (own, suffix) if is_log && values.at(1.0) >= 10.0 * values.at(0.0) => {
            Tick { label: format::compact(tick.value / own) + suffix, ..tick }
        }
        _ => Tick { label: tick.label + suffix, ..tick },
    };
    values.ticks(step, most).into_iter().map(label).collect()
}
