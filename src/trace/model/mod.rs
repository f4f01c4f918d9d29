//! A trace as every importer delivers it: rectangles in time and offset, with attributes. No GPU and no UI.

mod attribute;
mod axes;
mod column;
mod element;
mod index;

pub(crate) use attribute::{Attribute, MISSING, Unit, Value, Values};
pub(crate) use axes::{Clock, Group, MOST_PLACES, OffsetAxis, Offsets, Stretch};
pub(crate) use column::Column;
pub(crate) use element::{Bounds, COORDINATE_LIMIT, Element};
pub(crate) use index::{Index, LEAF, Node};

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(crate) struct Trace {
    pub index: Index,
    pub attributes: Vec<Attribute>,
    pub info: TraceInfo,
    /// Named results that a pack brought along, such as cluster trees. Aligned to 8 bytes, but otherwise unchecked.
    pub annexes: BTreeMap<String, bytes::Bytes>,
}

/// Everything about a trace that is small beside its elements.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct TraceInfo {
    #[serde(rename = "subject")]
    pub kind: TraceKind,
    pub clock: Clock,
    pub offsets: OffsetAxis,
    /// The attribute that colours the picture unless the user picks another.
    pub default_color: String,
    /// The attribute that names an element, inside its rectangle and on hover.
    pub label: Option<String>,
    /// The `counts` of `--json`.
    pub counts: BTreeMap<String, u64>,
    pub marks: Vec<Mark>,
    pub counters: Vec<Counter>,
    /// Drawn behind the elements: memory that the allocator has reserved.
    pub backdrops: Vec<Bounds>,
    /// Elements at most this far apart in offset count as touching: an allocator's header and rounding.
    pub touching_gap: i64,
    /// How many elements lie on another. Importers other than the table's make none.
    pub overlaps: u64,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TraceKind {
    Spans,
    Memory,
    History,
    Intervals,
}

/// A moment that stands out across the whole picture.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub time: i64,
    pub label: String,
    pub kind: MarkKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MarkKind {
    Tag,
    OutOfMemory,
}

/// A recorded quantity that keeps each value until the next sample.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counter {
    pub name: String,
    pub unit: Unit,
    /// In order of time.
    pub samples: Vec<CounterSample>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct CounterSample {
    pub time: i64,
    pub value: f64,
}

impl TraceInfo {
    pub fn new(kind: TraceKind, clock: Clock, offsets: OffsetAxis, default_color: &str) -> Self {
        Self {
            kind,
            clock,
            offsets,
            default_color: default_color.to_owned(),
            label: None,
            counts: BTreeMap::new(),
            marks: Vec::new(),
            counters: Vec::new(),
            backdrops: Vec::new(),
            touching_gap: 0,
            overlaps: 0,
            warnings: Vec::new(),
        }
    }

    pub fn count(&mut self, name: &str, value: u64) {
        self.counts.insert(name.to_owned(), value);
    }

    /// Warns that `count` records were left out or mended, if any were.
    pub fn warn_of(&mut self, count: u64, what: &str) {
        if count > 0 {
            self.warnings.push(format!("{what}: {count}"));
        }
    }
}

impl TraceKind {
    /// What one element is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Spans => "span",
            Self::Memory => "block",
            Self::History => "file version",
            Self::Intervals => "interval",
        }
    }
}

impl Trace {
    /// `elements` may come in any order; their `record`s are the numbers below their count, each once.
    pub fn new(
        elements: Vec<Element>,
        attributes: Vec<Attribute>,
        info: TraceInfo,
        progress: &crate::jobs::Progress,
    ) -> crate::error::Result<Self> {
        Ok(Self { index: Index::build(elements, progress)?, attributes, info, annexes: BTreeMap::new() })
    }

    /// In the index's order. An element's place in this slice is its *position*.
    pub fn elements(&self) -> &[Element] {
        self.index.elements()
    }

    /// The box around all elements and backdrops.
    pub fn extent(&self) -> Bounds {
        self.info.backdrops.iter().copied().fold(self.index.extent(), Bounds::union)
    }

    /// By its exact name, or else as headers are matched.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        let key = crate::input::header_key;
        let exact = self.attributes.iter().find(|attribute| attribute.name == name);
        exact.or_else(|| self.attributes.iter().find(|attribute| key(&attribute.name) == key(name)))
    }
}
