//! The pointer over the plot.

use super::render::{CurveId, Path};
use super::{Complexity, render};
use crate::canvas::geometry::{distance_to_segment, nearest};
use crate::format;
use crate::measurements::FEWEST_SIZES;
use crate::views::{plot, widgets};
use egui::{Pos2, Response, Ui};

/// How near a line the pointer must be, in points.
const REACH: f32 = 10.0;

impl Complexity {
    pub(super) fn follow_pointer(&mut self, ui: &Ui, canvas: &Response) {
        self.chosen.clear();
        let Some(layout) = &self.layout else { return };
        let settings = &mut self.settings;
        let pointer = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        let over_lines = layout.lines.filter(|lines| pointer.is_some_and(|at| lines.reach.contains(at)));
        match over_lines {
            // The line chart's sizes are the plot's, and its values follow what is in view.
            Some(lines) => _ = plot::steer(ui, canvas, lines, [&mut settings.zoom_y, &mut plot::WHOLE.clone()]),
            None => {
                let before = self.analysis.shown_classes(settings);
                let mut classes = before;
                if plot::steer(ui, canvas, layout.plot, [&mut classes, &mut settings.zoom_y]) {
                    settings.zoom_x = None;
                } else if classes != before {
                    settings.zoom_x = Some(classes);
                }
            }
        }
        let Some(at) = canvas.hover_pos().filter(|_| !canvas.dragged()) else { return };
        if let Some(series) = plot::key_at(ui, &layout.keys, at) {
            let names = self.analysis.names();
            if canvas.clicked() {
                let chosen: Vec<&str> = series.iter().map(|&one| names[one]).collect();
                plot::toggle(ui, &mut settings.hide, &chosen, names.iter().copied());
            }
            let shown = self.shown();
            self.chosen = series.iter().copied().filter(|&one| shown[one]).collect();
        } else if over_lines.unwrap_or(layout.plot).data.contains(at) {
            let paths = layout.paths.iter().filter(|path| path.curve.is_none() == over_lines.is_some());
            let near = paths
                .flat_map(|path| distances(&path.points, at).map(move |(point, distance)| ((path, point), distance)));
            if let Some((path, point)) = nearest(near, REACH) {
                self.chosen = vec![path.series];
                let above = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Foreground, canvas.id));
                above.circle_stroke(path.points[point], 5.0, (1.5, ui.visuals().strong_text_color()));
                widgets::tooltip(canvas, |ui| self.describe(ui, path, point));
            }
        }
    }

    fn describe(&self, ui: &mut Ui, path: &Path, point: usize) {
        let analysis = &self.analysis;
        let series = &analysis.loaded.series[path.series];
        let finding = &analysis.findings[path.series];
        let measured = if path.curve.is_some() { point + FEWEST_SIZES - 1 } else { point };
        widgets::name(ui, &series.name);
        let mut rows = vec![
            ("size", format::number(series.sizes[measured])),
            ("measured", series.unit.text(series.values[measured])),
        ];
        if let Some(CurveId { window, estimator }) = path.curve {
            let curve = &finding.curves[window][estimator];
            rows.push(("estimate", self.place_in_words(curve.positions[point])));
            rows.push(("uncertainty", format::percent(curve.uncertainties[point])));
            rows.push(("estimator", format!("{}, window {}", widgets::value_name(&curve.estimator), curve.window)));
        }
        rows.push(("verdict", render::typeset(&finding.verdict)));
        widgets::details(ui, "complexity hover", rows);
    }

    fn place_in_words(&self, position: f64) -> String {
        let classes = &self.analysis.classes;
        let name = |position: f64| classes[(position as usize).min(classes.len() - 1)].typeset();
        match position {
            _ if (position - position.round()).abs() < 0.02 => name(position.round()),
            ..0.0 => format!("below {}", name(0.0)),
            _ if position > (classes.len() - 1) as f64 => format!("above {}", name(position)),
            _ => format!("{:.0}% from {} to {}", 100.0 * position.fract(), name(position), name(position + 1.0)),
        }
    }
}

/// For each segment of a line, its end that is nearer to `at`, and how far the segment is from `at`.
fn distances(points: &[Pos2], at: Pos2) -> impl Iterator<Item = (usize, f32)> {
    (0..points.len()).map(move |first| {
        let second = (first + 1).min(points.len() - 1);
        let nearer = if at.distance(points[first]) <= at.distance(points[second]) { first } else { second };
        (nearer, distance_to_segment(at, [points[first], points[second]]))
    })
}
