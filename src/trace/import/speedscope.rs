//! speedscope's own format, which py-spy, rbspy, pyinstrument and dotnet-trace write.
//!
//! A file holds several profiles, mostly one for each thread. A sampled one has no time stamps, so its samples are
//! laid end to end. An evented one opens and closes frames, which gives spans.

use super::events::{EventLog, Labels, Naming, TimedSample, TrackKey};
use super::frames::{Frame, FrameTable, source_location};
use super::json_documents::{self, Numeral, WholeNumber, incomplete, or_default};
use crate::error::Result;
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::{COORDINATE_LIMIT, Clock, Trace, TrackKind, WeightUnit};
use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default)]
struct SpeedscopeFile {
    profiles: Vec<FileProfile>,
    shared: Shared,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Shared {
    frames: Vec<FileFrame>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct FileFrame {
    #[serde(deserialize_with = "or_default")]
    name: String,
    #[serde(deserialize_with = "or_default")]
    file: String,
    line: Numeral,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
struct FileProfile {
    #[serde(deserialize_with = "or_default")]
    name: String,
    unit: String,
    start_value: Numeral,
    /// Indices of frames, from the outermost on.
    samples: Vec<Vec<WholeNumber>>,
    weights: Vec<Numeral>,
    events: Vec<Event>,
}

#[derive(Deserialize)]
struct Event {
    #[serde(rename = "type")]
    kind: EventKind,
    at: Numeral,
    frame: Numeral,
}

#[derive(Deserialize)]
enum EventKind {
    #[serde(rename = "O")]
    Open,
    #[serde(rename = "C")]
    Close,
}

#[derive(Default)]
struct Reader {
    log: EventLog,
    frame_table: FrameTable,
    /// Those of the present file.
    frames: Vec<Frame>,
    /// The first profile's. Weights of another kind cannot be added to its.
    unit: Option<WeightUnit>,
    empty_samples: u64,
}

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    let has = |text: &str| sample.text.contains(text);
    let has_shape = has("\"startValue\"") && has("\"profiles\"") || has("\"shared\"") && has("\"frames\"");
    sample.is_json() && !has("\"ph\"") && (has("speedscope.app") || has_shape)
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut reader = Reader::default();
    let record_keys = ["frames", "samples", "events"];
    let mut warnings = json_documents::for_each(source, &record_keys, progress, |file| reader.add_file(file))?;
    let unit = reader.unit.ok_or_else(|| incomplete("the file holds no profile", &warnings))?;
    let sample_count = reader.log.samples.timed.len() as u64 + reader.empty_samples;
    if sample_count > 0 {
        warnings.push("the samples have no time stamps, so each thread's are laid end to end".to_owned());
    }
    let is_time = unit == WeightUnit::Nanoseconds;
    reader.log.samples.unit = unit;
    let mut trace = reader.log.into_trace(warnings, progress)?;
    if sample_count > 0 {
        trace.info.count("samples", sample_count);
    }
    if !is_time {
        trace.info.clock = Clock::Numbers { places: 0 };
    }
    Ok(trace)
}

fn coordinate(value: f64) -> i64 {
    (value.round() as i64).clamp(-COORDINATE_LIMIT, COORDINATE_LIMIT)
}

impl Reader {
    fn add_file(&mut self, file: SpeedscopeFile) {
        let intern = |frame: &FileFrame| {
            self.frame_table.frame(&frame.name, &source_location(&frame.file, frame.line.scaled(0)))
        };
        self.frames = file.shared.frames.iter().map(intern).collect();
        for profile in file.profiles {
            let (unit, scale) = WeightUnit::from_word(&profile.unit);
            if *self.unit.get_or_insert_with(|| unit.clone()) != unit {
                self.log.omissions.add_named("profiles in another unit than the first, left out", &profile.name, 1);
                continue;
            }
            let kind = if profile.events.is_empty() { TrackKind::Samples } else { TrackKind::Thread };
            let place = self.log.tracks.len();
            let naming = Naming { sort_index: Some(place as i64), ..Naming::name(&profile.name) };
            let track = self.log.tracks.describe(TrackKey::new(None, kind, &place.to_string()), naming);
            match kind {
                TrackKind::Samples => self.add_samples(&profile, track, scale),
                _ => self.add_events(&profile.events, track, scale),
            }
        }
    }

    /// A file that is cut short may have lost its frames, which some tools write last.
    fn frame(&mut self, index: usize) -> Frame {
        self.frames.get(index).copied().unwrap_or_else(|| {
            self.log.omissions.add("uses of frames that the file does not list, named by their numbers");
            self.frame_table.frame(&format!("frame {index}"), "")
        })
    }

    fn add_samples(&mut self, profile: &FileProfile, track: u32, scale: f64) {
        let mut position = profile.start_value.finite().unwrap_or(0.0) * scale;
        for (index, indices) in profile.samples.iter().enumerate() {
            let weight = profile.weights.get(index).and_then(Numeral::finite).map(|weight| weight * scale);
            let Some(weight) = weight.filter(|weight| (0.0..f64::INFINITY).contains(weight)) else {
                self.log.omissions.add("samples without a usable weight, left out");
                continue;
            };
            let start = coordinate(position);
            position += weight;
            if indices.is_empty() {
                self.empty_samples += 1;
                self.log.omissions.add("samples with an empty stack, shown as gaps");
                continue;
            }
            let frames: Vec<Frame> = indices.iter().map(|index| self.frame(index.0 as usize)).collect();
            let stack = self.frame_table.stack(frames, &mut self.log.samples.stacks);
            self.log.samples.timed.push(TimedSample { track, start, end: coordinate(position), stack, weight });
        }
    }

    fn add_events(&mut self, events: &[Event], track: u32, scale: f64) {
        for event in events {
            let Some((at, index)) = event.at.finite().zip(event.frame.scaled(0)) else {
                self.log.omissions.add("events without a usable time or frame, left out");
                continue;
            };
            let frame = self.frame(index as usize);
            let labels = Labels::name(self.frame_table.function(frame));
            match event.kind {
                EventKind::Open => _ = self.log.begin(track, coordinate(at * scale), labels),
                EventKind::Close => self.log.end(track, coordinate(at * scale), labels),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, counts, read, times, weighted_stacks};

    const START: &str = r#"{"$schema":"https://www.speedscope.app/file-format-schema.json","shared":{"frames":[
        {"name":"main","file":"a.py","line":1},{"name":"main","file":"a.py","line":2},{"name":"work","file":null}]}"#;

    #[test]
    fn the_lines_of_a_function_are_one_span_and_an_empty_stack_is_a_gap() {
        let profiles = r#"[{"type":"sampled","name":"t","unit":"microseconds","startValue":0,
            "samples":[[0,2],[1.0],[],["1"]],"weights":[1,"2",3,4]},{"unit":"bytes","name":"heap"}]"#;
        let trace = read(format!(r#"{START},"profiles":{profiles}}}"#)).unwrap();
        assert_eq!(column(&trace, "name"), ["main", "work", "main"]);
        assert_eq!(times(&trace), [[0, 3000], [0, 1000], [6000, 10_000]]);
        assert_eq!(counts(&trace, ["samples"]), [4]);
        assert!(trace.info.warnings.iter().any(|warning| warning.ends_with("left out: heap (1)")));
        assert_eq!(weighted_stacks(&trace.profile.unwrap()), ["main;work 1000", "main 2000", "main 4000"]);
    }

    #[test]
    fn a_frame_may_close_below_the_top_and_a_cut_file_keeps_its_events() {
        let events = r#"[{"type":"O","frame":0,"at":"0.5"},{"type":"O","frame":"2","at":1},{"type":"C","frame":0,"at":2},
            {"type":"C","frame":2,"at":3},{"type":"O","fra"#;
        let trace =
            read(format!(r#"{START},"profiles":[{{"type":"evented","unit":"microseconds","events":{events}"#)).unwrap();
        assert_eq!(times(&trace), [[500, 2000], [1000, 3000]]);
        assert!(trace.info.warnings[0].contains("cut short"));
    }
}
