//! The log of glibc's `mtrace`: `@ CALLER OPERATION ADDRESS [SIZE]`, with no clock.

use super::builder::{Allocation, HeapBuilder, HeapDetails};
use super::calls::CallStacks;
use super::frames::NamedFrame;
use super::lines::{self, BLOCK_WEIGHT, hex};
use super::symbols::Binary;
use crate::error::Result;
use crate::input::{Sample, Source, Strings};
use crate::jobs::Progress;
use crate::platform::files;
use crate::trace::model::Trace;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

enum Event {
    Allocation { address: u64, size: u64, caller: Box<str> },
    Free(u64),
    Failure { size: u64 },
    Nothing,
}

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    let first = sample.text.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    first.starts_with("= Start") || (first.starts_with("@ ") && parse(first.trim().as_bytes()).is_some())
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut builder = HeapBuilder::default();
    let region = builder.add_region(None, None)?;
    let mut callers = Strings::default();
    let parse = |line: &[u8]| parse(line).ok_or_else(|| lines::malformed(line, "an mtrace log"));
    let weigh = |event: &Event| if matches!(event, Event::Allocation { .. }) { BLOCK_WEIGHT } else { 0 };
    let warnings = lines::replay(source, progress, parse, weigh, |event| {
        match event {
            Event::Allocation { address, size, caller } => {
                builder.allocate(Allocation { region, address, size, call: callers.intern(&caller) + 1 })?;
            }
            Event::Free(address) => drop(builder.free(region, address)),
            Event::Failure { size } => builder.mark_refusal(size),
            Event::Nothing => {}
        }
        Ok(())
    })?;

    let mut calls = CallStacks::default();
    // A relative path is taken from the log's folder, where the program most likely ran.
    let folder = source.name().parent().unwrap_or(Path::new(""));
    let mut binaries = Binaries::default();
    progress.begin("Naming functions", callers.len() as u64);
    for caller in callers.iter() {
        calls.add_lone(frames(caller, folder, &mut binaries))?;
        progress.advance(1)?;
    }
    let details = HeapDetails::of_glibc(builder.blocks(), calls, warnings);
    let failures = builder.failed_calls;
    let mut trace = builder.finish(details, progress)?;
    trace.info.count("failed_calls", failures);
    Ok(trace)
}

/// From the right, since the caller's path may hold anything.
fn parse(line: &[u8]) -> Option<Event> {
    if matches!(line, [b'=' | b'#', ..]) {
        return Some(Event::Nothing);
    }
    let pointer = |word: &[u8]| if word == b"(nil)" { Some(0) } else { hex(word) };
    let (rest, last) = last_word(line);
    let (rest, before_last) = last_word(rest);
    if let b"-" | b"<" = before_last {
        return pointer(last).map(|address| if address == 0 { Event::Nothing } else { Event::Free(address) });
    }
    let (caller, operation) = last_word(rest);
    match (operation, pointer(before_last)?, hex(last)?) {
        (b"!", _, size) | (b"+" | b">", 0, size) => Some(Event::Failure { size }),
        (b"+" | b">", address, size) => {
            let caller = String::from_utf8_lossy(caller.strip_prefix(b"@ ").unwrap_or(caller)).into();
            Some(Event::Allocation { address, size, caller })
        }
        _ => None,
    }
}

fn last_word(text: &[u8]) -> (&[u8], &[u8]) {
    match text.iter().rposition(u8::is_ascii_whitespace) {
        Some(space) => (text[..space].trim_ascii_end(), &text[space + 1..]),
        None => (&[], text),
    }
}

/// By their true paths, of which a log could give any number of spellings.
type Binaries = FxHashMap<PathBuf, Option<Binary>>;

/// From `module:(symbol+offset)[address]`, of which any part may be missing.
fn frames(caller: &str, folder: &Path, binaries: &mut Binaries) -> Vec<NamedFrame> {
    let Some((rest, address)) = caller.trim_end_matches(']').rsplit_once('[') else { return Vec::new() };
    let address = hex(address.as_bytes()).unwrap_or(0);
    if let Some((module, symbol)) = rest.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        let symbol = symbol.rsplit_once(['+', '-']).map_or(symbol, |(name, _)| name);
        if !symbol.is_empty() {
            return vec![NamedFrame::of_symbol(symbol, module.trim_end_matches(':'))];
        }
    }
    let module = rest.rsplit_once(':').map_or(rest, |(module, _)| module);
    let frames = files::canonical(folder.join(module)).ok().and_then(|path| {
        let binary = binaries.entry(path).or_insert_with_key(|path| Binary::open(path, |_| true)).as_ref()?;
        // The address counts from the module's start, except in old logs. It is that of the return.
        let start = binary.segments.first()?.start;
        let mut readings = [address.checked_add(start)?, address].into_iter();
        let linked = readings.find(|address| binary.segments.iter().any(|segment| segment.contains(address)))?;
        Some(binary.frames(linked.checked_sub(1)?, module))
    });
    frames.filter(|frames| !frames.is_empty()).unwrap_or_else(|| vec![NamedFrame::unnamed(module, address)])
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, counts, read};

    #[test]
    fn every_form_of_line_is_read() {
        let trace = read(
            "= Start\n\
             @ /no such/a + b:[0x12f7] + 0x1000 0xa\n\
             @ ./absent:(_ZN4List4growEv+0x1c)[0x400] + 0x1020 0\n\
             @ [0x77] < 0x1000\n@ [0x77] > 0x1000 0x18\n\
             @ [0x78] ! 0x1000 0x1000000000000000\n@ [0x79] + (nil) 0x1000000000000000\n\
             + 0x1040 0x8\n- 0x1020\n= End\n",
        )
        .unwrap();
        assert_eq!(counts(&trace, ["allocations", "peak_bytes", "failed_calls"]), [4, 32, 2]);
        assert_eq!(column(&trace, "site"), ["a + b+0x12f7", "List::grow", "0x77", ""]);
        assert_eq!(column(&trace, "fate"), ["freed", "freed", "never freed", "never freed"]);
        assert!(trace.info.warnings.is_empty());
    }
}
