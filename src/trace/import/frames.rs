//! Interns the frames that profilers write as text, and turns the symbols of C++ and Rust into the names that their
//! source has.

use crate::error::{Error, Result, quoted, suggest};
use crate::input::{Source, Strings, clipped};
use crate::trace::model::{StackId, StackTable};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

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

/// The index of the name that `--sample-type` gives, if it is given.
pub(super) fn chosen_sample_type(source: &Source, names: &[&str]) -> Result<Option<usize>> {
    let find = |wanted: &str| {
        let error = || Error::new(format!("no samples are of the type {}", quoted(wanted)));
        let index = names.iter().position(|name| *name == wanted);
        index.ok_or_else(|| error().remedy(suggest(wanted, names.iter().copied())))
    };
    source.options().sample_type.as_deref().map(find).transpose()
}

/// Such as `src/main.py:12`.
pub(super) fn source_location(file: &str, line: Option<i64>) -> String {
    match line.filter(|&line| line > 0 && !file.is_empty()) {
        Some(line) => format!("{}:{line}", clipped(file)),
        None => clipped(file).to_owned(),
    }
}

/// One long name could otherwise be worked through for any number of frames.
pub(super) fn bounded(name: &str) -> &str {
    &name[..name.floor_char_boundary(4096)]
}

pub(super) fn demangled(symbol: &str) -> Cow<'_, str> {
    match remangled(symbol) {
        Some(mangled) => addr2line::demangle_auto(mangled.into(), None),
        // The demangler would take a C function called `f` for the type `float`.
        None if symbol.starts_with("_Z") || symbol.starts_with("_R") => addr2line::demangle_auto(symbol.into(), None),
        None => symbol.into(),
    }
}

/// heaptrack takes Rust's symbols for C++, which leaves their escapes and their hash: `a::B$LT$T$GT$::f::h0123…`.
fn remangled(name: &str) -> Option<String> {
    let path = name.split(' ').next()?;
    let is_hash = |hash: &str| hash.len() == 16 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    let parts = || path.split("::").map(|part| format!("{}{part}", part.len())).collect::<String>();
    is_hash(path.rsplit_once("::h")?.1).then(|| format!("_ZN{}E", parts()))
}
