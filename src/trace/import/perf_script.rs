//! The text that `perf script` and simpleperf's `report_sample.py` print.
//!
//! A sample is a header, and then a line for each frame from the innermost on. Without `-g`, the only frame stands at
//! the end of the header.

use super::events::{EventLog, Naming, TimedSample, TrackKey};
use super::frames::{Frame, FrameTable, UNKNOWN, chosen_sample_type};
use crate::error::{Error, Result};
use crate::input::{LineFormat, Sample, Source, Strings, clipped, lossy_text, parse_scaled};
use crate::jobs::Progress;
use crate::trace::model::{COORDINATE_LIMIT, Trace, TrackKind, WeightUnit};

/// A thread whose next sample is later than this many usual intervals was not running in between.
const GAP_INTERVALS: i64 = 3;
/// For a profile with a single sample on each thread. perf's usual rate is 4 kHz.
const DEFAULT_INTERVAL_NANOSECONDS: i64 = 250_000;

struct SampleHeader<'a> {
    command: &'a str,
    process: Option<&'a str>,
    thread: &'a str,
    cpu: Option<&'a str>,
    time: i64,
    period: Option<u64>,
    event: &'a str,
    rest: &'a str,
}

/// The samples of one event, such as `cycles`.
#[derive(Default)]
struct EventSamples {
    samples: Vec<TimedSample>,
    has_periods: bool,
}

/// A sample whose frames are still being read.
struct PendingSample {
    event: u32,
    track: u32,
    time: i64,
    period: Option<u64>,
    frame_in_header: Option<Frame>,
}

#[derive(Default)]
struct Reader {
    log: EventLog,
    frame_table: FrameTable,
    event_names: Strings,
    events: Vec<EventSamples>,
    pending: Option<PendingSample>,
    frames: Vec<Frame>,
}

pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    // perf's own messages may have been saved above the samples.
    const LINES_CHECKED: usize = 8;
    let lines = sample.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_ftrace = sample.text.starts_with("# tracer:");
    !is_ftrace
        && !sample.is_json()
        && lines.take(LINES_CHECKED).any(|line| SampleHeader::of(line).is_some_and(|header| !header.event.is_empty()))
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut reader = Reader::default();
    // perf ends every line, so a last one without an ending has lost a part, unless it is a whole frame.
    let format = LineFormat {
        parse: |line: &[u8]| Ok(lossy_text(line).into_owned()),
        looks_cut: |line, _| !line.ends_with(b")"),
    };
    let warnings = format.replay(source, progress, |line, _| {
        reader.add_line(&line);
        Ok(())
    })?;
    reader.into_log(source)?.into_trace(warnings, progress)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn split_last_word(text: &str) -> (&str, &str) {
    let text = text.trim_end();
    text.rsplit_once([' ', '\t']).unwrap_or(("", text))
}

fn split_first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once([' ', '\t']).unwrap_or((text, ""))
}

impl<'a> SampleHeader<'a> {
    /// A command may hold anything, so this finds the time stamp and works outward from it.
    fn of(line: &'a str) -> Option<Self> {
        let mut colons = line.match_indices(':').map(|(at, _)| at);
        colons.find_map(|at| Self::around_time(&line[..at], &line[at + 1..]))
    }

    fn around_time(before: &'a str, after: &'a str) -> Option<Self> {
        let (before, seconds) =
            before.split_at(before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len());
        if !seconds.contains('.') || !before.ends_with([' ', '\t']) {
            return None;
        }
        let time = parse_scaled(seconds.as_bytes(), 9).filter(|&time| time <= COORDINATE_LIMIT / 2)?;
        let (before_cpu, word) = split_last_word(before);
        let cpu = word.strip_prefix('[').and_then(|word| word.strip_suffix(']')).filter(|cpu| is_digits(cpu));
        let (command, ids) = split_last_word(if cpu.is_some() { before_cpu } else { before });
        let (process, thread) = ids.split_once('/').map_or((None, ids), |(process, thread)| (Some(process), thread));
        if !process.into_iter().chain([thread]).all(|id| is_digits(id.trim_start_matches('-'))) {
            return None;
        }
        let (word, after_period) = split_first_word(after);
        let period = word.parse().ok().filter(|_| is_digits(word));
        let after = if period.is_some() { after_period } else { after };
        let (word, after_event) = split_first_word(after);
        let (event, rest) = word.strip_suffix(':').map_or(("", after), |event| (event, after_event));
        Some(Self { command: command.trim(), process, thread, cpu, time, period, event, rest })
    }
}

