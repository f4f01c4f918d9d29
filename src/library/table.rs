//! Builds a table from columns.

use super::Data;
use crate::catalog::{MemoryContent, MemoryInput};
use crate::error::{Error, Result, quoted};
use crate::format;
use crate::input::TextList;
use crate::input::typed::{BATCH_ROWS, Batch, MemoryTable, Values};
use std::fmt;
use std::ops::Range;

/// Collects named columns, such as measurements for the `complexity` view or time series for the `stack`.
///
/// A view finds the role of each column from its name and its cells, as in a CSV file, and the setting `column`
/// overrules it. A view's errors count the names as line 1, and so the first row as line 2. A call that fails adds
/// nothing, and the builder can still be used.
///
/// ```
/// use tracescape::{Figure, TableBuilder};
///
/// let sizes = [100.0, 200.0, 400.0, 800.0, 1600.0, 3200.0];
/// let mut table = TableBuilder::new("Bubble sort");
/// table.numbers("n", sizes)?;
/// table.numbers("comparisons", sizes.map(|n| n * (n - 1.0) / 2.0))?;
///
/// #[derive(serde::Deserialize)]
/// struct Series {
///     class: String,
/// }
/// let figure = Figure::from_data("complexity", &table.finish()?, &[])?;
/// assert_eq!(figure.fact::<Vec<Series>>("series")?[0].class, "n^2");
/// # Ok::<(), tracescape::Error>(())
/// ```
pub struct TableBuilder {
    title: String,
    columns: Vec<Column>,
}

struct Column {
    name: String,
    cells: Cells,
}

enum Cells {
    Numbers(Vec<Option<f64>>),
    Texts(Vec<String>),
}

impl TableBuilder {
    /// A table without columns. `title` heads its pictures, and names it in errors.
    ///
    /// ```
    /// let table = tracescape::TableBuilder::new("Benchmarks");
    /// ```
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), columns: Vec::new() }
    }

    /// Adds a column of numbers, in which `None` is a missing value.
    ///
    /// It fails if a number is NaN or infinite, if the name is blank or taken, or if the earlier columns have another
    /// length.
    ///
    /// ```
    /// # let mut table = tracescape::TableBuilder::new("Benchmarks");
    /// table.numbers("n", [10.0, 100.0, 1000.0])?;
    /// table.numbers("seconds", [Some(0.2), Some(2.1), None])?;
    /// assert!(table.numbers("bytes", [64.0]).is_err());
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn numbers(&mut self, name: &str, values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Result<()> {
        self.add(name, Cells::Numbers(values.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of texts, under the same rules for its name and its length.
    ///
    /// A view reads them as it would the cells of a file, so they may also be dates, durations with their units, or
    /// integers that an `f64` cannot hold. An empty text is a missing value.
    ///
    /// ```
    /// # let mut table = tracescape::TableBuilder::new("Jobs");
    /// table.texts("name", ["fetch", "build"])?;
    /// table.texts("start", ["2025-03-01 08:00", "2025-03-01 08:12"])?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn texts(&mut self, name: &str, values: impl IntoIterator<Item = impl Into<String>>) -> Result<()> {
        self.add(name, Cells::Texts(values.into_iter().map(Into::into).collect()))
    }

    fn add(&mut self, name: &str, cells: Cells) -> Result<()> {
        let column = Column { name: name.trim().to_owned(), cells };
        self.check(&column).map_err(|error| error.at(format_args!("column {}", quoted(name))).in_file(&self.title))?;
        self.columns.push(column);
        Ok(())
    }

    fn check(&self, column: &Column) -> Result<()> {
        if column.name.is_empty() || self.columns.iter().any(|other| other.name == column.name) {
            return Err(Error::usage("the name is blank or taken").remedy("Give each column a name of its own."));
        }
        if let Some(first) = self.columns.first().filter(|first| first.len() != column.len()) {
            let [own, usual] = [column, first].map(|column| format::counted(column.len() as u64, "value"));
            let cause = format!("it has {own}, but {} has {usual}", quoted(&first.name));
            return Err(Error::usage(cause).remedy("Give every column one value for each row."));
        }
        let Cells::Numbers(numbers) = &column.cells else { return Ok(()) };
        let mut present = numbers.iter().enumerate().filter_map(|(index, &number)| Some((index, number?)));
        match present.find(|(_, number)| !number.is_finite()) {
            None => Ok(()),
            Some((index, number)) => Err(Error::usage(format!("the value at index {index} is {number}"))
                .remedy("Give a finite number, or None for a missing one.")),
        }
    }

    /// Ends the table. It fails if there is no row.
    ///
    /// ```
    /// assert!(tracescape::TableBuilder::new("Nothing yet").finish().is_err());
    /// ```
    pub fn finish(self) -> Result<Data> {
        let rows = self.columns.first().map_or(0, Column::len);
        if rows == 0 {
            return Err(Error::usage("the table is empty").in_file(self.title).remedy("Add a column with values."));
        }
        let batch = |first: usize| {
            let range = first..rows.min(first + BATCH_ROWS);
            Batch::new(
                first as u64,
                range.len(),
                self.columns.iter().map(|column| column.values(range.clone())).collect(),
            )
        };
        let batches = (0..rows).step_by(BATCH_ROWS).map(batch).collect();
        let table = MemoryTable { names: self.columns.into_iter().map(|column| column.name).collect(), batches };
        Ok(Data(MemoryInput { title: self.title, content: MemoryContent::Table(table.into()) }))
    }
}

impl fmt::Debug for TableBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableBuilder").field("title", &self.title).finish_non_exhaustive()
    }
}

impl Column {
    fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Texts(texts) => texts.len(),
        }
    }

    fn values(&self, rows: Range<usize>) -> Values {
        match &self.cells {
            Cells::Numbers(numbers) => Values::Floats(numbers[rows].iter().map(|n| n.unwrap_or(f64::NAN)).collect()),
            Cells::Texts(texts) => {
                let mut list = TextList::default();
                texts[rows].iter().for_each(|text| Values::push_text(&mut list, text));
                Values::Untyped(list)
            }
        }
    }
}
