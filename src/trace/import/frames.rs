//! Interns the frames that profilers write as text.

use super::demangle::{bounded, demangled};
use crate::input::{Strings, clipped};
use crate::trace::model::{StackId, StackTable};
use rustc_hash::FxHashMap;

/// What perf calls a frame that it has no symbol for. It also stands for a stack without frames.
pub(super) const UNKNOWN: &str = "[unknown]";

/// Demangles each symbol once, and hashes each frame's text once for every time that it occurs.
#[derive(Default)]
pub(super) struct FrameTable {
    symbols: Strings,
    /// For each symbol.
    functions: Vec<String>,
    locations: Strings,
    stacks: FxHashMap<(Option<StackId>, Frame), StackId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    symbol: u32,
    location: u32,
}

impl FrameTable {
    /// `location` is a place in the source, a binary, or empty.
    pub fn frame(&mut self, symbol: &str, location: &str) -> Frame {
        let id = self.symbols.intern(bounded(symbol));
        if id as usize == self.functions.len() {
            let function = if symbol.is_empty() { UNKNOWN.into() } else { demangled(bounded(symbol)) };
            self.functions.push(bounded(&function).to_owned());
        }
        Frame { symbol: id, location: self.locations.intern(clipped(location)) }
    }

    /// The stack of these frames, from the outermost on. `table` must be the same in every call.
    pub fn stack(&mut self, frames: impl IntoIterator<Item = Frame>, table: &mut StackTable) -> StackId {
        let innermost = frames.into_iter().fold(None, |caller, frame| Some(self.call(caller, frame, table)));
        innermost.unwrap_or_else(|| table.intern_at(None, UNKNOWN, ""))
    }

    fn call(&mut self, caller: Option<StackId>, frame: Frame, table: &mut StackTable) -> StackId {
        let intern =
            || table.intern_at(caller, &self.functions[frame.symbol as usize], self.locations.get(frame.location));
        *self.stacks.entry((caller, frame)).or_insert_with(intern)
    }

    pub fn function(&self, frame: Frame) -> &str {
        &self.functions[frame.symbol as usize]
    }
}

/// Such as `src/main.py:12`.
pub(super) fn source_location(file: &str, line: Option<i64>) -> String {
    match line.filter(|&line| line > 0 && !file.is_empty()) {
        Some(line) => format!("{}:{line}", clipped(file)),
        None => clipped(file).to_owned(),
    }
}
