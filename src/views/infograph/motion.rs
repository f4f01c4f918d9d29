//! Moves between settings: blends, the default tour and the benchmark's path.

use super::model::Model;
use super::settings::{MacroOpenness, Settings};
use crate::format::{count, counted, duration, number};
use crate::scene::OrbitCamera;
use crate::views::{Easing, Keyframe, Stop, Story};

/// `others` with the camera, the layout and the macro vertices at `t` between `from` and `to`.
pub(super) fn between(model: &Model, from: &Settings, to: &Settings, t: f64, others: Settings) -> Settings {
    let mix = |a: f64, b: f64| a + (b - a) * t;
    let mut names: Vec<_> = from.open.iter().chain(&to.open).map(|opening| &opening.name).collect();
    crate::sort::by(&mut names, Ord::cmp);
    names.dedup();
    let opening = |name: &String| MacroOpenness {
        name: name.clone(),
        amount: mix(model.openness_of(name, from), model.openness_of(name, to)),
    };
    let mut settings = Settings {
        open: names.into_iter().map(opening).collect(),
        depth: mix(from.depth, to.depth),
        by_level: mix(from.by_level, to.by_level),
        ..others
    };
    settings.set_orbit(model.orbit(from).blend(&model.orbit(to), t));
    settings
}

fn with_orbit(settings: &Settings, orbit: OrbitCamera) -> Settings {
    let mut settings = settings.clone();
    settings.set_orbit(orbit);
    settings
}

/// An orbit while the levels play, then the macro vertices, the critical path and the layout by level.
pub(super) fn tour(model: &Model, start: &Settings) -> Vec<Stop<Settings>> {
    let summary = &model.graph.summary;
    let orbit = model.orbit(start);
    // A flat graph would be seen from its edge in a full orbit, so it sways.
    let is_flat = model.placement.is_flat;
    let legs = if is_flat { [-28.0, 0.0, 28.0] } else { [-120.0, -240.0, -360.0] };
    let pitch = if is_flat { orbit.pitch.max(12.0) } else { orbit.pitch };
    let operations = counted(summary.work, "operation");
    let mut story = Story::new(start.clone(), &model.graph.presentation.title, &operations);
    story.then(Keyframe::new(start.clone(), 0.0, 1.4).captioned("Each arrow leads from a result to what needs it"));
    let levels =
        format!("{}, up to {} at once", counted(summary.levels().into(), "level"), count(summary.width().into()));
    story.select(None);
    let plain = Settings { critical_path: false, level: None, ..start.clone() };
    // A long graph framed for every side would be small throughout, so the camera gives way a little as it turns.
    let fit = if is_flat { orbit.fit } else { orbit.fit.min(0.7) };
    for ((leg, turn), easing) in (1..).zip(legs).zip([Easing::In, Easing::Linear, Easing::Out]) {
        let level = Some((summary.levels() * leg).div_ceil(3));
        let settings =
            Settings { level, ..with_orbit(&plain, OrbitCamera { yaw: orbit.yaw + turn, pitch, fit, ..orbit }) };

        // A leg that speeds up or slows down takes longer, so that the speed does not jump between legs.
        let travel = if easing == Easing::Linear { 2.0 } else { 4.0 };
        story.then(Keyframe { easing, ..Keyframe::new(settings, travel, 0.0).captioned(&levels) });
    }
    if f64::from(model.groups.depth()) > start.depth {
        let opened = Settings { depth: start.depth.floor() + 1.0, ..plain.clone() };
        story.then(Keyframe::new(opened, 2.5, 2.0).captioned("Each macro vertex stands for a graph"));
    }
    let lit = Settings { critical_path: true, ..plain };
    let critical_path = match summary.seconds {
        Some(seconds) => format!("The critical path takes {}", duration(seconds.span * 1e9)),
        None => format!("The critical path: {} in a row", counted(summary.span.into(), "operation")),
    };
    story.then(Keyframe::new(lit.clone(), 1.5, 1.5).captioned(&critical_path));
    if !model.graph.presentation.is_layered {
        let mut by_level = Settings { by_level: 1.0, ..lit };
        by_level.go_home();
        story.then(Keyframe::new(by_level, 2.0, 2.0).captioned("Laid out by level"));
    }

    let speedup = format!("More processors can make it at most {} times as fast", number(summary.greatest_speedup()));
    let remarks = [format!("{operations} in {levels}"), critical_path];
    story.end("How parallel it is", remarks.into_iter().chain((summary.work > 0).then_some(speedup)))
}

/// A whole orbit with a rise and a dip, then a dive, a turn close up, and back.
pub(super) fn benchmark_path(model: &Model, start: &Settings) -> Vec<Settings> {
    let orbit = OrbitCamera { fit: 0.0, ..model.orbit(start) };
    let stops = [(120.0, 15.0, 1.0), (240.0, -10.0, 1.0), (360.0, 0.0, 1.0), (400.0, 0.0, 3.0), (460.0, 0.0, 1.0)];
    let stop = |(turn, rise, zoom): (f64, f64, f64)| {
        let turned = OrbitCamera { yaw: orbit.yaw + turn, pitch: orbit.pitch + rise, ..orbit };
        with_orbit(start, OrbitCamera { zoom: orbit.zoom * zoom, ..turned })
    };
    stops.map(stop).into()
}
