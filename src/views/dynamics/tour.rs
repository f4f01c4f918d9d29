//! Moves between settings: the default tour, the benchmark's path, and how the cameras get from stop to stop.

use super::Dynamics;
use super::settings::{Point, Settings, window};
use crate::format;
use crate::graph::Vertex;
use crate::runs::model::{Answer, Run};
use crate::views::{Easing, Interval, Keyframe, PanZoom, Stop, Story, settings};
use glam::dvec2;

const RUN_SECONDS: f64 = 11.0;
/// Long enough to read a note.
const REST_SECONDS: f64 = 2.0;
/// A log may hold a note for every step, and a tour cannot rest at them all.
const MOST_STOPS: usize = 12;

impl Dynamics {
    /// The algorithm runs at an even pace and rests at each mark to show its note. Then comes what it found.
    pub(super) fn default_tour(&self) -> Vec<Stop<Settings>> {
        let steps = self.played_steps();
        let at = |step: usize| Settings { step: Some(step as u32), ..self.settings.clone() };
        let step_notes = self.step_notes();
        let inside = step_notes.iter().filter(|step_note| step_note.step > steps.start && step_note.step < steps.end);
        let [running, ending] = self.captions();
        let files: Vec<_> = self.run_set.input.files.iter().map(|file| file.title.as_str()).collect();
        let mut story = Story::new(at(steps.end), &files.join(", "), &running);
        story.then(Keyframe::new(at(steps.start), 0.6, 0.3).captioned(&running));
        let mut last = steps.start;
        let stops = inside.step_by(step_notes.len() / MOST_STOPS + 1).map(|step_note| (step_note.step, step_note.note));
        for (step, note) in stops.chain([(steps.end, &*ending)]) {
            let travel = RUN_SECONDS * (step - last) as f64 / steps.len().max(1) as f64;
            story.then(Keyframe { easing: Easing::Linear, ..Keyframe::new(at(step), travel, 0.0).captioned(&running) });
            let caption = if note.is_empty() { &running } else { note };
            story.then(Keyframe::new(at(step), 0.0, REST_SECONDS).captioned(caption));
            last = step;
        }
        let run_set = &self.run_set;
        if steps.end < run_set.steps() {
            return story.end("", []);
        }
        let farthest = self.farthest_vertex();
        if let Some((vertex, text)) = &farthest {
            story.select(Some(run_set.vertices.name(*vertex)));
            let by_distance = Settings { color_by_distance: true, ..at(steps.end) };
            story.then(Keyframe::new(by_distance, 1.2, 3.0).captioned(text));
        }
        let outcome = |run: &Run| format!("{}: {}", run.title(&run_set.vertices), run.outcome().join(", "));
        story.end("What was found", run_set.runs.iter().map(outcome).chain(farthest.map(|(_, text)| text)))
    }

    /// The vertex that the first run finds farthest from its source, if it finds distances, and a sentence about it.
    fn farthest_vertex(&self) -> Option<(Vertex, String)> {
        let run = &self.run_set.runs[0];
        let Answer::Distances(distances) = &run.answer else { return None };
        let reached = (0..).zip(distances).filter(|(_, distance)| distance.is_finite());
        let (vertex, &distance) = reached.max_by(|a, b| a.1.total_cmp(b.1))?;
        let [from, to] = [run.source?, vertex].map(|vertex| self.run_set.vertices.label(vertex));
        let text = format!("Farthest from {from} is {to}, at a distance of {}", run.label(distance));
        (distance > 0.0).then_some((vertex, text))
    }

    /// What to say while the algorithms run, and when the played steps are done.
    fn captions(&self) -> [String; 2] {
        let run_set = &self.run_set;
        let end = self.played_steps().end;
        let titles: Vec<_> = run_set.runs.iter().map(|run| run.title(&run_set.vertices)).collect();
        let ending = match &run_set.runs[..] {
            _ if end < run_set.steps() => format!("After {}", format::counted(end as u64, "step")),
            [only] => format!("Finished: {}", only.outcome().join(", ")),
            runs => {
                let lengths: Vec<_> = runs.iter().map(|run| format::count(run.steps.len() as u64)).collect();
                format!("Finished: {} steps", lengths.join(" against "))
            }
        };
        [format!("{}, step by step", titles.join(" against ")), ending]
    }

    /// Zooms and pans the overview, plays the run and seeks back, then zooms and pans the graph.
    pub(super) fn benchmark_stops(&self) -> Vec<Settings> {
        let (steps, rows) = self.extents(&self.settings);
        let part = |whole: Interval, from: f64, to: f64| Some(whole.part(Interval { from, to }));
        let start = || self.settings.clone();
        let midway = || Settings { step: Some(steps.at(0.6) as u32), ..start() };
        vec![
            Settings { steps: part(steps, 0.1, 0.12), rows: part(rows, 0.1, 0.6), ..start() },
            Settings { steps: part(steps, 0.5, 0.6), ..start() },
            start(),
            Settings { step: Some(0), ..start() },
            midway(),
            Settings { zoom: 12.0, center: Point(dvec2(0.2, 0.1)), ..midway() },
            Settings { zoom: 4.0, center: Point(dvec2(-0.3, -0.2)), ..midway() },
            start(),
        ]
    }

    pub(super) fn between(&self, from: &Settings, to: &Settings, t: f64) -> Settings {
        let mut blended = settings::blend(from, to, t);
        let (steps, rows) = self.extents(&blended);
        let toward = |from: Option<Interval>, to: Option<Interval>, whole: Interval| {
            if from == to { from } else { Some(window(from, whole).toward(window(to, whole), t)) }
        };
        blended.steps = toward(from.steps, to.steps, steps);
        blended.rows = toward(from.rows, to.rows, rows);
        if let (Some(_), Some(_)) = (from.select_steps, to.select_steps) {
            blended.select_steps = toward(from.select_steps, to.select_steps, steps);
        }
        if from.step != to.step {
            let [from, to] = [from, to].map(|end| end.step.map_or(self.run_set.steps() as f64, f64::from));
            blended.step = Some((from + (to - from) * t).round() as u32);
        }
        if from.zoom != to.zoom || from.center != to.center {
            let travelled = PanZoom { shift: 1.0, scale: from.zoom / to.zoom }.part(t);
            blended.zoom = (from.zoom / travelled.scale).clamp(from.zoom.min(to.zoom), from.zoom.max(to.zoom));
            blended.center = Point(from.center.0.lerp(to.center.0, travelled.shift));
        }
        blended
    }

    /// All steps, and all rows of the overview.
    fn extents(&self, settings: &Settings) -> (Interval, Interval) {
        let ranked = self.arrangement.is_ready().then(|| self.arrangement.ranking.vertices.len());
        let rows = ranked.unwrap_or_else(|| self.run_set.union().vertices().count());
        (settings.all_steps(self.run_set.steps()), Interval { from: 0.0, to: rows as f64 })
    }
}
