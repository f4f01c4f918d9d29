//! Keeps pages in GPU buffers under a memory budget.
//!
//! Pages are appended to large buffers, called slabs. When the budget is used up, the slab that has gone unused longest
//! is emptied whole. Pages that were wanted together then leave together, and no slab ever has holes.

use crate::gpu::Gpu;
use crate::views::timeline::render::plan::{Items, PlanEntry};
use rustc_hash::FxHashMap;

/// Slabs double from the first size to the second, so a small trace takes little memory. A binding may hold 128 MiB.
const SMALLEST_SLAB_BYTES: u64 = 1 << 20;
const LARGEST_SLAB_BYTES: u64 = 64 << 20;
/// With fewer slabs in the budget, emptying one would throw away too much.
const FEWEST_SLABS: u64 = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Location {
    pub slab: usize,
    pub word: u32,
}

#[derive(Default)]
pub(super) struct PageCache {
    budget_bytes: u64,
    slabs: Vec<Slab>,
    locations: FxHashMap<(Items, u32), Location>,
    /// The slab that takes new pages.
    open_slab: usize,
    /// The end of the open slab, which is written in one piece.
    unwritten: Vec<u8>,
    /// Counts the steps of all pictures.
    step: u64,
}

struct Slab {
    buffer: wgpu::Buffer,
    used_bytes: u64,
    last_used_in_step: u64,
}

impl PageCache {
    pub fn new(budget_bytes: u64) -> Self {
        Self { budget_bytes, ..Self::default() }
    }

    pub fn buffer(&self, slab: usize) -> &wgpu::Buffer {
        &self.slabs[slab].buffer
    }

    pub fn forget(&mut self, is_outdated: impl Fn(Items) -> bool) {
        self.locations.retain(|&(items, _), _| !is_outdated(items));
    }

    /// Where an entry's page is. It stays there until the step ends.
    pub fn find(&mut self, entry: &PlanEntry) -> Option<Location> {
        let location = *self.locations.get(&(entry.items, entry.node))?;
        self.slabs[location.slab].last_used_in_step = self.step;
        Some(location)
    }

    /// Adds an entry's page. None if the budget is full of pages that this step needs.
    pub fn insert(&mut self, gpu: &Gpu, entry: &PlanEntry, page: &[u8]) -> Option<Location> {
        let bytes = page.len() as u64;
        if self.slabs.get(self.open_slab).is_none_or(|slab| slab.used_bytes + bytes > slab.buffer.size()) {
            self.write(gpu);
            self.open_slab = self.empty_slab(gpu, bytes)?;
        }
        let slab = &mut self.slabs[self.open_slab];
        let location = Location { slab: self.open_slab, word: (slab.used_bytes / 4) as u32 };
        slab.used_bytes += bytes;
        slab.last_used_in_step = self.step;
        self.unwritten.extend_from_slice(page);
        self.locations.insert((entry.items, entry.node), location);
        Some(location)
    }

    /// Call it before the step's commands are submitted.
    pub fn end_step(&mut self, gpu: &Gpu) {
        self.write(gpu);
        self.step += 1;
    }

    fn write(&mut self, gpu: &Gpu) {
        if !self.unwritten.is_empty() {
            let slab = &self.slabs[self.open_slab];
            gpu.write_buffer(&slab.buffer, slab.used_bytes - self.unwritten.len() as u64, &self.unwritten);
            self.unwritten.clear();
        }
    }

    /// A new slab, or an old one that has been emptied, with room for at least `bytes`.
    fn empty_slab(&mut self, gpu: &Gpu, bytes: u64) -> Option<usize> {
        let allocated: u64 = self.slabs.iter().map(|slab| slab.buffer.size()).sum();
        let size =
            allocated.clamp(SMALLEST_SLAB_BYTES, LARGEST_SLAB_BYTES).min(self.budget_bytes / FEWEST_SLABS).max(bytes);
        let new_buffer = || gpu.buffer("pages", size.next_multiple_of(4), wgpu::BufferUsages::STORAGE);
        if self.slabs.is_empty() || allocated + size <= self.budget_bytes {
            self.slabs.push(Slab { buffer: new_buffer(), used_bytes: 0, last_used_in_step: self.step });
            return Some(self.slabs.len() - 1);
        }
        let unused = self.slabs.iter_mut().enumerate().filter(|(_, slab)| slab.last_used_in_step < self.step);
        let (index, slab) = unused.min_by_key(|(_, slab)| slab.last_used_in_step)?;
        slab.used_bytes = 0;
        if slab.buffer.size() < bytes {
            slab.buffer = new_buffer();
        }
        self.locations.retain(|_, location| location.slab != index);
        Some(index)
    }
}
