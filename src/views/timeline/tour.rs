//! Where the camera goes by itself: from the whole trace to each of its findings, and on to a summary.

use super::camera::Camera;
use super::findings::{self, looking, settings_for};
use super::settings::Settings;
use super::state::State;
use crate::format;
use crate::store::Store;
use crate::trace::analysis::findings::Finding;
use crate::trace::model::TraceKind;
use crate::views::{Easing, Keyframe, MOST_STOPS, PanZoom, Stop, Story};

/// Findings that tell little are stops only where there would be fewer than this.
const FEWEST_STOPS: usize = 3;
/// A trace with fewer moments would play in jerks.
const FEWEST_PLAYED_MOMENTS: i64 = 50;

pub(super) fn story(state: &State, store: &Store) -> Vec<Stop<Settings>> {
    let trace = &*state.trace;
    let start = &state.settings;
    let duration = trace.extent().duration();
    let elements = format::counted(trace.len() as u64, trace.info.kind.noun());
    let size = format!("{elements} over {}", trace.info.clock.length(duration as f64));
    let mut story = Story::new(start.clone(), &store.data.title(), &size);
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

    let findings = findings::find(state, store).unwrap_or_default();
    let stops = findings_to_tell(state, &findings);
    for finding in &stops {
        if let Some(there) = settings_for(state, finding, &findings) {
            let travel = seconds_to_reach(state, &there);
            story.fly_to(there, travel, finding.kind.heading(), &finding.text);
        }
    }
    if stops.is_empty() {
        let camera = state.camera();
        let middle = camera.moved(PanZoom::around(0.5, 0.25), PanZoom::NONE, camera);
        story.then(Keyframe::new(looking(start, middle), 2.5, 1.0));
    }
    story.end("What stands out", [])
}

/// Of those that lie in the picture that the tour starts from, the ones that tell most, in their order.
fn findings_to_tell<'a>(state: &State, findings: &'a [Finding]) -> Vec<&'a Finding> {
    let shown = state.camera().bounds();
    let mut told: Vec<_> = findings.iter().filter(|finding| state.layout.reaches(finding.place, shown)).collect();
    while told.len() > FEWEST_STOPS
        && let Some(slight) = told.iter().rposition(|finding| finding.is_slight)
    {
        told.remove(slight);
    }
    told.truncate(MOST_STOPS);
    told
}

/// A deeper dive takes longer, so that the eye can follow it.
fn seconds_to_reach(state: &State, there: &Settings) -> f64 {
    let doublings = -state.camera().time.pan_zoom_to(state.camera_for(there).time).scale.log2();
    1.4 + 0.1 * doublings.clamp(0.0, 16.0)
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
    use crate::store::Effort;

    fn tour_of(table: &str) -> (State, Vec<Keyframe<Settings>>) {
        let store = Store::for_test(table, Effort::Wait(Default::default()));
        let state = State::for_test(&store);
        let keyframes = story(&state, &store).into_iter().map(|stop| stop.keyframe).collect();
        (state, keyframes)
    }

    #[test]
    fn the_tour_calls_out_each_finding_and_stays_within_the_data() {
        let (timeline, tour) = tour_of("start,end,lane,name\n0,90,a,load\n0,2,b,save\n3,5,b,save\n95,140,b,save\n");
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
        let summary = tour_of(&format!("start,end,lane,name\n0,1000,a,profiler\n{steps}")).1.pop().unwrap().caption;
        assert!(summary.contains("\n3. ") && !summary.contains("profiler takes"), "{summary}");
    }
}
