//! A block of memory while its trace is read.

use crate::trace::model::Lifetime;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// As large as a `Record`, which takes its place in memory. Times are event numbers.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(super) struct Block {
    pub start: i64,
    pub end: i64,
    pub address: u64,
    /// As requested.
    pub size: u64,
    /// Its node in the call tree.
    pub call: u32,
    pub region: u16,
    pub lifetime: u16,
}

pub(super) const FREED: u16 = Lifetime::Freed as u16;
pub(super) const NEVER_FREED: u16 = Lifetime::NeverFreed as u16;
pub(super) const OLDER: u16 = Lifetime::OlderThanTrace as u16;

/// An address space of its own: a device, a process, a bin.
pub(super) struct Region {
    /// None in a format that has only one.
    pub name: Option<String>,
    /// What every block takes up, in a bin of equal blocks.
    pub slot: Option<u64>,
}

impl Region {
    #[inline]
    pub fn length(&self, block: &Block) -> u64 {
        self.slot.unwrap_or(block.size)
    }

    /// An empty block has an address to itself too.
    #[inline]
    pub fn addresses(&self, block: &Block) -> Range<u64> {
        block.address..block.address + self.length(block).max(1)
    }
}
