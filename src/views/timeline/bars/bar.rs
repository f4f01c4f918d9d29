//! One quantity: measured once over everything, again where the camera rests close up, and painted when either moves.
//!
//! A pack keeps the measures of the usual bars, so that opening a huge one needs no pass over its elements.

use super::strip::{BarInput, StripPainter};
use crate::canvas::{Canvas, Picture};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Texture};
use crate::jobs::Progress;
use crate::store::{Analysis, Store};
use crate::trace::analysis::metrics::{Period, Quantity, Source, Step, Steps};
use crate::trace::model::{Bounds, Trace, TraceKind, TrackId};
use crate::trace::storage::Blobs;
use crate::views::Interval;
use crate::views::timeline::camera::Camera;
use crate::views::timeline::render::Style;
use egui::Rect;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Commits are counted in periods at least this many points wide.
const NARROWEST_PERIOD: f64 = 3.0;

const WHOLE: Analysis = Analysis::new("bars").always_finished();
const CLOSE: Analysis = Analysis::new("bars in view");
/// Measuring a smaller trace takes a few milliseconds.
const FEWEST_ELEMENTS: usize = 1 << 20;

/// A bar under the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BarChoice {
    pub(super) quantity: Quantity,
    /// The bin or device that it sums up, whatever `--region` says.
    region: Option<TrackId>,
}

impl BarChoice {
    pub(super) fn of(quantity: Quantity) -> Self {
        Self { quantity, region: None }
    }

    /// The occupancy of each region, if a memory trace has several.
    pub(super) fn of_regions(trace: &Trace) -> impl ExactSizeIterator<Item = Self> + use<> {
        let regions = trace.info.tracks.len();
        let count = if trace.info.kind == TraceKind::Memory && regions > 1 { regions as u32 } else { 0 };
        (0..count).map(|region| Self { quantity: Quantity::Occupancy, region: Some(TrackId(region)) })
    }

    pub fn offered(trace: &Trace) -> impl Iterator<Item = Self> {
        Quantity::offered(trace).map(Self::of).chain(Self::of_regions(trace))
    }

    /// As `--bars` spells it.
    pub fn name(self, trace: &Trace) -> &str {
        self.region.map_or(self.quantity.name(trace), |region| &trace.info.tracks[region.index()].name)
    }

    pub fn title(self, trace: &Trace) -> String {
        match self.quantity {
            _ if self.region.is_some() => format!("occupancy of {}", self.name(trace)),
            Quantity::Busy => "busy lanes".to_owned(),
            Quantity::Lines => "lines changed".to_owned(),
            Quantity::Live => format!("live {}s", trace.info.kind.noun()),
            _ => self.name(trace).to_owned(),
        }
    }

    pub(super) fn scope(self, trace: &Trace, usual: Bounds) -> Bounds {
        let region = self.region.map(|region| &trace.info.tracks[region.index()]);
        region.map_or(usual, |region| Bounds { low: region.low, high: region.high, ..usual }.drawn())
    }
}

/// A quantity over the elements in a window.
pub(super) struct Measured {
    pub window: Bounds,
    pub source: Source,
}

pub(super) struct Bar {
    pub choice: BarChoice,
    /// Tells its measures from those of the other bars in the store.
    instance: u64,
    whole: Option<Arc<Measured>>,
    close: Option<Arc<Measured>>,
    painter: StripPainter,
    pub shown: Option<DrawnBar>,
}

pub(super) struct DrawnBar {
    input: BarInput,
    texture: Texture,
    /// In order.
    steps: Vec<Step>,
    pub period: Option<Period>,
    /// From the least value in sight, or zero, to the greatest.
    pub range: Interval,
    /// Whether outliers go past the range.
    pub is_cropped: bool,
    /// Whether a peak too short to be measured may go past it.
    pub is_rough: bool,
}

impl Bar {
    pub fn new(choice: BarChoice, instance: u64) -> Self {
        Self { choice, instance, whole: None, close: None, painter: StripPainter::default(), shown: None }
    }

    fn side(&self, bounds: Bounds) -> Range<i64> {
        if self.choice.quantity.runs_along_time() { bounds.start..bounds.end } else { bounds.low..bounds.high }
    }