/// The symbol and the binary in a line such as `121d fib+0x36 (/usr/bin/work)`.
fn split_frame(line: &str) -> Option<(&str, &str)> {
    let (address, rest) = split_first_word(line);
    if address.is_empty() || !address.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let (symbol, binary) = split_binary(rest.trim());
    let is_offset = |offset: &str| offset.bytes().all(|byte| byte.is_ascii_hexdigit());
    let symbol = symbol.rsplit_once("+0x").filter(|(_, offset)| is_offset(offset)).map_or(symbol, |(symbol, _)| symbol);
    Some((symbol, if binary == UNKNOWN { "" } else { binary }))
}

/// Both a symbol and a path may hold brackets of their own, as in `f(int) (/bin/a (deleted))`.
fn split_binary(text: &str) -> (&str, &str) {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate().rev().take_while(|_| text.ends_with(')')) {
        depth += i32::from(byte == b')') - i32::from(byte == b'(');
        if depth == 0 {
            let is_apart = at == 0 || text[..at].ends_with([' ', '\t']);
            return if is_apart { (text[..at].trim_end(), &text[at + 1..text.len() - 1]) } else { (text, "") };
        }
    }
    (text, "")
}

impl Reader {
    fn add_line(&mut self, line: &str) {
        if let Some(header) = SampleHeader::of(line) {
            self.end_sample();
            self.begin_sample(&header);
        } else if let Some((symbol, binary)) = split_frame(line).filter(|_| self.pending.is_some()) {
            let frame = self.frame_table.frame(symbol, binary);
            // Where perf loses its way up a stack, it prints over a hundred frames of nothing.
            let repeats_nothing = symbol == UNKNOWN && binary.is_empty() && self.frames.last() == Some(&frame);
            self.frames.extend((!repeats_nothing).then_some(frame));
        } else if !line.starts_with('#') {
            self.log.omissions.add("lines that are neither a sample nor a frame, left out");
        }
    }

    fn begin_sample(&mut self, header: &SampleHeader) {
        if header.rest.trim_start().starts_with("PERF_RECORD_") || header.event.starts_with("PERF_RECORD_") {
            return self.log.omissions.add("records of perf that are not samples, left out");
        }
        // Every CPU has an idle thread of its own, and all have the id 0.
        let (id, name) = match header.cpu.filter(|_| header.thread == "0") {
            Some(cpu) => (format!("0 {cpu}"), format!("{} on CPU {}", header.command, cpu.parse::<u64>().unwrap_or(0))),
            None => (header.thread.to_owned(), format!("{} {}", header.command, header.thread)),
        };
        let track =
            self.log.tracks.describe(TrackKey::new(header.process, TrackKind::Samples, &id), Naming::name(&name));
        if header.process == Some(header.thread) {
            self.log.tracks.describe(TrackKey::process(header.thread), Naming::name(header.command));
        }
        let frame_in_header = split_frame(header.rest).map(|(symbol, binary)| self.frame_table.frame(symbol, binary));
        let event = self.event_names.intern(clipped(header.event));
        self.pending = Some(PendingSample { event, track, time: header.time, period: header.period, frame_in_header });
    }

    fn end_sample(&mut self) {
        let Some(PendingSample { event, track, time, period, frame_in_header }) = self.pending.take() else { return };
        if self.frames.is_empty() {
            self.frames.extend(frame_in_header);
        }
        let stack = self.frame_table.stack(self.frames.drain(..).rev(), &mut self.log.samples.stacks);
        self.events.resize_with(self.event_names.len(), EventSamples::default);
        let event = &mut self.events[event as usize];
        event.has_periods |= period.is_some();
        event.samples.push(TimedSample { track, start: time, end: time, stack, weight: period.unwrap_or(1) as f64 });
    }

    /// Keeps one event, since the periods of different ones cannot be added up.
    fn into_log(mut self, source: &Source) -> Result<EventLog> {
        self.end_sample();
        let most_frequent = (0..self.events.len()).rev().max_by_key(|&event| self.events[event].samples.len());
        let names: Vec<&str> = self.event_names.iter().collect();
        let Some(chosen) = chosen_sample_type(source, &names)?.or(most_frequent) else {
            return Err(Error::new("no line is the header of a sample, with a thread and a time")
                .remedy("Run `perf script` with its usual fields."));
        };
        for (index, (name, event)) in self.event_names.iter().zip(&self.events).enumerate() {
            let what = "samples of other events, which --sample-type shows";
            self.log.omissions.add_named(what, name, if index == chosen { 0 } else { event.samples.len() as u64 });
        }
        let EventSamples { mut samples, has_periods } = self.events.swap_remove(chosen);
        let name = self.event_names.get(chosen as u32);
        self.log.samples.unit = match name {
            _ if !has_periods || name.is_empty() => WeightUnit::Other("samples".to_owned()),
            _ if name.starts_with("cpu-clock") || name.starts_with("task-clock") => WeightUnit::Nanoseconds,
            _ => WeightUnit::Other(without_modifiers(name).to_owned()),
        };
        give_lengths(&mut samples, &self.log.samples.unit);
        self.log.samples.timed = samples;
        Ok(self.log)
    }
}

