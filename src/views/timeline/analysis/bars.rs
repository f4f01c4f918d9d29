//! The bars under and beside the picture: which there are, their captions, and their values on hover.

use super::bar::Bar;
use crate::canvas::{Canvas, TextStyle};
use crate::error::{Error, Result, quoted, suggest};
use crate::gpu::Gpu;
use crate::input::header_key;
use crate::jobs::Effort;
use crate::jobs::Progress;
use crate::trace::analysis::metrics::Quantity;
use crate::trace::model::{Bounds, MarkKind, Trace, Unit};
use crate::views::timeline::camera::Camera;
use crate::views::timeline::chart::{Layout, describe_offset};
use crate::views::timeline::render::Scene;
use crate::views::timeline::settings::Settings;
use crate::views::{Drawn, Interval, Pace};
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};

/// What `--bars` takes for no bar at all.
pub(super) const NONE: &str = "none";

#[derive(Default)]
pub(crate) struct Bars {
    under: Vec<Bar>,
    beside: Option<Bar>,
    last_camera: Option<Camera>,
}

/// What the bars are drawn for.
pub(crate) struct Sight<'a> {
    pub scene: &'a Scene,
    pub layout: &'a Layout,
    pub camera: Camera,
    /// The elements that the bars under the picture sum up, and those that the bar beside it does.
    pub scopes: [Bounds; 2],
}

pub(crate) fn chosen_bars(trace: &Trace, settings: &Settings) -> Result<Vec<Quantity>> {
    if settings.bars.is_empty() {
        return Ok(Quantity::usual(trace));
    }
    let offered = || Quantity::offered(trace).map(|quantity| (quantity.name(trace), quantity));
    let find = |name: &String| {
        let alike = || offered().find(|(known, _)| header_key(known) == header_key(name));
        offered().find(|(known, _)| known == name).or_else(alike).map(|(_, quantity)| quantity).ok_or_else(|| {
            let known = offered().map(|(known, _)| known).chain([NONE]);
            Error::new(format!("there is no bar {}", quoted(name))).remedy(suggest(name, known))
        })
    };
    settings.bars.iter().filter(|name| *name != NONE).map(find).collect()
}

impl Bars {
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        gpu: &Gpu,
        chosen: &[Quantity],
        sight: &Sight,
        pace: Pace,
    ) -> Result<Drawn> {
        let Sight { scene: Scene { trace, style, .. }, layout, camera, scopes } = *sight;
        let mut earlier = std::mem::take(&mut self.under);
        for (&quantity, _) in chosen.iter().zip(layout.bars()) {
            let kept = earlier.iter().position(|bar| bar.quantity == quantity).map(|at| earlier.swap_remove(at));
            self.under.push(kept.unwrap_or_else(|| Bar::new(quantity)));
        }
        let beside = self.beside.take().unwrap_or_else(|| Bar::new(Quantity::of_rows(trace)));
        self.beside = layout.row_bar.is_positive().then_some(beside);

        let is_resting = self.last_camera.replace(camera).is_none_or(|last| last == camera) || pace == Pace::Exact;
        let (waiting, mut drawn) = (Progress::default(), Drawn::Exact);
        let effort = if pace == Pace::Exact { Effort::Now(&waiting) } else { Effort::Background };
        let under = self.under.iter_mut().zip(layout.bars()).map(|(bar, area)| (bar, area, scopes[0], area.width()));
        let beside = self.beside.iter_mut().map(|bar| (bar, layout.row_bar, scopes[1], layout.row_bar.height()));
        for (bar, area, scope, points) in under.chain(beside) {
            if !bar.measure(trace, scope, camera, points * canvas.pixels_per_point(), is_resting, effort)? {
                drawn = Drawn::Refining;
            }
            bar.draw(canvas, gpu, area, camera, style);
            draw_caption(canvas, area, bar, trace);
        }
        if let Some(first) = layout.bars().next() {
            draw_marks(canvas, first, trace, camera);
        }
        Ok(drawn)
    }

    /// Names and values at `pointer`, if it is on a bar.
    pub fn readings(&self, trace: &Trace, layout: &Layout, camera: Camera, pointer: Pos2) -> Vec<(String, String)> {
        let (viewport, clock) = (camera.onto(layout.plot), trace.info.clock);
        let (place, bars, coordinate) = if layout.under.contains(pointer) {
            let time = viewport.x.coordinate(pointer.x.into());
            (Some(clock.moment(time, trace.extent().start)), &self.under[..], time)
        } else if layout.row_bar.contains(pointer) {
            let offset = viewport.y.coordinate(pointer.y.into());
            (describe_offset(trace, offset), self.beside.as_slice(), offset)
        } else {
            return Vec::new();
        };
        let reading = |bar: &Bar| {
            let value = bar.shown.as_ref()?.step_at(coordinate).map_or(0.0, |step| step.value);
            Some((title(bar, trace), bar.quantity.unit(trace).format(value, clock)))
        };
        place.map(|place| ("at".to_owned(), place)).into_iter().chain(bars.iter().filter_map(reading)).collect()
    }
}

