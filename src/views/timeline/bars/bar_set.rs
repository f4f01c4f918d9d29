//! The bars under and beside the picture: which there are, their captions, and their values on hover.

use super::bar::{Bar, BarChoice};
use super::line_bar::LineBar;
use crate::canvas::{Canvas, TextStyle};
use crate::error::{Error, Result, quoted, suggest};
use crate::gpu::Gpu;
use crate::input::header_key;
use crate::store::Store;
use crate::trace::analysis::metrics::Quantity;
use crate::trace::model::{Bounds, MarkKind, Trace, Unit};
use crate::views::Interval;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::chart::{ChartLayout, describe_offset};
use crate::views::timeline::render::Scene;
use crate::views::timeline::settings::Settings;
use crate::views::timeline::subplots::{Subplot, Subplots};
use egui::{Align2, Pos2, Rect, Stroke, pos2, vec2};
use std::hash::BuildHasher;

/// What `--bars` takes for no bar at all.
pub(crate) const NO_BAR: &str = "none";
/// With more regions, only the sum of all is shown unless the user asks.
const MOST_REGION_BARS: usize = 8;

#[derive(Default)]
pub(crate) struct Bars {
    under: Vec<Bar>,
    beside: Option<Bar>,
    /// Takes the place of `beside` where tracks are arranged.
    beside_lines: LineBar,
}

/// What the bars are drawn for.
pub(crate) struct BarScene<'a> {
    pub scene: &'a Scene,
    pub layout: &'a ChartLayout,
    pub subplots: Subplots<'a>,
    /// The elements that the bars under the picture sum up, and those that the bar beside it does.
    pub scopes: [Bounds; 2],
    /// The index of the region that they belong to, where regions stand side by side.
    pub region: Option<usize>,
    pub is_resting: bool,
}

pub(crate) fn chosen_bars(trace: &Trace, settings: &Settings) -> Result<Vec<BarChoice>> {
    if settings.bars.is_empty() {
        if !settings.regions_side_by_side(trace).is_empty() {
            return Ok(vec![BarChoice::of(Quantity::Occupancy)]);
        }
        let of_regions = BarChoice::of_regions(trace);
        let shows_each = settings.region.is_none() && (1..=MOST_REGION_BARS).contains(&of_regions.len());
        let usual = Quantity::usual(trace).into_iter().map(BarChoice::of);
        return Ok(if shows_each { of_regions.collect() } else { usual.collect() });
    }
    let offered = || BarChoice::offered(trace).map(|choice| (choice.name(trace), choice));
    let find = |name: &String| {
        let alike = || offered().find(|(known, _)| header_key(known) == header_key(name));
        offered().find(|(known, _)| known == name).or_else(alike).map(|(_, choice)| choice).ok_or_else(|| {
            let known = offered().map(|(known, _)| known).chain([NO_BAR]);
            Error::new(format!("there is no bar {}", quoted(name))).remedy(suggest(name, known))
        })
    };
    settings.bars.iter().filter(|name| *name != NO_BAR).map(find).collect()
}

impl Bars {
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, chosen: &[BarChoice], shown: &BarScene, store: &Store) {
        let BarScene { scene: Scene { trace, style, .. }, layout, subplots, scopes, region, is_resting } = *shown;
        let new_bar = |choice: BarChoice| {
            let instance =
                rustc_hash::FxBuildHasher.hash_one((region, choice.title(trace), choice.quantity.runs_along_time()));
            Bar::new(choice, instance)
        };
        let camera = subplots.main.camera;
        let is_arranged = shown.scene.layout.table().is_some() || subplots.pinned.is_some();
        let mut earlier = std::mem::take(&mut self.under);
        for (&choice, _) in chosen.iter().zip(layout.bars()) {
            let kept = earlier.iter().position(|kept| kept.choice == choice).map(|at| earlier.swap_remove(at));
            self.under.push(kept.unwrap_or_else(|| new_bar(choice)));
        }
        let beside = self.beside.take().unwrap_or_else(|| new_bar(BarChoice::of(Quantity::of_rows(trace))));
        self.beside = (layout.row_bar.is_positive() && !is_arranged).then_some(beside);

        let under = self.under.iter_mut().zip(layout.bars()).map(|(bar, area)| (bar, area, scopes[0], area.width()));
        let beside = self.beside.iter_mut().map(|bar| (bar, layout.row_bar, scopes[1], layout.row_bar.height()));
        for (bar, area, scope, points) in under.chain(beside) {
            let scope = bar.choice.scope(trace, scope);
            bar.measure(trace, scope, camera, points * canvas.pixels_per_point(), is_resting, store);
            bar.draw(canvas, gpu, area, camera, style);
            draw_caption(canvas, area, bar, trace);
        }
        if layout.row_bar.is_positive() && is_arranged {
            self.beside_lines.measure(trace, &shown.scene.layout, scopes[1], store);
            self.draw_beside_lines(canvas, shown);
        }
        if let Some(first) = layout.bars().next() {
            draw_marks(canvas, first, trace, camera);
        }
    }

    fn draw_beside_lines(&self, canvas: &mut Canvas, shown: &BarScene) {
        let Scene { trace, style, .. } = shown.scene;
        let area = shown.layout.row_bar;
        let in_sight =
            |subplot: Subplot| subplot.line_at(subplot.area.top())..subplot.line_at(subplot.area.bottom()) + 1;
        let full =
            shown.subplots.iter().map(|subplot| self.beside_lines.largest(in_sight(subplot))).fold(0.0, f64::max);
        shown.subplots.iter().for_each(|subplot| self.beside_lines.draw(canvas, area, &subplot, full, style.colormap));
        let quantity = Quantity::of_rows(trace);
        draw_caption_below(canvas, area, quantity.name(trace), &quantity.unit(trace).format(full, trace.info.clock));
    }

    /// Names and values at `pointer`, if it is on a bar. `subplot` is the one at its height.
    pub fn readings(
        &self,
        trace: &Trace,
        layout: &ChartLayout,
        subplot: &Subplot,
        pointer: Pos2,
    ) -> Vec<(String, String)> {
        let clock = trace.info.clock;
        let (place, bars, coordinate) = if layout.under.contains(pointer) {
            let time = subplot.viewport.x.coordinate(pointer.x.into());
            (Some(clock.moment(time, trace.extent().start)), &self.under[..], time)
        } else if !layout.row_bar.contains(pointer) {
            return Vec::new();
        } else if self.beside.is_some() {
            let offset = subplot.viewport.y.coordinate(pointer.y.into());
            (describe_offset(trace, offset), self.beside.as_slice(), offset)
        } else {
            let quantity = Quantity::of_rows(trace);
            let line = subplot.line_at(pointer.y);
            let value = quantity.unit(trace).format(self.beside_lines.largest(line..line + 1), clock);
            return vec![(quantity.name(trace).to_owned(), value)];
        };
        let reading = |bar: &Bar| {
            let value = bar.shown.as_ref()?.step_at(coordinate).map_or(0.0, |step| step.value);
            Some((title(bar, trace), bar.choice.quantity.unit(trace).format(value, clock)))
        };
        place.map(|place| ("at".to_owned(), place)).into_iter().chain(bars.iter().filter_map(reading)).collect()
    }
}

