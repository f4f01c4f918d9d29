//! A recording made with `heaptrack --raw`.

use super::modules::Modules;
use super::records::{HeaptrackLine, LONGEST_TICK_NANOSECONDS, Syntax};
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::import::memory::builder::{Allocation, HeapBuilder, HeapDetails};
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::import::memory::ticks::Ticks;
use crate::trace::model::Trace;

pub(super) fn read(source: &Source, syntax: Syntax, progress: &Progress) -> Result<Trace> {
    let mut builder = HeapBuilder::new(Ticks::new(LONGEST_TICK_NANOSECONDS));
    let region = builder.add_region(None, None)?;
    builder.tick(0);
    let mut calls = CallStacks::default();
    let mut modules = Modules::default();
    let mut page_bytes = 4096;
    let mut warnings = syntax.replay(source, progress, |record| {
        match record {
            HeaptrackLine::Allocation { size, node, address } => {
                builder.allocate(Allocation { region, address, size, call: calls.node(node)? })?;
            }
            HeaptrackLine::Free(address) => drop(builder.free(region, address)),
            HeaptrackLine::Node { code, caller } => {
                let place = modules.place_of(code, &mut calls);
                calls.add_node(place.into(), caller)?;
            }
            HeaptrackLine::Nanoseconds(nanoseconds) => builder.tick(nanoseconds),
            HeaptrackLine::PageBytes(bytes) => page_bytes = bytes,
            HeaptrackLine::ResidentPages(pages) => builder.note_resident_bytes(pages as f64 * page_bytes as f64),
            HeaptrackLine::Definition(definition) => modules.define(*definition),
            _ => {}
        }
        Ok(())
    })?;
    warnings.extend(modules.name_places(&mut calls, progress)?);
    let details = HeapDetails::of_glibc(builder.blocks(), calls, warnings);
    builder.finish(details, progress)
}
