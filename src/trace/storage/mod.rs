//! How a trace's bytes are kept: numbers packed into narrow columns, and blobs in memory, in a file or in a pack.
//!
//! Each chunk is one blob, in which any value can be read without the others. A blob has the same bytes wherever it
//! lies, so writing a pack is a copy and opening one is a mapping.

mod blobs;
mod columns;

pub(crate) use blobs::{BLOB_ALIGNMENT, BlobEntry, BlobWriter, Blobs, PodSlice, damaged};
pub(crate) use columns::{ColumnReader, ColumnWriter, PackedColumn};
