//! The vertical axis: a table's numbers, addresses with their collapsed gaps, or the names of rows.

use super::{Layout, track_names};
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, TextStyle, axis};
use crate::format;
use crate::trace::model::{Offsets, Stretch, Trace};
use crate::views::axis_range::Projection;
use crate::views::timeline::camera::Camera;
use egui::{Rect, Stroke, pos2};
use std::ops::RangeInclusive;

const TICK_SPACING: f32 = 56.0;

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

pub(super) fn width(canvas: &Canvas, trace: &Trace) -> f32 {
    let (axis, extent, note) = (&trace.info.offsets, trace.extent(), canvas.colors.note());
    let labels = match axis {
        Offsets::Numbers { places } => {
            let widest = |offset: i64| canvas.measure(&number(offset.saturating_abs() | 1, *places), note).x + 8.0;
            widest(extent.low).max(widest(extent.high))
        }
        Offsets::Addresses(stretches) => {
            let highest = stretches.iter().map(|stretch| stretch.address).max().unwrap_or_default();
            canvas.measure(&format!("{highest:#x}"), address_style(canvas)).x
        }
        Offsets::Rows => 0.0,
    };
    labels + 10.0 + track_names::width(canvas, &trace.info)
}

pub(crate) fn draw_offset_axis(canvas: &mut Canvas, layout: &Layout, trace: &Trace, camera: Camera) {
    let (axis, plot) = (&trace.info.offsets, layout.plot);
    let (y, range) = (camera.onto(plot).y, camera.offsets.coordinates(axis.places()));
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
        Offsets::Rows => axis::left(canvas, plot, &[], canvas.colors.note()),
    }
    track_names::draw(canvas, layout, &trace.info, y);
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
    let (colors, mut last) = (canvas.colors, f32::INFINITY);
    for pair in stretches.windows(2) {
        let [top, bottom] = y.stretch(pair[0].high, pair[1].low).map(|place| place as f32);
        if bottom < plot.top() {
            break;
        }
        let middle = (top.max(plot.top()) + bottom.min(plot.bottom())) / 2.0;
        if top < plot.bottom() && last - middle > 10.0 {
            for shift in [-1.5, 1.5] {
                let (from, to) =
                    (pos2(plot.left() - 4.0, middle + shift + 1.5), pos2(plot.left() + 3.0, middle + shift - 1.5));
                canvas.line(from, to, Stroke::new(1.0, colors.faint));
            }
            canvas.dashed(
                vec![pos2(plot.left() + 6.0, middle), pos2(plot.right(), middle)],
                Stroke::new(1.0, colors.line),
                8.0,
                16.0,
            );
            last = middle;
        }
    }
}
