//! Line numbers and line endings.

use std::cell::Cell;

/// The line that holds byte `offset`. It counts from the start, so call it for a message and not for every record.
pub(crate) fn line_at(text: &str, offset: usize) -> u64 {
    LineCounter::new(text.as_bytes(), 1).at(offset)
}

/// Counts lines while reading forward, each only once.
pub(crate) struct LineCounter<'a> {
    text: &'a [u8],
    offset: Cell<usize>,
    line: Cell<u64>,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a [u8], first_line: u64) -> Self {
        Self { text, offset: Cell::new(0), line: Cell::new(first_line) }
    }

    /// The line that holds byte `offset`, which is not before the last one asked for.
    pub fn at(&self, offset: usize) -> u64 {
        let from = self.offset.get();
        let to = offset.clamp(from, self.text.len());
        let ends = memchr::memchr2_iter(b'\n', b'\r', &self.text[from..to]);
        let passed = ends.filter(|at| !self.text[from + at..].starts_with(b"\r\n")).count();
        self.offset.set(to);
        self.line.update(|line| line + passed as u64);
        self.line.get()
    }
}

/// Just past the last line ending. A final `\r` is left alone, since its `\n` may follow.
pub(super) fn last_line_end(bytes: &[u8]) -> Option<usize> {
    let settled = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    memchr::memrchr2(b'\n', b'\r', settled).map(|at| at + 1)
}
