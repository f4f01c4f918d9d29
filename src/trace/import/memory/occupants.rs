//! A set of blocks that do not overlap, by address.
//!
//! A hash map alone cannot tell that a new block lands across the middle of one whose free was lost, and a B-tree of
//! a million blocks misses the cache at every level. So blocks are listed by the page in which they start, and the
//! pages' order is needed only when a page has nothing below the address in question.

use super::block::{Block, OLDER, Region};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;

const PAGE_BITS: u32 = 13;
/// Stands for any length from here on, which must be looked up.
const LONG: u16 = u16::MAX;

#[derive(Default)]
pub(super) struct Occupants {
    /// No list is empty, and each is in order.
    pages: FxHashMap<u64, Vec<Occupant>>,
    order: BTreeSet<u64>,
}

#[derive(Clone, Copy)]
struct Occupant {
    offset: u16,
    length: u16,
    block: u32,
}

fn split(address: u64) -> (u64, u16) {
    (address >> PAGE_BITS, (address % (1 << PAGE_BITS)) as u16)
}

impl Occupants {
    /// Nothing may occupy `addresses`.
    #[inline]
    pub fn insert(&mut self, addresses: &Range<u64>, block: u32) {
        let (page, offset) = split(addresses.start);
        let entries = self.pages.entry(page).or_default();
        if entries.is_empty() {
            self.order.insert(page);
        }
        let length = (addresses.end - addresses.start).try_into().unwrap_or(LONG);
        entries.insert(entries.partition_point(|entry| entry.offset < offset), Occupant { offset, length, block });
    }

    /// The block that starts at `address`.
    pub fn get(&self, address: u64) -> Option<u32> {
        let (page, offset) = split(address);
        let entries = self.pages.get(&page)?;
        entries.binary_search_by_key(&offset, |entry| entry.offset).ok().map(|at| entries[at].block)
    }

    #[inline]
    pub fn remove(&mut self, address: u64) -> Option<u32> {
        let (page, offset) = split(address);
        let entries = self.pages.get_mut(&page)?;
        let entry = entries.remove(entries.binary_search_by_key(&offset, |entry| entry.offset).ok()?);
        if entries.is_empty() {
            self.pages.remove(&page);
            self.order.remove(&page);
        }
        Some(entry.block)
    }

    /// Takes out one block that reaches into `addresses`, if there is any.
    #[inline]
    pub fn evict(&mut self, addresses: &Range<u64>, blocks: &[Block], region: &Region) -> Option<u32> {
        let (page, entry) = self.last_up_to(addresses.end - 1)?;
        let start = page << PAGE_BITS | u64::from(entry.offset);
        let end = match entry.length {
            LONG => region.addresses(&blocks[entry.block as usize]).end,
            length => start + u64::from(length),
        };
        if end > addresses.start { self.remove(start) } else { None }
    }

    #[inline]
    fn last_up_to(&self, address: u64) -> Option<(u64, Occupant)> {
        let (page, offset) = split(address);
        let entries = self.pages.get(&page).map_or(&[][..], Vec::as_slice);
        if let Some(&entry) = entries[..entries.partition_point(|entry| entry.offset <= offset)].last() {
            return Some((page, entry));
        }
        let earlier = *self.order.range(..page).next_back()?;
        Some((earlier, *self.pages[&earlier].last()?))
    }
}

/// Moves the start of each block that is older than the trace from where it was first seen back to the left edge, or
/// to where its addresses were last used. Returns how many were stopped so.
pub(super) fn backdate(blocks: &mut [Block], regions: &[Region]) -> u64 {
    let all = 0..blocks.len() as u32;
    let mut older: Vec<u32> = all.clone().filter(|&id| blocks[id as usize].lifetime == OLDER).collect();
    if older.is_empty() {
        return 0;
    }
    let mut by_end: Vec<u32> = all.collect();
    crate::sort::by_key(&mut by_end, |&id| blocks[id as usize].end);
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
        let region = &regions[usize::from(obstacle.region)];
        let growing = &mut growing[usize::from(obstacle.region)];
        while let Some(id) = growing.evict(&region.addresses(&obstacle), blocks, region) {
            blocks[id as usize].start = obstacle.end;
            stopped += 1;
        }
    }
    older.iter().for_each(|&id| blocks[id as usize].start = 0);
    stopped
}
