//! The vertical axis: a table's numbers, addresses with their collapsed gaps, or the names of rows.

use super::Layout;
use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, TextStyle, axis, format};
use crate::timeline::camera::Camera;
use crate::timeline::model::{Group, Offsets, Stretch, Trace};
use crate::timeline::window::Projection;
use egui::{Align2, Rangef, Rect, Stroke, pos2};
use std::ops::RangeInclusive;

const TICK_SPACING: f32 = 56.0;
const LINE_HEIGHT: f32 = 13.0;
/// The strip in which outermost groups are named upright.
const STRIP: f32 = 20.0;
const LONGEST_NAME: f32 = 150.0;

fn address_style(canvas: &Canvas) -> TextStyle {
    TextStyle { monospace: true, size: 10.5, ..canvas.ink.note() }
}

fn number(offset: i64, places: u32) -> String {
    format::with_groups(&format::decimal(offset, places))
}

/// An offset as the user knows it. None for a row without a name.
pub(crate) fn describe_offset(trace: &Trace, offset: i64) -> Option<String> {
    let axis = &trace.outline.offsets;
    let groups = axis.groups_at(offset).into_iter().map(|group| group.name.clone());
    let own = match axis.offsets {
        Offsets::Numbers { places } => Some(number(offset, places)),
        _ => axis.address(offset).map(|address| format!("{address:#x}")),
    };
    let parts: Vec<_> = groups.chain(own).collect();
    (!parts.is_empty()).then(|| parts.join(" › "))
}

fn has_strip(trace: &Trace) -> bool {
    let axis = &trace.outline.offsets;
    axis.groups.iter().any(|group| group.depth > 0 || axis.offsets != Offsets::Rows)
}

pub(super) fn width(canvas: &Canvas, trace: &Trace) -> f32 {
    let (axis, extent, note) = (&trace.outline.offsets, trace.extent(), canvas.ink.note());
    let labels = match &axis.offsets {
        Offsets::Numbers { places } => {
            let widest = |offset: i64| canvas.measure(&number(offset.saturating_abs() | 1, *places), note).x + 8.0;
            widest(extent.low).max(widest(extent.high))
        }
        Offsets::Addresses(stretches) => {
            let highest = stretches.iter().map(|stretch| stretch.address).max().unwrap_or_default();
            canvas.measure(&format!("{highest:#x}"), address_style(canvas)).x
        }
        Offsets::Rows => {
            let sample = axis.groups.iter().step_by(axis.groups.len().div_ceil(200).max(1));
            let inner = sample.filter(|group| group.depth > 0 || group.high - group.low == 1 || !has_strip(trace));
            inner.map(|group| canvas.measure(&group.name, note).x).fold(0.0, f32::max).min(LONGEST_NAME)
        }
    };
    labels + 10.0 + if has_strip(trace) { STRIP } else { 0.0 }
}

pub(crate) fn draw_offset_axis(canvas: &mut Canvas, layout: &Layout, trace: &Trace, camera: Camera) {
    let (axis, plot) = (&trace.outline.offsets, layout.plot);
    let (y, range) = (camera.onto(plot).y, camera.offsets.coordinates(axis.places()));
    let most = (plot.height() / TICK_SPACING) as usize;
    let placed =
        |ticks: Vec<Tick<i64>>| ticks.into_iter().map(|tick| tick.placed(|at| y.place(at) as f32)).collect::<Vec<_>>();
    match &axis.offsets {
        Offsets::Numbers { places } => {
            let values = ticks::multiples(&range, ticks::whole_step(&range, most));
            let ticks = values.map(|value| Tick { value, label: number(value, *places) }).collect();
            axis::left(canvas, plot, &placed(ticks), canvas.ink.note());
        }
        Offsets::Addresses(stretches) => {
            let first = stretches.partition_point(|stretch| stretch.high < *range.start());
            let shown = &stretches[first..stretches.partition_point(|stretch| stretch.low <= *range.end()).max(first)];
            axis::left(canvas, plot, &placed(address_ticks(shown, &range, most)), address_style(canvas));
            draw_gaps(canvas, plot, stretches.get(first.saturating_sub(1)..).unwrap_or_default(), y);
        }
        Offsets::Rows => axis::left(canvas, plot, &[], canvas.ink.note()),
    }
    draw_groups(canvas, layout, trace, y);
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
    let (ink, mut last) = (canvas.ink, f32::INFINITY);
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
                canvas.line(from, to, Stroke::new(1.0, ink.faint));
            }
            canvas.dashed(
                vec![pos2(plot.left() + 6.0, middle), pos2(plot.right(), middle)],
                Stroke::new(1.0, ink.line),
                8.0,
                16.0,
            );
            last = middle;
        }
    }
}

