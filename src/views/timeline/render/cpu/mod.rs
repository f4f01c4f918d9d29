//! The renderer for software adapters. It makes finished pixels on the CPU's cores, and uploads those.
//!
//! Rows that are at least a pixel tall are first added up along the time alone, as `Line`s. The picture is then cut into
//! tiles that fit in a core's cache. Each takes in the lines and all other elements that touch it, and needs no atomics.

mod cover;
mod job;
mod line;
mod shading;
mod specks;
mod tile_sums;

pub(super) use job::{CpuJob, CpuRenderer};
