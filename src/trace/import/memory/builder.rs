//! Pairs allocations with their frees, and turns them into a trace whose rectangles never overlap.

use super::address_axis::{AddressAxis, UsedRange};
use super::block::{Block, FREED, Glibc, NEVER_FREED, OLDER, Region};
use super::calls::CallStacks;
use super::occupants::{Occupants, backdate};
use super::ticks::Ticks;
use crate::error::{Error, Result};
use crate::format;
use crate::input::Strings;
use crate::jobs::{Progress, parallel};
use crate::trace::build::{AttributeColumn, Record, trace_of};
use crate::trace::model::{
    Bounds, Counter, CounterSample, Lifetime, MISSING, Mark, MarkKind, Role, Trace, TraceInfo, TraceKind, Unit,
};
use std::ops::Range;

const BLOCK_LIMIT: usize = u32::MAX as usize - 1;
const SIZE_LIMIT: u64 = 1 << 56;
/// A program may try again a million times, and every frame goes through all marks. Later failures are only counted.
const MOST_MARKS: usize = 1000;

/// Times are event numbers until `finish`.
#[derive(Default)]
pub(super) struct HeapBuilder {
    blocks: Vec<Block>,
    regions: Vec<Region>,
    live: Vec<Occupants>,
    reserved: Vec<Reserved>,
    marks: Vec<Mark>,
    resident: Vec<CounterSample>,
    ticks: Ticks,
    now: i64,
    live_bytes: u128,
    peak_bytes: u128,
    unknown_frees: u64,
    overwritten: u64,
    pub failed_calls: u64,
}

/// Memory that the allocator holds, whether or not it has handed it out.
pub(super) struct Reserved {
    pub region: u16,
    pub addresses: Range<u64>,
    /// It may reach past the last event.
    pub events: Range<i64>,
}

/// A call that was given memory.
#[derive(Debug, Clone, Copy)]
pub(super) struct Allocation {
    pub region: u16,
    pub address: u64,
    pub size: u64,
    /// Its node in the call tree.
    pub call: u32,
}

/// How many blocks a core takes at a time.
const BLOCKS_A_RUN: usize = 1 << 14;

/// The bytes that a block took from the allocator.
type GrantedBytes<'a> = Box<dyn Fn(&Block) -> u64 + Sync + 'a>;

/// What a format knows besides its events.
pub(super) struct HeapDetails<'a> {
    pub calls: CallStacks,
    pub granted: Option<GrantedBytes<'a>>,
    pub touching_gap: u64,
    /// Indexed as the blocks are.
    pub attributes: Vec<AttributeColumn>,
    pub warnings: Vec<String>,
}

impl HeapDetails<'_> {
    pub fn of_glibc(blocks: &[Block], calls: CallStacks, warnings: Vec<String>) -> Self {
        let granted = Glibc::fitting(blocks).map(|glibc| Box::new(move |block: &Block| glibc.granted(block)) as _);
        Self { calls, granted, touching_gap: Glibc::TOUCHING_GAP, attributes: Vec::new(), warnings }
    }
}

/// `size` bytes from `address` on, if a machine could have them.
pub(super) fn address_range(address: u64, size: u64) -> Result<Range<u64>> {
    let end = address.checked_add(size.max(1)).filter(|_| size <= SIZE_LIMIT).ok_or_else(|| {
        Error::new(format!("{size} bytes at {address:#x} are over the limit of 64 PiB, or past the last address"))
            .remedy("The trace is damaged: record it again.")
    })?;
    Ok(address..end)
}

impl HeapBuilder {
    /// The events of one tick are spread over at most `longest_spread` nanoseconds.
    pub fn new(longest_spread: i64) -> Self {
        Self { ticks: Ticks::new(longest_spread), ..Self::default() }
    }

    /// Regions stand above each other in the order in which they are added.
    pub fn add_region(&mut self, name: Option<String>, slot: Option<u64>) -> Result<u16> {
        let id = u16::try_from(self.regions.len()).map_err(|_| {
            Error::new("there are more devices, processes or bins than the limit of 65,536").remedy("Record fewer.")
        })?;
        self.regions.push(Region { name, slot });
        self.live.push(Occupants::default());
        Ok(id)
    }

    /// In the order in which they became known.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Notes the time of the events that follow.
    pub fn tick(&mut self, nanoseconds: u64) {
        self.ticks.push(self.now, nanoseconds);
    }

    /// Counts an event that starts and ends no block, and returns its number.
    pub fn pass(&mut self) -> i64 {
        self.now += 1;
        self.now - 1
    }

    #[inline]
    pub fn allocate(&mut self, allocation: Allocation) -> Result<()> {
        self.open(allocation, NEVER_FREED)?;
        self.peak_bytes = self.peak_bytes.max(self.live_bytes);
        self.now += 1;
        Ok(())
    }

    /// A block that is live now, though the trace did not show its allocation. A size of 0 stands for an unknown one.
    pub fn find_older(&mut self, allocation: Allocation) -> Result<()> {
        self.peak_bytes += u128::from(allocation.size);
        self.open(allocation, OLDER)
    }

