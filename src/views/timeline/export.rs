//! A trace as a file that the timeline can read again: a table of its elements, or a pack.

use super::bars::store_bars;
use super::clusters::{self, CLUSTER};
use super::coloring::{ColorChoice, Coloring, UsualColors};
use super::render::{Summaries, SummaryInput};
use super::state::State;
use crate::error::Result;
use crate::format;
use crate::jobs::Progress;
use crate::store::Store;
use crate::trace::model::{CHUNK, Clock, Offsets, Trace, Value};
use crate::trace::pack;
use crate::views::{settings, text_cell};
use std::io::Write;

/// With what a timeline needs for its first picture, and the cluster trees that `store` has.
pub(crate) fn write_pack(trace: &Trace, store: &Store, out: &mut dyn Write, progress: &Progress) -> Result<()> {
    let mut annexes = trace.annexes.clone();
    annexes.extend(clusters::annexes(store));
    store_bars(trace, &mut annexes, progress)?;
    if Summaries::are_useful(trace) {
        // A pack is opened with the default settings, whatever it was written with.
        let defaults = settings::defaults();
        let choice = UsualColors::of(trace)?.complete(ColorChoice::of(trace, &defaults), &defaults);
        let input = SummaryInput::new(Coloring::new(trace, choice)?.into(), &defaults);
        Summaries::get(trace, input, progress)?.store_in(&mut annexes);
    }
    pack::write(trace, &annexes, out, progress)
}

/// In the order of the input.
pub(super) fn write_elements(state: &State, out: &mut csv::Writer<&mut dyn Write>) -> csv::Result<()> {
    let State { trace, grouping, .. } = state;
    let clock = trace.info.clock;
    let axis = &trace.info.offsets;
    let mut stored: Vec<_> = trace.attributes.iter().filter(|attribute| !attribute.is_duration()).collect();
    // An earlier export's clusters give way to the new ones.
    stored.retain(|attribute| grouping.is_none() || attribute.name != CLUSTER);
    let has_addresses = matches!(axis, Offsets::Addresses(_));
    let own_columns = ["start", "end", "low", "high"].into_iter().chain(has_addresses.then_some("address"));
    let names = own_columns.chain(stored.iter().map(|attribute| attribute.name.as_str()));
    out.write_record(names.chain(grouping.as_ref().map(|_| CLUSTER)).map(|name| text_cell(name).into_owned()))?;
    let time_text =
        |time| if clock == Clock::Dates { format::date(time) } else { format::decimal(time, clock.places()) };

    for &position in trace.positions().map_err(std::io::Error::other)? {
        let chunk = trace.chunk(position as usize / CHUNK).map_err(std::io::Error::other)?;
        let element = &chunk.element(position as usize);
        for time in [element.bounds.start, element.bounds.end] {
            out.write_field(time_text(time))?;
        }
        for offset in [element.bounds.low, element.bounds.high] {
            out.write_field(format::decimal(offset, axis.places()))?;
        }
        if has_addresses {
            let address = axis.address(element.bounds.low);
            out.write_field(address.map(|address| format!("{address:#x}")).unwrap_or_default())?;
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