    /// Asks for what `pixels` pixels show of the elements in `scope`. A closer look is only begun with `is_resting`, since
    /// it would take the processor from a moving picture.
    pub fn measure(
        &mut self,
        trace: &Arc<Trace>,
        scope: Bounds,
        camera: Camera,
        pixels: f32,
        is_resting: bool,
        store: &Store,
    ) {
        let quantity = self.choice.quantity;
        let ask = |analysis: Analysis, window| {
            let trace = trace.clone();
            store.analyses.ask(analysis.of(self.instance), window, move |progress| {
                measure(&trace, quantity, window, progress).map(|source| Measured { window, source })
            })
        };
        let whole = ask(WHOLE, scope);
        let is_new = whole.latest.as_ref().map(|new| new.window) != self.whole.as_ref().map(|old| old.window);
        self.whole = whole.latest;
        self.close = self.closer_look(scope, camera, pixels).filter(|_| whole.is_current).and_then(|window| {
            ask(CLOSE.only_if(is_resting), window).current().or(self.close.clone().filter(|_| !is_new))
        });
    }

    /// None if the measure of everything is fine enough. The margin serves a pan, and cushions that run off screen.
    fn closer_look(&self, scope: Bounds, camera: Camera, pixels: f32) -> Option<Bounds> {
        let all = self.side(scope);
        let seen = self.side(camera.bounds());
        let length = seen.end - seen.start;
        let (from, to) = (all.start.max(seen.start - length / 2), all.end.min(seen.end + length / 2));
        let is_coarse = steps_of(&self.whole)?.grain as f64 > (length as f64 / f64::from(pixels)).max(1.0);
        (is_coarse && from < to && (from..to) != all).then(|| match self.choice.quantity.runs_along_time() {
            true => Bounds { start: from, end: to, ..scope },
            false => Bounds { low: from, high: to, ..scope },
        })
    }

    /// Draws the best that has been measured.
    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, area: Rect, camera: Camera, style: &Style) {
        let Some(raster) = canvas.raster(area) else { return };
        let along_time = self.choice.quantity.runs_along_time();
        let viewport = camera.viewport(raster.whole.as_dvec2()).shifted(-raster.offset.as_dvec2());
        let projection = if along_time { viewport.x } else { viewport.y };
        let measured = [&self.whole, &self.close].map(|measured| measured.as_ref().map(|measured| measured.window));
        let input = BarInput { measured, along_time, projection, raster, style: *style };
        let shown = self.shown.take().filter(|shown| shown.input == input).unwrap_or_else(|| {
            let narrowest = NARROWEST_PERIOD * f64::from(canvas.pixels_per_point()) / projection.scale;
            let (steps, period) = self.steps_in(self.side(camera.bounds()), Period::at_least(narrowest));
            let (range, is_cropped) =
                range_of(&steps, matches!(self.choice.quantity, Quantity::Lines | Quantity::Versions));
            // A heap with next to no holes must not show a full bar of them.
            let is_absolute = self.choice.quantity == Quantity::Fragmentation || range.length() == 0.0;
            let scale = if is_absolute { Interval { from: 0.0, to: 1.0 } } else { range };
            let texture = self.painter.paint(gpu, &input, &steps, scale);
            let measured = steps_of(&self.close).or(steps_of(&self.whole));
            let is_rough = measured.is_some_and(|steps| steps.hidden_ceiling > range.to);
            DrawnBar { input, texture, steps, period, range, is_cropped, is_rough }
        });
        canvas.picture(Picture { texture: shown.texture.clone(), rect: raster.rect, opaque: true });
        self.shown = Some(shown);
    }

    /// From the closer look as far as that reaches. The period is given back if it was used.
    fn steps_in(&self, seen: Range<i64>, period: Period) -> (Vec<Step>, Option<Period>) {
        let steps = match (self.whole.as_ref().map(|whole| &whole.source), steps_of(&self.close)) {
            (None, _) => Vec::new(),
            (Some(Source::Commits(commits)), _) => {
                let seen = seen.start..seen.end + 1;
                return (commits.per(period, seen.clone()).within(seen).collect(), Some(period));
            }
            (Some(Source::Steps(whole)), None) => whole.within(seen).collect(),
            (Some(Source::Steps(whole)), Some(close)) => {
                let Range { start, end } = close.span();
                let before = whole.within(seen.clone()).map(|step| Step { to: step.to.min(start), ..step });
                let after = whole.within(seen.clone()).map(|step| Step { from: step.from.max(end), ..step });
                let is_seen = |step: &Step| step.from.max(seen.start) < step.to.min(seen.end);
                before.chain(close.within(seen.clone())).chain(after).filter(is_seen).collect()
            }
        };
        (steps, None)
    }
}

