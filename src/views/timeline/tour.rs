//! Where the camera goes by itself: a dive from the whole trace to single events and back.

use super::camera::Camera;
use super::settings::Settings;
use crate::format;
use crate::trace::model::{Bounds, Trace};
use crate::views::{Keyframe, Reframe};

const CANDIDATES: usize = 48;
/// About how many typical elements a close-up is wide and high.
const CLOSE_UP: [i64; 2] = [14, 22];

fn looking(settings: &Settings, camera: Camera) -> Settings {
    Settings { time: Some(camera.time), range: Some(camera.offsets), ..settings.clone() }
}

pub(crate) fn dive(trace: &Trace, settings: &Settings, camera: Camera) -> Vec<Keyframe<Settings>> {
    let noun = trace.info.kind.noun();
    let shown = camera.bounds();
    let close = close_up(trace, shown).map_or_else(
        || camera.moved(Reframe::around(0.5, 0.2), Reframe::around(0.5, 0.2), camera),
        |bounds| Camera::on(trace, bounds),
    );
    let drift = close.moved(Reframe { shift: 0.25, scale: 1.0 }, Reframe::NONE, camera);
    vec![
        Keyframe::new(settings.clone(), 0.0, 1.2).captioned(format::counted(trace.elements().len() as u64, noun)),
        Keyframe::new(looking(settings, close), 4.5, 0.0).captioned(format!("Down to single {noun}s")),
        Keyframe::new(looking(settings, drift), 2.0, 0.3).captioned(format!("Down to single {noun}s")),
        Keyframe::new(settings.clone(), 3.2, 0.8),
    ]
}

/// Among boxes around a sample of elements, the one that shows the most elements at a legible size.
fn close_up(trace: &Trace, shown: Bounds) -> Option<Bounds> {
    let mut leaves = Vec::new();
    trace.index.for_each_leaf(|node| node.bounds.overlaps(shown), |leaf, _| leaves.push(leaf));
    let sample = leaves.iter().step_by(leaves.len().div_ceil(CANDIDATES).max(1));
    let centres =
        sample.flat_map(|leaf| leaf.clone().step_by(64)).map(|position| trace.elements()[position].bounds.drawn());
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
    boxes.max_by_key(|&window| legible_in(trace, window))
}

fn legible_in(trace: &Trace, window: Bounds) -> usize {
    let (shortest, lowest) = (window.duration() / 60, window.height() / 60);
    let mut count = 0;
    trace.index.for_each_leaf(
        |node| node.bounds.overlaps(window) && node.longest >= shortest && node.tallest >= lowest,
        |leaf, _| {
            let drawn = trace.elements()[leaf].iter().map(|element| element.bounds.drawn());
            let shown = drawn.filter(|bounds| bounds.overlaps(window)).map(|bounds| bounds.intersection(window));
            count +=
                shown.filter(|b| (shortest..window.duration()).contains(&b.duration()) && b.height() >= lowest).count();
        },
    );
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
