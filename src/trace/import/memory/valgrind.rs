//! The log of `valgrind --trace-malloc=yes`, perhaps mixed with error reports and the program's own output.

use super::block::Block;
use super::builder::{Allocation, HeapBuilder, HeapDetails};
use super::calls::CallStacks;
use super::frames::{FrameRelevance, NamedFrame};
use super::lines::{self, BLOCK_WEIGHT, hex};
use crate::error::{Error, Result};
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use rustc_hash::FxHashMap;

const MILLISECOND: u64 = 1_000_000;
/// valgrind's own allocator rounds to 16 bytes, and puts 64 of header and red zones between blocks.
const ALIGNMENT: u64 = 16;
const TOUCHING_GAP: u64 = 80;
/// The log has no stacks, so the function called stands for the site.
const FUNCTIONS: [&str; 6] = ["malloc", "calloc", "realloc", "memalign", "operator new", "operator new[]"];

struct Line {
    process: u32,
    milliseconds: Option<u64>,
    call: Option<Call>,
    /// It may stand on a later line than its call.
    result: Option<u64>,
}

#[derive(Clone, Copy)]
enum Call {
    /// `function` indexes `FUNCTIONS`, and `old` is 0 except in a `realloc`.
    Allocate {
        function: u32,
        size: u64,
        old: u64,
    },
    Free(u64),
    Other,
}

struct Process {
    region: u16,
    awaiting_result: Option<Call>,
}

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    let is_banner = |line: &str| line.starts_with("==") && line.contains("== Using Valgrind");
    let is_call = |line: &str| parse(line).is_some_and(|line| !matches!(line.call, None | Some(Call::Other)));
    !sample.text.starts_with(['{', '<']) && sample.text.lines().any(|line| is_banner(line) || is_call(line))
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut log = ValgrindReplay { builder: HeapBuilder::new(MILLISECOND as i64), ..ValgrindReplay::default() };
    let parse = |line: &[u8]| Ok(parse(&String::from_utf8_lossy(line)));
    let weigh = |line: &Option<Line>| line.as_ref().and_then(|line| line.result).map_or(0, |_| BLOCK_WEIGHT);
    let warnings = lines::replay(source, progress, parse, weigh, |line| line.map_or(Ok(()), |line| log.apply(line)))?;
    if log.builder.blocks().is_empty() {
        let remedy = "Record with `valgrind --trace-malloc=yes --time-stamp=yes --log-file=FILE PROGRAM`.";
        return Err(Error::new("this valgrind log holds no allocation").remedy(remedy));
    }
    let mut calls = CallStacks::default();
    for function in FUNCTIONS {
        calls.add_lone(vec![NamedFrame::new(function, FrameRelevance::Allocator)])?;
    }
    let granted = Box::new(|block: &Block| block.size.max(1).next_multiple_of(ALIGNMENT));
    let details =
        HeapDetails { calls, granted: Some(granted), touching_gap: TOUCHING_GAP, attributes: vec![], warnings };
    let failures = log.builder.failed_calls;
    let mut trace = log.builder.finish(details, progress)?;
    trace.info.count("failed_calls", failures);
    let unanswered = log.processes.values().filter(|process| process.awaiting_result.is_some()).count();
    trace.info.warn_of(log.unanswered + unanswered as u64, "calls whose result is not in the log, not drawn");
    Ok(trace)
}

#[derive(Default)]
struct ValgrindReplay {
    builder: HeapBuilder,
    processes: FxHashMap<u32, Process>,
    unanswered: u64,
}

impl ValgrindReplay {
    fn apply(&mut self, line: Line) -> Result<()> {
        if line.call.is_none() && line.result.is_none() {
            return Ok(());
        }
        if let Some(milliseconds) = line.milliseconds {
            self.builder.tick(milliseconds.saturating_mul(MILLISECOND));
        }
        let process = match self.processes.entry(line.process) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(new) => {
                let region = self.builder.add_region(Some(format!("process {}", line.process)), None)?;
                new.insert(Process { region, awaiting_result: None })
            }
        };
        let region = process.region;
        let earlier = process.awaiting_result.take();
        self.unanswered += u64::from(line.call.is_some() && earlier.is_some());
        match (line.call.or(earlier), line.result) {
            (None | Some(Call::Other | Call::Free(0)), _) => {}
            (Some(Call::Free(address)), _) => drop(self.builder.free(region, address)),
            (call @ Some(Call::Allocate { .. }), None) => process.awaiting_result = call,
            (Some(Call::Allocate { size, .. }), Some(0)) => self.builder.mark_refusal(size),
            (Some(Call::Allocate { function, size, old }), Some(address)) => {
                if old != 0 {
                    self.builder.free(region, old);
                }
                self.builder.allocate(Allocation { region, address, size, call: function + 1 })?;
            }
        }
        Ok(())
    }
}

