//! The title, and what the colours mean.

use crate::canvas::legend::{self, LegendEntry, Sign};
use crate::canvas::{CATEGORY_HUES, Canvas, Colormap, category_color, heading};
use crate::format;
use crate::input::unit_text;
use crate::trace::model::{Trace, Unit, Values};
use crate::views::timeline::clusters::{CLUSTER, SPECK_COLOR};
use crate::views::timeline::coloring::{Category, Coloring, Key};
use egui::{Align2, Color32, Rect};

/// More categories than any row has room for.
const MOST_LISTED: usize = 64;

pub(crate) fn draw_heading(canvas: &mut Canvas, area: Rect, title: &str, trace: &Trace, remarks: Vec<String>) {
    let info = &trace.info;
    let elements = format::counted(trace.len() as u64, info.kind.noun());
    let instants = if info.has_instants { " and instants" } else { "" };
    let mut facts = vec![format!("{elements}{instants} over {}", info.clock.length(trace.extent().duration() as f64))];
    facts.extend(info.peak_bytes.map(|peak| format!("peak {}", format::bytes(peak as f64))));
    facts.extend(remarks);
    heading::title(canvas, area, title, &facts);
}

/// `listed` are the first of `total` categories. Returns where those that have room lie.
pub(crate) fn draw_legend(
    canvas: &mut Canvas,
    area: Rect,
    trace: &Trace,
    coloring: &Coloring,
    (listed, total): (&[Category], usize),
    colormap: Colormap,
    highlight: &[String],
) -> Vec<Rect> {
    let is_log = matches!(coloring.key, Key::Numbers(key) if key.logarithmic);
    let name = format!("{}{}", coloring.choice.attribute, if is_log { " (log)" } else { "" });
    let name =
        canvas.text(area.left_center(), Align2::LEFT_CENTER, &name, canvas.colors.note().within(area.width() / 4.0));
    let area = area.with_min_x(name.right() + 10.0);
    match &coloring.key {
        // Clusters have colours, but no names.
        Key::Categories { total: 0, .. } if coloring.choice.attribute == CLUSTER => {
            let hues = Sign::Ramp((0..CATEGORY_HUES).map(category_color).collect());
            let entries = [
                LegendEntry { sign: hues, ..LegendEntry::new("neighbours differ, and colours repeat", Color32::GRAY) },
                LegendEntry::new("specks that joined none", SPECK_COLOR),
            ];
            legend::rows(canvas, area, &entries, entries.len());
            Vec::new()
        }
        Key::Categories { .. } => {
            let entries = listed.iter().take(MOST_LISTED).map(|category| LegendEntry {
                dimmed: !highlight.is_empty() && !highlight.contains(&category.name),
                ..LegendEntry::new(category.name.lines().next().unwrap_or_default(), category.color)
            });
            legend::rows(canvas, area, &entries.collect::<Vec<_>>(), total)
        }
        Key::Numbers(key) => {
            let written_unit = unit_text(&coloring.choice.attribute).filter(|_| key.unit == Unit::Plain);
            let suffix = written_unit.map(|unit| format!(" {unit}")).unwrap_or_default();
            let [low, high] =
                [key.range.from, key.range.to].map(|end| key.unit.format(end, trace.info.clock) + &suffix);
            let all = match trace.attribute(&coloring.choice.attribute).map(|attribute| &attribute.values) {
                Some(Values::Numbers { extremes, .. }) => *extremes,
                _ => None,
            };
            let is_cut_below = all.is_some_and(|all| all.least < key.range.from);
            let is_cut_above = all.is_some_and(|all| all.greatest > key.range.to);
            let low = if is_cut_below { format!("≤ {low}") } else { low };
            let high = if is_cut_above { format!("≥ {high}") } else { high };
            legend::ramp(canvas, area, colormap, &low, &high);
            Vec::new()
        }
    }
}
