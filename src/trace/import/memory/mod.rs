//! Traces of memory allocators. Each format tells a `HeapBuilder` what happened, and the builder makes the rectangles.
//!
//! The builder pairs each free with the block at its address, and ends a block whose memory is used again, so none
//! overlap. It counts time in events until the end, and leaves out the addresses that were never used.

mod address_axis;
mod block;
mod builder;
mod calls;
mod frames;
pub(in crate::trace) mod heaptrack;
mod lines;
pub(super) mod mtrace;
mod occupants;
pub(super) mod pool;
pub(super) mod pytorch;
mod symbols;
mod ticks;
pub(super) mod valgrind;
