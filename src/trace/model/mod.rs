//! A trace as data: elements in time on a tree of tracks, with their attributes, parents, flows and stacks.
//!
//! An *element* is a span, an instant, a block of memory, a file version or an interval of a table. Its *offset* says
//! where it belongs: an address for a block, and otherwise a row, which names both its track and its depth there.
//!
//! Elements are stored in chunks of 1,024, column by column, and the index holds a box around each chunk. So a question
//! about part of a trace reads only the chunks whose boxes it touches.

mod attribute;
mod axes;
mod bounds;
mod chunk;
mod ids;
mod index;
mod info;
mod profile;
mod stacks;
mod trace;
mod tracks;

pub(crate) use attribute::{Attribute, Extremes, Lifetime, Names, Role, Unit, Value, Values};
pub(crate) use axes::{Clock, MOST_PLACES, Offsets, Stretch};
pub(crate) use bounds::{Bounds, COORDINATE_LIMIT};
pub(crate) use chunk::{CHUNK, Chunk, Element, ElementKind, Field, MISSING};
pub(crate) use ids::{ELEMENT_LIMIT, ElementId, StackId, TrackId};
pub(crate) use index::{FAN_OUT, Index, Node};
pub(crate) use info::{Counter, CounterSample, Mark, MarkKind, TraceInfo, TraceKind};
pub(crate) use profile::{Profile, StackSample, WeightUnit};
pub(crate) use stacks::StackTable;
pub(crate) use trace::{Flow, Recording, Trace, UntimedProfile};
pub(crate) use tracks::{Track, TrackKind, Tracks};
