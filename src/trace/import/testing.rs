//! What the importers' tests share.

use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::model::{Bounds, Element, Profile, Recording, StackSample, Trace, UntimedProfile, Value};

/// Recognises and reads, and checks that no two elements overlap.
pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<Trace> {
    super::read(&Source::memory("trace", bytes), &Progress::default()).inspect(assert_apart)
}

pub(crate) fn assert_apart(trace: &Trace) {
    let mut sorted: Vec<Bounds> = in_input_order(trace).into_iter().map(Bounds::drawn).collect();
    sorted.sort_by_key(|bounds| bounds.start);
    for (index, bounds) in sorted.iter().enumerate() {
        let mut begun_meanwhile = sorted[index + 1..].iter().take_while(|other| other.start < bounds.end);
        assert_eq!(begun_meanwhile.find(|other| other.overlaps(*bounds)), None, "it overlaps {bounds:?}");
    }
}

/// What `read` makes of each element, in the order of the input.
pub(crate) fn by_id<T>(trace: &Trace, read: impl Fn(&Element) -> T) -> Vec<T> {
    let of_position = |&position: &u32| trace.with_element(position as usize, &read).unwrap();
    trace.positions().unwrap().iter().map(of_position).collect()
}

pub(crate) fn in_input_order(trace: &Trace) -> Vec<Bounds> {
    by_id(trace, |element| element.bounds)
}

pub(crate) fn parents(trace: &Trace) -> Vec<Option<u32>> {
    by_id(trace, |element| element.parent().map(|parent| parent.0))
}

/// An attribute's values as text, in the order of the input.
pub(crate) fn column(trace: &Trace, name: &str) -> Vec<String> {
    by_id(trace, |element| match trace.attribute(name).unwrap().value(element) {
        Value::Text(text) => text.into_owned(),
        Value::Number(number, _) => number.to_string(),
        Value::Missing => String::new(),
    })
}

pub(crate) fn counts<const COUNT: usize>(trace: &Trace, names: [&str; COUNT]) -> [u64; COUNT] {
    names.map(|name| trace.info.counts[name])
}

pub(crate) fn times(trace: &Trace) -> Vec<[i64; 2]> {
    by_id(trace, |element| [element.bounds.start, element.bounds.end])
}

pub(crate) fn track_names(trace: &Trace) -> Vec<&str> {
    trace.info.tracks.iter().map(|track| track.name.as_str()).collect()
}

pub(crate) fn read_untimed(bytes: impl AsRef<[u8]>) -> Result<UntimedProfile> {
    match super::read_recording(&Source::memory("profile", bytes), &Progress::default())? {
        Recording::Untimed(untimed) => Ok(untimed),
        Recording::Trace(_) => panic!("the input has times"),
    }
}

/// Each sample as a line of folded stacks.
pub(crate) fn weighted_stacks(profile: &Profile) -> Vec<String> {
    let line = |sample: &StackSample| {
        let mut functions: Vec<_> =
            profile.stacks.ancestry(sample.stack).map(|stack| profile.stacks.function(stack)).collect();
        functions.reverse();
        format!("{} {}", functions.join(";"), sample.weight)
    };
    profile.samples.iter().map(line).collect()
}
