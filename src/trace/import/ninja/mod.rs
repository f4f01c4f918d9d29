//! `.ninja_log`, in which ninja notes when each step of each build ran.
//!
//! The log is split into its builds, and the steps of the chosen one become spans.

mod builds;

use super::events::{EventLog, Labels, TrackKey};
use crate::error::{Error, Result};
use crate::format;
use crate::input::{BuildChoice, LineFormat, Sample, Source, lossy_text};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::model::{Trace, TrackKind};
use builds::{StepRecord, TimestampKind};

const HEADER: &str = "# ninja log v";
const NANOSECONDS_PER_MILLISECOND: i64 = 1_000_000;
/// The warning about other builds describes this many, the latest ones.
const BUILDS_LISTED: usize = 10;

/// The lines of one command: one for each of its outputs.
type Step<'a> = &'a [&'a StepRecord];

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.text.lines().take_while(|line| line.starts_with('#') || line.is_empty()).any(|line| line.starts_with(HEADER))
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut entries = Vec::new();
    let mut warnings = LineFormat { parse, looks_cut: |_, _| false }.replay(source, progress, |entry, _| {
        entries.extend(entry);
        Ok(())
    })?;
    let sample = source.sample()?;
    let version = sample.text.lines().find_map(|line| line.strip_prefix(HEADER)?.trim().parse::<u32>().ok());
    let stamp = if version.is_some_and(|version| version < 6) { TimestampKind::End } else { TimestampKind::Start };
    let mut lines = builds::split(&entries, stamp);
    let builds: Vec<Vec<Step>> = lines.iter_mut().map(|lines| steps(lines)).collect();
    let chosen = choose(&builds, source.options().build.unwrap_or(BuildChoice::Largest))?;
    warnings.extend(describe_others(&builds, chosen));

    let mut log = EventLog::default();
    let track = log.tracks.intern(TrackKey::new(None, TrackKind::Lane, &format!("build {}", chosen + 1)));
    for step in &builds[chosen] {
        let outputs: Vec<&str> = step.iter().map(|line| line.output.as_str()).collect();
        let name = outputs[0];
        let extension = std::path::Path::new(name).extension().and_then(|extension| extension.to_str());
        let args = if outputs.len() > 1 { serde_json::json!({"outputs": outputs}).to_string() } else { String::new() };
        let [start, end] = [step[0].start, step[0].end].map(|time| time * NANOSECONDS_PER_MILLISECOND);
        log.span(track, start, Some(end), Labels { name, category: extension.unwrap_or_default(), args: &args });
    }
    let mut trace = log.into_trace(warnings, progress)?;
    trace.info.count("builds", builds.len() as u64);
    Ok(trace)
}

/// None for a comment.
fn parse(line: &[u8]) -> Result<Option<StepRecord>> {
    if line.starts_with(b"#") {
        return Ok(None);
    }
    let line = lossy_text(line);
    let entry = || {
        let mut cells = line.splitn(5, '\t');
        let start = i64::from(cells.next()?.trim().parse::<u32>().ok()?);
        let end = i64::from(cells.next()?.trim().parse::<u32>().ok()?).max(start);
        let modified = milliseconds(cells.next()?.trim().parse().ok()?);
        let output = cells.next()?.to_owned();
        Some(StepRecord { start, end, modified, output, command_hash: cells.next()?.to_owned() })
    };
    entry().map(Some).ok_or_else(|| {
        Error::new("expected a start, an end, a modification time, an output and a hash, with tabs between them")
            .remedy("Delete that line.")
    })
}

/// A modification time counts nanoseconds, or 100 of them on Windows, or seconds in old logs. Its size tells which.
fn milliseconds(modified: i64) -> Option<i64> {
    match modified {
        ..=0 => None,
        1..100_000_000_000 => Some(modified * 1000),
        100_000_000_000..200_000_000_000_000_000 => Some(modified / 10_000),
        _ => Some(modified / NANOSECONDS_PER_MILLISECOND),
    }
}

