//! What places the picture in time: the axis, the marks above the plot, and the overview.

use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, Labels, Picture, TextStyle, axis};
use crate::format;
use crate::gpu::Texture;
use crate::trace::model::{Clock, MarkKind, Trace};
use crate::views::timeline::camera::Camera;
use egui::{Align2, Rect, Stroke, Vec2, pos2};

/// Marks nearer to each other than this, in points, share one line.
const NEAREST: f32 = 4.0;

/// In the units of the trace's clock, down to its last digit. It runs along the bottom of `area`, as wide as the plot.
pub(crate) fn draw_time_axis(canvas: &mut Canvas, area: Rect, trace: &Trace, camera: Camera) {
    let clock = trace.info.clock;
    let first = trace.extent().start;
    let range = camera.time.coordinates(clock.places());
    let ticks_for = |most: f32| match clock {
        Clock::Dates => ticks::dates(range.clone(), most as usize),
        _ => {
            let origin = if clock == Clock::Nanoseconds { first } else { 0 };
            let from_origin = range.start() - origin..=range.end() - origin;
            let values = ticks::multiples(&from_origin, ticks::whole_step(&from_origin, most as usize));
            values.map(|value| Tick { value: value + origin, label: clock.moment(value + origin, first) }).collect()
        }
    };
    let mut ticks = ticks_for(area.width() / 80.0);
    let widest = axis::left_width(canvas, &ticks, canvas.colors.note());
    if widest > 70.0 {
        ticks = ticks_for(area.width() / (widest + 12.0));
    }
    let x = camera.onto(area).x;
    let placed: Vec<_> = ticks.into_iter().map(|tick| tick.placed(|time| x.place(time) as f32)).collect();
    axis::below(canvas, area, &placed);

    // Ticks within a few months do not say which year or day they are in.
    const MONTHS: i64 = 200 * 86_400_000_000_000;
    let context = match clock {
        Clock::Dates if range.end() - range.start() < MONTHS => format::day(*range.start()),
        Clock::Events => "event".to_owned(),
        _ => return,
    };
    let style = canvas.colors.note();
    let clearance = widest / 2.0 + 4.0;
    let right = placed.first().map_or(area.left(), |tick| area.left().min(tick.value - clearance)) - 4.0;
    if right - canvas.measure(&context, style).x > canvas.area.left() {
        canvas.text(pos2(right, area.bottom() + 5.0), Align2::RIGHT_TOP, &context, style);
    }
}

/// Moments that stand out: releases and failed allocations.
/// Their names go into `strip`, above the plot, where they cover no row. Only a failure has a line across the plot.
pub(crate) fn draw_marks(canvas: &mut Canvas, plot: Rect, strip: Rect, trace: &Trace, camera: Camera) {
    let colors = canvas.colors;
    let x = camera.onto(plot).x;
    let placed = trace.info.marks.iter().map(|mark| (x.place(mark.time) as f32, mark));
    let mut shown: Vec<_> = placed.filter(|&(x, _)| plot.x_range().expand(0.5).contains(x)).collect();
    crate::sort::by_float(&mut shown, |&(x, _)| x.into());
    shown.dedup_by(|later, earlier| later.0 - earlier.0 < NEAREST);

    for &(x, mark) in &shown {
        let (stroke, length) = match mark.kind {
            MarkKind::Tag => (Stroke::new(1.5, colors.text), 0.0),
            MarkKind::OutOfMemory => (Stroke::new(2.0, colors.alarm), plot.height()),
        };
        let x = x.clamp(plot.left() + 1.0, plot.right() - 1.0);
        canvas.line(pos2(x, plot.top() - 4.0), pos2(x, plot.top() + length), stroke);
    }
    let mut labels = Labels::new(strip.expand(3.0));
    for (x, mark) in shown {
        let color = if mark.kind == MarkKind::Tag { colors.text } else { colors.alarm };
        let sides = [Align2::CENTER_BOTTOM, Align2::LEFT_BOTTOM, Align2::RIGHT_BOTTOM]
            .map(|align| (align, pos2(x, plot.top() - 3.0)));
        labels.place(canvas, sides, &mark.label, TextStyle::new(11.0, color).within(plot.width() / 3.0));
    }
}

/// A bar with the whole trace, and a frame around the part that is shown.
pub(crate) fn draw_overview(canvas: &mut Canvas, bar: Rect, picture: Option<&Texture>, whole: Camera, camera: Camera) {
    if let Some(texture) = picture {
        canvas.picture(Picture { texture: texture.clone(), rect: bar, opaque: true });
    }
    let colors = canvas.colors;
    canvas.outline(bar, Stroke::new(1.0, colors.line));
    if camera != whole {
        let shown = whole.place_of(camera, bar).intersect(bar);
        let shown = Rect::from_center_size(bar.clamp(shown.center()), shown.size().max(Vec2::splat(4.0)));
        let veil = colors.background.gamma_multiply(0.55);
        canvas.fill(bar.with_max_x(shown.left().max(bar.left())), veil);
        canvas.fill(bar.with_min_x(shown.right().min(bar.right())), veil);
        canvas.outline(Rect::from_x_y_ranges(shown.x_range(), bar.y_range()), Stroke::new(1.0, colors.faint));
        canvas.outline(shown, Stroke::new(2.0, colors.accent));
    }
}