    /// Returns the block's index. A free of an unknown address is counted, for a warning.
    #[inline]
    pub fn free(&mut self, region: u16, address: u64) -> Option<u32> {
        let id = self.live[usize::from(region)].remove(address);
        match id {
            Some(id) => self.close(id),
            None => self.unknown_frees += 1,
        }
        self.now += 1;
        id
    }

    pub fn live_at(&self, region: u16, address: u64) -> Option<&Block> {
        self.live[usize::from(region)].get(address).map(|id| &self.blocks[id as usize])
    }

    pub fn reserve(&mut self, reserved: Reserved) {
        self.reserved.push(reserved);
    }

    pub fn mark_out_of_memory(&mut self, label: String) {
        let time = self.pass();
        if self.marks.len() < MOST_MARKS {
            self.marks.push(Mark { time, label, kind: MarkKind::OutOfMemory });
        }
    }

    /// Counts a call that returned no block, and marks it unless it wanted nothing.
    pub fn mark_refusal(&mut self, size: u64) {
        self.failed_calls += 1;
        if size > 0 {
            self.mark_out_of_memory(format!("out of memory: {} wanted", format::bytes(size as f64)));
        }
    }

    pub fn note_resident_bytes(&mut self, value: f64) {
        self.resident.pop_if(|last| last.time == self.now);
        self.resident.push(CounterSample { time: self.now, value });
    }

    #[inline]
    fn open(&mut self, Allocation { region, address, size, call }: Allocation, lifetime: u16) -> Result<()> {
        if self.blocks.len() == BLOCK_LIMIT {
            return Err(Error::new(format!("there are more blocks than the limit of {BLOCK_LIMIT}")));
        }
        let at = usize::from(region);
        address_range(address, size)?;
        let addresses = address_range(address, self.regions[at].slot.unwrap_or(size))?;
        while let Some(id) = self.live[at].evict(&addresses, &self.blocks, &self.regions[at]) {
            self.close(id);
            self.overwritten += 1;
        }
        self.live[at].insert(&addresses, self.blocks.len() as u32);
        self.blocks.push(Block { start: self.now, end: i64::MAX, address, size, call, region, lifetime });
        self.live_bytes += u128::from(size);
        Ok(())
    }

    #[inline]
    fn close(&mut self, id: u32) {
        let block = &mut self.blocks[id as usize];
        self.now = self.now.max(block.start + 1);
        block.end = self.now;
        if block.lifetime == NEVER_FREED {
            block.lifetime = FREED;
        }
        self.live_bytes -= u128::from(block.size);
    }

    pub fn finish(mut self, mut details: HeapDetails, progress: &Progress) -> Result<Trace> {
        if self.blocks.is_empty() {
            let remedy = "Record a program that allocates, or record for longer.";
            return Err(Error::new("the trace is valid, but holds no allocation").remedy(remedy));
        }
        progress.begin("Placing blocks", 0);
        self.live = Vec::new();
        let events = self.now.max(self.blocks[self.blocks.len() - 1].start + 1);
        let reused = backdate(&mut self.blocks, &self.regions);
        let reserved = self.reserved.iter().map(|reserved| UsedRange::new(reserved.region, reserved.addresses.clone()));
        let axis = AddressAxis::new(&self.blocks, &self.regions, reserved.collect(), details.touching_gap)?;
        progress.check()?;

        let warnings = std::mem::take(&mut details.warnings);
        let touching_gap = details.touching_gap as i64;
        let attributes = attributes(&self.blocks, details);
        let mut lifetimes = [0; Lifetime::NAMES.len()];
        self.blocks.iter().for_each(|block| lifetimes[usize::from(block.lifetime)] += 1);
        let [never_freed, older] = [NEVER_FREED, OLDER].map(|lifetime| lifetimes[usize::from(lifetime)]);

        let time = |event: i64| self.ticks.time(event.min(events), events);
        let place = |region: u16, address: u64, length: u64, events: Range<i64>| {
            let low = axis.offset(region, address);
            Bounds { start: time(events.start), end: time(events.end), low, high: low + length as i64 }
        };
        let mut elements: Vec<Record> = bytemuck::cast_vec(self.blocks);
        parallel::for_each(&mut elements, BLOCKS_A_RUN, |row, element| {
            let block: Block = bytemuck::cast(*element);
            let length = self.regions[usize::from(block.region)].length(&block);
            let bounds = place(block.region, block.address, length, block.start..block.end);
            *element = Record { bounds, row: row as u64 };
        });
        let backdrops = self.reserved.into_iter().map(|Reserved { region, addresses, events }| {
            place(region, addresses.start, addresses.end - addresses.start, events)
        });
        let backdrops = backdrops.collect();

        let (offsets, tracks) = axis.into_offsets(&self.regions);
        let mut info = TraceInfo::new(TraceKind::Memory, self.ticks.clock(), offsets, "site");
        info.tracks = tracks;
        info.label = Some("site".to_owned());
        info.backdrops = backdrops;
        info.touching_gap = touching_gap;
        info.marks = self.marks.into_iter().map(|mark| Mark { time: time(mark.time), ..mark }).collect();
        if !self.resident.is_empty() {
            let samples = self.resident.iter().map(|sample| CounterSample { time: time(sample.time), ..*sample });
            let samples = samples.collect();
            info.counters.push(Counter { name: "resident".into(), unit: Unit::Bytes, track: None, samples });
        }
        info.count("allocations", elements.len() as u64 - older);
        let peak_bytes = self.peak_bytes.try_into().unwrap_or(u64::MAX);
        info.peak_bytes = Some(peak_bytes);
        info.count("peak_bytes", peak_bytes);
        info.count("never_freed", never_freed);
        info.count("older_blocks", older);
        info.warnings = warnings;
        info.warn_of(self.unknown_frees, "frees of unknown blocks, not drawn");
        info.warn_of(self.overwritten, "blocks without a free, ended where their memory was used again");
        info.warn_of(reused, "blocks without an allocation, begun where their memory was last used");
        trace_of(elements, attributes, info, progress)
    }
}