fn steps<'a>(lines: &'a mut [&StepRecord]) -> Vec<Step<'a>> {
    let order =
        |a: &&StepRecord, b: &&StepRecord| (a.start, a.end, &a.command_hash).cmp(&(b.start, b.end, &b.command_hash));
    sort::by(lines, order);
    lines.chunk_by(|a, b| order(a, b).is_eq()).collect()
}

fn choose(builds: &[Vec<Step>], choice: BuildChoice) -> Result<usize> {
    let last =
        builds.len().checked_sub(1).ok_or_else(|| Error::new("the log holds no steps").remedy("Run ninja first."))?;
    match choice {
        BuildChoice::Last => Ok(last),
        BuildChoice::Largest => Ok((0..=last).max_by_key(|&build| builds[build].len()).unwrap_or(last)),
        BuildChoice::Number(number) if number.get() <= builds.len() => Ok(number.get() - 1),
        BuildChoice::Number(number) => Err(Error::new(format!("there is no build {number}"))
            .remedy(format!("Give --build a number from 1 to {}, or last or largest.", builds.len()))),
    }
}

fn describe_others(builds: &[Vec<Step>], chosen: usize) -> Option<String> {
    let describe = |build: usize| {
        let end = builds[build].iter().map(|step| step[0].end).max().unwrap_or(0);
        let length = format::duration((end * NANOSECONDS_PER_MILLISECOND) as f64);
        format!("{} ({}, {length})", build + 1, format::counted(builds[build].len() as u64, "step"))
    };
    let first_listed = builds.len().saturating_sub(BUILDS_LISTED);
    let others: Vec<_> = (first_listed..builds.len()).filter(|&build| build != chosen).map(describe).collect();
    let earlier = if first_listed > 0 { ", or an earlier one" } else { "" };
    (!others.is_empty()).then(|| {
        format!(
            "this is build {} of {}; --build shows another: {}{earlier}",
            chosen + 1,
            builds.len(),
            others.join(", ")
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::ReadOptions;
    use crate::trace::import::testing::column;

    /// Each line is the second at which its build began, its start, its end and its output. Second 0 leaves no file.
    fn outputs(lines: &[(i64, i64, i64, &str)], build: &str) -> Vec<String> {
        let line = |&(origin, start, end, output): &(i64, i64, i64, &str)| {
            let modified = if origin == 0 { 0 } else { ((1_700_000_000 + origin) * 1000 + start + 1) * 1_000_000 };
            format!("{start}\t{end}\t{modified}\t{output}\t{:x}\n", output.as_bytes()[0])
        };
        let log = format!("# ninja log v7\n{}", lines.iter().map(line).collect::<String>());
        let options = ReadOptions { build: Some(build.to_owned().try_into().unwrap()), ..ReadOptions::default() };
        column(&read(&Source::memory("log", log).with_options(options), &Progress::default()).unwrap(), "name")
    }

    #[test]
    fn a_slow_last_build_is_told_by_its_origin() {
        let lines =
            [(1, 0, 20, "a b.o"), (1, 0, 30, "g.h"), (1, 0, 30, "g.c"), (1, 30, 50, "app"), (9, 0, 900, "slow")];
        assert_eq!(outputs(&lines, "largest"), ["a b.o", "g.h", "app"]);
        assert_eq!(outputs(&lines, "last"), ["slow"]);
    }

    #[test]
    fn steps_with_an_old_file_or_none_stay_in_their_build() {
        let lines =
            [(1, 0, 500, "a"), (1, 0, 900, "b"), (1, 0, 10, "a"), (0, 0, 15, "c"), (9, 10, 20, "b"), (1, 20, 30, "d")];
        assert_eq!(outputs(&lines, "2"), ["a", "c", "b", "d"]);
    }

    #[test]
    fn a_rewritten_log_is_sorted_into_its_builds() {
        let rewritten = [(1, 5, 90, "a"), (5, 8, 40, "b"), (1, 0, 20, "c"), (5, 0, 10, "d"), (1, 9, 60, "e")];
        let lines = [&rewritten[..], &[(9, 0, 70, "f"), (9, 70, 80, "a")]].concat();
        assert_eq!(["1", "2", "3"].map(|build| outputs(&lines, build).concat()), ["cae", "db", "fa"]);
    }
}
