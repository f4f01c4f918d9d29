//! Builds a table from columns.
//!
//! Tables have no model that the views share: each view reads rows of text into one of its own. So a table is kept
//! as the CSV that holds the same cells, which is also how Parquet is read, and cannot be understood differently.

use super::Data;
use crate::catalog::{MemoryContent, MemoryInput};
use crate::error::{Error, Result, quoted};
use crate::format;
use crate::input::names_columns;
use std::fmt;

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

    /// Ends the table. It fails if there is no row, or if every column's name is a number or a date.
    ///
    /// ```
    /// assert!(tracescape::TableBuilder::new("Nothing yet").finish().is_err());
    /// ```
    pub fn finish(self) -> Result<Data> {
        let rows = self.columns.first().map_or(0, Column::len);
        if rows == 0 {
            return Err(Error::usage("the table is empty").in_file(self.title).remedy("Add a column with values."));
        }
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        if !names_columns(&names) {
            let error = Error::usage("every column's name is a number or a date, so they would be taken for a row");
            return Err(error.in_file(self.title).remedy("Name a column with a word."));
        }
        let mut csv = line(names.into_iter().map(quoted_cell));
        csv.extend((0..rows).map(|row| line(self.columns.iter().map(|column| column.cell(row)))));
        Ok(Data(MemoryInput { title: self.title, content: MemoryContent::Table(csv.into_bytes().into()) }))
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

    /// A number is written with all the digits that it takes to read it back exactly.
    fn cell(&self, row: usize) -> String {
        match &self.cells {
            Cells::Numbers(numbers) => numbers[row].map(|number| number.to_string()).unwrap_or_default(),
            Cells::Texts(texts) => quoted_cell(&texts[row]),
        }
    }
}

/// Every text is quoted, so that none is taken for a comment.
fn quoted_cell(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",") + "\n"
}
