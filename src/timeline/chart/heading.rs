//! The title, and what the colours mean.

use crate::canvas::{Canvas, Colormap, format, legend};
use crate::timeline::coloring::{Coloring, Key};
use crate::timeline::model::Trace;
use egui::{Align2, Rect, vec2};

pub(crate) fn draw_heading(
    canvas: &mut Canvas,
    area: Rect,
    title: &str,
    trace: &Trace,
    coloring: &Coloring,
    clusters: Option<String>,
) {
    let ink = canvas.ink;
    let title = canvas.text(area.left_center(), Align2::LEFT_CENTER, title, ink.title().within(area.width() / 2.0));
    let elements = format::counted(trace.elements().len() as u64, trace.outline.subject.noun());
    let instants =
        if trace.outline.counts.get("instants").is_some_and(|&count| count > 0) { " and instants" } else { "" };
    let mut summary =
        format!("{elements}{instants} over {}", trace.outline.clock.length(trace.extent().duration() as f64));
    if let Some(&peak) = trace.outline.counts.get("peak_bytes") {
        summary += &format!(", peak {}", format::bytes(peak as f64));
    }
    if let Some(matches) = coloring.matches {
        summary += &format!(", {} highlighted", format::count(matches));
    }
    if let Some(clusters) = clusters {
        summary += &format!("; {clusters}");
    }
    let at = title.right_center() + vec2(12.0, 1.5);
    canvas.text(at, Align2::LEFT_CENTER, &summary, ink.note().within(area.right() - at.x));
}

/// Returns where the first categories lie.
pub(crate) fn draw_legend(
    canvas: &mut Canvas,
    area: Rect,
    trace: &Trace,
    coloring: &Coloring,
    colormap: Colormap,
    highlight: &[String],
) -> Vec<Rect> {
    let is_log = matches!(coloring.key, Key::Numbers(key) if key.logarithmic);
    let name = format!("{}{}", coloring.choice.attribute, if is_log { " (log)" } else { "" });
    let name =
        canvas.text(area.left_center(), Align2::LEFT_CENTER, &name, canvas.ink.note().within(area.width() / 4.0));
    let area = area.with_min_x(name.right() + 10.0);
    match &coloring.key {
        Key::Categories { listed, total } => {
            let entries = (0..*total).map(|rank| &listed[rank.min(listed.len() - 1)]).map(|category| legend::Entry {
                name: category.name.lines().next().unwrap_or_default(),
                color: category.color,
                dimmed: !highlight.is_empty() && !highlight.contains(&category.name),
            });
            legend::swatches(canvas, area, entries)
        }
        Key::Numbers(key) => {
            let [low, high] = [key.range.from, key.range.to].map(|end| key.unit.format(end, trace.outline.clock));
            legend::ramp(canvas, area, colormap, &low, &high);
            Vec::new()
        }
    }
}
