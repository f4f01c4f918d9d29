//! A block of memory while its trace is read, and what an allocator takes for it. Traces record only what was asked for.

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

/// The C library's `malloc`, whose chunks have a header of one word and are a whole number of two words long.
#[derive(Debug, Clone, Copy)]
pub(super) struct Glibc {
    word: u64,
}

impl Glibc {
    /// The most that lies between the requested bytes of two chunks that touch.
    pub const TOUCHING_GAP: u64 = 32;

    /// None if the addresses are aligned in a way that rules this allocator out.
    pub fn fitting(blocks: &[Block]) -> Option<Self> {
        let bits = blocks.iter().fold(0, |bits, block| bits | block.address);
        match bits.trailing_zeros() {
            4.. => Some(Self { word: 8 }),
            3 if bits <= u64::from(u32::MAX) => Some(Self { word: 4 }),
            _ => None,
        }
    }

    pub fn granted(self, block: &Block) -> u64 {
        const PAGE: u64 = 4096;
        const SMALLEST_MAPPED: u64 = 128 << 10;
        let chunk = (block.size + self.word).next_multiple_of(2 * self.word).max(4 * self.word);
        let is_mapped = chunk >= SMALLEST_MAPPED && block.address % PAGE == 2 * self.word;
        if is_mapped { (chunk + self.word).next_multiple_of(PAGE) } else { chunk }
    }
}
