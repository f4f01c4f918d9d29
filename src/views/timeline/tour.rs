//! Where the camera goes by itself: from the whole trace to each of its findings, and on to a summary.

use super::callout::Callout;
use super::camera::Camera;
use super::coloring::Search;
use super::settings::Settings;
use super::state::Timeline;
use crate::format;
use crate::trace::analysis::findings::{Category, Finding, FindingKind};
use crate::trace::model::{Bounds, TraceKind};
use crate::views::{Easing, Keyframe, MOST_STOPS, PanZoom, Story};
use std::ops::Range;

/// Findings that tell little are stops only where there would be fewer than this.
const FEWEST_STOPS: usize = 3;
/// A trace with fewer moments would play in jerks.
const FEWEST_PLAYED_MOMENTS: i64 = 50;
/// A close-up is this many times as long and as high as its finding, so that the neighbours give it a scale.
const CONTEXT: i64 = 4;
/// The same for one of many short spans, whose neighbours are the point.
const WIDE_CONTEXT: i64 = 16;
/// With fewer lines in view, rows would be taller than their names need.
const FEWEST_LINES: i64 = 24;
/// A finding that is one moment is shown within this share of the time.
const MOMENT_DIVISOR: i64 = 5;
/// A block or a rectangle is shown within at least this share of all offsets, if it can then still be seen.
const SURROUNDINGS_DIVISOR: i64 = 3;

fn looking(settings: &Settings, camera: Camera) -> Settings {
    Settings { time: Some(camera.time), range: Some(camera.offsets), ..settings.clone() }
}

/// The stretch of `length` around the middle of `target`, moved and cut to lie within `limits`.
fn around(target: Range<i64>, length: i64, limits: Range<i64>) -> Range<i64> {
    let length = length.clamp(1, (limits.end - limits.start).max(1));
    let start = (target.start.midpoint(target.end) - length / 2).min(limits.end - length).max(limits.start);
    start..start + length
}

impl Timeline {
    /// The present settings, without the callouts and the highlights that `findings` have left in them.
    pub(super) fn settings_without(&self, findings: &[Finding]) -> Settings {
        let mut settings = self.settings.clone();
        for finding in findings {
            let Some(index) = settings.callout.iter().position(|callout| callout.text == finding.text) else {
                continue;
            };
            settings.callout.remove(index);
            if finding.category.is_some() {
                settings.highlight.clear();
                settings.search.clear();
            }
        }
        settings
    }

    /// The present settings, turned to show one of `all` findings with its callout. None if its track is hidden.
    pub(super) fn settings_for(&self, finding: &Finding, all: &[Finding]) -> Option<Settings> {
        let whole = self.whole.bounds();
        let placed = self.layout.place(finding.place)?;
        let is_moment = finding.element.is_none() && finding.kind != FindingKind::Lull;
        let shortest = match finding.kind {
            // These are about all the elements that they highlight, and not about their example.
            FindingKind::MostSelf | FindingKind::MostSelfRepeated => whole.duration(),
            FindingKind::Peak => whole.duration() / 2,
            FindingKind::MostCalled => placed.duration().saturating_mul(WIDE_CONTEXT),
            _ if is_moment => whole.duration() / MOMENT_DIVISOR,
            _ => 0,
        };
        let duration = placed.duration().saturating_mul(CONTEXT).max(shortest);
        let time = around(placed.start..placed.end, duration, whole.start..whole.end);
        let lowest = match self.layout.lines {
            Some(_) => FEWEST_LINES * self.layout.line_height(),
            None => (whole.height() / SURROUNDINGS_DIVISOR).min(placed.height().saturating_mul(FEWEST_LINES)),
        };
        let heights =
            around(placed.low..placed.high, placed.height().saturating_mul(CONTEXT).max(lowest), whole.low..whole.high);
        let close = Bounds { start: time.start, end: time.end, low: heights.start, high: heights.end };

        let mut settings = looking(&self.settings_without(all), Camera::over(&self.trace, &self.layout, close));
        settings.callout.push(Callout::at(&self.trace, finding.place, &finding.text));
        if let Some(Category { attribute, value }) = &finding.category {
            // The legend can bring out only a value of the attribute that gives the colours.
            let uncolored = self.trace.attribute(attribute).filter(|_| *attribute != self.coloring.choice.attribute);
            settings.search = uncolored.map(|attribute| Search::for_value(attribute, value)).unwrap_or_default();
            settings.highlight = uncolored.is_none().then(|| value.clone()).into_iter().collect();
        }
        Some(settings)
    }