fn title(bar: &Bar, trace: &Trace) -> String {
    let name = bar.choice.title(trace);
    match bar.shown.as_ref().and_then(|shown| shown.period) {
        Some(period) => format!("{name} per {}", period.name),
        None => name,
    }
}

fn draw_caption(canvas: &mut Canvas, area: Rect, bar: &Bar, trace: &Trace) {
    let Some(shown) = &bar.shown else { return };
    let unit = bar.choice.quantity.unit(trace);
    let Interval { from, to } = shown.range;
    // As a bound, 100% is true of a share that rounds to it.
    let to = if unit == Unit::Fraction && (0.9995..1.0).contains(&to) { 1.0 } else { to };
    let [least, most] = [from, to].map(|end| unit.format(end, trace.info.clock));
    let most = format!("{most}{}", if shown.is_cropped { "+" } else { "" });
    let [strong, faint] = caption_styles(canvas);
    if bar.choice.quantity.runs_along_time() {
        let at = area.left_top() - vec2(0.0, 1.0);
        let title = canvas.text(at, Align2::LEFT_BOTTOM, &title(bar, trace), strong.within(area.width() / 2.0));
        let scale = if from < 0.0 {
            format!("{least} to {most}")
        } else {
            format!("up to {}{most}", if shown.is_rough { "about " } else { "" })
        };
        canvas.text(title.right_bottom() + vec2(8.0, 0.0), Align2::LEFT_BOTTOM, &scale, faint);
    } else {
        draw_caption_below(canvas, area, &title(bar, trace), &most);
    }
}

/// For a caption's title, and for its scale.
fn caption_styles(canvas: &Canvas) -> [TextStyle; 2] {
    [TextStyle::new(11.5, canvas.colors.text), TextStyle::new(11.0, canvas.colors.faint)]
}

fn draw_caption_below(canvas: &mut Canvas, area: Rect, title: &str, most: &str) {
    let [strong, faint] = caption_styles(canvas);
    let title = canvas.text(area.left_bottom() + vec2(0.0, 1.0), Align2::LEFT_TOP, title, strong);
    canvas.text(title.left_bottom() - vec2(0.0, 1.0), Align2::LEFT_TOP, &format!("to {most}"), faint);
}

/// Tags and failed allocations, as ticks that hang into a bar.
fn draw_marks(canvas: &mut Canvas, area: Rect, trace: &Trace, camera: Camera) {
    const NEAREST: f32 = 4.0;
    let colors = canvas.colors;
    let x = camera.onto(area).x;
    let mut taken = vec![false; (area.width() / NEAREST) as usize + 1];
    for mark in &trace.info.marks {
        let x = x.place(mark.time) as f32;
        if area.x_range().contains(x) && !std::mem::replace(&mut taken[((x - area.left()) / NEAREST) as usize], true) {
            let color = if mark.kind == MarkKind::Tag { colors.text } else { colors.alarm };
            canvas.line(pos2(x, area.top()), pos2(x, area.top() + 7.0), Stroke::new(1.5, color));
        }
    }
}