/// An attribute that names a number for each block, such as that of its process.
pub(super) fn named_numbers(name: &str, numbers: &[Option<u64>], label: fn(u64) -> String) -> AttributeColumn {
    let mut names = Strings::default();
    let mut ids = rustc_hash::FxHashMap::default();
    let mut id = |number| *ids.entry(number).or_insert_with(|| names.intern(&label(number)));
    let ids = numbers.iter().map(|number| number.map_or(MISSING, &mut id)).collect();
    AttributeColumn::categories(name, ids, names)
}

fn attributes(blocks: &[Block], details: HeapDetails) -> Vec<AttributeColumn> {
    fn column<T: Clone + Default + Send>(blocks: &[Block], value: impl Fn(&Block) -> T + Sync) -> Vec<T> {
        let mut values = vec![T::default(); blocks.len()];
        parallel::for_each(&mut values, BLOCKS_A_RUN, |row, slot| *slot = value(&blocks[row]));
        values
    }
    let size = |block: &Block| if block.lifetime == OLDER && block.size == 0 { f64::NAN } else { block.size as f64 };
    let used = details.calls.used(blocks.iter().map(|block| block.call));
    let by_call = |ids: Vec<u32>| column(blocks, |block| ids[block.call as usize]);
    let sites = details.calls.sites(&used);
    let lifetimes = column(blocks, |block| block.lifetime.into());
    let mut attributes = vec![
        AttributeColumn::categories("site", by_call(sites.ids), sites.names).with_role(Role::Site),
        AttributeColumn::numbers("size", column(blocks, size), Unit::Bytes).with_role(Role::Size),
        AttributeColumn::duration("lifetime"),
        AttributeColumn::categories("fate", lifetimes, Strings::from_iter(Lifetime::NAMES)).with_role(Role::Lifetime),
    ];
    if let Some(granted) = details.granted {
        let waste = |block: &Block| (1.0 - size(block) / granted(block).max(1) as f64).clamp(0.0, 1.0);
        attributes
            .push(AttributeColumn::numbers("waste", column(blocks, waste), Unit::Fraction).with_role(Role::Waste));
    }
    attributes.extend(details.attributes);
    if let Some(stacks) = details.calls.stacks(&used) {
        attributes.push(AttributeColumn::categories("stack", by_call(stacks.ids), stacks.names).with_role(Role::Stack));
    }
    attributes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing;
    use crate::trace::import::testing::assert_apart;

    #[test]
    fn no_order_of_events_makes_blocks_overlap() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let scale = 1 << (seed % 13);
            let mut builder = HeapBuilder::new(50);
            builder.add_region(Some("heap".into()), None).unwrap();
            builder.add_region(Some("bin".into()), Some(24)).unwrap();
            for step in 0..150 {
                let region = random.u16(..2);
                let address = (random.u64(..3) << 40) + 8 * scale * random.u64(..20);
                let allocation = Allocation { region, address, size: random.u64(..40 * scale), call: CallStacks::ROOT };
                match random.u8(..8) {
                    0 => builder.find_older(allocation).unwrap(),
                    1 => builder.tick(step * 10 + random.u64(..100)),
                    2..5 => drop(builder.free(region, address)),
                    _ => builder.allocate(allocation).unwrap(),
                }
            }
            let addresses: Vec<_> = builder.blocks().iter().map(|block| block.address).collect();
            let details = HeapDetails::of_glibc(builder.blocks(), CallStacks::default(), Vec::new());
            let trace = builder.finish(details, &Progress::default()).unwrap();
            assert_apart(&trace);
            assert!(trace.extent().height() < 2000 * scale as i64, "the empty stretches are collapsed");
            for (bounds, address) in testing::in_input_order(&trace).into_iter().zip(addresses) {
                assert_eq!(trace.info.offsets.address(bounds.low), Some(address));
            }
        }
    }
}