pub(super) fn name(quantity: Quantity, trace: &Trace) -> String {
    match quantity {
        Quantity::Busy => "busy lanes".to_owned(),
        Quantity::Lines => "lines changed".to_owned(),
        Quantity::Live => format!("live {}s", trace.info.kind.noun()),
        _ => quantity.name(trace).to_owned(),
    }
}

fn title(bar: &Bar, trace: &Trace) -> String {
    let name = name(bar.quantity, trace);
    match bar.shown.as_ref().and_then(|shown| shown.period) {
        Some(period) => format!("{name} per {}", period.name),
        None => name,
    }
}

fn draw_caption(canvas: &mut Canvas, area: Rect, bar: &Bar, trace: &Trace) {
    let Some(shown) = &bar.shown else { return };
    let (unit, Interval { from, to }) = (bar.quantity.unit(trace), shown.range);
    // As a bound, 100% is true of a share that rounds to it.
    let to = if unit == Unit::Fraction && (0.9995..1.0).contains(&to) { 1.0 } else { to };
    let [least, most] = [from, to].map(|end| unit.format(end, trace.info.clock));
    let most = format!("{most}{}", if shown.is_cropped { "+" } else { "" });
    let (strong, faint) = (TextStyle::new(11.5, canvas.colors.text), TextStyle::new(11.0, canvas.colors.faint));
    if bar.quantity.runs_along_time() {
        let title = canvas.text(
            area.left_top() - vec2(0.0, 1.0),
            Align2::LEFT_BOTTOM,
            &title(bar, trace),
            strong.within(area.width() / 2.0),
        );
        let scale = if from < 0.0 {
            format!("{least} to {most}")
        } else {
            format!("up to {}{most}", if shown.is_rough { "about " } else { "" })
        };
        canvas.text(title.right_bottom() + vec2(8.0, 0.0), Align2::LEFT_BOTTOM, &scale, faint);
    } else {
        let title = canvas.text(area.left_bottom() + vec2(0.0, 1.0), Align2::LEFT_TOP, &title(bar, trace), strong);
        canvas.text(title.left_bottom() - vec2(0.0, 1.0), Align2::LEFT_TOP, &format!("to {most}"), faint);
    }
}

/// Tags and failed allocations, as ticks that hang into a bar.
fn draw_marks(canvas: &mut Canvas, area: Rect, trace: &Trace, camera: Camera) {
    const NEAREST: f32 = 4.0;
    let (colors, x) = (canvas.colors, camera.onto(area).x);
    let mut taken = vec![false; (area.width() / NEAREST) as usize + 1];
    for mark in &trace.info.marks {
        let x = x.place(mark.time) as f32;
        if area.x_range().contains(x) && !std::mem::replace(&mut taken[((x - area.left()) / NEAREST) as usize], true) {
            let color = if mark.kind == MarkKind::Tag { colors.text } else { colors.alarm };
            canvas.line(pos2(x, area.top()), pos2(x, area.top() + 7.0), Stroke::new(1.5, color));
        }
    }
}
