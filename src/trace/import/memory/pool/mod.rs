//! The log of an allocator with a pool of bins, each of equal blocks, and a heap for what fits in none.
//!
//! Its entries are sorted by time and played to the builder, with each bin and the heap as a region of its own.

mod entries;
mod layout;

use super::block::{Block, OLDER};
use super::builder::{Allocation, HeapBuilder, HeapDetails, Reserved, address_range, named_numbers};
use super::calls::CallStacks;
use super::frames::NamedFrame;
use crate::error::Result;
use crate::input::{Sample, Source, Strings};
use crate::jobs::Progress;
use crate::trace::build::AttributeColumn;
use crate::trace::model::{Trace, Unit};
use entries::PoolEvent;
use layout::PoolLayout;
use rustc_hash::FxHashMap;

const MICROSECOND: u64 = 1000;
/// Without a layout, the heap's header and tail are not known.
const USUAL_HEAP_GAP: u64 = 16;

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.text.lines().any(entries::opens_entry)
}

/// A bin or the heap.
struct Section {
    name: String,
    /// What a block takes up. None in the heap.
    slot: Option<u64>,
    /// The block size of the next smaller bin.
    smaller_size: u64,
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let (entries, mut warnings) = entries::read(source, progress)?;
    let given = source.pool_layout.as_ref().map(|path| PoolLayout::read(path, &entries)).transpose()?;
    let layout = given.unwrap_or_else(|| PoolLayout::infer(&entries));
    if source.pool_layout.is_none() && !layout.bins.is_empty() {
        warnings.push("block sizes are inferred from the log, so waste is an estimate; --layout gives them".into());
    }
    let mut log = PoolReplay::new(&layout)?;
    entries.iter().try_for_each(|entry| log.apply(entry))?;

    let attributes = log.attributes();
    let granted = |block: &Block| log.sections[usize::from(block.region)].slot.unwrap_or(block.size);
    let touching_gap = if source.pool_layout.is_some() { layout.heap.overhead() } else { USUAL_HEAP_GAP };
    let details =
        HeapDetails { calls: log.calls, granted: Some(Box::new(granted)), touching_gap, attributes, warnings };
    let failures = log.builder.failed_calls;
    let mut trace = log.builder.finish(details, progress)?;
    trace.info.count("failed_calls", failures);
    Ok(trace)
}

#[derive(Default)]
struct PoolReplay {
    builder: HeapBuilder,
    /// By region.
    sections: Vec<Section>,
    regions: FxHashMap<Option<u32>, u16>,
    calls: CallStacks,
    nodes: FxHashMap<[u64; 2], u32>,
    /// Of each block.
    allocated_by: Vec<Option<u64>>,
    freed_by: Vec<Option<u64>>,
}

impl PoolReplay {
    fn new(layout: &PoolLayout) -> Result<Self> {
        let mut log = Self { builder: HeapBuilder::new(MICROSECOND as i64), ..Self::default() };
        let mut sizes: Vec<u64> = layout.bins.values().map(|bin| bin.size).collect();
        sizes.sort_unstable();
        let below = |size: u64| sizes[..sizes.partition_point(|&other| other < size)].last().copied().unwrap_or(0);
        for (&set, bin) in &layout.bins {
            let slot = bin.size.saturating_add(layout.pool_overhead);
            let section = Section { name: format!("bin {set}"), slot: Some(slot), smaller_size: below(bin.size) };
            log.add(Some(set), section, bin.address.zip(bin.blocks.map(|blocks| blocks.saturating_mul(slot))))?;
        }
        let heap = Section { name: "heap".to_owned(), slot: None, smaller_size: below(u64::MAX) };
        log.add(None, heap, layout.heap.address.zip(layout.heap.size))?;
        Ok(log)
    }

    fn add(&mut self, set: Option<u32>, section: Section, address_and_size: Option<(u64, u64)>) -> Result<()> {
        let region = self.builder.add_region(Some(section.name.clone()), section.slot)?;
        if let Some((address, size)) = address_and_size {
            self.builder.reserve(Reserved { region, addresses: address_range(address, size)?, events: 0..i64::MAX });
        }
        self.regions.insert(set, region);
        self.sections.push(section);
        Ok(())
    }

