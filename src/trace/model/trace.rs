//! The trace itself, and the ways to reach its elements.

use super::{
    Attribute, Bounds, CHUNK, Chunk, Element, ElementId, Field, Index, Profile, Role, StackSample, StackTable,
    TraceInfo, WeightUnit,
};
use crate::error::{Error, Result};
use crate::input::header_key;
use crate::jobs::parallel;
use crate::trace::storage::{Blobs, ColumnReader, PodSlice};
use bytemuck::{Pod, Zeroable};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// Reading an element can fail, because a pack's chunks are checked only when they are needed.
pub(crate) struct Trace {
    pub info: TraceInfo,
    pub attributes: Vec<Attribute>,
    pub index: Index,
    pub flows: PodSlice<Flow>,
    /// The samples, if the input has any. The spans on tracks of the kind `Samples` are made of them.
    pub profile: Option<Profile>,
    /// Results that a pack brought along under their names, such as cluster trees. Their content is not checked.
    pub annexes: BTreeMap<String, Blobs>,
    chunks: Blobs,
    len: usize,
    /// Of each chunk.
    columns: usize,
    positions: OnceLock<Vec<u32>>,
}

/// An arrow from a cause to its effect, such as from a launch to its kernel.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
pub(crate) struct Flow {
    pub from: ElementId,
    pub to: ElementId,
}

impl Trace {
    /// `chunks` hold `len` elements, and `index` has a node for each chunk.
    pub fn from_chunks(chunks: Blobs, len: usize, index: Index, attributes: Vec<Attribute>, info: TraceInfo) -> Self {
        Self {
            columns: Field::FIXED + attributes.iter().filter(|attribute| !attribute.is_duration()).count(),
            info,
            attributes,
            index,
            flows: Vec::new().into(),
            profile: None,
            annexes: BTreeMap::new(),
            chunks,
            len,
            positions: OnceLock::new(),
        }
    }

    /// How many elements there are. There is at least one.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The box around all elements and backdrops.
    pub fn extent(&self) -> Bounds {
        self.info.backdrops.iter().copied().fold(self.index.extent(), Bounds::union)
    }

    /// By the name that the user gave: exactly, or else as headers are matched.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        let exact = self.attributes.iter().find(|attribute| attribute.name == name);
        exact.or_else(|| self.attributes.iter().find(|attribute| header_key(&attribute.name) == header_key(name)))
    }

    pub fn attribute_for(&self, role: Role) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.role == Some(role))
    }

    /// The chunks as they are stored.
    pub fn chunk_blobs(&self) -> &Blobs {
        &self.chunks
    }

    #[inline]
    pub fn chunk(&self, index: usize) -> Result<Chunk<'_>> {
        let block = self.chunks.get(index)?;
        let first = index * CHUNK;
        let len = CHUNK.min(self.len - first);
        if !ColumnReader(&block).holds(self.columns, len) {
            return Err(self.chunks.damaged(format_args!("chunk {} is shorter than its columns", index + 1)));
        }
        Ok(Chunk { block, first, len, bounds: self.index.chunks()[index].bounds })
    }

    /// What `read` makes of the element at `position`.
    pub fn with_element<T>(&self, position: usize, read: impl FnOnce(&Element) -> T) -> Result<T> {
        Ok(read(&self.chunk(position / CHUNK)?.element(position)))
    }

    /// Visits every element, in the order of their positions.
    pub fn for_each(&self, mut visit: impl FnMut(&Element)) -> Result<()> {
        for index in 0..self.chunks.len() {
            self.chunk(index)?.elements().for_each(|element| visit(&element));
        }
        Ok(())
    }

    /// A value for each element, by position, worked out on every core.
    pub fn map<T: Clone + Send>(&self, blank: T, value: impl Fn(&Element) -> T + Sync) -> Result<Vec<T>> {
        let mut values = vec![blank; self.len];
        parallel::try_for_each(&mut Vec::from_iter(values.chunks_mut(CHUNK)), 1, |index, values| {
            values.iter_mut().zip(self.chunk(index)?.elements()).for_each(|(slot, element)| *slot = value(&element));
            Ok(())
        })?;
        Ok(values)
    }

    /// The position of each element, by id. The first call goes over all elements.
    pub fn positions(&self) -> Result<&[u32]> {
        if let Some(positions) = self.positions.get() {
            return Ok(positions);
        }
        let mut positions = vec![u32::MAX; self.len];
        self.for_each(|element| {
            if let Some(slot) = positions.get_mut(element.id().index()) {
                *slot = element.position as u32;
            }
        })?;
        if positions.contains(&u32::MAX) {
            return Err(self.chunks.damaged("some of its elements are missing"));
        }
        Ok(self.positions.get_or_init(|| positions))
    }
}

/// What an input turns out to hold.
pub(crate) enum Recording {
    /// Elements in time. If they come from samples, the trace carries those as its profile.
    Trace(Box<Trace>),
    Untimed(UntimedProfile),
}

/// Stacks without times, which make a flame graph but no timeline.
pub(crate) struct UntimedProfile {
    pub profile: Profile,
    /// The `counts` of `--json`.
    pub counts: BTreeMap<String, u64>,
    pub warnings: Vec<String>,
}

impl UntimedProfile {
    pub fn new(stacks: StackTable, samples: Vec<StackSample>, unit: WeightUnit, warnings: Vec<String>) -> Result<Self> {
        if samples.is_empty() {
            return Err(
                Error::new("the profile holds no samples").remedy("Profile for longer, while the program is busy.")
            );
        }
        let counts = [("samples".to_owned(), samples.len() as u64)].into();
        Ok(Self { profile: Profile { stacks: Arc::new(stacks), samples: samples.into(), unit }, counts, warnings })
    }
}

impl From<Trace> for Recording {
    fn from(trace: Trace) -> Self {
        Self::Trace(Box::new(trace))
    }
}
