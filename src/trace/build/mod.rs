//! Makes a trace of what an importer has read: nests and places spans, orders elements and packs them into chunks.

mod batch;
mod flows;
mod order;
mod placement;
mod row_packer;
mod spans;
mod tree_placement;
mod writer;

pub(crate) use batch::{AttributeColumn, Batch, Cells, Record};
pub(crate) use flows::{Binding, FlowEnd};
pub(crate) use placement::{Placement, Span};
pub(crate) use spans::{SpanBuilder, TrackSpec};
pub(crate) use writer::{TraceWriter, trace_of};