    fn apply(&mut self, entry: &PoolEvent) -> Result<()> {
        let region = self.regions[&entry.bin()];
        let address = entry.address();
        let process = Some(entry.head.process.into());
        self.builder.tick(entry.head.microseconds.saturating_mul(MICROSECOND));
        if address == 0 {
            if entry.head.allocates {
                self.builder.mark_refusal(entry.size());
            }
        } else if entry.head.allocates {
            let call = self.node(entry.head.callers)?;
            self.builder.allocate(Allocation { region, address, size: entry.size(), call })?;
            self.allocated_by.push(process);
            self.freed_by.push(None);
        } else {
            // The bin says how large an unknown block is. In the heap nothing does.
            if entry.head.in_pool && self.builder.live_at(region, address).is_none() {
                self.builder.find_older(Allocation { region, address, size: 0, call: CallStacks::ROOT })?;
                self.allocated_by.push(None);
                self.freed_by.push(None);
            }
            if let Some(block) = self.builder.free(region, address) {
                self.freed_by[block as usize] = process;
            }
        }
        Ok(())
    }

    fn node(&mut self, callers: [u64; 2]) -> Result<u32> {
        if let Some(&node) = self.nodes.get(&callers) {
            return Ok(node);
        }
        let mut node = CallStacks::ROOT;
        for &address in callers.iter().rev().filter(|&&address| address != 0) {
            let place = self.calls.add_place(vec![NamedFrame::unnamed("", address)]);
            node = self.calls.add_node(place.into(), node.into())?;
        }
        self.nodes.insert(callers, node);
        Ok(node)
    }

    fn attributes(&self) -> Vec<AttributeColumn> {
        let process = |number| format!("process {number}");
        // Above 0 exactly where a smaller bin would have held the request, and the more so the smaller that is.
        let irregularity = |block: &Block| match self.sections[usize::from(block.region)].smaller_size {
            _ if block.lifetime == OLDER => f64::NAN,
            0 => 0.0,
            smaller => (1.0 - block.size as f64 / (smaller as f64 + 1.0)).max(0.0),
        };
        let blocks = self.builder.blocks();
        let sections: Strings = self.sections.iter().map(|section| &section.name).collect();
        vec![
            named_numbers("allocated-by", &self.allocated_by, process),
            named_numbers("freed-by", &self.freed_by, process),
            AttributeColumn::categories("bin", blocks.iter().map(|block| block.region.into()).collect(), sections),
            AttributeColumn::numbers("irregularity", blocks.iter().map(irregularity).collect(), Unit::Fraction),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::import::testing::{self, column, counts, in_input_order};

    const LOG: &str = "<0000h 00m 01s 000 001> OS Task: 2 @ 0x10,0x20 Block alloc\nptr 0x1000 size 12 set 0\n\
        <0000h 00m 01s 000 002> OS Task: 2 @ 0x10,0x20 Block alloc no wait ptr 0x1014 size 16 set 0\n\
        <0000h 00m 01s 000 003> OS Task: 3 @ 0x30,0x20 Block alloc ptr 0x2000 size 9 set 1\n\
        <0000h 00m 01s 000 009> OS Task: 5 @ 0x30,0x20 Heap dealloc ptr 0x9000\n\
        <0000h 00m 01s 000 004> OS Task: 4 @ 0x30,0x20 Heap alloc ptr 0x9000 size 900\n\
        <0000h 00m 01s 000 010> OS Task: 6 @ 0x30,0x20 Block dealloc ptr 0x2028 set 1\n";

    fn read_with(layout: &str) -> Result<Trace> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, layout).unwrap();
        let mut source = Source::memory("log", LOG);
        source.pool_layout = Some(file.path().into());
        read(&source, &Progress::default())
    }

    #[test]
    fn bins_are_inferred_and_entries_are_put_in_order() {
        let trace = testing::read(LOG).unwrap();
        assert_eq!(counts(&trace, ["allocations", "peak_bytes", "older_blocks"]), [4, 937, 1]);
        assert_eq!(column(&trace, "bin"), ["bin 0", "bin 0", "bin 1", "heap", "bin 1"]);
        assert_eq!(column(&trace, "freed-by"), ["", "", "", "process 5", "process 6"]);
        let bounds = in_input_order(&trace);
        assert_eq!((bounds[0].height(), bounds[3].duration(), bounds[4].start), (20, 5000, bounds[0].start));
    }

    #[test]
    fn a_layout_gives_waste_and_irregularity() {
        let bins = "[[bin]]\nsize = 17\naddress = 0x1000\nblocks = 8\n[[bin]]\nsize = 37\n";
        let trace = read_with(&format!("[pool]\nheader = 2\ntail = 1\n{bins}")).unwrap();
        assert_eq!(column(&trace, "waste")[..4], ["0.4", "0.19999999999999996", "0.775", "0"]);
        assert_eq!(column(&trace, "irregularity"), ["0", "0", "0.5", "0", ""]);
        assert_eq!(trace.info.backdrops[0].height(), 160);

        let message = |layout| read_with(layout).err().unwrap().to_string();
        assert!(message("[[bin]]\nsize = 16\n").contains("set 1, which is not in the layout"));
        assert!(message("[pool]\nhead = 2\n").contains("line 2: unknown field `head`"));
    }
}
