//! pprof's protobuf profiles, as Go, Parca, Pyroscope and others write them.

use super::frames::{Frame, FrameTable, chosen_sample_type, source_location};
use crate::error::{Error, Result};
use crate::input::protobuf::{Fault, Fields};
use crate::input::{Limit, Sample, Source, clipped, lossy_text};
use crate::jobs::Progress;
use crate::trace::model::{StackSample, StackTable, UntimedProfile, WeightUnit};
use prost::Message;
use rustc_hash::FxHashMap;
use std::io::Read;

/// Real profiles have up to four.
const SAMPLE_TYPES_NAMED: usize = 64;
const FILE_BYTES: Limit = Limit::new(1 << 30, "bytes in a pprof profile", "Profile for less long.");
/// A location may stand for any number of inlined calls, and a sample may name it any number of times.
const FRAMES: Limit = Limit::new(500_000_000, "frames in all samples", "Profile for less long.").lower_for_fuzzing();
const STACKS: Limit = Limit::new(20_000_000, "different stacks", "Profile for less long.").lower_for_fuzzing();

/// The fields that are read, under the names that `profile.proto` gives them. A text is an index into `string_table`.
#[derive(Message)]
struct ProfileMessage {
    #[prost(message, repeated, tag = "1")]
    sample_type: Vec<ValueType>,
    #[prost(message, repeated, tag = "2")]
    sample: Vec<SampleMessage>,
    #[prost(message, repeated, tag = "4")]
    location: Vec<Location>,
    #[prost(message, repeated, tag = "5")]
    function: Vec<Function>,
    #[prost(bytes = "vec", repeated, tag = "6")]
    string_table: Vec<Vec<u8>>,
    #[prost(uint64, tag = "14")]
    default_sample_type: u64,
}

#[derive(Message)]
struct ValueType {
    #[prost(uint64, tag = "1")]
    name: u64,
    #[prost(uint64, tag = "2")]
    unit: u64,
}

#[derive(Message)]
struct SampleMessage {
    /// From the innermost on.
    #[prost(uint64, repeated, tag = "1")]
    location_id: Vec<u64>,
    /// One for each sample type.
    #[prost(int64, repeated, tag = "2")]
    value: Vec<i64>,
}

#[derive(Message)]
struct Location {
    #[prost(uint64, tag = "1")]
    id: u64,
    #[prost(uint64, tag = "3")]
    address: u64,
    /// Several where calls were inlined, from the innermost on.
    #[prost(message, repeated, tag = "4")]
    line: Vec<Line>,
}

#[derive(Message)]
struct Line {
    #[prost(uint64, tag = "1")]
    function_id: u64,
    #[prost(int64, tag = "2")]
    line: i64,
}

#[derive(Message)]
struct Function {
    #[prost(uint64, tag = "1")]
    id: u64,
    #[prost(uint64, tag = "2")]
    name: u64,
    #[prost(uint64, tag = "3")]
    system_name: u64,
    #[prost(uint64, tag = "4")]
    filename: u64,
}

/// The format has no magic number. It is taken to be any message whose fields all have a profile's numbers and types.
pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    let mut fields = Fields::of(&sample.bytes);
    let mut has_content = false;
    let all_fit = fields.by_ref().all(|field| {
        has_content |= matches!(field.number, 2 | 4 | 6) && field.is_length_delimited();
        match field.number {
            1 | 11 => field.is_length_delimited() && ValueType::decode(field.bytes).is_ok(),
            2..=6 => field.is_length_delimited(),
            7..=10 | 12 | 14 | 15 => !field.is_length_delimited(),
            number => number == 13,
        }
    });
    let is_binary = sample.bytes.iter().any(|byte| (1..b'\t').contains(byte));
    all_fit && has_content && is_binary && fields.fault != Some(Fault::Invalid)
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<UntimedProfile> {
    let (message, mut warnings) = decode(source, progress)?;
    let is_default = |kind: &ValueType| message.default_sample_type != 0 && kind.name == message.default_sample_type;
    let last = message.sample_type.len().saturating_sub(1);
    let names: Vec<_> =
        message.sample_type.iter().take(SAMPLE_TYPES_NAMED).map(|kind| message.text(kind.name)).collect();
    let mut names: Vec<&str> = names.iter().map(String::as_str).collect();
    let chosen =
        chosen_sample_type(source, &names)?.or(message.sample_type.iter().position(is_default)).unwrap_or(last);
    if chosen < names.len() {
        let shown = names.remove(chosen);
        // A CPU profile counts its samples beside their time, which says the same twice.
        if names.iter().any(|&name| name != "samples") {
            warnings.push(format!("the weights are {shown}; --sample-type shows another: {}", names.join(", ")));
        }
    }
    let (unit, scale) = match message.sample_type.get(chosen) {
        Some(kind) if message.text(kind.unit) == "count" => WeightUnit::from_word(&message.text(kind.name)),
        Some(kind) => WeightUnit::from_word(&message.text(kind.unit)),
        None => WeightUnit::from_word(""),
    };

    let mut frame_table = FrameTable::default();
    let frames_at = message.frames_by_location(&mut frame_table);
    let unknown = [frame_table.frame("", "")];
    let mut stacks = StackTable::default();
    let mut samples = Vec::new();
    let mut frame_count = 0;
    for sample in &message.sample {
        progress.check()?;
        let locations =
            || sample.location_id.iter().rev().map(|id| frames_at.get(id).map_or(&unknown[..], Vec::as_slice));
        let depth = locations().map(<[Frame]>::len).sum::<usize>();
        frame_count += depth;
        FRAMES.check(frame_count)?;
        STACKS.check(stacks.len() + depth)?;
        let stack = frame_table.stack(locations().flatten().copied(), &mut stacks);
        samples.push(StackSample::new(stack, sample.value.get(chosen).copied().unwrap_or(0) as f64 * scale));
    }
    UntimedProfile::new(stacks, samples, unit, warnings)
}

