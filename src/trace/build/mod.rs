//! Makes a trace of what an importer has read: nests and places spans, orders elements and packs them into chunks.
//!
//! `SpanBuilder` sorts spans and gives each a row of its track. `TraceWriter` takes those, or rectangles that have
//! their place already, and orders them so that neighbours share a chunk. Both work in batches, so a trace may outgrow
//! memory.

mod order;
mod placement;
mod spans;
mod writer;

pub(crate) use order::Record;
pub(crate) use placement::{Placement, Span};
pub(crate) use spans::{Binding, FlowEnd, SpanBuilder, TrackSpec};
pub(crate) use writer::{AttributeColumn, Batch, Cells, TraceWriter, trace_of};
