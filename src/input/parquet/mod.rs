//! Parquet as Spark, DuckDB and pandas write it: one file, or a folder of part files.
//!
//! The parquet crate decodes the pages, behind guards against damaged files. Each row group becomes a run of typed
//! batches, which importers read through `Table` as they would a CSV file.

mod arrow;
mod column;
mod guards;
#[cfg(test)]
pub(crate) mod testing;
mod thrift;

use crate::error::{Error, Result};
use crate::input::typed::{BATCH_ROWS, Batch, BatchRun, TypedRows};
use crate::input::{Expansion, Limit, ReadOptions, Source, Strings, clipped, warning_of};
use crate::jobs::Progress;
use crate::platform::files;
use crate::sort;
use column::{BatchDecoder, CELL_BYTES, CellType, Column};
use guards::{CheckedFile, without_panics};
use parquet::column::reader::get_column_reader;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FILES: Limit = Limit::new(20_000, "part files", "Write fewer and larger parts.");
/// Of folders such as `year=2024/month=1`.
const DEEPEST_PARTITION: usize = 6;

#[derive(Default)]
struct Dataset {
    /// Those of all files, in order of first appearance.
    names: Strings,
    warnings: Vec<String>,
    files: Vec<PartFile>,
}

struct PartFile {
    source: Source,
    file: CheckedFile,
    /// For each of the dataset's columns. Those past the end are absent.
    columns: Vec<Storage>,
}

#[derive(Clone, PartialEq)]
enum Storage {
    Stored {
        index: usize,
        cell_type: CellType,
    },
    /// The same in every row: it comes from a folder's name, or is empty since the file lacks the column.
    Constant(String),
}

pub(crate) fn is_parquet(source: &Source) -> bool {
    match source.folder() {
        Some(folder) => part_files(folder, DEEPEST_PARTITION).is_some_and(|files| !files.is_empty()),
        None => source.sample().is_ok_and(|sample| sample.bytes.starts_with(b"PAR1")),
    }
}

/// In order of their names. None if the folder holds anything else, besides markers such as `_SUCCESS`.
fn part_files(folder: &Path, depth_left: usize) -> Option<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in files::list(folder).ok()? {
        let name = path.file_name()?.to_string_lossy();
        if name.starts_with(['_', '.']) && name != ".git" {
            continue;
        }
        if files::is_folder(&path) && name.contains('=') {
            files.extend(part_files(&path, depth_left.checked_sub(1)?)?);
        } else if files::is_file(&path) && [".parquet", ".parq", ".pq"].iter().any(|ending| name.ends_with(ending)) {
            files.push(path);
        } else {
            return None;
        }
    }
    // dask numbers its parts without leading zeros.
    sort::by(&mut files, |a, b| (a.parent(), a.as_os_str().len(), a).cmp(&(b.parent(), b.as_os_str().len(), b)));
    Some(files)
}

pub(super) fn open(source: &Source, progress: &Progress) -> Result<TypedRows> {
    let Dataset { names, warnings, files } = Dataset::open(source, progress)?;
    let mut runs = Vec::new();
    let mut rows = 0u64;
    for part in files.into_iter().map(Arc::new) {
        for (index, group) in part.file.metadata.row_groups().iter().enumerate() {
            let first = rows;
            rows = rows.saturating_add(group.num_rows().unsigned_abs());
            runs.push(part.clone().run(index, first..rows, names.len(), progress.clone()));
        }
    }
    progress.begin(format!("Reading {}", source.short_name()), rows);
    Ok(TypedRows { names: names.iter().map(str::to_owned).collect(), warnings, runs })
}

impl Dataset {
    fn open(source: &Source, progress: &Progress) -> Result<Self> {
        let mut dataset = Self::default();
        let Some(folder) = source.folder() else {
            dataset.add(source.clone(), Path::new(""), progress)?;
            return Ok(dataset);
        };
        let paths = part_files(folder, DEEPEST_PARTITION).filter(|files| !files.is_empty()).ok_or_else(|| {
            Error::new("this folder holds more than the parts of a Parquet table").remedy("Name one file in it.")
        })?;
        FILES.check(paths.len())?;
        for path in paths {
            let part = Source::named(&path, &ReadOptions::default())?;
            let partition = path.strip_prefix(folder).ok().and_then(Path::parent).unwrap_or(Path::new(""));
            dataset.add(part, partition, progress).map_err(|error| error.in_file(path.display()))?;
        }
        Ok(dataset)
    }

