//! The vertical axis: a table's numbers, addresses with their collapsed gaps, or the names of rows.

use super::track_names;
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, TextStyle, axis};
use crate::format;
use crate::trace::model::{Offsets, Stretch, Trace};
use crate::views::axis_range::Projection;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::tracks::TrackTree;
use egui::{Align2, Rangef, Rect, Stroke, pos2};
use std::ops::RangeInclusive;

const TICK_SPACING: f32 = 56.0;
/// The strip in which regions are named upright.
const REGION_STRIP: f32 = 20.0;

fn address_style(canvas: &Canvas) -> TextStyle {
    TextStyle { monospace: true, size: 10.5, ..canvas.colors.note() }
}

fn number(offset: i64, places: u32) -> String {
    format::with_groups(&format::decimal(offset, places))
}

/// An offset as the user knows it. None for a row without a name.
pub(crate) fn describe_offset(trace: &Trace, offset: i64) -> Option<String> {
    let axis = &trace.info.offsets;
    let tracks = trace.info.tracks.around(offset).into_iter().map(|track| track.name.clone());
    let own = match *axis {
        Offsets::Numbers { places } => Some(number(offset, places)),
        _ => axis.address(offset).map(|address| format!("{address:#x}")),
    };
    let parts: Vec<_> = tracks.chain(own).collect();
    (!parts.is_empty()).then(|| parts.join(" › "))
}

/// It measures names, so keep the answer.
pub(crate) fn offset_axis_width(canvas: &Canvas, trace: &Trace, tree: &TrackTree) -> f32 {
    let extent = trace.extent();
    let note = canvas.colors.note();
    let labels = match &trace.info.offsets {
        Offsets::Numbers { places } => {
            let widest = |offset: i64| canvas.measure(&number(offset.saturating_abs() | 1, *places), note).x + 8.0;
            widest(extent.low).max(widest(extent.high))
        }
        Offsets::Addresses(stretches) => {
            let highest = stretches.iter().map(|stretch| stretch.address).max().unwrap_or_default();
            canvas.measure(&format!("{highest:#x}"), address_style(canvas)).x
        }
        Offsets::Rows => return track_names::width(canvas, tree) + 10.0,
    };
    labels + 10.0 + if trace.info.tracks.is_empty() { 0.0 } else { REGION_STRIP }
}

/// `area` lies left of `plot`. The headers of tracks are drawn apart.
pub(crate) fn draw_offset_axis(canvas: &mut Canvas, area: Rect, plot: Rect, trace: &Trace, camera: Camera) {
    let axis = &trace.info.offsets;
    let y = camera.onto(plot).y;
    let range = camera.offsets.coordinates(axis.places());
    let most = (plot.height() / TICK_SPACING) as usize;
    let placed =
        |ticks: Vec<Tick<i64>>| ticks.into_iter().map(|tick| tick.placed(|at| y.place(at) as f32)).collect::<Vec<_>>();
    match axis {
        Offsets::Numbers { places } => {
            let values = ticks::multiples(&range, ticks::whole_step(&range, most));
            let ticks = values.map(|value| Tick { value, label: number(value, *places) }).collect();
            axis::left(canvas, plot, &placed(ticks), canvas.colors.note());
        }
        Offsets::Addresses(stretches) => {
            let first = stretches.partition_point(|stretch| stretch.high < *range.start());
            let shown = &stretches[first..stretches.partition_point(|stretch| stretch.low <= *range.end()).max(first)];
            axis::left(canvas, plot, &placed(address_ticks(shown, &range, most)), address_style(canvas));
            draw_gaps(canvas, plot, stretches.get(first.saturating_sub(1)..).unwrap_or_default(), y);
        }
        Offsets::Rows => return,
    }
    draw_region_names(canvas, area, trace, y);
}

fn draw_region_names(canvas: &mut Canvas, area: Rect, trace: &Trace, y: Projection) {
    const LOWEST: f32 = 11.0;
    let x = area.left() + REGION_STRIP - 4.0;
    let style = canvas.colors.label();
    let probes = (0..(area.height() / LOWEST) as usize).map(|probe| area.top() + (probe as f32 + 0.5) * LOWEST);
    let mut regions: Vec<_> = probes.filter_map(|probe| trace.info.tracks.at(y.coordinate(probe.into()))).collect();
    regions.dedup();
    for region in regions.into_iter().map(|region| &trace.info.tracks[region.index()]) {
        let [top, bottom] = y.stretch(region.low, region.high);
        let span = Rangef::new(top as f32, bottom as f32).intersection(area.y_range());
        if span.span() < LOWEST {
            continue;
        }
        canvas.line(pos2(x, span.min + 1.0), pos2(x, span.max - 1.0), Stroke::new(1.5, canvas.colors.line));
        let names: Vec<_> = trace.info.tracks.around(region.low).iter().map(|track| track.name.as_str()).collect();
        let name = names[..names.len().min(region.depth as usize + 1)].join(" › ");
        if span.span() > 40.0 || canvas.measure(&name, style).x <= span.span() {
            let style = TextStyle { upright: true, ..style.within(span.span()) };
            canvas.text(pos2(x - 2.0, span.center()), Align2::RIGHT_CENTER, &name, style);
        }
    }
}

fn address_ticks(shown: &[Stretch], range: &RangeInclusive<i64>, most: usize) -> Vec<Tick<i64>> {
    let step = (range.end().abs_diff(*range.start()) / most.max(1) as u64).max(1).next_power_of_two();
    let mut ticks: Vec<Tick<i64>> = Vec::new();
    for stretch in shown {
        let low = stretch.low.max(*range.start());
        let address_at = |offset: i64| stretch.address.wrapping_add(offset.abs_diff(stretch.low));
        let round = (low.saturating_add((address_at(low).wrapping_neg() % step) as i64)
            ..=stretch.high.min(*range.end()))
            .step_by(step as usize);
        // Where the numbering jumps, the stretch's own start says most.
        for offset in (low == stretch.low).then_some(low).into_iter().chain(round) {
            if ticks.last().is_none_or(|last| offset.abs_diff(last.value) > step / 4) {
                ticks.push(Tick { value: offset, label: format!("{:#x}", address_at(offset)) });
            }
        }
    }
    ticks
}

/// The usual sign of a broken axis, and a dashed line across the plot.
fn draw_gaps(canvas: &mut Canvas, plot: Rect, stretches: &[Stretch], y: Projection) {
    let colors = canvas.colors;
    let mut last = f32::INFINITY;
    for pair in stretches.windows(2) {
        let [top, bottom] = y.stretch(pair[0].high, pair[1].low).map(|place| place as f32);
        if bottom < plot.top() {
            break;
        }
        let middle = (top.max(plot.top()) + bottom.min(plot.bottom())) / 2.0;
        if top < plot.bottom() && last - middle > 10.0 {
            for shift in [-1.5, 1.5] {
                let from = pos2(plot.left() - 4.0, middle + shift + 1.5);
                let to = pos2(plot.left() + 3.0, middle + shift - 1.5);
                canvas.line(from, to, Stroke::new(1.0, colors.faint));
            }
            let across = vec![pos2(plot.left() + 6.0, middle), pos2(plot.right(), middle)];
            canvas.dashed(across, Stroke::new(1.0, colors.line), 8.0, 16.0);
            last = middle;
        }
    }
}