impl DrawnBar {
    pub fn step_at(&self, coordinate: i64) -> Option<Step> {
        let step = self.steps.get(self.steps.partition_point(|step| step.to <= coordinate))?;
        (step.from <= coordinate).then_some(*step)
    }
}

fn steps_of(measured: &Option<Arc<Measured>>) -> Option<&Steps> {
    if let Source::Steps(steps) = &measured.as_ref()?.source { Some(steps) } else { None }
}

/// From zero to the largest value in sight. With `crop`, one import of a whole library does not flatten all the rest.
fn range_of(steps: &[Step], crop: bool) -> (Interval, bool) {
    let values = || steps.iter().map(|step| step.value);
    let (least, greatest) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
    let mut sizes: Vec<f64> = if crop { values().filter(|&value| value > 0.0).collect() } else { Vec::new() };
    let usual = sizes.len() * 9 / 10;
    let top = match sizes.is_empty() {
        true => greatest,
        false => greatest.min(3.0 * *sizes.select_nth_unstable_by(usual, f64::total_cmp).1),
    };
    (Interval { from: least, to: top }, top < greatest)
}

fn annex_name(trace: &Trace, quantity: Quantity, Bounds { start, end, low, high }: Bounds) -> String {
    format!("bar-1/{} {start} {end} {low} {high}", quantity.name(trace))
}

/// From the trace's pack if that has it, and otherwise from the elements in `window`.
fn measure(trace: &Trace, quantity: Quantity, window: Bounds, progress: &Progress) -> Result<Source> {
    let stored = trace.annexes.get(&annex_name(trace, quantity, window));
    let Some(annex) = stored.filter(|_| !matches!(quantity, Quantity::Counter(_))) else {
        return quantity.measure(trace, window, progress);
    };
    let steps = serde_json::from_slice::<Steps>(&annex.get(0)?).ok().filter(Steps::is_sound);
    steps.map(Source::Steps).ok_or_else(|| annex.damaged("a bar in it makes no sense"))
}

/// Adds the measures of the usual bars to the annexes of a pack.
pub(crate) fn store_bars(trace: &Trace, annexes: &mut BTreeMap<String, Blobs>, progress: &Progress) -> Result<()> {
    if trace.len() < FEWEST_ELEMENTS {
        return Ok(());
    }
    let window = trace.extent();
    let quantities = [Quantity::usual(trace), vec![Quantity::of_rows(trace)]].concat();
    progress.begin("Measuring the bars", quantities.len() as u64);
    for quantity in quantities {
        if let Source::Steps(steps) = measure(trace, quantity, window, progress)? {
            let json = serde_json::to_vec(&steps).map_err(Error::new)?;
            annexes.insert(annex_name(trace, quantity, window), Blobs::single(json.into()));
        }
        progress.advance(1)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Effort;
    use crate::trace::import::testing::read;

    #[test]
    fn a_closer_look_is_taken_only_at_rest() {
        let rows: String = (0..40_000).map(|row| format!("{},{},0,1\n", 100 * row, 100 * row + 25)).collect();
        let trace = Arc::new(read(format!("start,end,low,high\n{rows}")).unwrap());
        let scope = trace.extent();
        let mut bar = Bar::new(BarChoice::of(Quantity::Live), 0);
        let camera = Camera::on(&trace, Bounds { start: 5000, end: 5200, ..scope });
        let store = Store::for_test("", Effort::Background);
        let mut look = |is_resting| {
            while bar.whole.is_none() || (is_resting && bar.close.is_none()) {
                bar.measure(&trace, scope, camera, 1000.0, is_resting, &store);
            }
            let (steps, _) = bar.steps_in(5000..5200, Period::at_least(0.0));
            (bar.close.is_some(), steps.iter().map(|step| (step.to, step.value)).collect::<Vec<_>>())
        };
        assert!(!look(false).0);
        let closer_look =
            store.analyses.ask(CLOSE.of(0u64).only_if(false), scope, |_| Err::<Measured, _>(Error::cancelled()));
        assert!(closer_look.progress.is_none(), "a closer look was begun during a move");
        assert_eq!(look(true), (true, vec![(5025, 1.0), (5100, 0.0), (5125, 1.0), (5200, 0.0)]));
    }
}
