//! The lines of a heaptrack file: a tag, then hexadecimal numbers.

use crate::error::Result;
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::import::frames::bounded;
use crate::trace::import::memory::lines::{self, BLOCK_WEIGHT, DEFINITION_WEIGHT, hex};
use std::ops::Range;

/// heaptrack notes the time every 10 ms, or as soon after as its timer gets to run.
pub(super) const LONGEST_TICK_NANOSECONDS: i64 = 1_000_000_000;
/// The first file version whose strings have their length before them.
const SIZED_STRINGS: u64 = 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Syntax {
    pub is_raw: bool,
    version: u64,
}

pub(super) enum HeaptrackLine {
    Allocation {
        size: u64,
        node: u64,
        address: u64,
    },
    /// In an ordinary file, of a block of this class.
    ClassAllocation(u64),
    /// Of an address, or in an ordinary file of a class.
    Free(u64),
    /// `code` is an address, or in an ordinary file the number of a `Place`.
    Node {
        code: u64,
        caller: u64,
    },
    /// Blocks of one size from one stack.
    Class {
        size: u64,
        node: u64,
    },
    Nanoseconds(u64),
    ResidentPages(u64),
    PageBytes(u64),
    /// Boxed, since it is rare and would make every record larger.
    Definition(Box<Definition>),
    CommandLine,
    Unknown(Box<[u8]>),
    Nothing,
}

pub(super) enum Definition {
    Executable(String),
    NoModules,
    Module {
        path: String,
        base: u64,
        segments: Vec<Range<u64>>,
    },
    /// From a `# frame` comment.
    Frame {
        address: u64,
        function: String,
        source: Option<String>,
    },
    Text(String),
    /// An address and a module, then function, file and line for each frame.
    Place(Vec<u64>),
}

impl HeaptrackLine {
    #[inline]
    fn weight(&self) -> u64 {
        match self {
            Self::Allocation { .. } => BLOCK_WEIGHT,
            Self::Definition(definition) if let Definition::Place(numbers) = &**definition => {
                DEFINITION_WEIGHT * numbers.len().div_ceil(3) as u64
            }
            Self::Definition(_) | Self::Node { .. } | Self::Class { .. } => DEFINITION_WEIGHT,
            _ => 0,
        }
    }
}

impl Syntax {
    pub fn of(sample: &Sample) -> Option<Self> {
        let mut lines = sample.text.lines().map(str::trim).filter(|line| !line.starts_with('#'));
        let version = match all_numbers(lines.find(|line| !line.is_empty())?.strip_prefix("v ")?.as_bytes())?[..] {
            [_] => 1,
            [_, version] => version,
            _ => return None,
        };
        let is_raw = lines.find_map(|line| match line.split_once(' ')? {
            ("x" | "m", _) => Some(true),
            ("s" | "i" | "a", _) => Some(false),
            ("+", fields) => Some(fields.contains(' ')),
            _ => None,
        });
        // Names that a raw recording carries can fill the sample.
        Some(Self { is_raw: is_raw.unwrap_or_else(|| sample.text.contains("\n# frame ")), version })
    }

    /// Returns the warnings.
    pub fn replay(
        self,
        source: &Source,
        progress: &Progress,
        mut apply: impl FnMut(HeaptrackLine) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        let parse = |line: &[u8]| Ok(self.parse(line).unwrap_or_else(|| HeaptrackLine::Unknown(line.into())));
        // The command line is written as it is, with any line breaks in it.
        let mut in_command_line = false;
        lines::replay(source, progress, parse, HeaptrackLine::weight, |record| {
            match record {
                HeaptrackLine::CommandLine => in_command_line = true,
                HeaptrackLine::PageBytes(_) | HeaptrackLine::Definition(_) | HeaptrackLine::Node { .. } => {
                    in_command_line = false
                }
                HeaptrackLine::Unknown(_) | HeaptrackLine::ClassAllocation(_) if in_command_line => return Ok(()),
                HeaptrackLine::Unknown(line) => return Err(lines::malformed(&line, "a heaptrack file")),
                _ => {}
            }
            apply(record)
        })
    }

