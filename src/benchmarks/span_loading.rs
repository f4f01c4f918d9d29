//! Loading the same spans from Chrome's JSON and from Perfetto's protobuf, and ten times as many.

use super::{median_ms, report};
use crate::error::Result;
use crate::input::Source;
use crate::input::protobuf::MessageWriter;
use crate::jobs::Progress;
use crate::trace::import;
use std::io::{self, BufWriter, Write};

const SPANS: u64 = 1_000_000;
const THREADS: u64 = 8;
const NAMES: u64 = 500;
/// Each call of a thread has this many nested ones.
const DEPTH: u64 = 5;

type Writer = fn(&mut dyn Write, u64) -> io::Result<()>;

pub(super) fn run() -> Result<()> {
    let complete = measure("JSON, complete events", SPANS, write_complete_events)?;
    let paired = measure("JSON, begins and ends", SPANS, write_begins_and_ends)?;
    let perfetto = measure("Perfetto", SPANS, write_perfetto)?;
    report("Perfetto beside complete events takes", perfetto.milliseconds / complete.milliseconds, "times as long");
    report("Perfetto beside begins and ends takes", perfetto.milliseconds / paired.milliseconds, "times as long");
    let larger = measure("Perfetto", 10 * SPANS, write_perfetto)?;
    report("ten times the slices take", larger.milliseconds / perfetto.milliseconds, "times as long");
    if let Some((larger, smaller)) = larger.peak_bytes.zip(perfetto.peak_bytes) {
        report("ten times the slices take", larger / smaller, "times the memory");
    }
    Ok(())
}

struct Cost {
    milliseconds: f64,
    peak_bytes: Option<f64>,
}

fn measure(format: &str, spans: u64, write: Writer) -> Result<Cost> {
    let file = tempfile::NamedTempFile::new()?;
    let mut out = BufWriter::new(&file);
    write(&mut out, spans)?;
    out.flush()?;
    let source = Source::named(file.path(), &Default::default())?;
    // On Linux, this resets the peak of the resident memory.
    let can_tell_peak = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let milliseconds = median_ms(3, || import::read(&source, &Progress::default()))?;
    report(&format!("{format}, {spans} spans, read and indexed"), milliseconds, "ms");
    Ok(Cost { milliseconds, peak_bytes: peak_bytes().filter(|_| can_tell_peak) })
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

/// One end of a span. Times are in microseconds.
struct Edge {
    thread: u64,
    name: u64,
    time: u64,
    /// None for an end.
    duration: Option<u64>,
}

/// The threads take turns, and each one's edges are one microsecond apart.
fn edges(spans: u64) -> impl Iterator<Item = Edge> {
    (0..spans / DEPTH).flat_map(|call| {
        (0..2 * DEPTH).map(move |step| Edge {
            thread: call % THREADS + 1,
            name: (call * 7 + step) % NAMES + 1,
            time: call / THREADS * 2 * DEPTH + step + 1,
            duration: (step < DEPTH).then(|| 2 * (DEPTH - step) - 1),
        })
    })
}

fn write_complete_events(out: &mut dyn Write, spans: u64) -> io::Result<()> {
    for Edge { thread, name, time, duration } in edges(spans) {
        if let Some(duration) = duration {
            let labels = format_args!(r#""name":"function {name}","cat":"work""#);
            writeln!(out, r#"{{"ph":"X",{labels},"pid":1,"tid":{thread},"ts":{time},"dur":{duration}}}"#)?;
        }
    }
    Ok(())
}

fn write_begins_and_ends(out: &mut dyn Write, spans: u64) -> io::Result<()> {
    edges(spans).try_for_each(|Edge { thread, name, time, duration }| match duration {
        Some(_) => {
            writeln!(out, r#"{{"ph":"B","name":"function {name}","cat":"work","pid":1,"tid":{thread},"ts":{time}}}"#)
        }
        None => writeln!(out, r#"{{"ph":"E","pid":1,"tid":{thread},"ts":{time}}}"#),
    })
}

/// As Chrome writes it: a sequence for each thread, with interned names and an incremental clock.
fn write_perfetto(out: &mut dyn Write, spans: u64) -> io::Result<()> {
    let message = MessageWriter::default;
    let mut write = |packet: MessageWriter| out.write_all(&message().bytes(1, packet).0);
    for thread in 1..=THREADS {
        let text = |id: u64, text: &str| message().integer(1, id).bytes(2, text);
        let categories = message().bytes(1, text(1, "work"));
        let interned = (1..=NAMES).fold(categories, |all, name| all.bytes(2, text(name, &format!("function {name}"))));
        let incremental = message().integer(1, 64).integer(3, 1).integer(4, 1000);
        let snapshot = message().bytes(1, message().integer(1, 6)).bytes(1, incremental);
        let defaults = message().integer(58, 64).bytes(11, message().integer(11, thread));
        write(message().integer(10, thread).integer(13, 1).bytes(59, defaults).bytes(12, interned).bytes(6, snapshot))?;
        write(message().bytes(60, message().integer(1, thread).bytes(4, message().integer(1, 1).integer(2, thread))))?;
    }
    edges(spans).try_for_each(|Edge { thread, name, duration, .. }| {
        let event = match duration {
            Some(_) => message().integer(9, 1).integer(3, 1).integer(10, name),
            None => message().integer(9, 2),
        };
        write(message().integer(8, 1).integer(10, thread).integer(13, 2).bytes(11, event))
    })
}