    fn add(&mut self, source: Source, partition: &Path, progress: &Progress) -> Result<()> {
        let budget = source.allowing(Expansion::OF_REPEATS).expansion_budget()?;
        let file = CheckedFile::open(source.mapped(progress)?, budget)?;
        let metadata = file.metadata.file_metadata();
        let stored = metadata.schema_descr().columns();
        let names: Vec<String> = stored.iter().map(|column| clipped(&column.path().string()).to_owned()).collect();
        let arrow_schema =
            metadata.key_value_metadata().into_iter().flatten().find(|entry| entry.key == arrow::SCHEMA_KEY);
        let arrow_cell_types = arrow_schema.map(|entry| arrow::cell_types(entry.value.as_deref()?, &names));
        if let Some(None) = arrow_cell_types {
            self.warn(Some("the Arrow schema cannot be read, so durations are bare numbers".to_owned()));
        }
        let arrow_cell_types = arrow_cell_types.flatten().unwrap_or_default();

        let mut columns = Vec::new();
        let mut set = |name: &str, storage: Storage| {
            let column = self.names.intern(name) as usize;
            columns.resize(columns.len().max(column + 1), Storage::Constant(String::new()));
            columns[column] = storage;
        };
        for (index, column) in stored.iter().enumerate().filter(|(_, column)| column.max_rep_level() == 0) {
            let cell_type = match CellType::of(column) {
                CellType::Plain => arrow_cell_types.get(index).copied().flatten().unwrap_or(CellType::Plain),
                own => own,
            };
            set(&names[index], Storage::Stored { index, cell_type });
        }
        for (key, value) in partition.iter().filter_map(|folder| folder.to_str()?.split_once('=')) {
            set(key, Storage::Constant(if value == "__HIVE_DEFAULT_PARTITION__" { "" } else { value }.to_owned()));
        }
        let lists = stored.iter().filter(|column| column.max_rep_level() > 0).count();
        self.warn(warning_of(lists as u64, "columns of lists, left out"));

        let groups = file.metadata.row_groups().iter();
        let rows = groups.map(|group| group.num_rows().unsigned_abs()).fold(0, u64::saturating_add);
        file.budget.admits(rows.saturating_mul(CELL_BYTES * self.names.len().max(1) as u64))?;
        self.files.push(PartFile { source, file, columns });
        Ok(())
    }

    fn warn(&mut self, warning: Option<String>) {
        self.warnings.extend(warning.filter(|warning| !self.warnings.contains(warning)));
    }
}

impl PartFile {
    /// The batches of a row group, which is opened when the first is asked for. `width` counts the dataset's columns.
    fn run(self: Arc<Self>, group: usize, table_rows: Range<u64>, width: usize, progress: Progress) -> BatchRun {
        let mut columns = Vec::new();
        Box::new(table_rows.clone().step_by(BATCH_ROWS).map(move |first| {
            let rows = (table_rows.end - first).min(BATCH_ROWS as u64);
            progress.advance(rows)?;
            let decoded = without_panics(|| {
                if columns.is_empty() {
                    columns = (0..width).map(|column| self.open_column(group, column)).collect::<Result<_>>()?;
                }
                let mut decoder = BatchDecoder { rows: rows as usize, budget: &self.file.budget, text_bytes: 0 };
                columns.iter_mut().map(|column| decoder.decode(column)).collect()
            });
            // A reader holds on to its dictionary, and the run may be kept long after its end.
            columns.retain(|_| first + rows < table_rows.end);
            let located = |error: Error| error.at(format_args!("row group {}", group + 1)).in_file(&self.source);
            Ok(Batch::new(first, rows as usize, decoded.map_err(located)?))
        }))
    }

    fn open_column(&self, group: usize, column: usize) -> Result<Column> {
        match self.columns.get(column) {
            Some(&Storage::Stored { index, cell_type }) => {
                let description = self.file.metadata.file_metadata().schema_descr().column(index);
                let full_level = description.max_def_level();
                let reader = Box::new(get_column_reader(description, self.file.pages(group, index)?));
                Ok(Column::Stored { reader, cell_type, full_level })
            }
            Some(Storage::Constant(text)) => Ok(Column::Constant(text.clone())),
            None => Ok(Column::Constant(String::new())),
        }
    }
}
