//! Folded stacks: on each line the frames from the root down, joined by semicolons, then a space and a weight.

use crate::error::{Error, Result};
use crate::input::{LineFormat, Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::{Profile, Recording, StackSample, StackTable, UntimedProfile, WeightUnit};
use std::sync::Arc;

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    let whole_lines = sample.text.rsplit_once('\n').map_or(&*sample.text, |(whole, _)| whole);
    whole_lines.contains(';') && whole_lines.lines().all(|line| split(line).is_some())
}

fn split(line: &str) -> Option<(&str, f64)> {
    let (frames, weight) = line.rsplit_once(' ')?;
    Some((frames, weight.parse().ok().filter(|weight: &f64| weight.is_finite())?))
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Recording> {
    let parse = |line: &[u8]| match split(&String::from_utf8_lossy(line)) {
        Some((frames, weight)) => Ok((frames.to_owned(), weight)),
        None => Err(Error::new("the line does not end with a weight").remedy("Write lines such as main;work 12.")),
    };
    let mut stacks = StackTable::default();
    let mut samples = Vec::new();
    let warnings = LineFormat { parse, looks_cut: |_, _| false }.replay(source, progress, |(frames, weight), _| {
        let stack = frames.split(';').fold(None, |caller, frame| Some(stacks.intern(caller, frame, frame)));
        samples.extend(stack.map(|stack| StackSample::new(stack, weight)));
        Ok(())
    })?;
    let counts = [("samples".to_owned(), samples.len() as u64)].into();
    let unit = WeightUnit::Other("samples".to_owned());
    let profile = Profile { stacks: Arc::new(stacks), samples: samples.into(), unit };
    Ok(Recording::Untimed(UntimedProfile { profile, counts, warnings }))
}
