//! Measuring each bar over a million elements, beside the cost of indexing them.

use super::clusters::{heap, trace_of};
use super::{median_ms, report};
use crate::error::Result;
use crate::jobs::Progress;
use crate::trace::analysis::metrics::{Quantity, Statistics, Summary};

pub(super) fn run() -> Result<()> {
    let boxes = heap(1_000_000);
    let progress = Progress::default();
    let indexing = median_ms(3, || trace_of(boxes.clone(), 0))?;
    report("indexing a million blocks", indexing, "ms");
    let trace = trace_of(boxes, 0)?;
    for quantity in [Quantity::Busy, Quantity::Occupancy, Quantity::Fragmentation, Quantity::Coverage] {
        let measuring = median_ms(5, || quantity.measure(&trace, trace.extent(), &progress))?;
        report(&format!("the bar \"{}\"", quantity.name(&trace)), measuring / indexing, "of that");
    }
    let summing_up = median_ms(5, || Summary::of_selection(&trace, trace.extent(), |_| true, &progress))?;
    report("the summary of all time", summing_up / indexing, "of that");
    let tabling = median_ms(5, || Statistics::of(&trace, trace.extent(), |_| true, &progress))?;
    report("the table by name of all time", tabling / indexing, "of that");
    Ok(())
}
