//! The parts of the plot that have a camera each: the tracks that scroll, the pinned ones that stay above them, or
//! regions side by side.

use super::camera::{Camera, Viewport};
use super::chart::ChartLayout;
use super::tracks::{Slot, TrackLayout};
use crate::trace::model::Bounds;
use crate::views::axis_range::AxisRange;
use egui::{Pos2, Rangef, Rect};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Subplot<'a> {
    /// What `camera` fills.
    pub plot: Rect,
    /// The part of that which no other subplot covers.
    pub area: Rect,
    pub camera: Camera,
    pub viewport: Viewport,
    pub layout: &'a TrackLayout,
}

#[derive(Clone, Copy)]
pub(crate) struct Subplots<'a> {
    pub main: Subplot<'a>,
    /// It covers the top of the main subplot, once the pinned tracks have been scrolled out of that.
    pub pinned: Option<Subplot<'a>>,
    /// If there are any, they take the place of the main subplot, and show its time.
    pub regions: &'a [RegionPlot],
}

/// One of the plots that stand side by side.
#[derive(Clone)]
pub(crate) struct RegionPlot {
    pub bounds: Bounds,
    pub layout: ChartLayout,
}

impl<'a> Subplot<'a> {
    pub fn new(plot: Rect, camera: Camera, layout: &'a TrackLayout) -> Self {
        Self { plot, area: plot, camera, viewport: camera.onto(plot), layout }
    }

    /// Where an element lies, also off screen. None if it is hidden.
    pub fn rect(&self, bounds: Bounds) -> Option<Rect> {
        self.layout.place(bounds.drawn()).map(|placed| self.viewport.rect(placed))
    }

    /// The times and heights in sight.
    pub fn window(&self) -> Bounds {
        self.viewport.covering(self.area)
    }

    /// The height of a line, in points.
    pub fn line_points(&self) -> f32 {
        (self.viewport.y.scale.abs() * self.layout.line_height() as f64) as f32
    }

    pub fn line_at(&self, y: f32) -> i64 {
        self.viewport.y.coordinate(y.into()).div_euclid(self.layout.line_height())
    }

    pub fn span(&self, lines: &Range<i64>) -> Rangef {
        let [top, bottom] =
            [lines.start, lines.end].map(|line| self.viewport.y.place(line * self.layout.line_height()));
        Rangef::new(top as f32, bottom as f32)
    }

    /// In order, the slots in sight that are at least `least` points high. The work is bounded by the subplot's height.
    pub fn slots_taller_than(&self, least: f32) -> Vec<&'a Slot> {
        let probes =
            (0..=(self.area.height() / least).ceil() as usize).map(|probe| self.area.top() + probe as f32 * least);
        let lines = probes.map(|y| self.line_at(y.min(self.area.bottom() - 0.5)));
        let mut slots: Vec<_> = lines.flat_map(|line| self.layout.slots_at(line)).collect();
        slots.sort_unstable();
        slots.dedup();
        let slots = slots.into_iter().map(|slot| &self.layout.slots[slot]);
        slots.filter(|slot| self.span(&slot.lines).span() >= least).collect()
    }
}

impl<'a> Subplots<'a> {
    pub fn new(plot: Rect, camera: Camera, layout: &'a TrackLayout) -> Self {
        let mut main = Subplot::new(plot, camera, layout);
        let pinned_lines = layout.lines.as_ref().zip(layout.pinned_end).map(|(lines, end)| lines.start..end);
        let pinned = pinned_lines.and_then(|lines| {
            let span = main.span(&lines);
            let height = span.span().min(plot.height() / 2.0).round();
            let camera = camera.with(None, Some(AxisRange::over(lines.start, lines.end, 0)));
            let is_scrolled = span.min < plot.top() - 0.5 && height >= 1.0;
            is_scrolled.then(|| Subplot::new(plot.with_max_y(plot.top() + height), camera, layout))
        });
        main.area.min.y = pinned.map_or(plot.top(), |pinned| pinned.area.bottom());
        Self { main, pinned, regions: &[] }
    }

    pub fn of_region(&self, region: &RegionPlot) -> Subplot<'a> {
        let offsets = AxisRange::over(region.bounds.low, region.bounds.high, 0);
        Subplot::new(region.layout.plot, self.main.camera.with(None, Some(offsets)), self.main.layout)
    }

    pub fn iter(&self) -> impl Iterator<Item = Subplot<'a>> + use<'a> {
        let subplots = *self;
        let main = self.regions.is_empty().then_some(self.main);
        main.into_iter().chain(self.pinned).chain(self.regions.iter().map(move |region| subplots.of_region(region)))
    }

    /// The index of the region whose plot or bars are nearest to `point`.
    pub fn region_at(&self, point: Pos2) -> Option<usize> {
        let distance = |index: &usize| {
            let layout = &self.regions[*index].layout;
            layout.column().union(layout.heading).distance_to_pos(point)
        };
        (0..self.regions.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    pub fn at(&self, point: Pos2) -> Subplot<'a> {
        if let Some(index) = self.region_at(point) {
            return self.of_region(&self.regions[index]);
        }
        self.pinned.filter(|pinned| point.y < pinned.area.bottom()).unwrap_or(self.main)
    }

    /// The subplot that an element belongs to.
    pub fn of(&self, bounds: Bounds) -> Subplot<'a> {
        let first_reached = self.regions.iter().find(|region| bounds.low < region.bounds.high);
        if let Some(region) = first_reached.or(self.regions.last()) {
            return self.of_region(region);
        }
        self.pinned
            .filter(|pinned| pinned.rect(bounds).is_some_and(|rect| rect.center().y < pinned.area.bottom()))
            .unwrap_or(self.main)
    }
}
