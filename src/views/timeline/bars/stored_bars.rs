//! Keeps the measures of the usual bars in a pack, so that opening a huge one needs no pass over its elements.

use crate::error::{Error, Result};
use crate::jobs::Progress;
use crate::trace::analysis::metrics::{Quantity, Source, Steps};
use crate::trace::model::{Bounds, Trace};
use crate::trace::storage::Blobs;
use std::collections::BTreeMap;

/// Measuring a smaller trace takes a few milliseconds.
const FEWEST_ELEMENTS: usize = 1 << 20;

fn annex_name(trace: &Trace, quantity: Quantity, Bounds { start, end, low, high }: Bounds) -> String {
    format!("bar-1/{} {start} {end} {low} {high}", quantity.name(trace))
}

/// From the trace's pack if that has it, and otherwise from the elements in `window`.
pub(super) fn measure(trace: &Trace, quantity: Quantity, window: Bounds, progress: &Progress) -> Result<Source> {
    let stored = trace.annexes.get(&annex_name(trace, quantity, window));
    let Some(annex) = stored.filter(|_| !matches!(quantity, Quantity::Counter(_))) else {
        return quantity.measure(trace, window, progress);
    };
    let steps = serde_json::from_slice::<Steps>(&annex.get(0)?).ok().filter(Steps::is_sound);
    steps.map(Source::Steps).ok_or_else(|| annex.damaged("a bar in it makes no sense"))
}

/// Adds the measures of the usual bars over `window` to the annexes of a pack.
pub(crate) fn store_bars(
    trace: &Trace,
    window: Bounds,
    annexes: &mut BTreeMap<String, Blobs>,
    progress: &Progress,
) -> Result<()> {
    if trace.len() < FEWEST_ELEMENTS {
        return Ok(());
    }
    let quantities = [Quantity::usual(trace), vec![Quantity::of_rows(trace)]].concat();
    progress.begin("Measuring the bars", quantities.len() as u64);
    for quantity in quantities {
        if let Source::Steps(steps) = measure(trace, quantity, window, progress)? {
            let json = serde_json::to_vec(&steps).map_err(Error::new)?;
            annexes.insert(annex_name(trace, quantity, window), Blobs::single(json.into()));
        }
        progress.advance(1)?;
    }
    Ok(())
}
