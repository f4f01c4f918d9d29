//! Which part of a trace is shown, and where that puts its elements.

use super::tracks::TrackLayout;
use crate::trace::model::{Bounds, Trace};
use crate::views::PanZoom;
use crate::views::axis_range::{AxisRange, Projection};
use egui::{Pos2, Rect};
use glam::DVec2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Camera {
    pub time: AxisRange,
    pub offsets: AxisRange,
    time_places: u32,
    offset_places: u32,
    downward: bool,
}

impl Camera {
    /// On exactly `bounds`, where every offset is its own height.
    pub fn on(trace: &Trace, bounds: Bounds) -> Self {
        Self::over(trace, &TrackLayout::default(), bounds)
    }

    /// On exactly `placed`, whose offsets are heights in `layout`.
    pub fn over(trace: &Trace, layout: &TrackLayout, placed: Bounds) -> Self {
        let Bounds { start, end, low, high } = placed.drawn();
        let time_places = trace.info.clock.places();
        let offset_places = trace.info.offsets.places() + layout.places;
        Self {
            time: AxisRange::over(start, end, time_places),
            offsets: AxisRange::over(low, high, offset_places),
            time_places,
            offset_places,
            downward: trace.info.offsets.runs_downward(),
        }
    }

    pub fn with(self, time: Option<AxisRange>, offsets: Option<AxisRange>) -> Self {
        Self { time: time.unwrap_or(self.time), offsets: offsets.unwrap_or(self.offsets), ..self }
    }

    /// Everything that is at least partly shown.
    pub fn bounds(self) -> Bounds {
        let [start, end] = self.time.touched(self.time_places);
        let [low, high] = self.offsets.touched(self.offset_places);
        Bounds { start, end, low, high }
    }

    /// After a gesture whose `y` runs up the screen.
    pub fn moved(self, x: PanZoom, y: PanZoom, whole: Self) -> Self {
        let y = if self.downward && y != PanZoom::NONE { y.flipped() } else { y };
        let time = self.time.moved(x, whole.time, self.time_places);
        Self { time, offsets: self.offsets.moved(y, whole.offsets, self.offset_places), ..self }
    }

    /// Onto `size` pixels, from the top left.
    pub fn viewport(self, size: DVec2) -> Viewport {
        let x = self.time.projection(self.time_places, size.x, false);
        Viewport { x, y: self.offsets.projection(self.offset_places, size.y, !self.downward) }
    }

    /// Onto a plot on the canvas, in points.
    pub fn onto(self, plot: Rect) -> Viewport {
        let point = |x: f32, y: f32| DVec2::new(x.into(), y.into());
        self.viewport(point(plot.width(), plot.height())).shifted(point(plot.left(), plot.top()))
    }

    /// Where the part that `other` shows lies, when this camera fills `plot`.
    pub fn place_of(self, other: Self, plot: Rect) -> Rect {
        let x = self.time.pan_zoom_to(other.time);
        let y = self.offsets.pan_zoom_to(other.offsets);
        let y = if self.downward { y } else { y.flipped() };
        let at = |x: f64, y: f64| plot.lerp_inside(egui::vec2(x as f32, y as f32));
        Rect::from_min_max(at(x.shift, y.shift), at(x.shift + x.scale, y.shift + y.scale))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Viewport {
    pub x: Projection,
    pub y: Projection,
}

impl Viewport {
    pub fn shifted(self, by: DVec2) -> Self {
        Self { x: self.x.shifted(by.x), y: self.y.shifted(by.y) }
    }

    /// Far edges are brought in to where an `f32` is still exact, but stay off screen.
    pub fn rect(&self, bounds: Bounds) -> Rect {
        const FAR: f64 = 1e5;
        let near = |ends: [f64; 2]| ends.map(|end| end.clamp(-FAR, FAR) as f32);
        let [left, right] = near(self.x.stretch(bounds.start, bounds.end));
        let [top, bottom] = near(self.y.stretch(bounds.low, bounds.high));
        Rect::from_min_max(Pos2::new(left, top), Pos2::new(right, bottom))
    }

    /// Everything that touches `rect`.
    pub fn covering(&self, rect: Rect) -> Bounds {
        let [start, end] = self.x.covering(rect.left().into(), rect.right().into());
        let [low, high] = self.y.covering(rect.top().into(), rect.bottom().into());
        Bounds { start, end, low, high }
    }
}
