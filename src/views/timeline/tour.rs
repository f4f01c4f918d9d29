//! Where the camera goes by itself: from the whole trace to each of its findings, and on to a summary.

use super::callout::Callout;
use super::camera::Camera;
use super::settings::Settings;
use super::state::Timeline;
use crate::format;
use crate::trace::analysis::findings::{Finding, FindingKind};
use crate::trace::model::{Bounds, TraceKind};
use crate::views::{Easing, Keyframe, PanZoom};
use std::ops::Range;

const MOST_STOPS: usize = 4;
/// A close-up is this many times as long and as high as its finding, so that the neighbours give it a scale.
const CONTEXT: i64 = 4;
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
    /// The present settings, turned to show `finding` with its callout. None if its track is hidden.
    pub(super) fn settings_for(&self, finding: &Finding) -> Option<Settings> {
        let whole = self.whole.bounds();
        let placed = self.layout.place(finding.place)?;
        let is_moment = finding.element.is_none() && finding.kind != FindingKind::Lull;
        let shortest = match finding.kind {
            // These are about all the elements that they highlight, and not about their example.
            FindingKind::MostSelf | FindingKind::MostSelfRepeated | FindingKind::Peak => whole.duration() / 2,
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

        let mut settings = looking(&self.settings, Camera::over(&self.trace, &self.layout, close));
        let is_own = |callout: &Callout| self.findings.get(&self.trace).iter().all(|other| other.text != callout.text);
        settings.callout.retain(is_own);
        settings.callout.push(Callout::at(&self.trace, finding.place, &finding.text));
        let colored = finding.category.as_ref().filter(|category| category.attribute == self.coloring.choice.attribute);
        settings.highlight = colored.map(|category| category.value.clone()).into_iter().collect();
        Some(settings)
    }

    pub(super) fn story(&self) -> Vec<Keyframe<Settings>> {
        let trace = &*self.trace;
        let start = &self.settings;
        let size = format!(
            "{} over {}",
            format::counted(trace.len() as u64, trace.info.kind.noun()),
            trace.info.clock.length(trace.extent().duration() as f64)
        );
        let is_played = matches!(trace.info.kind, TraceKind::Memory | TraceKind::History) && start.time.is_none();
        let title = format!("{}\n{size}", self.title);
        let mut tour = vec![Keyframe::new(start.clone(), 0.0, 2.0).captioned(title)];
        if is_played {
            let played = |share| Settings { playhead: Some(share), ..start.clone() };
            tour.push(Keyframe::new(played(0.0), 0.6, 0.0).captioned(&size));
            tour.push(Keyframe { easing: Easing::Linear, ..Keyframe::new(played(1.0), 5.0, 0.0).captioned(&size) });
        }
        tour.push(Keyframe::new(start.clone(), if is_played { 0.5 } else { 0.0 }, 1.2).captioned(&size));

        let mut summary = format!("What stands out in {}", self.title);
        let stops = self.findings_to_tell().filter_map(|finding| Some((finding, self.settings_for(finding)?)));
        for (index, (finding, there)) in stops.take(MOST_STOPS).enumerate() {
            let caption = format!("{}. {}", index + 1, finding.kind.heading());
            // A flight from one close-up straight to the next would lose the viewer.
            if index > 0 {
                tour.push(Keyframe::new(start.clone(), 1.0, 0.0).captioned(&caption));
            }
            tour.push(Keyframe::new(there, 1.6, 3.0).captioned(caption));
            summary += &format!("\n{}. {}", index + 1, finding.text);
        }
        if summary.contains('\n') {
            tour.push(Keyframe::new(start.clone(), 1.3, 0.0));
            tour.push(Keyframe::new(start.clone(), 0.0, 4.0).captioned(summary));
        } else {
            let camera = self.camera();
            let middle = camera.moved(PanZoom::around(0.5, 0.25), PanZoom::NONE, camera);
            tour.push(Keyframe::new(looking(start, middle), 2.5, 1.0));
            tour.push(Keyframe::new(start.clone(), 2.0, 0.5));
        }
        tour
    }

    /// Those that lie in the picture that the tour starts from.
    fn findings_to_tell(&self) -> impl Iterator<Item = &Finding> {
        let shown = self.camera().bounds();
        let findings = self.findings.get(&self.trace).iter();
        findings.filter(move |finding| self.layout.reaches(finding.place, shown) && !finding.is_slight)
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
}