/// `cycles:ppp` is `cycles`, but `sched:sched_switch` stays as it is.
fn without_modifiers(event: &str) -> &str {
    let is_modifiers = |letters: &str| letters.bytes().all(|letter| b"ukhIGHpPSDWe".contains(&letter));
    event.rsplit_once(':').filter(|(_, letters)| is_modifiers(letters)).map_or(event, |(name, _)| name)
}

/// Lets each sample last until its thread's next one, or for one usual interval where a gap follows.
fn give_lengths(samples: &mut [TimedSample], unit: &WeightUnit) {
    TimedSample::sort(samples);
    let mut intervals: Vec<i64> = match unit {
        WeightUnit::Nanoseconds => samples.iter().map(|sample| sample.weight as i64).collect(),
        _ => samples
            .windows(2)
            .filter(|pair| pair[0].track == pair[1].track)
            .map(|pair| pair[1].start - pair[0].start)
            .collect(),
    };
    intervals.retain(|interval| (1..=COORDINATE_LIMIT / 2).contains(interval));
    intervals.sort_unstable();
    let usual = intervals.get(intervals.len().saturating_sub(1) / 2).copied().unwrap_or(DEFAULT_INTERVAL_NANOSECONDS);
    for index in 0..samples.len() {
        let TimedSample { track, start, .. } = samples[index];
        let next = samples.get(index + 1).filter(|next| next.track == track).map(|next| next.start);
        samples[index].end = next.filter(|next| next - start < GAP_INTERVALS * usual).unwrap_or(start + usual);
    }
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, in_input_order, read, weighted_stacks};
    use crate::trace::model::WeightUnit;

    #[test]
    fn shared_frames_make_one_span_and_a_gap_stays_a_gap() {
        let sample = |milliseconds: u32, leaf: &str| {
            let header = format!("pool 1.5: [2] 40/41 [003] 7.{milliseconds:03}000:    1000000 cpu-clock:u: ");
            format!("{header}\n\t 4a0 {leaf}+0x2c (/bin/app (deleted))\n\t 410 main (/bin/app)\n")
        };
        let samples =
            [sample(1, "_Z4stepi"), sample(0, "_Z4stepi"), sample(2, "a; b(int, char)"), sample(9, "_Z4stepi")];
        let trace = read(samples.join("\n")).unwrap();
        assert_eq!(column(&trace, "name"), ["main", "step(int)", "a; b(int, char)", "main", "step(int)"]);
        let times =
            in_input_order(&trace).into_iter().map(|span| [span.start, span.end].map(|time| time / 1_000_000 - 7000));
        assert_eq!(times.collect::<Vec<_>>(), [[0, 3], [0, 2], [2, 3], [9, 10], [9, 10]]);
        assert_eq!(column(&trace, "location")[1], "/bin/app (deleted)");
        assert_eq!(trace.info.tracks[1].name, "pool 1.5: [2] 41");
        assert_eq!(trace.profile.unwrap().unit, WeightUnit::Nanoseconds);
    }

    #[test]
    fn a_run_of_frames_from_nowhere_is_one_frame() {
        let trace = read(format!("app 7 1.5: cycles:\n\t10 leaf (a)\n{}", "\t99 [unknown] ([unknown])\n".repeat(9)));
        assert_eq!(weighted_stacks(&trace.unwrap().profile.unwrap()), ["[unknown];leaf 1"]);
    }

    #[test]
    fn samples_of_one_line_are_read_and_two_events_are_not_added_up() {
        let trace = read(
            "# captured on: today\n\
             \x20  app   7  1.000100:  500 cycles:P:  ffff0010 spin+0x4 ([kernel.kallsyms])\n\
             \x20  app   7  1.000150:    9 page-faults:  4010 touch (/bin/app)\n\
             app\t7\t1.000200:\t300 cycles:P:\t4020 [unknown] (/bin/app)\n",
        )
        .unwrap();
        assert!(trace.info.warnings[0].ends_with("page-faults (1)"));
        let profile = trace.profile.unwrap();
        assert_eq!(weighted_stacks(&profile), ["spin 500", "[unknown] 300"]);
        assert_eq!(profile.unit, WeightUnit::Other("cycles".to_owned()));
    }
}