/// Names the innermost groups that are tall enough, and their parents in the room left between them.
fn draw_groups(canvas: &mut Canvas, layout: &Layout, trace: &Trace, y: Projection) {
    let (ink, plot, groups) = (canvas.ink, layout.plot, &trace.outline.offsets.groups);
    let on_screen = |group: &Group| {
        let [top, bottom] = y.stretch(group.low, group.high);
        Rangef::new(top as f32, bottom as f32).intersection(plot.y_range())
    };
    let strip = if has_strip(trace) { STRIP } else { 0.0 };
    let is_parent = |at: usize| groups.get(at + 1).is_some_and(|next| next.depth > groups[at].depth);
    let mut tall: Vec<usize> =
        (0..groups.len()).filter(|&at| on_screen(&groups[at]).span() >= LINE_HEIGHT - 2.0).collect();
    tall.sort_by_key(|&at| std::cmp::Reverse(groups[at].depth));
    let mut named: Vec<Rangef> = Vec::new();
    for at in tall {
        let (group, span) = (&groups[at], on_screen(&groups[at]));
        let in_strip = group.depth == 0 && (is_parent(at) || !trace.outline.offsets.runs_downward());
        if in_strip {
            let x = layout.offset_axis.left() + STRIP - 4.0;
            canvas.line(pos2(x, span.min + 1.0), pos2(x, span.max - 1.0), Stroke::new(1.5, ink.line));
            let style = TextStyle { upright: true, ..ink.label().within(span.span()) };
            if span.span() > 40.0 || canvas.measure(&group.name, ink.label()).x <= span.span() {
                canvas.text(pos2(x - 2.0, span.center()), Align2::RIGHT_CENTER, &group.name, style);
                continue;
            }
        }
        let room = widest_gap(span, &named);
        if room.span() >= LINE_HEIGHT - 2.0 && trace.outline.offsets.runs_downward() {
            let style = if is_parent(at) { ink.label() } else { ink.note() };
            let style = TextStyle {
                size: style.size.min(room.span() - 1.0),
                ..style.within(layout.offset_axis.width() - strip - 8.0)
            };
            canvas.text(pos2(plot.left() - 7.0, room.center()), Align2::RIGHT_CENTER, &group.name, style);
            canvas.line(
                pos2(plot.left() - 3.0, span.min + 1.0),
                pos2(plot.left() - 3.0, span.max - 1.0),
                Stroke::new(1.0, ink.line),
            );
            named.insert(named.partition_point(|taken| taken.min < room.min), room);
        }
    }
}

/// The longest part of `span` that none of `taken`, which are in order, covers.
fn widest_gap(span: Rangef, taken: &[Rangef]) -> Rangef {
    let (mut widest, mut from) = (Rangef::point(span.min), span.min);
    for next in taken.iter().filter(|taken| taken.max > span.min).chain([&Rangef::point(span.max)]) {
        let gap = Rangef::new(from, next.min.min(span.max));
        if gap.span() > widest.span() {
            widest = gap;
        }
        from = from.max(next.max);
    }
    widest
}
