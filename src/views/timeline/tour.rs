//! Where the camera goes by itself: a dive from the whole trace to single events and back.

use super::camera::Camera;
use super::settings::Settings;
use super::track_layout::TrackLayout;
use crate::format;
use crate::trace::model::{Bounds, Node, Trace};
use crate::views::{Keyframe, Reframe};

/// Close-ups are tried around some elements of so many chunks.
const SAMPLED_CHUNKS: usize = 12;
/// About how many typical elements a close-up is wide and high.
const CLOSE_UP: [i64; 2] = [14, 22];

fn looking(settings: &Settings, camera: Camera) -> Settings {
    Settings { time: Some(camera.time), range: Some(camera.offsets), ..settings.clone() }
}

pub(crate) fn dive(
    trace: &Trace,
    layout: &TrackLayout,
    settings: &Settings,
    camera: Camera,
) -> Vec<Keyframe<Settings>> {
    let noun = trace.info.kind.noun();
    let shown = camera.bounds();
    let close = close_up(trace, layout, shown).map_or_else(
        || camera.moved(Reframe::around(0.5, 0.2), Reframe::around(0.5, 0.2), camera),
        |bounds| Camera::over(trace, layout, bounds),
    );
    let drift = close.moved(Reframe { shift: 0.25, scale: 1.0 }, Reframe::NONE, camera);
    vec![
        Keyframe::new(settings.clone(), 0.0, 1.2).captioned(format::counted(trace.len() as u64, noun)),
        Keyframe::new(looking(settings, close), 4.5, 0.0).captioned(format!("Down to single {noun}s")),
        Keyframe::new(looking(settings, drift), 2.0, 0.3).captioned(format!("Down to single {noun}s")),
        Keyframe::new(settings.clone(), 3.2, 0.8),
    ]
}

/// Among boxes around a sample of elements, the one that shows the most elements at a legible size.
fn close_up(trace: &Trace, layout: &TrackLayout, shown: Bounds) -> Option<Bounds> {
    let chunks: Vec<_> = trace.index.chunks_where(|node| layout.reaches(node.bounds, shown)).collect();
    let sample = chunks
        .iter()
        .step_by(chunks.len().div_ceil(SAMPLED_CHUNKS).max(1))
        .filter_map(|&chunk| trace.chunk(chunk).ok());
    let centres = sample.flat_map(|chunk| {
        chunk.elements().step_by(64).filter_map(|element| layout.place(element.bounds.drawn())).collect::<Vec<_>>()
    });
    let boxes = centres.filter(|bounds| bounds.overlaps(shown)).map(|bounds| {
        let grown = |from: i64, to: i64, times: i64, limits: [i64; 2]| {
            let length = (to - from).saturating_mul(times).min((limits[1] - limits[0]) / 2).max(1);
            let from = (from.midpoint(to) - length / 2).min(limits[1] - length).max(limits[0]);
            [from, from + length]
        };
        let [start, end] = grown(bounds.start, bounds.end, CLOSE_UP[0], [shown.start, shown.end]);
        let [low, high] = grown(bounds.low, bounds.high, CLOSE_UP[1], [shown.low, shown.high]);
        Bounds { start, end, low, high }
    });
    boxes.max_by_key(|&window| legible_in(trace, layout, window))
}

fn legible_in(trace: &Trace, layout: &TrackLayout, window: Bounds) -> usize {
    let shortest = window.duration() / 60;
    let lowest = window.height() / 60;
    let may_be_legible = |node: &Node| {
        layout.reaches(node.bounds, window) && node.longest >= shortest && node.tallest >= lowest / layout.line_height()
    };
    let mut count = 0;
    for chunk in trace.index.chunks_where(may_be_legible).filter_map(|chunk| trace.chunk(chunk).ok()) {
        let drawn = chunk.elements().filter_map(|element| layout.place(element.bounds.drawn()));
        let shown = drawn.filter(|bounds| bounds.overlaps(window)).map(|bounds| bounds.intersection(window));
        count +=
            shown.filter(|b| (shortest..window.duration()).contains(&b.duration()) && b.height() >= lowest).count();
    }
    count
}

/// Zooms and pans of fixed proportions, so that timings compare across traces.
pub(crate) fn benchmark_path(settings: &Settings, camera: Camera) -> Vec<Settings> {
    let part = |x: f64, y: f64, width: f64, height: f64| {
        looking(settings, camera.moved(Reframe { shift: x, scale: width }, Reframe { shift: y, scale: height }, camera))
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
