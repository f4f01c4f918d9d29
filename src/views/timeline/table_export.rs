//! The elements and their attributes as a table that the timeline can read again.

use super::analysis::{CLUSTER, Grouping};
use crate::format;
use crate::trace::model::{CHUNK, Clock, Offsets, Trace, Value};
use crate::views::text_cell;
use std::io::Write;

/// In the order of the input.
pub(crate) fn write_elements(
    trace: &Trace,
    grouping: Option<&Grouping>,
    out: &mut csv::Writer<&mut dyn Write>,
) -> csv::Result<()> {
    let clock = trace.info.clock;
    let axis = &trace.info.offsets;
    let mut stored: Vec<_> = trace.attributes.iter().filter(|attribute| !attribute.is_duration()).collect();
    // An earlier export's clusters give way to the new ones.
    stored.retain(|attribute| grouping.is_none() || attribute.name != CLUSTER);
    let has_addresses = matches!(axis, Offsets::Addresses(_));
    let own_columns = ["start", "end", "low", "high"].into_iter().chain(has_addresses.then_some("address"));
    for name in
        own_columns.chain(stored.iter().map(|attribute| attribute.name.as_str())).chain(grouping.map(|_| CLUSTER))
    {
        out.write_field(&*text_cell(name))?;
    }
    out.write_record(None::<&[u8]>)?;

    for &position in trace.positions().map_err(std::io::Error::other)? {
        let chunk = trace.chunk(position as usize / CHUNK).map_err(std::io::Error::other)?;
        let element = &chunk.element(position as usize);
        for time in [element.bounds.start, element.bounds.end] {
            out.write_field(if clock == Clock::Dates {
                format::date(time)
            } else {
                format::decimal(time, clock.places())
            })?;
        }
        for offset in [element.bounds.low, element.bounds.high] {
            out.write_field(format::decimal(offset, axis.places()))?;
        }
        if has_addresses {
            out.write_field(
                axis.address(element.bounds.low).map(|address| format!("{address:#x}")).unwrap_or_default(),
            )?;
        }
        for attribute in &stored {
            match attribute.value(element) {
                Value::Text(text) => out.write_field(&*text_cell(&text))?,
                Value::Number(number, _) => out.write_field(number.to_string())?,
                Value::Missing => out.write_field("")?,
            }
        }
        if let Some(grouping) = grouping {
            out.write_field(grouping.section.cluster_of[position as usize].to_string())?;
        }
        out.write_record(None::<&[u8]>)?;
    }
    Ok(())
}