    pub(super) fn story(&self) -> Vec<Keyframe<Settings>> {
        let trace = &*self.trace;
        let start = &self.settings;
        let duration = trace.extent().duration();
        let elements = format::counted(trace.len() as u64, trace.info.kind.noun());
        let size = format!("{elements} over {}", trace.info.clock.length(duration as f64));
        let mut story = Story::new(start.clone(), &self.title, &size);
        let aid = match start.regions_side_by_side(trace) {
            [] => reading_aid(trace.info.kind),
            _ => "Each plot has its own addresses upward, and its occupancy below",
        };
        story.then(Keyframe::new(start.clone(), 0.0, 1.6).captioned(aid));
        let grows = matches!(trace.info.kind, TraceKind::Memory | TraceKind::History);
        if grows && start.time.is_none() && duration >= FEWEST_PLAYED_MOMENTS {
            let played = |share| Settings { playhead: Some(share), ..start.clone() };
            let whole_run = Keyframe { easing: Easing::Linear, ..Keyframe::new(played(1.0), 5.0, 0.0) };
            for keyframe in [Keyframe::new(played(0.0), 0.6, 0.0), whole_run, Keyframe::new(start.clone(), 0.5, 0.3)] {
                story.then(keyframe.captioned("From start to end"));
            }
        }

        let findings = self.findings();
        let stops = self.findings_to_tell(&findings);
        for finding in &stops {
            if let Some(there) = self.settings_for(finding, &findings) {
                let travel = self.seconds_to_reach(&there);
                story.fly_to(there, travel, finding.kind.heading(), &finding.text);
            }
        }
        if stops.is_empty() {
            let camera = self.camera();
            let middle = camera.moved(PanZoom::around(0.5, 0.25), PanZoom::NONE, camera);
            story.then(Keyframe::new(looking(start, middle), 2.5, 1.0));
        }
        story.end("What stands out", [])
    }

    /// Of those that lie in the picture that the tour starts from, the ones that tell most, in their order.
    fn findings_to_tell<'a>(&self, findings: &'a [Finding]) -> Vec<&'a Finding> {
        let shown = self.camera().bounds();
        let mut told: Vec<_> = findings.iter().filter(|finding| self.layout.reaches(finding.place, shown)).collect();
        while told.len() > FEWEST_STOPS
            && let Some(slight) = told.iter().rposition(|finding| finding.is_slight)
        {
            told.remove(slight);
        }
        told.truncate(MOST_STOPS);
        told
    }

    /// A deeper dive takes longer, so that the eye can follow it.
    fn seconds_to_reach(&self, there: &Settings) -> f64 {
        let doublings = -self.camera().time.pan_zoom_to(self.camera_for(there).time).scale.log2();
        1.4 + 0.1 * doublings.clamp(0.0, 16.0)
    }
}

/// How to read the picture, for someone who sees only the video.
fn reading_aid(kind: TraceKind) -> &'static str {
    match kind {
        TraceKind::Spans => "Time runs to the right, and each call lies under its caller",
        TraceKind::Memory => "Each rectangle is a block: its lifetime across, its addresses upward",
        TraceKind::History => "Each row is a file, and each rectangle leads up to a commit",
        TraceKind::Intervals => "Time runs to the right, and each rectangle is an interval",
    }
}

/// Zooms and pans of fixed proportions, so that timings compare across traces.
pub(crate) fn benchmark_path(settings: &Settings, camera: Camera) -> Vec<Settings> {
    let part = |x: f64, y: f64, width: f64, height: f64| {
        looking(settings, camera.moved(PanZoom { shift: x, scale: width }, PanZoom { shift: y, scale: height }, camera))
    };
    vec![
        part(0.25, 0.25, 0.5, 0.5),
        part(0.5, 0.3, 0.5, 0.5),
        part(0.45, 0.45, 0.1, 0.1),
        part(0.6, 0.45, 0.1, 0.1),
        part(0.5, 0.0, 0.01, 1.0),
        part(0.5, 0.5, 0.002, 0.002),
        settings.clone(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::read;

    #[test]
    fn the_tour_calls_out_each_finding_and_stays_within_the_data() {
        let trace = read("start,end,lane,name\n0,90,a,load\n0,2,b,save\n3,5,b,save\n95,140,b,save\n").unwrap();
        let timeline = Timeline::new("jobs".to_owned(), trace, crate::views::settings::defaults()).unwrap();
        let tour = timeline.story();
        let called_out: Vec<_> = tour.iter().flat_map(|stop| &stop.settings.callout).map(|note| &note.text).collect();
        assert_eq!(called_out.len(), 3);
        assert!(called_out.iter().all(|text| tour[tour.len() - 1].caption.contains(*text)));
        let whole = timeline.whole.bounds();
        for stop in &tour {
            assert_eq!(timeline.camera_for(&stop.settings).bounds().union(whole), whole);
        }
    }

    #[test]
    fn a_profilers_span_around_everything_leaves_three_stops() {
        let steps: String =
            (0..12).map(|step| format!("{},{},b,step\n", 80 * step, 80 * step + 70 + step / 11 * 40)).collect();
        let trace = read(format!("start,end,lane,name\n0,1000,a,profiler\n{steps}")).unwrap();
        let timeline = Timeline::new(String::new(), trace, crate::views::settings::defaults()).unwrap();
        let summary = timeline.story().pop().unwrap().caption;
        assert!(summary.contains("\n3. ") && !summary.contains("profiler takes"), "{summary}");
    }
}