/// None for a line that is not from the trace.
fn parse(line: &str) -> Option<Line> {
    let (prefix, rest) = line.split_once("-- ")?;
    let prefix = prefix.rsplit_once("--")?.1;
    let (stamp, process) = prefix.split_once(' ').map_or((None, prefix), |(stamp, process)| (Some(stamp), process));
    let (calls, result) = rest.rsplit_once(" = ").map_or((rest, None), |(calls, result)| (calls, Some(result)));
    Some(Line {
        process: process.parse().ok()?,
        milliseconds: stamp.and_then(milliseconds),
        call: last_call(calls),
        result: result.and_then(|result| hex(result.as_bytes())),
    })
}

/// From `DD:HH:MM:SS.mmm`.
fn milliseconds(stamp: &str) -> Option<u64> {
    let mut parts = stamp.split([':', '.']).map(|part| part.parse::<u32>().ok());
    [1, 24, 60, 60, 1000].iter().try_fold(0, |total, factor| Some(total * factor + u64::from(parts.next()??)))
}

/// Where calls run together, all but the last passed their work on or failed. An error report may follow.
fn last_call(text: &str) -> Option<Call> {
    text.split_inclusive(')').map_while(|call| one_call(call.strip_suffix(')')?)).last()
}

fn one_call(text: &str) -> Option<Call> {
    let (name, arguments) = text.split_once('(')?;
    let (first, second) = arguments.split_once(',').unwrap_or((arguments, ""));
    let named_size = || arguments.split(',').find_map(|argument| argument.trim().strip_prefix("size "));
    let size = || named_size().unwrap_or(first).parse::<u64>().ok();
    let allocate = |function: u32, size: u64| Call::Allocate { function, size, old: 0 };
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    Some(match name {
        "malloc" => allocate(0, size()?),
        "calloc" => allocate(1, size()?.saturating_mul(second.parse().ok()?)),
        "realloc" => Call::Allocate { function: 2, size: second.parse().ok()?, old: hex(first.as_bytes())? },
        "memalign" | "posix_memalign" | "aligned_alloc" | "valloc" => allocate(3, size()?),
        _ if starts_with(&["_Znw", "__builtin_new", "builtin_new"]) => allocate(4, size()?),
        _ if starts_with(&["_Zna", "__builtin_vec_new"]) => allocate(5, size()?),
        _ if starts_with(&["free", "cfree", "_Zdl", "_Zda", "__builtin_delete", "__builtin_vec_delete"]) => {
            Call::Free(hex(first.as_bytes())?)
        }
        "malloc_usable_size" => Call::Other,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, counts, read};

    #[test]
    fn glued_split_and_failed_calls_are_read() {
        let trace = read(
            "==7== Using Valgrind-3.19.0\n\
             --7-- realloc(0x0,20)malloc(20) = 0x1040\n\
             hello--7-- realloc(0x1040,99999999999) = 0x0\n\
             --7-- calloc(4611686018427387904,8)_ZnwmSt11align_val_t(size 128, al 64) = 0x10C0\n\
             --8-- calloc(3,8) = 0x1040\n\
             --7-- realloc(0x1040,0)free(0x1040)\n--7--  = 0\n\
             --7-- malloc(5)Conditional jump depends on uninitialised value(s)\n==7==    at 0x1: f (a.c:1)\n\
             --7--  = 0x1200\n--7-- malloc_usable_size(0x1200) = 5\n--7-- free(0x0)\n--7-- _ZdlPvm(0x10C0)\n",
        )
        .unwrap();
        assert_eq!(column(&trace, "size"), ["20", "128", "24", "5"]);
        assert_eq!(column(&trace, "site"), ["malloc", "operator new", "calloc", "malloc"]);
        assert_eq!(column(&trace, "fate"), ["freed", "freed", "never freed", "never freed"]);
        assert_eq!(counts(&trace, ["peak_bytes", "failed_calls"]), [172, 1]);
        assert_eq!((trace.info.tracks.len(), trace.info.warnings.len()), (2, 0));
    }

    #[test]
    fn a_log_without_the_trace_names_the_flag() {
        assert!(read("==7== Using Valgrind-3.19.0\n").err().unwrap().to_string().contains("--trace-malloc=yes"));
    }
}
