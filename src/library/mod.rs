//! The typed API for programs that embed Tracescape: data built in memory, values read back, and drawing on the
//! program's own device. It only checks what it is given, and hands that to the code that the command uses.

mod data;
mod graph;
mod owner;
mod renderer;
mod table;
mod trace;
mod values;
mod widget;

pub use data::Data;
pub use graph::{GraphBuilder, VertexId};
pub use renderer::FigureRenderer;
pub use table::TableBuilder;
pub use trace::{SpanId, TraceBuilder, TrackId};
pub use widget::FigureWidget;
