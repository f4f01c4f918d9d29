//! Finds where the blocks that are older than the trace begin.

use super::block::{Block, OLDER, Region};
use super::occupants::Occupants;

/// Moves the start of each block that is older than the trace from where it was first seen back to the left edge, or
/// to where its addresses were last used. Returns how many were stopped so.
pub(super) fn backdate(blocks: &mut [Block], regions: &[Region]) -> u64 {
    let all = 0..blocks.len() as u32;
    let mut older: Vec<u32> = all.clone().filter(|&id| blocks[id as usize].lifetime == OLDER).collect();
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