/// The whole fields of the file, and the warnings.
fn decode(source: &Source, progress: &Progress) -> Result<(ProfileMessage, Vec<String>)> {
    let mut stream = source.open(progress)?;
    let mut bytes = Vec::new();
    stream.by_ref().take(FILE_BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
    FILE_BYTES.check(bytes.len())?;
    let mut fields = Fields::of(&bytes);
    fields.by_ref().count();
    let whole_length = bytes.len() - fields.rest.len();
    let cut = fields
        .fault
        .map(|_| format!("the file is cut short or damaged at byte {whole_length}, so names may be missing"));
    let message = ProfileMessage::decode(&bytes[..whole_length])
        .map_err(|error| Error::new(error).remedy("Check that this is a pprof profile, or fetch it again."))?;
    Ok((message, stream.cut_short().into_iter().chain(cut).collect()))
}

impl ProfileMessage {
    /// Empty if there is no such text.
    fn text(&self, index: u64) -> String {
        const LONGEST_BYTES: usize = 4096;
        let bytes =
            self.string_table.get(index as usize).map_or(&[][..], |bytes| &bytes[..bytes.len().min(LONGEST_BYTES)]);
        lossy_text(bytes).into_owned()
    }

    /// Each location's frames, from the outermost on. One without symbols is named by its address.
    fn frames_by_location(&self, table: &mut FrameTable) -> FxHashMap<u64, Vec<Frame>> {
        let functions: FxHashMap<u64, &Function> =
            self.function.iter().map(|function| (function.id, function)).collect();
        let mut frames_at = FxHashMap::default();
        for location in &self.location {
            let mut frames = Vec::new();
            for line in location.line.iter().rev() {
                let Some(function) = functions.get(&line.function_id) else { continue };
                let name = self.text(if function.name == 0 { function.system_name } else { function.name });
                if !name.is_empty() {
                    frames.push(
                        table.frame(&name, &source_location(clipped(&self.text(function.filename)), Some(line.line))),
                    );
                }
            }
            if frames.is_empty() {
                frames.push(table.frame(&format!("{:#x}", location.address), ""));
            }
            frames_at.insert(location.id, frames);
        }
        frames_at
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::{read_untimed, weighted_stacks};

    fn profile(default_sample_type: u64) -> Vec<u8> {
        let texts = ["", "objects", "count", "wait", "microseconds", "main", "outer", "_ZN3app5innerEv"];
        let location = |id, functions: &[u64]| {
            let line = functions.iter().map(|&function_id| Line { function_id, line: 1 }).collect();
            Location { id, address: 0x40 + id, line }
        };
        let message = ProfileMessage {
            sample_type: vec![ValueType { name: 1, unit: 2 }, ValueType { name: 3, unit: 4 }],
            sample: [[9, 4], [2, 4]].map(|ids| SampleMessage { location_id: ids.into(), value: vec![3, 5] }).into(),
            location: vec![location(4, &[5]), location(9, &[7, 6]), location(2, &[])],
            function: (5..8).map(|id| Function { id, name: id, system_name: 0, filename: 0 }).collect(),
            string_table: texts.map(Vec::from).into(),
            default_sample_type,
        };
        message.encode_to_vec()
    }

    #[test]
    fn inlined_calls_unfold_and_the_default_or_last_value_is_the_weight() {
        let last = read_untimed(profile(0)).unwrap();
        assert_eq!(weighted_stacks(&last.profile), ["main;outer;app::inner() 5000", "main;0x42 5000"]);
        assert_eq!(last.profile.unit, WeightUnit::Nanoseconds);
        assert!(last.warnings[0].ends_with("shows another: objects"));
        let named = read_untimed(profile(1)).unwrap().profile;
        assert_eq!(weighted_stacks(&named)[1], "main;0x42 3");
        assert_eq!(named.unit, WeightUnit::Other("objects".to_owned()));
    }

    #[test]
    fn a_cut_profile_keeps_its_samples() {
        let whole = profile(0);
        let cut = read_untimed(&whole[..whole.len() - 3]).unwrap();
        assert_eq!(weighted_stacks(&cut.profile)[0], "main;outer 5000");
        assert!(cut.warnings[0].contains("cut short"));
    }
}
