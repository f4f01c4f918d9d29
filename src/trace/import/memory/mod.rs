//! Traces of memory allocators. Each format tells a `HeapBuilder` what happened, and the builder makes the rectangles.

mod address_axis;
mod backdating;
mod block;
mod builder;
mod calls;
mod frames;
pub(in crate::trace) mod heaptrack;
mod lines;
pub(super) mod mtrace;
mod names;
mod occupants;
pub(super) mod pool;
pub(super) mod pytorch;
mod rounding;
mod symbols;
mod ticks;
pub(super) mod valgrind;
