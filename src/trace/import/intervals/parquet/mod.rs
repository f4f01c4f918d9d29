//! Intervals from Parquet, as Spark, DuckDB and pandas write it. Row groups are read on every core.

mod column;
mod guards;
mod thrift;

use super::super::Request;
use super::roles::Roles;
use super::rows::{Intervals, Part};
use super::table::IntervalTable;
use super::units::EndUnit;
use crate::error::{Error, Result};
use crate::input::{Expansion, Sample, Source, clipped, map_blocks, warning_of};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use column::Column;
use guards::CheckedFile;
use parquet::schema::types::ColumnDescPtr;

/// What a cell counts for against the limit of expansion. A run of equal cells takes a few bytes, however long it is.
const CELL_BYTES: u64 = 16;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the Parquet file is damaged or uses what cannot be read ({cause})"))
        .remedy("Write it again, with Snappy, zstd, gzip, LZ4 or no compression.")
}

pub(in crate::trace::import) fn recognises(_: &Source, sample: &Sample) -> bool {
    sample.bytes.starts_with(b"PAR1")
}

pub(in crate::trace::import) fn read(source: &Source, _: &Request, progress: &Progress) -> Result<Trace> {
    let file = CheckedFile::open(source.mapped(progress)?, source.allowing(Expansion::OF_REPEATS).allowance()?)?;
    let schema = file.metadata.file_metadata().schema_descr();
    let is_flat = |(_, column): &(usize, ColumnDescPtr)| column.max_rep_level() == 0;
    let flat: Vec<_> = schema.columns().iter().cloned().enumerate().filter(is_flat).collect();
    let names: Vec<String> = flat.iter().map(|(_, column)| clipped(&column.path().string()).to_owned()).collect();
    let roles = Roles::find(&names)?;
    let dated = column::holds_dates(&flat[roles.start].1);
    let end_unit = EndUnit::new(&roles, &names, dated)?;

    let groups = file.metadata.row_groups();
    let rows = groups.iter().map(|group| group.num_rows().unsigned_abs()).fold(0, u64::saturating_add);
    file.allowance.admits(rows.saturating_mul(CELL_BYTES * flat.len() as u64))?;
    progress.begin(format!("Reading {}", source.short_name()), rows);
    let read_group = |group: usize| {
        let open = |(at, column): &(usize, ColumnDescPtr)| Column::open(&file, group, *at, column.clone());
        let mut columns = flat.iter().map(open).collect::<Result<Vec<_>>>()?;
        let mut intervals = Intervals::new(&roles);
        while let Some(mut part) =
            read_part(&mut columns, &roles).map_err(|error| error.at(format_args!("row group {}", group + 1)))?
        {
            progress.advance(part.starts.len() as u64)?;
            part.ends.iter_mut().for_each(|end| *end = end_unit.convert(*end));
            intervals.append(part.into_intervals(&roles));
        }
        Ok(intervals)
    };
    let mut intervals = IntervalTable::new(&roles);
    map_blocks(
        (0..groups.len()).map(Ok),
        |group| guards::without_panics(|| read_group(group)),
        |more| intervals.append(more),
    )?;
    let lists = warning_of((schema.num_columns() - flat.len()) as u64, "columns of lists, left out");
    let warnings = lists.into_iter().chain(end_unit.warning).collect();
    intervals.into_trace(&names, dated, warnings, progress)
}

/// None at the end of the row group.
fn read_part(columns: &mut [Column], roles: &Roles) -> Result<Option<Part>> {
    let mut part = Part::new(roles);
    part.starts = columns[roles.start].coordinates()?;
    part.ends = columns[roles.end.column()].coordinates()?;
    let mut counts = vec![part.ends.len()];
    if let Some([low, high]) = roles.offsets {
        (part.lows, part.highs) = (columns[low].coordinates()?, columns[high].coordinates()?);
        counts.extend([part.lows.len(), part.highs.len()]);
    }
    for (cells, &column) in part.attributes.iter_mut().zip(&roles.attributes) {
        counts.push(columns[column].add_to(cells)?);
    }
    if counts.iter().any(|&count| count != part.starts.len()) {
        return Err(damaged("its columns differ in length"));
    }
    Ok((!part.starts.is_empty()).then_some(part))
}
