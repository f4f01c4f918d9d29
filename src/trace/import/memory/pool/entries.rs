//! The entries of a pool and heap log, such as
//! `<0001h 26m 32s 059 316> MCU OS Task: 2 @ 0x013a69e6,0x013a6ce2 Block alloc ptr 0x000ae494 size 34 set 3`.

use crate::error::{Error, Result};
use crate::input::{Source, warning_of};
use crate::jobs::Progress;
use crate::sort;
use crate::trace::import::memory::lines::{self, DEFINITION_WEIGHT, hex};

#[derive(Debug, Clone, Copy)]
pub(super) struct PoolEvent {
    pub head: Head,
    pub tail: Tail,
}

/// An entry up to `alloc` or `dealloc`, after which it may wrap.
#[derive(Debug, Clone, Copy)]
pub(super) struct Head {
    pub microseconds: u64,
    pub process: u32,
    /// Innermost first; 0 where there is none.
    pub callers: [u64; 2],
    pub in_pool: bool,
    pub allocates: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tail {
    pub address: Option<u64>,
    pub size: Option<u64>,
    pub bin: Option<u32>,
}

enum LogLine {
    /// Begins an entry, and may hold all of it.
    Opening(Head, Tail),
    Continuation(Tail),
    Other,
}

pub(super) fn opens_entry(line: &str) -> bool {
    matches!(parse(line.trim()), Some(LogLine::Opening(..)))
}

/// The whole entries in order of time, and the warnings.
pub(super) fn read(source: &Source, progress: &Progress) -> Result<(Vec<PoolEvent>, Vec<String>)> {
    let mut entries = Vec::<PoolEvent>::new();
    let mut others = 0;
    let parse = |line: &[u8]| parse(&String::from_utf8_lossy(line)).ok_or_else(|| lines::malformed(line, "a pool log"));
    // Each entry has a time of its own, and is kept until all are sorted.
    let weigh = |line: &LogLine| if matches!(line, LogLine::Opening(..)) { DEFINITION_WEIGHT } else { 0 };
    let mut warnings = lines::replay(source, progress, parse, weigh, |line| {
        match (line, entries.last_mut().filter(|last| !last.is_whole())) {
            (LogLine::Opening(..), Some(_)) => {
                let error = Error::new("the entry before this one lacks its ptr, size or set");
                return Err(error.remedy("Complete or remove that entry."));
            }
            (LogLine::Opening(head, tail), None) => entries.push(PoolEvent { head, tail }),
            (LogLine::Continuation(rest), Some(PoolEvent { tail, .. })) => {
                let address = tail.address.or(rest.address);
                let size = tail.size.or(rest.size);
                *tail = Tail { address, size, bin: tail.bin.or(rest.bin) };
            }
            (LogLine::Continuation(_) | LogLine::Other, _) => others += 1,
        }
        Ok(())
    })?;
    others += u64::from(entries.pop_if(|last| !last.is_whole()).is_some());
    warnings.extend(warning_of(others, "lines that are no whole entry, skipped"));
    sort::by_key(&mut entries, |entry| entry.head.microseconds.cast_signed());
    Ok((entries, warnings))
}

impl PoolEvent {
    fn is_whole(&self) -> bool {
        let Self { head, tail } = self;
        tail.address.is_some() && (tail.size.is_some() || !head.allocates) && (tail.bin.is_some() || !head.in_pool)
    }

    /// None in the heap.
    pub fn bin(&self) -> Option<u32> {
        self.tail.bin.filter(|_| self.head.in_pool)
    }

    pub fn address(&self) -> u64 {
        self.tail.address.unwrap_or(0)
    }

    pub fn size(&self) -> u64 {
        self.tail.size.unwrap_or(0)
    }
}

/// None if the line is meant as an entry, but is wrong.
fn parse(line: &str) -> Option<LogLine> {
    let Some((stamp, rest)) = line.strip_prefix('<').and_then(|line| line.split_once('>')) else {
        let words: Vec<_> = line.split_whitespace().collect();
        return Some(match words.first() {
            Some(&("ptr" | "size" | "set")) => LogLine::Continuation(tail(&words)?),
            _ if words.contains(&"ptr") => tail(&words).map_or(LogLine::Other, LogLine::Continuation),
            _ => LogLine::Other,
        });
    };
    let words: Vec<_> = rest.split_whitespace().collect();
    let Some(action) = words.windows(2).find(|pair| matches!(pair, ["Block" | "Heap", "alloc" | "dealloc"])) else {
        return Some(LogLine::Other);
    };
    let mut callers = after(&words, "@").unwrap_or_default().split(',').map(|word| hex(word.as_bytes()));
    let head = Head {
        microseconds: microseconds(stamp)?,
        process: after(&words, "Task:")?.parse().ok()?,
        callers: [(); 2].map(|()| callers.next().flatten().unwrap_or(0)),
        in_pool: action[0] == "Block",
        allocates: action[1] == "alloc",
    };
    Some(LogLine::Opening(head, tail(&words)?))
}

fn tail(words: &[&str]) -> Option<Tail> {
    fn field<T>(word: Option<&str>, parse: impl Fn(&str) -> Option<T>) -> Option<Option<T>> {
        word.map_or(Some(None), |word| parse(word).map(Some))
    }
    Some(Tail {
        address: field(after(words, "ptr"), |word| hex(word.as_bytes()))?,
        size: field(after(words, "size"), |word| word.parse().ok())?,
        bin: field(after(words, "set"), |word| word.parse().ok())?,
    })
}

fn after<'a>(words: &[&'a str], key: &str) -> Option<&'a str> {
    words.windows(2).find(|pair| pair[0] == key).map(|pair| pair[1])
}

/// From `0001h 26m 32s 059 316`.
fn microseconds(stamp: &str) -> Option<u64> {
    let mut parts = stamp.split_whitespace().map(|part| part.trim_end_matches(['h', 'm', 's']).parse::<u32>().ok());
    [1, 60, 60, 1000, 1000].iter().try_fold(0, |total, factor| Some(total * factor + u64::from(parts.next()??)))
}
