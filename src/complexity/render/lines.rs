//! The measurements as an ordinary or a log-log line chart.

use super::scale::Scale;
use super::{Frame, Pane, Path};
use crate::canvas::ticks::Tick;
use crate::canvas::{Canvas, axis, chart, format};
use crate::complexity::model::Unit;
use crate::complexity::settings::LineChart;
use crate::view::plot::WHOLE;
use egui::{Pos2, Rect, Stroke, pos2};

pub(super) fn draw(frame: &Frame, canvas: &mut Canvas, area: Rect, paths: &mut Vec<Path>) -> Pane {
    let (all, shown, ink) = (&frame.analysis.loaded.series, frame.series(), canvas.ink);
    let is_log = frame.settings.line_chart == LineChart::LogLog;
    // Seconds and bytes can share an axis only as multiples of where each series starts.
    let unit =
        shown.first().map(|&first| all[first].unit).filter(|&unit| shown.iter().all(|&one| all[one].unit == unit));
    let points = |one: usize| {
        let start = if unit.is_some() { 1.0 } else { all[one].values[0] };
        all[one].sizes.iter().zip(&all[one].values).map(move |(&n, value)| (n, (value / start).clamp(1e-290, 1e290)))
    };
    let zoom = frame.settings.zoom_y;
    let sizes = Scale::around(all.iter().flat_map(|one| &one.sizes).copied(), is_log).zoomed(zoom);
    let in_view = |&(n, _): &(f64, f64)| zoom == WHOLE || (0.0..=1.0).contains(&sizes.fraction(n));
    let values =
        Scale::around(shown.iter().flat_map(|&one| points(one)).filter(in_view).map(|(_, value)| value), is_log);

    let size_name = &frame.analysis.loaded.size_name;
    let mut plot = area.with_min_y(area.top() + 6.0);
    plot.max.y -= axis::HEIGHT + chart::foot_height(area, size_name);
    let (title, ticks) = value_axis(values, unit, is_log, (plot.height() / 45.0).max(2.0) as usize);
    plot.min.x += chart::side_title(canvas, plot, title) + axis::left_width(canvas, &ticks, ink.note());
    let plot = canvas.snap(plot);
    if !plot.is_positive() {
        return Pane { data: plot, reach: area };
    }
    let x = |n: f64| plot.left() + plot.width() * sizes.fraction(n) as f32;
    let y = |value: f64| plot.bottom() - plot.height() * values.fraction(value).clamp(-1e4, 1e4) as f32;
    let ticks: Vec<_> = ticks.into_iter().map(|tick| tick.placed(y)).collect();
    for tick in &ticks {
        canvas.line(pos2(plot.left(), tick.value), pos2(plot.right(), tick.value), Stroke::new(1.0, ink.grid));
    }
    axis::left(canvas, plot, &ticks, ink.note());
    let ticks = sizes.ticks(1.0, (plot.width() / 50.0).max(2.0) as usize);
    axis::below(canvas, plot, &ticks.into_iter().map(|tick| tick.placed(x)).collect::<Vec<_>>());
    chart::foot_title(canvas, area, plot, size_name);

    let (width, right) = ((0.7 * frame.line_width()).max(0.8), x(frame.grown_to().min(f64::MAX)).min(plot.right()));
    let has_dots = shown.len() <= 24 && shown.iter().all(|&one| all[one].sizes.len() <= 30);
    canvas.clipped(plot.with_max_x(right), |canvas| {
        for &one in &shown {
            let mut points: Vec<Pos2> = points(one).map(|(n, value)| pos2(x(n), y(value))).collect();
            canvas.polyline(points.clone(), Stroke::new(width, frame.color(one)));
            if has_dots {
                points.iter().for_each(|&point| canvas.circle(point, 1.2 * width, frame.color(one), Stroke::NONE));
            }
            points.retain(|point| point.x <= right);
            paths.push(Path { series: one, curve: None, points });
        }
    });
    Pane { data: plot, reach: area }
}

/// The title and the ticks. Units go up in thousands, in which round numbers stay round.
fn value_axis(values: Scale, unit: Option<Unit>, is_log: bool, most: usize) -> (&'static str, Vec<Tick<f64>>) {
    let (title, steps): (_, &[(f64, &str)]) = match unit {
        Some(Unit::Seconds) => ("time", &[(1e-9, " ns"), (1e-6, " µs"), (1e-3, " ms"), (1.0, " s")]),
        Some(Unit::Bytes) => ("memory", &[(1.0, " B"), (1e3, " kB"), (1e6, " MB"), (1e9, " GB")]),
        Some(Unit::Joules) => ("energy", &[(1e-6, " µJ"), (1e-3, " mJ"), (1.0, " J"), (1e3, " kJ")]),
        Some(Unit::Unknown) => return ("value", values.ticks(1.0, most)),
        None => ("multiple of the first value", &[(1.0, "×")]),
    };
    let step_for = |value: f64| *steps.iter().rfind(|(step, _)| value >= 0.999 * step).unwrap_or(&steps[0]);
    let (step, suffix) = step_for(values.at(1.0));
    let label = |tick: Tick<f64>| match step_for(tick.value) {
        (own, suffix) if is_log && values.at(1.0) >= 10.0 * values.at(0.0) => {
            Tick { label: format::compact(tick.value / own) + suffix, ..tick }
        }
        _ => Tick { label: tick.label + suffix, ..tick },
    };
    (title, values.ticks(step, most).into_iter().map(label).collect())
}
