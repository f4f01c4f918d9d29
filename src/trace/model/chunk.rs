//! A run of elements that are stored together. It is the unit of checksums, summaries and uploads to the GPU.

use super::{Bounds, ElementId};
use crate::trace::storage::{ColumnReader, PackedColumn};
use std::borrow::Cow;

/// The elements in every chunk but a trace's last. Smaller chunks are culled more tightly, and make a larger index.
pub(crate) const CHUNK: usize = 1024;

/// The category id of an element that has none. A missing number is NaN.
pub(crate) const MISSING: u32 = u32::MAX;

/// Names one of a chunk's columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field(usize);

impl Field {
    pub const START: Self = Self(0);
    pub const DURATION: Self = Self(1);
    pub const LOW: Self = Self(2);
    pub const HEIGHT: Self = Self(3);
    const ID: Self = Self(4);
    /// The parent's id less the element's own, which is small. 0 stands for no parent.
    const PARENT: Self = Self(5);
    const KIND: Self = Self(6);
    /// How many columns every trace has.
    pub const FIXED: usize = 7;

    /// The column of the `index`th attribute that has one of its own.
    pub fn of_attribute(index: usize) -> Self {
        Self(Self::FIXED + index)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ElementKind {
    Interval,
    /// A moment that concerns its thread.
    Instant,
    /// A moment that concerns its whole process.
    ProcessInstant,
    /// A moment that concerns the whole trace.
    GlobalInstant,
}

pub(crate) struct Chunk<'a> {
    pub(super) block: Cow<'a, [u8]>,
    /// The position of its first element.
    pub first: usize,
    pub len: usize,
    /// The box around its elements as they are drawn.
    pub bounds: Bounds,
}

/// One element of a chunk.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    /// As recorded: either side may be zero long.
    pub bounds: Bounds,
    /// Where it is stored, counted over all chunks.
    pub position: usize,
    columns: ColumnReader<'a>,
}

impl Chunk<'_> {
    #[inline]
    pub fn column(&self, field: Field) -> PackedColumn<'_> {
        ColumnReader(&self.block).column(field.0)
    }

    /// The element at a `position` that lies in this chunk.
    pub fn element(&self, position: usize) -> Element<'_> {
        self.reader()(position - self.first)
    }

    pub fn elements(&self) -> impl ExactSizeIterator<Item = Element<'_>> + Clone {
        (0..self.len).map(self.reader())
    }

    /// Gives the element in each slot, and finds the columns only once.
    #[inline]
    pub fn reader<'a>(&'a self) -> impl Fn(usize) -> Element<'a> + Clone {
        let [starts, durations, lows, heights] =
            [Field::START, Field::DURATION, Field::LOW, Field::HEIGHT].map(|field| self.column(field));
        move |slot| {
            // Only the box is checked when a pack is opened, so nothing may be allowed to leave it.
            let start = starts.integer(slot).max(self.bounds.start).min(self.bounds.end - 1);
            let low = lows.integer(slot).max(self.bounds.low).min(self.bounds.high - 1);
            let end = start + (durations.integer(slot) as u64).min(self.bounds.end.abs_diff(start)) as i64;
            let high = low + (heights.integer(slot) as u64).min(self.bounds.high.abs_diff(low)) as i64;
            let bounds = Bounds { start, end, low, high };
            Element { bounds, position: self.first + slot, columns: ColumnReader(&self.block) }
        }
    }
}

impl<'a> Element<'a> {
    /// Its place in its chunk.
    #[inline]
    pub fn slot(&self) -> usize {
        self.position % CHUNK
    }

    #[inline]
    pub(super) fn column(&self, field: Field) -> PackedColumn<'a> {
        self.columns.column(field.0)
    }

    #[inline]
    pub fn id(&self) -> ElementId {
        ElementId(self.column(Field::ID).integer(self.slot()) as u32)
    }

    /// The span that this one was called by or belongs to. In a damaged pack it may not exist.
    #[inline]
    pub fn parent(&self) -> Option<ElementId> {
        let difference = self.column(Field::PARENT).integer(self.slot()) as u32;
        (difference != 0).then(|| ElementId(self.id().0.wrapping_add(difference)))
    }

    #[inline]
    pub fn kind(&self) -> ElementKind {
        match self.column(Field::KIND).integer(self.slot()) {
            1 => ElementKind::Instant,
            2 => ElementKind::ProcessInstant,
            3 => ElementKind::GlobalInstant,
            _ => ElementKind::Interval,
        }
    }
}
