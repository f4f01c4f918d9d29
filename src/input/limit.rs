//! Bounds on what an input may ask for. The pages under docs/ list them, each under "Limits".

use crate::error::{Error, Result};
use crate::format;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most there may be of something.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    /// A plural, as in "over the limit of 100 parameters".
    pub what: &'static str,
    pub remedy: &'static str,
}

impl Limit {
    pub const fn new(most: usize, what: &'static str, remedy: &'static str) -> Self {
        Self { most, what, remedy }
    }

    /// For what a few bytes may rightly ask for. A fuzzer would spend all its time on such inputs.
    pub const fn lower_for_fuzzing(self) -> Self {
        if cfg!(fuzzing) { Self { most: self.most / 1000, ..self } } else { self }
    }

    #[inline]
    pub fn check(&self, amount: usize) -> Result<()> {
        if amount <= self.most { Ok(()) } else { Err(self.exceeded()) }
    }

    pub fn check_at_line(&self, amount: usize, line: u64) -> Result<()> {
        self.check(amount).map_err(|error| error.at_line(line))
    }

    #[cold]
    pub fn exceeded(&self) -> Error {
        let most = format::count(self.most as u64);
        Error::new(format!("this is over the limit of {most} {}", self.what)).remedy(self.remedy)
    }
}

/// How far a file may expand: by a fixed amount whatever its size, and in proportion to that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Expansion {
    free_bytes: u64,
}

impl Expansion {
    pub const USUAL: Self = Self::after(32 << 20);
    /// For logs of allocations and for Parquet. A program that allocates in a loop writes the same two lines millions
    /// of times, and a column of evenly spaced times takes next to no room. This much holds 30 million allocations.
    pub const OF_REPEATS: Self = Self::after(1280 << 20);
    /// Traces of spans shrink up to about a hundredfold; gzip cannot pass 1,032.
    pub(super) const RATIO: u64 = 300;

    const fn after(free_bytes: u64) -> Self {
        Self { free_bytes: if cfg!(fuzzing) { 1 << 20 } else { free_bytes } }
    }

    pub(super) fn check(self, stored_bytes: u64, expanded_bytes: u64) -> Result<()> {
        if expanded_bytes <= self.free_bytes + Self::RATIO * stored_bytes {
            return Ok(());
        }
        let limit = format!("{} MiB plus {} times its size", self.free_bytes >> 20, Self::RATIO);
        Err(Error::new(format!("the data expands past the limit of {limit}"))
            .remedy("If the file is sound, store it without compression."))
    }
}

/// Holds an importer to the same bound, where records can stand for far more than their own bytes.
pub(crate) struct ExpansionBudget {
    expansion: Expansion,
    stored_bytes: u64,
    spent: AtomicU64,
}

impl ExpansionBudget {
    pub(super) fn new(expansion: Expansion, stored_bytes: u64) -> Self {
        Self { expansion, stored_bytes, spent: AtomicU64::new(0) }
    }

    /// Whether `bytes` would fit, if nothing else were spent.
    pub fn admits(&self, bytes: u64) -> Result<()> {
        self.expansion.check(self.stored_bytes, bytes)
    }

    pub fn spend(&self, bytes: u64) -> Result<()> {
        self.admits(self.spent.fetch_add(bytes, Relaxed).saturating_add(bytes))
    }
}

/// As much of a name as anyone would read. One long name could otherwise be copied for each of many records.
pub(crate) fn clipped(name: &str) -> &str {
    &name[..name.floor_char_boundary(1024)]
}