    #[inline]
    fn parse(self, line: &[u8]) -> Option<HeaptrackLine> {
        let (tag, rest) = match line {
            [b'#', comment @ ..] => return Some(frame_comment(comment).map_or(HeaptrackLine::Nothing, define)),
            [tag] => (*tag, &[][..]),
            [tag, b' ', rest @ ..] => (*tag, rest),
            _ => return None,
        };
        Some(match tag {
            b'+' if self.is_raw => {
                numbers(rest).map(|[size, node, address]| HeaptrackLine::Allocation { size, node, address })?
            }
            b'+' => HeaptrackLine::ClassAllocation(hex(rest)?),
            b'-' => HeaptrackLine::Free(hex(rest)?),
            b't' => numbers(rest).map(|[code, caller]| HeaptrackLine::Node { code, caller })?,
            b'a' if !self.is_raw => numbers(rest).map(|[size, node]| HeaptrackLine::Class { size, node })?,
            b'c' => HeaptrackLine::Nanoseconds(hex(rest)?.saturating_mul(1_000_000)),
            b'R' => HeaptrackLine::ResidentPages(hex(rest)?),
            b'I' => numbers(rest).map(|[bytes, _]| HeaptrackLine::PageBytes(bytes))?,
            b'X' => HeaptrackLine::CommandLine,
            b'x' => define(Definition::Executable(self.last_text(rest))),
            b's' => define(Definition::Text(self.last_text(rest))),
            b'i' => define(Definition::Place(all_numbers(rest).filter(|numbers| numbers.len() >= 2)?)),
            b'm' => define(self.module(rest)?),
            b'v' | b'S' | b'A' => HeaptrackLine::Nothing,
            _ => return None,
        })
    }

    fn last_text(self, rest: &[u8]) -> String {
        let text = if self.version >= SIZED_STRINGS { first_word(rest).1 } else { rest };
        bounded(&String::from_utf8_lossy(text)).to_owned()
    }

    fn module(self, rest: &[u8]) -> Option<Definition> {
        let (word, after) = first_word(rest);
        let (path, fields) = if self.version < SIZED_STRINGS {
            (word, after)
        } else {
            // The length is of the path's bytes as they were before any change of encoding.
            let length = usize::try_from(hex(word)?).ok()?.min(after.len());
            after.split_at(length + first_word(&after[length..]).0.len())
        };
        if path == b"-" {
            return Some(Definition::NoModules);
        }
        let fields = all_numbers(fields)?;
        let (&base, pairs) = fields.split_first()?;
        let segments = pairs.chunks_exact(2).map(|pair| pair[0]..pair[0].saturating_add(pair[1])).collect();
        Some(Definition::Module { path: bounded(&String::from_utf8_lossy(path)).to_owned(), base, segments })
    }
}

fn define(definition: Definition) -> HeaptrackLine {
    HeaptrackLine::Definition(Box::new(definition))
}

/// `# frame ADDRESS FUNCTION`, perhaps with a tab and a place in the source.
fn frame_comment(comment: &[u8]) -> Option<Definition> {
    let (address, rest) = first_word(comment.strip_prefix(b" frame ")?);
    let rest = String::from_utf8_lossy(rest);
    let mut fields = rest.split('\t').map(|field| bounded(field).to_owned());
    Some(Definition::Frame { address: hex(address)?, function: fields.next()?, source: fields.next() })
}

#[inline]
fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    match text.iter().position(|&byte| byte == b' ') {
        Some(space) => (&text[..space], &text[space + 1..]),
        None => (text, &[]),
    }
}

#[inline]
fn numbers<const COUNT: usize>(mut text: &[u8]) -> Option<[u64; COUNT]> {
    let mut numbers = [0; COUNT];
    for number in &mut numbers[..COUNT - 1] {
        let (word, rest) = first_word(text);
        *number = hex(word)?;
        text = rest;
    }
    numbers[COUNT - 1] = hex(text)?;
    Some(numbers)
}

fn all_numbers(text: &[u8]) -> Option<Vec<u64>> {
    text.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).map(hex).collect()
}
