//! Folded stacks: on each line the frames from the root down, joined by semicolons, then a space and a weight.

use super::frames::FrameTable;
use crate::error::{Error, Result};
use crate::input::{LineFormat, Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::{StackSample, StackTable, UntimedProfile, WeightUnit};

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    let whole_lines = sample.text.rsplit_once('\n').map_or(&*sample.text, |(whole, _)| whole);
    let lines = || whole_lines.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let has_weight = |line: &str| split(line).is_some();
    // The rows of a table with semicolons may end in a number too, as `a; 2; 3` and `0;5;worker 1` do.
    let is_stack = |(frames, _): (&str, f64)| {
        let has_named_root = frames.split_once(';').is_some_and(|(root, _)| root.contains(char::is_alphabetic));
        has_named_root && !frames.ends_with([';', ','])
    };
    !sample.is_json() && lines().all(has_weight) && lines().filter_map(split).any(is_stack)
}

/// A frame may hold spaces, so the weight is what follows the last one.
fn split(line: &str) -> Option<(&str, f64)> {
    let (frames, weight) = line.rsplit_once(' ').unwrap_or(("", line));
    Some((frames.trim_end(), weight.parse().ok().filter(|weight: &f64| weight.is_finite())?))
}

/// None for a comment.
fn parse(line: &[u8]) -> Result<Option<(String, f64)>> {
    let line = String::from_utf8_lossy(line);
    match split(&line) {
        _ if line.starts_with("# ") => Ok(None),
        Some((frames, weight)) => Ok(Some((frames.to_owned(), weight))),
        None if line.starts_with('#') => Ok(None),
        None => Err(Error::new("the line does not end with a weight").remedy("Write lines such as `main;work 12`.")),
    }
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<UntimedProfile> {
    let mut frame_table = FrameTable::default();
    let mut stacks = StackTable::default();
    let mut samples = Vec::new();
    let warnings = LineFormat { parse, looks_cut: |_, _| false }.replay(source, progress, |record, _| {
        if let Some((names, weight)) = record {
            let frames: Vec<_> = names.split(';').map(|name| frame_table.frame(name, "")).collect();
            samples.push(StackSample::new(frame_table.stack(frames, &mut stacks), weight));
        }
        Ok(())
    })?;
    UntimedProfile::new(stacks, samples, WeightUnit::Other("samples".to_owned()), warnings)
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{read, read_untimed, weighted_stacks};

    #[test]
    fn the_weight_follows_the_last_space() {
        let folded =
            read_untimed("# a note\nmain;sort 2 keys 1.5\r\nmain;_Z4workv 2\nmain;sort 2 keys 1\nmain;cu").unwrap();
        assert_eq!(weighted_stacks(&folded.profile), ["main;sort 2 keys 1.5", "main;work() 2", "main;sort 2 keys 1"]);
        assert!(folded.warnings[0].contains("cut short"));
    }

    #[test]
    fn tables_stay_tables_and_a_timeline_points_to_the_flame_graph() {
        assert_eq!(read("start;end;lane\n0;5;worker 1\n").unwrap().len(), 1);
        assert!(read("a;b 1\na;  2\n").err().unwrap().to_string().contains("tracescape flame"));
    }
}
