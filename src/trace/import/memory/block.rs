//! A block of memory while its trace is read.

use super::occupants::Occupants;
use crate::trace::model::Fate;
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
    pub fate: u16,
}

pub(super) const FREED: u16 = Fate::Freed as u16;
pub(super) const NEVER_FREED: u16 = Fate::NeverFreed as u16;
pub(super) const OLDER: u16 = Fate::OlderThanTrace as u16;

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

/// Moves the start of each block that is older than the trace from where it was first seen back to the left edge, or
/// to where its addresses were last used. Returns how many were stopped so.
pub(super) fn backdate(blocks: &mut [Block], regions: &[Region]) -> u64 {
    let all = 0..blocks.len() as u32;
    let mut older: Vec<u32> = all.clone().filter(|&id| blocks[id as usize].fate == OLDER).collect();
    if older.is_empty() {
        return 0;
    }
    let mut by_end: Vec<u32> = all.collect();
    by_end.sort_unstable_by_key(|&id| blocks[id as usize].end);
    let mut growing: Vec<Occupants> = regions.iter().map(|_| Occupants::default()).collect();
    let mut stopped = 0;
    for &obstacle in by_end.iter().rev() {
        let obstacle = blocks[obstacle as usize];
        while let Some(id) = older.pop_if(|id| blocks[*id as usize].start >= obstacle.end) {
            let block = &mut blocks[id as usize];
            block.start = 0;
            let region = usize::from(block.region);
            growing[region].insert(&regions[region].addresses(block), id);
        }
        let (region, growing) = (&regions[usize::from(obstacle.region)], &mut growing[usize::from(obstacle.region)]);
        while let Some(id) = growing.evict(&region.addresses(&obstacle), blocks, region) {
            blocks[id as usize].start = obstacle.end;
            stopped += 1;
        }
    }
    older.iter().for_each(|&id| blocks[id as usize].start = 0);
    stopped
}
