//! Elements on their way into a trace.

use crate::trace::model::{Attribute, Bounds, ElementId, ElementKind, Field, Names, Role, Unit, Values};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

/// An element's place. Ordering moves only these, and the rest is fetched by `row` when a chunk is written.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub(crate) struct Record {
    pub bounds: Bounds,
    /// Its index in the batch's other lists.
    pub row: u64,
}

impl Record {
    /// By the low edge, and then by the start.
    pub fn sort_by_offset(records: &mut [Self]) {
        records.par_sort_unstable_by_key(|record| (record.bounds.low, record.bounds.start));
    }

    /// Those that start together keep the order of their rows.
    pub fn sort_by_start(records: &mut [Self]) {
        records.par_sort_unstable_by_key(|record| (record.bounds.start, record.row));
    }
}

/// One attribute's values, by row.
#[derive(Debug, Clone)]
pub(crate) enum Cells {
    /// Ids, or `MISSING`.
    Categories(Vec<u32>),
    /// NaN where there is none.
    Numbers(Vec<f64>),
}

/// Some of a trace's elements, or all of them.
#[derive(Default)]
pub(crate) struct Batch {
    pub records: Vec<Record>,
    /// Empty if each element's id is its row.
    pub ids: Vec<ElementId>,
    /// Empty if no element has a parent.
    pub parents: Vec<Option<ElementId>>,
    /// Empty if all elements are intervals.
    pub kinds: Vec<ElementKind>,
    /// For each attribute but the duration.
    pub cells: Vec<Cells>,
}

/// An attribute along with its values.
pub(crate) struct AttributeColumn {
    attribute: Attribute,
    cells: Option<Cells>,
}

impl AttributeColumn {
    fn new(name: &str, values: Values, cells: Option<Cells>) -> Self {
        let attribute =
            Attribute { name: name.to_owned(), role: None, values, field: Field::DURATION, has_missing: false };
        Self { attribute, cells }
    }

    pub fn categories(name: &str, ids: Vec<u32>, names: impl Into<Names>) -> Self {
        Self::new(name, Values::Categories(names.into()), Some(Cells::Categories(ids)))
    }

    pub fn numbers(name: &str, values: Vec<f64>, unit: Unit) -> Self {
        Self::new(name, Values::Numbers { unit, extremes: None }, Some(Cells::Numbers(values)))
    }

    /// The element's own length in time, which needs no values.
    pub fn duration(name: &str) -> Self {
        Self::new(name, Values::Numbers { unit: Unit::Time, extremes: None }, None)
    }

    pub fn with_role(mut self, role: impl Into<Option<Role>>) -> Self {
        self.attribute.role = role.into();
        self
    }

    /// Parts the descriptions from the values, and gives each attribute its field in the chunks.
    pub fn split(columns: Vec<Self>) -> (Vec<Attribute>, Vec<Cells>) {
        let mut attributes = Vec::new();
        let mut all_cells = Vec::new();
        for Self { mut attribute, cells } in columns {
            if let Some(cells) = cells {
                attribute.field = Field::of_attribute(all_cells.len());
                all_cells.push(cells);
            }
            attributes.push(attribute);
        }
        (attributes, all_cells)
    }
}
