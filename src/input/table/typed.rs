//! Tables whose cells have types, as those of Parquet and of the library have. They are kept in batches of a few rows,
//! column by column.

use crate::error::Result;
use crate::input::{Decimal, TextList, composed};
use std::sync::{Arc, OnceLock};

/// Few, since a table may have thousands of columns, and each cell of a column may name the same long text.
pub(crate) const BATCH_ROWS: usize = 256;
/// Stands for a missing value among `Values::Integers`.
pub(crate) const NO_INTEGER: i128 = i128::MIN;

/// What one cell holds.
#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Missing,
    Exact(Decimal),
    /// It is finite.
    Float(f64),
    /// Nanoseconds since 1970.
    Date(i128),
    /// Nanoseconds.
    Duration(i128),
    /// Text by its type. It may still spell a number or a date.
    Text(&'a str),
    /// The cell of a text file, whose type only its spelling tells.
    Untyped(&'a str),
}

/// The cells of one column in one batch.
#[derive(Debug)]
pub(crate) enum Values {
    /// What is not finite is missing.
    Floats(Vec<f64>),
    Integers(Vec<i128>, IntegerKind),
    Texts(TextList),
    Untyped(TextList),
}

/// What integers stand for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum IntegerKind {
    Decimal { places: i32 },
    Date,
    Duration,
}

impl Values {
    /// Adds a cell of text in the form that those of a text file have.
    pub fn push_text(texts: &mut TextList, text: &str) {
        texts.push(&composed(text.trim()));
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Floats(floats) => size_of_val(&floats[..]),
            Self::Integers(integers, _) => size_of_val(&integers[..]),
            Self::Texts(texts) | Self::Untyped(texts) => texts.bytes(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Batch {
    /// How many rows of the table come before these.
    pub(super) first_row: u64,
    pub(super) rows: usize,
    /// Each is printed when one of its cells is first wanted as text, as for a name or a message.
    columns: Vec<(Values, OnceLock<TextList>)>,
}

impl Batch {
    /// Each column has `rows` cells.
    pub fn new(first_row: u64, rows: usize, columns: Vec<Values>) -> Arc<Self> {
        let columns = columns.into_iter().map(|values| (values, OnceLock::new())).collect();
        Arc::new(Self { first_row, rows, columns })
    }

    #[inline]
    pub(super) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        match self.columns.get(column).map(|(values, _)| values) {
            Some(Values::Floats(floats)) if floats[row].is_finite() => Cell::Float(floats[row]),
            Some(Values::Integers(integers, kind)) if integers[row] != NO_INTEGER => match kind {
                IntegerKind::Decimal { places } => Cell::Exact(Decimal { digits: integers[row], exponent: -places }),
                IntegerKind::Date => Cell::Date(integers[row]),
                IntegerKind::Duration => Cell::Duration(integers[row]),
            },
            Some(Values::Texts(texts)) if !texts.get(row).is_empty() => Cell::Text(texts.get(row)),
            Some(Values::Untyped(texts)) if !texts.get(row).is_empty() => Cell::Untyped(texts.get(row)),
            _ => Cell::Missing,
        }
    }

    pub(super) fn text(&self, row: usize, column: usize) -> &str {
        let print = || {
            let mut texts = TextList::default();
            (0..self.rows).for_each(|row| texts.push(&self.cell(row, column).printed()));
            texts
        };
        match self.cell(row, column) {
            Cell::Missing => "",
            Cell::Text(text) | Cell::Untyped(text) => text,
            _ => self.columns[column].1.get_or_init(print).get(row),
        }
    }

    pub(super) fn is_blank(&self, row: usize) -> bool {
        (0..self.columns.len()).all(|column| matches!(self.cell(row, column), Cell::Missing))
    }
}

impl<'a> Cell<'a> {
    /// Its text, or nothing for a cell of another type. It serves to look for words without printing numbers.
    pub fn words(self) -> &'a str {
        if let Self::Text(text) | Self::Untyped(text) = self { text } else { "" }
    }

    fn printed(self) -> String {
        match self {
            Self::Missing => String::new(),
            Self::Exact(Decimal { digits, exponent: 0 }) => digits.to_string(),
            Self::Exact(Decimal { digits, exponent }) => format!("{digits}e{exponent}"),
            Self::Float(float) => float.to_string(),
            Self::Date(nanoseconds) => jiff::Timestamp::from_nanosecond(nanoseconds)
                .map_or_else(|_| format!("{nanoseconds} ns after 1970"), |date| date.to_string()),
            Self::Duration(nanoseconds) => format!("{nanoseconds} ns"),
            Self::Text(text) | Self::Untyped(text) => text.to_owned(),
        }
    }
}

/// Batches that can only be read one after another, such as those of a Parquet row group. It knows how many are left.
pub(in crate::input) type BatchRun = Box<dyn Iterator<Item = Result<Arc<Batch>>> + Send>;

/// A typed table that is being read.
pub(in crate::input) struct TypedRows {
    pub names: Vec<String>,
    pub warnings: Vec<String>,
    pub runs: Vec<BatchRun>,
}

/// A table that a program has built.
#[derive(Debug)]
pub(crate) struct MemoryTable {
    pub names: Vec<String>,
    pub batches: Vec<Arc<Batch>>,
}

impl MemoryTable {
    pub(super) fn rows(&self) -> TypedRows {
        let run = Box::new(self.batches.clone().into_iter().map(Ok));
        TypedRows { names: self.names.clone(), warnings: Vec::new(), runs: vec![run] }
    }
}

/// Takes as many batches as are worth handing to a core, or looking at ahead. Empty once there are no more.
pub(super) fn take_block(batches: &mut dyn Iterator<Item = Result<Arc<Batch>>>) -> Result<Vec<Arc<Batch>>> {
    const BLOCK_BYTES: usize = 3 << 20;
    let mut block = Vec::new();
    let mut bytes = 0;
    while bytes < BLOCK_BYTES
        && let Some(batch) = batches.next().transpose()?
    {
        bytes += batch.columns.iter().map(|(values, _)| size_of::<Values>() + values.bytes()).sum::<usize>();
        block.push(batch);
    }
    Ok(block)
}

/// Runs for the cores to share. All that a core makes of a run is held until the run ends, so one of over a million
/// rows is decoded here and handed out in blocks.
pub(super) fn short_runs(mut run: BatchRun) -> Box<dyn Iterator<Item = Result<BatchRun>> + Send> {
    if run.size_hint().0 <= (1 << 20) / BATCH_ROWS {
        return Box::new(std::iter::once(Ok(run)));
    }
    Box::new(std::iter::from_fn(move || match take_block(&mut run) {
        Ok(block) if block.is_empty() => None,
        block => Some(block.map(|block| Box::new(block.into_iter().map(Ok)) as BatchRun)),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_cut_into_short_ones_with_the_same_batches() {
        let batch = |first| Ok(Batch::new(first, BATCH_ROWS, vec![Values::Floats(vec![0.5; BATCH_ROWS])]));
        for (count, is_cut) in [(4096, false), (4097, true)] {
            let runs: Vec<BatchRun> = short_runs(Box::new((0..count).map(batch))).map(Result::unwrap).collect();
            assert_eq!(runs.len() > 1, is_cut);
            assert!(runs.into_iter().flatten().map(|batch| batch.unwrap().first_row).eq(0..count));
        }
    }
}
