//! All that clustering needs to know of a trace.

use crate::error::Result;
use crate::trace::model::{Bounds, Trace, TraceKind};

/// Unpacked, because clustering reads them many times and in no order.
pub(crate) struct Rectangles {
    /// By position.
    pub bounds: Vec<Bounds>,
    pub extent: Bounds,
    pub touching_gap: i64,
    /// Whether each row is a file of a history, with an empty row between two folders.
    pub rows_are_files: bool,
    /// How many stored units of time make one of the user's.
    pub time_unit: f64,
    /// The same for areas.
    pub area_unit: f64,
}

impl Rectangles {
    pub fn of(trace: &Trace) -> Result<Self> {
        let time_places = trace.info.clock.places();
        Ok(Self {
            bounds: trace.map(Bounds::NOTHING, |element| element.bounds)?,
            extent: trace.index.extent(),
            touching_gap: trace.info.touching_gap,
            rows_are_files: trace.info.kind == TraceKind::History,
            time_unit: 10f64.powi(time_places as i32),
            area_unit: 10f64.powi((time_places + trace.info.offsets.places()) as i32),
        })
    }
}
