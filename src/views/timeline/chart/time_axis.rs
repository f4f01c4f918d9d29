//! Time in the units of the trace's clock, down to its last digit.

use crate::canvas::ticks::{self, Tick};
use crate::canvas::{Canvas, axis};
use crate::format;
use crate::trace::model::{Clock, Trace};
use crate::views::timeline::camera::Camera;
use egui::{Align2, Rect, pos2};

/// Along the bottom of `area`, which is as wide as the plot.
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
        Clock::Dates if range.end() - range.start() < MONTHS => format::date(*range.start()).chars().take(10).collect(),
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
