//! How a trace's bytes are kept: numbers packed into narrow columns, and blobs in memory, in a file or in a pack.

mod blobs;
mod columns;
mod pod_slice;

pub(crate) use blobs::{BLOB_ALIGNMENT, BlobEntry, BlobWriter, Blobs, damaged};
pub(crate) use columns::{ColumnReader, ColumnWriter, PackedColumn};
pub(crate) use pod_slice::PodSlice;
