//! A recording made with `heaptrack --raw`.

use super::modules::Modules;
use super::records::{LONGEST_TICK_NANOSECONDS, Record, Syntax};
use crate::error::Result;
use crate::input::Source;
use crate::jobs::Progress;
use crate::trace::import::memory::builder::{Allocation, Builder, Details};
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::import::memory::ticks::Ticks;
use crate::trace::model::Trace;

pub(super) fn read(source: &Source, syntax: Syntax, progress: &Progress) -> Result<Trace> {
    let mut builder = Builder::new(Ticks::new(LONGEST_TICK_NANOSECONDS));
    let region = builder.add_region(None, None)?;
    builder.tick(0);
    let mut calls = CallStacks::default();
    let mut modules = Modules::default();
    let mut page_bytes = 4096;
    let mut warnings = syntax.replay(source, progress, |record| {
        match record {
            Record::Allocation { size, node, address } => {
                builder.allocate(Allocation { region, address, size, call: calls.node(node)? })?;
            }
            Record::Free(address) => drop(builder.free(region, address)),
            Record::Node { code, caller } => {
                let place = modules.place_of(code, &mut calls);
                calls.add_node(place.into(), caller)?;
            }
            Record::Nanoseconds(nanoseconds) => builder.tick(nanoseconds),
            Record::PageBytes(bytes) => page_bytes = bytes,
            Record::ResidentPages(pages) => builder.note_resident_bytes(pages as f64 * page_bytes as f64),
            Record::Definition(definition) => modules.define(*definition),
            _ => {}
        }
        Ok(())
    })?;
    warnings.extend(modules.name_places(&mut calls, progress)?);
    let details = Details::of_glibc(builder.blocks(), calls, warnings);
    builder.finish(details, progress)
}
