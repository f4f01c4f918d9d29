//! Packs batches of elements into chunks. It holds no more than one batch unpacked, so a trace may outgrow memory.

use super::order::{self, Record};
use crate::error::{Error, Result};
use crate::jobs::{Progress, parallel};
use crate::trace::model::{
    Attribute, CHUNK, COORDINATE_LIMIT, ELEMENT_LIMIT, ElementId, ElementKind, Extremes, Field, Index, MISSING, Names,
    Node, Offsets, Role, Trace, TraceInfo, Unit, Values,
};
use crate::trace::storage::{BlobWriter, ColumnWriter};

/// Chunks beyond this many bytes go to a temporary file, along with all before them.
const MEMORY_LIMIT: usize = 2 << 30;
/// So many chunks are packed side by side before they are stored.
const CHUNKS_AT_ONCE: usize = 256;

/// The trace of elements that are all at hand. Their rows are the numbers below their count, each once.
pub(crate) fn trace_of(
    records: Vec<Record>,
    columns: Vec<AttributeColumn>,
    info: TraceInfo,
    progress: &Progress,
) -> Result<Trace> {
    let (attributes, cells) = AttributeColumn::split(columns);
    let mut writer = TraceWriter::new(records.len(), progress)?;
    writer.add(Batch { records, cells, ..Batch::default() }, &info.offsets)?;
    writer.finish(attributes, info)
}

pub(crate) struct TraceWriter<'a> {
    chunks: BlobWriter,
    nodes: Vec<Node>,
    /// Of the durations, and then of each attribute that has cells.
    statistics: Vec<Statistics>,
    len: usize,
    expected_len: usize,
    progress: &'a Progress,
}

#[derive(Clone, Copy, Default)]
struct Statistics {
    extremes: Option<Extremes>,
    has_missing: bool,
}

struct PackedChunk {
    block: Vec<u8>,
    node: Node,
    statistics: Vec<Statistics>,
}

impl<'a> TraceWriter<'a> {
    /// For a trace of `len` elements.
    pub fn new(len: usize, progress: &'a Progress) -> Result<Self> {
        if len == 0 {
            return Err(Error::new("the file is valid, but holds nothing to draw").remedy("Record for longer."));
        }
        if len > ELEMENT_LIMIT {
            let error = Error::new(format!("there are more elements than the limit of {ELEMENT_LIMIT}"));
            return Err(error.remedy("Open a part of the file."));
        }
        progress.begin("Indexing", len as u64);
        let chunks = BlobWriter::new(MEMORY_LIMIT);
        Ok(Self { chunks, nodes: Vec::new(), statistics: Vec::new(), len: 0, expected_len: len, progress })
    }

    /// Every batch but the last must fill whole chunks.
    pub fn add(&mut self, mut batch: Batch, offsets: &Offsets) -> Result<()> {
        let share = batch.records.len() as f64 / self.expected_len as f64;
        match offsets {
            Offsets::Rows => order::arrange_rows(&mut batch.records, share, self.progress)?,
            _ => order::arrange_rectangles(&mut batch.records, [share, 1.0], self.progress)?,
        }
        self.add_in_order(&batch)
    }

    /// The same, where the elements must keep their positions.
    pub fn add_in_order(&mut self, batch: &Batch) -> Result<()> {
        assert!(self.len.is_multiple_of(CHUNK), "only the last batch may end inside a chunk");
        self.len += batch.records.len();
        self.statistics.resize(1 + batch.cells.len(), Statistics::default());
        for records in batch.records.chunks(CHUNKS_AT_ONCE * CHUNK) {
            self.progress.check()?;
            let chunks = Vec::from_iter(records.chunks(CHUNK));
            let packed = parallel::try_map(chunks.len(), |index| pack(chunks[index], batch));
            for PackedChunk { block, node, statistics } in packed? {
                self.chunks.push(&block)?;
                self.nodes.push(node);
                self.statistics.iter_mut().zip(statistics).for_each(|(all, more)| all.include(more));
            }
        }
        Ok(())
    }

    pub fn finish(self, mut attributes: Vec<Attribute>, info: TraceInfo) -> Result<Trace> {
        let mut of_cells = self.statistics[1..].iter();
        for attribute in &mut attributes {
            let statistics = if attribute.is_duration() { self.statistics.first() } else { of_cells.next() };
            let statistics = statistics.expect("cells for each attribute");
            attribute.has_missing = statistics.has_missing;
            if let Values::Numbers { extremes, .. } = &mut attribute.values {
                *extremes = statistics.extremes;
            }
        }
        Ok(Trace::from_chunks(self.chunks.finish()?, self.len, Index::over(self.nodes.into()), attributes, info))
    }
}

impl Statistics {
    fn of(numbers: impl Iterator<Item = f64> + Clone) -> Self {
        Self { extremes: Extremes::of(numbers.clone()), has_missing: numbers.into_iter().any(f64::is_nan) }
    }

    fn include(&mut self, more: Self) {
        self.extremes = self.extremes.into_iter().chain(more.extremes).reduce(Extremes::union);
        self.has_missing |= more.has_missing;
    }
}

/// Writes the columns in the order that `Field` gives them.
fn pack(records: &[Record], batch: &Batch) -> Result<PackedChunk> {
    let bounds = || records.iter().map(|record| record.bounds);
    if !bounds().all(|bounds| bounds.is_valid()) {
        let cause = format!("a time or offset runs backward, or is beyond the limit of ±{COORDINATE_LIMIT}");
        return Err(Error::new(cause).remedy("Subtract a common origin, or use a coarser unit."));
    }
    let rows = || records.iter().map(|record| record.row as usize);
    let id = |row: usize| i64::from(batch.ids.get(row).copied().unwrap_or(ElementId(row as u32)).0);
    let parent = |row: usize| batch.parents.get(row).copied().flatten();

    let mut writer = ColumnWriter::new(Field::FIXED + batch.cells.len());
    writer.add_integers(bounds().map(|bounds| bounds.start));
    writer.add_integers(bounds().map(|bounds| bounds.duration()));
    writer.add_integers(bounds().map(|bounds| bounds.low));
    writer.add_integers(bounds().map(|bounds| bounds.height()));
    writer.add_integers(rows().map(id));
    writer.add_integers(rows().map(|row| parent(row).map_or(0, |parent| i64::from(parent.0) - id(row))));
    writer.add_integers(rows().map(|row| batch.kinds.get(row).map_or(0, |&kind| kind as i64)));

    let mut statistics = vec![Statistics::of(bounds().map(|bounds| bounds.duration() as f64))];
    for cells in &batch.cells {
        match cells {
            Cells::Categories(ids) => {
                // As -1, a missing id lies beside the others and does not widen the column.
                writer.add_integers(rows().map(|row| i64::from(ids[row] as i32)));
                statistics.push(Statistics { extremes: None, has_missing: rows().any(|row| ids[row] == MISSING) });
            }
            Cells::Numbers(numbers) => {
                writer.add_floats(rows().map(|row| numbers[row]));
                statistics.push(Statistics::of(rows().map(|row| numbers[row])));
            }
        }
    }
    Ok(PackedChunk { block: writer.finish(), node: Node::around(bounds()), statistics })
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
