//! Lays the addresses that were ever used end to end, with a small gap for each empty stretch between them.

use super::block::{Block, Region};
use crate::error::{Error, Result};
use crate::jobs::parallel;
use crate::trace::model::{COORDINATE_LIMIT, Offsets, Stretch, Track, TrackKind, Tracks};
use std::ops::Range;

/// An empty stretch is collapsed if it is longer than a page and than this share of the used addresses.
const COLLAPSED_SHARE: u64 = 400;
const PAGE: u64 = 4096;
/// Collapsed stretches take 1/30 of the axis together, and none more than 1/150.
const ALL_GAPS_SHARE: u64 = 30;
const ONE_GAP_SHARE: u64 = 150;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct UsedRange {
    region: u16,
    start: u64,
    end: u64,
}

impl UsedRange {
    pub fn new(region: u16, addresses: Range<u64>) -> Self {
        Self { region, start: addresses.start, end: addresses.end }
    }
}

pub(super) struct AddressAxis {
    /// The region of each stretch.
    regions: Vec<u16>,
    stretches: Vec<Stretch>,
}

impl AddressAxis {
    /// Blocks on two sides of a gap lie further apart than `touching_gap`.
    pub fn new(blocks: &[Block], regions: &[Region], reserved: Vec<UsedRange>, touching_gap: u64) -> Result<Self> {
        let used_by = |block: &Block| UsedRange::new(block.region, regions[usize::from(block.region)].addresses(block));
        let runs = Vec::from_iter(blocks.chunks(1 << 14));
        let parts = parallel::map(runs.len(), |run| joined(runs[run].iter().map(used_by).collect(), PAGE));
        let used = joined(parts.into_iter().flatten().chain(reserved).collect(), PAGE);
        let total = used.iter().map(|used| used.end - used.start).fold(0, u64::saturating_add);
        let used = joined(used, total / COLLAPSED_SHARE);
        let gap = (total / ALL_GAPS_SHARE / used.len().max(1) as u64).min(total / ONE_GAP_SHARE).max(touching_gap + 1);

        let mut stretches = Vec::new();
        let mut low = 0u64;
        for used in &used {
            let high = low.saturating_add(used.end - used.start);
            if high > COORDINATE_LIMIT as u64 {
                return Err(Error::new("the blocks cover more than the limit of 4 EiB").remedy("Record it again."));
            }
            stretches.push(Stretch { low: low as i64, high: high as i64, address: used.start });
            low = high + gap;
        }
        Ok(Self { regions: used.iter().map(|used| used.region).collect(), stretches })
    }

    /// `address` must be one of those that the axis was made for.
    #[inline]
    pub fn offset(&self, region: u16, address: u64) -> i64 {
        let stretches = self.stretches_of(region);
        let stretch = stretches[stretches.partition_point(|stretch| stretch.address <= address) - 1];
        stretch.low + (address - stretch.address) as i64
    }

    fn stretches_of(&self, region: u16) -> &[Stretch] {
        let first = self.regions.partition_point(|&other| other < region);
        &self.stretches[first..self.regions.partition_point(|&other| other <= region)]
    }

    pub fn into_offsets(self, regions: &[Region]) -> (Offsets, Tracks) {
        let track = |(id, region): (usize, &Region)| {
            let stretches = self.stretches_of(id as u16);
            let low = stretches.first()?.low;
            let high = stretches.last()?.high;
            Some(Track { name: region.name.clone()?, kind: TrackKind::Region, low, high, depth: 0 })
        };
        let tracks: Vec<_> = regions.iter().enumerate().filter_map(track).collect();
        (Offsets::Addresses(self.stretches), tracks.into())
    }
}

/// In order, with those made one that lie at most `gap` apart.
fn joined(mut used: Vec<UsedRange>, gap: u64) -> Vec<UsedRange> {
    used.sort_unstable();
    used.dedup_by(|next, kept| {
        let joins = next.region == kept.region && next.start <= kept.end.saturating_add(gap);
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
    used.shrink_to_fit();
    used
}
