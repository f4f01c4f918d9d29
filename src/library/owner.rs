//! Tells builders apart, so that one can refuse the ids of another.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Differs from every other one in this process.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Owner(u64);

/// A builder's number for one of its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct OwnedIndex {
    owner: Owner,
    index: u32,
}

impl Owner {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }

    pub fn issue(self, index: u32) -> OwnedIndex {
        OwnedIndex { owner: self, index }
    }

    /// The index, if this owner issued it. `noun` is what it stands for.
    pub fn accept(self, id: OwnedIndex, noun: &str) -> Result<u32> {
        if id.owner == self {
            return Ok(id.index);
        }
        let error = Error::usage(format!("the {noun} belongs to another builder"));
        Err(error.remedy(format!("Use a {noun} that this builder has returned.")))
    }
}
