//! The interpreter's memory. It is sparse, since kernels declare `A[2000][2000]` and use a corner of it.

use crate::error::Result;
use crate::graph::Vertex;
use crate::input::Limit;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const SMALLER: &str = "Use smaller parameters; a small graph shows the same structure.";
const PAGE_CELLS: i64 = 16;
const PAGES: Limit = Limit::new(1_500_000, "runs of 16 elements in memory", SMALLER).lower_for_fuzzing();
const OBJECTS: Limit = Limit::new(2_000_000, "variables and allocations", SMALLER).lower_for_fuzzing();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Address {
    pub object: u32,
    /// In scalars.
    pub offset: i64,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Value {
    /// A null pointer is 0 too.
    Integer(i64),
    Pointer(Address),
    /// Not computed. The vertices that it depends on are on the interpreter's list of reads.
    Data,
}

#[derive(Debug, Clone, Default)]
pub(super) enum Content {
    /// Never written, so an input.
    #[default]
    Unset,
    Integer(i64),
    Pointer(Address),
    Written(Vertex),
    /// Data that came here without an operation, as an argument does. These are its sources.
    Passed(Rc<[Vertex]>),
    /// An integer at file scope that has no value until it is read. This is its declaration.
    Size(u32),
}

/// One scalar.
#[derive(Debug, Clone, Default)]
pub(super) struct Cell {
    pub content: Content,
    pub reads: Reads,
}

/// When a cell has been read since it was last written, in vertices made by then. `u32::MAX` stands for no read.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reads {
    pub earlier: u32,
    pub last: u32,
}

impl Default for Reads {
    fn default() -> Self {
        Self { earlier: u32::MAX, last: u32::MAX }
    }
}

/// A variable or an allocation.
#[derive(Default)]
pub(super) struct Object {
    /// What it is called. An allocation gets the name of the first pointer to it.
    pub variable: Option<u32>,
    /// Whether integers that were never written are 0, and not unknown.
    pub is_zeroed: bool,
    /// The cell at offset 0, which is the only one of most objects.
    first: Cell,
    pages: FxHashMap<i64, Box<[Cell; PAGE_CELLS as usize]>>,
}

#[derive(Default)]
pub(super) struct Memory {
    pub objects: Vec<Object>,
    pages: usize,
}

impl Memory {
    /// Makes `count` objects, and returns the first.
    pub fn allocate(&mut self, count: u32) -> Result<u32> {
        let first = self.objects.len();
        OBJECTS.check(first + count as usize)?;
        self.objects.resize_with(first + count as usize, Object::default);
        Ok(first as u32)
    }

    /// Forgets all that an object held.
    pub fn renew(&mut self, object: u32, variable: u32) {
        let old = std::mem::take(&mut self.objects[object as usize]);
        self.pages -= old.pages.len();
        self.objects[object as usize].variable = Some(variable);
    }

    pub fn first_content(&self, object: u32) -> &Content {
        &self.objects[object as usize].first.content
    }

    #[inline]
    pub fn cell(&mut self, address: Address) -> Result<&mut Cell> {
        let object = &mut self.objects[address.object as usize];
        if address.offset == 0 {
            return Ok(&mut object.first);
        }
        PAGES.check(self.pages)?;
        let page = object.pages.entry(address.offset.div_euclid(PAGE_CELLS)).or_insert_with(|| {
            self.pages += 1;
            Box::default()
        });
        Ok(&mut page[address.offset.rem_euclid(PAGE_CELLS) as usize])
    }
}
